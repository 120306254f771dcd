//! The Verilog that goes around a design: its test bench and its AXI4-Stream wrapper. They know a
//! design by its contract alone.

mod axis;
mod testbench;

pub(crate) use axis::axis;
pub(crate) use testbench::testbench;
