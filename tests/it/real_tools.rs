//! Whole runs on the real Yosys and nextpnr.

use crate::stand_in::StandIn;
use crate::support::{Run, yosys};

#[test]
fn a_grid_is_verified_counted_and_repeatable() {
    let tool = StandIn::new();
    let grid = "bench-grid --k 2 --m 6 --arch direct --out out";
    let first = tool.0.run(grid).exits(0);
    let cells = ["status", "verified", "tool_version", "dsp", "part"]
        .map(|name| tool.column(name).concat());
    assert_eq!(cells, ["ok", "netlist", "0.71", "12", "xczu7ev"]);
    let csv = tool.read("out/results.csv");
    assert_eq!(
        tool.0.run(grid).exits(0).says("jobs run: 0").stdout,
        first.stdout
    );
    assert_eq!(tool.read("out/results.csv"), csv);
}

#[test]
fn a_miscompiled_netlist_is_a_mismatch_with_no_counts() {
    let tool = StandIn::new();
    // Every LUT gives the opposite of what it should.
    tool.act(&format!(
        "'{}' \"$@\"; sed '/\"LUT_INIT\"/y/01/10/' netlist.json >wrong; mv wrong netlist.json; exit",
        yosys().display()
    ));
    tool.run("bench-grid --k 2 --m 6 --arch direct --target ice40 --out out")
        .exits(1)
        .says("the netlist is wrong on");
    let cells = ["status", "verified", "lut_logic"].map(|name| tool.column(name).concat());
    assert_eq!(cells, ["mismatch", "circuit", ""]);
}

#[test]
fn place_and_route_adds_timing_and_changes_no_count() {
    let tool = StandIn::new();
    // Some 150 output bits, on an iCE40 with 39 pins.
    let grid =
        "bench-grid --k 6 --m 3 --width 24 --arch direct --part ice40up5k,lfe5u-25f-8 --out out";
    let counts = || ["lut_logic", "ff", "carry", "design"].map(|name| tool.column(name));
    tool.0.run(grid).exits(0);
    let before = counts();
    assert_eq!(tool.column("fmax_mhz"), ["", ""]);
    tool.0
        .run(&format!("{grid} --pnr"))
        .exits(0)
        .says("jobs run: 4; jobs from the cache: 2");
    assert_eq!(counts(), before);
    assert_eq!(tool.column("msps"), tool.column("fmax_mhz"));
    let fmax: Vec<f64> = tool
        .column("fmax_mhz")
        .iter()
        .map(|mhz| mhz.parse().unwrap())
        .collect();
    assert!(fmax[0] > fmax[1] && fmax[1] > 10.0, "{fmax:?}");
}

#[test]
fn seeds_give_a_median_and_folding_divides_the_rate() {
    let tool = StandIn::new();
    let nextpnr = tool.script(
        "nextpnr",
        r#"#!/bin/sh
        [ "$1" != --version ] || { echo "nextpnr (Version nextpnr-0.9)"; exit; }
        while [ "$1" != --seed ]; do shift; done
        echo "{\"utilization\": {}, \"fmax\": {\"clk\": {\"achieved\": $((120 / $2))}}}" >report.json"#,
    );
    let grid = "bench-grid --k 2 --m 3 --arch full-systolic --target ice40 --pnr-seeds 4 --out out";
    Run::of(tool.0.command(grid).env("FIRBANK_NEXTPNR_ICE40", nextpnr)).exits(0);
    let columns = [
        "fmax_mhz",
        "fmax_min_mhz",
        "fmax_max_mhz",
        "msps",
        "pnr_seeds",
        "pnr_version",
    ];
    assert_eq!(
        columns.map(|name| tool.column(name).concat()),
        ["50", "30", "120", "25", "4", "0.9"]
    );
}

#[test]
fn a_design_too_large_for_the_device_says_so() {
    let tool = StandIn::new();
    // The first fits until the wrapper is added; the second never does.
    tool.0
        .run("bench-grid --k 20 --m 3,8 --width 24 --arch direct --part ice40hx1k --pnr --out out")
        .exits(1);
    let messages = tool.column("message");
    assert!(
        messages[0].starts_with("too large for the device: with the timing wrapper"),
        "{messages:?}"
    );
    assert!(
        messages[1].starts_with("too large") && messages[1].ends_with("% of ice40hx1k"),
        "{messages:?}"
    );
    assert!(tool.column("ff").iter().all(|count| !count.is_empty()));
}

#[test]
fn generate_writes_the_clock_for_each_targets_tools() {
    let sandbox = crate::support::Sandbox::new();
    let constraints = |flags: &str| -> Vec<String> {
        let run = sandbox.run(&format!(
            "generate --k 2 --m 9 --width 4 --arch direct --out out {flags}"
        ));
        let files = run.exits(0).stdout;
        let is_constraint = |file: &&str| {
            ["xdc", "lpf", "pcf", "sdc"]
                .iter()
                .any(|end| file.ends_with(end))
        };
        let commands = |file: &str| {
            let text = sandbox.read(file);
            let lines = text
                .lines()
                .filter(|line| !line.is_empty() && !line.starts_with('#'));
            lines
                .map(|line| format!("{} {line}", &file[file.len() - 3..]))
                .collect::<Vec<_>>()
        };
        files
            .lines()
            .filter(is_constraint)
            .flat_map(commands)
            .collect()
    };
    let wrapped = constraints("--clock 48M --target ecp5 --axis --iq");
    assert_eq!(wrapped, [r#"lpf FREQUENCY PORT "aclk" 48 MHZ;"#]);
    let datasheet = sandbox.read("out/firbank.html");
    assert!(datasheet.contains("in_data[7:4]") && datasheet.contains("s_axis_tdata[11:8]"));
    let create_clock = "create_clock -name clk -period 20.833 [get_ports clk]";
    for (target, expected) in [
        ("xc7", vec![format!("xdc {create_clock}")]),
        ("ecp5", vec![r#"lpf FREQUENCY PORT "clk" 48 MHZ;"#.into()]),
        (
            "ice40",
            vec![
                "pcf set_frequency clk 48".into(),
                format!("sdc {create_clock}"),
            ],
        ),
        ("portable", vec![format!("sdc {create_clock}")]),
    ] {
        assert_eq!(
            constraints(&format!("--map fabric --target {target} --clock 48M")),
            expected
        );
    }
    assert_eq!(constraints("--map fabric"), [""; 0]);
    let ternary = constraints("--map ternary");
    assert!(
        matches!(&ternary[..], [arc] if arc.starts_with("xdc set_disable_timing -from I3 -to O5"))
    );
    // The constraint finds the LUTs by these names.
    assert!(
        sandbox.read("out/firbank.v").contains("begin : full")
            && sandbox.read("out/firbank.v").contains(") lut (")
    );
}

#[test]
fn a_memory_too_small_for_a_block_is_built_where_there_is_no_lut_ram() {
    let tool = StandIn::new();
    tool.0
        .write("taps.csv", include_str!("../../grids/bandpass_44.csv"));
    tool.0
        .run("bench-grid --coeffs taps.csv --d 4 --clocks 3 --arch folded --map dsp --part ice40up5k --out out")
        .exits(0);
    assert_eq!(tool.column("verified").concat(), "netlist");
}
