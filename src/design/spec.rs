//! A request for a design.

use std::sync::Arc;

use crate::arch::Arch;
use crate::bank::{Bank, Rate};
use crate::error::{Error, Result};
use crate::request::Request;
use crate::sharing::default_groups;
use crate::target::{Map, Target};

/// The largest subset fold: a frame is then as long as that of the largest `full-systolic`.
const MAX_FOLD: usize = crate::bank::MAX_FILTERS;

/// What to generate.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Spec {
    /// The taps.
    pub bank: Arc<Bank>,
    /// The architecture.
    pub arch: Arch,
    /// Each filter interpolates by this.
    pub u: usize,
    /// Each filter decimates by this.
    pub d: usize,
    /// Bits of the signed input, 2 to 24.
    pub width: u32,
    /// `None` is `dsp` for the paper's architectures on Xilinx, and `fabric` otherwise.
    pub map: Option<Map>,
    /// G of the sharing architectures; `None` is the paper's optimum.
    pub groups: Option<usize>,
    /// How many subset MAC operations of `share-systolic` share one MAC; `None` is 2.
    pub fold: Option<usize>,
    /// The FPGA family.
    pub target: Target,
    /// The most clocks that a transfer at the input may take. `None` is what the architecture needs.
    pub clocks: Option<usize>,
    /// Consecutive samples in a transfer at the input, 1 to 64.
    pub lanes: usize,
    /// Signals that take turns on the input, 1 to 256.
    pub channels: usize,
    /// Whether the samples are complex. Complex taps imply it.
    pub iq: bool,
    /// Bits that each output is rounded and saturated to; `None` is full precision.
    pub out_width: Option<u32>,
    /// The low bits that rounding drops; `None` is all that `out_width` has no room for.
    pub out_shift: Option<u32>,
    /// Whether `rst` also empties the filter, so that nothing depends on initial values.
    pub clear: bool,
    /// Taps in each pattern of `strided` on DSP slices, 1 to 12: longer patterns take more LUTs and
    /// fewer slices. `None` is the smallest design.
    pub pattern: Option<usize>,
    /// Where `strided` on DSP slices builds its tables; `None` is `fabric`.
    pub tables: Option<Map>,
}

/// A [`Spec`] that makes sense, with its defaults filled in.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Resolved {
    pub request: Request,
    pub arch: Arch,
    pub map: Map,
    pub target: Target,
    /// `Some` exactly for the sharing architectures.
    pub groups: Option<usize>,
    /// `Some` exactly for `share-systolic`.
    pub fold: Option<usize>,
    /// `Some` only for `strided` on DSP slices, and there only if it was asked for.
    pub pattern: Option<usize>,
    /// `Some` exactly for `strided` on DSP slices.
    pub tables: Option<Map>,
}

impl Resolved {
    /// The spec that asks for exactly this.
    pub fn spec(&self) -> Spec {
        let request = &self.request;
        let rounds = request.out_width.is_some() || request.out_shift > 0;
        Spec {
            bank: request.bank.clone(),
            arch: self.arch,
            u: request.rate.u,
            d: request.rate.d,
            width: request.width,
            map: Some(self.map),
            groups: self.groups,
            fold: self.fold,
            target: self.target,
            clocks: request.clocks,
            lanes: request.lanes,
            channels: request.channels,
            iq: request.iq,
            out_width: request.out_width,
            out_shift: rounds.then_some(request.out_shift),
            clear: request.clear,
            pattern: self.pattern,
            tables: self.tables,
        }
    }
}

impl Spec {
    /// A 12-bit single-rate design for UltraScale+, with the architecture's defaults.
    pub fn new(bank: impl Into<Arc<Bank>>, arch: Arch) -> Self {
        Self {
            bank: bank.into(),
            arch,
            u: 1,
            d: 1,
            width: 12,
            map: None,
            groups: None,
            fold: None,
            target: Target::Xcup,
            clocks: None,
            lanes: 1,
            channels: 1,
            iq: false,
            out_width: None,
            out_shift: None,
            clear: false,
            pattern: None,
            tables: None,
        }
    }

    /// The same request with defaults filled in: `map` is always `Some`; `groups` and `fold` are
    /// `Some` exactly where the architecture has them. Cheap. An error says why the combination
    /// makes no sense.
    pub(crate) fn resolve(&self) -> Result<Resolved> {
        let Self {
            arch,
            target,
            width,
            ..
        } = *self;
        let branches = self.bank.k() * Rate::new(self.u, self.d, self.bank.k())?.u;
        let portable = arch == Arch::Strided || !target.is_xilinx();
        let map = self
            .map
            .unwrap_or(if portable { Map::Fabric } else { Map::Dsp });
        let problem = if !(2..=24).contains(&width) {
            format!("the width is {width}; valid: 2 to 24 bits")
        } else if let Some(g) = self.groups.filter(|g| !(1..=branches).contains(g)) {
            let what = if self.u > 1 { "K·U" } else { "K" };
            format!("G is {g}, but {what} is {branches}; valid: 1 to {branches} groups")
        } else if let Some(fold) = self.fold.filter(|fold| !(1..=MAX_FOLD).contains(fold)) {
            format!("the fold is {fold}; valid: 1 to {MAX_FOLD}")
        } else if arch == Arch::Folded {
            "folded is not built yet".to_owned()
        } else if map != Map::Fabric && !target.is_xilinx() {
            format!("the {map} mapping instantiates Xilinx primitives; valid on {target}: fabric")
        } else if map == Map::Dsp && arch == Arch::Strided {
            "strided has no MACs to put in DSP slices; valid mappings: fabric, ternary".to_owned()
        } else if map == Map::Ternary && arch.is_folded() {
            format!("{arch} has no adder trees for three-input adders; valid mappings: dsp, fabric")
        } else {
            let groups = || {
                self.groups
                    .unwrap_or_else(|| default_groups(&self.bank.polyphase(self.u)))
            };
            let rate = Rate {
                u: self.u,
                d: self.d,
            };
            let request = Request {
                clocks: self.clocks,
                lanes: self.lanes,
                channels: self.channels,
                iq: self.iq || self.bank.is_complex(),
                out_width: self.out_width,
                out_shift: self.out_shift.unwrap_or(0),
                clear: self.clear,
                ..Request::plain(self.bank.clone(), rate, width)
            };
            return Ok(Resolved {
                request,
                arch,
                map,
                target,
                pattern: None,
                tables: None,
                groups: arch.has_groups().then(groups),
                fold: (arch == Arch::ShareSystolic).then_some(self.fold.unwrap_or(2)),
            });
        };
        Err(Error::input(problem))
    }
}
