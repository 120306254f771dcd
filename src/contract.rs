//! What a design promises at its ports.

use crate::request::Request;

/// The request that a design meets, and the widths and timing that it meets it with.
#[derive(Debug, Clone)]
pub struct Contract {
    pub request: Request,
    /// Bits of an output word.
    pub out_width: u32,
    /// Consecutive groups in `out_data`. A group is the K filters' outputs for one time and channel.
    pub out_lanes: usize,
    /// `in_ready` is high exactly when this many clocks have passed since the last transfer.
    pub clocks_per_sample: usize,
    /// Further input transfers that an output transfer may wait for, after the one that brings the
    /// newest sample of its last group.
    pub latency: usize,
    /// With `clear`, the clocks after a reset for which `in_ready` stays low; otherwise 0.
    pub clear_clocks: usize,
}

impl Contract {
    /// Words in `in_data`.
    pub fn in_words(&self) -> usize {
        self.request.lanes * self.request.parts()
    }

    /// Words in `out_data`.
    pub fn out_words(&self) -> usize {
        self.out_lanes * self.request.bank.k() * self.request.parts()
    }

    /// Bits of `in_data`.
    pub fn in_bits(&self) -> usize {
        self.in_words() * self.request.width as usize
    }

    /// Bits of `out_data`.
    pub fn out_bits(&self) -> usize {
        self.out_words() * self.out_width as usize
    }
}
