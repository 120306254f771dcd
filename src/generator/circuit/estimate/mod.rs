//! What a circuit will take, from its structure alone.
//!
//! The rules follow what Yosys does, with the figures of the family's description.

mod control;
mod memory;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use control::LogicTally;
pub(super) use memory::{FEWEST_SHIFT_LUT_STAGES, delay_ram, shift_register};

use super::control::Control;
use super::design::Circuit;
use super::memory::{Reading, Storage};
use super::node::{NodeId, Op, Term};
use super::strobe::Strobe;
use crate::device::{CarryChain, Estimate};

/// One bit of a node.
type NodeBit = (NodeId, u32);

/// Counts a circuit node by node.
struct Tally<'a> {
    circuit: &'a Circuit,
    twins: Vec<NodeId>,
    /// The sums whose register is only the first stage of a shift-register LUT.
    absorbed: Vec<bool>,
    /// The choices of an addend that take no LUTs of their own.
    inside_macs: Vec<bool>,
    built: Built,
}

/// What has been counted so far, of the parts that synthesis builds only once.
#[derive(Default)]
struct Built {
    /// The operands of each subtraction, in either order, as Yosys gives a − b and b − a the same
    /// LUTs.
    differences: FxHashSet<[Term; 2]>,
    /// The operands, and the sign, of each LUT that makes the bit 0 of a sum.
    low_bit_luts: FxHashSet<(NodeId, NodeId, bool)>,
    /// Below an adder's carry chain, flip-flops only pass a bit on. This is the first flip-flop
    /// that passes on each bit,
    first_holder: FxHashMap<NodeBit, NodeBit>,
    /// and for each later one, that first one.
    merged_into: FxHashMap<NodeBit, NodeBit>,
    /// How many MACs multiply each sample by each sequence of signs.
    signed_samples: FxHashMap<(NodeId, NodeId), u32>,
    /// The words that are subtracted. Each is inverted once, however many adders take it.
    inverted: FxHashSet<NodeId>,
    /// The deepest line so far on each word that shifts at each strobe.
    shifted: FxHashMap<(NodeId, Strobe), usize>,
    /// The slices with lanes that have been counted.
    slices: FxHashSet<u32>,
}

impl Circuit {
    pub fn estimate(&self, control: &Control) -> Estimate {
        let stages = self.estimate_by_stage(control).into_iter();
        stages.map(|(_, part)| part).sum()
    }

    /// Each stage that takes anything, by its title, and the control.
    pub fn estimate_by_stage(&self, control: &Control) -> Vec<(&str, Estimate)> {
        let titles = self.names.stages().iter();
        let mut stages: Vec<_> = titles
            .map(|title| (title.as_str(), Estimate::default()))
            .collect();
        let mut tally = Tally::new(self);
        for id in self.ids() {
            if tally.twins[id] == id {
                stages[self.stage(id)].1 += tally.node(id);
            }
        }
        let feeds_register = self.feeds_one_register();
        let rams = self.ram_groups();
        for block in self.shared_blocks(&rams) {
            stages[self.stage(rams[block.halves[0].ram].members[0])]
                .1
                .block_rams += 1;
        }
        for group in rams {
            let stage = &mut stages[self.stage(group.members[0])].1;
            *stage += memory::ram(self.device, &group, self.ram_width(&group));
            if group.storage == Storage::BlockRam {
                let gated = group.members.iter().filter(|&&id| !feeds_register[id]);
                let bits = gated.map(|&id| self.nodes[id].width).sum();
                *stage += self.device.block_ram().zeroing(bits, group.latency);
            }
        }
        let (rounder, mut logic) = (
            &control.rounder,
            LogicTally::new(self.device, &control.logic),
        );
        let enables = control.enables.all.iter().map(|enable| enable.signal);
        let conditions = control.conditions.values().flatten().copied();
        let input = control.input;
        let ports = [input.in_ready, input.take, control.out_valid];
        let mut handshake = logic.of(ports.into_iter().chain(enables).chain(conditions));
        if let Some(timer) = &control.clear_timer {
            handshake += LogicTally::new(self.device, &timer.logic).of([timer.clearing]);
        }
        for (&id, &word) in &control.words {
            stages[self.stage(id)].1 += logic.of([word]);
        }
        for (&id, pointer) in &control.pointers {
            let mut logic = LogicTally::new(self.device, &pointer.logic);
            stages[self.stage(id)].1 += logic.of([pointer.write, pointer.read]);
        }
        let word = LogicTally::new(self.device, &rounder.logic).of([rounder.word]);
        stages.push(("Rounding", self.outputs.iter().map(|_| word).sum()));
        stages.push(("Control", handshake));
        stages.retain(|(_, part)| *part != Estimate::default());
        stages
    }

