//! One job's way through the cache and an executor, to what it found or to why it found nothing.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::fs;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::cache::{Cache, Digest, Workspace, digest};
use super::executor::{Executor, PRINTED};
use super::row::Status;
use crate::bench::flow::process::{End, last_line};
use crate::bench::flow::tools::Executable;
use crate::bench::flow::{Job, Program, nextpnr, vivado, yosys};
use crate::support::error::Error;
use crate::support::files;
use crate::support::parallel::lock;
use crate::support::text::printable;

/// The programs that a run needs.
pub type Tools = BTreeMap<Program, Executable>;

/// A job, with what is expected of it.
pub struct Step {
    pub job: Job,
    /// The files that it must write; these are cached.
    pub outputs: &'static [&'static str],
    pub megabytes: u64,
}

/// Why a point has no result, or none yet.
#[derive(Debug, Clone, thiserror::Error)]
pub enum Stop {
    /// It gets a row that is not `ok`. `folder` is the job to keep.
    #[error("{message}")]
    Problem {
        status: Status,
        message: String,
        folder: Option<PathBuf>,
    },
    /// The job in this folder is under way on a cluster.
    #[error("{0} is under way")]
    Waiting(PathBuf),
    /// The whole run cannot go on.
    #[error(transparent)]
    Fatal(#[from] Error),
}

impl Stop {
    pub fn problem(status: Status, message: impl ToString) -> Self {
        Self::Problem {
            status,
            message: message.to_string(),
            folder: None,
        }
    }

    /// That `what` came to this end, with no more to say of it.
    pub fn ended(what: impl Display, end: &End) -> Self {
        match end {
            End::Timeout => Self::problem(Status::Timeout, format!("{what} {end}")),
            _ => Self::failed(format!("{what} {end}")),
        }
    }

    pub fn failed(message: impl ToString) -> Self {
        Self::problem(Status::Failed, message)
    }
}

/// How far this run has come with a job whose outputs are not in the cache.
#[derive(Default)]
enum JobStage {
    #[default]
    New,
    Written,
    Ended(End),
}

pub struct Runner<'a> {
    tools: &'a Tools,
    pub cache: &'a Cache,
    /// For the outputs of a tool of unknown version, which no later run can trust.
    own_cache: Cache,
    workspace: &'a Workspace,
    pub executor: &'a dyn Executor,
    /// Each is locked for as long as its job is in hand, so that equal jobs run once.
    stages: Mutex<HashMap<Digest, Arc<Mutex<JobStage>>>>,
    ran: AtomicUsize,
    found_in_cache: AtomicUsize,
}

impl<'a> Runner<'a> {
    pub fn new(
        tools: &'a Tools,
        cache: &'a Cache,
        workspace: &'a Workspace,
        executor: &'a dyn Executor,
    ) -> Self {
        Self {
            tools,
            cache,
            own_cache: workspace.cache(),
            workspace,
            executor,
            stages: Mutex::default(),
            ran: AtomicUsize::new(0),
            found_in_cache: AtomicUsize::new(0),
        }
    }

    pub fn tool(&self, program: Program) -> &Executable {
        &self.tools[&program]
    }

    /// How many jobs have been run.
    pub fn ran(&self) -> usize {
        self.ran.load(Ordering::Relaxed)
    }

    /// How many did not have to be, as their outputs were in the cache.
    pub fn found_in_cache(&self) -> usize {
        self.found_in_cache.load(Ordering::Relaxed)
    }

    pub fn key(&self, step: &Step) -> Digest {
        digest((
            &step.job,
            step.outputs,
            &self.tool(step.job.program).identity,
        ))
    }

