//! A large job cut down, to tell quickly about how large its designs are.
//!
//! A *miniature* is the same job on the middle taps of each filter, and on fewer lanes. A design's
//! estimate there, times the least that it can grow by, is its *floor*.

use std::sync::Arc;

use super::choice::Choice;
use crate::device::{Estimate, Map};
use crate::generator::arch::Arch;
use crate::generator::design::{Design, Spec};
use crate::generator::request::Request;
use crate::support::error::Result;
use crate::taps::bank::Bank;

/// A miniature is halved for as long as it has more terms than this, and than this share of the job.
const MINIATURE_TERMS: usize = 400;
const MOST_SHRINKING: usize = 256;
/// A miniature's filters keep this many taps, and this many for each branch and lane.
const FEWEST_TAPS: usize = 32;
const FEWEST_TAPS_A_BRANCH: usize = 2;
/// Longer filters have more to share: up to this many times fewer adders a term.
const MOST_ECONOMY: f64 = 4.0;
/// No architecture shares more as it grows than `strided` does, to within this.
const GROWTH_TOLERANCE: f64 = 0.9;

/// A job cut down.
pub(super) struct Miniature {
    bank: Arc<Bank>,
    lanes: usize,
    /// How many times more terms the job has, with its lanes sharing their products.
    scale: f64,
    /// How many times fewer adders a term the job may need than the miniature.
    most_economy: f64,
    pub terms: usize,
}

impl Miniature {
    /// `None` for a job that is small, or cannot be made much smaller.
    pub fn of(spec: &Spec) -> Option<Self> {
        let all_terms = spec.request().ok().filter(Request::is_large)?.terms();
        let (bank, mut lanes, mut taps) = (&spec.bank, spec.lanes, spec.bank.m());
        let (mut shrinking, mut shared) = (1, 1.0);
        while all_terms / shrinking > MINIATURE_TERMS && shrinking < MOST_SHRINKING {
            // Halving the lanes with the taps keeps the filters of the fast FIR algorithm as they are.
            let halves_lanes = lanes.is_multiple_of(4) && (spec.channels, spec.d) == (1, 1);
            if taps / 2
                < FEWEST_TAPS
                    .max(FEWEST_TAPS_A_BRANCH * spec.u * lanes / (1 + usize::from(halves_lanes)))
            {
                break;
            }
            (taps, shrinking) = (taps / 2, shrinking * 2);
            if halves_lanes {
                (lanes, shrinking, shared) = (lanes / 2, shrinking * 2, shared * 0.75);
            }
        }
        // As many go from either end, so symmetric taps stay so.
        let cut = (bank.m() - taps) / 2;
        let middle = |row: &[i32]| row[cut..row.len() - cut].to_vec();
        let real: Vec<_> = bank.rows().map(middle).collect();
        let bank = match bank.is_complex() {
            true => Bank::complex(&real, &bank.imag_rows().map(middle).collect::<Vec<_>>()),
            false => Bank::new(&real),
        };
        let mut miniature = Self {
            bank: bank.ok()?.into(),
            lanes,
            scale: 1.0,
            most_economy: MOST_ECONOMY,
            terms: 0,
        };
        miniature.terms = miniature.spec(spec).request().ok()?.terms();
        miniature.scale = shared * all_terms as f64 / miniature.terms as f64;
        // A code with a recursion, such as Golay's, needs hardly more adders however long it is.
        if Arch::looks_for_recursions(&spec.bank) {
            miniature.most_economy = miniature.scale;
        }
        (shrinking >= 4 && miniature.terms > 0).then_some(miniature)
    }

    fn spec(&self, candidate: &Spec) -> Spec {
        // Its outputs may have fewer bits than the job rounds off.
        Spec {
            bank: self.bank.clone(),
            lanes: self.lanes,
            out_shift: None,
            ..candidate.clone()
        }
    }

    /// A candidate, costed for the miniature.
    pub fn cost(&self, candidate: &Spec) -> Result<Choice> {
        Ok(Choice::of(
            candidate,
            &Design::rough(&self.spec(candidate))?,
        ))
    }

    /// The least that the choice for the whole job can take, if that for the miniature is `small`.
    /// `strided_growth` is the least that `strided` has grown by, if it has been built for both.
    pub fn floor(&self, small: &Choice, strided_growth: Option<f64>) -> Choice {
        let growth = self.least_growth(small, strided_growth).max(1.0);
        let grown = |count: usize| (count as f64 * growth) as usize;
        let estimate = Estimate {
            luts: grown(small.estimate.luts),
            ffs: grown(small.estimate.ffs),
            dsps: grown(small.estimate.dsps),
            ..small.estimate
        };
        Choice {
            estimate,
            ..small.clone()
        }
    }

    fn least_growth(&self, small: &Choice, of_strided: Option<f64>) -> f64 {
        if small.spec.arch != Arch::Folded {
            return of_strided.map_or(self.scale / self.most_economy, |growth| {
                growth * GROWTH_TOLERANCE
            });
        }
        // Engines that have clocks to spare take more taps at no cost.
        let products = self.bank.k() * self.bank.m() * self.lanes / small.spec.d;
        let busy = (products as f64 / small.spec.clocks.unwrap_or(small.spec.u) as f64).min(1.0);
        self.scale * busy
            / if small.spec.map == Some(Map::Dsp) {
                MOST_ECONOMY
            } else {
                2.0
            }
    }
}