    /// For each node, whether a register is all that reads it.
    fn feeds_one_register(&self) -> Vec<bool> {
        let (loads, mut feeds) = (self.loads(), vec![false; self.nodes.len()]);
        for (of, _) in self
            .nodes
            .iter()
            .filter_map(|node| node.op.shift_register())
        {
            feeds[of] = loads[of] == 1;
        }
        feeds
    }

    /// An adder by itself, whatever it may have in common with others.
    pub(super) fn adder_estimate(&self, id: NodeId) -> Estimate {
        let node = &self.nodes[id];
        let Op::Add(terms) = &node.op else {
            return Estimate::default();
        };
        let (span, _) = self.adder_bits(terms, node.width);
        let luts = match (self.device.fabric().carry_chain, terms.len()) {
            (_, 1) if !terms[0].negate => 0,
            (_, 1) => node.width,
            (CarryChain::InCells { bits }, _) => (node.width - span.start).next_multiple_of(bits),
            (_, 2) => span.len() as u32,
            _ => span.len() as u32 + u32::from(span.end < node.width),
        };
        Estimate::fabric(luts, node.width - u32::from(node.low_bit.is_some()))
    }
}

/// The choice between a MAC's own sum and a new start fits in the LUTs before a separate carry chain.
/// Instantiated cells of a chain have a pin that makes their addend 0.
fn choices_inside_macs(circuit: &Circuit) -> Vec<bool> {
    let mut inside = vec![false; circuit.nodes.len()];
    let has_separate_carry = circuit.device.fabric().has_separate_carry();
    for id in circuit.ids() {
        if let Op::Mac {
            addend: Some(addend),
            ..
        } = circuit.nodes[id].op
        {
            let restarts = matches!(circuit.nodes[addend].op, Op::Select { otherwise, .. } if otherwise.node == id);
            let is_masked = circuit
                .carry_cells(id)
                .is_some_and(|cells| cells.keeps_addend.is_some());
            inside[addend] |= (restarts && has_separate_carry) || is_masked;
        }
    }
    inside
}

impl<'a> Tally<'a> {
    fn new(circuit: &'a Circuit) -> Self {
        let loads = circuit.loads();
        let mut absorbed = vec![false; circuit.nodes.len()];
        let has_shift_luts = circuit.device.fabric().shift_lut_stages.is_some();
        for line in circuit.nodes.iter().filter(|_| has_shift_luts) {
            if let Some((of, 2..)) = line.op.shift_register() {
                let source = &circuit.nodes[of];
                let is_sum = matches!(source.op, Op::Add(_) | Op::Mac { .. });
                absorbed[of] = is_sum && loads[of] == 1 && source.strobe == line.strobe;
            }
        }
        Self {
            circuit,
            twins: circuit.twins(),
            absorbed,
            inside_macs: choices_inside_macs(circuit),
            built: Built::default(),
        }
    }

