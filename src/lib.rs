//! Generate, verify and benchmark parallel FIR filter banks for FPGAs.
#![allow(dead_code, unused_imports)]

mod arch;
mod bank;
mod bench;
#[doc(hidden)]
pub mod cli;
mod design;
mod error;
mod flow;
mod netlist;
mod report;
mod sharing;
mod target;
mod text;
mod words;

pub use arch::Arch;
pub use bank::{Bank, Code};
pub use design::{Design, Spec};
pub use error::{Error, Result};
pub use target::{Map, Target};
