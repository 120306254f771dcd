//! Grids of jobs: running, caching, recording and comparing them.

pub(crate) mod cache;
pub(crate) mod check;
pub(crate) mod executor;
pub(crate) mod grid;
pub(crate) mod input;
pub(crate) mod measure;
pub(crate) mod parallel;
pub(crate) mod results;
pub(crate) mod row;
pub(crate) mod run;
mod runner;
