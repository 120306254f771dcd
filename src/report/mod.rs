//! Result rows in; terminal, CSV, Markdown, LaTeX, SVG and HTML out. Every report is a pure
//! function of the rows.

pub(crate) mod escape;
pub(crate) mod folder;
mod listing;
pub(crate) mod table;

use std::collections::BTreeMap;
use std::path::Path;

use crate::bench::results;
use crate::bench::row::Row;
use crate::error::Result;

/// The bytes of each file, by its path inside the output folder.
pub(crate) type Files = BTreeMap<String, Vec<u8>>;

/// The table that a run prints, then any failures with their reasons. Ends with a newline.
pub(crate) fn terminal(rows: &[Row]) -> String {
    let rows = results::sorted(rows);
    let (summary, table) = listing::results(&rows);
    let mut text = format!("{}\n", escape::plain(&summary));
    if !rows.is_empty() {
        text += &format!("\n{}", table.text());
    }
    for failure in listing::failures(&rows).rows {
        text += &format!("\n{}\n", escape::plain(&failure.join(": ")));
    }
    text
}

/// `results.csv` and every report on it.
pub(crate) fn files(rows: &[Row]) -> Files {
    let rows = results::sorted(rows);
    let (summary, table) = listing::results(&rows);
    let page = format!("# firbank results\n\n{}\n\n{}", escape::markdown(&summary), table.markdown());
    Files::from([(results::FILE.into(), results::to_csv(&rows)), ("report.md".into(), page.into_bytes())])
}

/// Writes [`files`] into `dir`, and removes what an earlier report left there.
pub(crate) fn write(rows: &[Row], dir: &Path) -> Result<()> {
    folder::write(dir, &files(rows))
}
