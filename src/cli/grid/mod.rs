//! Which points to run: a grid file or a built-in grid, and the point flags on top of it.

mod file;
mod set;
mod words;

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

pub(super) use set::Column;
use words::Words;

use super::point::Files;
use crate::bench::grid::{Grid, Set, check_count};
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::progress::note;
use crate::text::Text;

const BUILT_IN: &[(&str, &str)] = &[
    ("paper", include_str!("../../../grids/paper.toml")),
    ("groups", include_str!("../../../grids/groups.toml")),
    ("timing", include_str!("../../../grids/timing.toml")),
    ("sweep", include_str!("../../../grids/sweep.toml")),
    ("ci", include_str!("../../../grids/ci.toml")),
    ("peers", include_str!("../../../grids/peers.toml")),
    ("estimates", include_str!("../../../grids/estimates.toml")),
];

/// The name of a run that is not the whole of a named grid.
pub(super) const CUSTOM: &str = "custom";

#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct GridArgs {
    /// A TOML file, or one of paper, groups, timing, sweep, ci, peers and estimates [default: paper, unless flags give taps]
    grid: Option<PathBuf>,
    #[command(flatten)]
    flags: Words,
}

/// The points that the arguments ask for.
pub struct Selection {
    /// The built-in's name or the file's stem; `None` where flags alone give the points.
    pub name: Option<OsString>,
    /// Whether no flag narrows or changes the named grid.
    pub whole: bool,
    pub grid: Grid,
}

impl GridArgs {
    /// Whether the user named no grid and gave no point flag.
    pub fn is_empty(&self) -> bool {
        self.grid.is_none() && self.flags.0.is_empty()
    }

    /// Reads and expands the grid; with no GRID and no taps in the flags, the built-in `default`.
    pub fn select(&self, default: &str) -> Result<Selection> {
        let has_taps = ["k", "m", "coeffs", "code"]
            .iter()
            .any(|key| self.flags.has(key));
        let path = self
            .grid
            .as_deref()
            .or((!has_taps).then_some(Path::new(default)));
        let mut sets = path.map_or_else(|| Ok(vec![Words::default()]), read)?;
        if self.flags.has("coeffs") || self.flags.has("code") {
            sets.iter_mut()
                .for_each(|set| set.0.retain(|key, _| key != "k" && key != "m"));
        }
        let mut files = Files::default();
        let grid = narrowed(&sets, &self.flags, &mut files)?;
        check_used(&self.flags, &grid)?;
        let name = path.and_then(Path::file_stem).map(OsStr::to_owned);
        Ok(Selection {
            name,
            whole: self.flags.0.is_empty(),
            grid,
        })
    }
}

fn read(path: &Path) -> Result<Vec<Words>> {
    let text = match BUILT_IN.iter().find(|(name, _)| path.as_os_str() == *name) {
        Some((name, toml)) => Text::decode(name, toml.as_bytes())?,
        None => read_text(path).map_err(|error| {
            let names: Vec<_> = BUILT_IN.iter().map(|(name, _)| *name).collect();
            if path.is_file() {
                error
            } else {
                error.with_help(format!(
                    "a grid is a TOML file or one of: {}",
                    names.join(", ")
                ))
            }
        })?,
    };
    file::read(&text, path.parent().unwrap_or(Path::new("")))
}

fn expand(sets: &[Words], flags: &Words, files: &mut Files) -> Result<Grid> {
    let (mut parsed, mut count): (Vec<Set>, usize) = (Vec::new(), 0);
    for words in sets {
        let set = flags
            .over(words)
            .parse()
            .map_err(Error::input)?
            .set(files)?;
        count = count.saturating_add(set.count());
        check_count(count)?;
        parsed.push(set);
    }
    let grid = Grid::new(&parsed)?;
    if parsed.iter().any(|set| set.pnr_seeds.is_some())
        && grid.points.iter().all(|point| point.pnr_seeds.is_none())
    {
        return Err(Error::input(
            "place and route is for the targets ecp5 and ice40, and the grid has neither",
        )
        .with_help("add --target ecp5; for timing on AMD parts, use --tool vivado"));
    }
    Ok(grid)
}

/// A flag picks rows where the grid names its key and has all its values; otherwise it takes the
/// key's place in every set. For a grid of one set the two are the same.
fn narrowed(sets: &[Words], flags: &Words, files: &mut Files) -> Result<Grid> {
    let given = flags.parse().map_err(Error::input)?;
    let named = flags
        .0
        .keys()
        .filter(|key| sets.iter().any(|set| set.has(key)));
    let mut picks: Vec<_> = named
        .filter_map(|key| Some((key, given.choice(key)?)))
        .collect();
    let without = |picks: &[(&String, _)]| {
        let mut rest = flags.clone();
        rest.0
            .retain(|key, _| picks.iter().all(|(picked, _)| *picked != key));
        rest
    };
    if !picks.is_empty() {
        let whole = expand(sets, &without(&picks), files).unwrap_or_default();
        picks.retain(|(_, (values, column))| {
            let present: BTreeSet<_> = whole
                .points
                .iter()
                .filter_map(|point| column(&point.key))
                .collect();
            values.iter().all(|value| present.contains(value))
        });
    }
    let mut grid = expand(sets, &without(&picks), files)?;
    for (_, (values, column)) in &picks {
        grid.points
            .retain(|point| column(&point.key).is_none_or(|value| values.contains(&value)));
    }
    if grid.points.is_empty() {
        return Err(
            Error::input("no point of the grid has all the values that the flags ask for")
                .with_help("--dry-run lists a grid's points"),
        );
    }
    Ok(grid)
}

/// A part that no point would use is a mistake, such as an ECP5 part beside `--target ice40`.
fn check_used(flags: &Words, grid: &Grid) -> Result<()> {
    if flags.has("part") && grid.points.iter().all(|point| point.part.is_none()) {
        return Err(Error::input("--part names no part of the grid's targets")
            .with_help("leave out --target: the part sets it"));
    }
    Ok(())
}

/// Lists the skipped combinations on stderr, up to `most` of them.
pub(super) fn note_skipped(grid: &Grid, most: usize) {
    for skip in grid.skipped.iter().take(most) {
        note(format_args!("Skipped {}: {}", skip.what, skip.reason));
    }
    if grid.skipped.len() > most {
        note(format_args!(
            "Skipped {} more; --dry-run lists them all",
            grid.skipped.len() - most
        ));
    }
}
