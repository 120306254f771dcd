//! Makes any repeating sequence from counters, in the [`Form`] that is the smallest for it.
//!
//! A sequence is given as its value for each count of its counter, which is 0 after a reset. All
//! its future is known, so a register in front of it costs no latency: the register loads the same
//! sequence one count ahead. That is how a sequence is pipelined as deeply as a clock needs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::form::{Form, FormChooser};
use crate::generator::circuit::logic::{Gate, Logic, Register, SignalId, Table};
use crate::generator::circuit::range::counter_bits;
use crate::generator::circuit::remedy::{Remedies, Remedy};
use crate::support::bits::low_bits;

/// A shorter counter looks its next count up, which takes a LUT a bit and nothing to restart it.
const SHORT_PERIOD: usize = 8;

/// When counters, and the registers that follow them, move on and start again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TimeBase {
    pub advance: SignalId,
    pub restart: SignalId,
}

impl TimeBase {
    /// A register of this time base, which shows `first` after a restart.
    pub fn register(self, next: SignalId, first: u64) -> Register {
        Register::of(next)
            .enabled_by(self.advance)
            .reset_by(self.restart)
            .starting_at(first)
    }
}

/// A value of `width` bits for each count, and what to call the signals that make them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sequence<'a> {
    pub name: &'a str,
    pub values: &'a [i64],
    pub width: u32,
}

#[derive(Default)]
pub(super) struct Sequencer {
    pub logic: Logic,
    pub chooser: FormChooser,
    remedies: Remedies,
    /// What the counters of some time bases and periods are called.
    pub counter_names: FxHashMap<(TimeBase, usize), &'static str>,
    counters: FxHashMap<(TimeBase, usize), SignalId>,
    /// The registers that are high at one count, by their counter and that count.
    flags: FxHashMap<(SignalId, usize), SignalId>,
    /// The register behind each counter that indexes a staged table.
    indices: FxHashMap<SignalId, SignalId>,
    /// For each register that advances or restarts a time base, the copy that only gates read.
    gated_copies: FxHashMap<SignalId, SignalId>,
    /// The registers that show a sequence, by its values and width.
    registers: FxHashMap<(TimeBase, Vec<i64>, u32), SignalId>,
}

/// `values`, one count sooner.
pub(super) fn ahead(values: &[i64]) -> Vec<i64> {
    [&values[1..], &values[..1]].concat()
}

impl Sequencer {
    pub fn new(logic: Logic, chooser: FormChooser, remedies: Remedies) -> Self {
        Self {
            logic,
            chooser,
            remedies,
            ..Self::default()
        }
    }

    /// The counter from 0 to `period` − 1, for a period of at least 2.
    pub fn counter(&mut self, base: TimeBase, period: usize) -> SignalId {
        if let Some(&known) = self.counters.get(&(base, period)) {
            return known;
        }
        let given_name = self.counter_names.get(&(base, period));
        let name = given_name.map_or(format!("count{period}"), |&name| name.to_owned());
        let counter = self.logic.reserve(&name, counter_bits(period - 1));
        self.logic
            .explain(counter, format!("counts from 0 to {}", period - 1));
        self.counters.insert((base, period), counter);
        let register = if period.is_power_of_two() {
            base.register(self.logic.plus_one(counter), 0)
        } else if period < SHORT_PERIOD {
            let following = Sequence {
                name: &format!("{name}_next"),
                values: &(1..period as i64).chain([0]).collect::<Vec<_>>(),
                width: self.logic[counter].width,
            };
            base.register(self.table(following, counter), 0)
        } else if self.remedies.has(Remedy::CopiedEnables) {
            // Its adder takes it from the last count to 0, so no gate lies in front of its reset.
            let (is_last, width) = (
                self.flag(base, period, period - 1),
                self.logic[counter].width,
            );
            let [back, on] = [1 - period as i64, 1].map(|step| self.logic.constant(step, width));
            let step = self.logic.choice(is_last, back, on);
            base.register(self.logic.sum(counter, step), 0)
        } else {
            let wrapping = self.restarted_every(base, period);
            wrapping.register(self.logic.plus_one(counter), 0)
        };
        self.logic.define(counter, register);
        counter
    }

    /// `base`, but starting again at the end of each `period` too.
    fn restarted_every(&mut self, base: TimeBase, period: usize) -> TimeBase {
        let wraps = self.wraps(base, period);
        let restart = self.for_gates(base.restart);
        let restart = self.logic.any([restart, wraps]);
        TimeBase { restart, ..base }
    }

    /// High in the clock that takes a counter from its last count to 0.
    fn wraps(&mut self, base: TimeBase, period: usize) -> SignalId {
        let is_last = self.flag(base, period, period - 1);
        self.advances_if(base, is_last)
    }

    /// High in the clocks that advance `base` while `condition` holds.
    pub fn advances_if(&mut self, base: TimeBase, condition: SignalId) -> SignalId {
        let advance = self.for_gates(base.advance);
        self.logic.all([advance, condition])
    }

