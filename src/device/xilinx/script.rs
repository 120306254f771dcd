//! What stands for `synth_xilinx` in the pinned Yosys: its passes in its order, less those that
//! cannot change a count of ours. docs/speed.md says what each omission saves.

use crate::device::flow::{MemoryStyle, NO_MEMORIES, unchecked};

/// What a family's script needs beside the steps that all have.
pub(super) struct Libraries {
    /// Commands that declare the DSP slice, if `cells_sim.v` does not.
    slice: &'static str,
    /// Patterns for the cells of `cells_sim.v` that only another family has.
    foreign_cells: &'static str,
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
    foreign_cells: "DSP48* MULT18*",
    lut_rams: "lutrams_xcu.txt",
};

pub(super) const SERIES_7: Libraries = Libraries {
    slice: "",
    foreign_cells: "DSP48 DSP48A* MULT18*",
    lut_rams: "lutrams_xc5v.txt",
};

/// The cells that neither we nor these passes ever put in a design without block RAM: block RAMs,
/// ROM primitives, pad and clock buffers, and those that take a falling edge.
const UNUSED_CELLS: &str = "RAMB* ROM* *BUF* *_1";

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
        let (map_memories, unused_rams) = match memories {
            MemoryStyle::Block => return unchecked(synth),
            MemoryStyle::None => (NO_MEMORIES.to_owned(), "RAM*"),
            MemoryStyle::Distributed => (self.map_lut_rams(), ""),
        };
        let unused = [UNUSED_CELLS, self.foreign_cells, unused_rams].join(" ");
        format!(
            "{}\n{}{}\n{map_memories}\n{}",
            read_cells_but(&unused),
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

/// Reads the cells of `cells_sim.v` that match none of `patterns`. With `-defer` a cell is only
/// parsed, under the name `$abstract\NAME`, until a `hierarchy` that knows no top builds it.
fn read_cells_but(patterns: &str) -> String {
    let unused: Vec<String> = (patterns.split_whitespace())
        .map(|pattern| format!("=$abstract?{pattern}"))
        .collect();
    as_one_line(&[
        "read_verilog -defer -lib -specify +/xilinx/cells_sim.v",
        &format!("delete {}", unused.join(" ")),
        "hierarchy",
    ])
}

/// Yosys checks its own data after each line of a script, and after each pass of a `synth_*`.
fn as_one_line(steps: &[&str]) -> String {
    steps.join("; \\\n    ")
}
