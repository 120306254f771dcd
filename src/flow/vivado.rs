//! Vivado: the job, a trial run before a grid, and what the reports and the log say.

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::parse::{self, Measured};
use super::process::{self, End};
use super::{Job, Program};
use crate::error::{Error, Result};
use crate::target::{Map, Target};
use crate::text::{Text, printable, shortened};

/// The log that a job writes.
pub const LOG: &str = "vivado.log";
const VERILOG: &str = "firbank.v";
const SCRIPT: &str = "synth.tcl";
const XDC: &str = "firbank.xdc";
const UTILIZATION: &str = "utilization.rpt";
const TIMING: &str = "timing.rpt";
/// The files that [`read`] needs.
pub const REPORTS: &[&str] = &[UTILIZATION, TIMING];

const TRIAL: &str = "module firbank (input clk, input d, output reg q);\n    always @(posedge clk) q <= d;\nendmodule\n";
const TRIAL_TIMEOUT: Duration = Duration::from_secs(600);
/// What the script says when `get_parts` finds nothing.
const NO_PART: &str = "No parts matched";

/// The part to synthesise for: `asked`, if it is a part number of `target`, or else the default.
pub fn part(target: Target, asked: Option<&str>) -> Result<String> {
    let default = match target {
        Target::Xcup => "xczu7ev-ffvc1156-2-e",
        Target::Xc7 => "xc7a200tsbg484-2",
        _ => {
            return Err(Error::input(format!(
                "Vivado has no {target} parts; valid targets: xcup, xc7"
            )));
        }
    };
    let part = asked.map_or(default, str::trim);
    // These characters mean nothing to Tcl, nor to the pattern that `get_parts` takes.
    let plain = part
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    if !plain || !part.starts_with(['x', 'X']) {
        return Err(Error::input(format!(
            "\"{}\" is not a part number such as {default}",
            shortened(part)
        )));
    }
    // xc7, xa7, xq7: the third character is the series.
    if (part.get(2..3) == Some("7")) != (target == Target::Xc7) {
        return Err(
            Error::input(format!("part {part} is not of target {target}"))
                .with_help("7 series parts go with --target xc7, and UltraScale+ parts with xcup"),
        );
    }
    // Vivado lists its parts in lower case, but for a speed grade such as -1L.
    let (device, rest) = part.split_at(part.find('-').unwrap_or(part.len()));
    let rest = rest.split('-').map(
        |word| match word.starts_with(|c: char| c.is_ascii_digit()) {
            true => word.to_ascii_uppercase(),
            false => word.to_ascii_lowercase(),
        },
    );
    Ok(device.to_ascii_lowercase() + &rest.collect::<Vec<_>>().join("-"))
}

/// Out-of-context synthesis of `verilog`, whose top module is `firbank`, for a checked [`part`].
pub fn job(verilog: &str, map: Map, part: &str) -> Job {
    // As under Yosys, a design in fabric stays in fabric, and delay lines stay out of block RAM.
    let limits = if map == Map::Dsp {
        "-max_bram 0"
    } else {
        "-max_bram 0 -max_dsp 0"
    };
    let script = format!(
        "set part {{{part}}}\n\
         if {{[llength [get_parts -quiet $part]] == 0}} {{\n    \
             puts \"ERROR: {NO_PART} '$part'\"\n    \
             exit 1\n\
         }}\n\
         read_verilog {VERILOG}\n\
         read_xdc -mode out_of_context {XDC}\n\
         synth_design -top firbank -part $part -mode out_of_context {limits}\n\
         report_utilization -file {UTILIZATION}\n\
         report_timing_summary -file {TIMING}\n"
    );
    Job::new(
        Program::Vivado,
        [
            "-mode",
            "batch",
            "-nojournal",
            "-notrace",
            "-log",
            LOG,
            "-source",
            SCRIPT,
        ],
    )
    .with_file(VERILOG, verilog)
    .with_file(XDC, include_str!("../../constraints/firbank.xdc"))
    .with_file(SCRIPT, script)
}

