//! From cells to taps: signs, bits, decimal numbers with either mark, and two's complement.

use super::number::{decimal, is_bits, is_digits, is_grouped, is_sign, is_signs, loose, unsigned};
use super::{Notation, Reader, Rows};
use crate::error::{Error, Result};
use crate::taps::Decimal;

pub(super) fn taps(
    reader: &mut Reader,
    filters: &Rows,
    notation: Notation,
) -> Result<Vec<Vec<f64>>> {
    let cells = || filters.iter().flatten().copied();
    let signs = cells().all(is_signs);
    let mark = match notation {
        Notation::Local { semicolons } => decimal_mark(reader, filters, semicolons)?,
        _ => '.',
    };
    let value = |cell: &str| match notation {
        _ if cell.is_empty() => Err(reader.error(cell, "a value is missing here")),
        Notation::Twos { radix, width } => twos(cell, radix, width).ok_or_else(|| {
            reader.bad_cell(
                cell,
                format_args!("is not a {width}-bit two's complement number in radix {radix}"),
            )
        }),
        Notation::Double { radix } => {
            let bits = u64::from_str_radix(cell, radix)
                .ok()
                .filter(|_| cell.len() * radix.ilog2() as usize == 64);
            let double = bits.map(f64::from_bits).filter(|double| double.is_finite());
            double.ok_or_else(|| reader.bad_cell(cell, "is not the bits of a finite double"))
        }
        _ if signs => Ok(if cell == "+" { 1.0 } else { -1.0 }),
        Notation::Point if cell.contains(',') => Err(not_a_number(reader, cell)),
        _ => decimal(cell, mark).ok_or_else(|| not_a_number(reader, cell)),
    };
    let tap = |cell: &&str| match value(cell)? {
        value if !reader.options.bits || signs => Ok(value),
        0.0 => Ok(1.0),
        1.0 => Ok(-1.0),
        _ => Err(reader.bad_cell(cell, "is not 0 or 1, as --bits expects")),
    };
    let spelt_in_decimal = matches!(notation, Notation::Point | Notation::Local { .. });
    if spelt_in_decimal && !reader.options.bits && !reader.options.literal {
        check_zeros_and_ones(reader, filters, notation)?;
    }
    filters
        .iter()
        .map(|cells| cells.iter().map(tap).collect())
        .collect()
}

/// Refuses what may be bits, or digits that are not a decimal number.
fn check_zeros_and_ones(reader: &Reader, filters: &Rows, notation: Notation) -> Result<()> {
    let cells = || filters.iter().flatten().copied();
    let is_bit = |cell: &str| is_bits(cell) || matches!(loose(cell), Some(0.0 | 1.0));
    // Ones alone are a moving sum, and zeros alone are nothing.
    let only = |value| {
        cells().all(|cell| loose(cell) == Some(value) && (cell.len() == 1 || !is_bits(cell)))
    };
    if cells().all(is_bit) && !only(1.0) && !only(0.0) {
        return Err(reader
            .error(
                filters[0][0],
                "the file has only 0 and 1, which could be bits or the taps themselves",
            )
            .with_help(
                "--bits reads 0 as +1 and 1 as -1; --literal reads the numbers as they stand",
            ));
    }
    let padded = |cell: &&str| {
        unsigned(cell).len() > 1 && unsigned(cell).starts_with('0') && is_digits(unsigned(cell))
    };
    match cells().find(padded) {
        Some(cell) if notation != Notation::Point && cells().all(|cell| loose(cell).is_some()) => Err(reader
            .bad_cell(cell, "begins with 0, like bits, hexadecimal or the fraction after a decimal comma")
            .with_help("--literal reads it as a decimal integer; for the others see --bits and --decimal")),
        _ => Ok(()),
    }
}

/// The decimal mark that the user gave, or else the only one that fits the cells.
fn decimal_mark(reader: &mut Reader, filters: &Rows, semicolons: bool) -> Result<char> {
    if let Some(mark) = reader.options.decimal {
        return Ok(if mark == Decimal::Comma { ',' } else { '.' });
    }
    let marked = |mark: char| {
        filters
            .iter()
            .flatten()
            .filter(move |cell| cell.contains(mark) && loose(cell).is_some())
    };
    let proves = |mark: char| marked(mark).any(|cell| !is_grouped(cell, mark));
    let doubt = |cell: &str| {
        reader
            .bad_cell(cell, "could have a decimal mark or grouped thousands")
            .with_help("say which mark is the decimal one: --decimal point or --decimal comma")
    };
    match (marked('.').next(), marked(',').next()) {
        (_, Some(_)) if proves(',') && !proves('.') => {
            reader.note("read commas as decimal marks");
            Ok(',')
        }
        _ if proves('.') => Ok('.'),
        (_, Some(cell)) => Err(doubt(cell)),
        // Beside 120, 3.400 is more likely thousands than a fraction.
        (Some(cell), None)
            if semicolons
                || filters
                    .iter()
                    .flatten()
                    .any(|cell| unsigned(cell).len() > 1 && is_digits(unsigned(cell))) =>
        {
            Err(doubt(cell))
        }
        _ => Ok('.'),
    }
}

/// The digits may carry the sign on past `width`, as in `ffff` for −1 in 14 bits.
fn twos(cell: &str, radix: u32, width: u32) -> Option<f64> {
    let bits = u64::from_str_radix(cell, radix)
        .ok()
        .filter(|_| !cell.starts_with('+'))?;
    let value = ((bits << (64 - width)) as i64) >> (64 - width);
    let written = u32::try_from(cell.len())
        .ok()?
        .checked_mul(radix.ilog2())?
        .min(64);
    let extended = value as u64 & (u64::MAX >> (64 - written));
    (bits >> width == 0 || bits == extended).then_some(value as f64)
}

fn not_a_number(reader: &Reader, cell: &str) -> Error {
    let error = reader.bad_cell(cell, "is not a number");
    let inner = cell.trim_matches(['(', ')']);
    let is_complex = inner.strip_suffix(['i', 'j']).is_some_and(|rest| {
        rest.ends_with(|c: char| c.is_ascii_digit() || c == '.')
            && inner.starts_with(|c: char| c.is_ascii_digit() || is_sign(c))
    });
    if is_complex {
        error.with_help("taps are real: give the real and the imaginary parts as two filters")
    } else if loose(cell).is_some() {
        error.with_help("its decimal mark is not that of the rest; see --decimal")
    } else {
        error
    }
}
