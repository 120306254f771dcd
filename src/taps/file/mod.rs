//! Coefficient files, as people save them.
//!
//! A format's reader cuts the text into rows of cells. Cells stay slices of the text, so every later
//! step can point at one: `shape` makes filters of the rows, and `values` makes taps of the cells.
//! What could be read in two ways is an error that names the flag; what is passed over is a note.

mod brackets;
mod coe;
mod fcf;
mod json;
mod labels;
mod number;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod values;

use std::fmt::Display;

use super::TapOptions;
use super::quantize::quantize;
use crate::bank::{Bank, MAX_FILTERS, MAX_TAPS, MAX_TOTAL_TAPS, TAP_BITS};
use crate::error::{Error, Result};
use crate::text::Text;

/// Rows or columns of titles and names that a file may have on top of the most taps.
const MARGIN: usize = 64;

/// No row is empty.
type Rows<'a> = Vec<Vec<&'a str>>;

/// What a format's reader finds.
struct Sheet<'a> {
    rows: Rows<'a>,
    notation: Notation,
    /// The format itself says that a row is a filter, even of one tap.
    rows_are_filters: bool,
}

/// How the cells spell numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Notation {
    /// Decimal, with the point as its mark.
    Point,
    /// Decimal, with the marks of the writer's country. Those who separate values with semicolons
    /// may also group thousands with points.
    Local { semicolons: bool },
    /// Two's complement.
    Twos { radix: u32, width: u32 },
    /// The 64 bits of a double.
    Double { radix: u32 },
}

/// One reading of one file.
struct Reader<'a> {
    text: &'a Text,
    options: &'a TapOptions,
    notes: Vec<String>,
    cells: usize,
}

/// The bank in a file, and what the user should be told about how it was read.
pub(super) fn read(text: &Text, options: &TapOptions) -> Result<(Bank, Vec<String>)> {
    options.check()?;
    let mut reader = Reader {
        text,
        options,
        notes: Vec::new(),
        cells: 0,
    };
    let sheet = reader.sheet()?;
    let notation = sheet.notation;
    let filters = shape::filters(&mut reader, sheet)?;
    let mut taps = values::taps(&mut reader, &filters, notation)?;
    if options.matched {
        taps.iter_mut().for_each(|filter| filter.reverse());
    }
    shape::pad(&mut reader, &filters, &mut taps)?;
    if taps.iter().flatten().all(|&tap| tap == 0.0) {
        return Err(text.error("every tap is 0"));
    }
    let rows = match options.quantize {
        Some(bits) => {
            let quantized = quantize(&taps, bits)
                .ok_or_else(|| text.error("the taps are too small to scale"))?;
            reader.note(&quantized);
            quantized.rows
        }
        None => integers(&reader, &filters, &taps)?,
    };
    let bank = Bank::new(&rows)?;
    if let Some(k) = bank.rows().position(|row| row.iter().all(|&tap| tap == 0)) {
        reader.note(format_args!("every tap of filter {k} is 0"));
    }
    let may_be_columns = bank.k() > bank.m() && !options.transpose && options.sets.is_none();
    let hint = if may_be_columns {
        "; --transpose reads a filter a column"
    } else {
        ""
    };
    reader.note(format_args!(
        "read {} of {}{hint}",
        counted(bank.k(), "filter"),
        counted(bank.m(), "tap")
    ));
    Ok((bank, reader.notes))
}

/// The taps as they stand, if all are integers that fit.
fn integers(reader: &Reader, filters: &Rows, taps: &[Vec<f64>]) -> Result<Vec<Vec<i32>>> {
    let limit = f64::from(1 << (TAP_BITS - 1));
    for (cells, taps) in filters.iter().zip(taps) {
        for (i, cell) in cells.iter().enumerate() {
            let tap = taps[if reader.options.matched {
                cells.len() - 1 - i
            } else {
                i
            }];
            let problem = if tap.fract() != 0.0 {
                "is not an integer".to_owned()
            } else if !(-limit..limit).contains(&tap) {
                format!(
                    "does not fit in {TAP_BITS} bits: a tap is {} to {}",
                    -limit,
                    limit - 1.0
                )
            } else {
                continue;
            };
            let help = "--quantize BITS scales the taps and rounds them, as in --quantize 16";
            return Err(reader.bad_cell(cell, problem).with_help(help));
        }
    }
    Ok(taps
        .iter()
        .map(|row| row.iter().map(|&tap| tap as i32).collect())
        .collect())
}

impl<'a> Reader<'a> {
    /// Tells the format from the content: names mislead, and standard input has none.
    fn sheet(&mut self) -> Result<Sheet<'a>> {
        let content = self.text.as_str();
        let sheet = if json::detect(content) {
            json::read(self)?
        } else if coe::detect(content) {
            coe::read(self)?
        } else if fcf::detect(content) {
            fcf::read(self)?
        } else if brackets::detect(content) {
            brackets::read(self)?
        } else {
            table::read(self)?
        };
        if sheet.rows.is_empty() {
            Err(self.text.error("there are no taps in it"))
        } else {
            Ok(sheet)
        }
    }

    /// Adds a cell to the row that will be number `index`, unless that takes the file past the limits.
    fn push(&mut self, row: &mut Vec<&'a str>, index: usize, cell: &'a str) -> Result<()> {
        self.cells += 1;
        // One cell can be a whole string of signs, of up to three bytes each.
        let spelt = cell.len() / 3;
        let (long, short) = (row.len().max(index).max(spelt), row.len().min(index));
        let problem = if self.cells.max(spelt) > MAX_TOTAL_TAPS + 2 * (MAX_TAPS + MAX_FILTERS) {
            format!("too many values; a bank has at most {MAX_TOTAL_TAPS} taps in all")
        } else if self.options.sets.is_none()
            && (long > MAX_TAPS + MARGIN || short > MAX_FILTERS + MARGIN)
        {
            format!("too many values; a bank has at most {MAX_FILTERS} filters of {MAX_TAPS} taps")
        } else {
            row.push(cell);
            return Ok(());
        };
        Err(self.error(cell, problem))
    }

    fn error(&self, place: &str, message: impl Display) -> Error {
        self.text.error_at(self.text.offset(place), message)
    }

    /// `"l" is not a number`
    fn bad_cell(&self, cell: &str, problem: impl Display) -> Error {
        self.error(
            cell,
            format_args!("\"{}\" {problem}", crate::text::shortened(cell)),
        )
    }

    fn not_fir(&self, place: &str) -> Error {
        self.error(place, "this is an IIR filter; firbank builds FIR filters")
    }

    fn note(&mut self, note: impl Display) {
        self.notes.push(format!("{}: {note}", self.text.name()));
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What follows `word` at the start of `text`, in any case.
fn after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.split_at_checked(word.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(word))
        .map(|(_, rest)| rest)
}

fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|other| other.eq_ignore_ascii_case(word))
}

/// As many lines as a format may take to show what it is.
fn opening_lines(content: &str) -> impl Iterator<Item = &str> {
    content.lines().take(10_000).map(str::trim)
}
