//! What stands around the taps of a table: titles and headings above, names to the left.

use super::number::{is_near_number, is_sign, is_signs, is_value, loose};
use super::{Reader, Rows, counted, is_one_of};
use crate::error::Result;
use crate::text::shortened;

const HEADER_HELP: &str = "if the row is headings, give --header yes; if it is taps, --header no";
const NAMES_HELP: &str =
    "if the column is names, give --row-names yes; if it is taps, --row-names no";
/// Headings of a column that numbers the rows.
const INDEX_HEADINGS: &[&str] = &[
    "", "#", "n", "k", "i", "no", "nr", "id", "idx", "index", "row", "name", "filter", "code",
    "prn", "symbol", "tap",
];

/// Removes the rows above the taps, and gives the last of them.
pub(super) fn strip_titles<'a>(
    reader: &mut Reader<'a>,
    rows: &mut Rows<'a>,
) -> Result<Option<Vec<&'a str>>> {
    let Some(width) = rows.last().map(Vec::len) else {
        return Ok(None);
    };
    let is_tap = tap_test(rows);
    let names = name_columns(rows).max(usize::from(reader.options.row_names == Some(true)));
    let is_data = |row: &[&str]| {
        let mut cells = row
            .iter()
            .skip(names)
            .filter(|cell| !cell.is_empty())
            .peekable();
        cells.peek().is_some() && cells.all(|cell| is_tap(cell))
    };
    // A row of taps with a slip in it must not pass for a title.
    let is_title = |row: &[&str]| {
        let holds_row = row.iter().any(|cell| {
            cell.split([',', ';', '\t', ' '])
                .filter(|word| is_value(word))
                .nth(width.max(4) - 1)
                .is_some()
        });
        let taps = row.iter().filter(|cell| is_tap(cell)).count();
        let slips = row
            .iter()
            .filter(|cell| !is_value(cell) && is_near_number(cell))
            .count();
        !is_data(row)
            && !holds_row
            && 2 * (taps + slips) < row.len() + usize::from(row.len() != width && !is_tap(row[0]))
    };
    let mut skip = rows.iter().take_while(|row| is_title(row)).count();
    let (titles, body) = rows.split_at(skip);
    // `My filter bank` may have as many words as there are columns.
    let is_prose = |row: &[&str]| {
        let after_first = reader.text.offset(row[0]) + row[0].len();
        reader.text.as_str()[after_first..].starts_with(' ')
            && row.len() > 1
            && row.iter().any(|cell| numbered(cell).is_none())
    };
    let has_headings = titles
        .iter()
        .any(|row| [width, width.saturating_sub(names)].contains(&row.len()) && !is_prose(row));
    if let [first, rest @ ..] = body {
        let numbered = !rest.is_empty() && !has_headings && {
            let cells = &first[first.iter().take_while(|cell| !is_value(cell)).count()..];
            numbers_the_rest(
                cells,
                rest.iter()
                    .flat_map(|row| &row[row.len().saturating_sub(cells.len())..]),
            )
        };
        // An empty corner is how pandas and R write headings over row names.
        let cornered = numbered && first[0].is_empty() && rest.iter().all(|row| !row[0].is_empty());
        match reader.options.header {
            Some(true) if !has_headings => skip += 1,
            None if cornered => skip += 1,
            None if numbered => {
                return Err(reader
                    .error(first[0], "this row could be column numbers or taps")
                    .with_help(HEADER_HELP));
            }
            None if !rest.is_empty() && !is_data(first) => {
                let cell = first
                    .iter()
                    .skip(names)
                    .find(|cell| !cell.is_empty() && !is_tap(cell));
                if let Some(cell) = cell {
                    let help = "correct it or, if the row is headings, give --header yes";
                    return Err(reader.bad_cell(cell, "is not a number").with_help(help));
                }
            }
            _ => {}
        }
    }
    if let Some(first) = rows.first().filter(|_| skip > 0) {
        if skip == rows.len() && reader.options.header != Some(true) {
            let last = &rows[skip - 1];
            let cell = last.iter().rfind(|cell| !is_tap(cell)).unwrap_or(&last[0]);
            return Err(reader.bad_cell(cell, "is not a number, and no row of taps was found"));
        }
        let (line, start) = (
            reader.text.line_of(reader.text.offset(first[0])),
            shortened(&first.join(" ")),
        );
        reader.note(format_args!(
            "passed over {} of titles or headings from line {line}: \"{start}\"",
            counted(skip, "row")
        ));
    }
    Ok(rows.drain(..skip).next_back())
}

