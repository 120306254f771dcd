//! `strided`: tables of partial sums over every S-th tap, feeding transposed chains.
//!
//! With M = S·L, H(z) = Σ_{j<S} z^−j · P_j(z^S). Each P_j is a pattern of L taps on the same L
//! samples, whatever j and whichever the filter, so each pattern is summed once, in a table. A
//! filter is then a chain of S − 1 adders whose pipeline registers are its delays.

mod layout;
mod pairs;
mod search;
mod table;

pub(super) use search::build;
