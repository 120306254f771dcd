//! The architectures: a bank in, a circuit out.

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
    }
}
