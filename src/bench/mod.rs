//! Grids of jobs: running, caching, recording and comparing them.

pub(crate) mod row;
