//! Runs logic clock by clock. A signal may be unknown, and then stands for all its values at once.

use smallvec::{SmallVec, smallvec};

use super::{Gate, Logic, Register, SignalId};
use crate::support::bits::low_bits;

/// A signal's value, if it is known.
pub(crate) type Level = Option<u64>;

/// What the registers hold, in the order of their signals. A block ROM has one for each stage, the
/// last stage first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct State(SmallVec<[Level; 4]>);

pub(crate) struct Run<'a> {
    logic: &'a Logic,
    levels: Vec<Level>,
    /// Each clocked signal, with its place in a [`State`].
    clocked: Vec<(SignalId, usize)>,
    /// The signals that follow from others within a clock.
    gates: Vec<SignalId>,
    power_up: State,
}

impl<'a> Run<'a> {
    pub fn new(logic: &'a Logic) -> Self {
        let mut levels = vec![None; logic.signals.len()];
        let (mut clocked, mut gates, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for id in logic.ids() {
            if logic[id].gate.is_clocked() {
                clocked.push((id, starts.len()));
            }
            match logic[id].gate {
                Gate::Register(register) => starts.push(Some(register.start)),
                Gate::BlockRom { latency, .. } => starts.extend(vec![None; latency]),
                Gate::Const(value) => levels[id.index()] = Some(value),
                Gate::Input => {}
                _ => gates.push(id),
            }
        }
        Self {
            logic,
            levels,
            clocked,
            gates,
            power_up: State(starts.into()),
        }
    }

    pub fn power_up(&self) -> State {
        self.power_up.clone()
    }

    /// Every state at once.
    pub fn unknown(&self) -> State {
        State(smallvec![None; self.power_up.0.len()])
    }

    /// One clock: gives the state after it, and leaves what the signals showed during it in
    /// [`Self::level`].
    pub fn clock(&mut self, state: &State, inputs: &[(SignalId, Level)]) -> State {
        for &(id, level) in inputs {
            self.levels[id.index()] = level;
        }
        for &(id, place) in &self.clocked {
            self.levels[id.index()] = state.0[place];
        }
        for &id in &self.gates {
            self.levels[id.index()] = self.evaluate(id);
        }
        let mut after = State(SmallVec::from_slice(&state.0));
        for &(id, place) in &self.clocked {
            self.load(id, &mut after.0[place..]);
        }
        after
    }

    pub fn level(&self, id: SignalId) -> Level {
        self.levels[id.index()]
    }

    fn evaluate(&self, id: SignalId) -> Level {
        let signal = &self.logic[id];
        let value = match signal.gate {
            Gate::Not(of) => self.level(of)? ^ 1,
            Gate::And(ref parts) => self.decided_by(0, parts)?,
            Gate::Or(ref parts) => self.decided_by(1, parts)?,
            Gate::Equals(of, value) => (self.level(of)? == value).into(),
            Gate::Choice {
                when,
                then,
                otherwise,
            } => choose(self.level(when), self.level(then), self.level(otherwise))?,
            Gate::Sum(one, other) => self.level(one)?.wrapping_add(self.level(other)?),
            Gate::Bits { of, low } => self.level(of)? >> low,
            Gate::Join(ref parts) => parts.iter().rev().try_fold(0_u64, |upper, &part| {
                Some(upper.unbounded_shl(self.logic[part].width) | self.level(part)?)
            })?,
            Gate::Lookup { ref table, index } => {
                *table.entries.get(self.level(index)? as usize)? as u64
            }
            Gate::Input | Gate::Const(_) | Gate::Register(_) | Gate::BlockRom { .. } => {
                return self.level(id);
            }
        };
        Some(low_bits(value as i64, signal.width))
    }

    /// A gate that gives `deciding` if any of `parts` does, whatever the others are.
    fn decided_by(&self, deciding: u64, parts: &[SignalId]) -> Level {
        let mut level = Some(deciding ^ 1);
        for &part in parts {
            match self.level(part) {
                Some(value) if value == deciding => return Some(deciding),
                Some(_) => {}
                None => level = None,
            }
        }
        level
    }

    /// Gives a clocked signal's registers, which `stages` starts with, their next values.
    fn load(&self, id: SignalId, stages: &mut [Level]) {
        match self.logic[id].gate {
            Gate::Register(Register {
                next,
                enable,
                reset,
                start,
                ..
            }) => {
                let enabled = enable.map_or(Some(1), |enable| self.level(enable));
                let reset = reset.map_or(Some(0), |reset| self.level(reset));
                let loaded = choose(enabled, self.level(next), stages[0]);
                stages[0] = choose(reset, Some(start), loaded);
            }
            Gate::BlockRom {
                ref table,
                address,
                enable,
                latency,
                ..
            } => {
                let entry = self
                    .level(address)
                    .and_then(|address| table.values().get(address as usize))
                    .map(|&entry| low_bits(entry, self.logic[id].width));
                for stage in 0..latency {
                    let before = stages[..latency].get(stage + 1).copied().unwrap_or(entry);
                    stages[stage] = choose(self.level(enable), before, stages[stage]);
                }
            }
            _ => {}
        }
    }
}

fn choose(when: Level, then: Level, otherwise: Level) -> Level {
    match when {
        Some(0) => otherwise,
        Some(_) => then,
        None => then.filter(|_| then == otherwise),
    }
}
