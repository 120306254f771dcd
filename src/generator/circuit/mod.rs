//! A word-level circuit: registers, memories, the little logic between them, and their timing.
//!
//! Time is counted in ticks, the clocks in which the datapath steps. It steps a fixed number of
//! times after each transfer at the input, and holds still in a gap, so gaps do not exist here.
//! Tick 0 is the first in which the input registers show the first transfer.
//!
//! [`node`] says what a circuit is made of and [`meaning`] what each part computes. [`validate`]
//! states the rules that every circuit keeps, and [`text`] writes one down. [`control`] makes the
//! ticks happen in real clocks.

mod carry_cells;
mod control;
mod design;
mod estimate;
mod field;
mod label;
mod logic;
mod lookup;
mod meaning;
mod memory;
mod node;
mod pass;
mod range;
mod remedy;
mod sequence;
mod shared_blocks;
#[cfg(test)]
mod simulate;
mod slice;
mod speed;
mod strobe;
mod text;
mod timing;
mod validate;
mod walk;

pub(crate) use crate::device::{Estimate, LANE_BITS, SUM_BITS};
pub(crate) use carry_cells::CarryCells;
pub(crate) use control::{ClearTimer, Control, RingPointer, Rounder, is_nearly_constant};
pub(crate) use design::{Circuit, Rounding, Tail};
pub(crate) use field::Field;
pub(crate) use label::{Label, Names, ScopeId, Suffix};
pub(crate) use logic::{Gate, Level, Logic, Register, Run, SignalId, State, Table};
pub(crate) use lookup::Lookup;
pub(crate) use meaning::Meaning;
pub(crate) use memory::{Memory, RamGroup, Reading, Storage};
pub(crate) use node::{Node, NodeId, Op, Term};
pub(crate) use range::{Range, counter_bits};
pub(crate) use remedy::{Remedies, Remedy};
pub(crate) use sequence::{Address, Rom};
pub(crate) use shared_blocks::{BlockHalf, SharedBlock};
pub(crate) use slice::{Addend, Dsp, Lane, LanePlace, PreAdder};
pub(crate) use speed::Speed;
pub(crate) use strobe::Strobe;
pub(crate) use timing::Timing;
pub(crate) use walk::{Algebra, Event, Operand, Walk};