    /// What a node takes beyond those that were counted before it. RAM is counted apart.
    fn node(&mut self, id: NodeId) -> Estimate {
        let circuit = self.circuit;
        let (node, device) = (&circuit.nodes[id], circuit.device);
        let (width, fabric) = (node.width, device.fabric());
        let mut part = match &node.op {
            Op::Input { .. } => Estimate::fabric(0, width * (1 + circuit.input_clocks() as u32)),
            // These are counted with the control's logic.
            Op::Const(_) | Op::Rom(_) | Op::Address(_) | Op::Bits { .. } => Estimate::default(),
            Op::Select { .. } | Op::Mux { .. } if self.inside_macs[id] => Estimate::default(),
            Op::Select { .. } | Op::Mux { .. } => {
                let choices: BTreeSet<Term> = node.op.data().into_iter().collect();
                Estimate::fabric(fabric.costs.multiplexer(choices.len() as u32, width), 0)
            }
            Op::Delay { .. } if circuit.is_control(id) => Estimate::default(),
            &Op::Delay {
                of,
                depth,
                storage: Storage::Registers,
            } => {
                let own_bits = width - u32::from(node.low_bit.is_some());
                let last = usize::from(node.ends_in_register);
                let mut stages = depth - last + usize::from(self.absorbed[of]);
                if fabric.shift_lut_stages.is_none() {
                    stages = stages.saturating_sub(self.shared_stages(of, node.strobe, stages));
                }
                shift_register(device, stages, own_bits) + shift_register(device, last, own_bits)
            }
            Op::Memory(memory) if matches!(memory.reading, Reading::Shift { .. }) => {
                let built = self.shared_stages(memory.data, node.strobe, memory.depth);
                memory::moving_tap(device, memory.depth, width, built)
            }
            Op::Delay { .. } | Op::Memory(_) => Estimate::default(),
            Op::Add(terms) => self.adder(id, terms),
            Op::Mac { .. } if circuit.carry_cells(id).is_some() => {
                Estimate::fabric(width.next_multiple_of(2), width)
            }
            &Op::Mac {
                sample,
                factor,
                addend,
            } => self.mac(sample, factor, addend, width),
            Op::Multiply {
                sample,
                factor,
                in_dsp: false,
            } => {
                let [sample, factor] = [sample, factor].map(|&id| circuit.nodes[id].width);
                Estimate::fabric(fabric.costs.multiplier(sample, factor), width)
            }
            Op::Multiply { .. } | Op::Dsp(_) => {
                let in_fabric = device.multiplier().has_result_in_fabric();
                Estimate::ONE_DSP + Estimate::fabric(0, if in_fabric { width } else { 0 })
            }
            Op::Lookup(lookup) => circuit.lookup_estimate(lookup, width),
            // A slice is counted with the first of its lanes that is met.
            Op::Lane(lane) => match lane.place {
                Some(place) if !self.built.slices.insert(place.slice) => Estimate::default(),
                _ => Estimate::ONE_DSP,
            },
        };
        if self.absorbed[id] {
            part.ffs = 0;
        }
        if fabric.registers_take_luts {
            part.passing_luts = self.ffs_without_logic(&node.op, part);
        }
        part
    }

    /// How many of a node's flip-flops do not load a LUT's result.
    fn ffs_without_logic(&self, op: &Op, part: Estimate) -> usize {
        let behind_logic = match *op {
            Op::Delay { of, .. } if self.circuit.nodes[of].op.is_logic() => {
                self.circuit.nodes[of].width as usize
            }
            // Its LUTs choose among the flip-flops, and feed none.
            Op::Memory(_) => 0,
            _ => part.luts,
        };
        part.ffs.saturating_sub(behind_logic)
    }

    /// Notes a line of `depth` flip-flops behind `word`, and gives the depth of those before it.
    fn shared_stages(&mut self, word: NodeId, strobe: Strobe, depth: usize) -> usize {
        let deepest = self
            .built
            .shifted
            .entry((self.twins[word], strobe))
            .or_default();
        std::mem::replace(deepest, depth.max(*deepest))
    }

