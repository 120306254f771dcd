//! Puts report files in a folder, and takes away those that an earlier report left there.
//!
//! A manifest lists what was written, with hashes. Only a file that it lists, and that nobody has
//! changed since, is ever deleted.

use std::path::{Component, Path};

use super::Files;
use crate::error::{Error, Result};

const MANIFEST: &str = ".firbank-files";

fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..16].to_owned()
}

/// `results.csv` is the source of the rest, and never a leftover.
fn manifest(files: &Files) -> Vec<u8> {
    let derived = files.iter().filter(|(name, _)| *name != crate::bench::results::FILE);
    derived.flat_map(|(name, bytes)| format!("{} {name}\n", hash(bytes)).into_bytes()).collect()
}

/// The untouched files of an earlier report that `files` no longer has.
fn leftovers(dir: &Path, files: &Files) -> Vec<String> {
    let listed = std::fs::read_to_string(dir.join(MANIFEST)).unwrap_or_default();
    let is_ours = |&(recorded, name): &(&str, &str)| {
        Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
            && std::fs::read(dir.join(name)).is_ok_and(|bytes| hash(&bytes) == recorded)
    };
    let entries = listed.lines().filter_map(|line| line.split_once(' '));
    entries
        .filter(|(_, name)| !files.contains_key(*name))
        .filter(is_ours)
        .map(|(_, name)| name.into())
        .collect()
}

/// Makes `dir` hold `files`. Each is replaced whole or not at all.
pub(crate) fn write(dir: &Path, files: &Files) -> Result<()> {
    for (name, bytes) in files {
        crate::files::write(&dir.join(name), bytes)?;
    }
    for name in leftovers(dir, files) {
        let path = dir.join(&name);
        match std::fs::remove_file(&path) {
            Err(e) if e.kind() != std::io::ErrorKind::NotFound => return Err(Error::io("remove", &path, e)),
            _ => {}
        }
        if let Some(folder) = path.parent().filter(|&folder| folder != dir) {
            // Fails, as it should, while the folder holds anything.
            let _ = std::fs::remove_dir(folder);
        }
    }
    crate::files::write(&dir.join(MANIFEST), manifest(files))
}

/// Whether `dir` holds a report.
pub(crate) fn has_report(dir: &Path) -> bool {
    dir.join(MANIFEST).is_file()
}

/// What [`write`] would change, as each file's name and what is wrong with it.
pub(crate) fn stale(dir: &Path, files: &Files) -> Vec<(String, &'static str)> {
    let compare = |(name, bytes): (&String, &Vec<u8>)| match std::fs::read(dir.join(name)) {
        Ok(found) if found == *bytes => None,
        Ok(_) => Some((name.clone(), "out of date")),
        Err(_) => Some((name.clone(), "missing")),
    };
    let left = leftovers(dir, files).into_iter().map(|name| (name, "left over"));
    files.iter().filter_map(compare).chain(left).collect()
}
