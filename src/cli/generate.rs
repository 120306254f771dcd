//! `firbank generate`: one design, ready for someone's project.

use std::path::{Path, PathBuf};

use super::plan::LimitArgs;
use super::point::{Point, PointArgs};
use super::print;
use crate::arch::Arch;
use crate::design::{Design, Origin, Spec};
use crate::error::{Error, Result};
use crate::files;
use crate::flow::job::quote;
use crate::plan::{Limits, plan};
use crate::progress::note;
use crate::verilog::ModuleName;

/// The most effort that goes into simulating a circuit here: some seconds. It grows as K·M².
const VERIFY_EFFORT: usize = 3_000_000_000;

const EXAMPLES: &str = "\
Examples:
  firbank generate --k 8 --m 120 --arch share-tree --out rtl
  firbank generate --coeffs taps.csv --arch auto --max-dsp 0 --out rtl
  firbank generate --code gps-l1ca --prn 1-4 --width 4 --arch strided --name gps --axis --out gps";

/// Write one design: Verilog, a manifest and a self-checking test bench
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The folder for firbank.v and the files that go with it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The top module's name, and the start of every other module's
    #[arg(long, value_name = "MODULE", default_value = "firbank")]
    name: ModuleName,
    /// Also write an AXI4-Stream wrapper with back-pressure
    #[arg(long)]
    axis: bool,
    #[command(flatten)]
    point: PointArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let point = args.point.single()?;
    let design = Design::new(&choose(&point, args.limits.limits())?)?;
    if design.verify_effort() <= VERIFY_EFFORT {
        design.verify()?;
    } else {
        note(
            "this circuit is too large to simulate here and now; firbank_tb.v checks it on random input and an impulse",
        );
    }
    let origin = Origin {
        coeffs: Some(point.coeffs),
        command: Some(command()),
    };
    files::ensure_writable(&args.out)?;
    for (name, text) in design.files(&args.name, &origin, args.axis) {
        let path = args.out.join(name);
        match text {
            Some(text) => {
                files::write(&path, text)?;
                print(format_args!("{}\n", path.display()))?;
            }
            None => warn_if_left(&path),
        }
    }
    Ok(())
}

/// The user may have changed an earlier design's file, so it stays.
fn warn_if_left(path: &Path) {
    if path.exists() {
        note(format!(
            "warning: {} is left from an earlier design, and may not fit this one",
            path.display()
        ));
    }
}

fn choose(point: &Point, limits: Limits) -> Result<Spec> {
    let Some(arch) = point.arch else {
        let plan = plan(&point.spec, None, limits)?;
        note(format!("picked {}", plan.reason));
        return Ok(plan.choices[plan.pick].spec.clone());
    };
    if limits != Limits::default() {
        return Err(Error::input(format!(
            "the --max limits guide --arch auto, so they cannot go with --arch {arch}"
        )));
    }
    let unused = [
        ("--groups", point.spec.groups, arch.has_groups()),
        ("--fold", point.spec.fold, arch == Arch::ShareSystolic),
    ];
    for (flag, ..) in unused
        .into_iter()
        .filter(|&(_, value, applies)| value.is_some() && !applies)
    {
        note(format!("warning: {flag} has no effect on {arch}"));
    }
    Ok(point.spec.clone())
}

/// This command line without `--out`, so that a design's text does not depend on where it goes.
fn command() -> String {
    let mut words = vec!["firbank".to_owned()];
    let mut args = std::env::args_os()
        .skip(1)
        .map(|arg| arg.to_string_lossy().into_owned());
    while let Some(arg) = args.next() {
        if arg == "--out" {
            args.next();
        } else if !arg.starts_with("--out=") {
            words.push(quote(&arg).into_owned());
        }
    }
    words.join(" ")
}
