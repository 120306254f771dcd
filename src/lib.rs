//! Generate, verify and benchmark parallel FIR filter banks for FPGAs.
//!
//! The library is the generator: taps in, proved Verilog out. [`Bank::read`] reads a file of taps,
//! [`plan`] chooses an architecture, and a [`Design`] gives the Verilog, its estimated size and its
//! test bench. Synthesis, grids and reports are the `firbank` command's, which is the default
//! feature `cli`; without it the crate builds on any platform.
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
// Without the command, some of what only it calls is left unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Modules that allow missing docs are public only through `internals`.
mod arch;
mod bank;
mod circuit;
#[allow(missing_docs)]
mod contract;
mod datasheet;
mod design;
mod error;
mod graph;
mod harness;
mod input;
mod lower;
mod parallel;
mod plan;
mod proof;
#[allow(missing_docs)]
mod request;
mod sharing;
mod system;
mod taps;
mod target;
#[allow(missing_docs)]
mod text;
#[allow(missing_docs)]
mod trial;
#[allow(missing_docs)]
mod verilog;
mod words;

// The command, and all that only it needs: tools, grids and reports.
#[cfg(feature = "cli")]
#[allow(missing_docs)]
mod bench;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[allow(missing_docs)]
mod files;
#[cfg(feature = "cli")]
#[allow(missing_docs)]
mod flow;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "cli")]
#[allow(missing_docs)]
mod netlist;
#[cfg(feature = "cli")]
#[allow(missing_docs)]
mod progress;
#[cfg(feature = "cli")]
#[allow(missing_docs)]
mod report;
#[cfg(all(test, feature = "cli"))]
mod verilator;

pub use arch::Arch;
pub use bank::{Bank, Code};
pub use circuit::Estimate;
pub use design::{Design, Spec};
pub use error::{Error, Result};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use flow::pypi;
pub use plan::{Choice, Limits, Plan, plan};
pub use taps::{Decimal, Radix, TapOptions, Taps};
pub use target::{Map, Target};
