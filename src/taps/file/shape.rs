//! From a file's rows to filters: strings of signs or bits, `--sets`, `--transpose` and `--pad`.

use super::number::{is_bits, is_signs};
use super::{Notation, Reader, Rows, Sheet, counted};
use crate::bank::check_size;
use crate::error::Result;

/// A row of cells for each filter, within the limits. Their lengths may still differ.
pub(super) fn filters<'a>(reader: &mut Reader<'a>, sheet: Sheet<'a>) -> Result<Rows<'a>> {
    let (text, options) = (reader.text, reader.options);
    let check = |k, m| check_size(k, m).map_err(|error| text.error(error));
    let mut rows = sheet.rows;
    let decimal = matches!(sheet.notation, Notation::Point | Notation::Local { .. });
    if decimal && (options.bits || rows.iter().flatten().all(|cell| is_signs(cell))) {
        rows = spelt_out(reader, &rows)?;
    }
    let longest = rows.iter().map(Vec::len).max().unwrap_or(0);
    if let Some(sets) = options.sets {
        let list = rows.concat();
        if list.len() % sets != 0 {
            return Err(text.error(format!(
                "its {} do not divide into --sets {sets}",
                counted(list.len(), "value")
            )));
        }
        check(sets, list.len() / sets)?;
        return Ok(list.chunks(list.len() / sets).map(<[_]>::to_vec).collect());
    }
    if !options.transpose && (longest > 1 || sheet.rows_are_filters) {
        return check(rows.len(), longest).map(|()| rows);
    }
    check(longest, rows.len())?;
    let column = |k: usize| {
        // A short row has an empty cell at its end.
        let cell = |row: &Vec<&'a str>| {
            row.get(k)
                .copied()
                .or_else(|| row.last().map(|last| &last[last.len()..]))
        };
        let mut cells: Vec<_> = rows.iter().filter_map(cell).collect();
        cells.truncate(
            cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(1, |last| last + 1),
        );
        cells
    };
    Ok((0..longest).map(column).collect())
}

/// `+-+` and `010` as a cell for each character.
fn spelt_out<'a>(reader: &mut Reader<'a>, rows: &Rows<'a>) -> Result<Rows<'a>> {
    reader.cells = 0;
    let mut spelt = Vec::new();
    for cells in rows {
        let mut row = Vec::with_capacity(cells.len());
        for &cell in cells {
            if is_signs(cell) || is_bits(cell) {
                cell.split_inclusive(|_| true)
                    .try_for_each(|one| reader.push(&mut row, spelt.len(), one))?;
            } else {
                reader.push(&mut row, spelt.len(), cell)?;
            }
        }
        spelt.push(row);
    }
    Ok(spelt)
}

/// Brings the filters to one length, if the user allows it.
pub(super) fn pad(reader: &mut Reader, filters: &Rows, taps: &mut [Vec<f64>]) -> Result<()> {
    let first = filters.first().map_or(0, Vec::len);
    let Some((k, other)) = filters
        .iter()
        .enumerate()
        .find(|(_, cells)| cells.len() != first)
    else {
        return Ok(());
    };
    if !reader.options.pad {
        let place = other
            .get(first)
            .or(other.last())
            .copied()
            .unwrap_or_default();
        let message = format!(
            "filter {k} has {}, but filter 0 has {first}",
            counted(other.len(), "tap")
        );
        return Err(reader.error(place, message).with_help(
            "--pad fills short filters with zeros; --sets N reads all values as one list of N filters; \
             --header yes passes over the first row",
        ));
    }
    let longest = taps.iter().map(Vec::len).max().unwrap_or(0);
    let short = taps.iter().filter(|filter| filter.len() < longest).count();
    taps.iter_mut()
        .for_each(|filter| filter.resize(longest, 0.0));
    reader.note(format_args!(
        "padded {} with zeros to {longest} taps",
        counted(short, "filter")
    ));
    Ok(())
}
