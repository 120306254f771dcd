//! The point flags, which every command that makes designs shares, and grid files too.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::grid::Column;
use super::list::{List, numbers, values};
use super::tap_args::TapArgs;
use crate::arch::Arch;
use crate::bank::{Code, MAX_FILTERS, MAX_TAPS, Rate, check_size};
use crate::bench::grid::{Set, Source, check_count};
use crate::design::Spec;
use crate::error::{Error, Result};
use crate::input::read_taps;
use crate::progress::note;
use crate::taps::{TapOptions, Taps};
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
    /// A file of taps, or - for standard input: a row is a filter, its first tap first
    #[arg(long, value_name = "FILE")]
    coeffs: Vec<PathBuf>,
    /// A standard code set: gps-l1ca, gold, mseq, barker, hadamard, golay or ieee802154
    #[arg(long, value_name = "NAME")]
    code: Vec<List<Code>>,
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
    #[command(flatten)]
    taps: TapArgs,
}

/// The one design that the flags ask for.
#[derive(Debug, Clone)]
pub(super) struct Point {
    /// Not yet resolved: `map`, `groups` and `fold` are `Some` where given. Its `arch` is a
    /// placeholder unless [`Point::arch`] is `Some`.
    pub spec: Spec,
    /// `None` with no `--arch`, or with `auto` or `all`.
    pub arch: Option<Arch>,
    /// Where the taps came from, as in the `coeffs` column.
    pub coeffs: String,
}

impl PointArgs {
    /// The point of a command that takes no lists.
    pub fn single(&self) -> Result<Point> {
        self.check_seed()?;
        let seed = one("seed", &self.seed)?.unwrap_or(DEFAULT_SEED);
        let (file, code) = (
            one("coeffs", &[List(self.files())])?,
            one("code", &self.code)?,
        );
        let taps = self.taps.load(
            file.as_deref(),
            code,
            one("k", &self.k)?,
            one("m", &self.m)?,
            seed,
        )?;
        taps.notes.iter().for_each(note);
        let choice = one("arch", &self.arch)?;
        let arch = if let Some(Choice::One(arch)) = choice {
            Some(arch)
        } else {
            None
        };
        let mut spec = Spec::new(taps.bank, arch.unwrap_or(Arch::Direct));
        spec.u = one("u", &self.u)?.unwrap_or(spec.u);
        spec.d = one("d", &self.d)?.unwrap_or(spec.d);
        spec.width = one("width", &self.width)?.unwrap_or(spec.width);
        spec.target = one("target", &self.target)?.unwrap_or(spec.target);
        spec.map = one("map", &self.map)?;
        spec.groups = one("groups", &self.groups)?;
        spec.fold = one("fold", &self.fold)?;
        Ok(Point {
            spec,
            arch,
            coeffs: taps.label,
        })
    }

    /// Every combination of the flags' values.
    pub fn set(&self, files: &mut Files) -> Result<Set> {
        Ok(Set {
            sources: self.sources(files)?,
            u: values(&self.u),
            d: values(&self.d),
            width: values(&self.width),
            arch: self.architectures()?,
            map: values(&self.map),
            groups: values(&self.groups),
            fold: values(&self.fold),
            target: values(&self.target),
            ..Set::default()
        })
    }

    /// For a flag that can pick rows out of a grid: its values, and a row's value.
    pub fn choice(&self, key: &str) -> Option<(Vec<String>, Column)> {
        fn words<T: ToString>(lists: &[List<T>]) -> Vec<String> {
            lists
                .iter()
                .flat_map(|list| &list.0)
                .map(T::to_string)
                .collect()
        }
        Some(match key {
            "k" => (words(&self.k), |key| Some(key.k.to_string())),
            "m" => (words(&self.m), |key| Some(key.m.to_string())),
            "u" => (words(&self.u), |key| Some(key.u.to_string())),
            "d" => (words(&self.d), |key| Some(key.d.to_string())),
            "width" => (words(&self.width), |key| Some(key.width.to_string())),
            "arch" => (words(&[List(self.architectures().ok()?)]), |key| {
                Some(key.arch.to_string())
            }),
            "map" => (words(&self.map), |key| Some(key.map.to_string())),
            "groups" => (words(&self.groups), |key| {
                key.groups.map(|groups| groups.to_string())
            }),
            "fold" => (words(&self.fold), |key| {
                key.fold.map(|fold| fold.to_string())
            }),
            "target" => (words(&self.target), |key| Some(key.target.to_string())),
            _ => return None,
        })
    }

