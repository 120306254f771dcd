//! A stand-in for Yosys that is a real process, takes no time, and misbehaves on request.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Run, Sandbox};

/// Each job adds a line to `calls`, runs the shell code in `act`, and writes a netlist whose number
/// of LUTs follows from the Verilog. `act` has `$n`, the job's number, and `hang`, which starts a
/// grandchild, adds its id to `pids` and waits.
const YOSYS: &str = r#"#!/bin/sh
here=$(dirname "$0")
case $1 in -V | --version) cat "$here/version"; exit ;; esac
hang() { sleep 600 & echo $! >>"$here/pids"; wait; }
sum=$(cksum <firbank.v | cut -d' ' -f1)
echo "$sum $$" >>"$here/calls"
n=$(grep -n " $$\$" "$here/calls" | tail -1 | cut -d: -f1)
. "$here/act"
cells=$(seq $((sum % 50 + 1)) | sed 's/.*/"c&": {"type": "LUT2", "connections": {}}/' | paste -sd, -)
ports='"out_data": {"direction": "output", "bits": []}'
echo "{\"modules\": {\"firbank\": {\"ports\": {$ports}, \"cells\": {$cells}}}}" >netlist.json
"#;

/// Four points whose netlists are counted and not simulated.
pub const GRID: &str = "bench-grid --k 2 --m 5..8 --arch direct --map fabric --no-verify --out out";

pub struct StandIn(pub Sandbox);

impl std::ops::Deref for StandIn {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.0
    }
}

impl StandIn {
    pub fn new() -> Self {
        let this = Self(Sandbox::new());
        this.script("yosys", YOSYS);
        this.write("version", "Yosys 0.99 (git sha1 0)\n");
        this.act("");
        this
    }

    /// Writes an executable through `cp`: a file that this process had open for writing may still be
    /// open in a child that another test has just forked, and then cannot be run.
    pub fn script(&self, name: &str, text: &str) -> PathBuf {
        let (draft, path) = (self.write(&format!("{name}.txt"), text), self.path(name));
        assert!(
            Command::new("cp")
                .args([&draft, &path])
                .status()
                .unwrap()
                .success()
        );
        std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o755)).unwrap();
        path
    }

    /// Sets what each job does first, and forgets the jobs so far.
    pub fn act(&self, code: &str) {
        for (name, text) in [("act", code), ("calls", ""), ("pids", "")] {
            self.write(name, text);
        }
    }

    pub fn calls(&self) -> usize {
        self.read("calls").lines().count()
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = self.0.command(args);
        command.env("FIRBANK_YOSYS", "./yosys");
        command
    }

    pub fn run(&self, args: &str) -> Run {
        Run::of(&mut self.command(args))
    }

    /// Starts `command`, and returns once `count` of its jobs hang.
    pub fn start_hanging(&self, command: &mut Command, count: usize) -> Child {
        let child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        until("the jobs hang", || {
            self.read("pids").lines().count() >= count
        });
        child
    }

    /// Waits until every grandchild that `hang` started is dead.
    pub fn await_no_survivor(&self) {
        let alive = |pid: &str| {
            let state = Command::new("ps")
                .args(["-o", "stat=", "-p", pid])
                .output()
                .unwrap()
                .stdout;
            !matches!(state.trim_ascii(), [] | [b'Z', ..])
        };
        until("the tools are dead", || {
            !self.read("pids").lines().any(alive)
        });
    }

    /// One column of `out/results.csv`.
    pub fn column(&self, name: &str) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.path("out/results.csv")).unwrap();
        let index = reader
            .headers()
            .unwrap()
            .iter()
            .position(|header| header == name)
            .unwrap();
        reader
            .records()
            .map(|record| record.unwrap()[index].to_owned())
            .collect()
    }
}

/// `results.csv` of an undisturbed run of `args`.
pub fn undisturbed(args: &str) -> String {
    let tool = StandIn::new();
    tool.run(args).exits(0);
    tool.read("out/results.csv")
}

pub fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

/// Waits for a condition; the deadline only keeps a broken test from hanging.
#[track_caller]
pub fn until(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(
            start.elapsed() < Duration::from_secs(120),
            "gave up waiting until {what}"
        );
        std::thread::sleep(Duration::from_millis(20));
    }
}
