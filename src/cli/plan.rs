//! `firbank plan`: which architecture to use, with no synthesis.

use serde_json::{Value, json};

use super::point::PointArgs;
use super::print;
use super::record::{self, Format, cell, fields};
use crate::error::Result;
use crate::plan::{Choice, Limits, plan};
use crate::progress::note;
use crate::report::table::Table;

const EXAMPLES: &str = "\
Examples:
  firbank plan --k 8 --m 120
  firbank plan --coeffs taps.csv --max-dsp 0 --max-fs 4
  firbank plan --code gps-l1ca --prn 1-4 --width 4 --format csv";

/// Estimate every architecture, mapping and G for a bank, with no synthesis
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// How to print it
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    point: PointArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Limits on the choice", about = None, long_about = None)]
pub(super) struct LimitArgs {
    /// At most N LUTs, as estimated
    #[arg(long, value_name = "N")]
    max_lut: Option<usize>,
    /// At most N flip-flops, as estimated
    #[arg(long, value_name = "N")]
    max_ff: Option<usize>,
    /// At most N DSP slices
    #[arg(long, value_name = "N")]
    max_dsp: Option<usize>,
    /// Arithmetic at up to RATIO times the input rate; lets the pick be a folded design
    #[arg(long, value_name = "RATIO", value_parser = ratio)]
    max_fs: Option<f64>,
    /// At most N samples of latency
    #[arg(long, value_name = "N")]
    max_latency: Option<usize>,
}

fn ratio(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&ratio: &f64| ratio > 0.0)
        .ok_or("a ratio is a number above 0")
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        Limits {
            lut: self.max_lut,
            ff: self.max_ff,
            dsp: self.max_dsp,
            fs: self.max_fs,
            latency: self.max_latency,
        }
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let point = args.point.single()?;
    let plan = plan(&point.spec, point.arch, args.limits.limits())?;
    let records: Vec<Value> = plan
        .choices
        .iter()
        .enumerate()
        .map(|(i, choice)| describe(choice, i == plan.pick))
        .collect();
    match args.format {
        Format::Json => print(format_args!("{:#}\n", Value::from(records)))?,
        Format::Csv => print(record::csv(&records)?)?,
        Format::Table => {
            let head: Vec<&str> = records
                .iter()
                .take(1)
                .flat_map(fields)
                .map(|field| field.0.as_str())
                .collect();
            let show = |value: &Value| {
                value
                    .as_bool()
                    .map_or_else(|| cell(value), |yes| "*".repeat(yes.into()))
            };
            let rows = records
                .iter()
                .map(|record| fields(record).map(|field| show(field.1)).collect());
            print(Table::new(&head, rows).without_empty_columns().text())?;
            print(
                "\nest_lut and est_ff are estimates from the circuit's structure; `firbank bench-grid` measures them.\n",
            )?;
        }
    }
    note(format!("pick: {}", plan.reason));
    Ok(())
}

fn describe(choice: &Choice, pick: bool) -> Value {
    let Choice {
        spec,
        facts,
        estimate,
        pareto,
    } = choice;
    let (expected, actual) = choice.operations();
    json!({
        "arch": spec.arch,
        "map": spec.map,
        "groups": spec.groups,
        "fold": spec.fold,
        "est_lut": estimate.luts,
        "est_ff": estimate.ffs,
        "dsp": estimate.dsps,
        "clocks_per_sample": facts.clocks_per_sample,
        "fs": facts.fs,
        "latency": facts.latency,
        "adders": facts.adders,
        "ops_expected": expected.map(|count| count as u64),
        "ops_actual": actual.map(|count| count as u64),
        "pareto": pareto,
        "pick": pick,
    })
}
