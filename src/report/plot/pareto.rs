//! Area against sample rate, among the designs that do the same job.

use std::collections::BTreeMap;

use super::{DSPS, FFS, Figure, LUTS, Mark, Measure, Panel, Series, Style, is_used, series_of};
use crate::bench::row::{Key, Row};
use crate::report::table::{counted, rounded};

/// Banks drawn, of those with measured timing and of those without.
const TIMED: usize = 12;
const UNTIMED: usize = 3;

const MEASURED: Measure = ("sample rate (MS/s, measured)", |row| row.msps);
const PER_CLOCK: Measure = ("samples a clock (no timing measured)", |row| {
    row.clocks_per_sample
        .filter(|&n| n > 0)
        .map(|n| 1.0 / n as f64)
});
/// The one measure that weighs DSPs against LUTs.
const SHARE: Measure = ("largest share of the part (%)", |row| row.part_percent);

/// The figures, and how many more banks could have had one.
pub fn figures(rows: &[Row]) -> (Vec<Figure>, usize) {
    let mut banks: BTreeMap<Key, Vec<&Row>> = BTreeMap::new();
    for row in rows
        .iter()
        .filter(|row| row.is_ok() && row.luts().is_some())
    {
        banks.entry(row.key().problem()).or_default().push(row);
    }
    let rated =
        |rate: Measure, rows: &[&Row]| rows.iter().filter(|row| rate.1(row).is_some()).count();
    let (timed, untimed): (Vec<_>, Vec<_>) = banks
        .into_iter()
        .partition(|(_, rows)| rated(MEASURED, rows) > 1);
    let (mut figures, mut left_out) = (Vec::new(), 0);
    for (mut banks, rate, most) in [(timed, MEASURED, TIMED), (untimed, PER_CLOCK, UNTIMED)] {
        banks.retain(|(_, rows)| rated(rate, rows) > 1);
        banks.sort_by_cached_key(|(key, rows)| {
            let rates_differ = rows.iter().any(|row| rate.1(row) != rate.1(rows[0]));
            std::cmp::Reverse((rates_differ, key.k * key.m, rows.len()))
        });
        left_out += banks.len().saturating_sub(most);
        for (key, rows) in banks.iter().take(most) {
            let Key {
                k,
                m,
                u,
                d,
                target,
                tool,
                ..
            } = key;
            let factor = |letter, n: &usize| {
                if *n > 1 {
                    format!("-{letter}{n}")
                } else {
                    String::new()
                }
            };
            let stem = format!(
                "pareto-{k}x{m}{}{}-{target}-{tool}",
                factor('u', u),
                factor('d', d)
            );
            let twins = figures
                .iter()
                .filter(|figure: &&Figure| figure.name.starts_with(&stem))
                .count();
            let name = if twins == 0 {
                stem
            } else {
                format!("{stem}-{}", twins + 1)
            };
            figures.push(figure(name, key, rows, rate));
        }
    }
    figures.retain(|figure| !figure.panels.is_empty());
    (figures, left_out)
}

/// The (rate, area) points that no other beats in one without losing in the other, slowest first.
fn front(mut points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    points.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
    let mut least = f64::INFINITY;
    points.retain(|&(_, area)| area < least && std::mem::replace(&mut least, area) > area);
    points.reverse();
    points
}

/// The least area that reaches each rate: a staircase through the front.
fn staircase(front: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let starts = std::iter::once(0.0).chain(front.iter().map(|point| point.0));
    starts
        .zip(front)
        .flat_map(|(from, &(to, area))| [(from, area), (to, area)])
        .collect()
}

fn panel((label, area): Measure, rows: &[&Row], rate: Measure) -> Panel {
    let mut by_design = BTreeMap::new();
    let mut points = Vec::new();
    for row in rows {
        let Some((x, y)) = rate.1(row).zip(area(row)) else {
            continue;
        };
        let note = format!(
            "{}: {label} {y}, rate {}",
            row.key().design(),
            rounded(x, 3)
        );
        let series = by_design
            .entry((row.map, row.arch))
            .or_insert_with(|| series_of(row.arch, row.map));
        series.marks.push(Mark { x, y, note });
        points.push((x, y));
    }
    let line = staircase(&front(points));
    let guide = Series {
        label: "Pareto front".into(),
        style: Style::Guide,
        line,
        marks: Vec::new(),
    };
    Panel {
        y_label: label.into(),
        series: by_design.into_values().chain([guide]).collect(),
    }
}

fn figure(name: String, bank: &Key, all: &[&Row], rate: Measure) -> Figure {
    let rows: Vec<_> = all
        .iter()
        .copied()
        .filter(|row| rate.1(row).is_some())
        .collect();
    let mut measures = vec![LUTS, FFS];
    let mut caption =
        "Lower and further right is better. The grey line is the least that reaches each rate."
            .to_owned();
    if is_used(&DSPS, &rows) {
        measures.push(DSPS);
        measures.extend(
            rows.iter()
                .all(|row| row.part == rows[0].part)
                .then_some(SHARE),
        );
        caption += " Each front weighs one resource: a design low in LUTs may be high in DSPs.";
    }
    if rows.len() < all.len() {
        caption += &format!(
            " Not drawn, for want of a rate: {}.",
            counted(all.len() - rows.len(), "design")
        );
    }
    let Key {
        coeffs,
        width,
        target,
        tool,
        ..
    } = bank;
    Figure {
        name,
        title: format!(
            "Area against sample rate ({}, {width} bits, {coeffs}, {target}, {tool})",
            bank.size()
        ),
        caption,
        x_label: rate.0.into(),
        panels: measures
            .into_iter()
            .filter(|m| is_used(m, &rows))
            .map(|m| panel(m, &rows, rate))
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arch::Arch;
    use crate::bench::row::example;

    #[test]
    fn the_front_drops_what_is_beaten_or_only_tied() {
        let points = vec![
            (1.0, 9.0),
            (0.5, 4.0),
            (1.0, 7.0),
            (0.25, 4.0),
            (0.125, 2.0),
            (0.3, 5.0),
        ];
        assert_eq!(front(points), [(0.125, 2.0), (0.5, 4.0), (1.0, 7.0)]);
        assert_eq!(
            staircase(&[(2.0, 3.0), (4.0, 5.0)]),
            [(0.0, 3.0), (2.0, 3.0), (2.0, 5.0), (4.0, 5.0)]
        );
    }

    #[test]
    fn measured_and_nominal_rates_never_share_an_axis() {
        let mut rows =
            [Arch::Direct, Arch::ShareMac, Arch::Strided].map(|arch| example(4, 8, arch));
        assert_eq!(figures(&rows).0[0].x_label, PER_CLOCK.0);
        (rows[0].msps, rows[1].msps) = (Some(100.0), Some(150.0));
        let figure = &figures(&rows).0[0];
        let xs: Vec<_> = figure.panels[0]
            .series
            .iter()
            .flat_map(|s| &s.marks)
            .map(|mark| mark.x)
            .collect();
        assert_eq!(
            (figure.x_label.as_str(), xs),
            (MEASURED.0, vec![100.0, 150.0])
        );
        assert!(figure.caption.ends_with("for want of a rate: 1 design."));
    }
}
