//! Operands, bit by bit. Every extension and cut is spelt out, so no tool's width rules matter.

use crate::circuit::{Circuit, Id, Op, Term};

/// A bit of a node, or without one a 0; perhaps inverted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Bit {
    pub source: Option<(Id, u32)>,
    pub invert: bool,
}

impl Bit {
    fn constant(value: bool) -> Self {
        Self {
            source: None,
            invert: value,
        }
    }
}

/// A circuit with its names worked out.
pub(super) struct Words<'a> {
    pub circuit: &'a Circuit,
    pub names: Vec<String>,
}

/// `value` as a literal of `width` bits.
pub(super) fn literal(value: i64, width: u32) -> String {
    if value < 0 {
        format!("-{width}'d{}", value.unsigned_abs())
    } else {
        format!("{width}'d{value}")
    }
}

impl<'a> Words<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        Self {
            circuit,
            names: (0..circuit.nodes.len())
                .map(|id| circuit.name(id))
                .collect(),
        }
    }

    /// The width that a node is declared with.
    pub fn declared(&self, id: Id) -> u32 {
        let node = &self.circuit.nodes[id];
        if matches!(node.op, Op::Dsp(_)) {
            48
        } else {
            node.width
        }
    }

    /// The low `width` bits of a term before its negation, lowest first.
    pub fn bits(&self, term: Term, width: u32) -> Vec<Bit> {
        let node = &self.circuit.nodes[term.node];
        if let Op::Const(value) = node.op {
            return (0..width)
                .map(|i| Bit::constant(value << term.shift >> i & 1 == 1))
                .collect();
        }
        let own = |i: u32| Some((node.low_bit.filter(|_| i == 0).unwrap_or(term.node), i));
        let sign = node.width - 1;
        // From the sign bit up, the word is this when the sign is 0, and one less when it is 1.
        let upper = term.offset >> (term.shift + sign);
        let bit = |i: u32| match i.checked_sub(term.shift) {
            None => Bit::constant(false),
            Some(i) if node.bias != 0 => Bit {
                source: own(i).filter(|_| i <= sign),
                invert: false,
            },
            Some(i) if i < sign => Bit {
                source: own(i),
                invert: false,
            },
            Some(i) => {
                let [positive, negative] =
                    [upper, upper - 1].map(|word| word >> (i - sign) & 1 == 1);
                Bit {
                    source: own(sign).filter(|_| positive != negative),
                    invert: positive,
                }
            }
        };
        (0..width).map(bit).collect()
    }

    /// An expression of exactly `width` bits for a term before its negation.
    pub fn word(&self, term: Term, width: u32) -> String {
        match self.circuit.nodes[term.node].op {
            Op::Const(value) => literal(value << term.shift, width),
            _ => self.concatenate(&self.bits(term, width)),
        }
    }

    /// Bits, lowest first, as the shortest run of slices, repeats and literals.
    pub fn concatenate(&self, mut bits: &[Bit]) -> String {
        let mut parts = Vec::new();
        while let Some(&first) = bits.first() {
            let run = |fits: &dyn Fn(u32, Bit) -> bool| {
                (0..)
                    .zip(bits)
                    .take_while(|&(i, &bit)| fits(i, bit))
                    .count()
            };
            let (length, part) = match first.source {
                None => {
                    let length = run(&|_, bit| bit.source.is_none());
                    let digits: String = bits[..length]
                        .iter()
                        .rev()
                        .map(|bit| if bit.invert { '1' } else { '0' })
                        .collect();
                    (
                        length,
                        format!(
                            "{length}'b{}",
                            if digits.contains('1') { &digits } else { "0" }
                        ),
                    )
                }
                Some((id, low)) => {
                    let name = format!("{}{}", if first.invert { "~" } else { "" }, self.names[id]);
                    let rising = run(&|i, bit| {
                        bit == Bit {
                            source: Some((id, low + i)),
                            ..first
                        }
                    });
                    match run(&|_, bit| bit == first) {
                        1 if rising as u32 == self.declared(id) => (rising, name),
                        1 if rising > 1 => (
                            rising,
                            format!("{name}[{}:{low}]", low as usize + rising - 1),
                        ),
                        1 => (1, format!("{name}[{low}]")),
                        repeats => (repeats, format!("{{{repeats}{{{name}[{low}]}}}}")),
                    }
                }
            };
            parts.push(part);
            bits = &bits[length..];
        }
        parts.reverse();
        if parts.len() == 1 {
            parts.concat()
        } else {
            format!("{{{}}}", parts.join(", "))
        }
    }
}
