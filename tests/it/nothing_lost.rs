//! Interrupts, bad tools, bad disks and runs that meet, all with real processes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::stand_in::{GRID, StandIn, signal, undisturbed};
use crate::support::Run;

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files_below(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

#[test]
fn a_stopped_run_leaves_no_process_and_the_next_does_only_the_rest() {
    let expected = undisturbed(GRID);
    for (name, status) in [("INT", Some(130)), ("TERM", Some(130)), ("KILL", None)] {
        let tool = StandIn::new();
        tool.write("out/results.csv", "earlier");
        tool.act("[ $n -le 2 ] || hang");
        let mut run = tool.start_hanging(&mut tool.command(&format!("{GRID} --jobs 2")), 2);
        signal(&run, name);
        assert_eq!(run.wait().unwrap().code(), status, "{name}");
        tool.await_no_survivor();
        assert_eq!(tool.read("out/results.csv"), "earlier");
        tool.act("");
        tool.run(GRID).exits(0);
        assert_eq!(
            (tool.calls(), tool.read("out/results.csv")),
            (2, expected.clone()),
            "{name}"
        );
        assert_eq!(
            files_below(&tool.path("cache/store-v1/work")),
            [] as [PathBuf; 0]
        );
    }
}

#[test]
fn a_run_under_nohup_outlives_a_hang_up() {
    let tool = StandIn::new();
    tool.act("echo $$ >>\"$here/pids\"; until [ -e \"$here/go\" ]; do sleep 0.02; done");
    let mut nohup = Command::new("nohup");
    nohup
        .arg(env!("CARGO_BIN_EXE_firbank"))
        .args(GRID.split(' '))
        .current_dir(tool.path(""));
    let mut run = tool.start_hanging(
        nohup
            .env("FIRBANK_CACHE", "cache")
            .env("FIRBANK_YOSYS", "./yosys"),
        1,
    );
    signal(&run, "HUP");
    tool.write("go", "");
    assert_eq!(run.wait().unwrap().code(), Some(0));
}

#[test]
fn a_kill_at_any_moment_changes_no_byte() {
    let (tool, expected) = (StandIn::new(), undisturbed(GRID));
    for milliseconds in (0..150).step_by(10) {
        let mut run = tool.start_hanging(&mut tool.command(GRID), 0);
        std::thread::sleep(std::time::Duration::from_millis(milliseconds));
        run.kill().unwrap();
        run.wait().unwrap();
        assert!(
            fs::read_to_string(tool.path("out/results.csv"))
                .ok()
                .is_none_or(|csv| csv == expected)
        );
    }
    tool.run(GRID).exits(0);
    assert_eq!(tool.read("out/results.csv"), expected);
}

#[test]
fn a_bad_tool_gives_an_honest_row_that_is_not_cached() {
    for (act, status, message) in [
        ("kill -9 $$", "failed", "yosys was killed by signal 9"),
        (
            "exit 0",
            "failed",
            "yosys exited with status 0 and wrote no netlist.json",
        ),
        (
            "printf '\\377\\033[2Jrubbish'; exit 3",
            "failed",
            "exited with status 3: \u{fffd}\u{fffd}[2Jrubbish",
        ),
        (
            "echo '{\"modules\": {' >netlist.json; exit 0",
            "failed",
            "netlist",
        ),
        (
            r#"echo '{"modules": {"firbank": {"ports": {}, "cells": {}}}}' >netlist.json; exit 0"#,
            "failed",
            "no out_data",
        ),
        (
            "echo \"ERROR: no $PWD/firbank.v\" >yosys.log; echo bye; exit 1",
            "failed",
            "1: ERROR: no firbank.v",
        ),
    ] {
        let tool = StandIn::new();
        tool.act(&format!("if [ $n = 1 ]; then {act}; fi"));
        tool.run(GRID)
            .exits(1)
            .says(message)
            .says("1 of 4 rows are not ok");
        let bad = tool
            .column("status")
            .iter()
            .position(|found| found == status)
            .unwrap();
        assert!(
            tool.column("message")[bad].contains(message),
            "{:?}",
            tool.column("message")
        );
        assert_eq!(tool.column("lut_logic")[bad], "");

        tool.act("");
        let kept = fs::read_dir(tool.path("out/failed"))
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path();
        Run::of(
            Command::new("sh")
                .arg(kept.join("run.sh"))
                .env_remove("FIRBANK_YOSYS"),
        )
        .exits(0);
        assert!(
            fs::read_to_string(kept.join("netlist.json"))
                .unwrap()
                .contains("LUT2")
        );

        tool.act("");
        tool.run(GRID).exits(0);
        assert_eq!(tool.calls(), 1);
        assert!(!tool.path("out/failed").exists());
    }
}

#[test]
fn a_tool_that_hangs_is_stopped_with_its_children() {
    let tool = StandIn::new();
    tool.act("hang");
    tool.run(&format!("{GRID} --timeout 1.5 --jobs 4")).exits(1);
    assert_eq!(tool.column("status"), ["timeout"; 4]);
    tool.await_no_survivor();
    tool.act("");
    tool.run(GRID).exits(0);
    assert_eq!(tool.calls(), 4);
}

#[test]
fn a_tool_that_does_not_tell_its_version_is_never_cached() {
    let tool = StandIn::new();
    tool.write("version", "rubbish");
    tool.run(GRID).exits(0).says("are not cached");
    tool.run(GRID).exits(0);
    assert_eq!((tool.calls(), &*tool.column("tool_version")[0]), (8, ""));
}

#[test]
fn the_cache_follows_the_tools_version_and_the_taps() {
    let tool = StandIn::new();
    let file = "bench-grid --coeffs taps.csv --arch direct --map fabric --no-verify --out out";
    let run = |expected| {
        tool.act("");
        tool.run(file).exits(0);
        assert_eq!(tool.calls(), expected);
    };
    tool.write("taps.csv", "1,-1,1\n1,1,-1\n");
    run(1);
    run(0);
    tool.write("version", "Yosys 0.99 (git sha1 1)\n");
    run(1);
    tool.write("taps.csv", "1,-1,-1\n1,1,-1\n");
    run(1);
    // What was cached unchecked is not taken as verified.
    tool.run(&file.replace("--no-verify", "")).exits(1);
    assert_eq!(tool.column("verified"), ["circuit"]);
}

#[test]
fn damaged_cache_entries_are_redone() {
    let (tool, expected) = (StandIn::new(), undisturbed(GRID));
    tool.run(GRID).exits(0);
    // Rows alone come back from the cached netlists.
    for (shelves, jobs) in [("cache/store-v1/rows", 0), ("cache", 4)] {
        for (index, path) in files_below(&tool.path(shelves)).iter().enumerate() {
            let mut bytes = fs::read(path).unwrap();
            match bytes.last_mut() {
                Some(last) if index % 2 == 0 => *last ^= 1,
                _ => bytes.truncate(index),
            }
            fs::write(path, bytes).unwrap();
        }
        tool.act("");
        tool.run(GRID).exits(0).says("rows from the cache: 0");
        assert_eq!(
            (tool.calls(), tool.read("out/results.csv")),
            (jobs, expected.clone())
        );
    }
}

#[test]
fn two_runs_at_once_share_the_cache_and_the_output_folder() {
    let (tool, expected) = (StandIn::new(), undisturbed(GRID));
    // No job ends before both runs have begun one.
    tool.act("until [ $(wc -l <\"$here/calls\") -ge 2 ]; do sleep 0.02; done");
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| tool.run(&format!("{GRID} --jobs 1")).exits(0));
        }
    });
    assert_eq!(tool.read("out/results.csv"), expected);
    tool.run(GRID).exits(0).says("rows from the cache: 4");
}

