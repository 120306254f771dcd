//! Finding, installing and running the tools: a job in, a report out.

pub(crate) mod job;
pub(crate) mod nextpnr;
pub(crate) mod parse;
pub(crate) mod process;
pub mod pypi;
pub(crate) mod tools;
pub(crate) mod vivado;
pub(crate) mod yosys;

pub(crate) use job::{Job, Program};

use crate::words::words;

words! {
    /// A synthesis tool.
    pub(crate) enum Tool as "tool" {
        /// Yosys, installed on first use.
        Yosys = "yosys",
        /// AMD Vivado, which the user installs.
        Vivado = "vivado",
    }
}
