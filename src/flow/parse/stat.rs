//! Yosys's `stat -json`, alone or inside a log.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::{Measured, bad_json};
use crate::error::Result;
use crate::netlist::count_cells;
use crate::text::{Text, printable, shortened};

#[derive(Deserialize)]
struct Stat {
    creator: String,
    modules: BTreeMap<String, Module>,
    /// Totals under the top module, if Yosys knows which that is.
    design: Option<Module>,
}

#[derive(Deserialize)]
struct Module {
    num_cells_by_type: Option<BTreeMap<String, Value>>,
}

pub(super) fn parse(text: &Text) -> Result<Measured> {
    // Of several in a log, the last is of the finished design.
    let log = text.as_str();
    let start = log
        .rfind("\"creator\"")
        .and_then(|key| log[..key].rfind('{'))
        .unwrap_or(0);
    let first = |json: &str| Stat::deserialize(&mut serde_json::Deserializer::from_str(json));
    let stat = serde_json::from_str(log)
        .or_else(|_| first(&log[start..]))
        .or_else(|_| first(&json_lines(&log[start..])));
    let stat = stat.map_err(|cause| bad_json(text, &cause))?;

    let only_module = stat
        .modules
        .values()
        .next()
        .filter(|_| stat.modules.len() == 1);
    let is_stat = stat
        .modules
        .values()
        .all(|module| module.num_cells_by_type.is_some());
    let Some(cells) = stat
        .design
        .as_ref()
        .or(only_module)
        .and_then(|top| top.num_cells_by_type.as_ref())
    else {
        let problem = if is_stat {
            "the statistics have no top module"
        } else {
            "not statistics, but a netlist"
        };
        return Err(text
            .error(problem)
            .with_help("write them with `tee -o stat.json stat -json -top MODULE`"));
    };
    // Newer releases list the submodules beside the cells that they hold.
    let is_module = |kind: &str| {
        stat.modules.contains_key(kind) || stat.modules.contains_key(&format!("\\{kind}"))
    };
    let mut numbers = Vec::new();
    for (kind, number) in cells.iter().filter(|(kind, _)| !is_module(kind)) {
        // With `-hierarchy` a number is `{"count": "8", ...}`.
        let number = number.get("count").unwrap_or(number);
        let number = number.as_u64().or_else(|| number.as_str()?.parse().ok());
        let number =
            number.ok_or_else(|| text.error(format!("no count for cell {}", shortened(kind))))?;
        numbers.push((kind.as_str(), number));
    }
    let counts = count_cells(None, numbers).map_err(|error| {
        text.error(&error)
            .with_help("take the statistics after synthesis for an FPGA")
    })?;
    let tool_version = stat.creator.split_whitespace().nth(1).map(printable);
    Ok(Measured {
        tool: "yosys",
        tool_version,
        counts,
        ..Measured::default()
    })
}

/// Without the log lines that Yosys lets into the JSON, and without the comma that old releases
/// leave before the last brace.
fn json_lines(log: &str) -> String {
    let mut json = String::new();
    for line in log
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with(['"', '{', '}']))
    {
        if line.starts_with('}') && json.ends_with(',') {
            json.pop();
        }
        json.push('\n');
        json.push_str(line);
    }
    json
}
