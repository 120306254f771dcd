//! Runs a grid: rows from the cache where it has them, the rest longest first.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::cache::{self, Cache, Digest, digest};
use super::executor::{Executor, Local, Slurm, SlurmOptions};
use super::grid::Point;
use super::measure::{Bench, routing_seconds, synthesis_seconds};
use super::parallel;
use super::row::Row;
use super::runner::{Runner, Stop, Tools};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::files;
use crate::flow::{Program, Tool, process, vivado};
use crate::progress::{Bar, Spinner, note};

/// How to run; none of it changes an `ok` row but `verify_netlist`.
#[derive(Debug, Clone)]
pub struct Options {
    pub jobs: usize,
    /// For all local jobs together; `None` is what the machine has free.
    pub megabytes: Option<u64>,
    pub timeout: Option<Duration>,
    pub verify_netlist: bool,
    pub slurm: Option<SlurmOptions>,
    /// Where failed jobs are kept; `None` is in the cache.
    pub failed: Option<PathBuf>,
}

/// A point that the cache has no row for.
struct Task<'a> {
    point: &'a Point,
    /// `None` where a tool's version is unknown.
    key: Option<Digest>,
    seconds: f64,
}

/// One row for each point, in the points' order. A job that fails is a row, not an error.
pub fn run(points: &[Point], options: &Options) -> Result<Vec<Row>> {
    process::catch_interrupts();
    let cache = Cache::open()?;
    let failed = options
        .failed
        .clone()
        .unwrap_or_else(|| cache.folder().join(cache::FAILED));
    points
        .iter()
        .try_for_each(|point| point.part_name().map(drop))?;
    let tools = find_tools(points, options.timeout)?;
    if failed.exists() {
        points
            .iter()
            .try_for_each(|point| files::remove_folder(&failed.join(point.slug())))?;
        // Stays, as it should, while it holds other points' jobs.
        let _ = fs::remove_dir(&failed);
    }
    let (mut rows, mut tasks) = (Vec::with_capacity(points.len()), Vec::new());
    for point in points {
        let key = row_key(point, &tools, options);
        match key.and_then(|key| cache.row(key)) {
            Some(row) => rows.push(row),
            None => tasks.push(Task {
                point,
                key,
                seconds: 0.0,
            }),
        }
    }
    let (cached, mut ran) = (rows.len(), 0);
    if !tasks.is_empty() {
        preflight(&tasks, &tools, options)?;
        let workspace = cache.workspace()?;
        let executor: Box<dyn Executor> = match &options.slurm {
            Some(slurm) => Box::new(Slurm::new(
                slurm.clone(),
                options.timeout,
                workspace.path(),
            )?),
            None => Box::new(Local::new(options.jobs, options.megabytes, options.timeout)),
        };
        let runner = Runner::new(&tools, &cache, &workspace, &*executor);
        let bench = Bench {
            runner,
            verify_netlist: options.verify_netlist,
            threads: options.jobs,
        };
        order(&mut tasks, &bench, &cache)?;
        let bar = Bar::new(tasks.len(), tasks.iter().map(|task| task.seconds).sum());
        rows.extend(
            Run {
                bench: &bench,
                cache: &cache,
                failed: &failed,
                bar,
            }
            .all(tasks, &*executor)?,
        );
        ran = bench.runner.ran();
    }
    note(format_args!(
        "Points: {}; rows from the cache: {cached}; jobs run: {ran}",
        points.len()
    ));
    rows.sort_by_cached_key(Row::key);
    Ok(rows)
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

fn row_key(point: &Point, tools: &Tools, options: &Options) -> Option<Digest> {
    let tools: Vec<_> = point
        .programs()
        .map(|program| tools[&program].identity.as_ref())
        .collect::<Option<_>>()?;
    let request = (
        &point.key,
        point.source.digest(),
        &point.part,
        point.pnr_seeds,
        options.verify_netlist,
    );
    Some(digest((env!("FIRBANK_SOURCES"), request, tools)))
}

/// Tries Vivado once on each part, rather than let every job fail for want of a licence.
fn preflight(tasks: &[Task], tools: &Tools, options: &Options) -> Result<()> {
    let points = tasks
        .iter()
        .map(|task| task.point)
        .filter(|point| point.key.tool == Tool::Vivado);
    for part in points
        .map(Point::part_name)
        .collect::<Result<BTreeSet<_>>>()?
    {
        let _spinner = Spinner::new(format!("Trying Vivado on {part}"));
        vivado::preflight(&tools[&Program::Vivado].path, &part, options.timeout)?;
    }
    Ok(())
}

/// Puts the longest first, so that no core is left with a long job at the end. A point whose job
/// is cached, or is another point's too, counts as short.
fn order(tasks: &mut [Task], bench: &Bench, cache: &Cache) -> Result<()> {
    let _spinner =
        (tasks.len() > 500).then(|| Spinner::new(format!("Sizing {} designs", tasks.len())));
    let size = |point: &Point| {
        let design = Design::new(&point.spec().ok()?).ok()?;
        let (cells, version) = (
            design.facts.estimated_cells,
            &bench.runner.tool(point.synthesiser()).version,
        );
        Some((
            cells,
            bench.runner.key(
                &point
                    .synthesis(&design.job_verilog(), cells, version)
                    .ok()?,
            ),
        ))
    };
    let sizes = parallel::map(tasks, bench.threads, |task| {
        Ok(catch_unwind(AssertUnwindSafe(|| size(task.point))))
    })?;
    let mut seen = HashSet::new();
    for (task, size) in tasks.iter_mut().zip(sizes) {
        let Ok(Some((cells, job))) = size else {
            continue;
        };
        let share = if seen.insert(job) && !cache.has_outputs(job) {
            1.0
        } else {
            0.05
        };
        task.seconds = share * synthesis_seconds(cells)
            + f64::from(task.point.pnr_seeds.unwrap_or(0)) * routing_seconds(cells);
    }
    tasks.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    Ok(())
}

struct Run<'a> {
    bench: &'a Bench<'a>,
    cache: &'a Cache,
    failed: &'a Path,
    bar: Bar,
}