/// Removes the columns of names, and one of row numbers.
pub(super) fn strip_names<'a>(
    reader: &mut Reader<'a>,
    rows: &mut Rows<'a>,
    headings: Option<&[&str]>,
) -> Result<()> {
    let mut names = name_columns(rows);
    let answer = reader.options.row_names;
    for row in rows.iter() {
        if names > 0
            && is_one_of(
                row[0].trim_end_matches(':'),
                &["total", "totals", "sum", "mean", "average"],
            )
        {
            return Err(reader
                .bad_cell(row[0], "names a summary, not a filter")
                .with_help("remove or rename the row"));
        }
        let doubtful = row
            .iter()
            .take(names)
            .find(|cell| is_value(cell) || is_near_number(cell));
        if let Some(cell) = row
            .iter()
            .take(names)
            .find(|cell| answer != Some(true) && ends_in_tap(cell))
        {
            return Err(reader
                .bad_cell(cell, "could be a name, or a name and the first tap")
                .with_help(
                    "put a delimiter after the name or, if it is all name, give --row-names yes",
                ));
        }
        if let Some(cell) = doubtful.filter(|_| answer != Some(true)) {
            let problem = if is_value(cell) {
                "stands where other rows have a name"
            } else {
                "is not a number"
            };
            return Err(reader
                .bad_cell(cell, problem)
                .with_help("if the column is names, give --row-names yes"));
        }
    }
    if let Some(first) = rows
        .first()
        .filter(|_| rows.iter().all(|row| row.len() > names + 1))
    {
        let column: Vec<_> = rows.iter().map(|row| row[names]).collect();
        let numbered = rows.len() > 1
            && numbers_the_rest(&column, rows.iter().flat_map(|row| &row[names + 1..]));
        // R leaves out the heading of the row names.
        let heading = headings.and_then(|headings| match headings.len() {
            n if n == first.len() => Some(headings[names]),
            n if n + 1 == first.len() && n > 1 && names == 0 && numbered => Some(""),
            _ => None,
        });
        let indexed =
            heading.is_some_and(|heading| is_one_of(heading.trim_end_matches('.'), INDEX_HEADINGS));
        let is_index =
            |cell: &&str| loose(cell).is_some_and(|value| value >= 0.0 && value.fract() == 0.0);
        let indexed = indexed && column.iter().all(is_index);
        let is_names = match answer {
            Some(yes) => yes && (names == 0 || numbered || indexed),
            None if indexed && counts(&column) => true,
            None if indexed || numbered => {
                return Err(reader
                    .error(column[0], "this column could be row numbers or taps")
                    .with_help(NAMES_HELP));
            }
            None => false,
        };
        names += usize::from(is_names);
    }
    if let Some(first) = rows.first().filter(|_| names > 0) {
        let name = shortened(first[..names.min(first.len())].join(" ").trim());
        reader.note(format_args!(
            "passed over {} of names or numbering, from \"{name}\"",
            counted(names, "column")
        ));
    }
    for row in rows {
        if row.len() <= names {
            return Err(reader.bad_cell(row[0], "has no taps after it"));
        }
        row.drain(..names);
    }
    Ok(())
}

/// Removes a last column of names or remarks, if every row of taps has one.
pub(super) fn strip_remarks(reader: &mut Reader, rows: &mut Rows) {
    let has_remark = |row: &&Vec<&str>| match row[..] {
        [.., tap, last] => {
            is_value(tap)
                && !is_value(last)
                && !is_near_number(last)
                && last.starts_with(char::is_alphabetic)
        }
        _ => false,
    };
    let start = rows.len() - rows.iter().rev().take_while(has_remark).count();
    if rows.len() - start < 2
        || rows[..start]
            .iter()
            .any(|row| row.len() > 2 && row.last().is_some_and(|cell| is_value(cell)))
    {
        return;
    }
    let (width, remark) = (
        rows[start].len(),
        rows[start].last().copied().unwrap_or_default(),
    );
    reader.note(format_args!(
        "passed over the last column, from \"{}\"",
        shortened(remark)
    ));
    let start = start - usize::from(start > 0 && rows[start - 1].len() == width);
    rows[start..]
        .iter_mut()
        .for_each(|row| row.truncate(row.len() - 1));
}