/// The counts and timing that a finished job left in its folder.
pub fn read(folder: &Path) -> Result<Measured> {
    // The reports are the tool's output, so a bad one is a failed job and not the user's mistake.
    let report = |name: &str| {
        let bytes = fs::read(folder.join(name))
            .map_err(|_| Error::failed(format!("Vivado wrote no {name}")))?;
        let measured = Text::decode(name, &bytes).and_then(|text| parse::parse(&text));
        measured
            .map_err(|error| Error::failed(error.to_string().lines().next().unwrap_or_default()))
    };
    let (used, timing) = (report(UTILIZATION)?, report(TIMING)?);
    if used.counts.lut_logic.is_none() {
        return Err(Error::failed(format!("{UTILIZATION} holds no counts")));
    }
    Ok(Measured {
        counts: used.counts,
        part: used.part,
        ..timing
    })
}

/// Vivado's own account of why it stopped: the first error, as later ones follow from it.
pub fn error_line(log: &str) -> Option<&str> {
    log.lines()
        .map(str::trim)
        .find(|line| line.starts_with("ERROR:"))
}

/// Synthesises one flip-flop for `part`. A licence is only checked out by synthesis, so nothing
/// less shows that a grid can run.
pub fn preflight(executable: &Path, part: &str, timeout: Option<Duration>) -> Result<()> {
    let folder =
        tempfile::tempdir().map_err(|cause| Error::io("make", &std::env::temp_dir(), cause))?;
    let trial = job(TRIAL, Map::Fabric, part);
    trial.write(folder.path(), executable)?;
    let command = duct::cmd(executable, &trial.args).dir(folder.path());
    let ran = process::capture(&command, Some(timeout.unwrap_or(TRIAL_TIMEOUT)));
    process::check_interrupt()?;
    let (end, printed) = ran.map_err(|cause| Error::io("run", executable, cause))?;
    if end == End::Exit(0) {
        let Err(error) = read(folder.path()) else {
            return Ok(());
        };
        if error_line(&printed).is_none() {
            return Err(Error::failed(format!(
                "Vivado fails on a trial design for {part}: {error}"
            )));
        }
    }
    let log = fs::read(folder.path().join(LOG)).unwrap_or_default();
    Err(diagnose(
        part,
        &format!("{}\n{printed}", String::from_utf8_lossy(&log)),
        &end.to_string(),
    ))
}

fn diagnose(part: &str, log: &str, end: &str) -> Error {
    let line_with = |marks: &[&str]| {
        log.lines()
            .find(|line| marks.iter().any(|mark| line.contains(mark)))
    };
    if let Some(line) = line_with(&["[Common 17-345]", "[Common 17-348]"]) {
        Error::failed(format!("Vivado has no licence for {part}\n{}", printable(line))).with_help(
            "check XILINXD_LICENSE_FILE and the Vivado License Manager, or choose a --part that your licence covers",
        )
    } else if line_with(&[NO_PART, "[Coretcl 2-106]"]).is_some() {
        Error::input(format!("unknown part {part}: this Vivado does not have it")).with_help(
            "give --part in full, as `get_parts` lists it in Vivado's Tcl console, or install the part's family",
        )
    } else {
        let last = log.lines().rfind(|line| !line.trim().is_empty());
        let said = error_line(log)
            .or(last)
            .map_or_else(String::new, |line| format!("\n{}", printable(line)));
        Error::failed(format!(
            "Vivado fails on a trial design for {part}: it {end}{said}"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_is_a_plain_word_of_its_target() {
        assert_eq!(part(Target::Xcup, None).unwrap(), "xczu7ev-ffvc1156-2-e");
        assert_eq!(
            part(Target::Xcup, Some("XCKU3P-FFVA676-1lv-I")).unwrap(),
            "xcku3p-ffva676-1LV-i"
        );
        assert_eq!(
            part(Target::Xc7, Some(" XC7A35TICSG324-1L")).unwrap(),
            "xc7a35ticsg324-1L"
        );
        for bad in [
            "",
            "xczu}; exit; {",
            "xc[pwd]",
            "xc$x",
            "xczu*",
            "-help",
            "xc\nzu",
            "xé",
            "xc7a35tcpg236-1",
        ] {
            assert!(
                part(Target::Xcup, Some(bad)).unwrap_err().is_bad_input(),
                "{bad}"
            );
        }
        assert!(part(Target::Xc7, Some("xczu7ev-ffvc1156-2-e")).is_err());
        assert!(part(Target::Ecp5, None).is_err());
    }
}
