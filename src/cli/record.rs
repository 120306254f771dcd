//! Flat records on standard output, in the format that the user chose.

use serde_json::Value;

use crate::bench::results::defuse;
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub(super) enum Format {
    Table,
    Csv,
    Json,
}

/// The names and values of a record's fields.
pub(super) fn fields(record: &Value) -> impl Iterator<Item = (&String, &Value)> {
    record.as_object().into_iter().flatten()
}

/// A value as text; nothing for one that is absent.
pub(super) fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
        other => other.to_string(),
    }
}

/// A header from the first record, and a line for each.
pub(super) fn csv(records: &[Value]) -> Result<String> {
    let head = records
        .first()
        .map(|record| fields(record).map(|field| field.0.clone()).collect());
    let lines = records.iter().map(|record| {
        fields(record)
            .map(|field| defuse(&cell(field.1)).to_string())
            .collect()
    });
    let mut csv = csv::Writer::from_writer(Vec::new());
    for line in head.into_iter().chain(lines) {
        csv.write_record::<Vec<String>, _>(line)
            .map_err(|cause| Error::failed(cause.to_string()))?;
    }
    let bytes = csv
        .into_inner()
        .map_err(|cause| Error::failed(cause.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
