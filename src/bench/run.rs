//! Runs a grid: rows from the cache where it has them, the rest longest first.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::cache::{self, Cache, Digest, digest};
use super::duration::longest_first;
use super::executor::{Executor, Local, Slurm, SlurmOptions};
use super::grid::Point;
use super::measure::Measurement;
use super::row::Row;
use super::runner::{Runner, Stop, Tools};
use crate::bench::flow::{Job, Program, Tool, process, vivado};
use crate::support::error::{Error, Result};
use crate::support::files;
use crate::support::progress::{Bar, Spinner, note};

/// How to run. Only `verify_netlist` can change an `ok` row.
#[derive(Debug, Clone)]
pub struct Options {
    pub jobs: usize,
    /// For all local jobs together; `None` is what the machine has free.
    pub megabytes: Option<u64>,
    /// The limit on each tool, and on simulating one netlist.
    pub timeout: Option<Duration>,
    pub verify_netlist: bool,
    pub slurm: Option<SlurmOptions>,
    /// Where failed jobs are kept; `None` is in the cache.
    pub failed: Option<PathBuf>,
}

/// A point that the cache has no row for.
pub(super) struct PendingPoint<'a> {
    pub point: &'a Point,
    /// Where the cache is to keep its row, unless a tool's version is unknown or a command failed.
    row_key: Option<Digest>,
    /// Roughly how long it will take.
    pub seconds: f64,
}

/// One row for each point, in the points' order. A job that fails is a row, not an error.
pub fn run(points: &[Point], options: &Options) -> Result<Vec<Row>> {
    process::catch_interrupts();
    let cache = Cache::open()?;
    let failed = options
        .failed
        .clone()
        .unwrap_or_else(|| cache.folder().join(cache::FAILED));
    let tools = find_tools(points, options.timeout)?;
    forget_failures(points, &failed)?;
    let mut rows = Vec::with_capacity(points.len());
    let mut pending = Vec::new();
    let row_keys = process::in_parallel(points, options.jobs, |point| {
        Ok(row_key(point, &tools, options))
    })?;
    for (point, row_key) in points.iter().zip(row_keys) {
        match row_key.and_then(|key| cache.row(key)) {
            Some(row) => rows.push(row),
            None => pending.push(PendingPoint {
                point,
                row_key,
                seconds: 0.0,
            }),
        }
    }
    let cached = rows.len();
    let (mut ran, mut cached_jobs) = (0, 0);
    if !pending.is_empty() {
        preflight(&pending, &tools, options)?;
        let workspace = cache.workspace()?;
        let executor = executor(options, workspace.path())?;
        let runner = Runner::new(&tools, &cache, &workspace, &*executor);
        longest_first(&mut pending, &runner, options.jobs)?;
        let seconds = pending.iter().map(|task| task.seconds).sum();
        let run = GridRun {
            runner: &runner,
            options,
            failed: &failed,
            bar: Bar::new(pending.len(), seconds),
        };
        rows.extend(run.all(pending)?);
        (ran, cached_jobs) = (runner.ran(), runner.found_in_cache());
    }
    let spared = match cached_jobs {
        0 => String::new(),
        jobs => format!("; jobs from the cache: {jobs}"),
    };
    note(format_args!(
        "Points: {}; rows from the cache: {cached}; jobs run: {ran}{spared}",
        points.len()
    ));
    rows.sort_by_cached_key(Row::key);
    for row in rows
        .iter()
        .filter(|row| row.is_ok() && !row.message.is_empty())
    {
        note(format_args!(
            "warning: {} is unverified: {}",
            row.key(),
            row.message
        ));
    }
    Ok(rows)
}

/// Removes the failed jobs that earlier runs kept of these points.
fn forget_failures(points: &[Point], failed: &Path) -> Result<()> {
    if failed.exists() {
        for point in points {
            files::remove_folder(&failed.join(point.slug()))?;
        }
        // The folder stays, as it should, while it holds other points' jobs.
        let _ = fs::remove_dir(failed);
    }
    Ok(())
}

fn executor(options: &Options, workspace: &Path) -> Result<Box<dyn Executor>> {
    Ok(match &options.slurm {
        Some(slurm) => Box::new(Slurm::new(slurm.clone(), options.timeout, workspace)?),
        None => Box::new(Local::new(options.jobs, options.megabytes, options.timeout)),
    })
}

fn find_tools(points: &[Point], timeout: Option<Duration>) -> Result<Tools> {
    let programs: BTreeSet<_> = points.iter().flat_map(Point::programs).collect();
    // A mistake in a variable should not wait for another tool's installation.
    programs
        .iter()
        .try_for_each(|program| program.chosen().map(drop))?;
    let mut tools = BTreeMap::new();
    for program in programs {
        let tool = program.find(timeout)?;
        if tool.identity.is_none() {
            note(format_args!(
                "{} does not tell its {program} version, so its results are not cached",
                tool.path.display()
            ));
        }
        tools.insert(program, tool);
    }
    Ok(tools)
}

