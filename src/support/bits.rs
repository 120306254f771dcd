//! Words of any width.

/// The low `width` bits of `value`.
pub(crate) fn low_bits(value: i64, width: u32) -> u64 {
    value as u64 & u64::MAX.checked_shr(u64::BITS - width).unwrap_or(0)
}
