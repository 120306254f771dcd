//! Trials for a design that firbank did not write, and whose timing is not known.
//!
//! Such a design is asked only for what its ports offer, and is reset once, at the start. A
//! [`Recording`] drives it and notes all that it gives. [`judge`] then finds where in each recording
//! the outputs are, and compares them with the reference convolution.

mod cause;
mod recording;

pub use recording::{Offer, Recording};

use super::{Mismatch, Stimulus, compare, word_name};
use crate::generator::contract::Contract;

/// The timing that a design was seen to keep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Found {
    /// As [`Contract::latency`].
    pub latency: usize,
    /// The clocks from one transfer to the next, on average and rounded up, with input always on offer.
    pub clocks_per_sample: usize,
}

/// Where a recording has each output transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Alignment {
    /// With `out_valid`, after this many other outputs. Only 0 is right.
    Flagged { late: isize },
    /// With none, some transfers and then some clocks after the transfer of its newest sample. The
    /// transfers are for the stages that wait in a gap, and the clocks for those that run on.
    Timed { transfers: usize, clocks: usize },
}

/// The stimuli for `count` recordings, in the order in which their mismatches are reported.
pub fn stimuli(contract: &Contract, count: usize) -> Vec<Stimulus> {
    let mut stimuli = vec![Stimulus::impulse(contract), Stimulus::Random];
    stimuli.extend(Stimulus::matched(contract, count / 4));
    stimuli.extend(Stimulus::rounding_edges(contract));
    let random = [Stimulus::Gaps, Stimulus::Random].into_iter().cycle();
    stimuli.into_iter().chain(random).take(count).collect()
}

/// Whether the finished recordings of [`stimuli`] are all right, at one latency.
pub fn judge(recordings: &[Recording<'_>]) -> Result<Found, Mismatch> {
    let steady = &recordings[1];
    let expected_of = |it: &Recording| it.expected_of(it.contract, &it.script);
    let expected: Vec<_> = recordings.iter().map(expected_of).collect();
    let first_wrong = |alignment| {
        let wrong = |at: usize| recordings[at].first_wrong(&expected[at], alignment);
        (0..recordings.len()).find_map(|at| Some((at, wrong(at)?)))
    };
    let mut fitting = steady
        .alignments()
        .into_iter()
        .filter(|&alignment| steady.first_wrong(&expected[1], alignment).is_none())
        .peekable();
    let (alignment, mut cause) = match fitting.peek() {
        Some(&alignment) => (alignment, None),
        None => cause::of_steady(steady, &expected[1]),
    };
    let is_steady_right = fitting.peek().is_some();
    let mut candidates = fitting.flat_map(|alignment| steady.equivalents(alignment));
    let alignment = candidates
        .find(|&alignment| first_wrong(alignment).is_none())
        .unwrap_or(alignment);

    let Some((at, (clock, mut problem))) = first_wrong(alignment) else {
        return Ok(Found {
            latency: steady.latency(alignment),
            clocks_per_sample: steady.clocks_per_sample(),
        });
    };
    if is_steady_right {
        cause = cause::of_other(&recordings[at], &expected[at], alignment);
    }
    problem.extend(cause.map(|cause| format!("; likely cause: {cause}")));
    Err(Mismatch {
        stimulus: recordings[at].stimulus,
        clock,
        problem,
    })
}

/// The words of each output transfer, in order.
type Outputs = Vec<Vec<i64>>;

impl Recording<'_> {
    /// Where a right design could have its outputs, with no gap in its input. The earliest is first.
    fn alignments(&self) -> Vec<Alignment> {
        if self.offer.has_out_valid {
            return vec![Alignment::Flagged { late: 0 }];
        }
        let spacing = self.clocks_per_sample();
        let after = |clocks: usize| Alignment::Timed {
            transfers: clocks / spacing,
            clocks: clocks % spacing,
        };
        (0..self.longest_latency() * spacing).map(after).collect()
    }

    /// The alignments that only a gap in the input tells from this one.
    fn equivalents(&self, alignment: Alignment) -> Vec<Alignment> {
        let Alignment::Timed { transfers, clocks } = alignment else {
            return vec![alignment];
        };
        let spacing = self.clocks_per_sample();
        let running_on = |stages: usize| Alignment::Timed {
            transfers: transfers - stages,
            clocks: clocks + stages * spacing,
        };
        (0..=transfers).map(running_on).collect()
    }

    /// The clock and the words of an output transfer, if it came.
    fn output(&self, output: usize, alignment: Alignment) -> Option<(usize, &[i64])> {
        match alignment {
            Alignment::Flagged { late } => {
                let (clock, words) = self.outputs.get(output.checked_add_signed(late)?)?;
                Some((*clock, words))
            }
            Alignment::Timed { transfers, clocks } => {
                let transfer = self.newest_transfer[output] + transfers;
                let clock = self.transfers.get(transfer)? + clocks;
                let change = self.outputs.partition_point(|(since, _)| *since <= clock);
                Some((clock, &self.outputs.get(change.checked_sub(1)?)?.1))
            }
        }
    }

    /// The clock of the first wrong output, and what is wrong with it.
    fn first_wrong(&self, expected: &Outputs, alignment: Alignment) -> Option<(usize, String)> {
        expected.iter().enumerate().find_map(|(output, expected)| {
            let group = output * self.contract.out_lanes;
            let Some((clock, got)) = self.output(output, alignment) else {
                let (name, taken) = (word_name(self.contract, group, 0), self.transfers.len());
                let problem = format!("{name} never came, after {taken} transfers at the input");
                return Some((self.clock, problem));
            };
            let problem = compare(self.contract, group, |word| got[word], expected).err()?;
            Some((clock, problem))
        })
    }

    /// The most transfers that came between an output's newest sample and the output.
    fn latency(&self, alignment: Alignment) -> usize {
        let wait = |(output, &newest): (usize, &usize)| {
            let (clock, _) = self.output(output, alignment)?;
            let taken = self.transfers.partition_point(|&taken| taken < clock);
            Some(taken.saturating_sub(newest + 1))
        };
        let waits = self.newest_transfer.iter().enumerate().filter_map(wait);
        waits.max().unwrap_or(0)
    }
}