/// A hash of all that a row depends on: every key of the point, its taps, the user's Verilog,
/// the tools and firbank itself.
fn row_key(point: &Point, tools: &Tools, options: &Options) -> Option<Digest> {
    let tools: Vec<_> = point
        .programs()
        .map(|program| tools[&program].identity.as_ref())
        .collect::<Option<_>>()?;
    let rtl = point.rtl_design(options.timeout).transpose().ok()?;
    let request = (
        &point.key,
        rtl.map(|design| design.digest()),
        point.source.digest(),
        point.pnr_seeds,
        options.verify_netlist,
    );
    Some(digest((env!("FIRBANK_SOURCES"), request, tools)))
}

/// Tries Vivado once on each part, rather than let every job fail for want of a licence.
fn preflight(pending: &[PendingPoint], tools: &Tools, options: &Options) -> Result<()> {
    let keys = pending.iter().map(|task| &task.point.key);
    let for_vivado = keys.filter(|key| key.tool == Tool::Vivado);
    for part in for_vivado.map(|key| &key.part).collect::<BTreeSet<_>>() {
        let _spinner = Spinner::new(format!("Trying Vivado on {part}"));
        vivado::preflight(&tools[&Program::Vivado].path, part, options.timeout)?;
    }
    Ok(())
}

struct GridRun<'a> {
    runner: &'a Runner<'a>,
    options: &'a Options,
    failed: &'a Path,
    bar: Bar,
}

enum Attempt {
    Done(Box<Row>),
    /// The point waits for the job in this folder.
    Waiting(PathBuf),
}

impl GridRun<'_> {
    /// A point that waits for a cluster is measured again from the start once its job has ended;
    /// the jobs before that one are then in the cache.
    fn all(&self, mut ready: Vec<PendingPoint>) -> Result<Vec<Row>> {
        let executor = self.runner.executor;
        let (mut rows, mut waiting) = (Vec::new(), Vec::new());
        while !ready.is_empty() || !waiting.is_empty() {
            let attempts =
                process::in_parallel(&ready, self.options.jobs, |task| self.attempt(task))?;
            for (task, attempt) in ready.drain(..).zip(attempts) {
                match attempt {
                    Attempt::Done(row) => rows.push(*row),
                    Attempt::Waiting(folder) => waiting.push((task, folder)),
                }
            }
            let has_ended = |(_, folder): &(_, PathBuf)| executor.has_ended(folder);
            if !waiting.iter().all(has_ended) {
                executor.wait()?;
            }
            let ended = waiting.extract_if(.., |point| has_ended(point));
            ready.extend(ended.map(|(task, _)| task));
        }
        Ok(rows)
    }

    fn attempt(&self, task: &PendingPoint) -> Result<Attempt> {
        let mut row = Row::new(task.point.key.clone());
        let mut measurement = Measurement {
            runner: self.runner,
            options: self.options,
            point: task.point,
            row: &mut row,
        };
        // One point's bug must not cost a long run its other rows.
        let measured = catch_unwind(AssertUnwindSafe(|| measurement.run()));
        let panicked = |_| {
            Err(Stop::failed(
                "firbank panicked on this point; please report it",
            ))
        };
        match measured.unwrap_or_else(panicked) {
            Ok(()) => {
                if let Some(key) = task.row_key {
                    self.runner.cache.put_row(key, &row)?;
                }
            }
            Err(Stop::Waiting(folder)) => return Ok(Attempt::Waiting(folder)),
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::Problem {
                status,
                message,
                folder,
            }) => {
                row.status = status;
                row.message = message.lines().next().unwrap_or_default().to_owned();
                self.report_problem(task.point, &row, folder.as_deref())?;
            }
        }
        self.bar.advance(task.seconds, &task.point.key);
        Ok(Attempt::Done(Box::new(row)))
    }

    /// Says what went wrong, and keeps the folder of the job, if there was one.
    fn report_problem(&self, point: &Point, row: &Row, folder: Option<&Path>) -> Result<()> {
        let mut said = format!("{}: {}: {}", row.status, point.key, row.message);
        if let Some(folder) = folder {
            let kept = self.failed.join(point.slug());
            copy_files(folder, &kept)
                .map_err(|cause| Error::io("keep a failed job in", &kept, cause))?;
            let script = kept.join(Job::SCRIPT);
            let script = script.to_string_lossy();
            said += &format!("\n  to run its tool again: sh {}", files::quote(&script));
        }
        self.bar.note(said);
        Ok(())
    }
}

fn copy_files(from: &Path, to: &Path) -> std::io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}
