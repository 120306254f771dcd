//! The architectures: a bank in, a circuit out.

mod direct;
mod share_mac;
mod share_systolic;
mod share_tree;
mod strided;
mod sums;
mod systolic;
mod two_stage;

use crate::bank::{Bank, Rate};
use crate::circuit::{Circuit, Graph, Range, Signal};
use crate::target::{Map, Target};
use crate::words::words;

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

impl Arch {
    /// Whether it has the paper's G groups.
    pub(crate) fn has_groups(self) -> bool {
        matches!(self, Self::ShareTree | Self::ShareMac | Self::ShareSystolic)
    }

    /// Whether its arithmetic can run faster than its input.
    pub(crate) fn is_folded(self) -> bool {
        matches!(
            self,
            Self::ShareSystolic | Self::PartialSystolic | Self::FullSystolic
        )
    }

    pub(crate) fn build(self, task: &Task) -> Circuit {
        match self {
            Self::Direct | Self::Folded => direct::build(task),
            Self::ShareTree => share_tree::build(task),
            Self::ShareMac => share_mac::build(task),
            Self::ShareSystolic => share_systolic::build(task),
            Self::PartialSystolic => systolic::build(task, 2),
            Self::FullSystolic => systolic::build(task, 1),
            Self::Strided => strided::build(task),
        }
    }
}

/// All that an architecture is told.
pub(crate) struct Task {
    /// The K·U polyphase branches, which every architecture treats as a bank of filters.
    pub branches: Bank,
    pub rate: Rate,
    pub width: u32,
    pub out_width: u32,
    pub map: Map,
    pub target: Target,
    pub groups: usize,
    pub fold: usize,
}

/// The bits that hold every output of `branches` for any input of `width` bits.
pub(crate) fn out_width(branches: &Bank, width: u32) -> u32 {
    let range = |row: &[i32]| {
        row.iter().fold(Range::default(), |sum, &h| {
            sum + Range::signed(width).times(h.into())
        })
    };
    branches
        .rows()
        .map(|row| range(row).width())
        .fold(1, u32::max)
}

impl Task {
    /// The circuit whose branches `describe` adds to an empty graph.
    fn circuit(&self, describe: impl FnOnce(&mut Graph) -> Vec<Option<Signal>>) -> Circuit {
        let mut graph = Graph::new(self.width, self.rate, self.map, self.target);
        let branches = describe(&mut graph);
        graph.lower(&branches, self.out_width)
    }

    /// What a branch is called in signal names: `y3`, or `y3p1` in an interpolator.
    fn name(&self, branch: usize) -> String {
        match self.rate.u {
            1 => format!("y{branch}"),
            u => format!("y{}p{}", branch / u, branch % u),
        }
    }
}

/// The cheaper of two circuits by estimate; the first if they tie.
fn cheaper(a: Circuit, b: Circuit) -> Circuit {
    if b.estimate().cost() < a.estimate().cost() {
        b
    } else {
        a
    }
}
