//! The `firbank` command.

fn main() -> std::process::ExitCode {
    firbank::cli::main(std::env::args_os())
}
