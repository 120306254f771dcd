//! The command that gives these rows again, worked out from the rows alone.

use std::collections::BTreeMap;

use super::document::Block;
use super::escape::shell;
use super::paper::is_default;
use crate::arch::Arch;
use crate::bench::row::Row;
use crate::flow::Tool;
use crate::netlist::Device;
use crate::taps::TapOptions;
use crate::target::Map;

/// The grid file that stands in where no one command line gives the rows.
pub(super) const FILE: &str = "reproduce.toml";

/// Keys that take lists, in the order in which sets are joined along them.
const LISTS: [&str; 12] = [
    "arch", "groups", "fold", "map", "m", "k", "u", "d", "width", "seed", "target", "tool",
];
/// The keys that are written first, in this order.
const ORDER: [&str; 13] = [
    "coeffs", "code", "k", "m", "u", "d", "width", "seed", "arch", "map", "groups", "fold",
    "target",
];
const DEFAULTS: [(&str, &str); 6] = [
    ("u", "1"),
    ("d", "1"),
    ("width", "12"),
    ("seed", "50"),
    ("target", "xcup"),
    ("tool", "yosys"),
];

/// Every combination of these keys' values. A switch has no value.
type Set = BTreeMap<String, Vec<String>>;

/// The words behind a `coeffs` cell: `seed:50`, `code:gps-l1ca:1-4` or `file:taps.csv:sets=2:matched`.
fn taps(row: &Row) -> Vec<(&str, Option<String>)> {
    let size = [
        ("k", Some(row.k.to_string())),
        ("m", Some(row.m.to_string())),
    ];
    match row.coeffs.split_once(':').unwrap_or(("file", &row.coeffs)) {
        ("seed", seed) => [("seed", Some(seed.into()))]
            .into_iter()
            .chain(size)
            .collect(),
        ("code", code) => match code.split_once(':') {
            Some((code, prns)) => vec![("code", Some(code.into())), ("prn", Some(prns.into()))],
            None => [("code", Some(code.into()))]
                .into_iter()
                .chain(size)
                .collect(),
        },
        (_, mut name) => {
            let mut words = Vec::new();
            while let Some((rest, word)) = name.rsplit_once(':') {
                let (key, value) = word
                    .split_once('=')
                    .map_or((word, None), |(k, v)| (k, Some(v.into())));
                if !TapOptions::KEYS.contains(&key) {
                    break;
                }
                words.push((key, value));
                name = rest;
            }
            words.push((
                "coeffs",
                Some(if name == "stdin" { "-" } else { name }.into()),
            ));
            words
        }
    }
}

fn reads_a_file(row: &Row) -> bool {
    taps(row).iter().any(|(key, _)| *key == "coeffs")
}

/// The set of just this row. Leaving a default out lets it join rows whose default differs;
/// spelling it out lets it join rows that do not have the default.
fn single(row: &Row, [spell_map, spell_groups, spell_fold]: [bool; 3]) -> Set {
    let usual_map = if row.target.is_xilinx() && row.arch != Arch::Strided {
        Map::Dsp
    } else {
        Map::Fabric
    };
    let (formula, usual_fold) = is_default(row);
    let usual_groups = formula && !reads_a_file(row);
    let usual_part = row.part.is_empty()
        || (row.tool == Tool::Yosys && row.part == Device::default_for(row.target).name);
    let seeds = row.pnr_seeds.or((!row.pnr_version.is_empty()).then_some(1));
    let values = [
        ("u", Some(row.u.to_string())),
        ("d", Some(row.d.to_string())),
        ("width", Some(row.width.to_string())),
        ("arch", Some(row.arch.to_string())),
        (
            "map",
            (spell_map || row.map != usual_map).then(|| row.map.to_string()),
        ),
        (
            "groups",
            row.groups
                .filter(|_| spell_groups || !usual_groups)
                .map(|g| g.to_string()),
        ),
        (
            "fold",
            row.fold
                .filter(|_| spell_fold || !usual_fold)
                .map(|fold| fold.to_string()),
        ),
        ("target", Some(row.target.to_string())),
        ("tool", Some(row.tool.to_string())),
        ("part", (!usual_part).then(|| row.part.clone())),
        ("pnr-seeds", seeds.map(|n| n.to_string())),
    ];
    let words = values
        .into_iter()
        .filter(|(_, value)| value.is_some())
        .chain(taps(row));
    words
        .map(|(key, value)| (key.into(), value.into_iter().collect()))
        .collect()
}

/// Joins the sets that differ only in `key`.
fn join(sets: Vec<Set>, key: &str) -> Vec<Set> {
    let mut joined: BTreeMap<(Set, bool), Vec<String>> = BTreeMap::new();
    for mut set in sets {
        let values = set.remove(key);
        joined
            .entry((set, values.is_some()))
            .or_default()
            .extend(values.into_iter().flatten());
    }
    let finish = |((mut set, has_key), mut values): ((Set, bool), Vec<String>)| {
        values.sort_by_cached_key(|value| {
            (
                value.parse::<u64>().ok(),
                value.parse::<Arch>().ok(),
                value.clone(),
            )
        });
        values.dedup();
        set.extend(has_key.then(|| (key.into(), values)));
        set
    };
    joined.into_iter().map(finish).collect()
}

