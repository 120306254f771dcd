//! Jobs as Slurm job arrays, in folders that the nodes share with this machine.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::fmt::Write;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::task::{STATUS, ending, listed, with_log};
use super::{Executor, PRINTED};
use crate::bench::parallel::lock;
use crate::error::{Error, Result};
use crate::files;
use crate::flow::job::quote;
use crate::flow::process::{self, End};
use crate::flow::tools::which;
use crate::flow::{Job, Program};
use crate::progress::note;

/// How long the controller may be out of reach before the run gives up.
const OUTAGE: Duration = Duration::from_secs(600);

#[derive(Debug, Clone, Default)]
pub struct SlurmOptions {
    /// For `sbatch`, after firbank's own, which they override.
    pub args: Vec<String>,
    /// Most tasks of an array that run at once.
    pub at_once: Option<usize>,
}

pub struct Slurm {
    options: SlurmOptions,
    timeout: Option<Duration>,
    /// The run's folder, whose name is also that of its Slurm jobs.
    workspace: PathBuf,
    name: String,
    state: Mutex<State>,
    /// Cancels the run's jobs when its pipe closes: at a drop, or when firbank is killed.
    guard: Child,
}

struct State {
    tasks: BTreeMap<PathBuf, Task>,
    array_limit: usize,
    arrays: usize,
    started: Instant,
    asked: Instant,
    answered: Instant,
}

enum Task {
    Queued {
        megabytes: u64,
    },
    /// `id` is such as `1234_7`; `left` is when it was first seen to have left the queue.
    Submitted {
        id: String,
        left: Option<Instant>,
    },
    Ended(End),
}

/// What a Slurm command printed; the error is its complaint.
fn ask(
    program: &str,
    args: impl IntoIterator<Item = impl Into<OsString>>,
) -> std::result::Result<String, String> {
    let command = duct::cmd(program, args)
        .env_remove("SQUEUE_PARTITION")
        .env_remove("SQUEUE_ACCOUNT");
    match process::capture(&command, Some(Duration::from_secs(120))) {
        Ok((End::Exit(0), printed)) => Ok(printed),
        Ok((end, printed)) if printed.trim().is_empty() => Err(format!("{program} {end}")),
        Ok((_, printed)) => Err(printed.trim().to_owned()),
        Err(cause) => Err(format!("cannot run {program}: {cause}")),
    }
}

/// The most tasks in one array, from `scontrol show config`.
fn array_limit(config: &str) -> usize {
    let number = |key| {
        let value = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        value
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse::<usize>()
            .ok()
    };
    // 1001 is Slurm's default.
    number("MaxArraySize")
        .unwrap_or(1001)
        .min(number("max_array_tasks").unwrap_or(usize::MAX))
}

impl Slurm {
    pub fn new(options: SlurmOptions, timeout: Option<Duration>, workspace: &Path) -> Result<Self> {
        let tools = ["sbatch", "squeue", "scancel", "scontrol"];
        if let Some(missing) = tools.iter().find(|name| which(name.as_ref()).is_none()) {
            return Err(Error::failed(format!(
                "Slurm is not installed: there is no `{missing}` on PATH"
            ))
            .with_help("run this on a cluster's login node, or leave out --executor slurm"));
        }
        let config = ask("scontrol", ["show", "config"]);
        let array_limit = array_limit(
            &config.map_err(|cause| Error::failed(format!("Slurm does not answer: {cause}")))?,
        );
        if array_limit == 0 {
            return Err(
                Error::failed("this cluster allows no job arrays (MaxArraySize is 0)")
                    .with_help("submit one `firbank bench-grid --shard I/N` for each node instead"),
            );
        }
        let name = workspace
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut guard = Command::new("/bin/sh");
        guard
            .args([
                "-c",
                "read _; scancel --name=\"$0\" --user=\"$(id -u)\"",
                &name,
            ])
            .process_group(0);
        let guard = guard
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        let guard = guard.map_err(|cause| Error::io("run", "/bin/sh".as_ref(), cause))?;
        let now = Instant::now();
        let state = State {
            tasks: BTreeMap::new(),
            array_limit,
            arrays: 0,
            started: now,
            asked: now,
            answered: now,
        };
        Ok(Self {
            options,
            timeout,
            workspace: workspace.to_owned(),
            name,
            state: Mutex::new(state),
            guard,
        })
    }

