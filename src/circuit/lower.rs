//! From a graph to a clocked circuit.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Signal, Work};
use super::line::Holder;
use super::mac::{Mac, Pace};
use super::node::{Addend, Circuit, Dsp, Id, Label, Node, Op, Role, Strobe, Term};
use super::range::Range;
use super::schedule::{Read, Schedule};

pub(super) struct Lowering<'a> {
    graph: &'a Graph,
    pub schedule: Schedule,
    pub nodes: Vec<Node>,
    /// The node that shows each unit's result.
    results: Vec<Id>,
    /// By unit and slot.
    lines: FxHashMap<(u32, u32), Vec<Holder>>,
}

impl Graph {
    /// The circuit that gives `branches`, which are the K·U polyphase branches (`None` is zero),
    /// as words of `out_width` bits.
    pub fn lower(mut self, branches: &[Option<Signal>], out_width: u32) -> Circuit {
        self.enter("Outputs", "result".into());
        let branches: Vec<_> = branches
            .iter()
            .map(|branch| branch.map(|s| self.registered(s)))
            .collect();
        let first_port = self.scopes.len();
        for k in 0..branches.len() / self.rate.u {
            self.enter("Outputs", format!("out{k}"));
        }
        let schedule = Schedule::new(&self, &branches);
        let results = vec![0; self.units.len()];
        let mut lowering = Lowering {
            graph: &self,
            schedule,
            nodes: Vec::new(),
            results,
            lines: FxHashMap::default(),
        };
        let reads = lowering.schedule.output_reads(&self, &branches);
        lowering.units(&reads);
        let (outputs, first_output) = lowering.ports(&reads, first_port);
        let (fold, slices) = lowering.paces();
        let Lowering {
            nodes, schedule, ..
        } = lowering;
        let mut circuit = Circuit {
            rate: self.rate,
            target: self.target,
            nodes,
            outputs,
            out_width,
            clocks_per_sample: schedule.clocks_per_sample as usize,
            first_output: first_output as usize,
            fold,
            slices,
            scopes: self.scopes,
            stages: self.stages,
        };
        circuit.bias_accumulators();
        circuit.trim();
        circuit.share_low_bits();
        circuit.bound_fanout();
        circuit
    }
}

impl Circuit {
    /// Drops upper bits that nothing looks at. Sums are right modulo 2^width, so an operand never
    /// needs more bits than its user keeps.
    fn trim(&mut self) {
        let mut needed = vec![1; self.nodes.len()];
        let need = |needed: &mut [u32], term: Term, width: u32| {
            needed[term.node] = needed[term.node].max(width.saturating_sub(term.shift));
        };
        self.outputs
            .iter()
            .for_each(|&term| need(&mut needed, term, self.out_width));
        for (id, node) in self.nodes.iter_mut().enumerate().skip(1).rev() {
            node.width = node.width.min(needed[id]);
            node.op
                .inputs()
                .into_iter()
                .for_each(|term| need(&mut needed, term, node.width));
            if let Op::Mac { b, .. } = node.op {
                // Its sign bit is a control.
                needed[b] = u32::MAX;
            }
        }
    }
}

