//! firbank's commands, with this checkout's `results/` from whichever folder they are run in.

mod checkout;

use std::process::ExitCode;

fn main() -> ExitCode {
    if std::env::current_dir().is_ok_and(|folder| folder != checkout::root()) {
        firbank::cli::set_results_folder(checkout::root().join("results"));
    }
    let args = std::env::args_os().skip(1);
    firbank::cli::main(["firbank".into()].into_iter().chain(args))
}