    fn script(&self, folders: &[(PathBuf, u64)]) -> String {
        let mut script = "#!/bin/sh\ncase $SLURM_ARRAY_TASK_ID in\n".to_owned();
        for (index, (folder, _)) in folders.iter().enumerate() {
            let _ = writeln!(
                script,
                "{index}) cd {} || exit ;;",
                quote(&folder.to_string_lossy())
            );
        }
        let variables: Vec<_> = Program::ALL
            .iter()
            .map(|program| program.variable())
            .collect();
        let limit = self
            .timeout
            .map(|limit| format!("timeout -k 5 {} ", limit.as_secs_f64()))
            .unwrap_or_default();
        format!(
            "{script}*) exit 1 ;;\nesac\nunset {}\n{limit}sh {} >{PRINTED} 2>&1\nstatus=$?\n\
             echo $status >{STATUS}.new && mv {STATUS}.new {STATUS}\nexit $status\n",
            variables.join(" "),
            Job::SCRIPT
        )
    }

    /// Submits one array, and gives its job number or `sbatch`'s complaint.
    fn sbatch(
        &self,
        script: &Path,
        folders: &[(PathBuf, u64)],
    ) -> std::result::Result<u64, String> {
        let at_once = self
            .options
            .at_once
            .map(|n| format!("%{n}"))
            .unwrap_or_default();
        let mut args = vec![
            "--ntasks=1".to_owned(),
            "--output=slurm-%A_%a.log".to_owned(),
        ];
        args.push(format!("--chdir={}", self.workspace.display()));
        if !self.options.args.iter().any(|arg| arg.starts_with("--mem")) {
            // Twice the estimate, since here a task that needs more is killed.
            args.push(format!(
                "--mem={}M",
                2 * folders.iter().map(|task| task.1).max().unwrap_or(0)
            ));
        }
        args.extend(self.options.args.iter().cloned());
        args.extend(["--parsable".to_owned(), format!("--job-name={}", self.name)]);
        args.push(format!("--array=0-{}{at_once}", folders.len() - 1));
        let printed = ask(
            "sbatch",
            args.into_iter().map(OsString::from).chain([script.into()]),
        )?;
        printed
            .lines()
            .rev()
            .find_map(|line| line.split(';').next()?.trim().parse().ok())
            .ok_or(printed)
    }

    /// Submits the queued tasks, largest first, as far as the cluster's limits allow for now.
    fn submit(&self, state: &mut State) -> Result<()> {
        let queued = state.tasks.iter().filter_map(|(folder, task)| match task {
            Task::Queued { megabytes } => Some((folder.clone(), *megabytes)),
            _ => None,
        });
        let mut queued: Vec<_> = queued.collect();
        queued.sort_by_key(|task| std::cmp::Reverse(task.1));
        while !queued.is_empty() {
            let count = queued.len().min(state.array_limit);
            let script = self.workspace.join(format!("array-{}.sh", state.arrays));
            files::write_script(&script, &self.script(&queued[..count]))?;
            let submitted = self.sbatch(&script, &queued[..count]);
            process::check_interrupt()?;
            let busy = state
                .tasks
                .values()
                .any(|task| matches!(task, Task::Submitted { .. }));
            let over_quota = |complaint: &str| complaint.contains("MaxSubmit");
            match submitted {
                Ok(job) => {
                    note(format_args!(
                        "Submitted Slurm job {job}, an array of {count}"
                    ));
                    state.arrays += 1;
                    for (index, (folder, _)) in queued.drain(..count).enumerate() {
                        state.tasks.insert(
                            folder,
                            Task::Submitted {
                                id: format!("{job}_{index}"),
                                left: None,
                            },
                        );
                    }
                }
                Err(complaint) if over_quota(&complaint) && busy => break,
                Err(complaint) if over_quota(&complaint) && count > 1 => {
                    state.array_limit = count / 2
                }
                Err(complaint) => {
                    return Err(Error::failed(format!("Slurm refused the jobs: {complaint}")).with_help(
                        "see --slurm-partition, --slurm-account, --slurm-time, --slurm-mem and --slurm-arg",
                    ));
                }
            }
        }
        Ok(())
    }

