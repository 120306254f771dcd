//! `cargo xtask bench-plan`: how long `plan` and `generate` take to answer.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use firbank::internals::flow::process::{self, End};
use firbank::internals::report::table::rounded;
use firbank::{Error, Result};

use super::{Table, cores, publish, report_folder, scratch};

/// Each job's flags, and the most seconds that a command may take on two cores. The last is ten times
/// the size of the one before.
const JOBS: [(&str, f64); 13] = [
    ("--k 8 --m 120", 1.0),
    (
        "--code gps-l1ca --prn 1 --width 4 --sample-rate 2.046M --clock 200M --target ecp5",
        1.0,
    ),
    (
        "--code chirp --k 1 --m 64 --width 10 --sample-rate 5M --clock 185M --out-width 16 --clear --target ecp5",
        1.0,
    ),
    (
        "--coeffs lowpass_1023.csv --width 16 --sample-rate 176.4k --clock 185M --target ecp5",
        1.0,
    ),
    (
        "--coeffs room_4096.csv --width 24 --sample-rate 48k --clock 100M --target ecp5",
        1.0,
    ),
    (
        "--coeffs resampler_24.csv --width 24 --u 160 --d 147 --channels 2 --sample-rate 44.1k --clock 100M",
        1.0,
    ),
    ("--coeffs pulse_97.csv --width 2 --iq --u 8 --clocks 8", 1.0),
    (
        "--coeffs pdm_1024.csv --width 1 --samples bipolar --d 64 --clocks 16",
        1.0,
    ),
    ("--coeffs lowpass_128.csv --width 14 --lanes 16", 1.0),
    ("--code zadoff-chu --k 3 --m 251 --clocks 32", 1.0),
    ("--k 32 --m 10230 --width 4 --clocks 20", 5.0),
    ("--code chirp --k 1 --m 1000 --width 16 --clocks 4", 1.0),
    ("--code chirp --k 1 --m 10000 --width 16 --clocks 4", 10.0),
];
/// Each job is timed so often, and its best time counts.
const RUNS: usize = 3;

/// Time `plan` and `generate` on jobs large and small
#[derive(clap::Args)]
pub(super) struct PlanCommand {
    /// The folder for the report [default: results/plan]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(options: &PlanCommand, command: &str) -> Result<()> {
    let out = report_folder(options.out.as_deref(), "plan")?;
    let mut rows = Vec::new();
    for (job, limit) in JOBS {
        let (plan, generate) = (best_seconds("plan", job)?, best_seconds("generate", job)?);
        let verdict = if plan.max(generate) <= limit {
            "met"
        } else {
            "missed"
        };
        rows.push(vec![
            job.to_owned(),
            rounded(plan, 2),
            rounded(generate, 2),
            limit.to_string(),
            verdict.to_owned(),
        ]);
    }
    let intro = format!(
        "# The time to plan\n\n`{command}`: the best of {RUNS} runs on {} cores, in the build that `cargo xtask` makes. `generate` also proves the pick and writes its files. The taps are in grids/.",
        cores()
    );
    publish(
        &out,
        &intro,
        &Table::new(
            &["Job", "plan, s", "generate, s", "At most", "Target"],
            rows,
        ),
    )
}

fn best_seconds(command: &str, job: &str) -> Result<f64> {
    (0..RUNS).try_fold(
        f64::INFINITY,
        |best, _| Ok(best.min(seconds(command, job)?)),
    )
}

/// Runs a command in a process of its own, as a user would.
fn seconds(command: &str, job: &str) -> Result<f64> {
    let failed = |cause: String| Error::failed(format!("{command} {job}: {cause}"));
    let this = std::env::current_exe().map_err(|cause| failed(cause.to_string()))?;
    let words = [command].into_iter().chain(job.split(' '));
    let mut args: Vec<OsString> = words.map(OsString::from).collect();
    let out = scratch()?;
    if command == "generate" {
        args.extend(["--out".into(), out.path().into()]);
    }
    let command = duct::cmd(this, args).dir(crate::root().join("grids"));
    let start = Instant::now();
    let ran = process::capture(&command, None);
    let seconds = start.elapsed().as_secs_f64();
    process::check_interrupt()?;
    match ran.map_err(|cause| failed(cause.to_string()))? {
        (End::Exit(0), _) => Ok(seconds),
        (end, printed) => Err(failed(format!("{end}:\n{printed}"))),
    }
}
