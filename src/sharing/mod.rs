//! The paper's method: groups of filters, their subsets of taps, and what both cost.

mod cost;

pub(crate) use cost::{Outer, best_groups, continuous, discrete, group_ranges};
