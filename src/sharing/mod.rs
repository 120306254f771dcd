//! The paper's method: groups of filters, their subsets of taps, and what both cost.

mod cost;
mod digits;
mod subsets;

pub(crate) use cost::{Outer, best_groups, continuous, discrete, group_ranges};
pub(crate) use digits::{planes, signed_digits};
pub(crate) use subsets::{Signs, Subset, actual, default_groups, is_unit, subsets};
