//! Resources against one parameter, with the others held.

use std::collections::BTreeMap;

use super::{ADDERS, DSPS, FFS, Figure, LUTS, Mark, Measure, Panel, is_used, series_of};
use crate::arch::Arch;
use crate::bench::row::{Key, Row};
use crate::report::paper::is_default;
use crate::target::Map;

/// Sweeps of G that are drawn for a target and tool. Of another parameter one is.
const GROUP_SWEEPS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    K,
    M,
    U,
    D,
    Width,
    Groups,
}

impl Parameter {
    const ALL: [Self; 6] = [
        Self::K,
        Self::M,
        Self::U,
        Self::D,
        Self::Width,
        Self::Groups,
    ];

    /// The flag, the symbol and what it means.
    fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::K => ("k", "K", "filters"),
            Self::M => ("m", "M", "taps a filter"),
            Self::U => ("u", "U", "interpolation"),
            Self::D => ("d", "D", "decimation"),
            Self::Width => ("width", "width", "bits"),
            Self::Groups => ("groups", "G", "groups"),
        }
    }

    fn of(self, row: &Row) -> Option<usize> {
        match self {
            Self::K => Some(row.k),
            Self::M => Some(row.m),
            Self::U => Some(row.u),
            Self::D => Some(row.d),
            Self::Width => Some(row.width as usize),
            Self::Groups => row.groups,
        }
    }

    /// What the rows of one plot have in common.
    fn held(self, row: &Row) -> Key {
        let mut key = row.key().problem();
        match self {
            Self::K => {
                key.k = 0;
                // The choice of PRNs is how K varies.
                if key.coeffs.starts_with("code:gps-l1ca:") {
                    key.coeffs = "code:gps-l1ca".into();
                }
            }
            Self::M => key.m = 0,
            Self::U => key.u = 0,
            Self::D => key.d = 0,
            Self::Width => key.width = 0,
            Self::Groups => {}
        }
        key
    }
}

/// For each parameter that varies, and each target and tool, the longest sweep in the rows.
pub fn figures(rows: &[Row]) -> Vec<Figure> {
    let mut figures = Vec::new();
    for parameter in Parameter::ALL {
        let mut sweeps: BTreeMap<Key, Vec<&Row>> = BTreeMap::new();
        for row in rows
            .iter()
            .filter(|row| row.is_ok() && parameter.of(row).is_some())
        {
            sweeps.entry(parameter.held(row)).or_default().push(row);
        }
        let mut by_flow: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (key, rows) in sweeps {
            let length = lines(parameter, &rows)
                .values()
                .map(BTreeMap::len)
                .max()
                .unwrap_or(0);
            if length > 1 {
                by_flow
                    .entry((key.target, key.tool))
                    .or_default()
                    .push((length, key, rows));
            }
        }
        for ((target, tool), mut sweeps) in by_flow {
            sweeps.sort_by_key(|(length, key, rows)| {
                std::cmp::Reverse((*length, rows.len(), key.k + key.m))
            });
            let shown = if parameter == Parameter::Groups {
                GROUP_SWEEPS
            } else {
                1
            };
            for (i, (_, key, rows)) in sweeps.iter().take(shown).enumerate() {
                let number = if i == 0 {
                    String::new()
                } else {
                    format!("-{}", i + 1)
                };
                let name = format!("{}-{target}-{tool}{number}", parameter.names().0);
                let mut figure = figure(name, parameter, key, rows);
                if sweeps.len() > shown {
                    figure.caption += &format!(
                        " The rows hold {} such sweeps; none is longer.",
                        sweeps.len()
                    );
                }
                figures.push(figure);
            }
        }
    }
    figures.retain(|figure| !figure.panels.is_empty());
    figures
}

/// One row for each architecture, mapping and value: the one with the default G and fold if it is
/// there, and else the first.
fn lines<'a>(
    parameter: Parameter,
    rows: &[&'a Row],
) -> BTreeMap<(Map, Arch), BTreeMap<usize, &'a Row>> {
    let mut lines: BTreeMap<_, BTreeMap<_, &Row>> = BTreeMap::new();
    for &row in rows {
        let Some(x) = parameter.of(row) else { continue };
        let chosen = lines
            .entry((row.map, row.arch))
            .or_default()
            .entry(x)
            .or_insert(row);
        if is_default(row) > is_default(chosen) {
            *chosen = row;
        }
    }
    lines
}

fn figure(name: String, parameter: Parameter, held: &Key, rows: &[&Row]) -> Figure {
    let lines = lines(parameter, rows);
    let panel = |&(label, measure): &Measure| {
        let series = lines.iter().map(|(&(map, arch), points)| {
            let mut series = series_of(arch, map);
            for (&x, row) in points {
                let Some(y) = measure(row) else { continue };
                let note = format!("{} {}: {y} {label}", row.key().size(), row.key().design());
                series.line.push((x as f64, y));
                series.marks.push(Mark {
                    x: x as f64,
                    y,
                    note,
                });
            }
            series
        });
        Panel {
            y_label: label.into(),
            series: series.collect(),
        }
    };
    let measures = [LUTS, FFS, DSPS]
        .into_iter()
        .chain((parameter == Parameter::Groups).then_some(ADDERS));
    let panels = measures
        .filter(|measure| is_used(measure, rows))
        .map(|measure| panel(&measure))
        .collect();

    let sizes = [
        ("K", held.k, 0),
        ("M", held.m, 0),
        ("U", held.u, 1),
        ("D", held.d, 1),
    ];
    let mut fixed: Vec<_> = sizes
        .iter()
        .filter(|(_, value, usual)| value > usual)
        .map(|(name, n, _)| format!("{name}={n}"))
        .collect();
    fixed.extend((held.width > 0).then(|| format!("{} bits", held.width)));
    fixed.extend([
        held.coeffs.clone(),
        held.target.to_string(),
        held.tool.to_string(),
    ]);

    let (_, symbol, meaning) = parameter.names();
    let drawn: usize = lines.values().map(BTreeMap::len).sum();
    let choice = if drawn < rows.len() {
        " Where G or the fold varies too, the default is drawn, or else the least."
    } else {
        ""
    };
    Figure {
        name,
        title: format!("Resources against {symbol} ({})", fixed.join(", ")),
        caption: format!("LUTs are logic and memory together.{choice}"),
        x_label: format!("{symbol} ({meaning})"),
        panels,
    }
}
