//! What stands for `synth_xilinx` in the pinned Yosys: its passes in its order, less those that
//! cannot change a count of ours. docs/speed.md says what each omission saves.

use crate::device::flow::{MemoryStyle, NO_MEMORIES, unchecked};

/// What a family's script needs beside the steps that all have.
pub(super) struct Libraries {
    /// Commands that declare the DSP slice, if `cells_sim.v` does not.
    slice: &'static str,
    /// Yosys's description of the LUT RAMs.
    lut_rams: &'static str,
}

pub(super) const ULTRASCALE_PLUS: Libraries = Libraries {
    // The one cell that a design with no block RAM needs from the 1.6 MB of `cells_xtra.v`.
    slice: concat!(
        "read_verilog -lib <<END\n",
        include_str!("dsp48e2.v"),
        "END\n"
    ),
    lut_rams: "lutrams_xcu.txt",
};

pub(super) const SERIES_7: Libraries = Libraries {
    slice: "",
    lut_rams: "lutrams_xc5v.txt",
};

/// Its unused cells must stay. `techmap` goes by the order in which Yosys has met names, and without
/// them about one design in 400 ends with other LUTs.
const READ_CELLS: &str = "read_verilog -lib -specify +/xilinx/cells_sim.v";

/// The sections `prepare` and `coarse`, without their checks and their passes for tristate buffers.
const SIMPLIFY: &[&str] = &[
    "hierarchy -check -top firbank",
    "proc; flatten; opt_expr; opt_clean; opt -nodffe -nosdff; fsm; opt",
    "wreduce; peepopt; opt_clean; pmux2shiftx; clean; sort",
    "techmap -map +/cmp2lut.v -map +/cmp2lcu.v -D LUT_WIDTH=6",
    "alumacc; share; opt; memory -nomap; opt_clean",
];

/// The sections from `map_ffram` to `map_ffs`.
const MAP_TO_GATES: &[&str] = &[
    "opt -fast -full; memory_map; opt -full; xilinx_srl -variable -minlen 3",
    "techmap -map +/techmap.v -D LUT_SIZE=6 -map +/xilinx/arith_map.v; opt -fast",
    "techmap -map +/techmap.v -map +/xilinx/cells_map.v; clean",
    "dfflegalize -cell $_DFFE_?P?P_ 01 -cell $_SDFFE_?P?P_ 01 -cell $_DLATCH_?P?_ 01",
    "techmap -map +/xilinx/ff_map.v; opt_expr -mux_undef -noclkinv",
];

/// `abc9`. It would copy the whole design four times, to work on two side designs meanwhile: one
/// for `-dff`, which we do not give, and one of its boxes' logic, which its writer no longer reads.
const MAP_TO_LUTS: &[&str] = &[
    "read_verilog -icells -lib -specify +/xilinx/abc9_model.v",
    "abc9_ops -prep_hier; scc -specify -set_attr abc9_scc_id {}; abc9_ops -prep_bypass",
    "techmap -wb -max_iter 1 -map %$abc9_map -map +/abc9_map.v a:abc9_scc_id %n",
    "read_verilog -icells -lib -specify +/abc9_model.v",
    "abc9_ops -break_scc -prep_delays -prep_xaiger; abc9_ops -prep_lut 0; abc9_ops -prep_box",
    "abc9 -W 300 -run exe:",
];

/// The rest of the section `map_luts`, and `finalize`.
const FINISH: &[&str] = &[
    "clean; xilinx_srl -fixed -minlen 3",
    "techmap -map +/xilinx/lut_map.v -map +/xilinx/cells_map.v -D LUT_WIDTH=6",
    "xilinx_dffopt; opt_lut_ins -tech xilinx; clean",
];

impl Libraries {
    /// The steps that do for a design with such memories what the command `synth` does.
    pub fn script(&self, synth: &str, memories: MemoryStyle) -> String {
        let map_memories = match memories {
            MemoryStyle::Block => return unchecked(synth),
            MemoryStyle::None => NO_MEMORIES.to_owned(),
            MemoryStyle::Distributed => self.map_lut_rams(),
        };
        format!(
            "{READ_CELLS}\n{}{}\n{map_memories}\n{}",
            self.slice,
            as_one_line(SIMPLIFY),
            as_one_line(&[MAP_TO_GATES, MAP_TO_LUTS, FINISH].concat())
        )
    }

    fn map_lut_rams(&self) -> String {
        as_one_line(&[
            &format!(
                "memory_libmap -logic-cost-rom 0.015625 -lib +/xilinx/{}",
                self.lut_rams
            ),
            "techmap -map +/xilinx/lutrams_xc5v_map.v",
        ])
    }
}

/// Yosys checks its own data after each line of a script, and after each pass of a `synth_*`.
fn as_one_line(steps: &[&str]) -> String {
    steps.join("; \\\n    ")
}