    /// An enable or a reset, for a gate in front of further ones. Where enables are copied, all such
    /// gates share a copy, which has few loads.
    fn for_gates(&mut self, signal: SignalId) -> SignalId {
        if !self.remedies.has(Remedy::CopiedEnables) {
            return signal;
        }
        self.logic.keep_apart(signal);
        let copy = self.gated_copies.entry(signal);
        *copy.or_insert_with(|| self.logic.copy_of(signal))
    }

    /// A register that is high while the counter of `period` is at `count`.
    pub fn flag(&mut self, base: TimeBase, period: usize, count: usize) -> SignalId {
        let counter = self.counter(base, period);
        if (period, count) == (2, 1) {
            return counter;
        }
        if let Some(&known) = self.flags.get(&(counter, count)) {
            return known;
        }
        let name = format!("{}_is_{count}", self.logic[counter].name);
        let (compared, lead) = match self.trailing_index(base, period) {
            Some(index) => (index, 2),
            None => (counter, 1),
        };
        let is_before = self
            .logic
            .equals(compared, ((count + period - lead) % period) as i64);
        let flag = self
            .logic
            .register(&name, base.register(is_before, (count == 0).into()));
        self.flags.insert((counter, count), flag);
        flag
    }

    /// Where tables are staged, a register that shows the counter's last count. It takes their load
    /// off the counter, and keeps synthesis from making logic out of the counter's adder.
    fn trailing_index(&mut self, base: TimeBase, period: usize) -> Option<SignalId> {
        let counter = self.counter(base, period);
        if !self.remedies.has(Remedy::StagedTables) || self.logic[counter].width <= 2 {
            return None;
        }
        let name = format!("{}_before", self.logic[counter].name);
        let before = base.register(counter, period as u64 - 1);
        let index = self.indices.entry(counter);
        Some(*index.or_insert_with(|| self.logic.register(&name, before)))
    }

    /// High while the counter of `period` is at `count`. With `feeds_logic`, more logic follows.
    pub fn is_at(
        &mut self,
        base: TimeBase,
        period: usize,
        count: usize,
        feeds_logic: bool,
    ) -> SignalId {
        let counter = self.counter(base, period);
        if self.flags.contains_key(&(counter, count))
            || (feeds_logic && self.remedies.has(Remedy::StagedSequences))
        {
            self.flag(base, period, count)
        } else {
            self.logic.equals(counter, count as i64)
        }
    }

    /// A sequence for further logic to read: from a register, if sequences are staged.
    pub fn operand(&mut self, base: TimeBase, sequence: Sequence) -> SignalId {
        if self.remedies.has(Remedy::StagedSequences) {
            self.registered(base, sequence)
        } else {
            self.expression(base, sequence)
        }
    }

    /// A sequence straight from a register, or a constant.
    pub fn registered(&mut self, base: TimeBase, sequence: Sequence) -> SignalId {
        let (values, width) = (sequence.values, sequence.width);
        let key = (base, values.to_vec(), width);
        if let Some(&known) = self.registers.get(&key) {
            return known;
        }
        let signal = match self.chooser.choose(values, width).0 {
            form @ (Form::Constant | Form::Runs { .. }) => self.in_form(base, sequence, form),
            Form::Exceptions { usual: 0, counts } if (width, counts.len()) == (1, 1) => {
                self.flag(base, values.len(), counts[0])
            }
            _ => {
                let coming = Sequence {
                    name: &format!("{}_next", sequence.name),
                    values: &ahead(values),
                    width,
                };
                let next = self.expression(base, coming);
                let register = base.register(next, low_bits(values[0], width));
                self.logic.register(sequence.name, register)
            }
        };
        self.registers.insert(key, signal);
        signal
    }

    /// A sequence from whatever logic is the smallest.
    pub fn expression(&mut self, base: TimeBase, sequence: Sequence) -> SignalId {
        let (form, _) = self.chooser.choose(sequence.values, sequence.width);
        self.in_form(base, sequence, form)
    }

    fn in_form(&mut self, base: TimeBase, sequence: Sequence, form: Form) -> SignalId {
        let (values, width, period) = (sequence.values, sequence.width, sequence.values.len());
        match form {
            Form::Constant => self.logic.constant(values[0], width),
            Form::Exceptions { usual, counts } => {
                let feeds_logic = (width, counts.len()) != (1, 1);
                let case = |count| (self.is_at(base, period, count, feeds_logic), values[count]);
                let cases: Vec<_> = counts.into_iter().map(case).collect();
                let usual = self.logic.constant(usual, width);
                self.first_of(&cases, usual)
            }
            Form::Runs { changes } => {
                let before = |count: usize| (count + period - 1) % period;
                let case = |count| (self.is_at(base, period, before(count), true), values[count]);
                let cases: Vec<_> = changes.into_iter().map(case).collect();
                let held = self.logic.reserve(sequence.name, width);
                let next = self.first_of(&cases, held);
                self.logic
                    .define(held, base.register(next, low_bits(values[0], width)));
                held
            }
            Form::Rows { kinds, order } => self.rows(base, sequence, &kinds, &order),
            Form::Lookup => self.lookup(base, sequence),
        }
    }

