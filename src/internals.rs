//! What the repository's own benchmarks, in `xtask`, use of the library's insides. No part of the
//! API: it can change in any release.

pub mod bench {
    pub use crate::bench::*;
}

pub mod flow {
    pub use crate::flow::*;
}

pub mod netlist {
    pub use crate::netlist::*;
}

pub mod report {
    pub use crate::report::*;
}

pub mod files {
    pub use crate::files::*;
}

pub mod progress {
    pub use crate::progress::*;
}

pub use crate::contract::Contract;
pub use crate::text::Text;
pub use crate::verilog::{ModuleName, fill};
