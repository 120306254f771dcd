//! Simulates a mapped netlist through its ports, 64 trials at a time.
//!
//! `model` turns the netlist into gates with its family's models, and a `machine` runs them.

mod foreign;
mod machine;
pub(super) mod model;
mod ports;
mod resets;
mod skip;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use crate::device::cells::gates::PowerUp;
use machine::{LANES, Machine};
use model::GateModel;
use ports::{PortOutputs, StreamPorts};
use resets::ResetBatch;
use skip::Skipper;

use super::{Netlist, Unverified};
use crate::device::Target;
use crate::device::cells::site::Modelled;
use crate::generator::contract::Contract;
use crate::verify::trial::{Inputs, Stimulus, Trial};

/// Input transfers that each trial checks beyond a full window, unless they take more clocks than
/// `EXTRA_CLOCKS`.
const EXTRA_TRANSFERS: usize = 64;
const EXTRA_CLOCKS: usize = 1 << 16;
/// Most branches that get matched input, so that the time stays linear in the design's size.
const MATCHED_BRANCHES: usize = 46;
/// Fewest lanes that get random input.
const RANDOM_LANES: usize = 24;
/// Further trials at ties of the rounding, where few outputs are checked.
const MORE_TIES: usize = 20;
/// Clocks from one report of progress to the next.
const REPORT_CLOCKS: usize = 64;

/// How much a verification simulates. The default is what every job gets.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// How many times the trials run, each time with other random numbers.
    pub rounds: usize,
    /// Whether a slow design may have most of its outputs left uncomputed.
    pub may_skip: bool,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            rounds: 1,
            may_skip: true,
        }
    }
}

/// Is told the share of a simulation that is done, and can stop it.
type Watch<'a> = &'a mut dyn FnMut(f64) -> ControlFlow<()>;

/// Every so many clocks, tells `watch` the least of the lanes' `shares`.
fn report(
    watch: Watch<'_>,
    clock: usize,
    shares: impl Iterator<Item = f64>,
) -> Result<(), Unverified> {
    let is_due = clock.is_multiple_of(REPORT_CLOCKS);
    match is_due && watch(shares.fold(1.0, f64::min)).is_break() {
        true => Err(Unverified::Stopped),
        false => Ok(()),
    }
}

impl Netlist {
    /// Simulates the netlist through its ports against the reference convolution.
    pub fn verify(&self, target: Target, contract: &Contract) -> Result<(), Unverified> {
        self.verify_with(target, contract, Effort::default())
    }

    /// As [`Self::verify`], with another effort.
    pub fn verify_with(
        &self,
        target: Target,
        contract: &Contract,
        effort: Effort,
    ) -> Result<(), Unverified> {
        self.simulate(target, contract, effort, &mut |_| ControlFlow::Continue(()))
    }

    /// As [`Self::verify`]. `watch` is often told the share that is done, and can stop the run.
    pub fn verify_watched(
        &self,
        target: Target,
        contract: &Contract,
        mut watch: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<(), Unverified> {
        self.simulate(target, contract, Effort::default(), &mut watch)
    }

    fn simulate(
        &self,
        target: Target,
        contract: &Contract,
        effort: Effort,
        watch: Watch<'_>,
    ) -> Result<(), Unverified> {
        let power_up = if contract.request.clear {
            PowerUp::Random
        } else {
            PowerUp::Initialised
        };
        let mut rig = Rig::new(self, target, power_up, contract)?;
        // A design of our own has the whole handshake.
        for (input, output) in [("rst", "in_ready"), ("in_valid", "out_valid")] {
            rig.model.input(input, 1).and(rig.model.output(output, 1))?;
        }

        let is_sparse = effort.may_skip && Skipper::pays_for(contract);
        let mut trials: Vec<_> = (0..effort.rounds)
            .flat_map(|round| trials(contract, round, is_sparse))
            .collect();
        let batches = trials.len().div_ceil(LANES) as f64;
        for (number, batch) in trials.chunks_mut(LANES).enumerate() {
            let mut watch = |share: f64| watch((number as f64 + share) / batches);
            let mut skipper = is_sparse.then(|| Skipper::new(contract));
            let again = is_sparse.then(|| batch.to_vec());
            let verdict = rig.run(batch, skipper.as_mut(), &mut watch);
            match again.filter(|_| skipper.is_some_and(|skipper| skipper.has_skipped)) {
                // The skips may be at fault, so only a run with none can tell.
                Some(mut batch) if verdict.is_err() && verdict != Err(Unverified::Stopped) => {
                    rig.run(&mut batch, None, &mut watch)?;
                }
                _ => verdict?,
            }
        }

        let handshake = [rig.ports.in_ready, rig.ports.out_valid];
        let mut control = Machine::new(rig.model.gates(), handshake)?;
        for batch in ResetBatch::all(contract) {
            report(watch, 0, [1.0].into_iter())?;
            batch.run(&mut control, &rig.ports, contract)?;
        }
        Ok(())
    }
}

/// A netlist that is ready for trials, or for recordings.
struct Rig {
    model: GateModel,
    ports: StreamPorts,
    machine: Machine,
}

impl Rig {
    fn new(
        netlist: &Netlist,
        target: Target,
        power_up: PowerUp,
        contract: &Contract,
    ) -> Modelled<Self> {
        let model = GateModel::new(netlist, target, power_up)?;
        Ok(Self {
            ports: StreamPorts::find(&model, contract)?,
            machine: model.machine()?,
            model,
        })
    }

