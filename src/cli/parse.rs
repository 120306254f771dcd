//! `firbank parse`: one report as one flat record.

use std::path::PathBuf;

use serde_json::Value;
use tabled::builder::Builder;
use tabled::settings::Style;

use super::print;
use crate::bench::input::read_text;
use crate::bench::results::defuse;
use crate::error::{Error, Result};
use crate::flow::parse::parse;

const EXAMPLES: &str = "\
Examples:
  firbank parse utilization.rpt
  firbank parse timing.rpt --format json
  yosys -p 'synth_ecp5; stat -json' top.v | firbank parse - --format csv";

/// Read a Vivado, Yosys or nextpnr report into the columns of results.csv
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A Vivado utilisation or timing report, Yosys `stat -json` or nextpnr --report; - for stdin
    report: PathBuf,
    /// How to print it
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

pub(super) fn run(args: Args) -> Result<()> {
    let measured = parse(&read_text(&args.report)?)?;
    let record = serde_json::to_value(measured).map_err(|cause| Error::failed(cause.to_string()))?;
    let fields = record.as_object().into_iter().flatten();
    match args.format {
        Format::Json => print(format_args!("{record:#}\n")),
        Format::Csv => {
            let (names, cells): (Vec<_>, Vec<_>) =
                fields.map(|(name, value)| (name.clone(), cell(value))).unzip();
            let mut csv = csv::Writer::from_writer(Vec::new());
            let written =
                csv.write_record(names).and_then(|()| csv.write_record(cells.iter().map(|c| defuse(c))));
            written.map_err(|cause| Error::failed(cause.to_string()))?;
            let bytes = csv.into_inner().map_err(|cause| Error::failed(cause.to_string()))?;
            print(String::from_utf8_lossy(&bytes))
        }
        Format::Table => {
            let known = fields.filter(|(_, value)| !value.is_null());
            let mut table =
                known.map(|(name, value)| [name.clone(), cell(value)]).collect::<Builder>().build();
            print(format_args!("{}\n", table.with(Style::blank())))
        }
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
        other => other.to_string(),
    }
}
