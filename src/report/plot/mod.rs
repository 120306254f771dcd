//! Plots as plain data, and the ones that any set of rows gets.

pub(super) mod pareto;
mod svg;
pub(super) mod sweeps;

use crate::arch::Arch;
use crate::bench::row::Row;
use crate::target::Map;

/// Panels side by side, with one title and one legend.
#[derive(Debug, Clone)]
pub struct Figure {
    /// The file's stem: never a user's text.
    pub name: String,
    pub title: String,
    pub caption: String,
    pub x_label: String,
    pub panels: Vec<Panel>,
}

impl Figure {
    pub fn file(&self) -> String {
        format!("plots/{}.svg", self.name)
    }
}

#[derive(Debug, Clone)]
pub struct Panel {
    pub y_label: String,
    pub series: Vec<Series>,
}

#[derive(Debug, Clone)]
pub struct Series {
    pub label: String,
    pub style: Style,
    /// The vertices of the line; none for a scatter.
    pub line: Vec<(f64, f64)>,
    pub marks: Vec<Mark>,
}

#[derive(Debug, Clone)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    /// Shown under the pointer.
    pub note: String,
}

/// No series is told from another by colour alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// The n-th colour with the n-th shape, in one of three finishes.
    Data(usize, Finish),
    /// A broad pale line under the data.
    Guide,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finish {
    /// Filled marks on a solid line.
    Solid,
    /// Hollow marks on a dashed line.
    Hollow,
    /// Tinted marks with a black edge, on a dotted line.
    Tinted,
}

/// An empty series that looks the same in every plot of this architecture and mapping.
fn series_of(arch: Arch, map: Map) -> Series {
    let finish = match map {
        Map::Dsp => Finish::Solid,
        Map::Fabric => Finish::Hollow,
        Map::Ternary => Finish::Tinted,
    };
    let style = Style::Data(arch as usize, finish);
    Series {
        label: format!("{arch} {map}"),
        style,
        line: Vec::new(),
        marks: Vec::new(),
    }
}

/// A named figure of a row.
pub(super) type Measure = (&'static str, fn(&Row) -> Option<f64>);

pub(super) const LUTS: Measure = ("LUTs", |row| row.luts().map(|n| n as f64));
pub(super) const FFS: Measure = ("FFs", |row| row.ff.map(|n| n as f64));
pub(super) const DSPS: Measure = ("DSPs", |row| row.dsp.map(|n| n as f64));
pub(super) const ADDERS: Measure = ("adders", |row| row.adders.map(|n| n as f64));

/// Whether any of the rows takes some of it.
pub(super) fn is_used(measure: &Measure, rows: &[&Row]) -> bool {
    rows.iter().any(|row| measure.1(row) > Some(0.0))
}
