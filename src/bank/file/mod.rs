//! Coefficient files, as people save them.

use super::{Bank, TapOptions};
use crate::error::Result;
use crate::text::Text;

/// The bank in a file, and what the user should be told about how it was read.
pub(super) fn read(text: &Text, _options: &TapOptions) -> Result<(Bank, Vec<String>)> {
    let row =
        |line: &str| line.split(',').map(|cell| cell.trim().parse().map_err(|e| text.error(e))).collect();
    let rows: Vec<Vec<i32>> = text.as_str().lines().map(row).collect::<Result<_>>()?;
    Ok((Bank::new(&rows)?, Vec::new()))
}
