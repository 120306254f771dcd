//! `cargo xtask test [ARGS]`: the arguments go to `cargo test`.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

pub fn run(args: &[OsString]) -> ExitCode {
    let cargo = std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    match Command::new(cargo)
        .current_dir(crate::root())
        .args(["test", "--workspace"])
        .args(args)
        .status()
    {
        Ok(status) if status.success() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(cause) => {
            eprintln!("cannot run cargo: {cause}");
            ExitCode::FAILURE
        }
    }
}
