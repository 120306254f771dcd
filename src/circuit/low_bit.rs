//! Keeps one flip-flop for sums whose lowest bits must agree.
//!
//! Signs do not change parity, so a + b and a − b have the same bit 0. That holds for every entry
//! of a table of signed sums, and for all filters at the same stage of their chains.
//!
//! Not on Lattice parts: there the flip-flop sits in its adder's cell anyway, and bit 0, which
//! starts the carry chain, is the worst place for a longer wire.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::fanout::MAX_LOADS;
use super::node::{Circuit, Id, Op};

impl Circuit {
    pub(super) fn share_low_bits(&mut self) {
        if !self.target.is_xilinx() {
            return;
        }
        let (loads, twins) = (self.loads(), self.twins());
        // For each node, the first node known to have the same bit 0.
        let mut parity: Vec<Id> = (0..self.nodes.len()).collect();
        // For each way to make a bit 0: the first node, the one that now supplies it, and its loads.
        let mut suppliers = FxHashMap::default();
        for id in 0..self.nodes.len() {
            let node = &self.nodes[id];
            let (mut odd, depth): (SmallVec<[Id; 3]>, usize) = match &node.op {
                Op::Add(terms) => (
                    terms
                        .iter()
                        .filter(|t| t.shift == 0)
                        .map(|t| parity[t.node])
                        .collect(),
                    1,
                ),
                Op::Delay { of, depth } => ([parity[*of]].into_iter().collect(), *depth),
                _ => continue,
            };
            odd.sort_unstable();
            let (first, supplier, load) = suppliers
                .entry((odd, depth, node.strobe))
                .or_insert((id, id, 0));
            parity[id] = *first;
            self.nodes[id].low_bit = if twins[id] != id {
                // Twins must go on looking alike, or synthesis would no longer merge their users.
                self.nodes[twins[id]].low_bit
            } else if *supplier == id || *load + loads[id] > MAX_LOADS || node.width < 2 {
                (*supplier, *load) = (id, loads[id]);
                None
            } else {
                *load += loads[id];
                Some(*supplier)
            };
        }
    }
}
