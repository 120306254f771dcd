//! `firbank generate`: one design, ready for someone's project.

use std::path::{Path, PathBuf};

use super::plan::LimitArgs;
use super::point::{PointArgs, SinglePoint};
use super::print;
use crate::generator::arch::Arch;
use crate::generator::design::{Design, Spec};
use crate::generator::plan::{Limits, plan_and_build};
use crate::output::Origin;
use crate::output::harness::AxisWrapper;
use crate::output::verilog::ModuleName;
use crate::support::error::{Error, Result};
use crate::support::files::{self, quote};
use crate::support::progress::{note, patiently};

const EXAMPLES: &str = "\
Examples:
  firbank generate --coeffs taps.csv --sample-rate 2.046M --clock 200M --out rtl
  firbank generate --coeffs taps.csv --part ice40up5k --sample-rate 48k --clock 24M --out rtl

With options that only --help lists:
  firbank generate --k 8 --m 120 --arch share-tree --out rtl
  firbank generate --coeffs taps.csv --max-dsp 0 --out rtl
  firbank generate --code gps-l1ca --prn 1-4 --width 4 --arch strided --name gps --axis --out gps";

/// Write one design: Verilog, a manifest, a datasheet and a self-checking test bench
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct GenerateCommand {
    /// The folder for firbank.v and the files that go with it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The top module's name, and the start of every other module's
    #[arg(long, value_name = "MODULE", default_value = "firbank")]
    name: ModuleName,
    /// Also write an AXI4-Stream wrapper with back-pressure
    #[arg(long)]
    axis: bool,
    /// Give that wrapper tlast: each packet is filtered on its own, and its outputs all leave
    #[arg(long, requires = "axis")]
    tlast: bool,
    #[command(flatten)]
    point: PointArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: GenerateCommand) -> Result<()> {
    let point = args.point.single()?;
    let design = build(&point, args.limits.limits())?;
    warn_of_unused_settings(&point.spec, &design);
    // A plan has said all this of its pick.
    if point.arch.is_some() {
        for warning in design.check_clock().into_iter().chain(design.check_fit()?) {
            note(format!("warning: {warning}"));
        }
    }
    patiently("proving it", || design.verify())?;
    design.notes_on(Some(&point.taps)).iter().for_each(note);
    let origin = Origin {
        taps: Some(&point.taps),
        command: Some(command()),
        sample_rate_hz: point.sample_rate_hz,
    };
    let wrapper = match (args.axis, args.tlast) {
        (false, _) => AxisWrapper::None,
        (true, false) => AxisWrapper::Stream,
        (true, true) => AxisWrapper::Packets,
    };
    files::ensure_writable(&args.out)?;
    for (name, text) in patiently("writing its files", || {
        design.files(&args.name, &origin, wrapper)
    }) {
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

/// The design that the flags name, or else the pick of a plan.
fn build(point: &SinglePoint, limits: Limits) -> Result<Design> {
    let planned = || {
        patiently("costing the designs", || {
            plan_and_build(&point.spec, point.arch, limits)
        })
    };
    let Some(arch) = point.arch else {
        let (plan, design) = planned()?;
        note(format!("picked {}", plan.reason));
        plan.warning
            .iter()
            .for_each(|warning| note(format!("warning: {warning}")));
        return Ok(design);
    };
    // `folded` has a search of its own, which the latency guides.
    let latency_alone = Limits {
        latency: limits.latency,
        ..Limits::default()
    };
    if arch == Arch::Folded && limits.latency.is_some() && limits == latency_alone {
        return planned().map(|(_, design)| design);
    }
    if limits != Limits::default() {
        return Err(Error::input(format!(
            "the --max limits guide --arch auto, so they cannot go with --arch {arch}"
        )));
    }
    patiently("building the design", || Design::new(&point.spec))
}

/// Names each setting that was given, but that the design dropped as it has no use for it.
fn warn_of_unused_settings(given: &Spec, design: &Design) {
    let kept = &design.spec;
    let warn = |flag: &str, owner: &str| {
        note(format!(
            "warning: {flag} has no effect on this {} design; it is for {owner}",
            kept.arch
        ));
    };
    if given.groups.is_some() && kept.groups.is_none() {
        warn("--groups", "the sharing architectures");
    }
    if given.fold.is_some() && kept.fold.is_none() {
        warn("--fold", "share-systolic");
    }
    if given.pattern.is_some() && kept.pattern.is_none() {
        warn("--pattern", "strided with --map dsp");
    }
    if given.tables.is_some() && kept.tables.is_none() {
        warn("--tables", "strided with --map dsp");
    }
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
