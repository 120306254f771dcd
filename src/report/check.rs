//! A regression check's outcome, for a terminal, as Markdown and as JUnit XML.

use super::document::{self, Block};
use super::escape::{plain, xml};
use super::table::{Table, counted, rounded};
use crate::bench::check::{Finding, Metric, Outcome};

/// The metric, its old value, its new value, the change and the verdict.
fn cells(finding: &Finding, outcome: &Outcome) -> [String; 5] {
    let mut cells = describe(finding);
    if finding.fails() && !outcome.blessed {
        cells[4].insert_str(0, "FAIL: ");
    }
    cells
}

fn describe(finding: &Finding) -> [String; 5] {
    let moved = |metric: &Metric, &old: &f64, &new: &f64, verdict: &str| {
        let sign = if new > old { "+" } else { "" };
        let percent = (new - old) / old * 100.0;
        let percent = if percent.is_finite() {
            format!(" ({percent:+.1}%)")
        } else {
            String::new()
        };
        let change = format!("{sign}{}{percent}", rounded(new - old, 6));
        [
            metric.to_string(),
            old.to_string(),
            new.to_string(),
            change,
            verdict.into(),
        ]
    };
    let other = |metric: &str, old: &str, new: &str, verdict: &str| {
        [metric, old, new, "", verdict].map(String::from)
    };
    match finding {
        Finding::Worse(metric, old, new) => moved(metric, old, new, "worse"),
        Finding::Tolerated(metric, old, new) => moved(metric, old, new, "within tolerance"),
        Finding::Better(metric, old, new) => moved(metric, old, new, "improved"),
        Finding::Unmeasured(metric, old) => {
            other(metric.name(), &old.to_string(), "", "now missing")
        }
        Finding::Missing => other("", "", "", "row missing from this run"),
        Finding::New => other("", "", "", "new point with no baseline"),
        Finding::NotOk(status, why) => other("status", "", "", &format!("{status}: {why}")),
        Finding::Stale(old, _) if old.is_empty() => {
            other("design", "", "", "the baseline has no hash")
        }
        Finding::Stale(old, new) => other("design", old, new, "stale, the Verilog has changed"),
    }
}

/// What moved, failing rows first.
fn table(outcome: &Outcome) -> Table {
    let mut rows: Vec<_> = outcome.rows.iter().collect();
    rows.sort_by_key(|(_, findings)| !findings.iter().any(Finding::fails));
    let lines = rows.into_iter().flat_map(|(key, findings)| {
        findings.iter().map(move |finding| {
            std::iter::once(key.to_string())
                .chain(cells(finding, outcome))
                .collect()
        })
    });
    Table::new(
        &["design", "metric", "old", "new", "change", "verdict"],
        lines,
    )
    .without_empty_columns()
}

fn summary(outcome: &Outcome, baseline: &str) -> String {
    let (all, failed) = (outcome.rows.len(), outcome.failures());
    let unchanged = outcome
        .rows
        .values()
        .filter(|findings| findings.is_empty())
        .count();
    let moved = all - failed - unchanged;
    if outcome.blessed {
        return format!(
            "{} blessed into {baseline}: {moved} changed, {unchanged} unchanged.",
            counted(all, "row")
        );
    }
    format!(
        "{} against {baseline}: {failed} failed, {moved} moved and passed, {unchanged} unchanged.",
        counted(all, "row")
    )
}

pub fn terminal(outcome: &Outcome, baseline: &str) -> String {
    let table = table(outcome);
    let notes: String = outcome
        .notes
        .iter()
        .map(|note| plain(note) + "\n")
        .collect();
    let moved = if table.rows.is_empty() {
        String::new()
    } else {
        table.text()
    };
    let parts = [notes, moved, plain(&summary(outcome, baseline)) + "\n"];
    parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn markdown(outcome: &Outcome, baseline: &str) -> String {
    let verdict = if outcome.failures() == 0 {
        "passed"
    } else {
        "failed"
    };
    let mut blocks = vec![Block::Heading(2, format!("firbank check {verdict}"))];
    blocks.extend(
        outcome
            .notes
            .iter()
            .cloned()
            .chain([summary(outcome, baseline)])
            .map(Block::Text),
    );
    blocks.extend(
        Some(table(outcome))
            .filter(|table| !table.rows.is_empty())
            .map(Block::Records),
    );
    document::markdown(&blocks)
}

/// A finding on one line: `ff: 200 -> 201, +1 (+0.5%), worse`.
fn sentence(finding: &Finding) -> String {
    let [metric, old, new, change, verdict] = describe(finding);
    let values = [old, new]
        .into_iter()
        .filter(|value| !value.is_empty())
        .collect::<Vec<_>>()
        .join(" -> ");
    let parts: Vec<_> = [values, change, verdict]
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect();
    xml(&if metric.is_empty() {
        parts.join(", ")
    } else {
        format!("{metric}: {}", parts.join(", "))
    })
}

/// One test case a row.
pub fn junit(outcome: &Outcome, baseline: &str) -> String {
    let counts = format!(
        "tests=\"{}\" failures=\"{}\" errors=\"0\"",
        outcome.rows.len(),
        outcome.failures()
    );
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite name=\"firbank check: {}\" {counts}>\n",
        xml(baseline)
    );
    for (key, findings) in &outcome.rows {
        out += &format!(
            "<testcase classname=\"firbank.{}.{}\" name=\"{}\">",
            key.target,
            key.arch,
            xml(&key.to_string())
        );
        let failing: Vec<_> = findings
            .iter()
            .filter(|finding| finding.fails())
            .map(sentence)
            .collect();
        let all = findings.iter().map(sentence).collect::<Vec<_>>().join("\n");
        if !failing.is_empty() && !outcome.blessed {
            out += &format!(
                "<failure message=\"{}\">{all}</failure>",
                failing.join("; ")
            );
        } else if !all.is_empty() {
            out += &format!("<system-out>{all}</system-out>");
        }
        out += "</testcase>\n";
    }
    let notes: String = outcome.notes.iter().map(|note| xml(note) + "\n").collect();
    out + &format!("<system-out>{notes}</system-out>\n</testsuite>\n</testsuites>\n")
}
