//! A mapped netlist: cell classes, counts and simulation.

/// Resources by class. `None` is not measured, or not a class of this target.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Counts {
    pub lut_logic: Option<u64>,
    pub lut_mem: Option<u64>,
    pub ff: Option<u64>,
    pub latch: Option<u64>,
    pub dsp: Option<u64>,
    pub carry: Option<u64>,
    pub carry8: Option<u64>,
    pub bram: Option<f64>,
}
