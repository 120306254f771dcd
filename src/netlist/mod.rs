//! A mapped netlist: cell classes, counts and simulation.

mod count;
mod device;
mod json;
mod mutate;
mod sim;

pub(crate) use count::{Counts, count_cells};
pub(crate) use device::Device;
pub(crate) use mutate::{Fate, Fault};

use std::collections::BTreeMap;

use crate::bank::trial::Mismatch;

/// The top module of a flattened design, made of the target's primitives.
#[derive(Debug, Clone)]
pub(crate) struct Netlist {
    inputs: BTreeMap<String, Vec<Bit>>,
    outputs: BTreeMap<String, Vec<Bit>>,
    cells: Vec<Cell>,
}

impl Netlist {
    pub fn has_output(&self, name: &str) -> bool {
        self.outputs.contains_key(name)
    }
}

/// One primitive.
#[derive(Debug, Clone)]
struct Cell {
    name: String,
    kind: String,
    /// Text, or binary digits with the most significant first.
    parameters: BTreeMap<String, String>,
    /// Least significant bit first.
    pins: BTreeMap<String, Vec<Bit>>,
}

/// What one bit of a pin is connected to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Bit {
    Zero,
    One,
    /// `x`, `z`, or left open.
    Undefined,
    Net(u32),
}

impl Cell {
    fn bit(&self, pin: &str, index: usize) -> Bit {
        self.pins
            .get(pin)
            .and_then(|bits| bits.get(index))
            .copied()
            .unwrap_or(Bit::Undefined)
    }
}

/// Why a netlist was not shown to work.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unverified {
    /// It was simulated, and is wrong.
    #[error("{0}")]
    Mismatch(Mismatch),
    /// It has a cell, a mode or a clocking that the simulator does not model.
    #[error("cannot simulate the netlist: {0}")]
    Unmodelled(String),
}
