//! One design of a plan, and the limits that it is held to.

use crate::device::{Map, Part};
use crate::generator::arch::Arch;
use crate::generator::circuit::Estimate;
use crate::generator::design::{Design, DesignFacts, Spec};
use crate::generator::sharing::{Outer, actual, discrete};
use crate::generator::system::Matrix;

/// What a design may take at most. Start from `Limits::default()`, which sets none.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// LUTs, as estimated.
    pub lut: Option<usize>,
    /// Flip-flops, as estimated.
    pub ff: Option<usize>,
    /// DSP slices.
    pub dsp: Option<usize>,
    /// The rate of the fastest arithmetic over that of the input. Setting it lets slower designs compete.
    pub fs: Option<f64>,
    /// Latency, in transfers at the input.
    pub latency: Option<usize>,
}

impl Limits {
    pub(super) fn admit(&self, choice: &Choice) -> bool {
        let within = |limit: Option<usize>, count: usize| limit.is_none_or(|limit| count <= limit);
        within(self.lut, choice.estimate.luts)
            && within(self.ff, choice.estimate.ffs)
            && within(self.dsp, choice.estimate.dsps)
            && within(self.latency, choice.latency())
            && self.fs.is_none_or(|limit| choice.facts.fs <= limit)
    }
}

/// A design that a plan has costed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// What to give [`Design::new`] for it.
    pub spec: Spec,
    /// What it takes of the device.
    pub estimate: Estimate,
    /// No other choice is as good in LUTs, FFs, DSPs, block RAMs and clocks a sample, and better in one.
    pub pareto: bool,
    pub(crate) facts: DesignFacts,
    pub(crate) part: Part,
}

/// The paper's count of operations for a sharing architecture.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct OperationCounts {
    /// By its formula, for random ±1 taps.
    pub expected: Option<u64>,
    /// For these very taps.
    pub actual: Option<u64>,
}

impl Choice {
    pub(super) fn of(spec: &Spec, design: &Design) -> Self {
        Self {
            spec: spec.clone(),
            estimate: design.estimate,
            pareto: false,
            facts: design.facts.clone(),
            part: design.spec.device.part,
        }
    }

    /// What a plan picks by: the sum of its shares of the part's LUTs, flip-flops, DSPs and block
    /// RAMs, in units of the share of one flip-flop.
    pub fn size(&self) -> usize {
        self.part.size(self.estimate)
    }

    /// Clocks from one transfer at the input to the next, at the least.
    pub fn clocks_per_sample(&self) -> usize {
        self.facts.clocks_per_sample
    }

    /// How many further transfers at the input an output may wait for.
    pub fn latency(&self) -> usize {
        self.facts.latency
    }

    pub(crate) fn operations(&self) -> OperationCounts {
        /// The formula grows as 2^(K/G). Past this it is no whole number any more, and of no use.
        const LARGEST: f64 = 1e15;
        let Some(groups) = self.spec.groups.filter(|_| !self.spec.bank.is_complex()) else {
            return OperationCounts::default();
        };
        let branches: Matrix = self.spec.branches();
        let (rows, groups) = (branches.row_count(), groups.min(branches.row_count()));
        let outer = if self.spec.arch == Arch::ShareTree {
            Outer::Tree
        } else {
            Outer::Mac
        };
        let expected = discrete(rows, branches.columns(), groups, outer).total();
        OperationCounts {
            expected: (branches.is_unit() && expected < LARGEST).then_some(expected as u64),
            actual: Some(actual(&branches, groups, outer).total() as u64),
        }
    }

    /// The flags that ask for it.
    pub(crate) fn flags(&self) -> String {
        let spec = &self.spec;
        let mut flags = format!("--arch {}", spec.arch);
        flags.extend(spec.map.map(|map| format!(" --map {map}")));
        for (flag, value) in [
            ("groups", spec.groups),
            ("fold", spec.fold),
            ("pattern", spec.pattern),
        ] {
            flags.extend(value.map(|value| format!(" --{flag} {value}")));
        }
        if spec.tables == Some(Map::Dsp) {
            flags += " --tables dsp";
        }
        flags.extend(
            spec.clocks
                .filter(|_| spec.arch == Arch::Folded)
                .map(|clocks| format!(" --clocks {clocks}")),
        );
        flags.extend(
            spec.max_latency
                .map(|most| format!(" --max-latency {most}")),
        );
        flags
    }
}

pub(super) fn mark_pareto_front(choices: &mut [Choice]) {
    let figures = |choice: &Choice| {
        let Estimate {
            luts,
            ffs,
            dsps,
            block_rams,
            ..
        } = choice.estimate;
        [luts, ffs, dsps, block_rams, choice.clocks_per_sample()]
    };
    let all: Vec<_> = choices.iter().map(figures).collect();
    for (choice, own) in choices.iter_mut().zip(&all) {
        let beats = |other: &[usize; 5]| {
            other != own && other.iter().zip(own).all(|(theirs, ours)| theirs <= ours)
        };
        choice.pareto = !all.iter().any(beats);
    }
}
