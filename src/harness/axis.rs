//! The AXI4-Stream wrapper.

use crate::contract::Contract;
use crate::verilog::{ModuleName, fill};

/// The AXI4-Stream wrapper.
pub(crate) fn axis(contract: &Contract, name: &ModuleName) -> String {
    let (width, out_width) = (contract.request.width as usize, contract.out_width as usize);
    // A new sample's U outputs, and two of earlier samples that are not in the FIFO yet.
    let on_the_way = contract.request.rate.u + 2;
    // With one word waiting, as it does at full rate, a sample must still get in.
    let address = on_the_way.ilog2() as usize + 1;
    let words = [
        ("K", contract.out_words()),
        ("WIDTH", width),
        ("IN_BITS", width.next_multiple_of(8)),
        ("OUT_WIDTH", out_width),
        ("OUT_BITS", out_width.next_multiple_of(8)),
        ("ADDRESS", address),
        ("LIMIT", (1 << address) - on_the_way),
    ];
    fill(include_str!("../../rtl/axis.v"), name, &words)
}