#[test]
fn a_write_that_fails_half_way_leaves_the_earlier_results() {
    let tool = StandIn::new();
    tool.run(GRID).exits(0);
    tool.write("out/results.csv", "earlier");
    // A limit on file size stands for a disk that fills up.
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        &format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {GRID}"),
        env!("CARGO_BIN_EXE_firbank"),
    ]);
    limited
        .current_dir(tool.path(""))
        .env("FIRBANK_CACHE", "cache")
        .env("FIRBANK_YOSYS", "./yosys");
    let run = Run::of(&mut limited)
        .exits(1)
        .says("cannot write")
        .says("File too large");
    assert!(run.stdout.contains("direct"));
    assert_eq!(tool.read("out/results.csv"), "earlier");
}

#[test]
fn a_folder_that_cannot_be_written_is_named_before_any_job() {
    let tool = StandIn::new();
    // A file in the folder's place stops root too, as a mode would not.
    tool.write("taken", "");
    tool.run(&GRID.replace("--out out", "--out taken/out"))
        .exits(1)
        .says("cannot write in taken/out")
        .says("--out");
    Run::of(tool.command(GRID).env("FIRBANK_CACHE", "taken"))
        .exits(1)
        .says("cannot write in")
        .says("FIRBANK_CACHE");
    assert_eq!(tool.calls(), 0);
}

#[test]
fn jobs_are_admitted_by_cores_and_by_memory() {
    let alone = "mkdir \"$here/busy\" || exit 1; sleep 0.1; rmdir \"$here/busy\"";
    let together = "until [ $(wc -l <\"$here/calls\") -ge 4 ]; do sleep 0.02; done";
    for (flags, act) in [
        ("--jobs 1", alone),
        ("--jobs 4 --memory 100M", alone),
        ("--jobs 4 --memory 8G", together),
    ] {
        let tool = StandIn::new();
        tool.act(act);
        tool.run(&format!("{GRID} --timeout 60 {flags}")).exits(0);
    }
}

#[test]
fn equal_jobs_run_once_even_when_they_fail() {
    for (act, status) in [("", 0), ("exit 1", 1)] {
        let tool = StandIn::new();
        tool.act(act);
        tool.write("a.csv", "1,-1,1\n1,1,-1\n");
        tool.write("b.csv", "1,-1,1\n1,1,-1\n");
        tool.run("bench-grid --coeffs a.csv,b.csv --arch direct --no-verify --jobs 2 --out out")
            .exits(status);
        assert_eq!(
            (tool.calls(), tool.column("coeffs")),
            (1, vec!["file:a.csv".into(), "file:b.csv".into()])
        );
    }
}

#[test]
fn clearing_the_cache_spares_the_users_own_files() {
    let tool = StandIn::new();
    tool.write("cache/rows/mine", "kept");
    tool.run(GRID).exits(0);
    assert!(
        tool.run("cache")
            .exits(0)
            .stdout
            .contains("(rows: 4; tool outputs: 4)")
    );
    tool.run("cache clear").exits(0);
    assert!(
        tool.run("cache size")
            .exits(0)
            .stdout
            .starts_with("Results: 0 B")
    );
    assert_eq!(tool.read("cache/rows/mine"), "kept");
}