    /// The state of each task that Slurm still lists; `None` when it is not yet time to ask again.
    fn states(&self, state: &mut State) -> Result<Option<HashMap<String, String>>> {
        // A shared controller is asked less often the longer the run lasts.
        let interval =
            (state.started.elapsed() / 20).clamp(Duration::from_secs(1), Duration::from_secs(30));
        if state.asked.elapsed() < interval {
            return Ok(None);
        }
        state.asked = Instant::now();
        let args = [
            "--noheader",
            "--all",
            "--array",
            "--states=all",
            "--format=%i %T",
            "--name",
            &self.name,
        ];
        match ask("squeue", args) {
            Ok(printed) => {
                state.answered = state.asked;
                let pairs = printed
                    .lines()
                    .filter_map(|line| line.trim().split_once(' '));
                Ok(Some(
                    pairs
                        .map(|(id, word)| (id.to_owned(), word.to_owned()))
                        .collect(),
                ))
            }
            Err(cause) if state.answered.elapsed() > OUTAGE => {
                Err(Error::failed(format!("Slurm does not answer: {cause}")))
            }
            Err(_) => Ok(None),
        }
    }
}

impl Executor for Slurm {
    fn execute(&self, folder: &Path, megabytes: u64) -> Result<Option<End>> {
        let tasks = &mut lock(&self.state).tasks;
        let Task::Ended(end) = tasks
            .entry(folder.to_owned())
            .or_insert(Task::Queued { megabytes })
        else {
            return Ok(None);
        };
        let end = end.clone();
        tasks.remove(folder);
        Ok(Some(end))
    }

    fn has_ended(&self, folder: &Path) -> bool {
        matches!(
            lock(&self.state).tasks.get(folder),
            None | Some(Task::Ended(_))
        )
    }

    fn wait(&self) -> Result<()> {
        let state = &mut *lock(&self.state);
        self.submit(state)?;
        loop {
            let (states, mut under_way, mut ended) = (self.states(state)?, 0, 0);
            for (folder, task) in &mut state.tasks {
                let Task::Submitted { id, left } = task else {
                    continue;
                };
                let listed = states.as_ref().map(|states| listed(states, id));
                let Some(end) = ending(folder, listed, left) else {
                    under_way += 1;
                    continue;
                };
                let end = with_log(end, &self.workspace.join(format!("slurm-{id}.log")), folder);
                (*task, ended) = (Task::Ended(end), ended + 1);
            }
            if ended > 0 || under_way == 0 {
                return Ok(());
            }
            // Each look costs the shared file system one request a task.
            for _ in 0..10 + under_way / 5 {
                process::check_interrupt()?;
                std::thread::sleep(process::TICK);
            }
        }
    }
}

impl Drop for Slurm {
    fn drop(&mut self) {
        // `wait` closes the pipe first.
        let _ = self.guard.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_lower_of_the_two() {
        assert_eq!(
            array_limit("MaxArraySize            = 4001\nMaxJobCount = 9"),
            4001
        );
        assert_eq!(
            array_limit(
                "MaxArraySize = 4001\nSchedulerParameters = defer,max_array_tasks=50,bf_continue"
            ),
            50
        );
    }
}
