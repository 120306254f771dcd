//! Lists in brackets: MATLAB matrices, NumPy and Python lists, JSON arrays and C initialisers.

use super::number::{is_sign, is_value, uncommented};
use super::{Notation, Reader, Rows, Sheet, counted, is_one_of, opening_lines};
use crate::error::Result;

/// Calls that leave the values as they are.
const CONSTRUCTORS: &[&str] = &[
    "array", "asarray", "matrix", "int8", "int16", "int32", "single", "double",
];

pub(super) fn detect(content: &str) -> bool {
    opening_lines(content).any(|line| opening(line_start(line)).is_some())
}

/// In `[`, `h = [`, `h = np.array([` or `int h[4] = {`: the name, and the line from the bracket on.
fn opening(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let assignment = line
        .split_once('=')
        .filter(|(name, _)| !name.contains(['(', ',']) && !name.starts_with('['));
    let (name, value) = assignment.map_or(("", line), |(name, value)| {
        (name.trim(), value.trim_start())
    });
    let call = value
        .split_once('(')
        .filter(|(call, _)| is_one_of(call.rsplit('.').next().unwrap_or(call), CONSTRUCTORS));
    let list = call.map_or(value, |(_, list)| list.trim_start());
    let first = list.strip_prefix(['[', '{'])?.trim_start().chars().next();
    // Not `[Filter bank]`.
    first
        .is_none_or(|c| c.is_ascii_digit() || is_sign(c) || "[]{.\"/".contains(c))
        .then_some((name, list))
}

pub(super) fn read<'a>(reader: &mut Reader<'a>) -> Result<Sheet<'a>> {
    let content = reader.text.as_str();
    let (mut rows, mut lists, mut passed) = (Vec::new(), 0, 0);
    let mut rest = content;
    while !rest.is_empty() {
        if let Some((name, list)) = opening(line_start(rest)) {
            if lists > 0 && is_one_of(name, &["a", "den", "denominator"]) {
                return Err(reader.not_fir(name));
            }
            let (list, before) = (&content[reader.text.offset(list)..], rows.len());
            let after = scan(reader, list, &mut rows)?;
            let wrapped = name.is_empty() && looks_wrapped(&list[..list.len() - after.len()]);
            if wrapped && rows.len() > before + 1 && reader.options.sets.is_none() {
                return Err(reader
                    .error(
                        list,
                        "this may be a filter a line, or one filter that NumPy wrapped",
                    )
                    .with_help("give --sets 1 for one filter, or --sets N for N"));
            }
            rest = tail(reader, after)?;
            lists += 1;
            continue;
        }
        let (line, next) = rest.split_once('\n').unwrap_or((rest, ""));
        let line = uncommented(line).trim();
        // Code around the lists may change them, and numbers outside them would be lost.
        let mut words = line
            .split(|c: char| c.is_whitespace() || ",;".contains(c))
            .filter(|word| !word.is_empty());
        if let Some(word) = words.next() {
            if lists > 0 || is_value(word) && words.all(is_value) {
                return Err(reader
                    .bad_cell(line, "is outside the brackets")
                    .with_help("remove it, or make it a comment"));
            }
            passed += 1;
        }
        rest = next;
    }
    if passed > 0 {
        reader.note(format_args!(
            "passed over {} before the brackets",
            counted(passed, "line")
        ));
    }
    if lists > 1 {
        reader.note(format_args!("read its {lists} lists one below the other"));
    }
    Ok(Sheet {
        rows,
        notation: Notation::Point,
        rows_are_filters: false,
    })
}

/// Whether a list is as NumPy prints a long vector: only spaces, and lines of up to 75 characters
/// that have no room for another value.
fn looks_wrapped(list: &str) -> bool {
    let first_line = list.lines().next().map_or(0, str::len);
    (55..=75).contains(&first_line) && !list[1..].contains([',', ';', '['])
}

