//! `cargo xtask bench-estimates`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{GridArgs, Table, cores, publish, synthesise, write_csv, yosys_points};
use firbank::Design;
use firbank::internals::bench::grid::Point;
use firbank::internals::bench::parallel;
use firbank::internals::files;
use firbank::internals::flow::Program;
use firbank::internals::flow::tools::Executable;
use firbank::internals::progress::Bar;
use firbank::{Error, Result};

/// Compare the estimates of `firbank plan` with Yosys on a grid [default: estimates]
#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder for the report [default: results/estimates]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    grid: GridArgs,
}

/// Estimated and measured.
type Pair = (u64, u64);

pub(super) fn run(args: &Args, command: &str) -> Result<()> {
    let points = yosys_points(&args.grid, "estimates")?;
    let out = args
        .out
        .clone()
        .unwrap_or_else(|| firbank::cli::results_folder().join("estimates"));
    files::ensure_writable(&out)?;
    let yosys = Program::Yosys.find(None)?;
    let bar = Bar::new(points.len(), points.len() as f64);
    let pairs = parallel::map(&points, cores(), |point| {
        compare(point, &yosys).inspect(|_| bar.advance(1.0, &point.key))
    })?;
    drop(bar);

    let record = |(point, pairs): (&Point, &[Pair; 3])| {
        let counts = pairs
            .iter()
            .flat_map(|pair| [pair.0, pair.1])
            .map(|count| count.to_string());
        std::iter::once(point.key.to_string())
            .chain(counts)
            .collect()
    };
    let columns = ["design", "est_lut", "lut", "est_ff", "ff", "est_dsp", "dsp"];
    write_csv(
        &out.join("estimates.csv"),
        &columns,
        points.iter().zip(&pairs).map(record),
    )?;

    let mut kinds: BTreeMap<_, Vec<[Pair; 3]>> = BTreeMap::new();
    points.iter().zip(&pairs).for_each(|(point, &pairs)| {
        kinds
            .entry((point.key.arch, point.key.map))
            .or_default()
            .push(pairs)
    });
    let rows = kinds
        .iter()
        .map(|((arch, map), pairs)| summary(format!("{arch} {map}"), pairs));
    let head = [
        "Designs",
        "Points",
        "LUTs within 5%",
        "Worst",
        "FFs within 5%",
        "Worst",
        "DSPs exact",
    ];
    let intro = format!(
        "# Error of the estimates\n\n\
         `{command}`: `firbank plan` against Yosys {}. The worst error is given with the estimate and the count. \
         estimates.csv has every point.",
        yosys.version
    );
    publish(
        &out,
        &intro,
        &Table::new(&head, rows.chain([summary("all".into(), &pairs)])),
    )
}

/// LUTs, FFs and DSPs.
fn compare(point: &Point, yosys: &Executable) -> Result<[Pair; 3]> {
    let design = Design::new(&point.spec()?)?;
    let counts = synthesise(
        &point.key,
        point.key.target,
        design.job_verilog(),
        design.contract(),
        yosys,
    )?
    .counts(point.key.target)?;
    let pair = |estimate: usize, count: Option<u64>| {
        count
            .map(|count| (estimate as u64, count))
            .ok_or_else(|| Error::failed(format!("{}: a count is missing", point.key)))
    };
    let estimate = design.estimate();
    Ok([
        pair(estimate.luts, counts.luts())?,
        pair(estimate.ffs, counts.ff)?,
        pair(estimate.dsps, counts.dsp)?,
    ])
}

fn summary(name: String, pairs: &[[Pair; 3]]) -> Vec<String> {
    let error = |&(estimate, count): &Pair| 100.0 * (estimate as f64 / count.max(1) as f64 - 1.0);
    let mut cells = vec![name, pairs.len().to_string()];
    for resource in [0, 1] {
        let pairs = || pairs.iter().map(|pairs| pairs[resource]);
        cells.push(
            pairs()
                .filter(|pair| error(pair).abs() <= 5.0)
                .count()
                .to_string(),
        );
        let worst = pairs().max_by(|a, b| error(a).abs().total_cmp(&error(b).abs()));
        cells.push(
            worst
                .map(|pair| format!("{:+.1}% ({} for {})", error(&pair), pair.0, pair.1))
                .unwrap_or_default(),
        );
    }
    cells.push(
        pairs
            .iter()
            .filter(|pairs| pairs[2].0 == pairs[2].1)
            .count()
            .to_string(),
    );
    cells
}
