//! One line of `results.csv`.

use serde::{Deserialize, Serialize};

use crate::arch::Arch;
use crate::flow::Tool;
use crate::target::{Map, Target};
use crate::words::words;

words! {
    /// How a job ended.
    pub enum Status as "status" {
        /// The counts are good.
        Ok = "ok",
        /// A tool failed.
        Failed = "failed",
        /// A tool ran out of time.
        Timeout = "timeout",
        /// The circuit or its netlist gave a wrong output.
        Mismatch = "mismatch",
    }
}

words! {
    /// The last form of the design that was shown to compute the reference convolution.
    pub enum Verified as "verified" {
        /// The word-level circuit.
        Circuit = "circuit",
        /// The mapped netlist.
        Netlist = "netlist",
    }
}

/// One job. The fields are the columns, in order; `None` is an empty cell: not measured.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub k: usize,
    pub m: usize,
    pub u: usize,
    pub d: usize,
    pub width: u32,
    /// `seed:50`, `code:gps-l1ca:1-4` or `file:taps.csv`: never a folder.
    pub coeffs: String,
    pub arch: Arch,
    pub map: Map,
    pub groups: Option<usize>,
    pub target: Target,
    pub tool: Tool,
    pub tool_version: String,
    pub status: Status,
    pub verified: Option<Verified>,
    pub lut_logic: Option<u64>,
    pub lut_mem: Option<u64>,
    pub ff: Option<u64>,
    pub latch: Option<u64>,
    pub dsp: Option<u64>,
    pub carry: Option<u64>,
    pub carry8: Option<u64>,
    /// In tiles, which come in halves.
    pub bram: Option<f64>,
    pub fs: Option<f64>,
    pub latency: Option<u64>,
    pub adders: Option<u64>,
    /// The median over the place-and-route seeds.
    pub fmax_mhz: Option<f64>,
    /// The subset fold of `share-systolic`.
    pub fold: Option<usize>,
    pub clocks_per_sample: Option<u64>,
    /// Such as `130@2x+32@4x`.
    pub dsp_by_stage: String,
    /// Input samples a microsecond: `fmax_mhz / clocks_per_sample`.
    pub msps: Option<f64>,
    pub fmax_min_mhz: Option<f64>,
    pub fmax_max_mhz: Option<f64>,
    pub pnr_seeds: Option<u64>,
    pub pnr_version: String,
    pub wns_ns: Option<f64>,
    /// The device that `part_percent` and the timing refer to.
    pub part: String,
    /// The largest share that the design takes of the part's LUTs, FFs or DSPs.
    pub part_percent: Option<f64>,
    /// A short hash of the synthesised Verilog.
    pub design: String,
    /// Why the status is not `ok`, on one line.
    pub message: String,
}

/// Which job a row records. It leaves out the tool's version, so a row can be followed across
/// versions. Its order is the order of `results.csv`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub target: Target,
    pub tool: Tool,
    pub coeffs: String,
    pub width: u32,
    pub u: usize,
    pub d: usize,
    pub k: usize,
    pub m: usize,
    pub map: Map,
    pub arch: Arch,
    pub groups: Option<usize>,
    pub fold: Option<usize>,
}

impl Key {
    /// `8×120`, `1×90 U=3` or `2×30 D=2`.
    pub fn size(&self) -> String {
        let rate = match (self.u, self.d) {
            (1, 1) => String::new(),
            (u, 1) => format!(" U={u}"),
            (_, d) => format!(" D={d}"),
        };
        format!("{}×{}{rate}", self.k, self.m)
    }

    /// `share-systolic dsp G=2 fold=4`.
    pub fn design(&self) -> String {
        let groups = self.groups.map(|g| format!(" G={g}")).unwrap_or_default();
        let fold = self.fold.map(|f| format!(" fold={f}")).unwrap_or_default();
        format!("{} {}{groups}{fold}", self.arch, self.map)
    }

    /// The same for all designs that do one job on one flow, however they do it.
    pub fn problem(self) -> Self {
        Self {
            arch: Arch::Direct,
            map: Map::Fabric,
            groups: None,
            fold: None,
            ..self
        }
    }

