//! `cargo xtask bench-peers`.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::json;

use super::{GridArgs, Table, cores, publish, report_folder, synthesise, write_csv, yosys_points};
use firbank::Design;
use firbank::internals::Contract;
use firbank::internals::bench::grid::Point;
use firbank::internals::bench::parallel;
use firbank::internals::flow::Program;
use firbank::internals::flow::pypi::{Installed, Package};
use firbank::internals::flow::tools::Executable;
use firbank::internals::progress::Bar;
use firbank::internals::{ModuleName, fill};
use firbank::{Error, Result};

const DA4ML: Package = Package {
    name: "da4ml",
    requirements: &["da4ml==0.6.0", "numpy==2.2.6", "quantizers==1.2.2"],
    python_minor: 10,
    warm: &[],
};

/// da4ml's limit on the depth of its adder graph: none, and the least possible.
const DEPTH_LIMITS: [i32; 2] = [-1, 0];

/// Compare the single-rate designs of a grid [default: peers] with what da4ml makes of the same taps
#[derive(clap::Args)]
pub(super) struct PeersCommand {
    /// The folder for the report [default: results/peers]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    grid: GridArgs,
}

#[derive(Deserialize)]
struct Solution {
    verilog: String,
    stages: usize,
    adders: usize,
    out_width: u32,
}

struct Contender {
    design: String,
    luts: u64,
    ffs: u64,
    adders: usize,
}

pub(super) fn run(args: &PeersCommand, command: &str) -> Result<()> {
    let points = yosys_points(&args.grid, "peers")?;
    let is_single_rate = |point: &Point| {
        let key = &point.key;
        // A size names each key of the streams that is not at its default.
        key.size() == format!("{}×{}", key.k, key.m)
    };
    if !points.iter().all(is_single_rate) {
        return Err(Error::input(
            "da4ml knows matrices, not streams: this task takes U = 1 and D = 1 only, with no clocks, \
             lanes, channels, I/Q, rounding or clear",
        ));
    }
    let out = report_folder(args.out.as_deref(), "peers")?;
    let (yosys, da4ml) = (Program::Yosys.find(None)?, DA4ML.install()?);
    let bank_of = |point: &Point| point.key.clone().problem();
    let mut sorted: Vec<&Point> = points.iter().collect();
    sorted.sort_by_key(|point| bank_of(point));
    let mut rows = Vec::new();
    let bar = Bar::new(points.len(), points.len() as f64);
    for ours in sorted.chunk_by(|a, b| bank_of(a) == bank_of(b)) {
        let mut all = parallel::map(&DEPTH_LIMITS, cores(), |&limit| {
            peer(ours[0], limit, &da4ml, &yosys)
        })?;
        // Each resource is held against the peer's best in it, even if two designs share the honours.
        let least =
            |count: fn(&Contender) -> u64| all.iter().map(count).min().unwrap_or_default() as f64;
        let (luts, ffs) = (least(|peer| peer.luts), least(|peer| peer.ffs));
        all.extend(parallel::map(ours, cores(), |point| {
            own(point, &yosys).inspect(|_| bar.advance(1.0, &point.key))
        })?);
        let key = &ours[0].key;
        rows.extend(all.into_iter().map(|contender| {
            vec![
                key.k.to_string(),
                key.m.to_string(),
                key.coeffs.clone(),
                contender.design,
                contender.adders.to_string(),
                contender.luts.to_string(),
                contender.ffs.to_string(),
                format!("{:.3}", contender.luts as f64 / luts),
                format!("{:.3}", contender.ffs as f64 / ffs),
            ]
        }));
    }
    drop(bar);
    let columns = [
        "k",
        "m",
        "coeffs",
        "design",
        "adders",
        "lut",
        "ff",
        "lut_ratio",
        "ff_ratio",
    ];
    write_csv(&out.join("peers.csv"), &columns, rows.clone())?;
    let intro = format!(
        "# Against da4ml\n\n\
         `{command}`: {}, Yosys {}. Every design has a register after each adder and the same ports, goes through the \
         same script, and had its netlist simulated. LUTs are logic and memory together. A ratio is against da4ml's \
         lowest count for that bank.",
        DA4ML.requirements[0].replace("==", " "),
        yosys.version
    );
    publish(
        &out,
        &intro,
        &Table::new(
            &[
                "K",
                "M",
                "Taps",
                "Design",
                "Adders",
                "LUTs",
                "FFs",
                "LUT ratio",
                "FF ratio",
            ],
            rows,
        ),
    )
}

fn measure(
    point: &Point,
    design: String,
    verilog: String,
    contract: &Contract,
    adders: usize,
    yosys: &Executable,
) -> Result<Contender> {
    let counts = synthesise(&point.key, point.key.target, verilog, contract, yosys)?
        .counts(point.key.target)?;
    let (luts, ffs) = counts
        .luts()
        .zip(counts.ff)
        .ok_or_else(|| Error::failed(format!("{design}: no LUT or FF count")))?;
    Ok(Contender {
        design,
        luts,
        ffs,
        adders,
    })
}

fn own(point: &Point, yosys: &Executable) -> Result<Contender> {
    let design = Design::new(&point.spec()?)?;
    let name = format!("{} {}", point.key.arch, point.key.map);
    measure(
        point,
        name,
        design.job_verilog(),
        design.contract(),
        design.adders(),
        yosys,
    )
}

fn peer(
    point: &Point,
    depth_limit: i32,
    da4ml: &Installed,
    yosys: &Executable,
) -> Result<Contender> {
    let spec = point.spec()?;
    let contract = Design::new(&spec)?.contract().clone();
    let request = json!({ "taps": spec.bank.rows().collect::<Vec<_>>(), "width": spec.width, "hard_dc": depth_limit });
    let failed = |cause: &dyn std::fmt::Display| {
        Error::failed(format!("da4ml failed on {}: {cause}", point.key))
    };
    let python = duct::cmd!(da4ml.command("python"), "-c", include_str!("peer.py"))
        .stdin_bytes(request.to_string());
    let answer = python
        .read()
        .map_err(|_| failed(&"see its message above"))?;
    let solution: Solution = serde_json::from_str(&answer).map_err(|cause| failed(&cause))?;
    let words = [
        ("K", spec.bank.k()),
        ("M", spec.bank.m()),
        ("WIDTH", spec.width as usize),
        ("OUT_WIDTH", solution.out_width as usize),
        ("STAGES", solution.stages),
    ];
    let verilog = solution.verilog + &fill(include_str!("peer.v"), &ModuleName::default(), &words);
    let contract = Contract {
        out_width: solution.out_width,
        clocks_per_sample: 1,
        latency: solution.stages,
        ..contract
    };
    measure(
        point,
        format!("da4ml, hard_dc {depth_limit}"),
        verilog,
        &contract,
        solution.adders,
        yosys,
    )
}
