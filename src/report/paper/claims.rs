//! The paper's claims, each judged by a stated rule on the measured rows.

use super::groups::{self, Sweep};
use super::published::Published;
use super::tables::{beside, signed};
use super::{Captioned, Measured};
use crate::arch::Arch;
use crate::bench::row::Row;
use crate::report::plot::{DSPS, FFS, LUTS};
use crate::report::table::Table;
use crate::target::Map;

/// The most that the paper adds to a bank's delay and calls insignificant.
const LITTLE_DELAY: i128 = 4;

/// Below this, two designs' LUTs are little more than their control logic, and their ratio is noise.
const FEW_LUTS: f64 = 100.0;
const FEWER_LUTS: &str = "Up to 50% fewer LUTs";

const RULES: &str = "Each figure is the design's over direct's with the same mapping (for delay: less direct's, \
    in input samples); the paper's own is in brackets. A saving holds if it reaches 50% in at least one of the \
    tables shown, and falls short if it is smaller. Delay is little if it is at most 4, the most that the paper \
    reports for a bank.";

/// The designs that the claims are about. `share-systolic` is only said to add little delay.
const SAME_RATE: [Arch; 2] = [Arch::ShareTree, Arch::ShareMac];

type Ratio = (
    &'static str,
    fn(&Row) -> Option<f64>,
    fn(&Published) -> u64,
    fn(&[(&str, f64)]) -> String,
);

const RATIOS: [Ratio; 4] = [
    ("Up to 50% fewer DSPs", DSPS.1, |p| p.dsp, saving),
    ("Up to 50% fewer registers", FFS.1, |p| p.ff, saving),
    (FEWER_LUTS, LUTS.1, |p| p.lut_logic + p.lut_mem, saving),
    (
        "No faster clock",
        |row| row.fs,
        |p| p.fs,
        |ratios| everywhere(&tables_where(ratios, |r| r > 1.0)),
    ),
];

fn tables_where<T: Copy>(values: &[(&str, T)], test: impl Fn(T) -> bool) -> String {
    let numerals: Vec<_> = values
        .iter()
        .filter(|(_, value)| test(*value))
        .map(|(numeral, _)| *numeral)
        .collect();
    numerals.join(", ")
}

fn everywhere(exceptions: &str) -> String {
    if exceptions.is_empty() {
        "holds".into()
    } else {
        format!("does not hold in {exceptions}")
    }
}

fn saving(ratios: &[(&str, f64)]) -> String {
    let best = ratios
        .iter()
        .map(|&(_, ratio)| ratio)
        .fold(f64::INFINITY, f64::min);
    if best >= 1.0 {
        return "does not hold: never fewer".into();
    }
    // Rounded down, so that 49.6% does not read as 50%.
    let percent = ((1.0 - best) * 100.0 + 1e-9).floor();
    let worse = tables_where(ratios, |ratio| ratio > 1.0);
    let but = if worse.is_empty() {
        worse
    } else {
        format!(", but more in {worse}")
    };
    format!(
        "{}: up to {percent}% fewer{but}",
        if best <= 0.5 { "holds" } else { "falls short" }
    )
}

/// The design and `direct`, where both are good, and the paper's two on `dsp`.
type Pair<'a> = (
    Option<(&'a Row, &'a Row)>,
    Option<(&'static Published, &'static Published)>,
);

fn pair<'a>(measured: &Measured<'a>, arch: Arch, map: Map) -> Pair<'a> {
    let good = |arch| measured.find(arch, map).filter(|row| row.is_ok());
    let theirs = measured
        .case
        .published(arch)
        .zip(measured.case.published(Arch::Direct));
    (
        good(arch).zip(good(Arch::Direct)),
        theirs.filter(|_| map == Map::Dsp),
    )
}

fn line(claim: &str, design: String, cells: Vec<String>, verdict: String) -> Vec<String> {
    [vec![claim.into(), design], cells, vec![verdict]].concat()
}

fn ratio_line(
    cases: &[Measured],
    &(claim, ours, theirs, judge): &Ratio,
    arch: Arch,
    map: Map,
) -> Option<Vec<String>> {
    let (mut cells, mut ratios, mut few) = (Vec::new(), Vec::new(), claim == FEWER_LUTS);
    for measured in cases {
        let (rows, published) = pair(measured, arch, map);
        let counts = rows
            .and_then(|(row, direct)| ours(row).zip(ours(direct)))
            .filter(|&c| c != (0.0, 0.0));
        few &= counts.is_none_or(|(a, b)| a.max(b) < FEW_LUTS);
        ratios.extend(counts.map(|(a, b)| (measured.case.numeral, a / b)));
        cells.push(beside(
            counts.map(|(a, b)| {
                if b == 0.0 {
                    format!("{a} to 0")
                } else {
                    format!("{:.2}", a / b)
                }
            }),
            published.map(|(p, direct)| format!("{:.2}", theirs(p) as f64 / theirs(direct) as f64)),
        ));
    }
    let verdict = if few {
        format!("not judged: both take under {FEW_LUTS} LUTs")
    } else {
        judge(&ratios)
    };
    (!ratios.is_empty()).then(|| line(claim, format!("{arch} {map}"), cells, verdict))
}

