//! One test of a design through its ports, for any simulator.
//!
//! Each clock, a simulator applies [`Trial::drive`], lets the logic settle, hands the outputs to
//! [`Trial::observe`], and then gives the rising edge, until [`Trial::done`].

use std::collections::VecDeque;
use std::fmt;

use rand::RngExt;
use rand_mt::Mt64;

use crate::bank::Rate;
use crate::contract::Contract;
use crate::request::Request;

impl Contract {
    /// How many input samples an output depends on.
    pub fn window(&self) -> usize {
        self.request.bank.m().div_ceil(self.request.rate.u)
    }

    /// How many outputs the first `samples` input samples give.
    pub fn outputs(&self, samples: usize) -> usize {
        (samples * self.request.rate.u).div_ceil(self.request.rate.d)
    }

    pub fn full_scale(&self) -> (i64, i64) {
        (
            -(1 << (self.request.width - 1)),
            (1 << (self.request.width - 1)) - 1,
        )
    }
}

/// A kind of input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stimulus {
    /// The most negative sample, then zeros.
    Impulse,
    /// Full-scale samples that take polyphase branch `branch` (of K·U) to its largest sum, or
    /// with `negative` to its smallest.
    Matched { branch: usize, negative: bool },
    /// Random samples, offered on every clock.
    Random,
    /// Random samples with gaps of many lengths.
    Gaps,
    /// As `Gaps`, with a reset in mid-stream.
    Reset,
}

impl Stimulus {
    /// The samples that this stimulus is about; a trial goes on with random ones.
    pub fn samples(self, contract: &Contract) -> Vec<i64> {
        let (low, high) = contract.full_scale();
        let Rate { u, d } = contract.request.rate;
        match self {
            Self::Impulse => (0..=contract.window())
                .map(|n| if n == 0 { low } else { 0 })
                .collect(),
            Self::Matched { branch, negative } => {
                let taps = contract
                    .request
                    .bank
                    .row(branch / u)
                    .iter()
                    .skip(branch % u)
                    .step_by(u);
                let mut x: Vec<i64> = taps
                    .map(|&h| if (h < 0) == negative { high } else { low })
                    .collect();
                // A decimator must keep the output at which the whole pattern is in the filter.
                x.resize(x.len().saturating_sub(1).next_multiple_of(d) + 1, 0);
                x.reverse();
                x
            }
            Self::Random | Self::Gaps | Self::Reset => Vec::new(),
        }
    }
}

impl fmt::Display for Stimulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Impulse => f.write_str("an impulse"),
            Self::Matched { branch, negative } => {
                let end = if *negative { "smallest" } else { "largest" };
                write!(f, "full-scale input for the {end} sum of branch {branch}")
            }
            Self::Random => f.write_str("random input"),
            Self::Gaps => f.write_str("random input with gaps"),
            Self::Reset => f.write_str("random input with gaps and a reset"),
        }
    }
}

/// The input ports during one clock.
#[derive(Debug, Clone, Copy, Default)]
pub struct Inputs {
    pub rst: bool,
    pub in_valid: bool,
    pub in_data: i64,
}

/// The first thing that a design got wrong.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("on {stimulus}, at clock {clock}: {problem}")]
pub struct Mismatch {
    pub stimulus: Stimulus,
    pub clock: usize,
    pub problem: String,
}

/// Drives one stimulus into a design and checks every output against the reference convolution.
pub struct Trial<'a> {
    contract: &'a Contract,
    stimulus: Stimulus,
    rng: Mt64,
    script: VecDeque<i64>,
    inputs: Inputs,
    clock: usize,
    /// Clocks left of the present gap.
    gap: usize,
    /// Each of this many first samples is followed by a gap.
    halting: usize,
    /// The clock of the reset that is still to come.
    reset_at: Option<usize>,
    /// Samples taken and outputs seen since the start or the reset.
    taken: Vec<i64>,
    seen: usize,
    /// Outputs before this one may hold samples from before the reset.
    first_exact: usize,
    /// The trial is done once it has seen this many outputs.
    wanted: usize,
    last_take: Option<usize>,
}

