//! Simulates a mapped netlist through its ports, 64 trials at a time.

mod dsp;
mod gates;
mod lattice;
mod lower;
mod machine;
#[cfg(test)]
mod tests;
mod xilinx;

use gates::Signal;
use lower::{Model, Modelled};
use machine::{LANES, Machine};

use super::{Netlist, Unverified};
use crate::contract::Contract;
use crate::target::Target;
use crate::trial::{Inputs, Stimulus, Trial};

/// Samples that each trial checks beyond a full window.
const EXTRA_SAMPLES: usize = 64;
/// Most branches that get matched input, so that the time stays linear in the design's size.
const MATCHED_BRANCHES: usize = 48;
/// Fewest lanes that get random input.
const RANDOM_LANES: usize = 24;

impl Netlist {
    /// Simulates the netlist through its ports against the reference convolution.
    pub fn verify(&self, target: Target, contract: &Contract) -> Result<(), Unverified> {
        self.verify_rounds(target, contract, 1)
    }

    /// As [`Self::verify`], `rounds` times over with other random numbers.
    pub fn verify_rounds(
        &self,
        target: Target,
        contract: &Contract,
        rounds: usize,
    ) -> Result<(), Unverified> {
        let mut model = Model::new(self, target).map_err(Unverified::Unmodelled)?;
        let ports = Ports::find(&model, contract).map_err(Unverified::Unmodelled)?;
        let trial = |(seed, stimulus)| {
            let trial = Trial::new(contract, stimulus, seed, EXTRA_SAMPLES);
            if matches!(stimulus, Stimulus::Matched { .. }) {
                trial.halting()
            } else {
                trial
            }
        };
        let mut trials: Vec<_> = (0..)
            .zip(stimuli(contract).repeat(rounds))
            .map(trial)
            .collect();
        for batch in trials.chunks_mut(LANES) {
            model.machine.power_up();
            while !batch.iter().all(Trial::done) {
                ports.drive(&mut model.machine, batch);
                model.settle().map_err(Unverified::Unmodelled)?;
                ports.observe(&model.machine, batch)?;
                model.machine.clock();
            }
        }
        Ok(())
    }
}

/// One stimulus a lane, for a whole number of batches.
fn stimuli(contract: &Contract) -> Vec<Stimulus> {
    let branches = contract.request.bank.k() * contract.request.rate.u;
    let chosen = branches.min(MATCHED_BRANCHES);
    let mut all = vec![Stimulus::Impulse];
    for branch in (0..chosen).map(|i| i * branches / chosen) {
        all.extend([false, true].map(|negative| Stimulus::Matched { branch, negative }));
    }
    let free = (all.len() + RANDOM_LANES).next_multiple_of(LANES) - all.len();
    // A trial has one reset, and there are many states to reset from.
    let random = |i| match i % 8 {
        0 => Stimulus::Random,
        1 => Stimulus::Gaps,
        _ => Stimulus::Reset,
    };
    all.extend((0..free).map(random));
    all
}

struct Ports {
    rst: Signal,
    in_valid: Signal,
    in_ready: Signal,
    in_data: Vec<Signal>,
    out_valid: Signal,
    out_data: Vec<Signal>,
    in_width: usize,
    out_width: usize,
}

impl Ports {
    fn find(model: &Model, contract: &Contract) -> Modelled<Self> {
        let out_width = contract.out_width as usize;
        Ok(Self {
            rst: model.input("rst", 1)?[0],
            in_valid: model.input("in_valid", 1)?[0],
            in_ready: model.output("in_ready", 1)?[0],
            in_data: model.input("in_data", contract.in_bits())?,
            out_valid: model.output("out_valid", 1)?[0],
            out_data: model.output("out_data", contract.out_bits())?,
            in_width: contract.request.width as usize,
            out_width,
        })
    }

    fn drive(&self, machine: &mut Machine, trials: &[Trial<'_>]) {
        let inputs: Vec<Inputs> = trials.iter().rev().map(Trial::drive).collect();
        let lanes = |level: &dyn Fn(&Inputs) -> bool| {
            inputs
                .iter()
                .fold(0, |word, i| word << 1 | u64::from(level(i)))
        };
        machine.set(self.rst, lanes(&|inputs| inputs.rst));
        machine.set(self.in_valid, lanes(&|inputs| inputs.in_valid));
        for (bit, &signal) in self.in_data.iter().enumerate() {
            let (word, bit) = (bit / self.in_width, bit % self.in_width);
            machine.set(
                signal,
                lanes(&|inputs| inputs.in_data[word] >> bit & 1 == 1),
            );
        }
    }

    fn observe(&self, machine: &Machine, trials: &mut [Trial<'_>]) -> Result<(), Unverified> {
        let (ready, valid) = (machine.get(self.in_ready), machine.get(self.out_valid));
        let data: Vec<u64> = self
            .out_data
            .iter()
            .map(|&signal| machine.get(signal))
            .collect();
        for (lane, trial) in trials
            .iter_mut()
            .enumerate()
            .filter(|(_, trial)| !trial.done())
        {
            let bit = |word: u64| (word >> lane & 1) as i64;
            let filter = |k: usize| {
                let words = &data[k * self.out_width..][..self.out_width];
                let sign = -bit(words[self.out_width - 1]);
                words
                    .iter()
                    .rev()
                    .fold(sign, |value, &word| value << 1 | bit(word))
            };
            trial
                .observe(bit(ready) == 1, bit(valid) == 1, filter)
                .map_err(Unverified::Mismatch)?;
        }
        Ok(())
    }
}
