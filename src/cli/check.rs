//! `firbank check`.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::grid::{CUSTOM, GridArgs};
use super::report::is_same_file;
use super::run::RunArgs;
use crate::bench::check::{Baseline, Outcome, Scope, Tolerance, Tolerances};
use crate::bench::grid::Point;
use crate::bench::measure::design_hash;
use crate::bench::row::{Key, Row};
use crate::bench::{parallel, results};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::files;
use crate::progress::note;
use crate::report::{self, check, escape, folder};

const MARKDOWN: &str = "check.md";
const JUNIT: &str = "junit.xml";

/// Rerun a grid, and fail if a count is worse than in a baseline
#[derive(clap::Args)]
#[command(after_help = "Examples:
  firbank check ci                                       Against results/ci/results.csv
  firbank check paper --arch direct --k 6                Only some of a grid's points
  firbank check my.toml --baseline base.csv --bless      Write or update a baseline
  firbank check my.toml --baseline base.csv --tolerance lut_logic=2%,ff=10
  firbank check paper --designs                          Is the Verilog still the same? Needs no tool")]
pub(super) struct Args {
    /// The results.csv to compare with [default: results/GRID/results.csv]
    #[arg(long, value_name = "FILE.csv")]
    baseline: Option<PathBuf>,
    /// How much worse a metric may get: ff=10,lut_logic=2%; with no name, every metric [default: 0]
    #[arg(
        long,
        value_name = "[METRIC=]AMOUNT[%]",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    tolerance: Vec<Tolerance>,
    /// Make this run the baseline, unless a row is not ok
    #[arg(long)]
    bless: bool,
    /// The baseline holds just these points, so any other row of it is missing [default for a grid's own]
    #[arg(long, conflicts_with = "shard")]
    complete: bool,
    /// Run no tool: fail if the Verilog is no longer what the baseline was made from
    #[arg(long, conflicts_with_all = ["bless", "tolerance"])]
    designs: bool,
    /// The folder for check.md, junit.xml and failed jobs [default: results/custom/check]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    grid: GridArgs,
    #[command(flatten)]
    run: RunArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let tolerances = Tolerances::new(&args.tolerance)?;
    args.run.options(None)?;
    let mut selection = args.grid.select("paper")?;
    let own = super::results_folder()
        .join(selection.name.take().unwrap_or(CUSTOM.into()))
        .join(results::FILE);
    let path = args.baseline.clone().unwrap_or_else(|| own.clone());
    let is_own = path == own || is_same_file(&path, &own);
    let unsharded = selection.whole && args.run.shard.is_none();
    let skipped = selection.grid.skipped.clone();
    let whole = args.complete || (unsharded && (is_own || args.grid.is_empty()));
    let scope = if whole {
        Scope::Whole
    } else {
        Scope::Points(&skipped)
    };

    let baseline = if args.bless {
        open_to_bless(&path)?
    } else {
        open(&path)?
    };
    let out = args
        .out
        .unwrap_or_else(|| super::results_folder().join(CUSTOM).join("check"));
    prepare(&out)?;
    let name = path.display().to_string();
    if args.designs {
        args.run.narrow(&mut selection.grid);
        let outcome = baseline.compare_designs(&hashes(&selection.grid.points)?, scope);
        publish(&outcome, &name, &out)?;
        return verdict(
            &outcome,
            "run the same command with --bless in place of --designs",
        );
    }
    let rows = args.run.run(selection.grid, Some(out.join("failed")))?;
    let mut outcome = baseline.compare(&rows, scope, &tolerances);
    if args.bless && rows.iter().all(Row::is_ok) {
        bless(&baseline.blessed(&rows, scope), &path, is_own)?;
        outcome.blessed = true;
    }
    publish(&outcome, &name, &out)?;
    match rows.iter().filter(|row| !row.is_ok()).count() {
        0 => verdict(
            &outcome,
            "if the change is meant, run the same command with --bless",
        ),
        bad => {
            let kept = if args.bless {
                ", so the baseline is unchanged"
            } else {
                ""
            };
            Err(Error::failed(format!(
                "{bad} of {} rows are not ok{kept}",
                rows.len()
            )))
        }
    }
}

fn verdict(outcome: &Outcome, help: &str) -> Result<()> {
    match outcome.failures() {
        0 => Ok(()),
        failed => Err(Error::failed(format!(
            "{failed} of {} rows fail the check",
            outcome.rows.len()
        ))
        .with_help(help)),
    }
}

fn open(path: &Path) -> Result<Baseline> {
    let hint = "name a baseline with --baseline, or write one with --bless";
    Baseline::new(results::read(path).map_err(|error| {
        if path.exists() {
            error
        } else {
            error.with_help(hint)
        }
    })?)
}

/// A file that is not a baseline is refused here too: it may be something else that matters.
fn open_to_bless(path: &Path) -> Result<Baseline> {
    if path == Path::new("-") {
        return Err(Error::input(
            "--bless needs a file as its baseline, not standard input",
        ));
    }
    let baseline = if fs::metadata(path).is_ok_and(|file| file.len() > 0) {
        let file = results::read(path)
            .map_err(|error| error.with_help("to start a new baseline, remove the file"))?;
        if !file.unknown_columns.is_empty() {
            let lost = escape::plain(&file.unknown_columns.join(", "));
            return Err(Error::input(format!(
                "blessing {} would lose its own columns: {lost}",
                file.name
            ))
            .with_help("remove those columns, or bless another file with --baseline"));
        }
        Baseline::to_bless(file)?
    } else {
        Baseline::default()
    };
    files::ensure_writable(path.parent().unwrap_or(Path::new("")))?;
    Ok(baseline)
}

/// Reports that stand beside the baseline are rebuilt with it.
fn bless(rows: &[Row], path: &Path, is_own: bool) -> Result<()> {
    match path
        .parent()
        .filter(|dir| path.ends_with(results::FILE) && (is_own || folder::has_report(dir)))
    {
        Some(dir) => report::write(rows, dir),
        None => files::write(path, results::to_csv(rows)),
    }
}

fn hashes(points: &[Point]) -> Result<Vec<(Key, Result<String>)>> {
    let hash = |point: &Point| Ok(design_hash(&Design::new(&point.spec()?)?.job_verilog()));
    let cores = parallel::cores();
    parallel::map(points, cores, |point| Ok((point.key.clone(), hash(point))))
}

/// A run that stops early must not leave an earlier verdict for CI to pick up.
fn prepare(out: &Path) -> Result<()> {
    files::ensure_writable(out)
        .map_err(|error| error.with_help("choose another folder with --out"))?;
    [MARKDOWN, JUNIT]
        .map(|name| out.join(name))
        .iter()
        .try_for_each(|path| match fs::remove_file(path) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                Err(Error::io("remove", path, cause))
            }
            _ => Ok(()),
        })
}

fn publish(outcome: &Outcome, baseline: &str, out: &Path) -> Result<()> {
    let printed = super::print(check::terminal(outcome, baseline));
    let markdown = check::markdown(outcome, baseline);
    files::write(&out.join(MARKDOWN), &markdown)?;
    files::write(&out.join(JUNIT), check::junit(outcome, baseline))?;
    note(format_args!(
        "Wrote {MARKDOWN} and {JUNIT} in {}",
        out.display()
    ));
    if let Some(summary) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) {
        // Other commands of the same step write there too.
        let file = fs::File::options().create(true).append(true).open(&summary);
        file.and_then(|mut file| writeln!(file, "\n{markdown}"))
            .map_err(|cause| Error::io("write", summary.as_ref(), cause))?;
    }
    printed
}
