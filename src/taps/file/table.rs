//! Delimited text: CSV, TSV, semicolons, white space, lines of signs, and GNU Radio's rows.

use super::number::{is_digits, is_value, loose, uncommented, unsigned};
use super::{Notation, Reader, Rows, Sheet, is_one_of, labels};
use crate::error::Result;
use crate::taps::Decimal;

/// Stands for any run of white space.
const SPACE: char = ' ';

pub(super) fn read<'a>(reader: &mut Reader<'a>) -> Result<Sheet<'a>> {
    let lines = || records(reader.text.as_str()).filter(|line| !line.trim().is_empty());
    let delimiter = delimiter(lines(), reader.options.decimal);
    let (mut rows, mut row, mut gap) = (Rows::new(), Vec::new(), None);
    for line in lines() {
        // How a missing value is written in a single column; under a title or at the end it is a blank row.
        if delimiter == SPACE && line.trim() == "\"\"" {
            gap = rows
                .last()
                .is_none_or(|above| above.iter().all(|cell| is_value(cell)))
                .then_some(line);
        } else if let Some(gap) = gap.take().filter(|_| cells(line, SPACE).all(is_value)) {
            return Err(reader.error(gap, "a value is missing here"));
        }
        // The `;` that closes a row of a matrix.
        let line = if delimiter == ';' {
            line
        } else {
            line.trim_end().trim_end_matches(';')
        };
        for cell in cells(line, delimiter) {
            reader.push(&mut row, rows.len(), cell)?;
        }
        rows.extend(
            row.iter()
                .rposition(|cell| !cell.is_empty())
                .map(|last| row[..=last].to_vec()),
        );
        row.clear();
    }
    // A table that does not start in a spreadsheet's first column.
    let indent = |row: &Vec<&str>| row.iter().take_while(|cell| cell.is_empty()).count();
    let indent = rows.iter().map(indent).min().unwrap_or(0);
    rows.iter_mut().for_each(|row| drop(row.drain(..indent)));

    if let Some(taps) = gnu_radio(reader, &rows)? {
        rows = vec![taps];
    } else {
        if delimiter != SPACE {
            labels::strip_remarks(reader, &mut rows);
        }
        let headings = labels::strip_titles(reader, &mut rows)?;
        if delimiter == ',' {
            check_two_columns(reader, &rows, headings.as_deref())?;
        }
        labels::strip_names(reader, &mut rows, headings.as_deref())?;
        labels::check_headings(reader, &rows, headings.as_deref().unwrap_or_default())?;
    }
    Ok(Sheet {
        rows,
        notation: Notation::Local {
            semicolons: delimiter == ';',
        },
        rows_are_filters: false,
    })
}

/// The lines without their comments; but a quoted cell may run over a few lines.
fn records(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches('\n');
        let mut ends = rest
            .match_indices('\n')
            .map(|(at, _)| at)
            .chain([rest.len()]);
        let mut end = ends.next().filter(|_| !rest.is_empty())?;
        let open = |text: &str| text.matches('"').count() % 2 == 1;
        let line = uncommented(&rest[..end]);
        // Not the inch mark of a title: the quote begins a cell.
        let begins_cell =
            |(before, _): (&str, _)| before.is_empty() || before.ends_with([',', ';', '\t']);
        if open(line) && line.rsplit_once('"').is_some_and(begins_cell) {
            end = ends.take(8).find(|&end| !open(&rest[..end])).unwrap_or(end);
        }
        let record = uncommented(&rest[..end]);
        rest = rest.get(end + 1..).unwrap_or_default();
        Some(record)
    })
}

/// The delimiter of the line with the longest run of numbers, as titles may hold any punctuation.
fn delimiter<'a>(lines: impl Iterator<Item = &'a str>, decimal: Option<Decimal>) -> char {
    let numbers = |line: &&str| {
        let words = line.rsplit(|c: char| c.is_whitespace() || ",;|\"".contains(c));
        let words = words.take(256).filter(|word| !word.is_empty());
        words
            .skip_while(|word| !is_value(word))
            .take_while(|word| is_value(word))
            .count()
    };
    let Some(line) = lines.take(1000).map(sample).max_by_key(numbers) else {
        return SPACE;
    };
    let unquoted = || line.trim().split('"').step_by(2);
    let has = |c: char| unquoted().any(|part| part.contains(c));
    let comma_separates = match decimal {
        Some(Decimal::Comma) => line.contains('"'),
        _ => line.split_whitespace().nth(1).is_none() || !commas_are_in_numbers(line),
    };
    let only_closes = line
        .trim_end()
        .strip_suffix(';')
        .is_some_and(|row| !row.contains(';'));
    // Not tabs that only line up columns, after another delimiter or among spaces.
    let is_clean = |cell: &str| {
        let words = || cell.split([' ', ',', ';']).filter(|word| !word.is_empty());
        !cell.ends_with([',', ';']) && (is_value(cell) || !words().all(is_value) || cell.is_empty())
    };
    if has('\t') && cells(line, '\t').all(is_clean) && cells(line, '\t').any(is_value) {
        '\t'
    } else if has(';') && !only_closes {
        ';'
    } else if has('|') {
        '|'
    } else if has(',') && comma_separates {
        ','
    } else {
        SPACE
    }
}

