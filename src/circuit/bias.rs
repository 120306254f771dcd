//! Keeps long accumulators unsigned, so that their upper bits need no LUT.
//!
//! Adding a narrow signed word to a wide one takes a LUT for every bit of the wide one, to apply
//! the sign. With its sign bit inverted the narrow word is unsigned and too large by a constant;
//! above it, the carry chain alone does the work. The last adder of a chain takes all those
//! constants off again, in bits that hold only a sign anyway. Only Xilinx carry chains gain: the
//! Lattice ones are LUTs themselves.

use super::node::{Circuit, Id, Node, Op};

impl Circuit {
    pub(super) fn bias_accumulators(&mut self) {
        if !self.target.is_xilinx() {
            return;
        }
        let loads = self.loads();
        // A chain runs through the first terms of adders, where nothing else reads them.
        let previous = |circuit: &Self, id: Id| {
            let first = *circuit.terms(id)?.first()?;
            (first.shift == 0 && loads[first.node] == 1 && circuit.terms(first.node).is_some())
                .then_some(first.node)
        };
        let mut done = vec![false; self.nodes.len()];
        for end in (0..self.nodes.len()).rev() {
            if done[end] {
                continue;
            }
            let mut chain: Vec<Id> =
                std::iter::successors(Some(end), |&id| previous(self, id)).collect();
            chain.reverse();
            chain.iter().for_each(|&id| done[id] = true);
            let narrow = |id: &Id| {
                self.terms(*id)
                    .is_some_and(|t| t[1..].iter().all(|&b| self.top(b) + 1 < self.top(t[0])))
            };
            if chain.len() < 3 || !chain.iter().any(narrow) {
                continue;
            }
            let cost = |circuit: &Self| {
                chain
                    .iter()
                    .map(|&id| circuit.adder_estimate(id).cost())
                    .sum::<usize>()
            };
            let (before, saved): (usize, Vec<Node>) = (
                cost(self),
                chain.iter().map(|&id| self.nodes[id].clone()).collect(),
            );
            self.bias_chain(&chain);
            if cost(self) >= before {
                chain
                    .iter()
                    .zip(saved)
                    .for_each(|(&id, node)| self.nodes[id] = node);
            }
        }
    }

    /// The terms of an adder that has several.
    fn terms(&self, id: Id) -> Option<&[super::Term]> {
        match &self.nodes[id].op {
            Op::Add(terms) if terms.len() > 1 => Some(terms),
            _ => None,
        }
    }

    fn bias_chain(&mut self, chain: &[Id]) {
        // Each operand that enters the chain: its adder, its place there, and what it is raised by.
        let mut lifts: Vec<(Id, usize, i64)> = Vec::new();
        for (position, &id) in chain.iter().enumerate() {
            let terms = self
                .terms(id)
                .unwrap_or_default()
                .iter()
                .enumerate()
                .skip(usize::from(position > 0));
            lifts.extend(terms.map(|(i, &term)| (id, i, 1 << (self.top(term) - 1))));
        }
        // The last operand can take off only multiples of its own sign's weight; the narrowest
        // makes the total one.
        let Some((last, i, weight)) = lifts.pop() else {
            return;
        };
        let total: i64 = lifts.iter().map(|lift| lift.2).sum();
        let padding = (-total).rem_euclid(weight);
        if let Some(narrowest) = lifts.iter_mut().rev().min_by_key(|lift| lift.2) {
            narrowest.2 += padding;
        }
        lifts.push((last, i, -(total + padding)));

        let (full_width, mut bias) = (self.nodes[last].width, 0);
        for (id, i, lift) in lifts {
            let node = &mut self.nodes[id];
            if let Op::Add(terms) = &mut node.op {
                terms[i].offset = if terms[i].negate { -lift } else { lift };
            }
            bias += lift;
            if id != last {
                node.bias = bias;
                node.width = (64 - (node.range.hi + bias).leading_zeros()).min(full_width);
            }
        }
    }
}
