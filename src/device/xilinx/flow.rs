//! The settings of Yosys and Vivado for AMD's families.

use super::{cells, script};
use crate::device::constraints::Constraints;
use crate::device::flow::{Fault, Flow, Vivado, Yosys};

pub(super) const XDC: Constraints = Constraints {
    file: "firbank.xdc",
    clock: include_str!("../../../constraints/firbank.xdc"),
    exception: Some(("LUT6_2", include_str!("../../../constraints/ternary.xdc"))),
};

pub(super) static ULTRASCALE_PLUS: Flow = Flow {
    yosys: Yosys {
        synth: "synth_xilinx -family xcup -noiopad -noclkbuf -flatten",
        dsp_options: ["-nodsp", ""],
        trimmed: |synth, memories| script::ULTRASCALE_PLUS.script(synth, memories),
        fault: Some(DROPPED_ENABLES),
    },
    library: &cells::ULTRASCALE_PLUS,
    nextpnr: None,
    vivado: Some(Vivado {
        default_part: "xczu7ev-ffvc1156-2-e",
        has_part: |letters, rest| match letters {
            // Zynq UltraScale+, Alveo cards and Kria modules.
            "zu" | "u" | "ux" | "k" => true,
            // The P tells UltraScale+ from plain UltraScale, as in xcku5p and xcku040.
            "su" | "au" | "ku" | "vu" => rest
                .trim_start_matches(|c: char| c.is_ascii_digit())
                .starts_with('p'),
            _ => false,
        },
        constraints: XDC,
    }),
};

pub(super) static SERIES_7: Flow = Flow {
    yosys: Yosys {
        synth: "synth_xilinx -family xc7 -noiopad -noclkbuf -flatten",
        dsp_options: ["-nodsp", ""],
        trimmed: |synth, memories| script::SERIES_7.script(synth, memories),
        fault: Some(DROPPED_ENABLES),
    },
    library: &cells::SERIES_7,
    nextpnr: None,
    vivado: Some(Vivado {
        default_part: "xc7a200tsbg484-2",
        has_part: |letters, rest| letters.is_empty() && rest.starts_with('7'),
        constraints: XDC,
    }),
};

const DROPPED_ENABLES: Fault = Fault {
    // An unreadable version counts as old: the repair does no harm where it is not needed.
    is_in: |release| release.is_none_or(|release| release < (0, 68)),
    repaired: with_enables_kept,
    hint: Some(
        "Yosys before 0.68 drops the clock enable of shift registers (YosysHQ/yosys issue 6058), \
         and firbank's repair may not suit this build; unset FIRBANK_YOSYS to use the pinned Yosys, or point it at 0.68 or later",
    ),
};

/// `synth` with its shift registers made by hand, so that their enable can be put back.
fn with_enables_kept(synth: &str) -> String {
    if synth.contains("-nosrl") {
        return synth.to_owned();
    }
    format!(
        "{synth} -run :map_luts\n\
         {synth} -nosrl -run map_luts:finalize\n\
         # Yosys before 0.68 drops the clock enable of shift registers (YosysHQ/yosys issue 6058).\n\
         xilinx_srl -fixed -minlen 3\n\
         setparam -set ENPOL 1 t:$__XILINX_SHREG_\n\
         techmap -map +/xilinx/cells_map.v t:$__XILINX_SHREG_\n\
         {synth} -run finalize:"
    )
}
