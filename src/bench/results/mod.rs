//! `results.csv`: writing it, reading it back, and merging the parts of a sharded run.

mod cells;
pub(super) mod read;

use std::collections::BTreeMap;

pub use cells::defuse;
pub use read::{Results, read};

use super::row::{Key, Row};
use crate::error::{Error, Result};

/// The file's name in an output folder.
pub const FILE: &str = "results.csv";

/// The rows in the order of the file and of every report, whatever order they came in.
pub fn sorted(rows: &[Row]) -> Vec<Row> {
    let mut rows = rows.to_vec();
    rows.sort_by_cached_key(Row::key);
    rows
}

/// The bytes of `results.csv`.
pub fn to_csv(rows: &[Row]) -> Vec<u8> {
    let line = |row: &Row| row.cells().into_iter().map(|(_, text)| text).collect();
    csv_bytes(std::iter::once(Row::columns()).chain(sorted(rows).iter().map(line)))
}

/// Any records as CSV in which no cell is a spreadsheet formula.
pub fn csv_bytes(records: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    for record in records {
        let record: Vec<_> = record.iter().map(|cell| cells::defuse(cell)).collect();
        writer
            .write_record(&record)
            .expect("writing to memory cannot fail");
    }
    writer.into_inner().expect("writing to memory cannot fail")
}

/// The rows of all the files, each once, in order. A job that two files (or two lines) record
/// differently is refused: nothing says which is right.
pub fn merge(files: &[Results]) -> Result<Vec<Row>> {
    let mut seen: BTreeMap<Key, (&str, u64, &Row)> = BTreeMap::new();
    let mut rows: Vec<Row> = Vec::new();
    for file in files {
        for (row, &line) in file.rows.iter().zip(&file.lines) {
            let key = row.key();
            let Some(&(name, first_line, first)) = seen.get(&key) else {
                seen.insert(key, (&file.name, line, row));
                rows.push(row.clone());
                continue;
            };
            let differs = first
                .cells()
                .into_iter()
                .zip(row.cells())
                .find(|(a, b)| a != b);
            let Some(((column, a), (_, b))) = differs else {
                continue;
            };
            if key.lacks_fold() && name == file.name {
                if !rows.contains(row) {
                    rows.push(row.clone());
                }
                continue;
            }
            return Err(Error::input(format!(
                "{name}:{first_line} and {}:{line} conflict on {key}: {column} is {a:?} in one and {b:?} in the other",
                file.name
            ))
            .with_help("merge only the parts of one run, or delete the row that is out of date"));
        }
    }
    rows.sort_by_cached_key(Row::key);
    Ok(rows)
}

#[cfg(test)]
mod tests;
