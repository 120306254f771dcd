//! `cargo xtask`: firbank's commands run from this checkout, and the repository's chores.

mod chores;
mod test;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "\
Usage: cargo xtask <TASK> [ARGS]

Tasks:
  bench-grid       Synthesise a grid; with no arguments, the paper's cases into results/paper/
  check            Compare a grid with its committed results
  report           Rebuild reports from results.csv files
  test             Run every test, installing the tools that they need
  bench-peers      Compare strided with da4ml, into results/peers/
  bench-estimates  Compare the estimates of plan with Yosys, into results/estimates/
  bench-self       Time a cold grid against stock Yosys, into results/self/
  bench-mutants    Put faults in netlists and count those caught, into results/mutants/

Any other firbank command works too. `cargo xtask <TASK> --help` says more.";

/// The top of this checkout.
fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

fn main() -> ExitCode {
    let args: Vec<OsString> = std::env::args_os().skip(1).collect();
    let Some((task, rest)) = args.split_first() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    if std::env::current_dir().is_ok_and(|folder| folder != root()) {
        firbank::cli::set_results_folder(root().join("results"));
    }
    match task.to_str() {
        Some("test") => test::run(rest),
        Some("bench-self" | "bench-mutants" | "bench-peers" | "bench-estimates") => {
            chores::main(&args)
        }
        Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            ExitCode::SUCCESS
        }
        _ => firbank::cli::main(["firbank".into()].into_iter().chain(args)),
    }
}
