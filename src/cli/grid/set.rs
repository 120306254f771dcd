//! The flags of one set of points.

use std::collections::BTreeMap;

use crate::bench::grid::Set;
use crate::bench::row::Key;
use crate::cli::list::{List, values};
use crate::cli::point::{Files, PointArgs};
use crate::error::{Error, Result};
use crate::flow::{Tool, nextpnr};
use crate::netlist::Device;
use crate::target::Target;

#[derive(Debug, Clone, clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct SetArgs {
    #[command(flatten)]
    point: PointArgs,
    /// yosys or vivado [default: yosys]
    #[arg(long, help_heading = "Tools")]
    tool: Vec<List<Tool>>,
    /// The device, at most one a target: xczu7ev, xc7a35tcpg236-1, lfe5u-25f-8, ice40up5k, ...
    #[arg(long, help_heading = "Tools")]
    part: Vec<List<String>>,
    /// Place and route on ecp5 and ice40, for Fmax and the sample rate
    #[arg(long, help_heading = "Tools")]
    pnr: bool,
    /// Place and route with seeds 1 to N, for the median and the spread; implies --pnr
    #[arg(long, value_name = "N", help_heading = "Tools", value_parser = clap::value_parser!(u32).range(1..=100))]
    pnr_seeds: Option<u32>,
}

impl SetArgs {
    pub fn set(&self, files: &mut Files) -> Result<Set> {
        let mut set = self.point.set(files)?;
        set.tool = values(&self.tool);
        set.pnr_seeds = self.pnr_seeds.or(self.pnr.then_some(1));
        set.parts = self.parts(&set)?;
        if set.target.is_empty() {
            set.target = set.parts.keys().copied().collect();
        }
        Ok(set)
    }

    fn parts(&self, set: &Set) -> Result<BTreeMap<Target, String>> {
        let mut parts = BTreeMap::new();
        for part in values(&self.part)
            .iter()
            .map(|part| part.trim().to_ascii_lowercase())
        {
            if !part
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
            {
                return Err(Error::input(format!(
                    "{part:?} is not a part: those have letters, digits, - and _"
                )));
            }
            let target = match Device::find(&part) {
                Ok(device) => device.target,
                // Vivado knows more parts than firbank does, and is asked before any job.
                Err(_) if set.tool == [Tool::Vivado] && part.get(2..3) == Some("7") => Target::Xc7,
                Err(_) if set.tool == [Tool::Vivado] => Target::Xcup,
                Err(error) => return Err(error),
            };
            if !target.is_xilinx() {
                nextpnr::device_args(&part)?;
            }
            if let Some(other) = parts
                .insert(target, part.clone())
                .filter(|other| *other != part)
            {
                return Err(
                    Error::input(format!("{other} and {part} are both {target} parts"))
                        .with_help("a run has one part a target; run the grid once for each"),
                );
            }
        }
        Ok(parts)
    }

    /// For a flag that can pick rows out of a grid: its values, and a row's value.
    pub fn choice(&self, key: &str) -> Option<(Vec<String>, Column)> {
        let tools = || values(&self.tool).iter().map(Tool::to_string).collect();
        if key == "tool" {
            Some((tools(), |key| Some(key.tool.to_string())))
        } else {
            self.point.choice(key)
        }
    }
}

/// One part of a row's key as text; `None` where the row's architecture has no such thing.
pub(in crate::cli) type Column = fn(&Key) -> Option<String>;