    /// The value of the first case whose condition holds, if any does.
    fn first_of(&mut self, cases: &[(SignalId, i64)], otherwise: SignalId) -> SignalId {
        let logic = &mut self.logic;
        let width = logic[otherwise].width;
        if width == 1 && otherwise == logic.constant(0, 1) {
            return logic.any(cases.iter().map(|case| case.0));
        }
        cases.iter().rev().fold(otherwise, |rest, &(when, value)| {
            let value = logic.constant(value, width);
            logic.choice(when, value, rest)
        })
    }

    fn rows(
        &mut self,
        base: TimeBase,
        sequence: Sequence,
        kinds: &[Vec<i64>],
        order: &[i64],
    ) -> SignalId {
        let (period, length) = (sequence.values.len(), kinds[0].len());
        let along_row = if period.is_multiple_of(length) {
            base
        } else {
            self.restarted_every(base, period)
        };
        let row = |(index, values): (usize, &Vec<i64>)| {
            let name = &format!("{}_row{index}", sequence.name);
            let width = sequence.width;
            self.operand(
                along_row,
                Sequence {
                    name,
                    values,
                    width,
                },
            )
        };
        let rows: Vec<SignalId> = kinds.iter().enumerate().map(row).collect();
        if let [only] = rows[..] {
            return only;
        }
        let row_by_row = TimeBase {
            advance: self.wraps(along_row, length),
            ..along_row
        };
        let name = &format!("{}_kind", sequence.name);
        let kind = Sequence {
            name,
            values: order,
            width: counter_bits(kinds.len() - 1),
        };
        let mut kind = self.operand(row_by_row, kind);
        if self.logic[kind].name.is_empty() {
            kind = self.logic.wire(name, kind);
        }
        self.numbered_choice(kind, &rows)
    }

    /// The one of `choices` whose index a named signal shows, by a tree on its bits.
    fn numbered_choice(&mut self, index: SignalId, choices: &[SignalId]) -> SignalId {
        if let [only] = choices {
            return *only;
        }
        let bit = counter_bits(choices.len() - 1) - 1;
        let (lower, upper) = choices.split_at(1 << bit);
        let [lower, upper] = [lower, upper].map(|half| self.numbered_choice(index, half));
        let is_upper = self.logic.bits(index, bit..bit + 1);
        self.logic.choice(is_upper, upper, lower)
    }

    fn lookup(&mut self, base: TimeBase, sequence: Sequence) -> SignalId {
        let (period, lut_inputs) = (sequence.values.len(), self.chooser.lut_inputs);
        let counter = self.counter(base, period);
        let counted_bits = self.logic[counter].width;
        let Some(index) = self.trailing_index(base, period) else {
            return self.table(sequence, counter);
        };
        let sequence = Sequence {
            values: &ahead(sequence.values),
            ..sequence
        };
        // No more than eight pages, and none smaller than two LUTs.
        let page_bits = (lut_inputs + 1).max(counted_bits.saturating_sub(3));
        if counted_bits > page_bits {
            self.in_pages(base, sequence, index, page_bits)
        } else {
            self.table(sequence, index)
        }
    }

    pub fn table(&mut self, sequence: Sequence, index: SignalId) -> SignalId {
        let table = Arc::new(Table::new(sequence.values));
        self.logic
            .named(sequence.name, sequence.width, Gate::Lookup { table, index })
    }

    /// A table in two stages: a register for each page, and then a choice among the pages.
    fn in_pages(
        &mut self,
        base: TimeBase,
        sequence: Sequence,
        index: SignalId,
        page_bits: u32,
    ) -> SignalId {
        let (last, page_length) = (sequence.values.len() - 1, 1 << page_bits);
        // The index starts from the last entry, and the registers from what the one before gave them.
        let first_shown = last - 1;
        let coming = Table::new(&ahead(sequence.values)).entries;
        let within_page = self.logic.bits(index, 0..page_bits);
        let page = |(number, values): (usize, &[i64])| {
            let (name, width) = (format!("{}_page{number}", sequence.name), sequence.width);
            let entries = Sequence {
                name: &format!("{name}_next"),
                values,
                width,
            };
            let next = self.table(entries, within_page);
            let first = low_bits(values[first_shown % page_length], width);
            self.logic.register(&name, base.register(next, first))
        };
        let used_pages = coming.chunks(page_length).take(last / page_length + 1);
        let pages: Vec<SignalId> = used_pages.enumerate().map(page).collect();
        let counted_bits = self.logic[index].width;
        let coming_page = self.logic.bits(index, page_bits..counted_bits);
        let page = base.register(coming_page, (first_shown / page_length) as u64);
        let page = self
            .logic
            .register(&format!("{}_page", sequence.name), page);
        self.numbered_choice(page, &pages)
    }
}