fn delay_line(cases: &[Measured], arch: Arch, map: Map) -> Option<Vec<String>> {
    let (mut cells, mut delays) = (Vec::new(), Vec::new());
    for measured in cases {
        let (rows, published) = pair(measured, arch, map);
        let delay = rows.and_then(|(row, _)| measured.delay(row));
        delays.extend(delay.map(|delay| (measured.case.numeral, delay)));
        cells.push(beside(
            delay.map(signed),
            published.map(|(p, _)| signed(p.delay.into())),
        ));
    }
    let verdict = everywhere(&tables_where(&delays, |delay| delay > LITTLE_DELAY));
    (!delays.is_empty()).then(|| {
        line(
            "Little added delay",
            format!("{arch} {map}"),
            cells,
            verdict,
        )
    })
}

/// What the ratios on `dsp` are ratios to: without it they mislead in both directions.
fn baseline_note(cases: &[Measured]) -> Option<String> {
    let range = |get: &dyn Fn(&Measured) -> Option<u64>| {
        let (least, most) = (
            cases.iter().filter_map(get).min()?,
            cases.iter().filter_map(get).max()?,
        );
        Some(if least == most {
            least.to_string()
        } else {
            format!("{least} to {most}")
        })
    };
    let ours = |get: fn(&Row) -> Option<u64>| {
        range(&|m| get(m.find(Arch::Direct, Map::Dsp).filter(|r| r.is_ok())?))
    };
    Some(format!(
        "On dsp, our direct is a systolic chain that adds inside the slices: it takes {} LUTs and {} FFs \
         (the paper's takes {} and {}), and its latency is {} samples. That is hard to beat in LUTs and easy \
         to beat in delay, so the fabric rows are the fairer test of those claims.",
        ours(Row::luts)?,
        ours(|row| row.ff)?,
        range(&|m| m
            .case
            .published(Arch::Direct)
            .map(|p| p.lut_logic + p.lut_mem))?,
        range(&|m| m.case.published(Arch::Direct).map(|p| p.ff))?,
        ours(|row| row.latency)?,
    ))
}

/// `cases` are one tool's, and there is at least one.
pub(super) fn table(cases: &[Measured], sweeps: &[Sweep]) -> Captioned {
    let designs = |archs: &[Arch]| -> Vec<_> {
        Map::ALL
            .iter()
            .flat_map(|&map| archs.iter().map(move |&arch| (arch, map)))
            .collect()
    };
    let mut rows = Vec::new();
    let mut add = |claim: &str, lines: Vec<Vec<String>>, otherwise: String| {
        let blank = || {
            vec![line(
                claim,
                String::new(),
                vec![String::new(); cases.len()],
                otherwise,
            )]
        };
        rows.extend(if lines.is_empty() { blank() } else { lines });
    };
    let unmeasured = || "not measured: needs direct and a sharing design".to_owned();
    for ratio in &RATIOS {
        let lines = designs(&SAME_RATE)
            .into_iter()
            .filter_map(|(a, m)| ratio_line(cases, ratio, a, m));
        add(ratio.0, lines.collect(), unmeasured());
    }
    let sharing = designs(&[Arch::ShareTree, Arch::ShareMac, Arch::ShareSystolic]);
    add(
        "Little added delay",
        sharing
            .into_iter()
            .filter_map(|(a, m)| delay_line(cases, a, m))
            .collect(),
        unmeasured(),
    );
    add(
        "The formula's G is the best",
        Vec::new(),
        groups::summary(sweeps),
    );

    let numerals = cases.iter().map(|measured| measured.case.numeral);
    let head: Vec<_> = ["Claim", "Design"]
        .into_iter()
        .chain(numerals)
        .chain(["Verdict"])
        .collect();
    let tool = cases[0].tool;
    Captioned {
        label: format!("claims-{tool}"),
        caption: format!("The paper's claims, by table ({tool})"),
        table: Table::new(&head, rows),
        notes: std::iter::once(RULES.into())
            .chain(baseline_note(cases))
            .collect(),
    }
}
