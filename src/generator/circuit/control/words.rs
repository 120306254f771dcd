//! The words that steer the datapath: coefficients, signs and addresses.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::block_roms::BlockTable;
use super::sequencer::{Sequence, Sequencer, TimeBase, ahead};
use crate::generator::circuit::design::Circuit;
use crate::generator::circuit::logic::{Gate, Register, SignalId, Table};
use crate::generator::circuit::node::{Node, NodeId, Op};
use crate::generator::circuit::range::counter_bits;
use crate::generator::circuit::sequence::{Address, Rom};
use crate::support::bits::low_bits;

pub(super) struct Words<'a> {
    sequencer: &'a mut Sequencer,
    base: TimeBase,
    circuit: &'a Circuit,
    /// The factors of the MACs that [`Circuit::delays_its_adder`] is about. Each keeps a register of
    /// its own too, where synthesis would merge the equal ones.
    serial_signs: FxHashSet<NodeId>,
    /// The registers that address ROMs. Those with the same addresses share one.
    rom_addresses: Vec<(Address, SignalId)>,
}

impl<'a> Words<'a> {
    pub fn new(sequencer: &'a mut Sequencer, base: TimeBase, circuit: &'a Circuit) -> Self {
        let serial_sign = |node: &Node| match node.op {
            Op::Mac { factor, addend, .. } => circuit.delays_its_adder(addend?).then_some(factor),
            _ => None,
        };
        Self {
            sequencer,
            base,
            circuit,
            rom_addresses: Vec::new(),
            serial_signs: circuit.nodes.iter().filter_map(serial_sign).collect(),
        }
    }

    /// The signal that each of these control nodes is. It has the node's name.
    pub fn of_nodes(&mut self, ids: &[NodeId]) -> BTreeMap<NodeId, SignalId> {
        let (circuit, mut signals) = (self.circuit, BTreeMap::new());
        let block_roms = circuit.block_roms(ids).into_iter();
        let block_roms: BTreeMap<_, _> = block_roms.map(|tables| (tables[0].id, tables)).collect();
        for &id in ids {
            if let Some(tables) = block_roms.get(&id) {
                signals.extend(self.block_rom(tables));
            }
            let signal = *signals.entry(id).or_insert_with(|| self.in_fabric(id));
            let note = circuit.names.note_of(circuit.nodes[id].label);
            self.sequencer.logic.explain(signal, note);
        }
        signals
    }

    fn in_fabric(&mut self, id: NodeId) -> SignalId {
        let (circuit, base) = (self.circuit, self.base);
        let (node, name) = (&circuit.nodes[id], &circuit.name(id));
        let (source, registers) = match node.op {
            Op::Delay { of, .. } => (&circuit.nodes[of].op, 1),
            ref op => (op, 0),
        };
        match source {
            Op::Address(address) => self.address(name, address, node.width),
            Op::Rom(rom) => {
                // A counter shows the number of the next tick, and so does what a register loads.
                let mut values = rom.values.clone();
                values.rotate_right(1);
                let sequence = Sequence {
                    name: &format!("{name}_{}", ["table", "next"][registers]),
                    values: &values,
                    width: node.width,
                };
                let shown = match &rom.addresses {
                    None => self.sequencer.expression(base, sequence),
                    Some(addresses) => {
                        let address = self.rom_address(name, addresses.clone(), rom);
                        let values = &rom.values;
                        self.sequencer
                            .table(Sequence { values, ..sequence }, address)
                    }
                };
                let logic = &mut self.sequencer.logic;
                if registers == 0 {
                    logic.wire(name, shown)
                } else {
                    let register = Register {
                        is_copy: self.serial_signs.contains(&id),
                        ..Register::of(shown).enabled_by(base.advance)
                    };
                    logic.register(name, register)
                }
            }
            _ => self.sequencer.logic.constant(0, node.width),
        }
    }

