//! Word-level circuits.
//!
//! An architecture says what to add in a [`Graph`], which knows nothing of clocks. Lowering gives
//! each unit its clock, builds the delay lines that this needs and works out the widths. The result
//! is a [`Circuit`], which can be printed, simulated and costed.

mod bias;
mod estimate;
mod fanout;
mod graph;
mod line;
mod low_bit;
mod lower;
mod mac;
mod node;
mod print;
mod range;
mod schedule;
mod sim;

pub use estimate::Estimate;
pub(crate) use graph::{Graph, Merge, Polarity, Signal};
pub(crate) use node::{Addend, Circuit, Dsp, Id, Node, Op, Strobe, Tail, Term, counter_bits};
pub(crate) use range::Range;
