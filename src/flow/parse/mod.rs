//! The tools' reports, each read into the same flat record.

mod nextpnr;
mod stat;
#[cfg(test)]
mod tests;
mod timing;
mod utilization;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::netlist::Counts;
use crate::text::{Text, printable};

/// What a report says, under the names of the result columns. `None` is not in the report.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Measured {
    /// `vivado`, `yosys` or `nextpnr`.
    pub tool: &'static str,
    pub tool_version: Option<String>,
    pub part: Option<String>,
    #[serde(flatten)]
    pub counts: Counts,
    /// iCE40 logic cells, each with a LUT, a carry or a flip-flop in use: all that nextpnr tells.
    pub logic_cells: Option<u64>,
    pub wns_ns: Option<f64>,
    pub clock_period_ns: Option<f64>,
    pub fmax_mhz: Option<f64>,
}

/// Reads any of the reports, telling its kind from its content.
pub fn parse(text: &Text) -> Result<Measured> {
    let has = |mark| text.as_str().contains(mark);
    if has("\"creator\"") {
        stat::parse(text)
    } else if has("\"utilization\"") || has("\"critical_paths\"") {
        nextpnr::parse(text)
    } else {
        vivado(text)
    }
}

/// One file may hold both of Vivado's reports (`-append`).
fn vivado(text: &Text) -> Result<Measured> {
    let header = |name: &str| {
        let mut fields = text
            .as_str()
            .lines()
            .filter_map(|line| line.trim().strip_prefix('|')?.split_once(':'));
        fields
            .find(|(key, _)| key.trim() == name)
            .map(|(_, value)| printable(value.trim()))
    };
    // Such as `Vivado v.2024.1.2 (lin64) Build ...`.
    let version = header("Tool Version").and_then(|line| {
        line.split_whitespace()
            .nth(1)
            .map(|word| word.trim_start_matches(['v', '.']).to_owned())
    });
    let (counts, timing) = (utilization::parse(text)?, timing::parse(text)?);
    if counts.is_none() && timing.is_none() {
        return Err(match version {
            Some(_) => {
                text.error("this Vivado report is truncated, or is not of utilisation or timing")
            }
            None => text
                .error("not a report that firbank reads, or truncated")
                .with_help(
                    "valid: Vivado's report_utilization, report_timing_summary and report_timing, \
                 Yosys's `stat -json`, and nextpnr's --report",
                ),
        });
    }
    Ok(Measured {
        tool: "vivado",
        tool_version: version,
        part: header("Device"),
        counts: counts.unwrap_or_default(),
        ..timing.unwrap_or_default()
    })
}

fn truncated(text: &Text, lost: &str) -> Error {
    text.error(format!("the report is truncated: it ends before {lost}"))
}

fn bad_json(text: &Text, cause: &serde_json::Error) -> Error {
    if cause.is_eof() {
        truncated(text, "its last `}`")
    } else {
        text.error(format!(
            "the report is damaged: {}",
            printable(&cause.to_string())
        ))
    }
}

/// To a hundredth, as the tools print it.
fn rounded_mhz(mhz: f64) -> Option<f64> {
    Some((mhz * 100.0).round() / 100.0).filter(|mhz| mhz.is_finite() && *mhz > 0.0)
}
