//! The point flags, which every command that makes designs shares, and grid files too.

use std::str::FromStr;

use super::list::{List, numbers, values};
use crate::arch::Arch;
use crate::bank::{Bank, MAX_FILTERS, MAX_TAPS, Rate};
use crate::design::Spec;
use crate::error::{Error, Result};
use crate::target::{Map, Target};

const DEFAULT_SEED: u32 = 50;

/// A value of `--arch`.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Choice {
    One(Arch),
    All,
    Auto,
}

impl FromStr for Choice {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        match word.trim() {
            "all" => Ok(Self::All),
            "auto" => Ok(Self::Auto),
            word => word.parse().map(Self::One),
        }
    }
}

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Design point")]
pub(super) struct PointArgs {
    /// Filters on the one input
    #[arg(long, allow_negative_numbers = true, value_parser = numbers::<usize>("K", 1..=MAX_FILTERS as u64))]
    k: Vec<List<usize>>,
    /// Taps a filter
    #[arg(long, allow_negative_numbers = true, value_parser = numbers::<usize>("M", 1..=MAX_TAPS as u64))]
    m: Vec<List<usize>>,
    /// Each filter interpolates by U [default: 1]
    #[arg(long, value_parser = numbers::<usize>("U", 1..=Rate::MAX as u64))]
    u: Vec<List<usize>>,
    /// Each filter decimates by D [default: 1]
    #[arg(long, value_parser = numbers::<usize>("D", 1..=Rate::MAX as u64))]
    d: Vec<List<usize>>,
    /// Bits of the signed input, 2 to 24 [default: 12]
    #[arg(long, value_name = "BITS", value_parser = numbers::<u32>("the width", 2..=24))]
    width: Vec<List<u32>>,
    /// Seed of the random ±1 taps, as in MATLAB's rng [default: 50]
    #[arg(long, value_parser = numbers::<u32>("the seed", 0..=u32::MAX.into()))]
    seed: Vec<List<u32>>,
    /// direct, share-tree, share-mac, share-systolic, partial-systolic, full-systolic or strided;
    /// `all` in a grid, `auto` in generate
    #[arg(long)]
    arch: Vec<List<Choice>>,
    /// dsp, fabric or ternary [default: dsp for the paper's architectures on Xilinx, else fabric]
    #[arg(long)]
    map: Vec<List<Map>>,
    /// Groups of filters in the sharing architectures [default: the paper's optimum]
    #[arg(long, value_name = "G", value_parser = numbers::<usize>("G", 1..=MAX_FILTERS as u64))]
    groups: Vec<List<usize>>,
    /// Subset operations that share one MAC in share-systolic [default: 2]
    #[arg(long, value_parser = numbers::<usize>("the fold", 1..=MAX_TAPS as u64))]
    fold: Vec<List<usize>>,
    /// xcup, xc7, ecp5 or ice40 [default: xcup]
    #[arg(long)]
    target: Vec<List<Target>>,
}

/// The one design that the flags ask for.
#[derive(Debug, Clone)]
pub(super) struct Point {
    /// Not yet resolved: `map`, `groups` and `fold` are `Some` where given. Its `arch` is a
    /// placeholder unless [`Point::arch`] is `Some`.
    pub spec: Spec,
    /// `None` with no `--arch`, or with `auto` or `all`.
    pub arch: Option<Arch>,
    /// Whether `--arch auto` was given.
    pub auto: bool,
    /// Where the taps came from, as in the `coeffs` column.
    pub coeffs: String,
}

impl PointArgs {
    /// The point of a command that takes no lists.
    pub fn single(&self) -> Result<Point> {
        let (Some(k), Some(m)) = (one("k", &self.k)?, one("m", &self.m)?) else {
            return Err(Error::input("no taps: give --k and --m, or --coeffs FILE, or --code NAME"));
        };
        let seed = one("seed", &self.seed)?.unwrap_or(DEFAULT_SEED);
        let choice = one("arch", &self.arch)?;
        let arch = if let Some(Choice::One(arch)) = choice { Some(arch) } else { None };
        let mut spec = Spec::new(Bank::random(k, m, seed)?, arch.unwrap_or(Arch::Direct));
        spec.u = one("u", &self.u)?.unwrap_or(spec.u);
        spec.d = one("d", &self.d)?.unwrap_or(spec.d);
        spec.width = one("width", &self.width)?.unwrap_or(spec.width);
        spec.target = one("target", &self.target)?.unwrap_or(spec.target);
        spec.map = one("map", &self.map)?;
        spec.groups = one("groups", &self.groups)?;
        spec.fold = one("fold", &self.fold)?;
        Ok(Point { spec, arch, auto: choice == Some(Choice::Auto), coeffs: format!("seed:{seed}") })
    }
}

fn one<T: Clone>(flag: &str, lists: &[List<T>]) -> Result<Option<T>> {
    match values(lists).as_slice() {
        [] => Ok(None),
        [value] => Ok(Some(value.clone())),
        many => Err(Error::input(format!("--{flag} has {} values, and this command takes one", many.len()))
            .with_help("lists and ranges are for `firbank bench-grid` and `firbank check`")),
    }
}