enum Attempt {
    Done(Box<Row>),
    /// For the job in this folder.
    Waiting(PathBuf),
}

impl Run<'_> {
    /// A point that waits for a cluster is measured again from the start once its job has ended;
    /// the jobs before that one are then in the cache.
    fn all(&self, mut ready: Vec<Task>, executor: &dyn Executor) -> Result<Vec<Row>> {
        let (mut rows, mut waiting) = (Vec::new(), Vec::new());
        while !ready.is_empty() || !waiting.is_empty() {
            let attempts = parallel::map(&ready, self.bench.threads, |task| self.attempt(task))?;
            for (task, attempt) in ready.drain(..).zip(attempts) {
                match attempt {
                    Attempt::Done(row) => rows.push(*row),
                    Attempt::Waiting(folder) => waiting.push((task, folder)),
                }
            }
            if waiting
                .iter()
                .any(|(_, folder)| !executor.has_ended(folder))
            {
                executor.wait()?;
            }
            ready.extend(
                waiting
                    .extract_if(.., |(_, folder)| executor.has_ended(folder))
                    .map(|(task, _)| task),
            );
        }
        Ok(rows)
    }

    fn attempt(&self, task: &Task) -> Result<Attempt> {
        let mut row = Row::new(task.point.key.clone());
        // One point's bug must not cost a long run its other rows.
        let measured = catch_unwind(AssertUnwindSafe(|| {
            self.bench.measure(task.point, &mut row)
        }));
        match measured.unwrap_or_else(|_| {
            Err(Stop::failed(
                "firbank panicked on this point; please report it",
            ))
        }) {
            Ok(()) => task
                .key
                .map_or(Ok(()), |key| self.cache.put_row(key, &row))?,
            Err(Stop::Waiting(folder)) => return Ok(Attempt::Waiting(folder)),
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::Problem {
                status,
                message,
                folder,
            }) => {
                (row.status, row.message) = (
                    status,
                    message.lines().next().unwrap_or_default().to_owned(),
                );
                let mut said = format!("{status}: {}: {}", task.point.key, row.message);
                if let Some(folder) = folder {
                    let kept = self.failed.join(task.point.slug());
                    copy_files(&folder, &kept)
                        .map_err(|cause| Error::io("keep a failed job in", &kept, cause))?;
                    let script = kept.join(crate::flow::Job::SCRIPT);
                    said += &format!(
                        "\n  to rerun it: sh {}",
                        crate::flow::job::quote(&script.to_string_lossy())
                    );
                }
                self.bar.note(said);
            }
        }
        self.bar.advance(task.seconds, &task.point.key);
        Ok(Attempt::Done(Box::new(row)))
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
