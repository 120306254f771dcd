//! Arrays in source code. Each language has its grammar; the lexer and the lists are common to them.

pub(super) mod c;
pub(super) mod lexer;
mod lists;
pub(super) mod verilog;
pub(super) mod vhdl;
