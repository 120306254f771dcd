//! `firbank cache`.

use std::fs;
use std::path::Path;

use indicatif::HumanBytes;

use crate::bench::cache::{Cache, OUTPUTS, ROWS};
use crate::error::Result;
use crate::flow::pypi::tools_folder;

/// Show the size of the result cache, or clear it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  firbank cache\n  firbank cache clear")]
pub(super) struct Args {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show where the cache and the installed tools are, and how large (the default)
    Size,
    /// Remove every cached result; the installed tools stay
    Clear,
}

pub(super) fn run(args: Args) -> Result<()> {
    let cache = Cache::open()?;
    let (_, bytes) = usage(cache.folder());
    let [rows, outputs] = [ROWS, OUTPUTS].map(|shelf| usage(&cache.folder().join(shelf)).0);
    let results = format!(
        "{} in {} (rows: {rows}; tool outputs: {outputs})",
        HumanBytes(bytes),
        cache.folder().display()
    );
    if let Some(Action::Clear) = args.action {
        cache.clear()?;
        return super::print(format_args!("Cleared {results}\n"));
    }
    let tools = tools_folder()?;
    super::print(format_args!(
        "Results: {results}\nTools:   {} in {}\n",
        HumanBytes(usage(&tools).1),
        tools.display()
    ))
}

/// The files below `folder`, and their bytes.
fn usage(folder: &Path) -> (u64, u64) {
    let each = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| match entry.metadata() {
            Ok(metadata) if metadata.is_dir() => usage(&entry.path()),
            Ok(metadata) => (1, metadata.len()),
            Err(_) => (0, 0),
        });
    each.fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
}
