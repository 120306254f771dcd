//! The commands in docs/guide.md, run as they stand.

use std::path::Path;
use std::process::Command;

use crate::support::{Run, Sandbox};

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_guide_leads_to_checked_verilog() {
    let guide = include_str!("../../docs/guide.md");
    let script: String = guide
        .split("```sh\n")
        .skip(1)
        .filter_map(|block| block.split("```").next())
        .collect();
    let sandbox = Sandbox::new();
    let binaries = Path::new(env!("CARGO_BIN_EXE_firbank")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell
        .args(["-ec", &format!("PATH=\"$0:$PATH\"\n{script}")])
        .arg(binaries);
    let run = Run::of(
        shell
            .current_dir(sandbox.path(""))
            .env("FIRBANK_CACHE", sandbox.path("cache")),
    );
    assert!(
        run.exits(0)
            .says("picked --arch strided --map ternary")
            .stdout
            .contains("PASS gps")
    );
    assert!(sandbox.read("counts/results.csv").contains(",ok,netlist,"));
}
