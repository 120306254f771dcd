//! MATLAB's `.fcf`: `%` comments, `Numerator:`, then a value a line.

use super::coe::twos_complement;
use super::number::uncommented;
use super::{Notation, Reader, Rows, Sheet, after, is_one_of, opening_lines};
use crate::error::Result;

const IIR_SECTIONS: &[&str] = &["Denominator:", "SOS Matrix:", "Scale Values:"];

pub(super) fn detect(content: &str) -> bool {
    opening_lines(content)
        .any(|line| is_one_of(line, &["Numerator:"]) || is_one_of(line, IIR_SECTIONS))
}

pub(super) fn read<'a>(reader: &mut Reader<'a>) -> Result<Sheet<'a>> {
    let content = reader.text.as_str();
    // The value in a comment such as `% Filter Length : 65`.
    let fields = |name: &'static str| {
        let field = move |line: &'a str| {
            after(line.strip_prefix('%')?.trim_start(), name)?
                .trim_start()
                .strip_prefix(':')
        };
        content.lines().filter_map(field).map(str::trim)
    };
    if let Some(structure) =
        fields("Filter Structure").find(|structure| after(structure, "Cascade").is_some())
    {
        return Err(reader.error(
            structure,
            "the filters of a cascade are not a bank; convolve them into one",
        ));
    }
    let mut rows: Rows = Vec::new();
    for line in content
        .lines()
        .map(|line| uncommented(line).trim())
        .filter(|line| !line.is_empty())
    {
        let index = rows.len().saturating_sub(1);
        match rows.last_mut() {
            _ if is_one_of(line, IIR_SECTIONS) => return Err(reader.not_fir(line)),
            Some(row) if !is_one_of(line, &["Numerator:"]) => reader.push(row, index, line)?,
            Some(row) if row.is_empty() => {
                return Err(reader.error(line, "the filter before this has no taps"));
            }
            _ if is_one_of(line, &["Numerator:"]) => rows.push(Vec::new()),
            _ => {
                return Err(reader.bad_cell(line, "comes before `Numerator:` and is not a comment"));
            }
        }
    }
    if rows.last().is_none_or(Vec::is_empty) {
        return Err(reader.text.error("no taps follow `Numerator:`"));
    }
    for (length, row) in fields("Filter Length").zip(&rows) {
        if length
            .parse()
            .is_ok_and(|length: usize| length != row.len())
        {
            let message = format!(
                "the filter has {} taps, not this many: the file may be cut short",
                row.len()
            );
            return Err(reader.error(length, message));
        }
    }
    let radix = match fields("Coefficient Format").next() {
        Some(format) if after(format, "hex").is_some() => 16_u32,
        Some(format) if after(format, "bin").is_some() => 2,
        _ => {
            return Ok(Sheet {
                rows,
                notation: Notation::Point,
                rows_are_filters: true,
            });
        }
    };
    // A fixed-point filter has `% Numerator : s16,15 -> [-1 1)`.
    let format = fields("Numerator").next();
    if let Some(format) = format.filter(|format| format.starts_with('u')) {
        return Err(reader.error(
            format,
            "unsigned coefficients are not read; export them in decimal",
        ));
    }
    let width = format.and_then(|format| format.strip_prefix('s')?.split(',').next());
    let notation = if width.is_none() && rows[0][0].len() * radix.ilog2() as usize == 64 {
        Notation::Double { radix }
    } else {
        twos_complement(reader, radix, width, &rows.concat())?
    };
    Ok(Sheet {
        rows,
        notation,
        rows_are_filters: true,
    })
}