/// Few sets whose union is exactly the rows.
fn cover(rows: &[Row]) -> Vec<Set> {
    let mut best: Option<Vec<Set>> = None;
    for spelt in [
        [false; 3],
        [true, false, false],
        [false, true, true],
        [true; 3],
    ] {
        let sets = LISTS
            .into_iter()
            .fold(rows.iter().map(|row| single(row, spelt)).collect(), join);
        if best.as_ref().is_none_or(|best| sets.len() < best.len()) {
            best = Some(sets);
        }
        if best.as_ref().is_some_and(|best| best.len() == 1) {
            break;
        }
    }
    best.unwrap_or_default()
}

/// A set's keys in reading order, less those that only repeat a default.
fn words(set: &Set) -> Vec<(&str, &[String])> {
    let is_default = |key: &str, values: &[String]| match values {
        // A part would otherwise choose the target.
        [value] => {
            DEFAULTS.contains(&(key, value)) && !(key == "target" && set.contains_key("part"))
        }
        _ => key == "arch" && values.len() == Arch::ALL.len(),
    };
    let mut words: Vec<_> = set
        .iter()
        .map(|(key, values)| (key.as_str(), &values[..]))
        .collect();
    words.retain(|(key, values)| !is_default(key, values));
    words.sort_by_key(|(key, _)| {
        ORDER
            .iter()
            .position(|first| first == key)
            .unwrap_or(ORDER.len())
    });
    words
}

fn flags(set: &Set) -> String {
    let flag = |(key, values): (&str, &[String])| match values.join(",") {
        value if values.is_empty() => format!(" --{key}{value}"),
        value if value.starts_with('-') => format!(" --{key}={}", shell(&value)),
        value => format!(" --{key} {}", shell(&value)),
    };
    words(set).into_iter().map(flag).collect()
}

fn toml(set: &Set) -> String {
    let line = |(key, values): (&str, &[String])| {
        let item = |value: &String| match value.parse::<u32>() {
            Ok(n) if key != "coeffs" => toml::Value::from(n),
            _ => toml::Value::from(value.as_str()),
        };
        match values {
            [] => format!("{key} = true\n"),
            [value] => format!("{key} = {}\n", item(value)),
            _ => format!(
                "{key} = {}\n",
                toml::Value::Array(values.iter().map(item).collect())
            ),
        }
    };
    format!(
        "\n[[set]]\n{}",
        words(set).into_iter().map(line).collect::<String>()
    )
}

/// How to get the rows again.
pub(super) struct Recipe {
    pub blocks: Vec<Block>,
    /// The text of [`FILE`], if the command needs it.
    pub grid: Option<String>,
}

impl Recipe {
    pub fn of(rows: &[Row]) -> Self {
        let (points, grid) = match &cover(rows)[..] {
            [] => {
                return Self {
                    blocks: Vec::new(),
                    grid: None,
                };
            }
            [set] => (flags(set), None),
            sets => {
                let head = "# Generated by firbank: the points of results.csv.\n";
                (
                    format!(" {FILE}"),
                    Some(
                        sets.iter()
                            .map(toml)
                            .fold(head.to_owned(), |text, set| text + &set),
                    ),
                )
            }
        };
        let files = if rows.iter().any(reads_a_file) {
            ", and with the coefficient files copied into it"
        } else {
            ""
        };
        let blocks = vec![
            Block::Text(format!(
                "In this folder, with the tool versions above{files}:"
            )),
            Block::Commands(vec![format!("firbank bench-grid{points} --out .")]),
            Block::Text("To rebuild only the reports, with no tool:".into()),
            Block::Commands(vec!["firbank report results.csv --out .".into()]),
        ];
        Self { blocks, grid }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::row::example;

    fn commands(rows: &[Row]) -> Vec<String> {
        cover(rows).iter().map(flags).collect()
    }

    #[test]
    fn a_product_is_one_command_without_the_defaults() {
        let mut rows = Vec::new();
        for (k, m) in [(2, 120), (8, 30), (2, 30), (8, 120)] {
            rows.extend(Arch::ALL.iter().map(|&arch| example(k, m, arch)));
        }
        assert_eq!(commands(&rows), [" --k 2,8 --m 30,120"]);
        rows.iter_mut().for_each(|row| row.map = Map::Fabric);
        assert_eq!(commands(&rows), [" --k 2,8 --m 30,120 --map fabric"]);
        rows.retain(|row| (row.k, row.m) != (8, 30) && row.arch == Arch::Direct);
        assert_eq!(
            commands(&rows),
            [
                " --k 2 --m 30,120 --arch direct --map fabric",
                " --k 8 --m 120 --arch direct --map fabric"
            ]
        );
    }

    #[test]
    fn a_sweep_of_g_names_the_default_too() {
        let rows = [1, 2, 3].map(|g| Row {
            groups: Some(g),
            ..example(8, 120, Arch::ShareTree)
        });
        assert_eq!(
            commands(&rows),
            [" --k 8 --m 120 --arch share-tree --groups 1,2,3"]
        );
    }

    #[test]
    fn labels_turn_back_into_flags() {
        let command = |coeffs: &str| {
            commands(&[Row {
                coeffs: coeffs.into(),
                ..example(2, 8, Arch::Direct)
            }])
        };
        assert_eq!(
            command("file:a: $b.csv:sets=2:matched"),
            [" --coeffs 'a: $b.csv' --arch direct --matched --sets 2"]
        );
        assert_eq!(
            command("code:gps-l1ca:1-4,7"),
            [" --code gps-l1ca --arch direct --prn 1-4,7"]
        );
        assert_eq!(
            command("code:golay"),
            [" --code golay --k 2 --m 8 --arch direct"]
        );
    }
}
