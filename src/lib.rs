//! Generate, verify and benchmark parallel FIR filter banks for FPGAs.
#![allow(dead_code, unused_imports)]

mod arch;
mod bank;
mod bench;
mod circuit;
#[doc(hidden)]
pub mod cli;
mod design;
mod error;
mod files;
mod flow;
mod netlist;
mod plan;
mod progress;
mod report;
mod sharing;
mod target;
mod text;
#[cfg(test)]
mod verilator;
mod verilog;
mod words;

pub use arch::Arch;
pub use bank::{Bank, Code};
pub use design::{Design, Spec};
pub use error::{Error, Result};
#[doc(hidden)]
pub use flow::pypi;
pub use target::{Map, Target};
