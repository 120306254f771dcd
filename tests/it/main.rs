//! Tests of the built `firbank` with the real tools: one binary, a module a topic.

mod check;
mod cli;
mod report;
mod support;
#[path = "../../src/verilator.rs"]
mod verilator;

use firbank::pypi;
