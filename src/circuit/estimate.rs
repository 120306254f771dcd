//! What a circuit will take, from its structure alone.
//!
//! The rules follow what Yosys does for UltraScale+; for other families they are rougher.

use std::collections::BTreeSet;
use std::iter::Sum;
use std::ops::Add;

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::{Circuit, Id, Op, counter_bits as bits};
use crate::target::Target;

/// LUTs are logic and memory together. The DSP count is exact.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// LUTs.
    pub luts: usize,
    /// Flip-flops.
    pub ffs: usize,
    /// DSP slices.
    pub dsps: usize,
}

impl Estimate {
    fn fabric(luts: u32, ffs: u32) -> Self {
        Self {
            luts: luts as usize,
            ffs: ffs as usize,
            dsps: 0,
        }
    }

    /// One figure to choose by: each resource weighs the inverse of how many the ZU7EV has
    /// (460,800 flip-flops, half as many LUTs, 1,728 DSP slices).
    pub fn cost(self) -> usize {
        self.ffs + 2 * self.luts + 267 * self.dsps
    }
}

impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            luts: self.luts + other.luts,
            ffs: self.ffs + other.ffs,
            dsps: self.dsps + other.dsps,
        }
    }
}

impl Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

/// A node's bit.
type Bit = (Id, u32);

/// Flip-flops that only pass a bit on, below the carry chain of an adder with a shifted operand.
#[derive(Default)]
struct PassedBits {
    /// The first flip-flop that holds each bit.
    first: FxHashMap<Bit, Bit>,
    /// For a later one, that first one.
    same: FxHashMap<Bit, Bit>,
}

impl Circuit {
    pub fn estimate(&self) -> Estimate {
        self.estimate_by_stage()
            .into_iter()
            .map(|stage| stage.1)
            .sum()
    }

    /// Each stage that takes anything, by its title, and the control.
    pub fn estimate_by_stage(&self) -> Vec<(&'static str, Estimate)> {
        let (twins, loads) = (self.twins(), self.loads());
        let mut stages: Vec<_> = self
            .stages
            .iter()
            .map(|&title| (title, Estimate::default()))
            .collect();
        let mut low_luts = FxHashSet::default();
        let mut passed = PassedBits::default();
        let mut turned = FxHashMap::default();
        let mut rom_bits = FxHashSet::default();
        for (id, node) in self
            .nodes
            .iter()
            .enumerate()
            .filter(|&(id, _)| twins[id] == id)
        {
            let width = node.width;
            let mut part = match &node.op {
                Op::Input => Estimate::fabric(0, width),
                Op::Const(_) => Estimate::default(),
                Op::Rom(values) => {
                    let columns = (0..width)
                        .map(|bit| values.iter().map(|v| v >> bit & 1 == 1).collect::<Vec<_>>());
                    let new = columns
                        .filter(|c| needs_lut(c) && rom_bits.insert(c.clone()))
                        .count();
                    Estimate::fabric((new * values.len().div_ceil(64)) as u32, 0)
                }
                Op::Select(_) if self.joins_adder(id) => Estimate::default(),
                Op::Select(cases) => {
                    let inputs: BTreeSet<_> = cases.iter().map(|case| case.1).collect();
                    Estimate::fabric(width * (inputs.len() as u32 - 1).div_ceil(3), 0)
                }
                Op::Delay { of, depth } => self.delay_estimate(id, *of, *depth, &loads),
                Op::Add(_) if node.is_copy() => Estimate::fabric(0, width),
                Op::Add(_) => {
                    let part = self.adder_estimate(id);
                    Estimate {
                        ffs: part
                            .ffs
                            .saturating_sub(self.repeated_bits(id, &twins, &mut passed)),
                        ..part
                    }
                }
                Op::Mac { a, b, .. } if !self.nodes[*b].range.is_sign() => {
                    Estimate::fabric(3 * self.nodes[*a].width * self.nodes[*b].width / 2, width)
                }
                &Op::Mac { a, b, .. } => {
                    // Where several MACs turn one sample by one sign, Yosys gives that LUTs of its own.
                    let uses = turned.entry((twins[a], twins[b])).or_insert(0);
                    *uses += u32::from(!self.rom_values(b).is_empty());
                    Estimate::fabric(
                        width + if *uses == 2 { self.nodes[a].width } else { 0 },
                        width,
                    )
                }
                Op::Dsp(_) => Estimate {
                    dsps: 1,
                    ..Estimate::default()
                },
            };
            if let Op::Add(terms) = &node.op
                && let [a, b] = terms[..]
                && (a.shift, b.shift) == (0, 0)
                && self.target.is_xilinx()
            {
                let low = |id: Id| self.nodes[id].low_bit.unwrap_or(twins[id]);
                if !low_luts.insert((low(a.node), low(b.node), b.negate)) {
                    part.luts = part.luts.saturating_sub(1);
                }
            }
            if self.joins_shift_register(id, &loads) {
                part.ffs = 0;
            }
            let total = &mut stages[self.stage(id)].1;
            *total = *total + part;
        }
        stages.retain(|stage| stage.1 != Estimate::default());
        stages.push(("Control", self.control_estimate()));
        stages
    }

