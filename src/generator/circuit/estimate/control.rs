//! What the control's logic takes.

use rustc_hash::FxHashSet;

use crate::device::{Device, Estimate};
use crate::generator::circuit::logic::{Gate, Logic, SignalId, Table, differing_bits};
use crate::generator::circuit::range::counter_bits;
use crate::support::bits::low_bits;

/// The changes from one entry to the next with which a page fills a four-input LUT.
const CHANGES_A_LUT: u32 = 5;

/// One bit of a table, 64 entries a word; and how many entries are read.
type BitColumn = (Vec<u64>, usize);

/// Counts logic signal by signal, each once, and remembers what synthesis will build only once.
pub(super) struct LogicTally<'a> {
    device: Device,
    logic: &'a Logic,
    counted: Vec<bool>,
    /// The columns of tables, with their index, that are in LUTs, and that have a register.
    in_luts: FxHashSet<(SignalId, BitColumn)>,
    in_registers: FxHashSet<(SignalId, BitColumn)>,
    /// Registers that have been met, and whose own inputs are still to be counted.
    waiting: Vec<SignalId>,
    total: Estimate,
}

impl<'a> LogicTally<'a> {
    pub fn new(device: Device, logic: &'a Logic) -> Self {
        Self {
            device,
            logic,
            counted: vec![false; logic.signals.len()],
            in_luts: FxHashSet::default(),
            in_registers: FxHashSet::default(),
            waiting: Vec::new(),
            total: Estimate::default(),
        }
    }

    /// What `roots` take beyond what has been counted already.
    pub fn of(&mut self, roots: impl IntoIterator<Item = SignalId>) -> Estimate {
        roots.into_iter().for_each(|root| self.word(root));
        while let Some(register) = self.waiting.pop() {
            let operands = self.logic[register].gate.operands();
            operands.into_iter().for_each(|operand| self.word(operand));
        }
        std::mem::take(&mut self.total)
    }

    fn lut_inputs(&self) -> u32 {
        self.device.fabric().lut_inputs
    }

    /// Counts a signal that something other than a gate of single bits reads.
    fn word(&mut self, id: SignalId) {
        let merges = self.merges(id);
        self.total.luts += merges.div_ceil(self.lut_inputs() - 1) as usize;
    }

    /// Counts a signal. Gates of single bits share LUTs, so those are left to the caller: it gets how
    /// many inputs they merge, of which a LUT with n inputs does n − 1.
    fn merges(&mut self, id: SignalId) -> u32 {
        if std::mem::replace(&mut self.counted[id.index()], true) {
            return 0;
        }
        let (logic, operands) = (self.logic, self.logic[id].gate.operands());
        let width = logic[id].width;
        let part = match logic[id].gate {
            Gate::Register(register) => {
                self.waiting.push(id);
                let bits = if register.is_copy {
                    width
                } else {
                    self.flip_flops(id, register.next)
                };
                self.total.ffs += bits as usize;
                return 0;
            }
            Gate::Equals(of, _) => {
                self.word(of);
                return logic[of].width - 1;
            }
            Gate::Not(_) | Gate::And(_) | Gate::Or(_) | Gate::Choice { .. } if width == 1 => {
                let is_variable = |&&id: &&SignalId| !matches!(logic[id].gate, Gate::Const(_));
                let own = (operands.iter().filter(is_variable).count() as u32).max(1) - 1;
                return own + operands.into_iter().map(|id| self.merges(id)).sum::<u32>();
            }
            Gate::Choice { .. } => {
                let mut inputs = 0;
                self.choices(id, &mut inputs);
                let luts_a_bit = (inputs - 1).div_ceil(self.lut_inputs() - 1);
                self.total.luts += (self.varying_bits(id).count_ones() * luts_a_bit) as usize;
                return 0;
            }
            Gate::Sum(_, step) => Estimate::fabric(self.adder_luts(step, width), 0),
            Gate::Lookup { ref table, index } => self.lookup(table, index, width),
            Gate::BlockRom {
                ref table, latency, ..
            } => {
                let (blocks, latency) = (self.device.block_ram(), latency as u32);
                // Synthesis gives a `case` statement a word for every address.
                blocks.estimate(table.entries.len(), width, latency)
                    + blocks.zeroing(width, latency)
            }
            _ => Estimate::default(),
        };
        self.total += part;
        operands.into_iter().for_each(|operand| self.word(operand));
        0
    }

