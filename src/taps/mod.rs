//! Taps as users have them: files of many formats, and the options that say how to read them.

mod file;
mod options;
mod quantize;
mod source;

pub use options::{Decimal, Prns, TapOptions};
pub use source::Taps;
