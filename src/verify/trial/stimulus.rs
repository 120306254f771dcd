//! The kinds of input, and the samples that each is made of.

use std::fmt;

use super::aim::aim;
use crate::generator::contract::Contract;
use crate::taps::bank::gcd;

/// A kind of input.
///
/// A branch is one real sum that a design computes. Branch `k·U + p` is phase p of filter k. With
/// I/Q, those K·U branches are the I outputs, and as many Q outputs follow them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stimulus {
    /// `height` in the first sample of every channel, then zeros.
    Impulse { height: i64 },
    /// Full-scale samples that take `branch` to its largest sum, or with `negative` to its smallest.
    Matched { branch: usize, negative: bool },
    /// Samples that take the exact sum of `branch` to `sum`, or as near as a short search gets.
    Aimed { branch: usize, sum: i64 },
    /// Random samples, offered on every clock.
    Random,
    /// Random samples with gaps of many lengths.
    Gaps,
    /// As `Gaps`, with a reset in mid-stream: a single clock, several, or one reset after another.
    Reset,
}

impl Stimulus {
    /// An impulse of the level farthest from 0.
    pub fn impulse(contract: &Contract) -> Self {
        let (low, high) = contract.full_scale();
        let height = if low < 0 { low } else { high };
        Self::Impulse { height }
    }

    /// Full-scale input in both polarities for up to `most` branches: the one with the largest gain,
    /// then others that are spread over the bank.
    pub fn matched(contract: &Contract, most: usize) -> Vec<Self> {
        let branches = Branch::computed(contract);
        let widest = Branch::widest(contract);
        let count = branches.len().min(most);
        let spread = (0..count).map(|i| branches[i * branches.len() / count]);
        std::iter::once(widest)
            .chain(spread.filter(|&branch| branch != widest))
            .take(count)
            .flat_map(|branch| [false, true].map(|negative| Self::Matched { branch, negative }))
            .collect()
    }

    /// Input for the sums at which rounding and saturation change their minds: ties above even and
    /// odd values of both signs, the sums beside a tie, and both sides of both limits. A design
    /// with exact outputs has none.
    pub fn rounding_edges(contract: &Contract) -> Vec<Self> {
        let request = &contract.request;
        if request.out_width.is_none() && request.out_shift == 0 {
            return Vec::new();
        }
        let branch = Branch::widest(contract);
        let unit = 1_i128 << request.out_shift.min(i64::BITS);
        let half = unit / 2;
        let mut sums = Vec::new();
        if half > 0 {
            let tie = Branch::new(contract, branch).first_tie();
            sums.extend([tie, 3 * tie, -tie, -3 * tie, half + 1, 3 * half - 1]);
        }
        if request.out_width.is_some() {
            let limit = unit << (contract.out_width - 1);
            let (too_large, smallest) = (limit - half, -limit - half);
            sums.extend([too_large, too_large - 1, smallest, smallest - 1]);
        }
        let sums = sums.into_iter().filter_map(|sum| sum.try_into().ok());
        sums.map(|sum| Self::Aimed { branch, sum }).collect()
    }

    /// Input for `count` further ties, above even and odd values in turn, spread over the branches.
    pub fn ties(contract: &Contract, count: usize) -> Vec<Self> {
        let branches = Branch::computed(contract);
        let tie = |i: usize| {
            let branch = branches[i / 2 * 2 * branches.len() / count];
            let sum = Branch::new(contract, branch).first_tie() * (2 * i as i128 + 5);
            let sum = sum.try_into().ok().filter(|&sum| sum != 0)?;
            Some(Self::Aimed { branch, sum })
        };
        (0..count).filter_map(tie).collect()
    }

    /// The levels of the input stream that this stimulus is about; a trial goes on with random ones.
    /// They have their effect at the start of a stream, or after any multiple of D samples a channel.
    pub fn samples(self, contract: &Contract) -> Vec<i64> {
        let (low, high) = contract.full_scale();
        match self {
            Self::Impulse { height } => {
                let words_a_time = contract.request.channels * contract.request.parts();
                let mut words = vec![height; words_a_time];
                words.resize((contract.window() + 1) * words_a_time, 0);
                words
            }
            Self::Matched { branch, negative } => {
                let branch = Branch::new(contract, branch);
                let extreme = |weight: i64| if (weight < 0) == negative { high } else { low };
                let words: Vec<i64> = branch.weights().into_iter().map(extreme).collect();
                branch.stream(&words)
            }
            Self::Aimed { branch, sum } => {
                let branch = Branch::new(contract, branch);
                let (coding, weights) = (contract.request.coding(), branch.weights());
                let at_rest = coding.rest() * weights.iter().sum::<i64>();
                let of_levels = sum.saturating_sub(at_rest) / coding.step();
                branch.stream(&aim(&weights, of_levels, low, high))
            }
            Self::Random | Self::Gaps | Self::Reset => Vec::new(),
        }
    }
}