    fn adder(&mut self, id: NodeId, terms: &[Term]) -> Estimate {
        let circuit = self.circuit;
        let node = &circuit.nodes[id];
        let has_own_adder = node.is_ternary() && circuit.copies_have_adders();
        if node.copy_of.is_some() && !has_own_adder {
            return Estimate::fabric(0, node.width);
        }
        let mut part = circuit.adder_estimate(id);
        part.ffs = part.ffs.saturating_sub(self.repeated_bits(id, terms));
        part.luts += self.inverters(terms);
        let has_separate_carry = circuit.device.fabric().has_separate_carry();
        let (&[first, second], true) = (terms, has_separate_carry) else {
            return part;
        };
        if (first.shift, second.shift) == (0, 0) {
            let low_bit = |term: Term| {
                circuit.nodes[term.node]
                    .low_bit
                    .unwrap_or(self.twins[term.node])
            };
            let lut = (low_bit(first), low_bit(second), second.negate);
            if !self.built.low_bit_luts.insert(lut) {
                part.luts = part.luts.saturating_sub(1);
            }
        }
        if second.negate {
            let mut operands = [first, second].map(|term| Term {
                node: self.twins[term.node],
                negate: false,
                ..term
            });
            operands.sort_unstable();
            if !self.built.differences.insert(operands) {
                part.luts = 0;
            }
        }
        part
    }

    /// The LUTs that invert what an adder subtracts.
    fn inverters(&mut self, terms: &[Term]) -> usize {
        let takes_luts = self.circuit.device.fabric().inverts_before_carry;
        let subtracted = terms.iter().filter(|term| takes_luts && term.negate);
        let new = subtracted.filter(|term| self.built.inverted.insert(self.twins[term.node]));
        let bits: u32 = new.map(|term| self.circuit.nodes[term.node].width).sum();
        bits as usize
    }

    /// How many of an adder's flip-flops synthesis merges with others that pass on the same bits.
    fn repeated_bits(&mut self, id: NodeId, terms: &[Term]) -> usize {
        let node = &self.circuit.nodes[id];
        let Some(lowest) = terms.iter().min_by_key(|term| term.shift) else {
            return 0;
        };
        let (summed, _) = self.circuit.adder_bits(terms, node.width);
        let mut repeated = 0;
        for bit in u32::from(node.low_bit.is_some())..summed.start {
            let source = (self.twins[lowest.node], bit);
            let source = self
                .built
                .merged_into
                .get(&source)
                .copied()
                .unwrap_or(source);
            let first = *self.built.first_holder.entry(source).or_insert((id, bit));
            if first.0 != id {
                self.built.merged_into.insert((id, bit), first);
                repeated += 1;
            }
        }
        repeated
    }

    fn mac(
        &mut self,
        sample: Term,
        factor: NodeId,
        addend: Option<NodeId>,
        width: u32,
    ) -> Estimate {
        let circuit = self.circuit;
        let factors = circuit.control_values(factor);
        if addend.is_none() && factors.iter().all(|factor| (0..=1).contains(factor)) {
            // The flip-flops' own reset makes the zero.
            return Estimate::fabric(1, width);
        }
        if circuit.chooses_after_carry(factors) {
            return Estimate::fabric(width.saturating_sub(sample.shift), width);
        }
        // Turning a sample by its sign takes LUTs of its own on Lattice parts. On Xilinx it does so
        // only where several MACs turn one sample by one sign.
        let use_with_own_luts = if circuit.device.fabric().has_separate_carry() {
            2
        } else {
            1
        };
        let uses = self
            .built
            .signed_samples
            .entry((self.twins[sample.node], self.twins[factor]))
            .or_insert(0);
        *uses += u32::from(factors.len() > 1);
        let shared_turn = if *uses == use_with_own_luts {
            let bits = circuit.nodes[sample.node].width;
            // To double it as well is a function of five bits, which is now and then a second small LUT.
            let doubles = factors.iter().any(|factor| factor.abs() == 2);
            if doubles && circuit.device.fabric().lut_inputs < 5 {
                (bits + 1) * 5 / 4
            } else {
                bits
            }
        } else {
            0
        };
        Estimate::fabric(width.saturating_sub(sample.shift) + shared_turn, width)
    }
}
