//! Times the control's logic, and the rounding stage.

use rustc_hash::FxHashMap;

use super::path::{Arrival, Paths};
use crate::generator::circuit::control::{Control, MOST_LOADS};
use crate::generator::circuit::design::Circuit;
use crate::generator::circuit::logic::{Gate, Logic, SignalId};
use crate::generator::circuit::node::{Node, NodeId, Op};
use crate::generator::circuit::remedy::Remedy;

/// When each control node, and the latest of each multiplexer's conditions, leaves its gates.
pub(super) type Steering = FxHashMap<NodeId, Arrival>;

pub(super) fn time(paths: &mut Paths, circuit: &Circuit, control: &Control) -> Steering {
    // The user's register is a little further away than any of ours.
    let port_ns = paths.delays.flip_flop + paths.delays.wires.per_load_doubling;
    let port = Arrival::from("the input port", port_ns).eased_by(Remedy::StagedPorts);
    let mut timer = LogicTimer::new(paths, &control.logic, Remedy::StagedSequences);
    timer.run(|_| port);
    let mut words = FxHashMap::default();
    for (&id, &signal) in &control.words {
        let remedy = match control.logic[signal].gate {
            Gate::Register(_) => None,
            _ if circuit.is_block_rom(id) => None,
            _ => Some(Remedy::LutRomRegister),
        };
        let arrival = timer.driven(signal);
        words.insert(id, remedy.into_iter().fold(arrival, Arrival::eased_by));
    }
    for (&id, conditions) in &control.conditions {
        // A comparison of the counter merges into the multiplexer's own LUTs.
        let arrivals = conditions
            .iter()
            .map(|&signal| timer.cones[signal.index()].latest);
        let latest = arrivals.fold(Arrival::default(), Arrival::or_later);
        words.insert(id, latest.after(-timer.paths.wire(1)));
    }
    let is_input = |node: &&Node| matches!(node.op, Op::Input { .. });
    let inputs = circuit.nodes.iter().filter(is_input);
    let input_bits: u32 = inputs.map(|node| node.width).sum();
    let take = timer.driven(control.input.take);
    let take = take.after(paths.wire(input_bits as usize) + paths.delays.enable_setup);
    paths.end(take, || "the input registers".into());

    let register = paths.flip_flop();
    let clear_timer = control.clear_timer.iter().map(|timer| &timer.logic);
    for logic in clear_timer.chain(control.pointers.values().map(|pointer| &pointer.logic)) {
        LogicTimer::new(paths, logic, Remedy::StagedSequences).run(|_| register);
    }
    if circuit.rounding_clocks() > 0 {
        LogicTimer::new(paths, &control.rounder.logic, Remedy::StagedRounding).run(|_| register);
    }
    words
}

/// Gates of single bits that have not been cut into LUTs yet.
#[derive(Debug, Clone, Copy, Default)]
struct Cone {
    /// Of its inputs, at the pins.
    latest: Arrival,
    inputs: u32,
    /// Whether it is a cell's own output, whose wire `latest` has counted already.
    is_driven: bool,
}

struct LogicTimer<'a, 'b> {
    paths: &'a mut Paths<'b>,
    logic: &'a Logic,
    /// What puts registers between its levels.
    staging: Remedy,
    loads: Vec<usize>,
    cones: Vec<Cone>,
}

impl<'a, 'b> LogicTimer<'a, 'b> {
    fn new(paths: &'a mut Paths<'b>, logic: &'a Logic, staging: Remedy) -> Self {
        let loads = loads(logic, paths.lut_inputs);
        Self {
            paths,
            logic,
            staging,
            loads,
            cones: Vec::new(),
        }
    }

    /// Times every signal, from when `input` says that each input is driven.
    fn run(&mut self, input: impl Fn(SignalId) -> Arrival) {
        for id in self.logic.ids() {
            let cone = match self.logic[id].gate {
                Gate::Input => self.cell(id, input(id)),
                _ => self.cone(id),
            };
            self.cones.push(cone);
        }
        self.logic.ids().for_each(|id| self.end_at(id));
    }

    /// The output of a cell that drives a signal at `arrival`.
    fn cell(&self, id: SignalId, arrival: Arrival) -> Cone {
        Cone {
            latest: arrival.after(self.paths.wire(self.loads[id.index()])),
            inputs: 1,
            is_driven: true,
        }
    }

    /// When a signal leaves the cell that drives it.
    fn driven(&self, id: SignalId) -> Arrival {
        let cone = self.cones[id.index()];
        if cone.is_driven {
            return cone.latest.after(-self.paths.wire(self.loads[id.index()]));
        }
        let gates = self.paths.gates(cone.inputs.max(2));
        cone.latest.through("logic", gates).eased_by(self.staging)
    }

    /// When it reaches the pins that read it.
    fn at_pins(&self, id: SignalId) -> Arrival {
        let cone = self.cones[id.index()];
        if cone.inputs == 0 || cone.is_driven {
            return cone.latest;
        }
        self.driven(id)
            .after(self.paths.wire(self.loads[id.index()]))
    }