impl fmt::Display for Stimulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Impulse { height } => write!(f, "an impulse of {height}"),
            Self::Matched { branch, negative } => {
                let end = if *negative { "smallest" } else { "largest" };
                write!(f, "full-scale input for the {end} sum of branch {branch}")
            }
            Self::Aimed { branch, sum } => write!(f, "input for a sum of {sum} in branch {branch}"),
            Self::Random => f.write_str("random input"),
            Self::Gaps => f.write_str("random input with gaps"),
            Self::Reset => f.write_str("random input with gaps and a reset"),
        }
    }
}

/// One real sum that a design computes.
struct Branch<'a> {
    contract: &'a Contract,
    filter: usize,
    phase: usize,
    is_q: bool,
}

impl<'a> Branch<'a> {
    fn new(contract: &'a Contract, number: usize) -> Self {
        let (rate, k) = (contract.request.rate, contract.request.bank.k());
        let phase = number % rate.u;
        Self {
            contract,
            filter: number / rate.u % k,
            // Decimation never keeps the phases in between.
            phase: phase - phase % gcd(rate.u, rate.d),
            is_q: number >= k * rate.u,
        }
    }

    /// The numbers of the branches whose outputs are kept.
    fn computed(contract: &Contract) -> Vec<usize> {
        let request = &contract.request;
        let all = 0..request.bank.k() * request.rate.u * request.parts();
        all.step_by(gcd(request.rate.u, request.rate.d)).collect()
    }

    /// The number of the branch with the largest gain.
    fn widest(contract: &Contract) -> usize {
        let gain = |&number: &usize| -> i64 {
            let weights = Branch::new(contract, number).weights();
            weights.iter().map(|weight| weight.abs()).sum()
        };
        let branches = Self::computed(contract).into_iter();
        branches.max_by_key(gain).unwrap_or(0)
    }

    /// The smallest positive sum that is a tie of the rounding, or 0 with no rounding. Every sum is a
    /// multiple of the taps' common factor, so a tie must be one too.
    fn first_tie(&self) -> i128 {
        let half = (1_i128 << self.contract.request.out_shift.min(i64::BITS)) / 2;
        let weights = self.weights().into_iter();
        let common = weights
            .map(|w| w.unsigned_abs() as usize)
            .fold(0, gcd)
            .max(1);
        half * (common >> common.trailing_zeros()) as i128
    }

    /// What each word of a channel's window is multiplied by, in the order of the stream.
    fn weights(&self) -> Vec<i64> {
        let request = &self.contract.request;
        let real_taps = request.bank.row(self.filter);
        let imag_taps = request.bank.imag_row(self.filter);
        let mut weights = Vec::new();
        for tap in (self.phase..real_taps.len()).step_by(request.rate.u).rev() {
            let real = i64::from(real_taps[tap]);
            let imag = imag_taps.map_or(0, |taps| i64::from(taps[tap]));
            let of_i_and_q = if self.is_q {
                [imag, real]
            } else {
                [real, -imag]
            };
            weights.extend(&of_i_and_q[..request.parts()]);
        }
        weights
    }

    /// A stream in which every channel has `window` in its filter at an output of this branch.
    fn stream(&self, window: &[i64]) -> Vec<i64> {
        let request = &self.contract.request;
        let (rate, parts) = (request.rate, request.parts());
        let samples = window.len() / parts;
        let mut newest = samples.saturating_sub(1);
        while !(newest * rate.u + self.phase).is_multiple_of(rate.d) {
            newest += 1;
        }
        let mut stream = vec![0; (newest + 1 - samples) * request.channels * parts];
        for sample in window.chunks(parts) {
            stream.extend(sample.iter().cycle().take(request.channels * parts));
        }
        stream
    }
}