/// A line, or as much of a long one as ends with a whole value within 4 KiB.
fn sample(line: &str) -> &str {
    let Some((end, _)) = line.char_indices().nth(4096) else {
        return line;
    };
    line[..end]
        .rfind([',', ';', '|', '\t', ' '])
        .map_or(&line[..end], |cut| &line[..cut])
}

/// As in `0,5 -1,25`: no word has a comma but between the digits of one number.
fn commas_are_in_numbers(line: &str) -> bool {
    let is_number =
        |word: &str| !word.ends_with(',') && !word.starts_with(',') && loose(word).is_some();
    let is_single = |word: &str| word.matches(',').nth(1).is_none();
    line.split_whitespace()
        .filter(|word| word.contains(','))
        .all(|word| is_single(word) && is_number(word))
}

/// The cells of a line, trimmed and without their quotes.
fn cells(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let parts = line.split(move |c: char| {
        quoted ^= c == '"';
        !quoted && (c == delimiter || delimiter == SPACE && c.is_whitespace())
    });
    parts
        .filter(move |part| delimiter != SPACE || !part.is_empty())
        .map(|part| {
            let part = part.trim();
            let inside = |quote| part.strip_prefix(quote)?.strip_suffix(quote);
            inside('"').or_else(|| inside('\'')).map_or(part, str::trim)
        })
}

/// `0,5` on every line is two taps a filter, or one filter with decimal commas.
fn check_two_columns(reader: &Reader, rows: &Rows, headings: Option<&[&str]>) -> Result<()> {
    let could_be_one = |row: &Vec<&str>| match row[..] {
        [whole] => is_digits(unsigned(whole)),
        [whole, fraction] => {
            let touching =
                reader.text.offset(whole) + whole.len() + 1 == reader.text.offset(fraction);
            touching
                && is_digits(unsigned(whole))
                && is_digits(fraction.split(['e', 'E']).next().unwrap_or(""))
        }
        _ => false,
    };
    let only = |words: [&str; 2]| rows.iter().flatten().all(|cell| words.contains(cell));
    let settled =
        reader.options.decimal.is_some() || headings.is_some_and(|headings| headings.len() == 2);
    if settled
        || rows.len() < 2
        || only(["1", "-1"])
        || only(["0", "1"])
        || !rows.iter().all(could_be_one)
    {
        return Ok(());
    }
    let Some(second) = rows.iter().find_map(|row| row.get(1)) else {
        return Ok(());
    };
    Err(reader
        .text
        .error_at(
            reader.text.offset(second) - 1,
            "this comma could separate two taps or be a decimal comma",
        )
        .with_help("say which: --decimal point (two taps) or --decimal comma (one)"))
}

/// GNU Radio's filter designer writes a row for each parameter, and one that begins `taps`.
fn gnu_radio<'a>(reader: &mut Reader<'a>, rows: &Rows<'a>) -> Result<Option<Vec<&'a str>>> {
    let named = |name: &'static str| {
        rows.iter()
            .filter(move |row| row.len() > 1 && is_one_of(row[0], &[name]))
    };
    if let Some(row) = named("restype").find(|row| is_one_of(row[1], &["iir"])) {
        return Err(reader.not_fir(row[1]));
    }
    let parameter = ["restype", "ntaps", "filttype", "fs"]
        .into_iter()
        .flat_map(named)
        .find(|row| row.len() == 2);
    let Some(parameter) = parameter else {
        return Ok(None);
    };
    let Some(row) = named("taps").next() else {
        let cut = reader.error(parameter[0], "a GNU Radio filter, but with no row of taps");
        return if named("restype").next().is_some() {
            Err(cut)
        } else {
            Ok(None)
        };
    };
    if let Some(other) = rows
        .iter()
        .find(|other| other.len() > 2 && !std::ptr::eq(*other, row))
    {
        return Err(reader.error(
            other[0],
            "a GNU Radio filter has one row of taps, and this is a second",
        ));
    }
    let count = row.len() - 1;
    if let Some(stated) = named("ntaps").find(|stated| loose(stated[1]) != Some(count as f64)) {
        reader.note(format_args!(
            "ntaps is {}, but there are {count} taps",
            crate::text::shortened(stated[1])
        ));
    }
    Ok(Some(row[1..].to_vec()))
}
