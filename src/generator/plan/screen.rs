//! Rules out the candidates of a large job that cannot be the pick, without building them.
//!
//! Each step takes longer for a candidate than the one before, and leaves fewer:
//!
//! 1. `folded` is built, since with clocks to spare nothing else comes near it.
//! 2. One [`Miniature`], that of `strided`, shows whether any other architecture can.
//! 3. Those that may are costed in miniature themselves, which gives each its floor.
//! 4. They are built in the order of their floors, until one beats all the floors left.

use super::choice::Choice;
use super::miniature::Miniature;
use super::search::{Rank, Search};
use crate::device::Map;
use crate::generator::arch::Arch;
use crate::generator::design::{Design, Spec};
use crate::generator::lower::WIDEST_NARROW_SAMPLE;
use crate::support::error::Result;
use crate::support::parallel::map_on_all_cores;

/// With more clocks a transfer than this, a folded design is hardly slower to build than its miniature.
const FEW_CLOCKS: usize = 8;
/// At one clock a transfer, no architecture or mapping is this many times smaller than `strided` in fabric.
const MOST_GAIN_ON_STRIDED: usize = 3;
/// Candidates that are built at once. It does not depend on the cores, so neither does the result.
const BATCH: usize = 2;

struct Screen<'a> {
    search: &'a Search<'a>,
    specs: &'a [Spec],
    miniature: Miniature,
    /// The candidates that have been built, by their index.
    built: Vec<Option<Choice>>,
    /// Those that are neither built nor ruled out.
    open: Vec<usize>,
}

impl Search<'_> {
    /// Each candidate that may be the pick, costed, in the order of `specs`.
    pub(super) fn contenders(&self, specs: &[Spec]) -> Result<Vec<Choice>> {
        let Some(miniature) = Miniature::of(self.spec).filter(|_| specs.len() > 1) else {
            return self.cost_all(specs);
        };
        let mut screen = Screen {
            search: self,
            specs,
            miniature,
            built: vec![None; specs.len()],
            open: (0..specs.len()).collect(),
        };
        screen.build_folded()?;
        screen.compare_with_strided();
        screen.build_by_floors()?;
        Ok(screen.built.into_iter().flatten().collect())
    }
}

impl Screen<'_> {
    fn build(&mut self, batch: &[usize]) -> Result<()> {
        let specs: Vec<Spec> = batch.iter().map(|&at| self.specs[at].clone()).collect();
        for (&index, choice) in batch.iter().zip(self.search.cost_all(&specs)?) {
            self.built[index] = Some(choice);
        }
        self.open.retain(|index| !batch.contains(index));
        Ok(())
    }

    fn best(&self) -> Option<Rank> {
        let built = self.built.iter().flatten();
        let within_limits = built.filter(|choice| self.search.limits.admit(choice));
        within_limits.map(|choice| self.search.rank(choice)).min()
    }

    /// The size of the best so far, if only a smaller design can be better.
    fn size_to_beat(&self) -> Option<usize> {
        let best = self.best()?;
        (best == Rank::of_size(best.size)).then_some(best.size)
    }

    fn build_folded(&mut self) -> Result<()> {
        let (specs, job) = (self.specs, self.search.spec);
        let mut folded: Vec<usize> = self.open.clone();
        folded.retain(|&index| specs[index].arch == Arch::Folded);
        let has_many_clocks = |&index: &usize| specs[index].clocks > Some(FEW_CLOCKS);
        if !folded.iter().any(has_many_clocks) {
            // This one is quick, and is what a user with multipliers wants to compare the pick with.
            folded.retain(|&index| specs[index].map == Some(Map::Dsp));
        }
        // The likelier mapping goes first, so that the other's search can stop early.
        let likelier = match job.width <= WIDEST_NARROW_SAMPLE {
            true => Map::Fabric,
            false => Arch::Folded.default_map(job.device()?, &job.bank),
        };
        folded.sort_by_key(|&index| specs[index].map != Some(likelier));
        for index in folded {
            match self.size_to_beat() {
                Some(size) if !Design::is_smaller_than(&specs[index], size)? => {
                    self.open.retain(|&other| other != index);
                }
                _ => self.build(&[index])?,
            }
        }
        Ok(())
    }

    fn compare_with_strided(&mut self) {
        let (specs, job) = (self.specs, self.search.spec);
        let Some(size_to_beat) = self.size_to_beat().filter(|_| !self.open.is_empty()) else {
            return;
        };
        let Ok(small) = self.miniature.cost(&Spec {
            arch: Arch::Strided,
            map: Some(Map::Fabric),
            ..job.clone()
        }) else {
            return;
        };
        let least_at_one_clock = self.miniature.floor(&small, None).size() / MOST_GAIN_ON_STRIDED;
        self.open.retain(|&index| {
            let Spec {
                arch, groups, fold, ..
            } = specs[index];
            let ticks =
                arch.ticks_needed(job.bank.k() * job.u, groups.unwrap_or(1), fold.unwrap_or(1));
            arch == Arch::Folded || least_at_one_clock / ticks.div_ceil(job.d) < size_to_beat
        });
    }

    fn build_by_floors(&mut self) -> Result<()> {
        let (specs, open) = (self.specs, self.open.clone());
        let small = map_on_all_cores(&open, self.miniature.terms, |&index| {
            Ok((index, self.miniature.cost(&specs[index])?))
        });
        let Ok(small) = small.into_iter().collect::<Result<Vec<(usize, Choice)>>>() else {
            return self.build(&open);
        };
        let is_strided = |index: usize| specs[index].arch == Arch::Strided;
        loop {
            let growths = small.iter().filter_map(|(index, small)| {
                let whole = self.built[*index].as_ref().filter(|_| is_strided(*index))?;
                Some(whole.size() as f64 / small.size() as f64)
            });
            let (strided_growth, best) = (growths.reduce(f64::min), self.best());
            let unbuilt = small.iter().filter(|(index, _)| self.open.contains(index));
            let floors = unbuilt.map(|(index, small)| {
                let floor = self.miniature.floor(small, strided_growth);
                (self.search.rank(&floor), *index)
            });
            let mut floors: Vec<(Rank, usize)> = floors.collect();
            floors.retain(|(floor, _)| best.is_none_or(|best| *floor < best));
            floors.sort_unstable();
            let mut batch: Vec<usize> = floors.into_iter().map(|(_, index)| index).collect();
            let Some(&first) = batch.first() else {
                return Ok(());
            };
            // The first `strided` raises the floors of all that are not folded, so it goes before them.
            let strided = batch.iter().copied().find(|&index| is_strided(index));
            match strided.filter(|_| strided_growth.is_none()) {
                _ if specs[first].arch == Arch::Folded => batch.truncate(1),
                Some(strided) => batch = vec![strided],
                None => batch.truncate(BATCH),
            }
            self.build(&batch)?;
        }
    }
}
