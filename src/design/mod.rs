//! From a request to Verilog, with no file and no process on the way.

mod files;
mod spec;

pub(crate) use files::Origin;
pub use spec::{Resolved, Spec};

use crate::arch::{Task, out_width};
use crate::circuit::{Circuit, Estimate};
use crate::contract::Contract;
use crate::error::{Error, Result};
use crate::trial::{Stimulus, Trial};
use crate::verilog::{self, ModuleName};

/// A generated circuit.
#[derive(Debug)]
pub struct Design {
    /// The resolved request.
    pub(crate) spec: Resolved,
    pub(crate) contract: Contract,
    pub(crate) facts: Facts,
    pub(crate) estimate: Estimate,
    pub(crate) circuit: Circuit,
}

/// What is known of a design without synthesis.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Facts {
    pub fs: f64,
    pub latency: usize,
    pub clocks_per_sample: usize,
    pub adders: usize,
    /// Instantiated slices by stage and rate, such as `130@2x+32@4x`; empty with none.
    pub dsp_by_stage: String,
    /// Estimated LUTs + FFs + DSPs: a guide to synthesis time and memory.
    pub estimated_cells: usize,
}

impl Design {
    /// Builds the circuit. Equal requests give equal circuits.
    ///
    /// # Errors
    /// A value out of range, or a combination that makes no sense, such as DSP slices on an iCE40.
    pub fn new(spec: &Spec) -> Result<Self> {
        let spec = spec.resolve()?;
        let rate = spec.request.rate;
        let branches = spec.request.bank.polyphase(spec.request.rate.u);
        let task = Task {
            out_width: out_width(&branches, spec.request.width),
            branches,
            rate,
            width: spec.request.width,
            map: spec.map,
            target: spec.target,
            groups: spec.groups.unwrap_or(1),
            fold: spec.fold.unwrap_or(1),
        };
        let circuit = spec.arch.build(&task);
        let estimate = circuit.estimate();
        let speed = |fold: usize| (fold as f64 / rate.d as f64 * 1e6).round() / 1e6;
        let stages: Vec<String> = circuit
            .slices
            .iter()
            .map(|&(n, fold)| format!("{n}@{}x", speed(fold)))
            .collect();
        let facts = Facts {
            fs: speed(circuit.fold),
            latency: circuit.latency(),
            clocks_per_sample: circuit.clocks_per_sample,
            adders: circuit.adders(),
            dsp_by_stage: stages.join("+"),
            estimated_cells: estimate.luts + estimate.ffs + estimate.dsps,
        };
        let contract = Contract {
            request: spec.request.clone(),
            out_lanes: 1,
            clear_clocks: 0,
            out_width: task.out_width,
            clocks_per_sample: facts.clocks_per_sample,
            latency: facts.latency,
        };
        Ok(Self {
            spec,
            contract,
            facts,
            estimate,
            circuit,
        })
    }

    /// What it will take of the device, from its structure alone.
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }

    /// What it promises at its ports.
    #[doc(hidden)]
    pub fn contract(&self) -> &Contract {
        &self.contract
    }

    /// Bits of each filter's output.
    pub fn out_width(&self) -> u32 {
        self.contract.out_width
    }

    /// Clocks from one input sample to the next, at the least.
    pub fn clocks_per_sample(&self) -> usize {
        self.facts.clocks_per_sample
    }

    /// How many further input samples an output may wait for.
    pub fn latency(&self) -> usize {
        self.facts.latency
    }

    /// Adding units, wherever they are mapped; a three-input adder counts as two.
    pub fn adders(&self) -> usize {
        self.facts.adders
    }

    /// Simulates the word-level circuit against the reference convolution: an impulse, full-scale
    /// input in both polarities, and random input with gaps and a reset. Time grows as K·M².
    ///
    /// # Errors
    /// The first wrong output, which would be a fault in firbank.
    pub fn verify(&self) -> Result<()> {
        let branches = self.spec.request.bank.polyphase(self.spec.request.rate.u);
        let gains = branches
            .rows()
            .map(|row| row.iter().map(|&tap| i64::from(tap).abs()).sum::<i64>());
        let branch = gains
            .enumerate()
            .max_by_key(|gain| gain.1)
            .map_or(0, |widest| widest.0);
        let matched = [false, true].map(|negative| Stimulus::Matched { branch, negative });
        [Stimulus::Impulse, Stimulus::Reset]
            .into_iter()
            .chain(matched)
            .try_for_each(|stimulus| {
                let trial = Trial::new(&self.contract, stimulus, 1, 16);
                self.circuit
                    .run(trial)
                    .map_err(|mismatch| Error::failed(format!("the circuit is wrong {mismatch}")))
            })
    }

    /// About how many elementary steps [`Self::verify`] takes.
    pub(crate) fn verify_effort(&self) -> usize {
        let bank = &self.spec.request.bank;
        let per_sample =
            self.circuit.nodes.len() * self.clocks_per_sample() * 8 + bank.k() * bank.m();
        5 * (self.contract.window() + self.latency()) * per_sample
    }

    /// Self-contained Verilog with top module `firbank` and no header, so that equal circuits
    /// give equal text.
    #[doc(hidden)]
    pub fn job_verilog(&self) -> String {
        verilog::modules(&self.circuit, &ModuleName::default())
    }
}

#[cfg(test)]
mod tests;
