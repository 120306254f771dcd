//! How a Slurm task ended.
//!
//! A task writes its exit status into its job's folder. Slurm is asked only about tasks that have
//! written none, or that a signal ended, to learn whether they are still to come and if not, why.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::flow::process::End;

pub(super) const STATUS: &str = "exit-status";
/// What `timeout` exits with.
const TIMED_OUT: i32 = 124;
/// How long a file written on a node may take to show here: NFS's longest caching of a folder.
const FILE_DELAY: Duration = Duration::from_secs(60);
const OUT_OF_MEMORY: &str = "ran out of memory in Slurm; raise --slurm-mem";

/// Why a task in `state` wrote no exit status; `None` while it may yet write one.
fn verdict(state: &str) -> Option<End> {
    let lost = |reason: &str| Some(End::Lost(reason.to_owned()));
    match state {
        "TIMEOUT" | "DEADLINE" => Some(End::Timeout),
        "CANCELLED" => lost("was cancelled in Slurm"),
        "OUT_OF_MEMORY" => lost(OUT_OF_MEMORY),
        "FAILED" | "COMPLETED" | "" => lost(
            "was lost by Slurm: it left no exit status; is FIRBANK_CACHE shared with the nodes?",
        ),
        "NODE_FAIL" | "BOOT_FAIL" | "PREEMPTED" | "REVOKED" => {
            lost(&format!("was lost by Slurm: {state}"))
        }
        _ => None,
    }
}

/// How a task ended, if it has. `listed` is its state in a fresh listing, empty if it is not in it.
pub(super) fn ending(
    folder: &Path,
    listed: Option<&str>,
    left: &mut Option<Instant>,
) -> Option<End> {
    let status = fs::read_to_string(folder.join(STATUS))
        .ok()
        .and_then(|text| text.trim().parse().ok());
    match status {
        Some(TIMED_OUT) => return Some(End::Timeout),
        Some(status @ ..=128) => return Some(End::Exit(status)),
        _ => {}
    }
    let state = listed?;
    let verdict = verdict(state)?;
    match (state, status) {
        ("FAILED" | "COMPLETED" | "", Some(status)) => Some(End::Signal(status - 128)),
        ("FAILED" | "COMPLETED" | "", None) => {
            // A failed task's status would be no result, so it is not worth the whole wait.
            let delay = if state == "FAILED" {
                FILE_DELAY / 20
            } else {
                FILE_DELAY
            };
            (left.get_or_insert_with(Instant::now).elapsed() >= delay).then_some(verdict)
        }
        _ => Some(verdict),
    }
}

/// The state of task `id` in a listing. Tasks that are cancelled while they wait may be listed
/// together, as `1234_[3-9]`.
pub(super) fn listed<'a>(states: &'a HashMap<String, String>, id: &str) -> &'a str {
    let job = id.split('_').next().unwrap_or_default();
    let together = || {
        states
            .iter()
            .find(|(other, _)| *other == job || other.starts_with(&format!("{job}_[")))
    };
    states
        .get(id)
        .or_else(|| Some(together()?.1))
        .map_or("", String::as_str)
}

/// Moves Slurm's own `log` of a task into the job's folder. Where memory is not limited by control
/// groups, only that log tells a task that ran out of it from any other that was killed.
pub(super) fn with_log(end: End, log: &Path, folder: &Path) -> End {
    let said = fs::read_to_string(log).unwrap_or_default();
    // There is none if the task never started.
    let _ = fs::rename(log, folder.join("slurm.log"));
    let starved = ["Exceeded job memory limit", "oom-kill", "oom_kill"]
        .iter()
        .any(|sign| said.contains(sign));
    if starved && end != End::Exit(0) {
        End::Lost(OUT_OF_MEMORY.to_owned())
    } else {
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slurms_word_counts_only_where_the_task_has_none() {
        let folder = tempfile::tempdir().unwrap();
        let end = |state| ending(folder.path(), state, &mut None).map(|end| end.to_string());
        assert_eq!(
            [None, Some("PENDING"), Some("COMPLETED"), Some("")].map(end),
            [None, None, None, None]
        );
        assert_eq!(
            end(Some("NODE_FAIL")).unwrap(),
            "was lost by Slurm: NODE_FAIL"
        );
        assert_eq!(end(Some("TIMEOUT")).unwrap(), "ran out of time");
        fs::write(folder.path().join(STATUS), "137\n").unwrap();
        assert_eq!(end(Some("COMPLETING")), None);
        assert!(
            end(Some("OUT_OF_MEMORY"))
                .unwrap()
                .contains("out of memory")
        );
        assert!(end(Some("FAILED")).unwrap().contains("signal 9"));
        fs::write(folder.path().join(STATUS), "0\n").unwrap();
        assert_eq!(end(Some("CANCELLED")).unwrap(), "exited with status 0");
    }
}