    /// The signal of each of `tables`, which lie side by side in one block ROM.
    fn block_rom(&mut self, tables: &[BlockTable<'_>]) -> Vec<(NodeId, SignalId)> {
        let (
            circuit,
            BlockTable {
                id, rom, latency, ..
            },
        ) = (self.circuit, tables[0]);
        let name = &circuit.name(id);
        let address = match &rom.addresses {
            None => self.sequencer.counter(self.base, rom.values.len()),
            Some(addresses) => {
                let offsets = ahead(&addresses.offsets);
                self.rom_address(name, Address::repeating(offsets), rom)
            }
        };
        let word = |at: usize| {
            let append = |word: i64, table: &BlockTable<'_>| {
                word << table.width | low_bits(table.rom.values[at], table.width) as i64
            };
            let top = tables[tables.len() - 1].rom.values[at];
            tables.iter().rev().skip(1).fold(top, append)
        };
        let words: Vec<i64> = (0..rom.values.len()).map(word).collect();
        let gate = Gate::BlockRom {
            table: Arc::new(Table::new(&words)),
            fields: tables.iter().map(|table| table.width).collect(),
            address,
            enable: self.base.advance,
            latency,
        };
        let (logic, width) = (
            &mut self.sequencer.logic,
            tables.iter().map(|table| table.width).sum(),
        );
        if tables.len() == 1 {
            return vec![(id, logic.named(name, width, gate))];
        }
        let of = logic.named(&format!("{name}_shared"), width, gate);
        logic.explain(of, "tables with the same address, side by side");
        let mut top = 0;
        let field = |table: &BlockTable<'_>| {
            let bits = Gate::Bits { of, low: top };
            top += table.width;
            (
                table.id,
                logic.named(&circuit.name(table.id), table.width, bits),
            )
        };
        tables.iter().map(field).collect()
    }

    fn rom_address(&mut self, name: &str, addresses: Address, rom: &Rom) -> SignalId {
        let bits = counter_bits(rom.values.len() - 1);
        let logic = &self.sequencer.logic;
        let mut known = self.rom_addresses.iter();
        if let Some(known) =
            known.find(|(own, signal)| *own == addresses && logic[*signal].width == bits)
        {
            return known.1;
        }
        let signal = self.address(&format!("{name}_address"), &addresses, bits);
        self.rom_addresses.push((addresses, signal));
        signal
    }

    /// A register that adds up an address's steps. Where its lowest bits repeat every period, they
    /// may come from a table instead.
    fn address(&mut self, name: &str, address: &Address, width: u32) -> SignalId {
        if let Some(words) = address.modulus {
            return self.wrapping_address(name, address, words, width);
        }
        let chooser = &self.sequencer.chooser;
        let luts = |split: &SplitAddress| {
            let high_bits = width - split.low_bits;
            chooser.choose(&split.next_low, split.low_bits).1
                + chooser.choose(&split.high_steps, high_bits).1
                + high_bits as usize
        };
        let mut split = SplitAddress::new(address, width, 0);
        let repeating_bits = address.stride.trailing_zeros().min(width);
        if repeating_bits > 0 {
            let with_table = SplitAddress::new(address, width, repeating_bits);
            split = std::cmp::min_by_key(split, with_table, luts);
        }

        let (mut base, table_bits) = (self.base, split.low_bits);
        let register = self.sequencer.logic.reserve(name, width);
        let mut next = Vec::new();
        if table_bits > 0 {
            let low = Sequence {
                name: &format!("{name}_low"),
                values: &split.next_low,
                width: table_bits,
            };
            next.push(self.sequencer.expression(base, low));
        }
        if table_bits < width {
            let step = match split.only_step() {
                // An enable is smaller and faster than an operand that is sometimes 0.
                Some(step) if table_bits == 0 => {
                    base.advance = self.moves(name, &split.high_steps);
                    self.sequencer.logic.constant(step, width)
                }
                _ => {
                    let steps = Sequence {
                        name: &format!("{name}_step"),
                        values: &split.high_steps,
                        width: width - table_bits,
                    };
                    self.sequencer.operand(base, steps)
                }
            };
            let logic = &mut self.sequencer.logic;
            let high = logic.bits(register, table_bits..width);
            next.push(logic.sum(high, step));
        }
        let logic = &mut self.sequencer.logic;
        let (next, before_tick_0) = (logic.join(next), address.at(-1, width));
        logic.define(
            register,
            base.register(next, low_bits(before_tick_0, width)),
        );
        register
    }

    /// An address of a memory whose `words` are no power of two. Two adders work side by side: one adds
    /// the step, and the other the step less `words`, which counts unless it is negative.
    fn wrapping_address(
        &mut self,
        name: &str,
        address: &Address,
        words: i64,
        width: u32,
    ) -> SignalId {
        let register = self.sequencer.logic.reserve(name, width);
        let mut sum_with = |part: &str, less: i64, bits: u32| {
            let step = |tick: i64| {
                let step =
                    (address.at(tick, width) - address.at(tick - 1, width)).rem_euclid(words);
                low_bits(step - less, bits) as i64
            };
            let values: Vec<i64> = (0..address.offsets.len() as i64).map(step).collect();
            let steps = Sequence {
                name: &format!("{name}_{part}_step"),
                values: &values,
                width: bits,
            };
            let step = self.sequencer.operand(self.base, steps);
            let logic = &mut self.sequencer.logic;
            let sign = logic.constant(0, bits - width);
            let from = logic.join([register, sign]);
            let sum = logic.sum(from, step);
            logic.wire(&format!("{name}_{part}"), sum)
        };
        let (within, wrapped) = (
            sum_with("within", 0, width),
            sum_with("wrapped", words, width + 1),
        );
        let logic = &mut self.sequencer.logic;
        let (is_within, wrapped) = (
            logic.bits(wrapped, width..width + 1),
            logic.bits(wrapped, 0..width),
        );
        let next = logic.choice(is_within, within, wrapped);
        let before_tick_0 = low_bits(address.at(-1, width), width);
        logic.define(register, self.base.register(next, before_tick_0));
        register
    }

    /// High in the clock before each tick whose step is not 0.
    fn moves(&mut self, name: &str, steps: &[i64]) -> SignalId {
        let values: Vec<i64> = steps.iter().map(|&step| (step != 0).into()).collect();
        let moves = Sequence {
            name: &format!("{name}_moves"),
            values: &values,
            width: 1,
        };
        let moves = self.sequencer.operand(self.base, moves);
        self.sequencer.advances_if(self.base, moves)
    }
}

/// What an address loads for each tick of its period.
struct SplitAddress {
    /// How many of the lowest bits come straight from a table.
    low_bits: u32,
    next_low: Vec<i64>,
    /// What is added to the other bits.
    high_steps: Vec<i64>,
}

impl SplitAddress {
    /// Its step, if it has only one besides 0.
    fn only_step(&self) -> Option<i64> {
        let mut steps = self.high_steps.iter().copied().filter(|&step| step != 0);
        steps
            .next()
            .filter(|&first| steps.all(|step| step == first))
    }

    fn new(address: &Address, width: u32, low_bits: u32) -> Self {
        let before_tick_0 = address.at(-1, width);
        let shown = || {
            [before_tick_0]
                .into_iter()
                .chain(address.offsets.iter().copied())
        };
        let high_mask = (1 << (width - low_bits)) - 1;
        let step = |(from, to): (i64, i64)| ((to >> low_bits) - (from >> low_bits)) & high_mask;
        let low = |address: i64| address & ((1 << low_bits) - 1);
        Self {
            low_bits,
            next_low: shown().skip(1).map(low).collect(),
            high_steps: shown().zip(shown().skip(1)).map(step).collect(),
        }
    }
}