    /// What `read` finds in the job's outputs. They are cached only once it has accepted them.
    pub fn run<T>(
        &self,
        step: &Step,
        mut read: impl FnMut(&Path) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (key, tool) = (self.key(step), self.tool(step.job.program));
        let cache = if tool.identity.is_some() {
            self.cache
        } else {
            &self.own_cache
        };
        let folder = self.workspace.path().join(&key.to_hex()[..24]);
        let stage = lock(&self.stages).entry(key).or_default().clone();
        let mut stage = lock(&stage);
        if let JobStage::New = *stage {
            let found = cache
                .unpack(key, step.outputs, &folder)?
                .then(|| read(&folder));
            files::remove_folder(&folder)?;
            if let Some(Ok(found)) = found {
                self.found_in_cache.fetch_add(1, Ordering::Relaxed);
                return Ok(found);
            }
            step.job.write(&folder, &tool.path)?;
            *stage = JobStage::Written;
        }
        let end = match &*stage {
            JobStage::Ended(end) => end.clone(),
            _ => {
                let end = self
                    .executor
                    .execute(&folder, step.megabytes)?
                    .ok_or_else(|| Stop::Waiting(folder.clone()))?;
                self.ran.fetch_add(1, Ordering::Relaxed);
                *stage = JobStage::Ended(end.clone());
                end
            }
        };
        let mut found = check_end(step, &end, &folder).and_then(|()| read(&folder));
        if found.is_ok() {
            cache.pack(key, step.outputs, &folder)?;
            // What is left goes with the workspace.
            let _ = fs::remove_dir_all(&folder);
            *stage = JobStage::New;
        } else if let Err(Stop::Problem {
            message,
            folder: kept,
            ..
        }) = &mut found
        {
            *message = without_paths(message, &folder, &tool.path);
            *kept = Some(folder);
        }
        found
    }
}

/// The text of a file that a job wrote.
pub fn read_output(folder: &Path, name: &str) -> Result<String, Stop> {
    let bytes = fs::read(folder.join(name));
    let text = bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    text.map_err(|cause| Stop::failed(format!("cannot read {name}: {cause}")))
}

/// A job went well if it exited with 0 and wrote its outputs.
fn check_end(step: &Step, end: &End, folder: &Path) -> Result<(), Stop> {
    let program = step.job.program;
    let missing = step
        .outputs
        .iter()
        .find(|name| !folder.join(name).is_file());
    let what = match (end, missing) {
        (End::Exit(0), None) => return Ok(()),
        (End::Exit(0), Some(name)) => format!("{program} {end} and wrote no {name}"),
        (End::Exit(_), _) => format!("{program} {end}"),
        // The log of a job that was stopped ends at a place that differs from run to run.
        _ => return Err(Stop::ended(program, end)),
    };
    let (name, error_line): (_, fn(&str) -> Option<&str>) = match program {
        Program::Yosys => (yosys::LOG, yosys::error_line),
        Program::Vivado => (vivado::LOG, vivado::error_line),
        Program::NextpnrEcp5 | Program::NextpnrIce40 => (nextpnr::LOG, yosys::error_line),
    };
    let printed = tail(&folder.join(PRINTED));
    let log = format!("{}\n{printed}", tail(&folder.join(name)));
    if let Some(overflow) = nextpnr::overflow(&log) {
        return Err(Stop::failed(overflow));
    }
    let said = error_line(&log).or_else(|| last_line(&printed));
    let said = said.map(|line| format!(": {}", line.chars().take(300).collect::<String>()));
    Err(Stop::failed(what + &said.unwrap_or_default()))
}

/// The last megabyte of a log; empty if there is none.
fn tail(path: &Path) -> String {
    let mut bytes = Vec::new();
    if let Ok(mut file) = fs::File::open(path) {
        // A file that is shorter stays at its start.
        let _ = file.seek(SeekFrom::End(-(1 << 20)));
        let _ = file.take(1 << 20).read_to_end(&mut bytes);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The first line of `message` with each absolute path cut to its last name, since a row must be
/// the same on every machine. The paths of the job's folder and of the tool may hold spaces.
pub fn without_paths(message: &str, folder: &Path, tool: &Path) -> String {
    let line = message.lines().next().unwrap_or_default();
    let folder = folder.to_string_lossy();
    let tool_name = tool.file_name().unwrap_or_default().to_string_lossy();
    let line = line
        .replace(&format!("{folder}/"), "")
        .replace(&*folder, ".")
        .replace(&*tool.to_string_lossy(), &tool_name);
    let words = line
        .split_inclusive([' ', '\'', '"', '`', '(', '[', '='])
        .map(|word| match word.rsplit_once('/') {
            Some((_, name)) if word.starts_with('/') && word.trim() != "/" => name,
            _ => word,
        });
    printable(&words.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_lose_their_paths() {
        let folder = Path::new("/my cache/work/ab12");
        let tool = Path::new("/my tools/yosys");
        let message =
            "/my tools/yosys: /my cache/work/ab12/firbank.v:3: see [/opt/x/y.tcl:2] 1/2 / 3\nmore";
        assert_eq!(
            without_paths(message, folder, tool),
            "yosys: firbank.v:3: see [y.tcl:2] 1/2 / 3"
        );
    }
}
