//! The paper's plots of expected operations against G, from its formulas.

use crate::bench::results::csv_bytes;
use crate::report::plot::{Figure, Finish, Mark, Panel, Series, Style};
use crate::report::table::rounded;
use crate::sharing::{Outer, continuous, discrete};

pub const DATA_FILE: &str = "plots/operations.csv";

const K: usize = 8;
const TAPS: [usize; 4] = [60, 90, 120, 240];
/// Points on a continuous curve for each unit of G.
const STEPS: usize = 20;

/// Whether groups are whole, and how the outer sums are built.
const MODELS: [(bool, Outer); 4] = [
    (false, Outer::Mac),
    (false, Outer::Tree),
    (true, Outer::Mac),
    (true, Outer::Tree),
];

fn names((whole, outer): (bool, Outer)) -> (&'static str, &'static str) {
    (
        if whole { "discrete" } else { "continuous" },
        if outer == Outer::Mac { "mac" } else { "tree" },
    )
}

/// G, subset operations and outer operations.
fn curve((whole, outer): (bool, Outer), m: usize) -> Vec<[f64; 3]> {
    let point = |step: usize| {
        let g = step as f64 / STEPS as f64;
        let count = if whole {
            discrete(K, m, step / STEPS, outer)
        } else {
            continuous(K, m, g, outer)
        };
        [g, count.subset, count.outer]
    };
    (STEPS..=K * STEPS)
        .step_by(if whole { STEPS } else { 1 })
        .map(point)
        .collect()
}

fn series(
    label: String,
    style: Style,
    line: Vec<(f64, f64)>,
    marked: impl Fn(f64) -> bool,
) -> Series {
    let mark = |&(x, y): &(f64, f64)| Mark {
        x,
        y,
        note: format!("{label}, G={x}: {}", rounded(y, 1)),
    };
    Series {
        marks: line
            .iter()
            .filter(|point| marked(point.0))
            .map(mark)
            .collect(),
        label,
        style,
        line,
    }
}

fn figure(model: (bool, Outer)) -> Figure {
    let ((whole, outer), (grouping, sums)) = (model, names(model));
    let (mut totals, mut stages, mut minima) = (Vec::new(), Vec::new(), Vec::new());
    let is_whole = |g: f64| g.fract() == 0.0;
    for (i, m) in TAPS.into_iter().enumerate() {
        let curve = curve(model, m);
        let total: Vec<_> = curve
            .iter()
            .map(|&[g, subset, outer]| (g, subset + outer))
            .collect();
        let least = total.iter().fold(
            total[0],
            |least, &point| if point.1 < least.1 { point } else { least },
        );
        minima.push(format!("G={} for M={m} ({})", least.0, rounded(least.1, 0)));
        totals.push(series(
            format!("total, M={m}"),
            Style::Data(i + 1, Finish::Solid),
            total,
            |g| whole || g == least.0,
        ));
        let subset = curve.iter().map(|&[g, subset, _]| (g, subset)).collect();
        stages.push(series(
            format!("subset MACs, M={m}"),
            Style::Data(i + 1, Finish::Hollow),
            subset,
            is_whole,
        ));
    }
    let (unit, built) = if outer == Outer::Mac {
        ("MACs", "MACs")
    } else {
        ("adders", "trees")
    };
    let line = curve(model, TAPS[0])
        .iter()
        .map(|&[g, _, outer]| (g, outer))
        .collect();
    stages.push(series(
        format!("outer {unit}, any M"),
        Style::Data(0, Finish::Solid),
        line,
        is_whole,
    ));
    Figure {
        name: format!("operations-{sums}-{grouping}"),
        title: format!(
            "Expected operations against G (K={K}, outer sums as {built}, {grouping} grouping)"
        ),
        caption: format!(
            "The minimum{} is at {}.",
            if whole { "" } else { ", marked on the left," },
            minima.join(", ")
        ),
        x_label: "G (groups)".into(),
        panels: vec![
            Panel {
                y_label: "operations a sample".into(),
                series: totals,
            },
            Panel {
                y_label: "operations a sample, by stage".into(),
                series: stages,
            },
        ],
    }
}

pub fn figures() -> Vec<Figure> {
    MODELS.map(figure).into()
}

/// Every point of the figures, as CSV.
pub fn data() -> Vec<u8> {
    let mut records = vec![
        [
            "grouping",
            "outer_sums",
            "k",
            "m",
            "g",
            "subset",
            "outer",
            "total",
        ]
        .map(String::from)
        .into(),
    ];
    for (model, m) in MODELS
        .into_iter()
        .flat_map(|model| TAPS.map(|m| (model, m)))
    {
        for [g, subset, outer] in curve(model, m) {
            let figures =
                [K as f64, m as f64, g, subset, outer, subset + outer].map(|x| rounded(x, 3));
            records.push(
                <[_; 2]>::from(names(model))
                    .map(String::from)
                    .into_iter()
                    .chain(figures)
                    .collect(),
            );
        }
    }
    csv_bytes(records)
}
