//! Arrays in source code. Each language has its grammar; the lexer and the lists are common to them.

pub(super) mod c;
mod c_declarations;
mod c_literals;
pub(super) mod lexer;
mod lists;
pub(super) mod verilog;
mod verilog_literals;
pub(super) mod vhdl;
