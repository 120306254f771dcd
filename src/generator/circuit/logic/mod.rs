//! Unsigned logic, clock by clock: what the control and the rounding stage are made of.
//!
//! The datapath's nodes are linear and count time in ticks. These signals know real clocks, gaps
//! and resets, and may be any function. One description is simulated ([`run`]), costed, timed and
//! printed, so none of those restates what a counter or a handshake is.

mod run;
mod table;

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::support::bits::low_bits;
pub(crate) use run::{Level, Run, State};
pub(crate) use table::Table;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SignalId(u32);

impl SignalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

type Operands = SmallVec<[SignalId; 4]>;

/// What drives a signal. Only a register reads signals that come after it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    /// Something outside this logic, which the signal's name refers to.
    Input,
    Const(u64),
    /// These three work on single bits.
    Not(SignalId),
    And(Operands),
    Or(Operands),
    Equals(SignalId, u64),
    Choice {
        when: SignalId,
        then: SignalId,
        otherwise: SignalId,
    },
    /// Modulo 2^width.
    Sum(SignalId, SignalId),
    /// As many bits of a named signal as this one is wide.
    Bits {
        of: SignalId,
        low: u32,
    },
    /// Signals side by side, the first in the low bits.
    Join(Operands),
    /// A table in LUTs.
    Lookup {
        table: Arc<Table>,
        index: SignalId,
    },
    Register(Register),
    /// A table in block RAM, which shows an entry `latency` enabled clocks after its address.
    BlockRom {
        table: Arc<Table>,
        /// The widths of the numbers that lie side by side in an entry, the lowest first.
        fields: SmallVec<[u32; 4]>,
        address: SignalId,
        enable: SignalId,
        latency: usize,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Register {
    pub next: SignalId,
    pub enable: Option<SignalId>,
    /// Takes it back to `start`, whatever the enable.
    pub reset: Option<SignalId>,
    /// Its value at power-up.
    pub start: u64,
    /// Whether synthesis must keep it apart from its equals.
    pub is_copy: bool,
}

impl Register {
    /// One that loads `next` in every clock and starts from 0.
    pub fn of(next: SignalId) -> Self {
        Self {
            next,
            enable: None,
            reset: None,
            start: 0,
            is_copy: false,
        }
    }

    pub fn enabled_by(self, enable: SignalId) -> Self {
        let enable = Some(enable);
        Self { enable, ..self }
    }

    pub fn reset_by(self, reset: SignalId) -> Self {
        let reset = Some(reset);
        Self { reset, ..self }
    }

    pub fn starting_at(self, start: u64) -> Self {
        Self { start, ..self }
    }
}

impl Gate {
    /// Whether it shows what it loaded in an earlier clock.
    pub fn is_clocked(&self) -> bool {
        matches!(self, Self::Register(_) | Self::BlockRom { .. })
    }

    pub fn operands(&self) -> Operands {
        match *self {
            Self::Input | Self::Const(_) => Operands::new(),
            Self::Not(of) | Self::Equals(of, _) | Self::Bits { of, .. } => [of][..].into(),
            Self::Lookup { index, .. } => [index][..].into(),
            Self::And(ref parts) | Self::Or(ref parts) | Self::Join(ref parts) => parts.clone(),
            Self::Choice {
                when,
                then,
                otherwise,
            } => [when, then, otherwise][..].into(),
            Self::Sum(one, other) => [one, other][..].into(),
            Self::Register(register) => [Some(register.next), register.enable, register.reset]
                .into_iter()
                .flatten()
                .collect(),
            Self::BlockRom {
                address, enable, ..
            } => [address, enable][..].into(),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Signal {
    pub gate: Gate,
    pub width: u32,
    /// Empty for a part of an expression, which is written out wherever it is read.
    pub name: String,
    /// What it means, for the comment beside it.
    pub note: String,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Logic {
    pub signals: Vec<Signal>,
    /// The parts of expressions, each of which is made once.
    expressions: FxHashMap<(Gate, u32), SignalId>,
    name_uses: FxHashMap<String, usize>,
}

impl Index<SignalId> for Logic {
    type Output = Signal;

    fn index(&self, id: SignalId) -> &Signal {
        &self.signals[id.index()]
    }
}

/// The bits in which some of `values` differ.
pub(crate) fn differing_bits(values: &[i64]) -> i64 {
    values
        .iter()
        .fold(0, |bits, value| bits | value ^ values[0])
}

impl Logic {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = SignalId> + use<> {
        (0..self.signals.len() as u32).map(SignalId)
    }

    /// A signal with a name, to which a number is added if another has it already.
    pub fn named(&mut self, name: &str, width: u32, gate: Gate) -> SignalId {
        let uses = self.name_uses.entry(name.to_owned()).or_default();
        *uses += 1;
        let name = match *uses {
            1 => name.to_owned(),
            number => format!("{name}_v{number}"),
        };
        self.push(name, width, gate)
    }

    fn push(&mut self, name: String, width: u32, gate: Gate) -> SignalId {
        let note = String::new();
        self.signals.push(Signal {
            gate,
            width,
            name,
            note,
        });
        SignalId(self.signals.len() as u32 - 1)
    }

    fn expression(&mut self, width: u32, gate: Gate) -> SignalId {
        let key = (gate, width);
        if let Some(&known) = self.expressions.get(&key) {
            return known;
        }
        let id = self.push(String::new(), width, key.0.clone());
        self.expressions.insert(key, id);
        id
    }

    /// Says what a named signal means.
    pub fn explain(&mut self, id: SignalId, note: impl Into<String>) -> SignalId {
        self.signals[id.index()].note = note.into();
        id
    }

    pub fn input(&mut self, name: &str, width: u32) -> SignalId {
        self.named(name, width, Gate::Input)
    }

    /// `of` under a name.
    pub fn wire(&mut self, name: &str, of: SignalId) -> SignalId {
        self.named(name, self[of].width, Gate::Join([of][..].into()))
    }

    pub fn register(&mut self, name: &str, register: Register) -> SignalId {
        self.named(name, self[register.next].width, Gate::Register(register))
    }

    /// One more register that loads what `original` does; any other signal is its own copy.
    pub fn copy_of(&mut self, original: SignalId) -> SignalId {
        let Gate::Register(register) = self[original].gate else {
            return original;
        };
        let (name, is_copy) = (format!("{}_copy", self[original].name), true);
        self.register(
            &name,
            Register {
                is_copy,
                ..register
            },
        )
    }

    /// Keeps a register apart from its copies. Otherwise synthesis merges it into the first of them.
    pub fn keep_apart(&mut self, original: SignalId) {
        if let Gate::Register(register) = &mut self.signals[original.index()].gate {
            register.is_copy = true;
        }
    }

    /// A register that what it loads depends on. [`Self::define`] completes it.
    pub fn reserve(&mut self, name: &str, width: u32) -> SignalId {
        self.named(name, width, Gate::Const(0))
    }

    pub fn define(&mut self, reserved: SignalId, register: Register) {
        self.signals[reserved.index()].gate = Gate::Register(register);
    }

    pub fn constant(&mut self, value: i64, width: u32) -> SignalId {
        self.expression(width, Gate::Const(low_bits(value, width)))
    }

    pub fn not(&mut self, of: SignalId) -> SignalId {
        self.expression(1, Gate::Not(of))
    }

    /// Whether all of `parts` are high, as they are if there are none.
    pub fn all(&mut self, parts: impl IntoIterator<Item = SignalId>) -> SignalId {
        self.combined(parts, true, Gate::And)
    }

    /// Whether any of `parts` is high.
    pub fn any(&mut self, parts: impl IntoIterator<Item = SignalId>) -> SignalId {
        self.combined(parts, false, Gate::Or)
    }

    /// A gate of `parts`, less those that are constantly `neutral`. Gates of its kind merge into it.
    fn combined(
        &mut self,
        parts: impl IntoIterator<Item = SignalId>,
        neutral: bool,
        gate: fn(Operands) -> Gate,
    ) -> SignalId {
        let [neutral, deciding] = [neutral, !neutral].map(|level| self.constant(level.into(), 1));
        let spread = |part: SignalId| {
            let (signal, operands) = (&self[part], self[part].gate.operands());
            let is_alike = signal.name.is_empty() && signal.gate == gate(operands.clone());
            if is_alike {
                operands
            } else {
                [part][..].into()
            }
        };
        let parts = parts.into_iter().filter(|&part| part != neutral);
        let parts: Operands = parts.flat_map(spread).collect();
        match parts[..] {
            [] => neutral,
            _ if parts.contains(&deciding) => deciding,
            [only] => only,
            _ => self.expression(1, gate(parts)),
        }
    }

    pub fn equals(&mut self, of: SignalId, value: i64) -> SignalId {
        self.expression(1, Gate::Equals(of, low_bits(value, self[of].width)))
    }

    pub fn choice(&mut self, when: SignalId, then: SignalId, otherwise: SignalId) -> SignalId {
        let gate = Gate::Choice {
            when,
            then,
            otherwise,
        };
        self.expression(self[then].width, gate)
    }

    pub fn sum(&mut self, one: SignalId, other: SignalId) -> SignalId {
        self.expression(self[one].width, Gate::Sum(one, other))
    }

    pub fn plus_one(&mut self, of: SignalId) -> SignalId {
        let one = self.constant(1, self[of].width);
        self.sum(of, one)
    }

    /// Some bits of a named signal.
    pub fn bits(&mut self, of: SignalId, bits: std::ops::Range<u32>) -> SignalId {
        let (low, width) = (bits.start, bits.len() as u32);
        if width == self[of].width {
            return of;
        }
        self.expression(width, Gate::Bits { of, low })
    }

    /// `parts` side by side, the first in the low bits.
    pub fn join(&mut self, parts: impl IntoIterator<Item = SignalId>) -> SignalId {
        let has_bits = |part: &SignalId| self[*part].width > 0;
        let parts: Operands = parts.into_iter().filter(has_bits).collect();
        if let [only] = parts[..] {
            return only;
        }
        let width = parts.iter().map(|&part| self[part].width).sum();
        self.expression(width, Gate::Join(parts))
    }

    /// The two's complement bits of a named signal from `low` up, cut or extended to `width`.
    pub fn resized(&mut self, of: SignalId, low: u32, width: u32) -> SignalId {
        let top = self[of].width;
        let own = self.bits(of, low..top.min(low + width));
        let sign = self.bits(of, top - 1..top);
        let extension = std::iter::repeat_n(sign, (width - self[own].width) as usize);
        self.join([own].into_iter().chain(extension))
    }
}
