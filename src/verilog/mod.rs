//! A circuit in, readable Verilog-2005 out.

mod bits;
mod control;
mod datapath;
mod library;
mod name;

use std::fmt::Write;

pub use library::fill;
pub(crate) use library::models;
pub use name::ModuleName;

use crate::circuit::Circuit;

/// `writeln!` into a `String`, which cannot fail.
macro_rules! emit {
    ($text:expr $(, $($format:tt)*)?) => {{
        let _ = writeln!($text $(, $($format)*)?);
    }};
}
use emit;

const WAIVERS: &str = "\
// Lint waivers. One file holds all modules, under a fixed name. Some bits are never read: the top of a
// DSP slice's sum, the top of a carry chain, and bit 0 of a sum where another register has that bit.
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSEDSIGNAL */
`default_nettype none
";

const END: &str = "
`default_nettype wire
/* verilator lint_on UNUSEDSIGNAL */
/* verilator lint_on DECLFILENAME */
";

/// The design's module, and the modules of ours that it instantiates.
pub(crate) fn modules(circuit: &Circuit, name: &ModuleName) -> String {
    let mut text = String::from(WAIVERS);
    let (input, output) = (
        circuit.nodes[0].width,
        circuit.outputs.len() as u32 * circuit.out_width,
    );
    emit!(text, "\nmodule {name} (");
    emit!(text, "    input  wire clk,");
    emit!(
        text,
        "    input  wire rst,  // synchronous; restarts the control logic only"
    );
    emit!(text, "    input  wire in_valid,");
    emit!(text, "    output wire in_ready,");
    emit!(text, "    input  wire [{}:0] in_data,", input - 1);
    emit!(text, "    output wire out_valid,");
    emit!(
        text,
        "    output wire [{}:0] out_data  // {} bits a filter, filter 0 lowest",
        output - 1,
        circuit.out_width
    );
    emit!(text, ");");
    control::print(&mut text, circuit);
    datapath::print(&mut text, circuit, name);
    emit!(text, "endmodule");
    text + &library::instantiated(circuit, name) + END
}

/// Declares a register with its value at power-up.
fn register(text: &mut String, name: &str, bits: usize, start: i64) {
    emit!(
        text,
        "    reg  [{}:0] {name};  initial {name} = {bits}'d{start};",
        bits - 1
    );
}

/// Lines of text as a comment. Control characters cannot end it early.
pub(crate) fn comment(lines: &[String]) -> String {
    let safe = |line: &String| {
        line.replace(
            |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
            "?",
        )
    };
    lines
        .iter()
        .map(|line| format!("// {}", safe(line)).trim_end().to_owned() + "\n")
        .collect()
}