/// Headings such as `h0, h1, h2` tell how many columns there are, and in which order.
pub(super) fn check_headings(reader: &Reader, rows: &Rows, headings: &[&str]) -> Result<()> {
    let stem = headings
        .last()
        .and_then(|last| numbered(last))
        .map(|(stem, _)| stem);
    let alike = |cell: &&str| {
        numbered(cell)
            .filter(|&(other, _)| Some(other) == stem)
            .map(|(_, n)| n)
    };
    let numbers: Vec<_> = headings.iter().rev().map_while(alike).collect();
    let problem = if numbers.len() < 2 || reader.options.header == Some(true) {
        return Ok(());
    } else if rows.iter().all(|row| row.len() < numbers.len()) {
        "there are more of these headings than columns of taps"
    } else if !reader.options.transpose && !numbers.iter().rev().is_sorted() {
        "these headings are not in rising order"
    } else {
        return Ok(());
    };
    let help = "--header yes passes over them and reads the columns as they stand, from the left";
    Err(reader
        .error(headings[headings.len() - numbers.len()], problem)
        .with_help(help))
}

/// `h[12]` as `h[` and 12.
fn numbered(heading: &str) -> Option<(&str, u32)> {
    let heading = heading.trim_end_matches([']', ')']);
    let (stem, number) =
        heading.split_at(heading.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    Some((stem, number.parse().ok()?))
}

/// As `h = 1` and `f0 -1` do, and `PRN 1` does not.
fn ends_in_tap(name: &str) -> bool {
    let Some(at) = name.rfind([' ', '\t', ':', '=']) else {
        return false;
    };
    let (before, last) = name.split_at(at + 1);
    let set_off = before
        .trim_end_matches(' ')
        .ends_with(|c: char| c.is_ascii_digit() || "\t:=".contains(c));
    loose(last).is_some() && (set_off || last.starts_with(is_sign))
}

/// Signs are taps only in a file of signs; elsewhere `-----` underlines a title.
fn tap_test(rows: &Rows) -> impl Fn(&str) -> bool + use<> {
    let signs = rows
        .last()
        .and_then(|row| row.last())
        .is_some_and(|cell| is_signs(cell));
    move |cell| is_value(cell) && is_signs(cell) == signs
}

/// How many cells of text begin the rows that hold most of the taps.
fn name_columns(rows: &Rows) -> usize {
    let is_tap = tap_test(rows);
    let mut taps = [0; 4];
    for row in rows
        .iter()
        .filter(|row| row.last().is_some_and(|cell| is_tap(cell)))
    {
        let names = row.iter().take_while(|cell| !is_tap(cell)).count();
        // Empty cells alone are the ends of short columns, not names.
        let names = if row[..names].iter().all(|cell| cell.is_empty()) {
            0
        } else {
            names
        };
        if let Some(taps) = taps.get_mut(names) {
            *taps += row.len() - names;
        }
    }
    (0..taps.len())
        .rev()
        .max_by_key(|&names| taps[names])
        .unwrap_or(0)
}

/// 0, 1, 2, ... or 1, 2, 3, ...
fn counts(cells: &[&str]) -> bool {
    [0, 1].into_iter().any(|first| {
        cells
            .iter()
            .zip(first..)
            .all(|(cell, n)| loose(cell) == Some(f64::from(n)))
    })
}

/// Whether a first row or column looks like numbering: it counts, or it rises beside taps of ±1.
fn numbers_the_rest<'a>(cells: &[&str], rest: impl Iterator<Item = &'a &'a str> + Clone) -> bool {
    let is_unit =
        |cell: &&str| is_signs(cell) || loose(cell).is_some_and(|value| value.abs() == 1.0);
    let is_bit = |cell: &&str| loose(cell).is_some_and(|value| value == 0.0 || value == 1.0);
    let Some(values) = cells
        .iter()
        .map(|cell| loose(cell))
        .collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    if cells.iter().all(is_bit) && rest.clone().all(is_bit) {
        return false;
    }
    let rises = values.is_sorted_by(|a, b| a < b)
        && values
            .iter()
            .all(|value| value.fract() == 0.0 && *value >= 0.0);
    let stands_out = rises
        && !cells.iter().all(is_unit)
        && rest.clone().nth(3).is_some()
        && rest.clone().all(is_unit);
    stands_out || counts(cells) && (cells.len() > 2 || values == [0.0, 1.0])
}
