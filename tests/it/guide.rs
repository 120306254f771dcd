//! The worked examples of the manual and the README, run as they stand.

use crate::support::Sandbox;

/// The lines of a page's code blocks in one language.
fn quoted_lines<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let opening = format!("```{language}\n");
    let blocks = page
        .split(opening.as_str())
        .skip(1)
        .filter_map(|rest| rest.split("```").next());
    blocks
        .flat_map(str::lines)
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect()
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_guide_leads_to_a_checked_pulse_compressor() {
    let sandbox = Sandbox::new();
    let run = sandbox.follow(include_str!("../../docs/guide.md")).exits(0);
    assert!(
        run.says("picked --arch folded --map dsp")
            .stdout
            .contains("PASS pulse")
    );
    assert!(sandbox.read("counts/results.csv").contains(",ok,netlist,"));
}

#[test]
fn one_table_of_the_paper_is_reproduced() {
    let sandbox = Sandbox::new();
    sandbox.follow(include_str!("../../docs/paper.md")).exits(0);
    let results = sandbox.read("table5/results.csv");
    assert!(
        results.contains(",60@1x,") && results.contains(",30@1x,"),
        "{results}"
    );
}

#[test]
fn the_traced_request_gives_the_verilog_that_is_quoted() {
    let (sandbox, page) = (Sandbox::new(), include_str!("../../docs/architecture.md"));
    sandbox.follow(page).exits(0);
    let (verilog, quoted) = (
        sandbox.read("traced/firbank.v"),
        quoted_lines(page, "verilog"),
    );
    assert!(
        quoted.len() == 2 && quoted.iter().all(|line| verilog.contains(line)),
        "{verilog}"
    );
}

#[test]
fn the_readme_shows_a_real_run() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "grids/lowpass_127.csv",
        include_str!("../../grids/lowpass_127.csv"),
    );
    let shown = quoted_lines(include_str!("../../README.md"), "console");
    let command = shown[0].strip_prefix("$ firbank ").unwrap();
    let run = sandbox.run(command).exits(0);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(
        words(&(run.stderr + &run.stdout)),
        words(&shown[1..].join(" "))
    );
}
