//! Yosys: the script of a job, and what its log says. Nothing here runs a process.

use super::{Job, Program};
use crate::target::Target;

/// The log that a job writes.
pub const LOG: &str = "yosys.log";
/// The file that the script reads; its top module is `firbank`.
pub const VERILOG: &str = "firbank.v";
/// The mapped netlist that the script writes.
pub const NETLIST: &str = "netlist.json";
/// Yosys's own cell statistics, which the script also writes.
pub const STAT: &str = "stat.json";

/// The release whose stock scripts [`trimmed`] was checked against. Any other runs them whole.
const TRIMMED: (u32, u32) = (0, 71);
/// The first release whose `xilinx_srl` keeps the clock enable.
const ENABLE_FIXED: (u32, u32) = (0, 68);

/// The stock synthesis command for module `top`: flattened, with no pad, clock buffer or inferred DSP.
/// Block RAM takes only the memories whose `ram_style` or `rom_style` asks for it.
pub fn synth_command(target: Target, top: &str) -> String {
    match target {
        Target::Xcup | Target::Xc7 => {
            format!(
                "synth_xilinx -family {target} -noiopad -noclkbuf -flatten -nodsp -nobram -top {top}"
            )
        }
        Target::Ecp5 => format!("synth_ecp5 -nodsp -nobram -top {top}"),
        Target::Ice40 => format!("synth_ice40 -nobram -top {top}"),
    }
}

/// What a user would write to get the counts in [`STAT`].
pub fn stock_script(target: Target) -> String {
    format!(
        "read_verilog {VERILOG}\n{}\ntee -q -o {STAT} stat -json\n",
        synth_command(target, "firbank")
    )
}

/// The kinds of memory that a design asks for, which decide the steps that its script needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum MemoryStyle {
    None,
    Distributed,
    Block,
}

impl MemoryStyle {
    fn of(verilog: &str) -> Self {
        if verilog.contains(r#"_style = "block""#) {
            Self::Block
        } else if verilog.contains("ram_style") || verilog.contains("rom_style") {
            Self::Distributed
        } else {
            Self::None
        }
    }
}

/// The job that synthesises `verilog`. `version` is such as `0.71` or the whole of `yosys -V`.
pub fn synthesis_job(target: Target, version: &str, verilog: &str) -> Job {
    let script = script_with(target, version, MemoryStyle::of(verilog));
    script_job(script).with_file(VERILOG, verilog)
}

/// The script of [`synthesis_job`] for a design with no memory.
pub fn script(target: Target, version: &str) -> String {
    script_with(target, version, MemoryStyle::None)
}

fn script_with(target: Target, version: &str, memories: MemoryStyle) -> String {
    let synth = synth_command(target, "firbank");
    let steps = if release(version) == Some(TRIMMED) {
        trimmed(target, &synth, memories)
    } else if drops_enables(target, version) {
        with_enables_kept(&synth)
    } else {
        synth
    };
    format!(
        "read_verilog {VERILOG}\n{steps}\n\
         tee -q -o {STAT} stat -json\n\
         delete =A:blackbox =A:whitebox\n\
         write_json {NETLIST}\n"
    )
}

/// `synth` without the steps that cannot change a count of ours. docs/speed.md has what each saves.
fn trimmed(target: Target, synth: &str, memories: MemoryStyle) -> String {
    if (target, memories) == (Target::Ice40, MemoryStyle::Block) {
        return with_ice40_contents_kept(synth);
    }
    let is_whole = match target {
        Target::Xcup | Target::Xc7 => memories == MemoryStyle::Block,
        Target::Ecp5 => memories != MemoryStyle::None,
        Target::Ice40 => true,
    };
    if is_whole {
        return format!("{synth} -run :check");
    }
    let before_memories = if target.is_xilinx() {
        // ABC9 copies the whole library several times, so large cells that are not needed go.
        let rams = if memories == MemoryStyle::None {
            "=RAM*"
        } else {
            "=RAMB*"
        };
        let slice = if target == Target::Xcup { DSP48E2 } else { "" };
        format!(
            "read_verilog -lib -specify +/xilinx/cells_sim.v\n\
             delete {rams} =ROM* =DSP48 =DSP48A* =MULT* =*BUF*\n\
             {slice}hierarchy -check -top firbank\n\
             {synth} -run prepare:map_memory"
        )
    } else {
        format!("{synth} -run :map_ram")
    };
    let map_memories = if memories == MemoryStyle::None {
        "# With block RAM off, the step left out here could map only a memory that is written.\n\
         select -assert-none t:$mem_v2 r:WR_PORTS>0 %i"
            .to_owned()
    } else {
        let library = if target == Target::Xcup {
            "xcu"
        } else {
            "xc5v"
        };
        format!(
            "# The stock step, without the templates of block RAM.\n\
             memory_libmap -logic-cost-rom 0.015625 -lib +/xilinx/lutrams_{library}.txt\n\
             techmap -map +/xilinx/lutrams_xc5v_map.v"
        )
    };
    format!("{before_memories}\n{map_memories}\n{synth} -run map_ffram:check")
}

/// Declares the one cell that designs need from Yosys's 1.6 MB `cells_xtra.v`.
const DSP48E2: &str = concat!(
    "read_verilog -lib <<END\n",
    include_str!("dsp48e2.v"),
    "END\n"
);

/// `synth` with the unused bits of iCE40 block RAMs set to 0. Yosys 0.71 reorders the initial contents
/// with exclusive ors, by which each undefined bit spoils a defined one.
fn with_ice40_contents_kept(synth: &str) -> String {
    format!(
        "{synth} -run :map_ram\n\
         memory_libmap -lib +/ice40/brams.txt -no-auto-block\n\
         setundef -zero -params t:$__ICE40_RAM4K_\n\
         {synth} -run map_ram:check"
    )
}

/// `synth` with its shift registers made by hand, so that their enable can be put back.
fn with_enables_kept(synth: &str) -> String {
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

/// The job that runs `script`; the caller adds the files that it reads.
pub fn script_job(script: String) -> Job {
    Job::new(Program::Yosys, ["-q", "-l", LOG, "-s", "synth.ys"]).with_file("synth.ys", script)
}

/// Yosys's own account of why it stopped.
pub fn error_line(log: &str) -> Option<&str> {
    log.lines()
        .find(|line| line.contains("ERROR:"))
        .map(str::trim)
}

/// A known cause of wrong netlists from this Yosys, with the way out.
pub fn mismatch_hint(target: Target, version: &str) -> Option<&'static str> {
    drops_enables(target, version).then_some(
        "Yosys before 0.68 drops the clock enable of shift registers (YosysHQ/yosys issue 6058), \
         and firbank's repair may not suit this build; unset FIRBANK_YOSYS to use the pinned Yosys, or point it at 0.68 or later",
    )
}

/// An unreadable version counts as old: the repair does no harm where it is not needed.
fn drops_enables(target: Target, version: &str) -> bool {
    target.is_xilinx() && release(version).is_none_or(|release| release < ENABLE_FIXED)
}

/// The first `major.minor` in the text.
fn release(version: &str) -> Option<(u32, u32)> {
    version
        .split(|c: char| !c.is_ascii_digit() && c != '.')
        .find_map(|word| {
            let mut numbers = word.split('.').map(str::parse);
            Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
        })
}

#[cfg(test)]
pub mod tests;
