//! A request for a design.

use std::sync::Arc;

use crate::arch::Arch;
use crate::bank::{Bank, Rate};
use crate::error::{Error, Result};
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
        }
    }

    /// The same request with defaults filled in: `map` is always `Some`; `groups` and `fold` are
    /// `Some` exactly where the architecture has them. Cheap. An error says why the combination
    /// makes no sense.
    pub(crate) fn resolve(&self) -> Result<Spec> {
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
            return Ok(Self {
                map: Some(map),
                groups: arch.has_groups().then(groups),
                fold: (arch == Arch::ShareSystolic).then_some(self.fold.unwrap_or(2)),
                ..self.clone()
            });
        };
        Err(Error::input(problem))
    }
}
