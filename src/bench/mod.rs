//! Grids of jobs: running, caching, recording and comparing them.

pub(crate) mod grid;
pub(crate) mod input;
pub(crate) mod results;
pub(crate) mod row;
