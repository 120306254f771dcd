//! Interpolation and decimation: the polyphase split and the reference convolution.

use super::{Bank, MAX_FILTERS};
use crate::error::{Error, Result};

/// Each filter interpolates by `u` or decimates by `d`; at least one of the two is 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rate {
    pub u: usize,
    pub d: usize,
}

impl Rate {
    /// The largest U or D.
    pub const MAX: usize = 1024;

    /// Checks the factors against each other and against a bank of `k` filters.
    pub fn new(u: usize, d: usize, k: usize) -> Result<Self> {
        for (name, factor) in [("U", u), ("D", d)] {
            if !(1..=Self::MAX).contains(&factor) {
                return Err(Error::input(format!(
                    "{name} is {factor}; valid: 1 to {}",
                    Self::MAX
                )));
            }
        }
        if u > 1 && d > 1 {
            return Err(Error::input(format!(
                "U is {u} and D is {d}; a bank interpolates or decimates, so one of them must be 1"
            )));
        }
        if k * u > MAX_FILTERS {
            return Err(Error::input(format!(
                "K·U is {}; a bank has at most {MAX_FILTERS} polyphase branches",
                k * u
            )));
        }
        Ok(Self { u, d })
    }
}

impl Bank {
    /// The K·U branches: row `k·U + p` holds `h_k[p], h_k[p+U], ...`, padded with 0.
    pub(crate) fn polyphase(&self, u: usize) -> Bank {
        let m = self.m.div_ceil(u);
        let mut taps = Vec::with_capacity(self.k() * u * m);
        for row in self.rows() {
            for p in 0..u {
                taps.extend((0..m).map(|i| row.get(p + i * u).copied().unwrap_or(0)));
            }
        }
        Bank::real(m, taps)
    }

    /// The `n`-th output of filter `k`, straight from the definition: stuff zeros, convolve, keep
    /// every D-th. `None` while `x` lacks the newest sample that it depends on.
    pub(crate) fn reference(&self, rate: Rate, k: usize, x: &[i64], n: usize) -> Option<i64> {
        let at = n * rate.d;
        let past = x.get(..=at / rate.u)?;
        let product = |(&h, &x): (&i32, &i64)| i64::from(h) * x;
        Some(match rate.u {
            // Without a step the loop is several times quicker.
            1 => self.row(k).iter().zip(past.iter().rev()).map(product).sum(),
            u => self
                .row(k)
                .iter()
                .skip(at % u)
                .step_by(u)
                .zip(past.iter().rev())
                .map(product)
                .sum(),
        })
    }

    /// All outputs of filter `k` for `x`. Takes time only for samples that are not 0.
    pub(crate) fn convolve(&self, rate: Rate, k: usize, x: &[i64]) -> Vec<i64> {
        let mut y = vec![0; x.len() * rate.u];
        for (i, &sample) in x.iter().enumerate().filter(|sample| *sample.1 != 0) {
            y[i * rate.u..]
                .iter_mut()
                .zip(self.row(k))
                .for_each(|(y, &h)| *y += i64::from(h) * sample);
        }
        y.into_iter().step_by(rate.d).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outputs(u: usize, d: usize) -> Vec<i64> {
        let bank = Bank::new(&[[1, -2, 3]]).unwrap();
        let (rate, x) = (Rate { u, d }, [10, 1, 100]);
        let y: Vec<i64> = (0..)
            .map_while(|n| bank.reference(rate, 0, &x, n))
            .collect();
        assert_eq!(bank.convolve(rate, 0, &x), y);
        y
    }

    #[test]
    fn reference_matches_worked_examples() {
        assert_eq!(outputs(1, 1), [10, -19, 128]);
        assert_eq!(outputs(2, 1), [10, -20, 31, -2, 103, -200]);
        assert_eq!(outputs(1, 2), [10, 128]);
    }

    #[test]
    fn polyphase_pads_with_zeros() {
        let bank = Bank::new(&[[1, 2, 3], [4, 5, 6]]).unwrap();
        assert_eq!(
            bank.polyphase(2),
            Bank::new(&[[1, 3], [2, 0], [4, 6], [5, 0]]).unwrap()
        );
    }
}
