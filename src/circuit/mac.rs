//! Chains of multiply-accumulate units, in DSP slices or time-multiplexed in fabric.

use super::graph::{Graph, Signal, Work};
use super::range::Range;
use crate::target::{Map, Target};

/// What matters of a family's DSP slices (AMD UG579 for UltraScale+, UG479 for 7 series).
#[derive(Debug, Clone, Copy)]
struct Slices {
    /// Bits of the multiplier's wide input.
    pub sample_bits: u32,
    /// Slices in a column of one clock region. No cascade is longer, so that any device can place it.
    pub cascade: usize,
}

impl Slices {
    pub const SUM_BITS: u32 = 48;

    pub fn of(target: Target) -> Self {
        match target {
            Target::Xc7 => Self {
                sample_bits: 25,
                cascade: 20,
            },
            _ => Self {
                sample_bits: 27,
                cascade: 24,
            },
        }
    }
}

/// How a MAC spends a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    /// One product.
    Slow,
    /// One sample times each coefficient in turn, each for a sum of its own: a slot.
    Shared,
    /// Each sample times its coefficient in turn, all into one sum.
    Serial,
}

#[derive(Debug, Clone)]
pub(super) struct Mac {
    pub pace: Pace,
    /// Unscaled.
    pub samples: Vec<Signal>,
    pub coefficients: Vec<i64>,
    /// The MAC before this one in the chain.
    pub previous: Option<u32>,
    pub dsp: bool,
    /// The chain enters this slice through its registered C port, not through the cascade.
    pub through_c: bool,
}

impl Mac {
    /// Whether it needs a multiplier even in fabric.
    pub fn multiplies(&self) -> bool {
        !Range::spanning(&self.coefficients).is_sign()
    }

    /// Registers between a sample and the adder.
    pub fn lead(&self) -> i64 {
        if self.dsp {
            2
        } else {
            i64::from(self.pace == Pace::Serial) + i64::from(self.multiplies())
        }
    }
}

/// The samples and coefficients of one MAC.
type Link = (Vec<Signal>, Vec<i64>);

impl Graph {
    /// Whether `sample` times each coefficient can go into a DSP slice.
    pub fn fits_dsp(&self, sample: Signal, coefficients: &[i64]) -> bool {
        let (sample, factor) = sample.split();
        self.map == Map::Dsp
            && self.range(sample).width() <= Slices::of(self.target).sample_bits
            && Range::spanning(coefficients).times(factor).width() <= 18
    }

    /// Sums the products in a chain of MACs that each do `fold` of them in a frame. With a fold of
    /// 1 they must fit DSP slices. Returns parts whose sum is the result: see [`Self::chain`].
    pub fn serial_chain(&mut self, products: &[(Signal, i64)], fold: usize) -> Vec<Signal> {
        let links = products.chunks(fold).map(|chunk| {
            chunk
                .iter()
                .map(|&(sample, c)| (sample.split().0, c * sample.split().1))
                .unzip()
        });
        self.chain(
            if fold == 1 { Pace::Slow } else { Pace::Serial },
            links.collect(),
        )
    }

    /// One MAC a column, on which several sums take turns: sum `s` takes coefficient `s` of each
    /// column. Returns the parts of each sum.
    pub fn shared_chain(
        &mut self,
        columns: &[(Signal, Vec<i64>)],
        sums: usize,
    ) -> Vec<Vec<Signal>> {
        let links = columns.iter().map(|(sample, coefficients)| {
            let (sample, factor) = sample.split();
            (
                vec![sample],
                coefficients.iter().map(|c| c * factor).collect(),
            )
        });
        let parts = self.chain(Pace::Shared, links.collect());
        (0..sums as u32)
            .map(|slot| parts.iter().map(|&part| Signal { slot, ..part }).collect())
            .collect()
    }

    /// The end of the chain, or of several where the sum would outgrow a slice's accumulator.
    fn chain(&mut self, pace: Pace, links: Vec<Link>) -> Vec<Signal> {
        let fits = |(samples, coefficients): &Link| {
            samples.iter().all(|&s| self.fits_dsp(s, coefficients))
        };
        let dsp = links.iter().all(fits);
        let cascade = Slices::of(self.target).cascade;
        let span = |sums: &[Range]| {
            sums.iter()
                .fold(Range::default(), |all, &sum| all.union(sum))
        };
        let mut parts: Vec<Signal> = Vec::new();
        let (mut sums, mut length): (Vec<Range>, usize) = (Vec::new(), 0);
        for (samples, coefficients) in links {
            let products = samples
                .iter()
                .cycle()
                .zip(&coefficients)
                .map(|(&s, &c)| self.range(s).times(c));
            let own: Vec<Range> = match pace {
                Pace::Shared => products.collect(),
                Pace::Slow | Pace::Serial => vec![products.fold(Range::default(), |a, b| a + b)],
            };
            sums = sums.iter().zip(&own).map(|(&a, &b)| a + b).collect();
            if length == 0 || (dsp && span(&sums).width() > Slices::SUM_BITS) {
                (sums, length) = (own, 0);
            }
            let previous = if length > 0 {
                parts.pop().map(|part| part.unit)
            } else {
                None
            };
            // One serial MAC with very many wide products outgrows a slice by itself.
            let dsp = dsp && span(&sums).width() <= Slices::SUM_BITS;
            let through_c = dsp && length > 0 && length % cascade == 0;
            let mac = Mac {
                pace,
                samples,
                coefficients,
                previous,
                dsp,
                through_c,
            };
            parts.push(self.push(Work::Mac(Box::new(mac)), span(&sums)));
            length += 1;
        }
        parts
    }
}
