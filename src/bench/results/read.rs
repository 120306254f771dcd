//! Reads a `results.csv` by column name, also after a trip through a spreadsheet.

use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

use csv::StringRecord;

use super::cells;
use crate::bench::row::{Domain, KEYS, Key, PointKey, Row, is_first_column};
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::text::Text;

/// Without these a row names no job. Any other column may be absent.
const REQUIRED: [&str; 12] = [
    "k", "m", "u", "d", "width", "coeffs", "arch", "map", "groups", "target", "tool", "status",
];

/// The columns at a line's end that are mostly empty. Spreadsheets may drop such cells, but a line
/// that lacks any other was cut off.
const DROPPABLE: [&str; 3] = ["message", "pattern", "tables"];

/// No number that identifies a row is refused below this, so that the limits of one release do not
/// keep it from reading another's file. It keeps products of two sizes in range.
const LEAST_LIMIT: u64 = 1 << 20;

/// A results file as read.
#[derive(Debug)]
pub struct Results {
    pub name: String,
    pub rows: Vec<Row>,
    /// The line that each row starts on.
    pub(super) lines: Vec<u64>,
    /// The columns that were passed over, and that rewriting the file would lose.
    pub unknown_columns: Vec<String>,
    /// Whether it has only the columns of format version 1, as the first release's files do.
    pub is_first_format: bool,
}

/// Reads the file at `path`. A header with no rows is a valid file: a shard can be empty.
pub fn read(path: &Path) -> Result<Results> {
    parse(&read_text(path)?)
}

pub fn parse(decoded: &Text) -> Result<Results> {
    let (name, text) = (decoded.name(), decoded.as_str());
    let (skipped, body, delimiter) = find_header(text).ok_or_else(|| {
        let what = if text.trim().is_empty() {
            "is empty"
        } else {
            "has no header row with k, m and arch"
        };
        Error::input(format!("{name} {what}"))
            .with_help("give a results.csv that `firbank bench-grid` wrote")
    })?;
    let mut records = reader(body, delimiter).into_records();
    let unreadable = |e: csv::Error| Error::input(format!("{name}: {e}"));
    let header = column_names(
        &records
            .next()
            .transpose()
            .map_err(unreadable)?
            .unwrap_or_default(),
    );

    let known = Row::columns();
    let mut columns = HashMap::new();
    for (i, column) in header
        .iter()
        .enumerate()
        .filter(|(_, column)| known.contains(column))
    {
        if columns.insert(column.as_str(), i).is_some() {
            return Err(Error::input(format!(
                "{name} has two columns named {column}"
            )));
        }
    }
    let absent: Vec<_> = REQUIRED
        .into_iter()
        .filter(|column| !columns.contains_key(column))
        .collect();
    if !absent.is_empty() {
        return Err(Error::input(format!(
            "{name} has no column named {}",
            absent.join(" or ")
        )));
    }
    let needed = columns
        .iter()
        .filter(|(column, _)| !DROPPABLE.contains(column))
        .map(|(_, i)| i + 1)
        .max();

    let unknown_columns = header
        .iter()
        .filter(|c| !c.is_empty() && !known.contains(c))
        .cloned()
        .collect();
    let mut results = Results {
        name: name.into(),
        rows: Vec::new(),
        lines: Vec::new(),
        unknown_columns,
        is_first_format: columns.keys().all(|column| is_first_column(column)),
    };
    for record in records {
        let record = record.map_err(unreadable)?;
        let line = skipped + record.position().map_or(0, |at| start_line(body, at));
        let filled = record.iter().filter(|cell| !cell.is_empty()).count();
        let is_comment =
            record.get(0).is_some_and(|cell| cell.starts_with('#')) && filled < REQUIRED.len() - 1;
        if filled == 0 || is_comment || column_names(&record) == header {
            continue;
        }
        let at = |problem: String| Error::input(format!("{name}:{line}: {problem}"));
        if Some(record.len()) < needed
            || record
                .iter()
                .skip(header.len())
                .any(|cell| !cell.is_empty())
        {
            return Err(at(format!(
                "the line has {} cells, and the header {}",
                record.len(),
                header.len()
            )));
        }
        results.rows.push(
            Line {
                columns: &columns,
                record: &record,
                delimiter,
            }
            .row()
            .map_err(at)?,
        );
        results.lines.push(line);
    }
    Ok(results)
}

/// A record's position is that of the blank lines before it.
fn start_line(body: &str, at: &csv::Position) -> u64 {
    at.line()
        + body
            .as_bytes()
            .iter()
            .skip(at.byte() as usize)
            .take_while(|&&b| b == b'\n')
            .count() as u64
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .delimiter(delimiter);
    builder.from_reader(text.as_bytes())
}

fn column_names(record: &StringRecord) -> Vec<String> {
    record
        .iter()
        .map(|name| name.to_lowercase().replace([' ', '-'], "_"))
        .collect()
}

