//! What every other folder uses: errors, text, files, threads and progress. It knows nothing of
//! filters.

pub mod arrays;
pub mod bits;
pub mod error;
#[cfg(feature = "cli")]
pub mod files;
pub mod input;
#[cfg(feature = "cli")]
pub mod lines;
pub mod parallel;
#[cfg(feature = "cli")]
pub mod progress;
pub mod text;
pub mod words;