    fn architectures(&self) -> Result<Vec<Arch>> {
        let mut architectures = Vec::new();
        for choice in values(&self.arch) {
            match choice {
                Choice::One(arch) => architectures.push(arch),
                Choice::All => architectures.extend(Arch::ALL),
                Choice::Auto => {
                    return Err(Error::input("--arch auto is for `firbank generate`")
                        .with_help("leave out --arch to run every architecture"));
                }
            }
        }
        Ok(architectures)
    }

    /// A comma separates files, unless it is in a file's name.
    fn files(&self) -> Vec<PathBuf> {
        let split = |path: &PathBuf| match path.to_str() {
            Some(list)
                if !path.exists() && list.split(',').any(|part| Path::new(part).is_file()) =>
            {
                list.split(',').map(PathBuf::from).collect()
            }
            _ => vec![path.clone()],
        };
        self.coeffs.iter().flat_map(split).collect()
    }

    fn check_seed(&self) -> Result<()> {
        if self.seed.is_empty() || self.coeffs.is_empty() && self.code.is_empty() {
            return Ok(());
        }
        Err(Error::input(
            "--seed draws random taps, so it cannot go with --coeffs or --code",
        ))
    }

    fn sources(&self, files: &mut Files) -> Result<Vec<Source>> {
        self.check_seed()?;
        let (ks, ms, codes) = (values(&self.k), values(&self.m), values(&self.code));
        let options = Arc::new(self.taps.options());
        options.check_used(!self.coeffs.is_empty(), codes.contains(&Code::GpsL1ca))?;
        if self.coeffs.is_empty() && codes.is_empty() {
            return random(&ks, &ms, values(&self.seed));
        }
        check_count(
            codes
                .len()
                .saturating_mul(ks.len().max(1))
                .saturating_mul(ms.len().max(1)),
        )?;
        let each = |sizes: &[usize]| match sizes {
            [] => vec![None],
            _ => sizes.iter().copied().map(Some).collect(),
        };
        let mut sources = Vec::new();
        for &code in &codes {
            for k in each(&ks) {
                sources.extend(each(&ms).into_iter().map(|m| Source::Code {
                    code,
                    k,
                    m,
                    options: options.clone(),
                }));
            }
        }
        for path in self.files() {
            let (taps, source) = files.read(path, &options)?;
            let unmet = |sizes: &[usize], real| {
                sizes
                    .first()
                    .copied()
                    .filter(|_| codes.is_empty() && !sizes.contains(&real))
            };
            taps.check_shape(unmet(&ks, taps.bank.k()), unmet(&ms, taps.bank.m()))?;
            sources.push(source.clone());
        }
        Ok(sources)
    }
}

fn one<T: Clone>(flag: &str, lists: &[List<T>]) -> Result<Option<T>> {
    match values(lists).as_slice() {
        [] => Ok(None),
        [value] => Ok(Some(value.clone())),
        many => Err(Error::input(format!(
            "--{flag} has {} values, and this command takes one",
            many.len()
        ))
        .with_help("lists and ranges are for `firbank bench-grid` and `firbank check`")),
    }
}

fn random(ks: &[usize], ms: &[usize], mut seeds: Vec<u32>) -> Result<Vec<Source>> {
    let (Some(&most_filters), Some(&most_taps)) = (ks.iter().max(), ms.iter().max()) else {
        return Err(Error::input(format!(
            "no taps: {} is missing",
            if ks.is_empty() { "k" } else { "m" }
        ))
        .with_help("give --k and --m for random taps, or --coeffs FILE, or --code NAME"));
    };
    check_size(most_filters, most_taps)?;
    if seeds.is_empty() {
        seeds.push(DEFAULT_SEED);
    }
    check_count(
        ks.len()
            .saturating_mul(ms.len())
            .saturating_mul(seeds.len()),
    )?;
    let sizes = ks.iter().flat_map(|&k| ms.iter().map(move |&m| (k, m)));
    Ok(sizes
        .flat_map(|(k, m)| seeds.iter().map(move |&seed| Source::Random { k, m, seed }))
        .collect())
}

/// The coefficient files of a grid, each read once: standard input cannot be read twice.
#[derive(Default)]
pub(super) struct Files(BTreeMap<Reading, Result<(Taps, Source)>>);

/// A file, and the options that it is read with.
type Reading = (PathBuf, Vec<String>);

impl Files {
    fn read(&mut self, path: PathBuf, options: &TapOptions) -> Result<&(Taps, Source)> {
        let read = self
            .0
            .entry((path, options.file_words()))
            .or_insert_with_key(|(path, _)| {
                let taps = read_taps(path, options)?;
                taps.notes.iter().for_each(note);
                Ok((taps.clone(), Source::file(taps)))
            });
        read.as_ref().map_err(Error::clone)
    }
}
