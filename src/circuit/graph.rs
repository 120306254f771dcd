//! What an architecture builds: sums of delayed samples, with no clocks and no widths.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::mac::Mac;
use super::range::Range;
use crate::bank::Rate;
use crate::target::{Map, Target};

/// A unit's result, `delay` frames ago, times ±2^`shift`. A frame is one input sample, or D of them
/// in a decimator. Delays, shifts and signs cost nothing until a unit takes the signal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Signal {
    pub(super) unit: u32,
    /// Which result, of a unit that gives several in a frame.
    pub(super) slot: u32,
    pub(super) delay: u32,
    pub(super) shift: u32,
    pub(super) negate: bool,
}

impl Signal {
    pub fn delayed(self, frames: usize) -> Self {
        Self {
            delay: self.delay + frames as u32,
            ..self
        }
    }

    pub fn shifted(self, bits: u32) -> Self {
        Self {
            shift: self.shift + bits,
            ..self
        }
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self {
            negate: self.negate != negate,
            ..self
        }
    }

    pub fn shift(self) -> u32 {
        self.shift
    }

    /// The unscaled signal, and the factor that was on it.
    pub(super) fn split(self) -> (Self, i64) {
        let factor = if self.negate { -1 } else { 1 } << self.shift;
        (
            Self {
                shift: 0,
                negate: false,
                ..self
            },
            factor,
        )
    }
}

pub(super) type Operands = SmallVec<[Signal; 3]>;

#[derive(Debug, Clone)]
pub(super) enum Work {
    /// Slot p is x[nD − p].
    Input,
    /// One to three operands, once a frame. Of several, the first is not negated.
    Add(Operands),
    Mac(Box<Mac>),
}

/// Units are named after their scope and numbered, and printed under their scope's stage.
#[derive(Debug, Clone)]
pub(super) struct Scope {
    pub name: String,
    pub stage: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Unit {
    pub work: Work,
    pub range: Range,
    pub scope: u32,
}

/// Which adders are built once and used again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merge {
    /// None.
    Never,
    /// Those of the same operands, up to sign and a power of two.
    Equal,
    /// Also those whose operands all differ by one delay; the result then goes through a delay line.
    Delayed,
}

/// Whether an adder holds its sum or the negative of it. It cannot negate all its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Polarity {
    /// The first operand is added, so that a − b and b − a are one adder.
    First,
    /// The sum itself, if any operand is positive.
    Positive,
}

/// Units in an order in which each comes after its operands.
#[derive(Debug, Clone)]
pub(crate) struct Graph {
    pub rate: Rate,
    pub map: Map,
    pub target: Target,
    pub merge: Merge,
    pub(super) units: Vec<Unit>,
    pub(super) scopes: Vec<Scope>,
    pub(super) stages: Vec<&'static str>,
    /// Operands, the first one positive, to their sum.
    sums: FxHashMap<Operands, Signal>,
}

impl Graph {
    pub fn new(width: u32, rate: Rate, map: Map, target: Target) -> Self {
        Self {
            rate,
            map,
            target,
            // Synthesis merges equal adders by itself, but not once they are made of primitives.
            merge: if map == Map::Ternary {
                Merge::Equal
            } else {
                Merge::Never
            },
            units: vec![Unit {
                work: Work::Input,
                range: Range::signed(width),
                scope: 0,
            }],
            scopes: vec![Scope {
                name: "tap".into(),
                stage: 0,
            }],
            stages: vec!["Delay line"],
            sums: FxHashMap::default(),
        }
    }

    /// The sample that tap `m` multiplies.
    pub fn tap(&self, m: usize) -> Signal {
        let d = self.rate.d;
        Signal {
            unit: 0,
            slot: (m % d) as u32,
            delay: (m / d) as u32,
            shift: 0,
            negate: false,
        }
    }

    /// Which tap's sample a signal is, if it is one.
    pub fn tap_index(&self, signal: Signal) -> Option<usize> {
        (signal.unit == 0).then(|| signal.delay as usize * self.rate.d + signal.slot as usize)
    }

