//! A grid: sets of values in, distinct design points out.

/// Most points in a grid.
pub(crate) const MAX_POINTS: usize = 100_000;
