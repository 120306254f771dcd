//! Differences in how two rows were made, which can explain why their counts differ.

use std::fmt;

use crate::bench::row::{Row, Verified};

/// The order of the variants is the order of the notes.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Circumstance {
    ToolVersion {
        tool: &'static str,
        old: String,
        new: String,
    },
    Part {
        old: String,
        new: String,
    },
    Seeds {
        old: u64,
        new: u64,
    },
    NotSimulated,
}

/// Whether both rows say something, and not the same.
fn differ(old: &str, new: &str) -> bool {
    // A spreadsheet saves version 0.70 as 0.7.
    let lost_its_zeros = old.contains('.') && new.trim_end_matches('0') == old;
    !old.is_empty() && !new.is_empty() && old != new && !lost_its_zeros
}

pub(super) fn circumstances(old: &Row, new: &Row) -> Vec<Circumstance> {
    let mut found = Vec::new();
    for (tool, old, new) in [
        (new.tool.name(), &old.tool_version, &new.tool_version),
        ("nextpnr", &old.pnr_version, &new.pnr_version),
    ] {
        if differ(old, new) {
            let (old, new) = (old.clone(), new.clone());
            found.push(Circumstance::ToolVersion { tool, old, new });
        }
    }
    if differ(&old.part, &new.part) {
        let (old, new) = (old.part.clone(), new.part.clone());
        found.push(Circumstance::Part { old, new });
    }
    if let (Some(old), Some(new)) = (old.pnr_seeds, new.pnr_seeds)
        && old != new
    {
        found.push(Circumstance::Seeds { old, new });
    }
    let was_simulated = old.verified == Some(Verified::Netlist);
    if was_simulated && new.is_ok() && new.verified == Some(Verified::Circuit) {
        found.push(Circumstance::NotSimulated);
    }
    found
}

impl fmt::Display for Circumstance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ToolVersion { tool, old, new } => write!(
                f,
                "The baseline is from another tool version: {tool} {old}, and this run used {new}. Counts may move for that reason alone."
            ),
            Self::Part { old, new } => {
                write!(
                    f,
                    "The baseline is for the part {old}, and this run for {new}."
                )
            }
            Self::Seeds { old, new } => {
                write!(
                    f,
                    "Place-and-route seeds: {old} in the baseline, {new} in this run."
                )
            }
            Self::NotSimulated => f.write_str(
                "The baseline's netlists were simulated, and some of this run's were not.",
            ),
        }
    }
}