/// The number of lines above the header (a title, `sep=;`), the text from there on, and the delimiter.
fn find_header(text: &str) -> Option<(u64, &str, u8)> {
    let mut rest = text;
    for (skipped, line) in (0..100).zip(text.split_inclusive('\n')) {
        for delimiter in *b",;\t|" {
            let Some(Ok(record)) = reader(line, delimiter).into_records().next() else {
                continue;
            };
            let names = column_names(&record);
            if REQUIRED
                .iter()
                .filter(|column| names.iter().any(|name| name == *column))
                .count()
                >= 3
            {
                return Some((skipped, rest, delimiter));
            }
        }
        rest = &rest[line.len()..];
    }
    None
}

type Parsed<T> = std::result::Result<T, String>;

struct Line<'a> {
    columns: &'a HashMap<&'a str, usize>,
    record: &'a StringRecord,
    delimiter: u8,
}

impl Line<'_> {
    fn cell(&self, column: &str) -> &str {
        self.columns
            .get(column)
            .and_then(|&i| self.record.get(i))
            .unwrap_or("")
    }

    fn value(&self, column: &str) -> Option<&str> {
        Some(self.cell(column)).filter(|cell| !cells::is_blank(cell))
    }

    fn text(&self, column: &str) -> String {
        cells::text(self.value(column).unwrap_or("")).to_owned()
    }

    fn word<T: FromStr<Err = Error>>(&self, column: &str) -> Parsed<Option<T>> {
        self.value(column)
            .map(|cell| cell.parse().map_err(|e: Error| e.to_string()))
            .transpose()
    }

    fn count<T: TryFrom<u64>>(&self, column: &str) -> Parsed<Option<T>> {
        let read = |cell| {
            let number = cells::count(cell, self.delimiter)
                .and_then(|n| n.try_into().map_err(|_| "too large"));
            number.map_err(|why| format!("{column} is {cell:?}, which is {why}"))
        };
        self.value(column).map(read).transpose()
    }

    fn real(&self, column: &str) -> Parsed<Option<f64>> {
        let read =
            |cell| cells::real(cell).map_err(|why| format!("{column} is {cell:?}, which is {why}"));
        self.value(column).map(read).transpose()
    }

    /// A key's cell in its usual spelling, or `None` if it is empty or the file has no such column.
    fn key_cell(&self, key: &PointKey) -> Parsed<Option<String>> {
        let column = key.column;
        let Some(cell) = self.value(column) else {
            return Ok(None);
        };
        match &key.domain {
            Domain::Numbers { valid, .. } => match self.count::<u64>(column)? {
                Some(n) if n < *valid.start() || n > LEAST_LIMIT.max(*valid.end()) => {
                    Err(format!("{column} is {n}, which no design has"))
                }
                number => Ok(number.map(|n| n.to_string())),
            },
            Domain::Switch => match cells::switch(cell) {
                Some(is_on) => Ok(Some(is_on.to_string())),
                None => Err(format!("{column} is {cell:?}; valid: true, false")),
            },
            Domain::Words(_) | Domain::Text => Ok(Some(self.text(column))),
        }
    }

    fn key(&self) -> Parsed<Key> {
        let mut identity = Key::default();
        for key in KEYS.iter() {
            let may_be_empty =
                !REQUIRED.contains(&key.column) || matches!(key.column, "groups" | "coeffs");
            match self.key_cell(key)? {
                Some(cell) => key
                    .set_cell(&mut identity, &cell)
                    .map_err(|error| error.to_string())?,
                None if may_be_empty => {}
                None => return Err(format!("{} is empty", key.column)),
            }
        }
        Ok(identity)
    }

    fn row(&self) -> Parsed<Row> {
        let identified = Row::new(self.key()?);
        Ok(Row {
            tool_version: cells::version(self.value("tool_version").unwrap_or("")),
            status: self.word("status")?.ok_or("status is empty")?,
            verified: self.word("verified")?,
            lut_logic: self.count("lut_logic")?,
            lut_mem: self.count("lut_mem")?,
            ff: self.count("ff")?,
            latch: self.count("latch")?,
            dsp: self.count("dsp")?,
            carry: self.count("carry")?,
            carry8: self.count("carry8")?,
            bram: self.real("bram")?,
            fs: self.real("fs")?,
            latency: self.count("latency")?,
            adders: self.count("adders")?,
            fmax_mhz: self.real("fmax_mhz")?,
            clocks_per_sample: self.count("clocks_per_sample")?,
            dsp_by_stage: self.text("dsp_by_stage"),
            msps: self.real("msps")?,
            fmax_min_mhz: self.real("fmax_min_mhz")?,
            fmax_max_mhz: self.real("fmax_max_mhz")?,
            pnr_seeds: self.count("pnr_seeds")?,
            pnr_version: cells::version(self.value("pnr_version").unwrap_or("")),
            wns_ns: self.real("wns_ns")?,
            part: self.text("part"),
            part_percent: self.real("part_percent")?,
            design: self.text("design"),
            message: self.text("message"),
            ..identified
        })
    }
}
