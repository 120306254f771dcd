//! Amounts of a device's resources. An [`Estimate`] is what a design takes, and also what a part has.

use std::iter::Sum;
use std::ops::{Add, AddAssign};

use super::part::Part;
use super::target::Target;

/// What a design takes of a device. The count of DSP slices is exact; the others are estimates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Estimate {
    /// LUTs, as logic and as memory.
    pub luts: usize,
    /// Flip-flops.
    pub ffs: usize,
    /// DSP slices.
    pub dsps: usize,
    /// Block RAMs of the family's smallest size: 18 kbit, or 4 kbit on the iCE40.
    pub block_rams: usize,
    /// LUTs that only pass a signal on to their flip-flop. Synthesis does not count them, and nor
    /// does `luts`, but the part must have them.
    pub(crate) passing_luts: usize,
}

impl Estimate {
    pub(crate) const ONE_DSP: Self = Self::new(0, 0, 1, 0);

    pub(crate) const fn new(luts: usize, ffs: usize, dsps: usize, block_rams: usize) -> Self {
        Self {
            luts,
            ffs,
            dsps,
            block_rams,
            passing_luts: 0,
        }
    }

    pub(crate) fn fabric(luts: u32, ffs: u32) -> Self {
        Self::new(luts as usize, ffs as usize, 0, 0)
    }

    /// All the LUTs that it occupies once it is placed.
    pub(crate) fn placed_luts(self) -> usize {
        self.luts + self.passing_luts
    }

    /// Its size on the ZU7EV, the default part. Each resource weighs the inverse of how many that has:
    /// 460,800 flip-flops, half as many LUTs, 1,728 DSP slices and 624 block RAMs of 18 kbit.
    /// [`crate::Choice::size`] is the same on the part that a plan is for.
    pub fn cost(self) -> usize {
        Part::default_for(Target::Xcup).size(self)
    }
}

impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            luts: self.luts + other.luts,
            ffs: self.ffs + other.ffs,
            dsps: self.dsps + other.dsps,
            block_rams: self.block_rams + other.block_rams,
            passing_luts: self.passing_luts + other.passing_luts,
        }
    }
}

impl AddAssign for Estimate {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}