impl Lowering<'_> {
    pub(super) fn push(&mut self, op: Op, strobe: Strobe, range: Range, label: Label) -> Id {
        self.nodes.push(Node {
            op,
            strobe,
            range,
            width: range.width(),
            bias: 0,
            low_bit: None,
            label,
        });
        self.nodes.len() - 1
    }

    fn phase(&self, tick: i64) -> usize {
        tick.rem_euclid(self.schedule.frame) as usize
    }

    /// Once a frame, at the phase of `tick`.
    pub(super) fn strobe(&self, tick: i64) -> Strobe {
        if self.schedule.frame == 1 {
            Strobe::Every
        } else {
            Strobe::Phase(self.phase(tick))
        }
    }

    fn term(&self, read: Read) -> Term {
        let Signal {
            unit,
            slot,
            shift,
            negate,
            ..
        } = read.signal;
        let line = &self.lines[&(unit, slot)];
        let holder = line[line.partition_point(|holder| holder.until < read.from + read.ticks)];
        Term {
            node: holder.node,
            shift,
            negate,
            offset: 0,
        }
    }

    /// Builds each unit that is used, and behind it its delay lines.
    fn units(&mut self, output_reads: &[Option<Read>]) {
        let graph = self.graph;
        let live: Vec<(usize, i64)> = self
            .schedule
            .times
            .iter()
            .enumerate()
            .filter_map(|(unit, &time)| Some((unit, time?)))
            .collect();
        let mut reads: Vec<Read> = output_reads.iter().flatten().copied().collect();
        let mut members = vec![0; graph.scopes.len()];
        for &(unit, time) in &live {
            reads.extend(self.schedule.reads(&graph.units[unit].work, time));
            members[graph.units[unit].scope as usize] += 1;
        }
        reads.sort_unstable_by_key(|read| (read.signal.unit, read.signal.slot));
        let mut by_slot = reads
            .chunk_by(|a, b| (a.signal.unit, a.signal.slot) == (b.signal.unit, b.signal.slot))
            .peekable();
        let mut numbers = vec![0; graph.scopes.len()];
        for (index, time) in live {
            let unit = &graph.units[index];
            let scope = unit.scope as usize;
            let number = (members[scope] > 1).then_some(numbers[scope]);
            numbers[scope] += 1;
            let label = Label {
                scope: unit.scope,
                number,
                role: Role::Result,
            };
            let operands = self.schedule.reads(&unit.work, time);
            let node = match &unit.work {
                Work::Input => self.push(Op::Input, Strobe::Every, unit.range, label),
                Work::Add(_) => {
                    let terms = operands.into_iter().map(|read| self.term(read)).collect();
                    self.push(Op::Add(terms), self.strobe(time - 1), unit.range, label)
                }
                Work::Mac(mac) => self.mac(mac, &operands, time, unit.range, label),
            };
            self.results[index] = node;
            let has_slots = matches!(&unit.work, Work::Mac(mac) if mac.pace == Pace::Shared);
            while let Some(reads) = by_slot.next_if(|reads| reads[0].signal.unit as usize == index)
            {
                let slot = reads[0].signal.slot;
                let (offset, ticks) = self.schedule.showing(&unit.work, slot);
                let source = Holder {
                    node,
                    from: time + offset,
                    until: time + offset + ticks,
                };
                let spans = reads.iter().map(|read| (read.from, read.ticks)).collect();
                let line = self.line(source, (has_slots || slot > 0).then_some(slot), spans);
                self.lines.insert((index as u32, slot), line);
            }
        }
    }

    /// A multiplexer, unless all its cases are one.
    fn select(&mut self, cases: Vec<(usize, Term)>, label: Label) -> Term {
        if cases.iter().all(|case| case.1 == cases[0].1) {
            return cases[0].1;
        }
        let ranges = cases
            .iter()
            .map(|(_, term)| self.nodes[term.node].range.times(1 << term.shift));
        let range = ranges.fold(Range::default(), Range::union);
        Term::plain(self.push(Op::Select(cases), Strobe::Every, range, label))
    }

    fn register(&mut self, of: Id, label: Label) -> Id {
        self.push(
            Op::Delay { of, depth: 1 },
            Strobe::Every,
            self.nodes[of].range,
            label,
        )
    }

    /// Shows `values` in turn from the tick `from` on, and the first of them in idle ticks.
    fn rom(&mut self, values: &[i64], from: i64, label: Label) -> Id {
        let op = if values.iter().all(|&v| v == values[0]) {
            Op::Const(values[0])
        } else {
            let mut by_phase = vec![values[0]; self.schedule.frame as usize];
            values
                .iter()
                .zip(from..)
                .for_each(|(&value, tick)| by_phase[self.phase(tick)] = value);
            Op::Rom(by_phase)
        };
        self.push(
            op,
            Strobe::Every,
            Range::spanning(values).union(Range { lo: 0, hi: 1 }),
            label,
        )
    }

    fn mac(&mut self, mac: &Mac, samples: &[Read], time: i64, range: Range, label: Label) -> Id {
        let part = |name: &'static str| Label {
            role: Role::Part(name),
            ..label
        };
        let undelayed =
            |read: &Read| read.from - i64::from(read.signal.delay) * self.schedule.frame;
        let first_read = undelayed(&samples[0]);
        let cases = samples
            .iter()
            .map(|read| (self.phase(read.from), self.term(*read)))
            .collect();
        let mut a = self.select(cases, part("select")).node;
        let previous = mac.previous.map(|unit| self.results[unit as usize]);
        // The tick in which a serial MAC adds its first product.
        let restart =
            (mac.pace == Pace::Serial && samples.len() > 1).then(|| time - samples.len() as i64);
        if mac.dsp {
            let b = self.rom(&mac.coefficients, first_read, part("coef"));
            let link = if mac.through_c {
                Addend::Port
            } else {
                Addend::Cascade
            };
            let dsp = Dsp {
                a,
                b,
                a_strobe: if mac.pace == Pace::Serial {
                    Strobe::Every
                } else {
                    self.strobe(first_read)
                },
                addend: previous.map_or(Addend::Zero, link),
                restart: restart.map(|tick| self.phase(tick - 1)),
            };
            let strobe = if mac.pace == Pace::Slow {
                self.strobe(time - 1)
            } else {
                Strobe::Every
            };
            return self.push(Op::Dsp(Box::new(dsp)), strobe, range, label);
        }

        let mut b = self.rom(
            &mac.coefficients,
            first_read - i64::from(mac.pace == Pace::Shared),
            part("rom"),
        );
        if matches!(self.nodes[b].op, Op::Rom(_)) {
            b = self.register(b, part("coef"));
        }
        if mac.pace == Pace::Serial {
            a = self.register(a, part("sample"));
        }
        if mac.multiplies() {
            let product = mac.coefficients.iter().fold(Range::default(), |all, &c| {
                all.union(self.nodes[a].range.times(c))
            });
            a = self.push(
                Op::Mac { a, b, addend: None },
                Strobe::Every,
                product,
                part("product"),
            );
            b = self.rom(&[1], 0, part("one"));
        }
        let addend = restart.map_or(previous, |tick| {
            let start = previous.unwrap_or_else(|| self.rom(&[0], 0, part("zero")));
            let own = self.nodes.len() + 1;
            let cases = vec![
                (self.phase(tick), Term::plain(start)),
                (0, Term::plain(own)),
            ];
            Some(self.push(Op::Select(cases), Strobe::Every, range, part("addend")))
        });
        self.push(Op::Mac { a, b, addend }, Strobe::Every, range, label)
    }

    /// Each filter's output, and the tick that loads the first.
    fn ports(&mut self, reads: &[Option<Read>], first_scope: usize) -> (Vec<Term>, i64) {
        let label = |k: usize, role: Role| Label {
            scope: (first_scope + k) as u32,
            number: None,
            role,
        };
        let zero = reads
            .iter()
            .any(Option::is_none)
            .then(|| Term::plain(self.rom(&[0], 0, label(0, Role::Part("zero")))));
        let terms: Vec<Term> = reads
            .iter()
            .filter_map(|read| read.map(|read| self.term(read)).or(zero))
            .collect();
        let filters = terms.chunks(self.graph.rate.u);
        if filters
            .clone()
            .all(|branches| branches.iter().all(|&term| term == branches[0]))
        {
            return (
                filters.map(|branches| branches[0]).collect(),
                self.schedule.output - 1,
            );
        }
        let outputs = filters.enumerate().map(|(k, branches)| {
            let cases = branches
                .iter()
                .zip(self.schedule.output..)
                .map(|(&term, tick)| (self.phase(tick), term))
                .collect();
            let selected = self.select(cases, label(k, Role::Part("select")));
            Term {
                node: self.register(selected.node, label(k, Role::Result)),
                ..selected
            }
        });
        (outputs.collect(), self.schedule.output)
    }

    /// [`Circuit::fold`] and [`Circuit::slices`].
    fn paces(&self) -> (usize, Vec<(usize, usize)>) {
        let mut stages: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
        for (unit, _) in self
            .graph
            .units
            .iter()
            .zip(&self.schedule.times)
            .filter(|(_, time)| time.is_some())
        {
            if let Work::Mac(mac) = &unit.work {
                let (slices, fold) = stages
                    .entry(self.graph.scopes[unit.scope as usize].stage)
                    .or_default();
                *slices += usize::from(mac.dsp);
                *fold = mac.coefficients.len().max(*fold);
            }
        }
        let fold = stages.values().map(|stage| stage.1).max().unwrap_or(1);
        (
            fold,
            stages.into_values().filter(|stage| stage.0 > 0).collect(),
        )
    }
}
