//! From a spec to a proved circuit and its files, with no file and no process on the way.

mod build;
mod files;
mod header;
mod manifest;
mod resolve;
mod spec;
#[cfg(test)]
pub(crate) mod tests;

pub use build::Design;
pub(crate) use build::DesignFacts;
pub(crate) use header::Origin;
pub use spec::Spec;
