//! The values that a word can take, and the bits that this needs.

use std::ops::Add;

/// `lo..=hi`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Range {
    pub lo: i64,
    pub hi: i64,
}

impl Range {
    /// All values of a two's complement word.
    pub fn signed(width: u32) -> Self {
        Self {
            lo: -(1 << (width - 1)),
            hi: (1 << (width - 1)) - 1,
        }
    }

    /// The smallest range with 0 and all of `values`.
    pub fn spanning(values: &[i64]) -> Self {
        values.iter().fold(Self::default(), |range, &v| {
            range.union(Self { lo: v, hi: v })
        })
    }

    pub fn times(self, factor: i64) -> Self {
        let (a, b) = (self.lo * factor, self.hi * factor);
        Self {
            lo: a.min(b),
            hi: a.max(b),
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            lo: self.lo.min(other.lo),
            hi: self.hi.max(other.hi),
        }
    }

    /// Whether multiplying by any of its values is at most a change of sign.
    pub fn is_sign(self) -> bool {
        self.lo >= -1 && self.hi <= 1
    }

    /// Bits in two's complement.
    pub fn width(self) -> u32 {
        65 - (self.hi.max(0) | !self.lo.min(-1)).leading_zeros()
    }
}

impl Add for Range {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            lo: self.lo + other.lo,
            hi: self.hi + other.hi,
        }
    }
}

/// The low `width` bits of `value`, read as two's complement.
pub(super) fn wrap(value: i64, width: u32) -> i64 {
    value << (64 - width) >> (64 - width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_exact() {
        let x = Range::signed(12);
        assert_eq!(x.width(), 12);
        assert_eq!(x.times(-1).width(), 13);
        assert_eq!((x + x.times(-3)).width(), 14);
        assert_eq!(x.times(-4).width(), 15);
        assert_eq!(Range::default().width(), 1);
    }
}
