//! What a check finds.

use std::collections::BTreeMap;

use super::metric::Metric;
use crate::bench::row::{Key, Status};

/// A metric's value in the baseline, and in the run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Movement {
    pub metric: Metric,
    pub old: f64,
    pub new: f64,
}

/// How one row differs from its baseline.
#[derive(Debug, Clone, PartialEq)]
pub enum Finding {
    /// The metric is worse by more than its tolerance.
    Worse(Movement),
    Tolerated(Movement),
    Better(Movement),
    /// The baseline has the metric, and the run does not.
    Unmeasured {
        metric: Metric,
        old: f64,
    },
    /// The baseline has the row, and the run does not.
    Missing,
    /// The run has the row, and the baseline has no counts for it.
    New,
    NotOk {
        status: Status,
        message: String,
    },
    /// Today's Verilog is not what the baseline's row was synthesised from.
    Stale {
        old_hash: String,
        new_hash: String,
    },
}

impl Finding {
    pub fn fails(&self) -> bool {
        !matches!(self, Self::Tolerated(_) | Self::Better(_))
    }
}

/// The result of a check.
#[derive(Debug, Default)]
pub struct Outcome {
    /// What to know before reading the findings. A change of tool version comes first.
    pub notes: Vec<String>,
    /// Every row that was looked at. One with no finding is unchanged.
    pub rows: BTreeMap<Key, Vec<Finding>>,
    /// Whether the run became the baseline, after which no finding fails.
    pub blessed: bool,
}

impl Outcome {
    /// The number of rows that fail the check.
    pub fn failures(&self) -> usize {
        if self.blessed {
            return 0;
        }
        let fails = |findings: &&Vec<Finding>| findings.iter().any(Finding::fails);
        self.rows.values().filter(fails).count()
    }
}
