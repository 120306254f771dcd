//! The table of all rows, and the table of failures.

use super::table::{Table, cell, counted, rounded};
use crate::bench::row::Row;

type Column = (&'static str, fn(&Row) -> String);

/// Said once, above the table, where all rows agree.
const SETTINGS: [Column; 7] = [
    ("taps", |r| r.coeffs.clone()),
    ("bits", |r| r.width.to_string()),
    ("target", |r| r.target.to_string()),
    ("tool", |r| r.tool.to_string()),
    ("part", |r| r.part.clone()),
    ("verified", |r| cell(r.verified)),
    ("status", |r| r.status.to_string()),
];

const POINT: [Column; 8] = [
    ("K", |r| r.k.to_string()),
    ("M", |r| r.m.to_string()),
    ("U", |r| r.u.to_string()),
    ("D", |r| r.d.to_string()),
    ("arch", |r| r.arch.to_string()),
    ("map", |r| r.map.to_string()),
    ("G", |r| cell(r.groups)),
    ("fold", |r| cell(r.fold)),
];

const COUNTS: [Column; 8] = [
    ("LUT logic", |r| cell(r.lut_logic)),
    ("LUT mem", |r| cell(r.lut_mem)),
    ("FF", |r| cell(r.ff)),
    ("latch", |r| cell(r.latch)),
    ("DSP", |r| cell(r.dsp)),
    ("BRAM", |r| cell(r.bram)),
    ("carry", |r| cell(r.carry)),
    ("adders", |r| cell(r.adders)),
];

const RATES: [Column; 8] = [
    ("Fs", |r| cell(r.fs.map(|fs| rounded(fs, 2)))),
    ("clocks", |r| cell(r.clocks_per_sample)),
    ("latency", |r| cell(r.latency)),
    ("Fmax MHz", |r| cell(r.fmax_mhz.map(|f| format!("{f:.1}")))),
    ("spread", |r| match (r.fmax_min_mhz, r.fmax_max_mhz) {
        (Some(min), Some(max)) if r.pnr_seeds > Some(1) => format!("{min:.1}–{max:.1}"),
        _ => String::new(),
    }),
    ("MS/s", |r| cell(r.msps.map(|f| format!("{f:.1}")))),
    ("WNS ns", |r| cell(r.wns_ns)),
    ("% of part", |r| {
        cell(r.part_percent.map(|p| format!("{p:.2}")))
    }),
];

/// A sentence with what all rows share, and a table with the rest. The counts of a row that is not
/// `ok` are left out: they are no result.
pub(super) fn results(rows: &[Row]) -> (String, Table) {
    let constant = |(_, get): &Column| {
        rows.first()
            .map(get)
            .filter(|first| rows.iter().all(|row| get(row) == *first))
    };
    let idle = |column: &Column| match column.0 {
        "U" | "D" => constant(column).is_some_and(|value| value == "1"),
        "latch" | "BRAM" => rows
            .iter()
            .all(|row| matches!(column.1(row).as_str(), "" | "0")),
        _ => false,
    };
    let shared = SETTINGS
        .iter()
        .filter_map(|c| Some((c.0, constant(c).filter(|value| !value.is_empty())?)));
    let phrase = |(name, value)| match name {
        "bits" => format!(", {value} bits"),
        "taps" | "part" => format!(", {name} {value}"),
        "verified" => format!(", {value} simulated"),
        "status" => format!(", all {value}"),
        _ => format!(", {value}"),
    };
    let shared: String = shared.map(phrase).collect();

    let varying = |columns: &'static [Column]| columns.iter().filter(|c| constant(c).is_none());
    let (before, after) = SETTINGS.split_at(4);
    let mut columns: Vec<(&Column, bool)> =
        varying(before).chain(&POINT).map(|c| (c, false)).collect();
    columns.extend(COUNTS.iter().chain(&RATES).map(|c| (c, true)));
    columns.extend(varying(after).map(|c| (c, false)));
    columns.retain(|(column, _)| !idle(column));

    let head: Vec<_> = columns.iter().map(|(column, _)| column.0).collect();
    let line = |row: &Row| {
        let show = |&((_, get), is_result): &(&Column, bool)| {
            cell((row.is_ok() || !is_result).then(|| get(row)))
        };
        columns.iter().map(show).collect()
    };
    let table = Table::new(&head, rows.iter().map(line)).without_empty_columns();
    (format!("{}{shared}.", counted(rows.len(), "design")), table)
}

/// The rows that are not `ok`, with their reasons.
pub(super) fn failures(rows: &[Row]) -> Table {
    let line = |row: &Row| {
        vec![
            row.key().to_string(),
            row.status.to_string(),
            row.message.clone(),
        ]
    };
    Table::new(
        &["design", "status", "reason"],
        rows.iter().filter(|row| !row.is_ok()).map(line),
    )
}
