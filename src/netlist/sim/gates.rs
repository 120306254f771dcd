//! The few parts that every cell is made of: two-way multiplexers and registers.
//!
//! Constants are folded and equal parts shared as they are made, so a cell costs only what its
//! settings use: a DSP slice that multiplies by -1 is not much more than an adder.

use std::collections::HashMap;
use std::ops::Not;

/// The output of a node, or with the low bit set its complement.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Signal(pub u32);

pub(super) const LOW: Signal = Signal(0);
pub(super) const HIGH: Signal = Signal(1);

impl Signal {
    pub fn constant(level: bool) -> Self {
        Self(u32::from(level))
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_complement(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn invert_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        self.invert_if(true)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Low,
    /// Set from outside.
    Input,
    /// An undefined value: random, in each lane and on each clock.
    Noise,
    /// A net, which may be read before its driver is known. With no driver it is noise.
    Wire(Option<Signal>),
    Mux {
        select: Signal,
        high: Signal,
        low: Signal,
    },
    /// Takes `d` at the rising edge if `enable`. With no `init` it starts at random in each lane.
    Register {
        d: Signal,
        enable: Signal,
        init: Option<bool>,
    },
}

/// A graph under construction.
pub(super) struct Gates {
    pub nodes: Vec<Node>,
    shared: HashMap<Node, Signal>,
}

impl Gates {
    pub fn new() -> Self {
        Self {
            nodes: vec![Node::Low],
            shared: HashMap::new(),
        }
    }

    /// A node that is distinct from every other.
    pub fn add(&mut self, node: Node) -> Signal {
        self.nodes.push(node);
        Signal(2 * (self.nodes.len() as u32 - 1))
    }

    fn share(&mut self, node: Node) -> Signal {
        let fresh = Signal(2 * self.nodes.len() as u32);
        let signal = *self.shared.entry(node).or_insert(fresh);
        if signal == fresh {
            self.add(node)
        } else {
            signal
        }
    }

    pub fn mux(&mut self, select: Signal, high: Signal, low: Signal) -> Signal {
        if select.is_complement() {
            return self.mux(!select, low, high);
        }
        // Within an arm, the select's level is known.
        let arm = |signal: Signal, level: Signal| {
            if signal.node() == select.node() {
                level.invert_if(signal != select)
            } else {
                signal
            }
        };
        match (arm(high, HIGH), arm(low, LOW)) {
            _ if select == LOW => low,
            (high, low) if high == low => low,
            (HIGH, LOW) => select,
            (LOW, HIGH) => !select,
            (high, low) if low.is_complement() => !self.share(Node::Mux {
                select,
                high: !high,
                low: !low,
            }),
            (high, low) => self.share(Node::Mux { select, high, low }),
        }
    }

    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        self.mux(a, b, LOW)
    }

    pub fn or(&mut self, a: Signal, b: Signal) -> Signal {
        self.mux(a, HIGH, b)
    }

    pub fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        self.mux(a, !b, b)
    }

    /// `table[address]`, the address's least significant bit first. The table has 2^bits entries.
    pub fn pick(&mut self, table: &[Signal], address: &[Signal]) -> Signal {
        let Some((&top, rest)) = address.split_last() else {
            return table[0];
        };
        let (lower, upper) = table.split_at(table.len() / 2);
        if top == LOW || lower == upper {
            return self.pick(lower, rest);
        }
        let high = self.pick(upper, rest);
        let low = if top == HIGH {
            high
        } else {
            self.pick(lower, rest)
        };
        self.mux(top, high, low)
    }

    pub fn register(&mut self, d: Signal, enable: Signal, init: Option<bool>) -> Signal {
        let node = Node::Register { d, enable, init };
        match init.map(Signal::constant) {
            Some(start) if d == start || enable == LOW => start,
            Some(_) => self.share(node),
            None => self.add(node),
        }
    }

    /// The `d` and `enable` of a register that `reset` takes to `level`, enabled or not.
    pub fn with_reset(
        &mut self,
        d: Signal,
        enable: Signal,
        reset: Signal,
        level: bool,
    ) -> (Signal, Signal) {
        (
            self.mux(reset, Signal::constant(level), d),
            self.or(enable, reset),
        )
    }

    /// `a + b + carry`, as wide as the operands.
    pub fn sum(&mut self, a: &[Signal], b: &[Signal], mut carry: Signal) -> Vec<Signal> {
        let full_adder = |(&a, &b)| {
            let differ = self.xor(a, b);
            let bit = self.xor(differ, carry);
            carry = self.mux(differ, carry, a);
            bit
        };
        a.iter().zip(b).map(full_adder).collect()
    }

    /// The exact product of two signed words.
    pub fn product(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        let (a, b) = (without_sign_copies(a), without_sign_copies(b));
        let wide = sign_extend(a, a.len() + 1);
        let (mut bits, mut upper) = (Vec::new(), vec![LOW; wide.len()]);
        for (i, &digit) in b.iter().enumerate() {
            let subtract = i + 1 == b.len();
            let row: Vec<_> = wide
                .iter()
                .map(|&bit| self.and(digit, bit).invert_if(subtract))
                .collect();
            let total = self.sum(&upper, &row, Signal::constant(subtract));
            bits.push(total[0]);
            upper = sign_extend(&total[1..], wide.len());
        }
        bits.extend(upper);
        bits
    }
}

/// The signed `word` in `width` bits.
pub(super) fn sign_extend(word: &[Signal], width: usize) -> Vec<Signal> {
    (0..width).map(|i| word[i.min(word.len() - 1)]).collect()
}

fn without_sign_copies(mut word: &[Signal]) -> &[Signal] {
    while matches!(word, [.., below, top] if below == top) {
        word = &word[..word.len() - 1];
    }
    word
}
