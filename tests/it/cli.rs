//! The frame that every command shares.

use crate::support::{Run, Sandbox};

#[test]
fn help_has_examples_and_a_mistake_exits_2() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("--help").exits(0).stdout.contains("Examples:"));
    sandbox.run("completion-s").exits(2).says("completions");
}

#[test]
fn a_closed_stdout_is_not_an_error() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .run("completions bash")
            .exits(0)
            .stdout
            .contains("_firbank()")
    );
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        Run::of(sandbox.command("completions bash").stdout(writer))
            .exits(0)
            .stderr,
        ""
    );
}

#[test]
fn help_names_every_architecture() {
    let help = Sandbox::new().run("generate --help").exits(0).stdout;
    for arch in firbank::Arch::ALL {
        assert!(help.contains(arch.name()), "{arch}");
    }
}
