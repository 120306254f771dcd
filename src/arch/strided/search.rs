//! Finds the cheapest layout by building and costing candidates, in a fixed order and with effort
//! bounded by counting, never by the clock.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::pairs;
use super::table::Method;
use crate::arch::Task;
use crate::circuit::Circuit;
use crate::sharing::{Signs, best_groups, group_ranges, signed_digits, subsets};

const LONGEST_PATTERN: usize = 48;
/// Pairs of terms that one candidate may count.
const PAIR_EFFORT: usize = 1_500_000;
/// Banks with more terms than this get only the likeliest variants.
const LARGE: usize = 100_000;

struct Search<'a> {
    task: &'a Task,
    /// Signed digits in all taps: what `direct` would add up.
    terms: usize,
    tried: FxHashSet<Layout>,
    best: Option<(usize, Circuit)>,
}

pub(in crate::arch) fn build(task: &Task) -> Circuit {
    let terms = task
        .branches
        .rows()
        .flatten()
        .map(|&tap| signed_digits(tap.into()).count())
        .sum();
    let mut search = Search {
        task,
        terms,
        tried: FxHashSet::default(),
        best: None,
    };
    let plain = Layout {
        stages: 1,
        tables: 1,
        delayed: false,
        method: Method::Runs(search.arity()),
        groups: None,
    };
    // A three-input chain takes two tables. One table can still win, on a stride that a code favours.
    for tables in (1..search.arity()).rev() {
        let lengths = search.survey(plain, tables);
        for &length in lengths.iter().take(if terms > LARGE { 1 } else { 3 }) {
            search.refine(plain, length, tables);
        }
        if terms > LARGE {
            break;
        }
        search.structure(plain, lengths.first().copied().unwrap_or(1));
    }
    search.best.map_or_else(|| plain.build(task), |best| best.1)
}

impl Search<'_> {
    fn arity(&self) -> usize {
        if self.task.map == crate::target::Map::Ternary {
            3
        } else {
            2
        }
    }

    /// `base` with about `length` taps in each pattern of each of `tables` tables.
    fn sized(&self, base: Layout, length: usize, tables: usize) -> Layout {
        let (m, d) = (self.task.branches.m(), self.task.rate.d);
        // A stage takes whole frames, so a decimator may need more tables than were asked for.
        let tables = tables.max(d.min(m).div_ceil(length));
        Layout {
            stages: m.div_ceil(d).div_ceil((length * tables / d).max(1)),
            tables,
            ..base
        }
    }

    /// Costs a layout, unless it was tried or would take too long.
    fn attempt(&mut self, layout: Layout) -> Option<usize> {
        let patterns = self.task.branches.k() * layout.stages * layout.tables;
        let terms = self.terms.div_ceil(patterns);
        // Long patterns have many pairs and few that recur.
        let effort = if terms > LONGEST_PATTERN {
            PAIR_EFFORT / 10
        } else {
            PAIR_EFFORT.max(4 * self.terms)
        };
        let too_long = layout.method == Method::Pairs && patterns * pairs::work(terms) > effort;
        if too_long || !self.tried.insert(layout) {
            return None;
        }
        let circuit = layout.build(self.task);
        let cost = circuit.estimate().cost();
        if self.best.as_ref().is_none_or(|best| cost < best.0) {
            self.best = Some((cost, circuit));
        }
        Some(cost)
    }

    /// The lengths around the best one for random taps, at which a table is about as large as the
    /// chains that it feeds.
    fn likely_lengths(&self) -> RangeInclusive<usize> {
        let bank = &self.task.branches;
        let values: FxHashSet<i32> = bank.rows().flatten().copied().collect();
        let bits = (bank.k() * bank.m()).max(2).ilog2();
        let best = ((bits - bits.ilog2()) / values.len().max(2).ilog2()) as usize;
        best.saturating_sub(5).max(1)..=best + 1
    }

    /// Pattern lengths from the most promising to the least.
    fn survey(&mut self, plain: Layout, tables: usize) -> Vec<usize> {
        let lengths = if self.terms > LARGE {
            self.likely_lengths()
        } else {
            1..=LONGEST_PATTERN
        };
        let base = Layout {
            delayed: tables > 1,
            ..plain
        };
        let mut costs: Vec<(usize, usize)> = lengths
            .filter_map(|length| Some((self.attempt(self.sized(base, length, tables))?, length)))
            .collect();
        costs.sort_unstable();
        costs.into_iter().map(|(_, length)| length).collect()
    }

    /// Tries each way to build and arrange tables of one pattern length.
    fn refine(&mut self, plain: Layout, length: usize, tables: usize) {
        let arity = self.arity();
        for tables in [1, 2, 4].map(|n| n * tables) {
            for method in [Method::Runs(arity), Method::Runs(2), Method::Pairs] {
                for delayed in [tables > 1, false] {
                    let layout = self.sized(
                        Layout {
                            delayed,
                            method,
                            ..plain
                        },
                        length,
                        tables,
                    );
                    self.attempt(layout);
                    if self.terms <= LARGE / 10 {
                        // One more stage leaves more patterns a tap short, which can share more.
                        self.attempt(Layout {
                            stages: layout.stages + 1,
                            ..layout
                        });
                    }
                    if self.terms > LARGE {
                        break;
                    }
                }
            }
        }
    }

    /// Tries what pays only for taps that are far from random.
    fn structure(&mut self, plain: Layout, length: usize) {
        let bank = &self.task.branches;
        let frames = bank.m().div_ceil(self.task.rate.d);
        for stages in (0..4).map(|i| 1 << i).filter(|&stages| stages <= frames) {
            for method in [Method::Butterflies, Method::Pairs] {
                self.attempt(Layout {
                    stages,
                    method,
                    ..plain
                });
            }
        }
        // With one tap a pattern, the table is a multiplier block.
        self.attempt(self.sized(
            Layout {
                method: Method::Pairs,
                ..plain
            },
            1,
            1,
        ));
        for groups in [1, bank.k().div_ceil(2), best_groups(bank.k(), bank.m())] {
            let count = |group: std::ops::Range<usize>| {
                subsets(
                    &group.map(|k| bank.row(k)).collect::<Vec<_>>(),
                    Signs::Together,
                )
                .len()
            };
            // Each subset becomes a filter of M taps.
            let filters: usize = group_ranges(bank.k(), groups).map(count).sum();
            let shared = Layout {
                groups: Some(groups),
                ..plain
            };
            if filters * bank.m() <= LARGE {
                self.attempt(shared);
            }
            if filters <= 4 * bank.k() {
                self.attempt(self.sized(shared, length, self.arity() - 1));
            }
        }
    }
}
