//! Whether the formula's G is the best one, wherever the rows hold a sweep of G.

use std::collections::BTreeMap;

use super::formula_groups;
use crate::bench::row::{Key, Row};
use crate::flow::Tool;
use crate::report::document::Block;
use crate::report::plot::{ADDERS, DSPS, FFS, LUTS, Measure, is_used};
use crate::report::table::Table;

const MEASURES: [Measure; 4] = [ADDERS, DSPS, LUTS, FFS];

const RULE: &str = "Each cell is the G with the lowest count. Where that is not the formula's G, the brackets hold \
    the formula's count over the lowest. The formula minimises operations, which are the adders here; it does not \
    weigh their widths, or whether they are DSPs or LUTs.";

/// One design at several G, the formula's among them.
pub struct Sweep<'a> {
    key: Key,
    formula: &'a Row,
    rows: Vec<&'a Row>,
}

impl Sweep<'_> {
    /// The best G, the formula's on a tie, and the formula's count over that G's.
    fn best(&self, measure: &Measure) -> Option<(usize, f64)> {
        let at_formula = measure.1(self.formula).filter(|_| is_used(measure, &self.rows))?;
        let counts = self
            .rows
            .iter()
            .filter_map(|row| row.groups.zip(measure.1(row)));
        let better = counts
            .filter(|&(_, count)| count < at_formula)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        better
            .map(|(g, count)| (g, at_formula / count))
            .or(self.formula.groups.map(|g| (g, 1.0)))
    }

    fn line(&self) -> Vec<String> {
        let Key {
            coeffs,
            width,
            target,
            tool,
            ..
        } = &self.key;
        let swept: Vec<_> = self
            .rows
            .iter()
            .filter_map(|row| row.groups)
            .map(|g| g.to_string())
            .collect();
        let mut cells = vec![
            format!(
                "{} ({coeffs}, {width} bits, {target}, {tool})",
                self.key.size()
            ),
            self.key.design(),
            swept.join(" "),
            formula_groups(self.formula).to_string(),
        ];
        let (mut holds, mut fails) = (Vec::new(), Vec::new());
        for measure in &MEASURES {
            cells.push(match self.best(measure) {
                None => String::new(),
                Some((g, _)) if Some(g) == self.formula.groups => {
                    holds.push(measure.0);
                    g.to_string()
                }
                Some((g, ratio)) => {
                    fails.push(measure.0);
                    if ratio.is_finite() {
                        format!("{g} ({ratio:.3}×)")
                    } else {
                        format!("{g} (takes none)")
                    }
                }
            });
        }
        cells.push(match (holds.is_empty(), fails.is_empty()) {
            (true, true) => "not measured".into(),
            (false, true) => "holds".into(),
            (true, false) => "does not hold".into(),
            (false, false) => format!("holds for {} only", holds.join(", ")),
        });
        cells
    }
}

/// The sweeps of one tool or of all. The formula is for ±1 taps and says nothing of decimators.
pub fn sweeps(rows: &[Row], tool: Option<Tool>) -> Vec<Sweep<'_>> {
    let mut designs: BTreeMap<Key, Vec<&Row>> = BTreeMap::new();
    let applies =
        |r: &&Row| r.is_ok() && r.groups.is_some() && r.d == 1 && !r.coeffs.starts_with("file:");
    for row in rows
        .iter()
        .filter(applies)
        .filter(|row| tool.is_none_or(|tool| tool == row.tool))
    {
        designs
            .entry(Key {
                groups: None,
                ..row.key()
            })
            .or_default()
            .push(row);
    }
    designs.retain(|_, rows| rows.iter().any(|row| row.groups != rows[0].groups));
    let sweep = |(key, rows): (Key, Vec<_>)| {
        let g = formula_groups(rows[0]);
        Some(Sweep {
            key,
            formula: rows
                .iter()
                .copied()
                .find(|row: &&Row| row.groups == Some(g))?,
            rows,
        })
    };
    designs.into_iter().filter_map(sweep).collect()
}

/// The verdict over all sweeps, in a line.
pub fn summary(sweeps: &[Sweep]) -> String {
    let score = |measure: &Measure| {
        let ratios: Vec<_> = sweeps
            .iter()
            .filter_map(|sweep| sweep.best(measure))
            .map(|best| best.1)
            .collect();
        let held = ratios.iter().filter(|&&ratio| ratio == 1.0).count();
        (!ratios.is_empty()).then_some((measure.0, held, ratios.len()))
    };
    let scores: Vec<_> = MEASURES.iter().filter_map(score).collect();
    let verdict = if scores.is_empty() {
        return "not swept here: see results/groups/, from firbank bench-grid groups".into();
    } else if scores.iter().all(|(_, held, all)| held == all) {
        "holds"
    } else if scores.iter().all(|&(_, held, _)| held == 0) {
        "does not hold"
    } else {
        "holds in part"
    };
    let scores: Vec<_> = scores
        .iter()
        .map(|(name, held, all)| format!("{name} in {held} of {all}"))
        .collect();
    format!("{verdict}: of the sweeps, best for {}", scores.join(", "))
}

/// The report's section; empty without a sweep.
pub fn blocks(rows: &[Row]) -> Vec<Block> {
    let sweeps = sweeps(rows, None);
    if sweeps.is_empty() {
        return Vec::new();
    }
    let head = [
        &["Bank", "Design", "G swept", "Formula's G"][..],
        &MEASURES.map(|m| m.0),
        &["Verdict"],
    ]
    .concat();
    vec![
        Block::Heading(2, "Is the formula's G the best?".into()),
        Block::Text(format!("The claim {}.", summary(&sweeps))),
        Block::Records(Table::new(&head, sweeps.iter().map(Sweep::line)).without_empty_columns()),
        Block::Text(RULE.into()),
    ]
}
