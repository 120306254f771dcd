//! Verilog of the user's own, through the real Yosys.

use std::collections::BTreeMap;

use crate::support::{Run, Sandbox};

const EXPORTED: &str = include_str!("../../examples/exported.v");
const PORTS: &str = "rst=reset,in_valid=clk_enable,in_data=filter_in,out_data=filter_out";

/// iCE40 has the quickest script.
fn run(sandbox: &Sandbox, flags: &str, more: &[&str]) -> Run {
    let mut command = sandbox.command(&format!(
        "bench-grid --arch rtl --target ice40 --out out {flags}"
    ));
    Run::of(command.args(more))
}

fn rows(sandbox: &Sandbox) -> Vec<BTreeMap<String, String>> {
    let text = sandbox.read("out/results.csv");
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn with_exported_taps() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("taps.csv", include_str!("../../examples/exported.csv"));
    sandbox
}

#[test]
fn the_example_in_the_manual_runs() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "examples/transposed.v",
        include_str!("../../examples/transposed.v"),
    );
    sandbox.follow(include_str!("../../docs/rtl.md")).exits(0);
    let results = sandbox.read("results/custom/results.csv");
    let is_theirs =
        |line: &&str| line.contains(",rtl:transposed,") && line.contains(",ok,netlist,");
    assert_eq!(results.lines().filter(is_theirs).count(), 2, "{results}");
}

#[test]
fn a_mistake_has_its_file_and_line() {
    let sandbox = with_exported_taps();
    sandbox.write("my fir;.v", EXPORTED);
    sandbox.write("broken.v", EXPORTED.replace("else if", "else iff"));
    for (file, width, ports, message) in [
        ("broken.v", 8, PORTS, "broken.v:10: ERROR: syntax error"),
        (
            "my fir;.v",
            8,
            "rst=reset",
            "my fir;.v:2: exported has no port in_data",
        ),
        ("my fir;.v", 8, "rst=reset", "has no port out_data"),
        (
            "my fir;.v",
            8,
            &PORTS[10..],
            "my fir;.v:3: nothing drives the input reset",
        ),
        (
            "my fir;.v",
            9,
            PORTS,
            "my fir;.v:4: filter_in has 8 bits, and this point's input has 9",
        ),
    ] {
        let flags = format!("--coeffs taps.csv --top exported --width {width} --ports {ports}");
        run(&sandbox, &flags, &["--rtl", file])
            .exits(1)
            .says(message);
        assert!(rows(&sandbox)[0]["message"].contains(message));
    }
    for (flags, message) in [
        ("--rtl broken.v", "needs --top"),
        ("--top exported", "none is given"),
        ("--rtl absent.v --top exported", "absent.v"),
        ("--rtl broken.v --top a;b", "not a module's name"),
        ("--rtl broken.v --rtl-command true --top a", "choose one"),
    ] {
        run(&sandbox, &format!("--k 1 --m 2 {flags}"), &[])
            .exits(2)
            .says(message);
    }
}

#[test]
fn a_change_to_a_memory_file_is_a_change_to_the_design() {
    let sandbox = with_exported_taps();
    let verilog = "module firbank (input logic clk, rst_n, ready, input logic signed [7:0] in_data,
                                   output logic signed [19:0] out_data);
        logic signed [7:0] h[5], x[5];
        initial $readmemh(\"../data/h.hex\", h);
        always_ff @(posedge clk or negedge rst_n)
            if (!rst_n) for (int i = 0; i < 5; i++) x[i] <= 0;
            else if (ready) for (int i = 0; i < 5; i++) x[i] <= i ? x[i-1] : in_data;
        assign out_data = h[0]*x[0] + h[1]*x[1] + h[2]*x[2] + h[3]*x[3] + h[4]*x[4];
    endmodule";
    sandbox.write("src/fir.v", verilog);
    sandbox.write("data/h.hex", "03 f9 0c 05 ff\n");
    let flags =
        "--coeffs taps.csv --width 8 --rtl src/fir.v --top firbank --ports rst=!rst_n,ready=1";
    run(&sandbox, flags, &[]).exits(0);
    assert_eq!(rows(&sandbox)[0]["verified"], "netlist");
    run(&sandbox, flags, &[])
        .exits(0)
        .says("rows from the cache: 1");
    sandbox.write("data/h.hex", "ff 05 0c f9 03\n");
    run(&sandbox, flags, &[])
        .exits(1)
        .says("an impulse of -128")
        .says("reverse");
    assert_eq!(rows(&sandbox)[0]["status"], "mismatch");
}

#[test]
fn a_command_runs_every_time_and_its_verilog_is_cached() {
    let sandbox = with_exported_taps();
    sandbox.write("grid/exported.v", EXPORTED);
    let command =
        r#"grep -q "\"taps\":..3,-7,12,5,-1" request.json && cp "$FIRBANK_GRID_DIR"/exported.v ."#;
    let keys = format!("coeffs = '../taps.csv'\nwidth = 8\ntop = 'exported'\nports = '{PORTS}'\n");
    sandbox.write("grid/g.toml", format!("{keys}rtl-command = '{command}'"));
    run(&sandbox, "grid/g.toml", &[]).exits(0);
    let row = &rows(&sandbox)[0];
    assert_eq!(
        [&row["arch"], &row["verified"]],
        ["rtl:exported", "netlist"]
    );
    run(&sandbox, "grid/g.toml", &[])
        .exits(0)
        .says("rows from the cache: 1");

    let check = "check grid/g.toml --arch rtl --target ice40 --baseline out/results.csv --designs";
    sandbox.run(check).exits(0);
    sandbox.write("grid/exported.v", EXPORTED.replace("12 *", "13 *"));
    sandbox.run(check).exits(1);
    run(
        &sandbox,
        "grid/g.toml",
        &["--rtl-command", "echo no licence; exit 3"],
    )
    .exits(1)
    .says("--rtl-command exited with status 3: no licence");
    run(&sandbox, "grid/g.toml --rtl-command true", &[])
        .exits(1)
        .says("wrote no *.v");
}

#[test]
fn synthesis_options_are_swept_and_a_missed_clock_is_recorded() {
    let sandbox = Sandbox::new();
    let flags = "--k 1 --m 3 --width 4 --arch direct --target ice40 --clock 900M --pnr-seeds 4..5";
    sandbox
        .run(&format!(
            "bench-grid {flags} --synth-args= --synth-args=-nocarry --out out"
        ))
        .exits(0);
    let [plain, without_carries] = &rows(&sandbox)[..] else {
        panic!("not two rows");
    };
    assert_ne!(plain["carry"], "0");
    assert_eq!(without_carries["carry"], "0");
    assert_eq!(
        [
            &plain["clock_mhz"],
            &plain["meets_clock"],
            &plain["pnr_seeds"]
        ],
        ["900", "false", "2"]
    );
    assert!(["4", "5"].contains(&plain["pnr_best_seed"].as_str()));
}