    fn cone(&self, id: SignalId) -> Cone {
        let (paths, logic) = (&self.paths, self.logic);
        let (signal, operands) = (&logic[id], logic[id].gate.operands());
        let merged = |cones: &mut dyn Iterator<Item = Cone>| {
            cones.fold(Cone::default(), |all, cone| Cone {
                latest: all.latest.or_later(cone.latest),
                inputs: all.inputs + cone.inputs,
                is_driven: false,
            })
        };
        let finished = |id: &SignalId| Cone {
            latest: self.at_pins(*id),
            inputs: self.cones[id.index()].inputs.min(1),
            is_driven: true,
        };
        // A gate that many others read gets a LUT of its own, but an inverter never does.
        let own = |id: &SignalId| match self.cones[id.index()] {
            cone if cone.inputs > 1
                && self.loads[id.index()] > paths.delays.merged_readers
                && logic[*id].width == 1 =>
            {
                finished(id)
            }
            cone => cone,
        };
        let is_constant = |id: &SignalId| matches!(logic[*id].gate, Gate::Const(_));
        match signal.gate {
            Gate::Input | Gate::Const(_) => Cone::default(),
            Gate::Register(_) if signal.width == 1 && self.loads[id.index()] > MOST_LOADS / 2 => {
                self.cell(id, paths.flip_flop().eased_by(Remedy::CopiedEnables))
            }
            Gate::Register(_) => self.cell(id, paths.flip_flop()),
            Gate::BlockRom { latency, .. } => self.cell(
                id,
                paths.block_ram(latency as u32, Remedy::BlockRomRegister),
            ),
            Gate::Equals(of, _) if self.may_come_from_adder(of) => {
                let latest = self.at_pins(of).after(paths.carry(0) + paths.wire(1));
                Cone {
                    latest: latest.eased_by(Remedy::StagedTables),
                    inputs: logic[of].width.min(paths.lut_inputs),
                    is_driven: false,
                }
            }
            Gate::Equals(of, _) => Cone {
                inputs: logic[of].width,
                ..merged(&mut operands.iter().map(finished))
            },
            // Each bit of a choice between two constants is the condition, or a constant.
            Gate::Choice { when, .. } if operands[1..].iter().all(is_constant) => finished(&when),
            Gate::Choice { when, .. } if signal.width > 1 => {
                merged(&mut operands[1..].iter().map(own).chain([finished(&when)]))
            }
            Gate::Not(_) | Gate::And(_) | Gate::Or(_) | Gate::Choice { .. } => {
                merged(&mut operands.iter().map(own))
            }
            Gate::Bits { .. } | Gate::Join(_) => {
                let latest = |one: Cone, other: Cone| {
                    let ns = |cone: Cone| cone.latest.ns + paths.gates(cone.inputs);
                    if ns(other) > ns(one) { other } else { one }
                };
                operands.iter().map(own).fold(Cone::default(), latest)
            }
            Gate::Sum(..) => {
                let latest = merged(&mut operands.iter().map(finished)).latest;
                self.cell(id, latest.through("an adder", paths.carry(signal.width)))
            }
            Gate::Lookup { index, .. } => {
                let through_adder = match self.may_come_from_adder(index) {
                    true => paths.carry(0) + 3.0 * paths.wire(1) + 2.0 * paths.delays.lut,
                    false => 0.0,
                };
                let entry = self
                    .at_pins(index)
                    .through("a table", through_adder + paths.table(logic[index].width));
                self.cell(
                    id,
                    entry.eased_by(self.staging).eased_by(Remedy::StagedTables),
                )
            }
        }
    }

    /// Whether a signal is a counter, and synthesis may take a function of it from its own adder.
    fn may_come_from_adder(&self, id: SignalId) -> bool {
        let is_sum = |id: SignalId| matches!(self.logic[id].gate, Gate::Sum(..));
        let is_counter =
            matches!(self.logic[id].gate, Gate::Register(counter) if is_sum(counter.next));
        is_counter && self.paths.delays.reuses_adders
    }

    fn end_at(&mut self, id: SignalId) {
        let (delays, logic) = (self.paths.delays, self.logic);
        let (mut data, mut others) = (None, logic[id].gate.operands());
        let setup = match logic[id].gate {
            Gate::Register(register) => {
                data = Some(self.driven(register.next));
                others.remove(0);
                delays.enable_setup
            }
            Gate::BlockRom { .. } => {
                self.paths.block("a block RAM", delays.block_ram_period);
                delays.block_setup + delays.wires.to_block
            }
            _ => return,
        };
        let others: Vec<Arrival> = others
            .iter()
            .map(|&id| self.at_pins(id).after(setup))
            .collect();
        for arrival in data.into_iter().chain(others) {
            self.paths
                .end(arrival, || format!("the signal {}", logic[id].name));
        }
    }
}

/// About how many pins each bit of each signal drives.
fn loads(logic: &Logic, lut_inputs: u32) -> Vec<usize> {
    let mut loads = vec![0; logic.signals.len()];
    // A gate that is only wiring hands its loads on, so it must come after its readers.
    let (clocked, gates): (Vec<_>, Vec<_>) =
        logic.ids().partition(|&id| logic[id].gate.is_clocked());
    for id in clocked.into_iter().chain(gates.into_iter().rev()) {
        let (gate, width) = (&logic[id].gate, logic[id].width as usize);
        for (position, operand) in gate.operands().into_iter().enumerate() {
            loads[operand.index()] += match gate {
                Gate::Register(_) if position > 0 => width,
                Gate::Choice { .. } if position == 0 => width,
                Gate::Lookup { table, .. } => width * table.used.div_ceil(1 << lut_inputs),
                Gate::Bits { .. } | Gate::Join(_) => loads[id.index()].max(1),
                _ => 1,
            };
        }
    }
    loads
}
