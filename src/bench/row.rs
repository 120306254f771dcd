//! One line of `results.csv`.

use serde::{Deserialize, Serialize};

use crate::arch::Arch;
use crate::flow::Tool;
use crate::target::{Map, Target};
use crate::words::words;

words! {
    /// How a job ended.
    pub(crate) enum Status as "status" {
        /// The counts are good.
        Ok = "ok",
        /// A tool failed.
        Failed = "failed",
        /// A tool ran out of time.
        Timeout = "timeout",
        /// The circuit or its netlist gave a wrong output.
        Mismatch = "mismatch",
    }
}

words! {
    /// The last form of the design that was shown to compute the reference convolution.
    pub(crate) enum Verified as "verified" {
        /// The word-level circuit.
        Circuit = "circuit",
        /// The mapped netlist.
        Netlist = "netlist",
    }
}

/// One job. The fields are the columns, in order; `None` is an empty cell: not measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Row {
    pub k: usize,
    pub m: usize,
    pub u: usize,
    pub d: usize,
    pub width: u32,
    /// `seed:50`, `code:gps-l1ca:1-4` or `file:taps.csv`: never a folder.
    pub coeffs: String,
    pub arch: Arch,
    pub map: Map,
    pub groups: Option<usize>,
    pub target: Target,
    pub tool: Tool,
    pub tool_version: String,
    pub status: Status,
    pub verified: Option<Verified>,
    pub lut_logic: Option<u64>,
    pub lut_mem: Option<u64>,
    pub ff: Option<u64>,
    pub latch: Option<u64>,
    pub dsp: Option<u64>,
    pub carry: Option<u64>,
    pub carry8: Option<u64>,
    /// In tiles, which come in halves.
    pub bram: Option<f64>,
    pub fs: Option<f64>,
    pub latency: Option<u64>,
    pub adders: Option<u64>,
    /// The median over the place-and-route seeds.
    pub fmax_mhz: Option<f64>,
    /// The subset fold of `share-systolic`.
    pub fold: Option<usize>,
    pub clocks_per_sample: Option<u64>,
    /// Such as `130@2x+32@4x`.
    pub dsp_by_stage: String,
    /// Input samples a microsecond: `fmax_mhz / clocks_per_sample`.
    pub msps: Option<f64>,
    pub fmax_min_mhz: Option<f64>,
    pub fmax_max_mhz: Option<f64>,
    pub pnr_seeds: Option<u64>,
    pub pnr_version: String,
    pub wns_ns: Option<f64>,
    /// The device that `part_percent` and the timing refer to.
    pub part: String,
    /// The largest share that the design takes of the part's LUTs, FFs or DSPs.
    pub part_percent: Option<f64>,
    /// A short hash of the synthesised Verilog.
    pub design: String,
    /// Why the status is not `ok`, on one line.
    pub message: String,
}