impl<'a> Trial<'a> {
    /// A trial that checks at least the outputs of a full window and `extra` samples more.
    pub fn new(contract: &'a Contract, stimulus: Stimulus, seed: u64, extra: usize) -> Self {
        let mut rng = Mt64::new(seed);
        let frame = contract.clocks_per_sample * contract.request.rate.d;
        // An odd seed resets a running stream; an even one, a pipeline that is still filling.
        let (busy, filling) = (contract.window() / 2 + 4, contract.latency + 1);
        let clocks = |samples: usize| samples * contract.clocks_per_sample;
        let moments = match seed % 2 {
            1 => clocks(busy)..clocks(busy) + 4 * frame + contract.latency,
            _ => 1..clocks(filling) + frame,
        };
        let reset_at = (stimulus == Stimulus::Reset).then(|| rng.random_range(moments));
        let mut trial = Self {
            contract,
            stimulus,
            rng,
            script: stimulus.samples(contract).into(),
            inputs: Inputs::default(),
            clock: 0,
            gap: 0,
            halting: 0,
            reset_at,
            taken: Vec::new(),
            seen: 0,
            first_exact: 0,
            wanted: contract.outputs(contract.window() + contract.request.rate.d + extra),
            last_take: None,
        };
        trial.choose_inputs();
        trial
    }

    /// The same trial with a gap after every sample until the stimulus has passed through. A top bit
    /// that only matched input moves can show a lost enable no other way.
    pub fn halting(self) -> Self {
        Self {
            halting: self.script.len() + self.contract.latency,
            ..self
        }
    }

    /// The inputs for this clock.
    pub fn drive(&self) -> Inputs {
        self.inputs
    }

    /// Whether the trial has checked all that it set out to. It may be clocked on regardless.
    pub fn done(&self) -> bool {
        self.reset_at.is_none() && self.seen >= self.wanted
    }

    /// Checks the settled outputs of this clock; `out_data(k)` is filter k's word, sign-extended.
    pub fn observe(
        &mut self,
        in_ready: bool,
        out_valid: bool,
        out_data: impl Fn(usize) -> i64,
    ) -> Result<(), Mismatch> {
        let checked = if out_valid {
            self.check_output(out_data)
        } else {
            Ok(())
        };
        checked
            .and_then(|()| self.check_handshake(in_ready))
            .map_err(|problem| Mismatch {
                stimulus: self.stimulus,
                clock: self.clock,
                problem,
            })?;
        self.clock += 1;
        self.choose_inputs();
        Ok(())
    }

    fn check_output(&mut self, out_data: impl Fn(usize) -> i64) -> Result<(), String> {
        let (Request { bank, rate, .. }, n) = (&self.contract.request, self.seen);
        self.seen += 1;
        // An output that need not be exact must still not be early, which one filter shows.
        for k in 0..if n >= self.first_exact { bank.k() } else { 1 } {
            let expected = bank
                .reference(*rate, k, &self.taken, n)
                .ok_or_else(|| format!("y[{n}] came before its input"))?;
            let got = out_data(k);
            if got != expected && n >= self.first_exact {
                return Err(format!(
                    "y[{n}] of filter {k} is {got}, expected {expected}"
                ));
            }
        }
        Ok(())
    }

    fn check_handshake(&mut self, in_ready: bool) -> Result<(), String> {
        let contract = self.contract;
        if self.inputs.rst {
            // A sample offered during the reset belongs to the old stream.
            self.first_exact = contract.outputs(contract.window() - 1);
            (self.reset_at, self.last_take, self.seen) = (None, None, 0);
            self.taken.clear();
            return Ok(());
        }
        let period = contract.clocks_per_sample;
        if in_ready
            != self
                .last_take
                .is_none_or(|last| self.clock - last >= period)
        {
            let level = u8::from(in_ready);
            return Err(format!(
                "in_ready is {level}, but a sample is due every {period} clocks"
            ));
        }
        if in_ready && self.inputs.in_valid {
            let due = contract.outputs(self.taken.len().saturating_sub(contract.latency));
            if self.seen < due {
                return Err(format!(
                    "y[{}] is later than the latency of {}",
                    self.seen, contract.latency
                ));
            }
            self.script.pop_front();
            self.taken.push(self.inputs.in_data);
            self.last_take = Some(self.clock);
            if self.taken.len() <= self.halting {
                self.gap = period;
            }
        }
        Ok(())
    }

    fn choose_inputs(&mut self) {
        let (low, high) = self.contract.full_scale();
        let gaps = matches!(self.stimulus, Stimulus::Gaps | Stimulus::Reset);
        if gaps && self.gap == 0 && self.rng.random_ratio(1, 8) {
            let longest = if self.rng.random_ratio(1, 8) {
                self.contract.clocks_per_sample + 8
            } else {
                2
            };
            self.gap = self.rng.random_range(1..=longest);
        }
        // Data is random in a gap too, so that a lost enable shows.
        let random = match self.rng.random_range(0..8) {
            0 => low,
            1 => high,
            _ => self.rng.random_range(low..=high),
        };
        self.inputs = Inputs {
            rst: self.reset_at == Some(self.clock),
            in_valid: self.gap == 0,
            in_data: self.script.front().copied().unwrap_or(random),
        };
        self.gap = self.gap.saturating_sub(1);
    }
}
