//! The imports between the crate's modules keep to docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// For each module, those that it must not name.
const FORBIDDEN: &[(&str, &[&str])] = &[
    ("bank", &["taps", "system", "arch", "circuit"]),
    ("taps", &["system", "arch", "circuit", "design"]),
    ("request", &["system", "arch", "circuit", "design"]),
    ("contract", &["system", "arch", "circuit", "design"]),
    ("system", &["arch", "graph", "lower", "verilog"]),
    ("sharing", &["graph", "circuit", "arch"]),
    ("arch", &["verilog", "request", "design"]),
    ("graph", &["lower", "arch", "verilog"]),
    ("lower", &["arch", "verilog", "design"]),
    ("circuit", &["graph", "lower", "system", "verilog"]),
    ("proof", &["graph", "lower", "arch"]),
    ("verilog", &["arch", "graph", "lower", "system"]),
    ("trial", &["circuit", "system", "design"]),
    ("harness", &["circuit", "system", "design"]),
    ("design", &["flow", "netlist", "bench"]),
    ("plan", &["flow", "netlist", "bench"]),
    ("datasheet", &["flow", "netlist", "bench"]),
    ("netlist", &["circuit", "design", "arch"]),
    ("flow", &["bench", "report"]),
    ("bench", &["report", "cli"]),
    ("report", &["flow", "netlist", "cli"]),
];

/// The files of a folder that are not only for tests.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let kept = paths.filter(|path| {
        !["tests", "simulate"].contains(&path.file_stem().unwrap().to_str().unwrap())
    });
    kept.flat_map(|path| {
        if path.is_dir() {
            sources(&path)
        } else {
            vec![path]
        }
    })
    .collect()
}

/// For each module, those that its code names as `crate::module`.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut imports: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for path in sources(&root) {
        let module = path
            .strip_prefix(&root)
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .replace(".rs", "");
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        let named = code.flat_map(|line| line.split("crate::").skip(1));
        let named = named.map(|rest| {
            rest.split(|c: char| !c.is_ascii_lowercase())
                .next()
                .unwrap()
                .to_owned()
        });
        imports
            .entry(module.clone())
            .or_default()
            .extend(named.filter(|other| *other != module));
    }
    imports
}

#[test]
fn no_layer_knows_what_it_must_not() {
    let imports = imports();
    assert!(imports["lower"].contains("graph"));
    for (module, forbidden) in FORBIDDEN {
        let known: Vec<_> = forbidden
            .iter()
            .filter(|&&other| imports[*module].contains(other))
            .collect();
        assert!(known.is_empty(), "{module} imports {known:?}");
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut left = imports();
    // A module that imports none of those that are left is in no circle.
    while let Some(leaf) = left
        .keys()
        .find(|module| left[*module].iter().all(|other| !left.contains_key(other)))
        .cloned()
    {
        left.remove(&leaf);
    }
    assert!(left.is_empty(), "{left:#?}");
}
