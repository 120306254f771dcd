//! Vivado's `report_timing_summary` and `report_timing`.

use super::{Measured, rounded_mhz, truncated};
use crate::error::Result;
use crate::text::{Text, shortened};

/// The timing fields; `None` if this is not a timing report.
pub(super) fn parse(text: &Text) -> Result<Option<Measured>> {
    let lines: Vec<_> = text
        .as_str()
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    // Of several reports in one file, the last counts.
    let title = |titles: &[&str]| lines.iter().rposition(|line| titles.contains(line));
    let summary_at = title(&["Timing Summary Report", "| Design Timing Summary"]);
    let (measured, start) = match (summary_at, title(&["Timing Report"])) {
        (Some(start), _) => (summary(text, &lines[start..])?, start),
        (None, Some(start)) => (paths(text, &lines[start..])?, start),
        (None, None) => return Ok(None),
    };
    check_paths(text, &lines[start..])?;
    Ok(Some(measured))
}

fn summary(text: &Text, lines: &[&str]) -> Result<Measured> {
    // A section is whole once the next has begun.
    let section = |name: &str| {
        let title = |line: &&str| {
            line.strip_prefix("| ")
                .is_some_and(|title| !title.starts_with('-'))
        };
        let start = lines
            .iter()
            .position(|line| line.strip_prefix("| ") == Some(name));
        let rest = start.map_or(&[][..], |start| &lines[start + 1..]);
        let end = rest.iter().position(title);
        end.map(|end| &rest[..end])
            .ok_or_else(|| truncated(text, &format!("the end of its {name}")))
    };
    // With `-hold`, the table has no WNS.
    let mut table = section("Design Timing Summary")?
        .iter()
        .skip_while(|line| !line.starts_with('W'));
    let (Some(headings), Some(values)) = (table.next(), table.nth(1)) else {
        return Err(text.error("the report is damaged: its Design Timing Summary has no figures"));
    };
    let first = values
        .split_whitespace()
        .next()
        .filter(|_| headings.starts_with("WNS(ns)"));
    let wns_ns = first
        .map(|word| nanoseconds(text, word))
        .transpose()?
        .flatten();

    // `clk  {0.000 5.000}  10.000  100.000`
    let clocks = section("Clock Summary")?.iter();
    let periods: Vec<_> = clocks
        .filter_map(|line| line.rsplit_once('}')?.1.split_whitespace().next())
        .collect();
    let clock_period_ns = match periods[..] {
        [period] => nanoseconds(text, period)?,
        _ => None,
    };
    section("Intra Clock Table")?;
    section("Inter Clock Table")?;
    if !text.as_str().contains("-no_detail") {
        check_details(text, lines, values)?;
    }
    let fmax_mhz = clock_period_ns
        .zip(wns_ns)
        .and_then(|(period, slack)| rounded_mhz(1e3 / (period - slack)));
    Ok(Measured {
        wns_ns,
        clock_period_ns,
        fmax_mhz,
        ..Measured::default()
    })
}

/// Each slack in the summary's twelve `figures` has its part in the details.
fn check_details(text: &Text, lines: &[&str], figures: &str) -> Result<()> {
    let figures: Vec<_> = figures.split_whitespace().collect();
    let is_known =
        |column: usize| figures.len() == 12 && figures[column].parse().is_ok_and(f64::is_finite);
    let parts = [
        ("| Timing Details", true),
        // `(none)` is the group of the unconstrained paths.
        ("Max Delay Paths", is_known(0) || lines.contains(&"(none)")),
        (
            "Min Delay Paths",
            is_known(4)
                || figures.len() == 12 && figures[4] == "inf" && lines.contains(&"Max Delay Paths"),
        ),
        ("Pulse Width Checks", is_known(8)),
    ];
    match parts
        .iter()
        .find(|(title, due)| *due && !lines.contains(title))
    {
        Some((title, _)) => Err(truncated(
            text,
            &format!("its {}", title.trim_start_matches("| ")),
        )),
        None => Ok(()),
    }
}

/// The worst of `Slack (MET) :  0.5ns  (required time - arrival time)`; hold checks subtract the
/// other way round.
fn paths(text: &Text, lines: &[&str]) -> Result<Measured> {
    if !lines
        .iter()
        .any(|line| line.starts_with("Slack") || line.starts_with("No timing paths"))
    {
        return Err(truncated(text, "its first path"));
    }
    let mut slacks = Vec::new();
    for line in lines
        .iter()
        .filter(|line| line.starts_with("Slack") && line.contains("(required time -"))
    {
        let word = line
            .split_once(':')
            .and_then(|(_, rest)| rest.split_whitespace().next())
            .unwrap_or(line);
        slacks.extend(nanoseconds(text, word.trim_end_matches("ns"))?);
    }
    Ok(Measured {
        wns_ns: slacks.into_iter().reduce(f64::min),
        ..Measured::default()
    })
}

/// The list of paths has no end mark, but each constrained path closes with its slack, and Vivado
/// ends a report with an empty line, which an editor may trim.
fn check_paths(text: &Text, lines: &[&str]) -> Result<()> {
    const LAST_LINES: [&str; 8] = [
        "slack ",
        "---",
        "+--",
        "PW ",
        "High Pulse",
        "Max Skew",
        "No timing paths",
        "INFO",
    ];
    let count = |start| lines.iter().filter(|line| line.starts_with(start)).count();
    let closed = lines
        .last()
        .is_some_and(|last| LAST_LINES.iter().any(|start| last.starts_with(start)));
    let end = &text.as_str()[text.as_str().trim_end().len()..];
    // An unconstrained path has no slack to close with, but a rule above and below its table.
    let after = lines
        .iter()
        .rposition(|line| line.starts_with("Slack"))
        .filter(|&at| lines[at].starts_with("Slack:"));
    let open = after.is_some_and(|at| {
        lines[at..]
            .iter()
            .filter(|line| line.starts_with("---"))
            .count()
            < 2
    });
    if open || count("Slack (") > count("slack ") || !closed && end.matches('\n').count() < 2 {
        return Err(truncated(text, "the end of its paths"));
    }
    Ok(())
}

/// `None` for `NA` and `inf`: nothing was constrained.
fn nanoseconds(text: &Text, word: &str) -> Result<Option<f64>> {
    match word.parse::<f64>() {
        Ok(ns) => Ok(Some(ns).filter(|ns| ns.is_finite())),
        Err(_) if word == "NA" => Ok(None),
        Err(_) => Err(text.error_at(
            text.offset(word),
            format!("\"{}\" is not a time", shortened(word)),
        )),
    }
}