    /// Whether the row came from a file without the `fold` column, which tells such rows apart.
    pub fn lacks_fold(&self) -> bool {
        self.arch == Arch::ShareSystolic && self.fold.is_none()
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            coeffs,
            width,
            target,
            tool,
            ..
        } = self;
        write!(
            f,
            "{} {} ({coeffs}, {width} bits, {target}, {tool})",
            self.size(),
            self.design()
        )
    }
}

impl Row {
    /// An `ok` row with nothing measured.
    pub fn new(key: Key) -> Self {
        let Key {
            target,
            tool,
            coeffs,
            width,
            u,
            d,
            k,
            m,
            map,
            arch,
            groups,
            fold,
        } = key;
        Self {
            k,
            m,
            u,
            d,
            width,
            coeffs,
            arch,
            map,
            groups,
            target,
            tool,
            tool_version: String::new(),
            status: Status::Ok,
            verified: None,
            lut_logic: None,
            lut_mem: None,
            ff: None,
            latch: None,
            dsp: None,
            carry: None,
            carry8: None,
            bram: None,
            fs: None,
            latency: None,
            adders: None,
            fmax_mhz: None,
            fold,
            clocks_per_sample: None,
            dsp_by_stage: String::new(),
            msps: None,
            fmax_min_mhz: None,
            fmax_max_mhz: None,
            pnr_seeds: None,
            pnr_version: String::new(),
            wns_ns: None,
            part: String::new(),
            part_percent: None,
            design: String::new(),
            message: String::new(),
        }
    }

    pub fn key(&self) -> Key {
        let &Self {
            target,
            tool,
            width,
            u,
            d,
            k,
            m,
            map,
            arch,
            groups,
            fold,
            ..
        } = self;
        Key {
            target,
            tool,
            coeffs: self.coeffs.clone(),
            width,
            u,
            d,
            k,
            m,
            map,
            arch,
            groups,
            fold,
        }
    }

    pub fn is_ok(&self) -> bool {
        self.status == Status::Ok
    }

    /// LUTs as logic and as memory together.
    pub fn luts(&self) -> Option<u64> {
        self.lut_logic?.checked_add(self.lut_mem?)
    }

    /// Each column's name and text, in the file's order.
    pub fn cells(&self) -> Vec<(String, String)> {
        use serde_json::Value;
        let Ok(Value::Object(fields)) = serde_json::to_value(self) else {
            unreachable!("a struct of numbers and strings is a JSON object")
        };
        let text = |value| match value {
            Value::String(text) => text,
            Value::Number(n) => n
                .as_f64()
                .filter(|_| n.is_f64())
                .map_or(n.to_string(), |x| x.to_string()),
            _ => String::new(),
        };
        fields
            .into_iter()
            .map(|(name, value)| (name, text(value)))
            .collect()
    }

    /// The names of the columns, in the file's order.
    pub fn columns() -> Vec<String> {
        let any = Self::new(Key {
            target: Target::Xcup,
            tool: Tool::Yosys,
            coeffs: String::new(),
            width: 0,
            u: 0,
            d: 0,
            k: 0,
            m: 0,
            map: Map::Fabric,
            arch: Arch::Direct,
            groups: None,
            fold: None,
        });
        any.cells().into_iter().map(|(name, _)| name).collect()
    }
}

/// A verified 12-bit row of seed 50 on `xcup`, with round counts.
#[cfg(test)]
pub fn example(k: usize, m: usize, arch: Arch) -> Row {
    let shares = matches!(arch, Arch::ShareTree | Arch::ShareMac | Arch::ShareSystolic);
    Row {
        tool_version: "0.71".into(),
        verified: Some(Verified::Netlist),
        lut_logic: Some(100),
        lut_mem: Some(20),
        ff: Some(200),
        latch: Some(0),
        dsp: Some(40),
        fs: Some(1.0),
        latency: Some(10),
        clocks_per_sample: Some(1),
        ..Row::new(Key {
            target: Target::Xcup,
            tool: Tool::Yosys,
            coeffs: "seed:50".into(),
            width: 12,
            u: 1,
            d: 1,
            k,
            m,
            map: if arch == Arch::Strided {
                Map::Fabric
            } else {
                Map::Dsp
            },
            arch,
            groups: shares.then(|| crate::sharing::best_groups(k, m)),
            fold: (arch == Arch::ShareSystolic).then_some(2),
        })
    }
}
