//! Tables I to V: a design a column and a resource a row, as in the paper.

use super::Measured;
use super::published::Published;
use crate::arch::Arch;
use crate::bench::row::Row;
use crate::report::escape::latex;
use crate::report::table::{Table, rounded};
use crate::target::Map;

/// A table with its caption and footnotes.
#[derive(Debug)]
pub struct Captioned {
    /// For `\label`.
    pub label: String,
    pub caption: String,
    pub table: Table,
    pub notes: Vec<String>,
}

impl Captioned {
    pub fn latex(&self) -> String {
        let Self {
            label,
            caption,
            table,
            notes,
        } = self;
        // LaTeX puts its own "Table 1:" first.
        let caption = if caption.starts_with("Table") {
            format!("The paper's {caption}")
        } else {
            caption.clone()
        };
        let rule = |cells: Vec<String>| format!("{} \\\\ \\hline\n", cells.join(" & "));
        let stacked = |name: &String| {
            format!(
                "\\shortstack{{\\strut {}}}",
                latex(name).replace(", ", "\\\\ ")
            )
        };
        let shape = |column: usize| match table.is_prose(column) {
            _ if table.is_numeric(column) => "r|",
            true => "p{0.22\\linewidth}|",
            false => "l|",
        };
        let mut out = format!(
            "\\begin{{table*}}\n\\centering\\scriptsize\\setlength{{\\tabcolsep}}{{3pt}}\\renewcommand{{\\arraystretch}}{{1.2}}\n\
             \\caption{{{}}}\n\\label{{firbank:{label}}}\n\\begin{{tabular}}{{|{}}}\n\\hline\n",
            latex(&caption),
            (0..table.head.len()).map(shape).collect::<String>()
        );
        out += &rule(table.head.iter().map(stacked).collect());
        out.extend(
            table
                .rows
                .iter()
                .map(|row| rule(row.iter().map(|cell| latex(cell)).collect())),
        );
        out += "\\end{tabular}\n";
        out.extend(
            notes
                .iter()
                .map(|note| format!("\\par\\smallskip {}\n", latex(note))),
        );
        out + "\\end{table*}\n"
    }
}

/// `ours (the paper's)`, with a dash where we have no figure to set beside it.
pub(super) fn beside(ours: Option<String>, theirs: Option<String>) -> String {
    match (ours, theirs) {
        (ours, Some(theirs)) => format!("{} ({theirs})", ours.as_deref().unwrap_or("–")),
        (ours, None) => ours.unwrap_or_default(),
    }
}

pub(super) fn signed(delay: i128) -> String {
    if delay > 0 {
        format!("+{delay}")
    } else {
        delay.to_string().replace('-', "−")
    }
}

/// The first stage of `79@2x+32@4x` as `79@2×`, or the rest. Nothing for a design of one stage.
fn stage(stages: &str, first: bool) -> Option<String> {
    let (subset, outer) = stages.split_once('+')?;
    Some(if first { subset } else { outer }.replace('x', "×"))
}

type Line = (
    &'static str,
    fn(&Measured, &Row) -> Option<String>,
    fn(&Published) -> Option<String>,
);

fn figure(n: impl Into<Option<u64>>) -> Option<String> {
    n.into().map(|n| n.to_string())
}

const LINES: [Line; 11] = [
    (
        "LUT as logic",
        |_, r| figure(r.lut_logic),
        |p| figure(p.lut_logic),
    ),
    (
        "LUT as memory",
        |_, r| figure(r.lut_mem),
        |p| figure(p.lut_mem),
    ),
    ("FFs", |_, r| figure(r.ff), |p| figure(p.ff)),
    ("Latches", |_, r| figure(r.latch), |p| figure(p.latch)),
    ("DSP48", |_, r| figure(r.dsp), |p| figure(p.dsp)),
    (
        "DSP48, subset stage",
        |_, r| stage(&r.dsp_by_stage, true),
        |p| stage(p.dsp_by_stage, true),
    ),
    (
        "DSP48, outer stage",
        |_, r| stage(&r.dsp_by_stage, false),
        |p| stage(p.dsp_by_stage, false),
    ),
    (
        "Fs",
        |_, r| r.fs.map(|fs| format!("{}×", rounded(fs, 2))),
        |p| Some(format!("{}×", p.fs)),
    ),
    ("CARRY8", |_, r| figure(r.carry8), |p| figure(p.carry8)),
    (
        "Delay against direct",
        |m, r| m.delay(r).map(signed),
        |p| Some(signed(p.delay.into())),
    ),
    ("Latency", |_, r| figure(r.latency), |_| None),
];

