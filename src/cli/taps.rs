//! `firbank taps`: what a file of taps is read as.

use std::path::PathBuf;

use super::print;
use super::tap_args::TapArgs;
use crate::error::Result;
use crate::input::read_taps;

/// Show what a file of taps is read as, and how
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    taps: TapArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let bank = read_taps(&args.file, &args.taps.options())?.bank;
    print(format_args!("{}×{}\n", bank.k(), bank.m()))
}