    /// Counts what a tree of choices reads, and adds to `inputs` how many signals each bit depends on.
    fn choices(&mut self, id: SignalId, inputs: &mut u32) {
        match self.logic[id].gate {
            Gate::Const(_) => {}
            Gate::Choice { .. } => {
                self.counted[id.index()] = true;
                let operands = self.logic[id].gate.operands();
                self.word(operands[0]);
                *inputs += 1;
                operands[1..]
                    .iter()
                    .for_each(|&id| self.choices(id, inputs));
            }
            _ => {
                self.word(id);
                *inputs += 1;
            }
        }
    }

    /// The bits of a signal that are not constant.
    fn varying_bits(&self, id: SignalId) -> u64 {
        let (ever_high, ever_low) = self.levels(id, id);
        ever_high & ever_low
    }

    /// The bits that can be high, and those that can be low. What `holder` shows adds to neither.
    fn levels(&self, id: SignalId, holder: SignalId) -> (u64, u64) {
        let all = low_bits(-1, self.logic[id].width);
        let of_value = |value: u64| (value & all, !value & all);
        let union = |one: (u64, u64), other: (u64, u64)| (one.0 | other.0, one.1 | other.1);
        match self.logic[id].gate {
            Gate::Const(value) => of_value(value),
            Gate::Choice {
                then, otherwise, ..
            } => union(self.levels(then, holder), self.levels(otherwise, holder)),
            Gate::Lookup { ref table, .. } => {
                let entries = table.values().iter().map(|&entry| of_value(entry as u64));
                entries.fold((0, 0), union)
            }
            Gate::Register(_) if id == holder => (0, 0),
            _ => (all, all),
        }
    }

    fn flip_flops(&mut self, register: SignalId, next: SignalId) -> u32 {
        let Gate::Lookup { ref table, index } = self.logic[next].gate else {
            let (ever_high, ever_low) = self.levels(next, register);
            return (ever_high & ever_low).count_ones().max(1);
        };
        let columns = varying_columns(table, self.logic[next].width);
        let new = columns.filter(|column| self.in_registers.insert((index, column.clone())));
        new.count() as u32
    }

    /// A Xilinx carry chain adds a constant bit with no LUT; a Lattice one has a LUT for every bit.
    fn adder_luts(&self, step: SignalId, width: u32) -> u32 {
        match self.logic[step].gate {
            _ if !self.device.fabric().has_separate_carry() => width,
            Gate::Const(_) | Gate::Join(_) => width.min(2),
            _ => self.varying_bits(step).count_ones(),
        }
    }

    fn lookup(&mut self, table: &Table, index: SignalId, width: u32) -> Estimate {
        let device = self.device;
        let new = varying_columns(table, width)
            .filter(|column| !is_index_bit(column) && self.in_luts.insert((index, column.clone())));
        Estimate::fabric(new.map(|column| column_luts(device, &column)).sum(), 0)
    }
}

/// The columns of a table that are not constant.
fn varying_columns(table: &Table, width: u32) -> impl Iterator<Item = BitColumn> {
    let varying = differing_bits(table.values());
    (0..width)
        .filter(move |bit| varying >> bit & 1 == 1)
        .map(move |bit| {
            let word = |entries: &[i64]| {
                let levels = entries.iter().rev().map(|entry| (entry >> bit & 1) as u64);
                levels.fold(0, |word, level| word << 1 | level)
            };
            (table.entries.chunks(64).map(word).collect(), table.used)
        })
}

/// Whether a column is just one of the bits of its index.
fn is_index_bit((words, length): &BitColumn) -> bool {
    let level = |index: usize| words[index / 64] >> (index % 64) & 1;
    (0..counter_bits(length - 1))
        .any(|bit| (0..*length).all(|index| level(index) == (index >> bit & 1) as u64))
}

/// A column is cut into pages that each fill a LUT. Equal pages are built once.
fn column_luts(device: Device, (words, length): &BitColumn) -> u32 {
    let fabric = device.fabric();
    let entries = 1 << fabric.lut_inputs;
    let page = |first: usize| low_bits((words[first / 64] >> (first % 64)) as i64, entries);
    let pages: FxHashSet<u64> = (0..*length).step_by(entries as usize).map(page).collect();
    if fabric.has_separate_carry() {
        // A slice's own multiplexers join a few pages. In a longer column ABC misses that form.
        return match pages.len() as u32 {
            pages @ ..=2 => pages,
            pages @ ..=4 => pages + 1,
            pages @ ..=8 => pages + pages / 2,
            pages => fabric.costs.column(pages),
        };
    }
    // A page whose entries seldom change, as in the upper bits of smooth taps, takes part of a LUT.
    let changes = |&page: &u64| low_bits((page ^ page >> 1) as i64, entries - 1).count_ones();
    let filled: u32 = pages
        .iter()
        .map(|page| changes(page).min(CHANGES_A_LUT))
        .sum();
    fabric.costs.column(filled.div_ceil(CHANGES_A_LUT))
}