/// Passes what may follow a list: `)`, `, dtype=int)`, `;` or `,`.
fn tail<'a>(reader: &Reader, after: &'a str) -> Result<&'a str> {
    let mut rest = after.trim_start_matches([' ', '\t', ',']);
    if rest.trim_start().starts_with("dtype") {
        rest = rest.split_once(')').map_or(rest, |(_, rest)| rest);
    }
    let rest = rest.trim_start_matches([' ', '\t', ')', ';', ',']);
    if rest.starts_with('\'') || rest.starts_with(".'") || rest.starts_with(".T") {
        return Err(reader
            .error(rest, "the matrix is transposed here")
            .with_help("remove the mark and give --transpose"));
    }
    Ok(rest)
}

/// Adds the rows of the list that opens `list`, and gives the text after it.
///
/// An inner list is a row. In a flat list, as in MATLAB, `;` or a line break ends a row; but a line
/// that ends in a comma or `...` goes on.
pub(super) fn scan<'a>(
    reader: &mut Reader<'a>,
    list: &'a str,
    rows: &mut Rows<'a>,
) -> Result<&'a str> {
    let mut closers = Vec::new();
    let mut row = Vec::new();
    let (mut nested, mut flat, mut wrapped) = (false, false, false);
    // The last thing that was not space: a value (`0`) or its punctuation.
    let mut previous = ' ';
    let mut rest = list;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        let line_length = || rest.find('\n').unwrap_or(rest.len());
        let mut ends_row = false;
        match c {
            '[' | '{' if closers.len() == 2 || flat => {
                return Err(reader.error(
                    rest,
                    "a bank is a list of taps or a list of such lists, and this is neither",
                ));
            }
            '[' | '{' => {
                nested = !closers.is_empty();
                closers.push(if c == '[' { ']' } else { '}' });
            }
            ']' | '}' if closers.pop() != Some(c) => {
                return Err(reader.error(rest, "this closes no bracket"));
            }
            ']' | '}' if matches!(previous, '[' | '{') => {
                return Err(reader.error(rest, "this list has no taps"));
            }
            ']' | '}' | ';' => ends_row = true,
            ',' if matches!(previous, ',' | '[' | '{' | ';') => {
                return Err(reader.error(rest, "a value is missing here"));
            }
            ',' => {}
            '\n' if flat && previous == ',' => wrapped |= row.len() > 1,
            '\n' => {
                length = rest.len() - rest.trim_start().len();
                ends_row = flat && !rest[length..].starts_with(',');
            }
            _ if c.is_whitespace() => {}
            '#' | '%' | '/' if line_start(rest).is_empty() => {
                length = line_length();
            }
            '/' if rest.starts_with("/*") => {
                length = rest.find("*/").map_or(rest.len(), |end| end + 2)
            }
            '.' if rest.starts_with("...") => {
                if nested || !uncommented(&rest[3..line_length()]).trim().is_empty() {
                    return Err(reader
                        .error(rest, "values were left out here when the array was printed")
                        .with_help("write it with numpy.savetxt"));
                }
                length = rest.len().min(line_length() + 1);
            }
            _ => {
                let end = rest[length..].find(|c: char| c.is_whitespace() || ",;[]{}#".contains(c));
                length = end.map_or(rest.len(), |end| length + end);
                let cell = &rest[..length];
                if nested && closers.len() == 1 {
                    return Err(reader.bad_cell(cell, "is outside the lists of taps"));
                }
                flat = !nested;
                reader.push(&mut row, rows.len(), cell.trim_matches('"'))?;
                previous = '0';
            }
        }
        if "[]{},;".contains(c) {
            previous = c;
        }
        if ends_row && !row.is_empty() {
            rows.push(row.clone());
            row.clear();
        }
        rest = &rest[length..];
        if closers.is_empty() {
            if wrapped && reader.options.sets.is_none() && rows.len() == 1 {
                reader.note(
                    "lines that end in a comma were joined; --sets N cuts the list into N filters",
                );
            }
            return Ok(rest);
        }
    }
    Err(reader.error(
        list,
        "this bracket is never closed: the file may be cut short",
    ))
}

/// Enough of the line to tell what it opens with, however long it is; without its comment.
fn line_start(text: &str) -> &str {
    let end = text.char_indices().find(|&(at, c)| c == '\n' || at > 200);
    uncommented(end.map_or(text, |(end, _)| &text[..end]))
}
