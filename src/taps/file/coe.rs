//! AMD's `.coe`: `radix = 10; coefdata = 1, 2, 3;`, with comments after each `;`.

use super::number::{is_value, uncommented};
use super::{Notation, Reader, Sheet, after, opening_lines};
use crate::error::Result;
use crate::taps::options::MAX_WIDTH;

const KEYWORDS: [&str; 3] = ["radix", "coefficient_width", "coefdata"];

pub(super) fn detect(content: &str) -> bool {
    opening_lines(content).any(|line| statement(line).is_some())
}

/// The keyword's place in [`KEYWORDS`], and what follows its `=`.
fn statement(text: &str) -> Option<(usize, &str)> {
    let value = |keyword| {
        after(text.trim_start(), keyword)?
            .trim_start()
            .strip_prefix('=')
    };
    KEYWORDS
        .into_iter()
        .enumerate()
        .find_map(|(i, keyword)| Some((i, value(keyword)?)))
}

pub(super) fn read<'a>(reader: &mut Reader<'a>) -> Result<Sheet<'a>> {
    let [radix, width, data] = statements(reader)?;
    let missing = |keyword: &str| reader.text.error(format!("a .coe file needs `{keyword}`"));
    let (radix, data) = (
        radix.ok_or_else(|| missing("radix = 10;"))?,
        data.ok_or_else(|| missing("coefdata = ...;"))?,
    );
    let radix = match radix.trim() {
        "2" => 2,
        "10" => 10,
        "16" => 16,
        other => {
            return Err(reader.bad_cell(
                other,
                "is not a radix; valid: 2, 10, 16, each followed by `;`",
            ));
        }
    };
    let mut row = Vec::new();
    let mut after_comma = true;
    for part in data
        .lines()
        .flat_map(|line| uncommented(line).split_inclusive(','))
    {
        for cell in part.trim_end_matches(',').split_whitespace() {
            reader.push(&mut row, 0, cell)?;
            after_comma = false;
        }
        if part.ends_with(',') && std::mem::replace(&mut after_comma, true) {
            return Err(reader.error(part, "a value is missing here"));
        }
    }
    let unclosed = reader.text.offset(data) + data.len() == reader.text.as_str().len();
    if let Some(last) = row.last().filter(|_| after_comma && unclosed) {
        return Err(reader.error(last, "the file ends in a comma: it may be cut short"));
    }
    let notation = if radix == 10 {
        Notation::Point
    } else {
        twos_complement(reader, radix, width.map(str::trim), &row)?
    };
    if reader.options.sets.is_none() {
        reader
            .note("a .coe file does not say how many filters it holds; for several, give --sets N");
    }
    Ok(Sheet {
        rows: if row.is_empty() {
            Vec::new()
        } else {
            vec![row]
        },
        notation,
        rows_are_filters: true,
    })
}

/// The value of each of [`KEYWORDS`].
fn statements<'a>(reader: &Reader<'a>) -> Result<[Option<&'a str>; 3]> {
    let mut values = [None; 3];
    let mut rest = reader.text.as_str().trim_start();
    while !rest.is_empty() {
        let (line, next) = rest.split_once('\n').unwrap_or((rest, ""));
        rest = if let Some((i, value)) = statement(rest) {
            let (value, after) = value.split_once(';').unwrap_or((value, ""));
            if values[i].replace(value).is_some() {
                return Err(reader.error(rest, format_args!("{} is given twice", KEYWORDS[i])));
            }
            let (comment, next) = after.split_once('\n').unwrap_or((after, ""));
            let mut words = comment
                .split([',', ';', ' ', '\t'])
                .filter(|word| !word.is_empty())
                .peekable();
            if words.peek().is_some() && words.all(is_value) {
                return Err(reader.bad_cell(comment.trim(), "follows the `;` that ends the list"));
            }
            if statement(comment).is_some() {
                after
            } else {
                next
            }
        } else if line.starts_with(';') || uncommented(line).is_empty() {
            next
        } else {
            return Err(reader
                .bad_cell(line, "is not a keyword of a .coe file")
                .with_help(format!(
                    "valid: {}; a `;` ends the values and begins a comment",
                    KEYWORDS.join(", ")
                )));
        }
        .trim_start();
    }
    Ok(values)
}

/// Finds the sign bit: where the file or `--coe-width` puts it, or else where the digits leave no doubt.
pub(super) fn twos_complement(
    reader: &mut Reader,
    radix: u32,
    stated: Option<&str>,
    cells: &[&str],
) -> Result<Notation> {
    let width = match (stated, reader.options.coe_width) {
        (Some(cell), asked) => match cell
            .parse()
            .ok()
            .filter(|width| (2..=MAX_WIDTH).contains(width))
        {
            None => {
                return Err(reader.bad_cell(
                    cell,
                    format_args!("is not a width; valid: 2 to {MAX_WIDTH}"),
                ));
            }
            Some(width) if asked.is_some_and(|asked| asked != width) => {
                return Err(reader.error(cell, "the file's width is not that of --coe-width"));
            }
            Some(width) => width,
        },
        (None, Some(width)) => width,
        (None, None) => {
            let Some(first) = cells.first() else {
                return Ok(Notation::Point);
            };
            let width = first.len().saturating_mul(radix.ilog2() as usize);
            // `3fff` is −1 in 14 bits and 16383 in 16, but `ffff` needs all its digits.
            let top_bit = |cell: &&str| {
                cell.chars().next().and_then(|c| c.to_digit(radix)) >= Some(radix / 2)
            };
            let sure = cells.iter().all(|cell| cell.len() == first.len())
                && (radix == 2 || cells.iter().any(top_bit));
            if !sure || !(2..=MAX_WIDTH as usize).contains(&width) {
                return Err(reader
                    .error(
                        first,
                        "the file does not give the width of its values, so their signs are unknown",
                    )
                    .with_help("give it with --coe-width BITS"));
            }
            reader.note(format_args!(
                "took the values as {width}-bit two's complement; --coe-width gives another width"
            ));
            width as u32
        }
    };
    Ok(Notation::Twos { radix, width })
}
