//! Runs a circuit clock by clock, with every word cut to its width.

use super::node::{Addend, Circuit, Id, Node, Op, Strobe, Term};
use super::range::wrap;
use crate::trial::{Inputs, Mismatch, Trial};

struct Simulator<'a> {
    circuit: &'a Circuit,
    values: Vec<i64>,
    next: Vec<i64>,
    /// Registers inside shift registers and DSP slices, and where each node's start.
    inner: Vec<i64>,
    starts: Vec<usize>,
    /// Loads so far, by strobe: a shift register is a ring that turns with its strobe.
    frames: Vec<usize>,
    ticks: usize,
    step: bool,
    phase: usize,
    fill: usize,
    out_valid: bool,
}

impl Circuit {
    /// Runs a trial to its end.
    pub fn run(&self, mut trial: Trial) -> Result<(), Mismatch> {
        let mut sim = Simulator::new(self);
        while !trial.done() {
            let inputs = trial.drive();
            let in_ready = !inputs.rst
                && (!sim.step || (sim.phase + 1).is_multiple_of(self.clocks_per_sample));
            trial.observe(in_ready, sim.out_valid, |k| {
                wrap(sim.term(self.outputs[k]), self.out_width)
            })?;
            sim.clock(inputs, in_ready);
        }
        Ok(())
    }
}

/// What a node's bits make of `value`.
fn cut(node: &Node, value: i64) -> i64 {
    if node.bias == 0 {
        wrap(value, node.width)
    } else {
        value & (i64::MAX >> (63 - node.width))
    }
}

impl<'a> Simulator<'a> {
    fn new(circuit: &'a Circuit) -> Self {
        let mut size = 0;
        let starts = circuit.nodes.iter().map(|node| {
            let start = size;
            size += match node.op {
                Op::Delay { depth, .. } => depth - 1,
                Op::Dsp(_) => 5,
                _ => 0,
            };
            start
        });
        let starts = starts.collect();
        let initial = |node: &Node| {
            cut(
                node,
                if let Op::Const(value) = node.op {
                    value
                } else {
                    node.bias
                },
            )
        };
        let values: Vec<i64> = circuit.nodes.iter().map(initial).collect();
        Self {
            circuit,
            next: values.clone(),
            values,
            inner: vec![0; size],
            starts,
            frames: vec![0; circuit.frame()],
            ticks: 0,
            step: false,
            phase: 0,
            fill: circuit.fill(),
            out_valid: false,
        }
    }

    fn read(&self, id: Id) -> i64 {
        self.circuit.nodes[id]
            .low_bit
            .map_or(self.values[id], |low| {
                self.values[id] & !1 | self.values[low] & 1
            })
    }

    fn term(&self, term: Term) -> i64 {
        let value = (self.read(term.node) << term.shift).wrapping_add(term.offset);
        if term.negate {
            value.wrapping_neg()
        } else {
            value
        }
    }

    fn clock(&mut self, inputs: Inputs, in_ready: bool) {
        let emit = self.step && self.circuit.emits(self.phase);
        self.out_valid = emit && self.fill == 0 && !inputs.rst;
        self.fill -= usize::from(emit && self.fill > 0);
        if self.step {
            self.tick();
            self.phase = (self.phase + 1) % self.circuit.frame();
        }
        if inputs.in_valid && in_ready {
            self.values[0] = inputs.in_data[0];
        }
        self.step = !inputs.rst && (inputs.in_valid || !in_ready);
        if inputs.rst {
            (self.phase, self.fill) = (0, self.circuit.fill());
        }
    }

    fn tick(&mut self) {
        let phase = self.phase;
        let fires = |strobe: Strobe| strobe == Strobe::Every || strobe == Strobe::Phase(phase);
        for (id, node) in self.circuit.nodes.iter().enumerate() {
            if !fires(node.strobe) {
                self.next[id] = self.values[id];
                continue;
            }
            let start = self.starts[id];
            let value = match &node.op {
                Op::Input | Op::Const(_) => self.values[id],
                Op::Rom(values) => values[phase],
                Op::Select(cases) => {
                    let case = cases
                        .iter()
                        .find(|case| case.0 == phase)
                        .unwrap_or(&cases[cases.len() - 1]);
                    self.term(case.1)
                }
                Op::Delay { of, depth: 1 } => self.read(*of),
                Op::Delay { of, depth } => {
                    let turns = if node.strobe == Strobe::Every {
                        self.ticks
                    } else {
                        self.frames[phase]
                    };
                    let input = self.read(*of);
                    std::mem::replace(&mut self.inner[start + turns % (depth - 1)], input)
                }
                Op::Add(terms) => terms
                    .iter()
                    .fold(0, |sum: i64, &term| sum.wrapping_add(self.term(term))),
                Op::Mac { a, b, addend } => self
                    .read(*a)
                    .wrapping_mul(self.read(*b))
                    .wrapping_add(addend.map_or(0, |id| self.read(id))),
                Op::Dsp(dsp) => {
                    let [a, b, product, c, restart] =
                        [0, 1, 2, 3, 4].map(|i| self.inner[start + i]);
                    let (addend, port) = match dsp.addend {
                        Addend::Zero => (0, 0),
                        Addend::Cascade(id) => (self.values[id], 0),
                        Addend::Port(id) => (c, self.values[id]),
                    };
                    let sample = if fires(dsp.a_strobe) {
                        self.read(dsp.a)
                    } else {
                        a
                    };
                    let loaded = [
                        sample,
                        self.read(dsp.b),
                        a * b,
                        port,
                        i64::from(dsp.restart == Some(phase)),
                    ];
                    self.inner[start..start + 5].copy_from_slice(&loaded);
                    product
                        + if dsp.restart.is_none() || restart == 1 {
                            addend
                        } else {
                            self.values[id]
                        }
                }
            };
            self.next[id] = cut(node, value);
            if matches!(node.op, Op::Rom(_) | Op::Select(_)) {
                self.values[id] = self.next[id];
            }
        }
        std::mem::swap(&mut self.values, &mut self.next);
        self.ticks += 1;
        self.frames[phase] += 1;
    }
}
