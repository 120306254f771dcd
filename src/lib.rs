//! Generate, verify and benchmark parallel FIR filter banks for FPGAs.
//!
//! The library is the generator: taps in, checked Verilog out. Synthesis, grids and reports are
//! the `firbank` command's.
//!
//! ```
//! use firbank::{Arch, Bank, Design, Map, Spec};
//!
//! let bank = Bank::new(&[[1, -1, 1, 1], [1, 1, -1, 1]])?;
//! let mut spec = Spec::new(bank, Arch::ShareTree);
//! spec.width = 8;
//! spec.map = Some(Map::Fabric);
//!
//! let design = Design::new(&spec)?;
//! design.verify()?;
//! assert_eq!(design.out_width(), 10);
//! assert!(design.verilog("pair")?.contains("module pair ("));
//! # Ok::<(), firbank::Error>(())
//! ```
#![warn(missing_docs)]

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