struct Column<'a> {
    name: String,
    ours: Option<&'a Row>,
    theirs: Option<&'a Published>,
}

fn table(measured: &Measured, columns: &[Column]) -> Table {
    let name = |column: &Column| match column.ours.filter(|row| !row.is_ok()) {
        Some(row) => format!("{}, {}", column.name, row.status),
        None => column.name.clone(),
    };
    let line = |&(label, ours, theirs): &Line| -> Vec<String> {
        let cell = |c: &Column| {
            beside(
                c.ours.filter(|r| r.is_ok()).and_then(|r| ours(measured, r)),
                c.theirs.and_then(theirs),
            )
        };
        std::iter::once(label.into())
            .chain(columns.iter().map(cell))
            .collect()
    };
    Table {
        head: std::iter::once(String::new())
            .chain(columns.iter().map(name))
            .collect(),
        rows: LINES
            .iter()
            .map(line)
            .filter(|cells| cells[1..].iter().any(|cell| !cell.is_empty()))
            .collect(),
    }
}

/// The paper's table, and one of the same shape for the designs that it does not have.
pub(super) fn of(measured: &Measured) -> Vec<Captioned> {
    let (case, tool) = (measured.case, measured.tool);
    let in_paper: Vec<_> = (case.designs.iter())
        .map(|p| Column {
            name: p.arch.to_string(),
            ours: measured.find(p.arch, Map::Dsp),
            theirs: Some(p),
        })
        .collect();
    let extra = |&row: &&'_ Row| {
        let mark = if row.arch == Arch::Strided { "†" } else { "" };
        let fold = row
            .fold
            .map(|fold| format!(", fold {fold}"))
            .unwrap_or_default();
        format!("{}{mark}, {}{fold}", row.arch, row.map)
    };
    let others: Vec<_> = (measured.rows.iter())
        .filter(|&&row| in_paper.iter().all(|column| column.ours != Some(row)))
        .map(|row| Column {
            name: extra(row),
            ours: Some(row),
            theirs: None,
        })
        .collect();

    let what = match case.u {
        1 => format!("{} filters of {} taps", case.k, case.m),
        u => format!("interpolation by {u} with {} taps", case.m),
    };
    let mut tables = Vec::new();
    if in_paper.iter().any(|column| column.ours.is_some()) {
        let note = "Mapped to dsp; the paper's figure is in brackets. Our delay and latency are in input samples, \
            the paper's delay in clock cycles.";
        tables.push(Captioned {
            label: format!("{}-{tool}", case.numeral),
            caption: format!("Table {}: {what} ({tool})", case.numeral),
            table: table(measured, &in_paper),
            notes: vec![note.into()],
        });
    }
    if !others.is_empty() {
        let mut note =
            "Delay is against direct on dsp for a dsp design, and on fabric for the others."
                .to_owned();
        if measured.rows.iter().any(|row| row.arch == Arch::Strided) {
            note += " † Ours: strided is firbank's own architecture.";
        }
        tables.push(Captioned {
            label: format!("{}-{tool}-more", case.numeral),
            caption: format!(
                "Beyond Table {}: designs that the paper does not have ({tool})",
                case.numeral
            ),
            table: table(measured, &others),
            notes: vec![note],
        });
    }
    tables
}