    pub(super) fn adder_estimate(&self, id: Id) -> Estimate {
        let node = &self.nodes[id];
        let terms = node.op.inputs();
        let (span, _) = self.adder_bits(&terms, node.width);
        let luts = match (self.target, terms.len()) {
            (_, 1) if !terms[0].negate => 0,
            (_, 1) => node.width,
            (Target::Ecp5, _) => (node.width - span.start).next_multiple_of(2),
            (Target::Ice40, _) => node.width - span.start,
            (_, 2) => span.len() as u32,
            _ => span.len() as u32 + u32::from(span.end < node.width),
        };
        Estimate::fabric(luts, node.width - u32::from(node.low_bit.is_some()))
    }

    /// How many of an adder's flip-flops synthesis merges with others that pass on the same bits.
    fn repeated_bits(&self, id: Id, twins: &[Id], passed: &mut PassedBits) -> usize {
        let node = &self.nodes[id];
        let terms = node.op.inputs();
        let Some(lowest) = terms.iter().min_by_key(|term| term.shift) else {
            return 0;
        };
        let mut repeated = 0;
        for bit in u32::from(node.low_bit.is_some())..self.adder_bits(&terms, node.width).0.start {
            let source = (twins[lowest.node], bit);
            let source = passed.same.get(&source).copied().unwrap_or(source);
            let first = *passed.first.entry(source).or_insert((id, bit));
            if first.0 != id {
                passed.same.insert((id, bit), first);
                repeated += 1;
            }
        }
        repeated
    }

    /// Whether a multiplexer fits in the LUTs of the accumulator that it feeds.
    fn joins_adder(&self, id: Id) -> bool {
        matches!(self.nodes.get(id + 1).map(|next| &next.op), Some(&Op::Mac { addend, .. }) if addend == Some(id))
    }

    /// Whether a sum's register is only the first stage of a shift-register LUT.
    fn joins_shift_register(&self, id: Id, loads: &[usize]) -> bool {
        let follows = |next: &super::Node| {
            matches!(next.op, Op::Delay { of, depth } if of == id && depth >= 2)
                && next.strobe == self.nodes[id].strobe
        };
        self.target.is_xilinx()
            && matches!(self.nodes[id].op, Op::Add(_))
            && loads[id] == 1
            && self.nodes.get(id + 1).is_some_and(follows)
    }

    fn delay_estimate(&self, id: Id, of: Id, depth: usize, loads: &[usize]) -> Estimate {
        let mut width = self.nodes[id].width - u32::from(self.nodes[id].low_bit.is_some());
        if let Op::Rom(values) = &self.nodes[of].op {
            width = (0..width)
                .filter(|bit| values.iter().any(|v| (v ^ values[0]) >> bit & 1 == 1))
                .count() as u32;
        }
        let depth = depth as u32 + u32::from(self.joins_shift_register(of, loads));
        if !self.target.is_xilinx() || depth < 3 {
            return Estimate::fabric(0, width * depth);
        }
        // One stage more than a whole number of LUTs holds goes into a flip-flop.
        let spare = u32::from(depth % 32 == 1 || depth % 32 == 17);
        Estimate::fabric(width * (depth - spare).div_ceil(32), width * spare)
    }

    fn control_estimate(&self) -> Estimate {
        let strobes = self.enabled_phases().len() as u32;
        let beat = if self.rate.d > 1 {
            bits(self.clocks_per_sample - 1)
        } else {
            0
        };
        let (phase, fill) = (bits(self.frame() - 1) + beat, bits(self.fill()));
        // From three bits up the fill counter is a carry chain, and only its comparison takes LUTs.
        let fill_luts = fill.min(2) + u32::from(fill > 4);
        Estimate::fabric(
            3 + 2 * phase + fill_luts + strobes,
            2 + phase + fill + strobes,
        )
    }
}

/// Whether a function of the phase is more than a constant or one of the phase's bits.
fn needs_lut(by_phase: &[bool]) -> bool {
    let is_bit = |bit: u32| {
        by_phase
            .iter()
            .enumerate()
            .all(|(phase, &v)| v == (phase >> bit & 1 == 1))
    };
    by_phase.iter().any(|&v| v != by_phase[0]) && !(0..bits(by_phase.len() - 1)).any(is_bit)
}
