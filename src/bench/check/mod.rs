//! The regression check: a run's rows against a baseline's.

mod metric;

use std::collections::{BTreeMap, BTreeSet};

pub use metric::{Metric, Tolerance, Tolerances};

use super::grid::Skipped;
use super::results::{self, Results};
use super::row::{Key, Row, Verified};
use crate::error::{Error, Result};

/// Below this a difference is a rounding error, ours or a spreadsheet's.
const EPSILON: f64 = 1e-9;

/// How one row differs from its baseline.
#[derive(Debug, Clone, PartialEq)]
pub enum Finding {
    /// Worse by more than the tolerance: the metric, the old value and the new.
    Worse(Metric, f64, f64),
    Tolerated(Metric, f64, f64),
    Better(Metric, f64, f64),
    /// The baseline has the metric, and the run does not.
    Unmeasured(Metric, f64),
    /// The baseline has the row, and the run does not.
    Missing,
    /// The run has the row, and the baseline has no counts for it.
    New,
    /// The run's status, and why.
    NotOk(String, String),
    /// The hash of the Verilog that was synthesised, and of today's.
    Stale(String, String),
}

impl Finding {
    pub fn fails(&self) -> bool {
        !matches!(self, Self::Tolerated(..) | Self::Better(..))
    }
}

/// The result of a check.
#[derive(Debug, Default)]
pub struct Outcome {
    /// What to know before reading the findings, a change of tool version first.
    pub notes: Vec<String>,
    /// Every row that was looked at. One with no finding is unchanged.
    pub rows: BTreeMap<Key, Vec<Finding>>,
    /// Whether the run became the baseline, after which no finding fails.
    pub blessed: bool,
}

impl Outcome {
    /// The number of rows that fail the check.
    pub fn failures(&self) -> usize {
        self.rows
            .values()
            .filter(|findings| !self.blessed && findings.iter().any(Finding::fails))
            .count()
    }
}

/// Which of a baseline's rows a run must give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope<'a> {
    /// All of them.
    Whole,
    /// Only those of the points asked for, which include the ones that the grid skipped.
    Points(&'a [Skipped]),
}

impl Scope<'_> {
    /// Whether a row that the run did not give was asked for.
    fn misses(self, key: &Key) -> bool {
        match self {
            Self::Whole => true,
            Self::Points(skipped) => skipped.iter().any(|skip| skip.key.as_ref() == Some(key)),
        }
    }
}

/// The rows to compare with.
#[derive(Debug, Default)]
pub struct Baseline(Vec<Row>);

impl Baseline {
    /// Refuses a file against which nothing could fail.
    pub fn new(file: Results) -> Result<Self> {
        let name = file.name.clone();
        let baseline = Self::to_bless(file)?;
        if baseline.0.iter().any(has_counts) {
            return Ok(baseline);
        }
        let what = if baseline.0.is_empty() {
            "no rows"
        } else {
            "no row that is ok and has a count"
        };
        Err(Error::input(format!("the baseline {name} has {what}"))
            .with_help("--bless writes a new one"))
    }

    /// Takes any results file.
    pub fn to_bless(file: Results) -> Result<Self> {
        results::merge(&[file]).map(Self)
    }

    /// The rows, by key. A file without the `fold` column lists a design's folds in rising order,
    /// as the run does, so they pair up where the run has as many.
    fn paired(&self, run: &[Key]) -> Vec<(Key, &Row)> {
        let mut folds: BTreeMap<Key, Vec<&Key>> = BTreeMap::new();
        for key in run {
            folds
                .entry(Key {
                    fold: None,
                    ..key.clone()
                })
                .or_default()
                .push(key);
        }
        let mut paired = Vec::new();
        for twins in self.0.chunk_by(|a, b| a.key() == b.key()) {
            let key = twins[0].key();
            match folds
                .get_mut(&key)
                .filter(|keys| key.lacks_fold() && keys.len() == twins.len())
            {
                Some(keys) => {
                    keys.sort();
                    paired.extend(keys.iter().map(|&key| key.clone()).zip(twins));
                }
                None => paired.extend(twins.iter().map(|row| (key.clone(), row))),
            }
        }
        paired
    }

    /// Judges each of the run's items against the baseline's row, and accounts for rows left over.
    fn judge<T>(
        &self,
        run: &[T],
        scope: Scope,
        key: impl Fn(&T) -> Key,
        mut findings: impl FnMut(Option<&Row>, &T) -> Vec<Finding>,
    ) -> Outcome {
        let keys: Vec<_> = run.iter().map(key).collect();
        let mut old: BTreeMap<_, _> = self.paired(&keys).into_iter().collect();
        let mut outcome = Outcome::default();
        for (key, item) in keys.into_iter().zip(run) {
            let found = findings(old.remove(&key), item);
            outcome.rows.insert(key, found);
        }
        let (missing, outside): (Vec<_>, Vec<_>) =
            old.into_keys().partition(|key| scope.misses(key));
        outcome
            .rows
            .extend(missing.into_iter().map(|key| (key, vec![Finding::Missing])));
        if !outside.is_empty() {
            outcome.notes.push(format!(
                "Baseline rows outside these points, and not checked: {}.",
                outside.len()
            ));
        }
        outcome
    }

