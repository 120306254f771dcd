//! A page as a list of blocks of plain text, and that page in Markdown.

use super::escape::{markdown as text, plain};
use super::plot::Figure;
use super::table::Table;

/// Rows of a table in Markdown: code hosts stop rendering a much larger page.
const MARKDOWN_ROWS: usize = 500;

#[derive(Debug, Clone)]
pub enum Block {
    Heading(usize, String),
    Text(String),
    /// Lines for a shell.
    Commands(Vec<String>),
    /// A table whose order means something.
    Table(Table),
    /// A table of any length, which a reader may sort and filter.
    Records(Table),
    Figure(Figure),
}

pub fn markdown(blocks: &[Block]) -> String {
    let block = |block: &Block| match block {
        Block::Heading(level, words) => format!("{} {}\n", "#".repeat(*level), text(words)),
        Block::Text(words) => format!("{}\n", text(words)),
        // Indented: a name could close a fence.
        Block::Commands(lines) => lines
            .iter()
            .map(|line| format!("    {}\n", plain(line)))
            .collect(),
        Block::Records(table) if table.rows.len() > MARKDOWN_ROWS => {
            let start = Table {
                head: table.head.clone(),
                rows: table.rows[..MARKDOWN_ROWS].to_vec(),
            };
            format!(
                "The first {MARKDOWN_ROWS} of {} rows:\n\n{}",
                table.rows.len(),
                start.markdown()
            )
        }
        Block::Table(table) | Block::Records(table) => table.markdown(),
        Block::Figure(figure) => {
            format!(
                "![{}]({})\n\n{}\n",
                text(&figure.title),
                figure.file(),
                text(&figure.caption)
            )
        }
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n")
}
