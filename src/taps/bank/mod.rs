//! The taps: where they come from, and what filtering with them must give.

mod codes;
mod random;
mod rate;

pub use codes::Code;
pub use rate::Rate;
pub(crate) use rate::gcd;

use rustfft::num_complex::Complex64;

use crate::support::error::{Error, Result};
use crate::support::text::counted;

/// Most filters in a bank, and most polyphase branches (K·U).
pub(crate) const MAX_FILTERS: usize = 1024;
/// Most taps in a filter.
pub(crate) const MAX_TAPS: usize = 65_536;
/// Most taps in a whole bank.
pub(crate) const MAX_TOTAL_TAPS: usize = 1 << 22;
/// Bits of a signed tap.
pub(crate) const TAP_BITS: u32 = 32;

/// K filters of M integer taps each, all on one input.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Bank {
    m: usize,
    /// Row-major.
    taps: Vec<i32>,
    /// The imaginary parts, laid out as `taps`; empty for real taps.
    imag: Vec<i32>,
    /// With `keep_gain`, the bits of each tap that are its fraction. A design rounds them off its outputs.
    pub(super) fraction_bits: Option<u32>,
}

impl Bank {
    /// A bank with one filter a row, `h[0]` first.
    ///
    /// # Errors
    /// No taps, rows of unequal length, or a size past the limits.
    pub fn new(rows: &[impl AsRef<[i32]>]) -> Result<Self> {
        let m = rows.first().map_or(0, |row| row.as_ref().len());
        check_size(rows.len(), m)?;
        let mut taps = Vec::with_capacity(rows.len() * m);
        for (k, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            if row.len() != m {
                let n = row.len();
                return Err(Error::input(format!(
                    "filter {k} has {n} taps, but filter 0 has {m}"
                )));
            }
            taps.extend_from_slice(row);
        }
        Ok(Self {
            m,
            taps,
            imag: Vec::new(),
            fraction_bits: None,
        })
    }

    /// A bank of complex taps, from their real and their imaginary parts.
    ///
    /// # Errors
    /// As for [`Bank::new`], or the two parts differ in shape.
    pub fn complex(real: &[impl AsRef<[i32]>], imag: &[impl AsRef<[i32]>]) -> Result<Self> {
        let (real, imag) = (Self::new(real)?, Self::new(imag)?);
        let [real_shape, imag_shape] =
            [&real, &imag].map(|part| format!("{}×{}", part.k(), part.m));
        if real_shape != imag_shape {
            return Err(Error::input(format!(
                "the real parts are {real_shape}, but the imaginary parts are {imag_shape}"
            )));
        }
        Ok(Self {
            imag: imag.taps,
            ..real
        })
    }

    /// Whether the taps have imaginary parts, so that the samples are complex too.
    pub fn is_complex(&self) -> bool {
        !self.imag.is_empty()
    }

    /// Whether every real and imaginary part is −1, 0 or 1.
    pub(crate) fn has_only_signs(&self) -> bool {
        let mut parts = self.rows().chain(self.imag_rows()).flatten();
        parts.all(|part| (-1..=1).contains(part))
    }

    /// The imaginary parts of the filters, as [`Bank::rows`] gives the real parts. A real bank has none.
    pub fn imag_rows(&self) -> impl ExactSizeIterator<Item = &[i32]> {
        self.imag.chunks(self.m)
    }

    /// The imaginary parts of filter `k`, if the taps are complex.
    pub(crate) fn imag_row(&self, k: usize) -> Option<&[i32]> {
        self.imag_rows().nth(k)
    }

    /// The taps of filter `k` as complex numbers, whether or not the bank is complex.
    pub(crate) fn complex_row(&self, k: usize) -> Vec<Complex64> {
        let imag = self.imag_row(k);
        let tap = |(i, &real): (usize, &i32)| {
            Complex64::new(real.into(), imag.map_or(0, |imag| imag[i]).into())
        };
        self.row(k).iter().enumerate().map(tap).collect()
    }

    /// Such as `2 filters of 16 complex taps`.
    pub(crate) fn shape_in_words(&self) -> String {
        let noun = ["tap", "complex tap"][usize::from(self.is_complex())];
        let (filters, taps) = (counted(self.k(), "filter"), counted(self.m, noun));
        format!("{filters} of {taps}")
    }

    pub(crate) fn fraction_bits(&self) -> Option<u32> {
        self.fraction_bits
    }

    /// The number of filters.
    pub fn k(&self) -> usize {
        self.taps.len() / self.m
    }

    /// The number of taps in each filter.
    pub fn m(&self) -> usize {
        self.m
    }

    /// The filters, each `h[0]` first.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[i32]> {
        self.taps.chunks(self.m)
    }

    pub(crate) fn row(&self, k: usize) -> &[i32] {
        &self.taps[k * self.m..][..self.m]
    }
}

/// Refuses a size past the limits. Call it before allocating anything of that size.
pub(crate) fn check_size(k: usize, m: usize) -> Result<()> {
    let problem = if !(1..=MAX_FILTERS).contains(&k) {
        format!("K is {k}; a bank has 1 to {MAX_FILTERS} filters")
    } else if !(1..=MAX_TAPS).contains(&m) {
        format!("M is {m}; a filter has 1 to {MAX_TAPS} taps")
    } else if k * m > MAX_TOTAL_TAPS {
        format!(
            "K·M is {}; a bank has at most {MAX_TOTAL_TAPS} taps in all",
            k * m
        )
    } else {
        return Ok(());
    };
    Err(Error::input(problem))
}
