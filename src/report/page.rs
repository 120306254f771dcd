//! What `report.md` and `report.html` say, in order.

use std::collections::BTreeMap;

use super::document::Block;
use super::listing;
use super::paper::{self, Comparison};
use super::plot::{pareto, sweeps};
use super::reproduce::Recipe;
use super::table::{Table, counted};
use crate::bench::row::Row;

fn section(title: &str, blocks: impl IntoIterator<Item = Block>) -> Vec<Block> {
    let blocks: Vec<_> = blocks.into_iter().collect();
    if blocks.is_empty() {
        blocks
    } else {
        [vec![Block::Heading(2, title.into())], blocks].concat()
    }
}

pub(super) fn blocks(rows: &[Row], comparison: Option<&Comparison>, recipe: &Recipe) -> Vec<Block> {
    let (mut summary, results) = listing::results(rows);
    let failures = listing::failures(rows);
    if !failures.rows.is_empty() {
        summary += &format!(" {} did not give a result.", failures.rows.len());
    }
    let (fronts, undrawn) = pareto::figures(rows);
    let undrawn = (undrawn > 0).then(|| {
        format!(
            "Banks not drawn: {undrawn}. Those whose designs differ in rate come first, then the largest."
        )
    });
    let operations = comparison.map(|_| {
        let source = format!(
            "From the paper's formulas, with no synthesis. The data is in {}.",
            paper::operations::DATA_FILE
        );
        std::iter::once(Block::Text(source))
            .chain(paper::operations::figures().into_iter().map(Block::Figure))
    });
    let legend = "An empty cell was not measured or does not apply. Fs is the fastest arithmetic's rate over the \
        input rate, clocks are clocks an input sample, and latency is in input samples.";
    [
        vec![
            Block::Heading(1, "firbank results".into()),
            Block::Text(summary),
        ],
        section(
            "Failures",
            (!failures.rows.is_empty()).then_some(Block::Records(failures)),
        ),
        section(
            "Results",
            (!rows.is_empty())
                .then(|| [Block::Records(results), Block::Text(legend.into())])
                .into_iter()
                .flatten(),
        ),
        section(
            "Against the paper",
            comparison
                .into_iter()
                .flat_map(|comparison| comparison.blocks(3)),
        ),
        paper::groups::blocks(rows),
        section(
            "Resources",
            sweeps::figures(rows).into_iter().map(Block::Figure),
        ),
        section(
            "Area against sample rate",
            undrawn
                .map(Block::Text)
                .into_iter()
                .chain(fronts.into_iter().map(Block::Figure)),
        ),
        section("Expected operations", operations.into_iter().flatten()),
        section("Device share", device_share(rows)),
        section("Tools", versions(rows)),
        section("Reproduce", recipe.blocks.clone()),
    ]
    .concat()
}

fn device_share(rows: &[Row]) -> Vec<Block> {
    let mut parts: BTreeMap<&str, Vec<(f64, &Row)>> = BTreeMap::new();
    for row in rows.iter().filter(|row| row.is_ok()) {
        if let Some(percent) = row.part_percent {
            parts.entry(&row.part).or_default().push((percent, row));
        }
    }
    let line = |(part, mut shares): (&str, Vec<(f64, &Row)>)| {
        shares.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, (most, largest)) = (shares[0].0, shares[shares.len() - 1]);
        let too_large = shares.iter().filter(|share| share.0 > 100.0).count();
        let largest = format!("{} {}", largest.key().size(), largest.key().design());
        vec![
            part.into(),
            shares.len().to_string(),
            format!("{least}%"),
            format!("{most}%"),
            largest,
            too_large.to_string(),
        ]
    };
    if parts.is_empty() {
        return Vec::new();
    }
    let head = [
        "part",
        "designs",
        "least",
        "most",
        "the largest",
        "too large",
    ];
    let meaning = "A design's share is the largest that it takes of the part's LUTs, FFs or DSPs.";
    vec![
        Block::Table(Table::new(&head, parts.into_iter().map(line))),
        Block::Text(meaning.into()),
    ]
}

fn versions(rows: &[Row]) -> Option<Block> {
    let mut uses: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    for row in rows {
        *uses
            .entry((row.tool.name(), &row.tool_version))
            .or_default() += 1;
        if !row.pnr_version.is_empty() {
            *uses.entry(("nextpnr", &row.pnr_version)).or_default() += 1;
        }
    }
    let line = |((tool, version), n): ((&str, &str), usize)| {
        vec![
            tool.into(),
            if version.is_empty() {
                "not recorded"
            } else {
                version
            }
            .into(),
            counted(n, "design"),
        ]
    };
    (!rows.is_empty()).then(|| {
        Block::Records(Table::new(
            &["tool", "version", "used for"],
            uses.into_iter().map(line),
        ))
    })
}