    /// Names the units that follow. A stage may use only itself and stages named before it.
    pub fn enter(&mut self, stage: &'static str, name: String) {
        let known = self.stages.iter().position(|&title| title == stage);
        let stage = known.unwrap_or_else(|| {
            self.stages.push(stage);
            self.stages.len() - 1
        });
        self.scopes.push(Scope { name, stage });
    }

    /// The most operands that an adder takes.
    pub fn arity(&self) -> usize {
        if self.map == Map::Ternary { 3 } else { 2 }
    }

    pub(super) fn range(&self, signal: Signal) -> Range {
        self.units[signal.unit as usize]
            .range
            .times(signal.split().1)
    }

    pub(super) fn push(&mut self, work: Work, range: Range) -> Signal {
        self.units.push(Unit {
            work,
            range,
            scope: self.scopes.len() as u32 - 1,
        });
        Signal {
            unit: self.units.len() as u32 - 1,
            slot: 0,
            delay: 0,
            shift: 0,
            negate: false,
        }
    }

    /// The sum of at most [`Self::arity`] operands, in one adder; `None` is zero.
    pub fn add(&mut self, operands: &[Signal], polarity: Polarity) -> Option<Signal> {
        let first = *operands.first()?;
        if operands.len() == 1 {
            return Some(first);
        }
        let shift = operands.iter().map(|s| s.shift).min()?;
        let delay = if self.merge == Merge::Delayed {
            operands.iter().map(|s| s.delay).min()?
        } else {
            0
        };
        let key: Operands = operands
            .iter()
            .map(|&s| {
                Signal {
                    shift: s.shift - shift,
                    delay: s.delay - delay,
                    ..s
                }
                .negated_if(first.negate)
            })
            .collect();
        let known = if self.merge == Merge::Never {
            None
        } else {
            self.sums.get(&key).copied()
        };
        let sum = known.unwrap_or_else(|| {
            let flip = polarity == Polarity::Positive
                && first.negate
                && operands.iter().any(|s| !s.negate);
            let sum = self
                .adder(key.iter().map(|s| s.negated_if(flip)).collect())
                .negated_if(flip);
            if self.merge != Merge::Never {
                self.sums.insert(key, sum);
            }
            sum
        });
        Some(
            sum.shifted(shift)
                .delayed(delay as usize)
                .negated_if(first.negate),
        )
    }

    fn adder(&mut self, mut operands: Operands) -> Signal {
        let positive = operands.iter().position(|s| !s.negate).unwrap_or(0);
        operands[..=positive].rotate_right(1);
        let range = operands
            .iter()
            .fold(Range::default(), |sum, &s| sum + self.range(s));
        self.push(Work::Add(operands), range)
    }

    /// The same value from a register of the datapath, with no sign pending, as an output needs it.
    pub(super) fn registered(&mut self, signal: Signal) -> Signal {
        if !signal.negate && signal.unit != 0 {
            return signal;
        }
        self.turned(signal, 24).unwrap_or_else(|| {
            self.adder(smallvec![Signal { shift: 0, ..signal }])
                .shifted(signal.shift)
        })
    }

    /// A negated sum, rebuilt with its signs turned so that it needs no negator. Looks at most
    /// `depth` adders back for a subtraction to turn.
    fn turned(&mut self, signal: Signal, depth: u32) -> Option<Signal> {
        let unit = &self.units[signal.unit as usize];
        let (Work::Add(operands), scope) = (&unit.work, unit.scope) else {
            return None;
        };
        let mut operands: Operands = operands.iter().map(|s| s.negated_if(true)).collect();
        if operands.iter().all(|s| s.negate) {
            let depth = depth.checked_sub(1)?;
            let (i, turned) = (0..operands.len())
                .rev()
                .find_map(|i| Some((i, self.turned(operands[i], depth)?)))?;
            operands[i] = turned;
        }
        let unit = self.adder(operands).unit;
        self.units[unit as usize].scope = scope;
        Some(Signal {
            unit,
            negate: false,
            ..signal
        })
    }
}
