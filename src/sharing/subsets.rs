//! The subsets of a group of filters: the taps on which all its filters agree in one pattern.

use rustc_hash::FxHashMap;

use super::cost::{Operations, Outer, best_groups, group_ranges};
use crate::bank::Bank;

/// Whether a pattern and its negative make one subset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signs {
    /// They are two subsets, as in the paper.
    Apart,
    /// They are one, whose sum subtracts some of its samples: taps need only equal magnitudes.
    Together,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Subset {
    /// What each filter of the group multiplies the subset's sum by. Not all 0.
    pub pattern: Vec<i32>,
    /// The taps, rising, each with whether its sample is subtracted.
    pub taps: Vec<(usize, bool)>,
}

/// The subsets that are not empty, by their first tap. Linear in the taps, whatever 2^K is.
pub(crate) fn subsets(filters: &[&[i32]], signs: Signs) -> Vec<Subset> {
    let mut index: FxHashMap<Vec<i32>, usize> = FxHashMap::default();
    let mut subsets: Vec<Subset> = Vec::new();
    let mut pattern = Vec::new();
    for m in 0..filters.first().map_or(0, |filter| filter.len()) {
        pattern.clear();
        pattern.extend(filters.iter().map(|filter| filter[m]));
        let Some(&lead) = pattern.iter().find(|&&tap| tap != 0) else {
            continue;
        };
        let negate = signs == Signs::Together && lead < 0;
        if negate {
            pattern.iter_mut().for_each(|tap| *tap = -*tap);
        }
        let at = index.get(&pattern).copied().unwrap_or_else(|| {
            index.insert(pattern.clone(), subsets.len());
            subsets.push(Subset {
                pattern: pattern.clone(),
                taps: Vec::new(),
            });
            subsets.len() - 1
        });
        subsets[at].taps.push((m, negate));
    }
    subsets
}

/// Whether every tap is −1, 0 or 1, which is the paper's case.
pub(crate) fn is_unit(bank: &Bank) -> bool {
    bank.rows().flatten().all(|tap| tap.abs() <= 1)
}

/// The paper's operation count for these very taps: empty subsets and zero taps cost nothing.
pub(crate) fn actual(bank: &Bank, g: usize, outer: Outer) -> Operations {
    let signs = if is_unit(bank) {
        Signs::Apart
    } else {
        Signs::Together
    };
    let (mut taps, mut terms) = (0, 0);
    for group in group_ranges(bank.k(), g) {
        let subsets = subsets(
            &group.clone().map(|k| bank.row(k)).collect::<Vec<_>>(),
            signs,
        );
        taps += subsets
            .iter()
            .map(|subset| subset.taps.len())
            .sum::<usize>();
        for i in 0..group.len() {
            let used = subsets
                .iter()
                .filter(|subset| subset.pattern[i] != 0)
                .count();
            terms += used.saturating_sub(usize::from(outer == Outer::Tree));
        }
    }
    Operations {
        subset: taps as f64,
        outer: terms as f64,
    }
}

/// The paper's G for ±1 taps. Its formula does not hold for other taps, so for them this is the G,
/// of a few, that leaves the fewest products.
pub(crate) fn default_groups(bank: &Bank) -> usize {
    let k = bank.k();
    if is_unit(bank) {
        return best_groups(k, bank.m());
    }
    let cost = |g: usize| {
        let count = actual(bank, g, Outer::Mac);
        // A product takes about three adders.
        count.subset + 3.0 * count.outer
    };
    let candidates = [k, k.div_ceil(2), k.div_ceil(3), k.div_ceil(4), 1].map(|g| (cost(g), g));
    candidates
        .into_iter()
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(k, |best| best.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILTERS: [&[i32]; 2] = [&[1, -1, 1, 0, -1], &[1, -1, -1, 0, -1]];

    #[test]
    fn taps_fall_into_subsets_by_pattern() {
        let subset = |pattern: &[i32], taps: &[(usize, bool)]| Subset {
            pattern: pattern.into(),
            taps: taps.into(),
        };
        assert_eq!(
            subsets(&FILTERS, Signs::Apart),
            [
                subset(&[1, 1], &[(0, false)]),
                subset(&[-1, -1], &[(1, false), (4, false)]),
                subset(&[1, -1], &[(2, false)])
            ]
        );
        assert_eq!(
            subsets(&FILTERS, Signs::Together)[0],
            subset(&[1, 1], &[(0, false), (1, true), (4, true)])
        );
    }

    #[test]
    fn the_real_count_leaves_out_empty_subsets() {
        let bank = Bank::new(&FILTERS).unwrap();
        assert_eq!(
            actual(&bank, 1, Outer::Mac),
            Operations {
                subset: 4.0,
                outer: 6.0
            }
        );
        assert_eq!(actual(&bank, 1, Outer::Tree).total(), 8.0);
        assert_eq!(
            actual(&Bank::random(8, 120, 50).unwrap(), 2, Outer::Mac).total(),
            368.0
        );
    }

    #[test]
    fn one_group_of_64_filters_has_at_most_m_subsets() {
        assert_eq!(
            actual(&Bank::random(64, 100, 1).unwrap(), 1, Outer::Mac).outer,
            6400.0
        );
    }
}
