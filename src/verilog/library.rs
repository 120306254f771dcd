//! The Verilog in `rtl/`, with a design's name and figures filled in at its `@WORD@` marks.

use std::fmt::Display;

use super::ModuleName;
use crate::circuit::{Circuit, Node};
use crate::target::Target;

/// The words that differ between the two Xilinx families.
fn family(target: Target) -> [(&'static str, &'static str); 9] {
    let choose = |mark, series7, ultrascale| {
        (
            mark,
            if target == Target::Xc7 {
                series7
            } else {
                ultrascale
            },
        )
    };
    [
        choose("SLICE", "DSP48E1", "DSP48E2"),
        choose("GUIDE", "UG479", "UG579"),
        choose(
            "NO_PREADDER",
            ".USE_DPORT(\"FALSE\")",
            ".AMULTSEL(\"A\"), .BMULTSEL(\"B\")",
        ),
        choose("A_BITS", "25", "27"),
        choose("OPMODE_BITS", "7", "9"),
        choose("W_ZERO", "", "2'b00, "),
        choose("CARRY_BITS", "4", "8"),
        choose("CARRY_SECOND", "CYINIT", "CI_TOP"),
        choose(
            "CARRY_INPUTS",
            ".CYINIT(i == 0 && carry[0]), .CI(i != 0 && carry[i])",
            ".CI(carry[i]), .CI_TOP(1'b0)",
        ),
    ]
}

pub fn fill(template: &str, name: &ModuleName, words: &[(&str, impl Display)]) -> String {
    let named = template.replace("firbank", &name.to_string());
    words.iter().fold(named, |text, (mark, word)| {
        text.replace(&format!("@{mark}@"), &word.to_string())
    })
}

fn has_slices(circuit: &Circuit) -> bool {
    !circuit.slices.is_empty()
}

fn has_ternaries(circuit: &Circuit) -> bool {
    circuit.nodes.iter().any(Node::is_ternary)
}

/// Our modules that the circuit instantiates.
pub(super) fn instantiated(circuit: &Circuit, name: &ModuleName) -> String {
    let modules = [
        (has_slices(circuit), include_str!("../../rtl/mac.v")),
        (has_ternaries(circuit), include_str!("../../rtl/add3.v")),
    ];
    let used = modules.into_iter().filter(|module| module.0);
    used.map(|module| format!("\n{}", fill(module.1, name, &family(circuit.target))))
        .collect()
}

const MODELS_HEADER: &str = "\
// Behavioural stand-ins for the Xilinx primitives that the design instantiates, for simulators that lack
// the vendor's library. They model only the settings that firbank uses. Do not synthesise this file.
//
// Lint waivers: the modules share a file, and accept ports and parameters that they do not model.
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSED */
";

/// Models of the vendor primitives that the circuit needs, if any. Each is guarded, so that the
/// files of several designs can be compiled together.
pub(crate) fn models(circuit: &Circuit) -> Option<String> {
    let models = [
        (
            has_slices(circuit),
            "@SLICE@",
            include_str!("../../rtl/models/dsp.v"),
        ),
        (
            has_ternaries(circuit),
            "LUT6_2",
            include_str!("../../rtl/models/lut.v"),
        ),
        (
            has_ternaries(circuit),
            "CARRY@CARRY_BITS@",
            include_str!("../../rtl/models/carry.v"),
        ),
    ];
    let guarded = |(_, cell, model)| {
        format!("\n`ifndef FIRBANK_{cell}\n`define FIRBANK_{cell}\n{model}`endif\n")
    };
    let text: String = models
        .into_iter()
        .filter(|model| model.0)
        .map(guarded)
        .collect();
    let text = fill(&text, &ModuleName::default(), &family(circuit.target));
    (!text.is_empty()).then(|| {
        format!(
            "{MODELS_HEADER}{text}\n/* verilator lint_on UNUSED */\n/* verilator lint_on DECLFILENAME */\n"
        )
    })
}
