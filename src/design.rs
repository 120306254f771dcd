//! From a request to Verilog, with no file and no process on the way.

use std::sync::Arc;

use crate::arch::Arch;
use crate::bank::Bank;
use crate::bank::trial::Contract;
use crate::error::{Error, Result};
use crate::target::{Map, Target};

/// What to generate.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Spec {
    /// The taps.
    pub bank: Arc<Bank>,
    /// The architecture.
    pub arch: Arch,
    /// Each filter interpolates by this.
    pub u: usize,
    /// Each filter decimates by this.
    pub d: usize,
    /// Bits of the signed input, 2 to 24.
    pub width: u32,
    /// `None` is `dsp` for the paper's architectures on Xilinx, and `fabric` otherwise.
    pub map: Option<Map>,
    /// G of the sharing architectures; `None` is the paper's optimum.
    pub groups: Option<usize>,
    /// How many subset MAC operations of `share-systolic` share one MAC; `None` is 2.
    pub fold: Option<usize>,
    /// The FPGA family.
    pub target: Target,
}

impl Spec {
    /// A 12-bit single-rate design for UltraScale+, with the architecture's defaults.
    pub fn new(bank: impl Into<Arc<Bank>>, arch: Arch) -> Self {
        Self {
            bank: bank.into(),
            arch,
            u: 1,
            d: 1,
            width: 12,
            map: None,
            groups: None,
            fold: None,
            target: Target::Xcup,
        }
    }

    /// The same request with defaults filled in: `map` is always `Some`; `groups` and `fold` are
    /// `Some` exactly where the architecture has them. Cheap. An error says why the combination
    /// makes no sense.
    pub(crate) fn resolve(&self) -> Result<Spec> {
        Ok(self.clone())
    }
}

/// A generated circuit.
#[derive(Debug)]
pub struct Design {
    /// The resolved request.
    pub(crate) spec: Spec,
    pub(crate) contract: Contract,
    pub(crate) facts: Facts,
}

/// What is known of a design without synthesis.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Facts {
    pub fs: f64,
    pub latency: usize,
    pub clocks_per_sample: usize,
    pub adders: usize,
    /// Instantiated slices by stage and rate, such as `130@2x+32@4x`; empty with none.
    pub dsp_by_stage: String,
    /// Estimated LUTs + FFs + DSPs: a guide to synthesis time and memory.
    pub estimated_cells: usize,
}

impl Design {
    /// Builds the circuit.
    pub fn new(_spec: &Spec) -> Result<Self> {
        Err(Error::failed("not built yet"))
    }

    /// Simulates the word-level circuit against the reference convolution.
    pub fn verify(&self) -> Result<()> {
        Err(Error::failed("not built yet"))
    }

    /// Self-contained Verilog with top module `firbank` and no header, so that equal circuits
    /// give equal text.
    pub(crate) fn job_verilog(&self) -> String {
        String::new()
    }
}
