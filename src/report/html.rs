//! A page as one HTML file that needs nothing else.

use askama::Template;

use super::document::Block;
use super::escape::plain;
use super::table::{ColumnContent, Table};

/// Rows of a long table that are markup. The script holds the rest as text and shows a page at a
/// time, so the browser never lays out thousands.
const PAGE: usize = 200;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    blocks: &'a [Block],
}

/// The rows past the first page, as lines of tab-separated cells.
fn overflow(table: &Table) -> String {
    let line = |row: &Vec<String>| {
        row.iter()
            .map(|cell| plain(cell))
            .collect::<Vec<_>>()
            .join("\t")
    };
    table
        .rows
        .iter()
        .skip(PAGE)
        .map(line)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Style rules that set each table's columns of figures flush right, and let long text wrap.
fn alignment(blocks: &[Block]) -> String {
    let mut rules = String::new();
    for (id, block) in blocks.iter().enumerate() {
        let (Block::Table(table) | Block::Records(table)) = block else {
            continue;
        };
        for column in 0..table.head.len() {
            let style = match table.content(column) {
                ColumnContent::Figures => "text-align: right",
                ColumnContent::Prose => "white-space: normal; min-width: 16em",
                ColumnContent::Words => continue,
            };
            rules += &format!("#b{id} tr > :nth-child({}) {{ {style}; }}\n", column + 1);
        }
    }
    rules
}

pub(super) fn page(blocks: &[Block]) -> String {
    Page { blocks }.to_string()
}
