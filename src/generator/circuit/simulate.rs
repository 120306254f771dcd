//! Runs a circuit clock by clock, with every word cut to its width. Tests use it to hold the proof
//! and the timing against the reference convolution, on far more designs than a simulator of
//! Verilog has time for.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::design::Circuit;
use super::node::{NodeId, Op};
use crate::generator::samples::Samples;
use crate::support::bits::low_bits;
use crate::verify::trial::{Mismatch, Trial};

/// A circuit since its power-up. It keeps every transfer, and works out an event when asked for it.
struct Run<'a> {
    circuit: &'a Circuit,
    transfers: Vec<Vec<i64>>,
    /// What each event gave, by node and number.
    events: FxHashMap<(NodeId, i64), i64>,
}

impl Circuit {
    /// Runs a trial to its end. A reset starts a new run, so what survives one is not on trial here.
    pub fn run(&self, mut trial: Trial<'_>) -> Result<(), Mismatch> {
        let clocks = self.timing.clocks_per_transfer as i64;
        let mut run = Run {
            circuit: self,
            transfers: Vec::new(),
            events: FxHashMap::default(),
        };
        let (mut tick, mut clearing, mut step) = (0, 0, false);
        // What `out_data` will show in each of the next clocks.
        let delay = 1 + self.input_clocks() + self.rounding_clocks();
        let mut outputs: VecDeque<Option<Vec<i64>>> = vec![None; delay].into();
        while !trial.done() {
            let inputs = trial.inputs().clone();
            let in_ready = !inputs.rst && clearing == 0 && (!step || (tick + 1) % clocks == 0);
            let words = outputs.pop_front().flatten();
            trial.observe(in_ready, words.is_some(), |word| {
                words.as_ref().map_or(0, |words| words[word])
            })?;
            let emits = step && self.timing.emit.fires(tick) && tick >= self.timing.first_output;
            outputs.push_back(emits.then(|| run.outputs(tick + 1)));
            tick += i64::from(step);
            step = clearing == 0 && (inputs.in_valid || !in_ready);
            clearing -= usize::from(clearing > 0);
            if inputs.rst {
                (tick, step, clearing) = (0, false, self.timing.clear_ticks.unwrap_or(0));
                outputs.iter_mut().for_each(|words| *words = None);
                run.transfers.clear();
                run.events.clear();
            } else if in_ready && inputs.in_valid {
                run.transfers.push(inputs.in_data);
            }
        }
        Ok(())
    }
}

/// The low `width` bits of `value`, read as two's complement.
fn wrap(value: i64, width: u32) -> i64 {
    value << (64 - width) >> (64 - width)
}

impl Run<'_> {
    fn outputs(&mut self, tick: i64) -> Vec<i64> {
        let (circuit, rounding) = (self.circuit, self.circuit.rounding);
        let words = circuit.outputs.iter().map(|term| {
            let exact = wrap(
                self.read(term.node, tick) << term.shift >> circuit.excess_bits,
                circuit.exact_width,
            );
            let rounded = match rounding.shift {
                0 => exact,
                shift => (exact + (1 << (shift - 1)) - 1 + (exact >> shift & 1)) >> shift,
            };
            let largest = (1 << (rounding.out_width - 1)) - 1;
            wrap(rounded, rounding.rounded_width).clamp(!largest, largest)
        });
        words.collect()
    }

    /// What a reader of a node gets in `tick`.
    fn read(&mut self, id: NodeId, tick: i64) -> i64 {
        let own = self.shown(id, tick);
        self.circuit.nodes[id]
            .low_bit
            .map_or(own, |supplier| own & !1 | self.shown(supplier, tick) & 1)
    }

    fn shown(&mut self, id: NodeId, tick: i64) -> i64 {
        let (circuit, node) = (self.circuit, &self.circuit.nodes[id]);
        let number = circuit.event_shown(id, tick);
        let event_tick = circuit.events(id).tick_of(number);
        let value = match (&node.op, self.events.get(&(id, number))) {
            (_, Some(&known)) => return known,
            (&Op::Const(value), _) => value,
            _ if event_tick < 0 => node.bias,
            (&Op::Input { word }, _) => {
                let inverts_sign = circuit.samples == Samples::Offset;
                self.transfers[number as usize][word] ^ i64::from(inverts_sign) << (node.width - 1)
            }
            _ => {
                let meaning = circuit.meaning(id, event_tick);
                let products = meaning
                    .summands
                    .iter()
                    .map(|part| self.read(part.node, part.tick).wrapping_mul(part.factor));
                let sum = products.fold(meaning.constant, i64::wrapping_add);
                meaning.field.map_or(sum, |field| field.of(sum))
            }
        };
        let value = if node.bias == 0 && !node.omits_sign() {
            wrap(value, node.width)
        } else {
            low_bits(value, node.width) as i64
        };
        self.events.insert((id, number), value);
        value
    }
}
