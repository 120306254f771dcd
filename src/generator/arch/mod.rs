//! The architectures: a linear system in, a circuit out.
//!
//! An architecture says only what to add, in a [`crate::generator::graph::Graph`]. To add one, copy
//! `direct.rs`, the shortest, and add a word to [`Arch`] and a line to [`Arch::build`]. The other
//! methods of [`Arch`] have defaults that suit a design which takes a sample in every clock.
//!
//! Five files here are not architectures. `brief` is what each is given, and `sums` what each adds
//! with. `two_stage` is common to the three `share_*`. `decimator` and `distributed` are candidates
//! that `folded` tries for narrow samples.

mod brief;
mod decimator;
mod direct;
mod distributed;
mod folded;
mod share_mac;
mod share_systolic;
mod share_tree;
mod strided;
mod sums;
mod systolic;
#[cfg(test)]
mod tests;
mod two_stage;

pub(crate) use brief::{Brief, Care};
pub(crate) use strided::LONGEST_SLICE_PATTERN;

use crate::device::{Device, Map};
use crate::generator::lower::Lowered;
use crate::support::words::words;
use crate::taps::bank::Bank;

words! {
    /// A way to build a filter bank.
    pub enum Arch as "architecture" {
        /// One shared delay line and M MACs a filter.
        Direct = "direct",
        /// The paper's sharing: subset sums as MAC chains, outer sums as adder trees.
        ShareTree = "share-tree",
        /// The paper's sharing with both stages as MAC chains.
        ShareMac = "share-mac",
        /// The paper's sharing with both stages time-multiplexed.
        ShareSystolic = "share-systolic",
        /// Two chains of M MACs that the filters take turns on.
        PartialSystolic = "partial-systolic",
        /// One chain of M MACs that the filters take turns on.
        FullSystolic = "full-systolic",
        /// Tables of strided partial sums that feed transposed chains; not in the paper.
        Strided = "strided",
        /// As few multiply-accumulate engines as the rate needs, fed from memories; not in the paper.
        Folded = "folded",
    }
}

/// The best folded design. On fabric, narrow samples have two more kinds to offer.
fn folded_or_narrow(brief: &Brief<'_>) -> Lowered {
    let mut best = folded::build(brief);
    if brief.platform.map != Map::Fabric || !brief.platform.has_narrow_samples() {
        return best;
    }
    if let Some(decimator) = decimator::build(brief) {
        best = best.or_cheaper(brief.with_excess_latency(decimator));
    }
    distributed::or_cheaper(brief, best)
}

impl Arch {
    pub(crate) fn build(self, brief: &Brief<'_>) -> Lowered {
        match self {
            Self::Direct => direct::build(brief),
            Self::ShareTree => share_tree::build(brief),
            Self::ShareMac => share_mac::build(brief),
            Self::ShareSystolic => share_systolic::build(brief),
            Self::PartialSystolic => systolic::build(brief, 2),
            Self::FullSystolic => systolic::build(brief, 1),
            Self::Strided => strided::build(brief),
            Self::Folded => folded_or_narrow(brief),
        }
    }

    /// The mappings that it has on a device.
    pub(crate) fn maps(self, device: Device) -> &'static [Map] {
        match self {
            Self::Folded if device.has_multipliers() => &[Map::Dsp, Map::Fabric],
            _ if !device.has_slices() => &[Map::Fabric],
            // What takes turns on its adders cannot use three-input ones, whose signs are fixed.
            _ if self.is_folded() || device.fabric().ternary_adder.is_none() => {
                &[Map::Dsp, Map::Fabric]
            }
            _ => &[Map::Dsp, Map::Fabric, Map::Ternary],
        }
    }

    /// The mapping when none is asked for: DSP slices for the paper's architectures, as in the paper,
    /// and for ours only where there is something to multiply.
    pub(crate) fn default_map(self, device: Device, bank: &Bank) -> Map {
        match self {
            Self::Strided => Map::Fabric,
            Self::Folded if bank.has_only_signs() => Map::Fabric,
            _ => self.maps(device)[0],
        }
    }

    /// Whether its long delay lines may go into RAM. The paper's designs, and `strided` in fabric,
    /// keep them in shift registers.
    pub(crate) fn keeps_delays_in_ram(self, map: Map) -> bool {
        self == Self::Folded || (self, map) == (Self::Strided, Map::Dsp)
    }

    /// Whether `strided` tries the recipes that suit codes with a recursion on these taps.
    pub(crate) fn looks_for_recursions(bank: &Bank) -> bool {
        bank.has_only_signs() && bank.k() * bank.m() <= strided::MEDIUM_TERMS
    }

    /// Whether it has the paper's G groups.
    pub(crate) fn has_groups(self) -> bool {
        matches!(self, Self::ShareTree | Self::ShareMac | Self::ShareSystolic)
    }

    /// Whether its arithmetic can run faster than its input.
    pub(crate) fn is_folded(self) -> bool {
        matches!(
            self,
            Self::ShareSystolic | Self::PartialSystolic | Self::FullSystolic | Self::Folded
        )
    }

    /// The most ticks that it needs for a frame of `branches` filters, with this G and fold.
    pub(crate) fn ticks_needed(self, branches: usize, groups: usize, fold: usize) -> usize {
        match self {
            Self::ShareSystolic => branches.div_ceil(groups).max(fold),
            Self::PartialSystolic => branches.div_ceil(2),
            Self::FullSystolic => branches,
            // The others work at any rate.
            _ => 1,
        }
    }
}