    /// Compares a run's counts.
    pub fn compare(&self, run: &[Row], scope: Scope, tolerances: &Tolerances) -> Outcome {
        let (mut notes, mut unchecked) = (BTreeSet::new(), BTreeSet::new());
        let mut outcome = self.judge(run, scope, Row::key, |old, new| {
            notes.extend(old.into_iter().flat_map(|old| circumstances(old, new)));
            if !new.is_ok() {
                return vec![Finding::NotOk(new.status.to_string(), new.message.clone())];
            }
            let Some(old) = old.filter(|old| has_counts(old)) else {
                return vec![Finding::New];
            };
            unchecked.extend(
                Metric::ALL
                    .iter()
                    .filter(|m| m.of(old).is_none() && m.of(new).is_some()),
            );
            Metric::ALL
                .iter()
                .filter_map(|&metric| movement(metric, old, new, tolerances))
                .collect()
        });
        outcome
            .notes
            .splice(0..0, notes.into_iter().map(|(_, note)| note));
        if !unchecked.is_empty() {
            let names: Vec<_> = unchecked.into_iter().map(Metric::name).collect();
            outcome.notes.push(format!(
                "Not checked where the baseline has no value: {}.",
                names.join(", ")
            ));
        }
        outcome
    }

    /// Compares each point's hash of today's Verilog, or why it has none, with the `design` column.
    pub fn compare_designs(&self, designs: &[(Key, Result<String>)], scope: Scope) -> Outcome {
        let findings = |old: Option<&Row>, (_, hash): &(Key, Result<String>)| match (old, hash) {
            (_, Err(error)) => vec![Finding::NotOk("failed".into(), error.to_string())],
            (None, _) => vec![Finding::New],
            (Some(old), Ok(hash)) if old.design == *hash => Vec::new(),
            (Some(old), Ok(hash)) => vec![Finding::Stale(old.design.clone(), hash.clone())],
        };
        self.judge(designs, scope, |(key, _)| key.clone(), findings)
    }

    /// The new baseline: the run, and the old rows outside its scope.
    pub fn blessed(&self, run: &[Row], scope: Scope) -> Vec<Row> {
        let keys: Vec<_> = run.iter().map(Row::key).collect();
        let rerun: BTreeSet<_> = keys.iter().collect();
        let kept = self
            .paired(&keys)
            .into_iter()
            .filter(|(key, _)| !rerun.contains(key) && !scope.misses(key));
        kept.map(|(_, row)| row).chain(run).cloned().collect()
    }
}

fn has_counts(row: &Row) -> bool {
    row.is_ok() && Metric::ALL.iter().any(|metric| metric.of(row).is_some())
}

fn movement(metric: Metric, old: &Row, new: &Row, tolerances: &Tolerances) -> Option<Finding> {
    let old = metric.of(old)?;
    let Some(new) = metric.of(new) else {
        return Some(Finding::Unmeasured(metric, old));
    };
    match metric.loss(old, new) {
        loss if loss.abs() < EPSILON => None,
        loss if loss < 0.0 => Some(Finding::Better(metric, old, new)),
        loss if loss < tolerances.allowed(metric, old) + EPSILON => {
            Some(Finding::Tolerated(metric, old, new))
        }
        _ => Some(Finding::Worse(metric, old, new)),
    }
}

/// What differs in how the two rows were made, each with its rank among the notes.
fn circumstances(old: &Row, new: &Row) -> Vec<(u8, String)> {
    // A spreadsheet saves version 0.70 as 0.7.
    let differ = |a: &str, b: &str| {
        let same = a == b || (a.contains('.') && b.trim_end_matches('0') == a);
        !(same || a.is_empty() || b.is_empty())
    };
    let mut notes = Vec::new();
    for (tool, a, b) in [
        (new.tool.name(), &old.tool_version, &new.tool_version),
        ("nextpnr", &old.pnr_version, &new.pnr_version),
    ] {
        if differ(a, b) {
            notes.push((0, format!("The baseline is from another tool version: {tool} {a}, and this run used {b}. Counts may move for that reason alone.")));
        }
    }
    if differ(&old.part, &new.part) {
        notes.push((
            1,
            format!(
                "The baseline is for the part {}, and this run for {}.",
                old.part, new.part
            ),
        ));
    }
    if let Some((a, b)) = old.pnr_seeds.zip(new.pnr_seeds).filter(|(a, b)| a != b) {
        notes.push((
            1,
            format!("Place-and-route seeds: {a} in the baseline, {b} in this run."),
        ));
    }
    if (old.verified, new.verified) == (Some(Verified::Netlist), Some(Verified::Circuit))
        && new.is_ok()
    {
        notes.push((
            1,
            "The baseline's netlists were simulated, and some of this run's were not.".into(),
        ));
    }
    notes
}

#[cfg(test)]
mod tests;