    /// One clock with these inputs, a lane each. It gives the outputs as they were before the edge.
    fn clock<'a>(
        &mut self,
        lanes: impl Iterator<Item = &'a Inputs> + Clone,
    ) -> Result<PortOutputs, Unverified> {
        self.ports.drive(&mut self.machine, lanes);
        self.model.settle(&mut self.machine)?;
        let outputs = self.ports.read(&self.machine);
        self.machine.clock();
        Ok(outputs)
    }

    /// Runs a trial in each lane, from power-up.
    fn run(
        &mut self,
        batch: &mut [Trial<'_>],
        mut skipper: Option<&mut Skipper<'_>>,
        watch: Watch<'_>,
    ) -> Result<(), Unverified> {
        self.machine.power_up();
        let mut clock = 0;
        while !batch.iter().all(Trial::done) {
            report(watch, clock, batch.iter().map(Trial::progress))?;
            let outputs = self.clock(batch.iter().map(Trial::inputs))?;
            for (lane, trial) in batch.iter_mut().enumerate() {
                let (in_ready, out_valid, out_data) = outputs.of(lane);
                trial.observe(in_ready, out_valid, out_data)?;
            }
            if let Some(skipper) = &mut skipper {
                skipper.after_clock(self, batch);
            }
            clock += 1;
        }
        Ok(())
    }
}

/// The trials of one round: a whole number of batches. If `is_sparse`, few outputs will be checked.
fn trials(contract: &Contract, round: usize, is_sparse: bool) -> Vec<Trial<'_>> {
    let extra = match is_sparse {
        true => skip::CHECKED_TRANSFERS,
        false => (EXTRA_CLOCKS / contract.clocks_per_sample).clamp(2, EXTRA_TRANSFERS),
    };
    let mut seed = (round as u64) << 32;
    let mut trial = |stimulus| {
        seed += 1;
        Trial::new(contract, stimulus, seed, extra)
    };
    let mut trials = vec![trial(Stimulus::impulse(contract))];
    let mut scripted = Stimulus::matched(contract, MATCHED_BRANCHES);
    scripted.extend(Stimulus::rounding_edges(contract));
    if is_sparse {
        // Rounding hides a small error in all outputs but those at a tie.
        scripted.extend(Stimulus::ties(contract, MORE_TIES));
    }
    trials.extend(scripted.into_iter().map(&mut trial).map(Trial::halting));
    let lanes = (trials.len() + RANDOM_LANES).next_multiple_of(LANES);
    let eighth = (lanes - trials.len()) / 8;
    for _ in 0..eighth {
        trials.extend([trial(Stimulus::Random), trial(Stimulus::Gaps)]);
    }
    // Half of the trials with a reset divide the states of starting up between them.
    let (states, parts) = (contract.start_up_clocks(), 3 * eighth);
    for part in 0..parts {
        let clocks = 1 + part * states / parts..1 + ((part + 1) * states).div_ceil(parts);
        trials.push(trial(Stimulus::Reset).resetting_in(clocks));
    }
    trials.resize_with(lanes, || trial(Stimulus::Reset));
    trials
}
