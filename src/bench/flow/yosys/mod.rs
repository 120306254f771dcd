//! Yosys: the script of a job, and what its log says. Nothing here runs a process.

use super::{Job, Program};
use crate::device::Target;
use crate::device::flow::{Fault, MemoryStyle, Yosys};

/// The log that a job writes.
pub const LOG: &str = "yosys.log";
/// The file that the script reads; its top module is `firbank`.
pub const VERILOG: &str = "firbank.v";
/// The mapped netlist that the script writes.
pub const NETLIST: &str = "netlist.json";
/// Yosys's own cell statistics, which the script also writes.
pub const STAT: &str = "stat.json";

/// The release that each family's trimmed script was checked against. Any other runs the stock one.
const TRIMMED: (u32, u32) = (0, 71);
/// ABC would prove its LUTs equal to its input, and only print the verdict. We verify the whole netlist.
const NO_ABC_PROOF: &str = "scratchpad -set abc9.verify 0";

/// What may differ from one synthesis to another. By default nothing is inferred, and block RAM takes
/// only the memories whose `ram_style` or `rom_style` asks for it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Options<'a> {
    pub infers_multipliers: bool,
    pub infers_block_ram: bool,
    /// Further options for the family's `synth_*` command. They go into the script as they are.
    pub args: &'a str,
}

fn description(target: Target) -> Option<&'static Yosys> {
    target.flow().map(|flow| &flow.yosys)
}

/// Whether the family's stock command infers multipliers with no option that asks for it.
pub fn infers_multipliers_unasked(target: Target) -> bool {
    description(target).is_some_and(|family| matches!(family.dsp_options, [_, ""]))
}

/// The stock synthesis command for module `top`: flattened, with no pad or clock buffer.
pub fn synth_command(target: Target, top: &str, options: Options<'_>) -> String {
    let Some(family) = description(target) else {
        return format!("synth -flatten -top {top}");
    };
    let dsp = family.dsp_options[usize::from(options.infers_multipliers)];
    let bram = if options.infers_block_ram {
        ""
    } else {
        "-nobram"
    };
    let mut words = vec![family.synth, dsp, bram, options.args, "-top", top];
    words.retain(|word| !word.is_empty());
    words.join(" ")
}

/// What a user would write to get the counts in [`STAT`].
pub fn stock_script(target: Target) -> String {
    format!(
        "read_verilog {VERILOG}\n{}\ntee -q -o {STAT} stat -json\n",
        synth_command(target, "firbank", Options::default())
    )
}

/// The job that synthesises `verilog`. `version` is such as `0.71` or the whole of `yosys -V`. With any
/// option, the stock script runs whole.
pub fn synthesis_job(target: Target, version: &str, verilog: &str, options: Options<'_>) -> Job {
    let script = match options == Options::default() {
        true => script(target, version, MemoryStyle::of(verilog)),
        false => format!(
            "read_verilog {VERILOG}\n{}",
            stock_steps(target, version, options)
        ),
    };
    script_job(script).with_file(VERILOG, verilog)
}

fn script(target: Target, version: &str, memories: MemoryStyle) -> String {
    let steps = match description(target).filter(|_| release(version) == Some(TRIMMED)) {
        Some(family) => {
            let synth = synth_command(target, "firbank", Options::default());
            let steps = (family.trimmed)(&synth, memories);
            with_outputs(&format!("{NO_ABC_PROOF}\n{steps}"))
        }
        None => stock_steps(target, version, Options::default()),
    };
    format!("read_verilog {VERILOG}\n{steps}")
}

/// All of a script that follows the reading of module `firbank`: the stock command, with this
/// release's known fault worked around, and the writing of [`STAT`] and [`NETLIST`].
pub fn stock_steps(target: Target, version: &str, options: Options<'_>) -> String {
    let synth = synth_command(target, "firbank", options);
    match fault(target, version) {
        Some(fault) => with_outputs(&(fault.repaired)(&synth)),
        None => with_outputs(&synth),
    }
}

fn with_outputs(steps: &str) -> String {
    format!(
        "{steps}\n\
         tee -q -o {STAT} stat -json; delete =A:blackbox =A:whitebox; write_json {NETLIST}\n"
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
    fault(target, version)?.hint
}

fn fault(target: Target, version: &str) -> Option<&'static Fault> {
    let fault = description(target)?.fault.as_ref();
    fault.filter(|fault| (fault.is_in)(release(version)))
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
