//! Builds the candidates of a plan, and says which of two is the better.

use std::sync::Mutex;

use super::choice::{Choice, Limits};
use crate::generator::design::{Design, Spec};
use crate::support::error::Result;
use crate::support::parallel::{lock, map_on_all_cores};

/// One search for the best choice.
pub(super) struct Search<'a> {
    pub spec: &'a Spec,
    pub limits: Limits,
    /// Where the best design so far is kept, if the caller wants the pick's circuit.
    pub leader: Option<&'a Mutex<Option<(Choice, Design)>>>,
}

/// What a choice is picked by: the lowest wins, and an earlier field counts before a later one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    is_forbidden: bool,
    /// A faster clock is the user's to offer; unasked, nothing is traded for the sample rate.
    clocks_not_offered: usize,
    misses_clock: bool,
    overflows_part: bool,
    pub size: usize,
}

impl Rank {
    /// That of a choice of this size that has nothing against it.
    pub fn of_size(size: usize) -> Self {
        Self {
            is_forbidden: false,
            clocks_not_offered: 0,
            misses_clock: false,
            overflows_part: false,
            size,
        }
    }
}

/// A part that the user has named is one more limit.
pub(super) fn is_allowed(choice: &Choice, limits: Limits) -> bool {
    limits.admit(choice) && (choice.spec.part.is_none() || choice.fits())
}

impl<'a> Search<'a> {
    pub fn new(spec: &'a Spec, limits: Limits) -> Self {
        Self {
            spec,
            limits,
            leader: None,
        }
    }

    pub fn offers_clocks(&self) -> bool {
        self.spec.clocks.is_some() || self.limits.fs.is_some()
    }

    pub fn rank(&self, choice: &Choice) -> Rank {
        Rank {
            is_forbidden: !is_allowed(choice, self.limits),
            clocks_not_offered: if self.offers_clocks() {
                0
            } else {
                choice.clocks_per_sample()
            },
            misses_clock: choice.meets_clock() == Some(false),
            overflows_part: !choice.fits(),
            size: choice.size(),
        }
    }

    pub fn cost_all(&self, specs: &[Spec]) -> Result<Vec<Choice>> {
        let terms = self.spec.request()?.terms();
        // The architectures that search come last and take longest, so they are started first.
        let backwards: Vec<&Spec> = specs.iter().rev().collect();
        let choices = map_on_all_cores(&backwards, terms, |spec| self.cost(spec));
        choices.into_iter().rev().collect()
    }

    fn cost(&self, spec: &Spec) -> Result<Choice> {
        let design = Design::new(spec)?;
        let choice = Choice::of(spec, &design);
        if let Some(mut leader) = self.leader.map(lock) {
            let is_beaten = |(best, _): &(Choice, _)| self.rank(&choice) < self.rank(best);
            if leader.as_ref().is_none_or(is_beaten) {
                *leader = Some((choice.clone(), design));
            }
        }
        Ok(choice)
    }
}
