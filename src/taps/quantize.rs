//! Real taps to integers, and what the rounding does to the frequency response.

use std::fmt;

use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

/// Frequencies a tap. A response of M taps then peaks within 0.05 dB of its largest sample.
const OVERSAMPLING: usize = 16;

/// Integer taps, each the nearest to `scale` times the real one.
#[derive(Debug)]
pub(super) struct Quantized {
    pub rows: Vec<Vec<i32>>,
    bits: u32,
    scale: f64,
    /// The filter whose error is largest beside its own peak gain; `None` if no tap was rounded.
    worst: Option<Worst>,
}

#[derive(Debug, Clone, Copy)]
struct Worst {
    filter: usize,
    /// max |H(ω) − Q(ω)/scale|, in the units of the real taps.
    error: f64,
    /// That over max |H(ω)|.
    ratio: f64,
}

/// One scale for the whole bank, so that the filters keep their gains beside each other: the
/// largest magnitude becomes 2^(bits−1) − 1. Integers that fit already are left as they are.
/// `None` if the taps are too near 0 to be scaled.
pub(super) fn quantize(rows: &[Vec<f64>], bits: u32) -> Option<Quantized> {
    let full = f64::from((1 << (bits - 1)) - 1);
    let taps = || rows.iter().flatten();
    let fits = taps().all(|tap| tap.fract() == 0.0 && (-full - 1.0..=full).contains(tap));
    let scale = if fits {
        1.0
    } else {
        full / taps().fold(0.0, |peak, tap| tap.abs().max(peak))
    };
    if !scale.is_finite() {
        return None;
    }
    let rounded = |row: &Vec<f64>| row.iter().map(|tap| (tap * scale).round() as i32).collect();
    let worst = if fits { None } else { worst(rows, scale) };
    Some(Quantized {
        rows: rows.iter().map(rounded).collect(),
        bits,
        scale,
        worst,
    })
}

fn worst(rows: &[Vec<f64>], scale: f64) -> Option<Worst> {
    let n = (rows.first()?.len() * OVERSAMPLING)
        .next_power_of_two()
        .max(1024);
    let fft = FftPlanner::new().plan_fft_forward(n);
    let mut scratch = vec![Complex::ZERO; fft.get_inplace_scratch_len()];
    let mut x = Vec::with_capacity(n);
    let measure = |(filter, row): (usize, &Vec<f64>)| {
        // One transform serves both real signals: the taps in one part, their errors in the other.
        x.clear();
        x.extend(
            row.iter()
                .map(|tap| tap * scale)
                .map(|tap| Complex::new(tap, tap.round() - tap)),
        );
        if x.iter().all(|tap| tap.im == 0.0) {
            return None;
        }
        x.resize(n, Complex::ZERO);
        fft.process_with_scratch(&mut x, &mut scratch);
        let peak = |sign: f64| {
            let powers = (0..=n / 2).map(|i| (x[i] + x[(n - i) % n].conj() * sign).norm_sqr());
            powers.fold(0.0, f64::max).sqrt() / 2.0
        };
        let (gain, error) = (peak(1.0), peak(-1.0));
        (gain > 0.0).then(|| Worst {
            filter,
            error: error / scale,
            ratio: error / gain,
        })
    };
    rows.iter()
        .enumerate()
        .filter_map(measure)
        .max_by(|a, b| a.ratio.total_cmp(&b.ratio))
}

impl fmt::Display for Quantized {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bits, scale, .. } = self;
        let scale = if (1e-3..1e12).contains(scale) {
            format!("{scale}")
        } else {
            format!("{scale:e}")
        };
        write!(
            f,
            "quantised to {bits} bits with scale {scale}; worst error in the frequency response "
        )?;
        match self.worst {
            None => f.write_str("0"),
            Some(Worst {
                filter,
                error,
                ratio,
            }) => {
                write!(
                    f,
                    "{error:.2e}, {:.1} dB from the peak gain (filter {filter})",
                    20.0 * ratio.log10()
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn the_largest_tap_of_the_bank_takes_full_scale() {
        let quantized = quantize(&[vec![0.25, -0.5, 0.1], vec![0.0, 0.2, 0.05]], 4).unwrap();
        assert_eq!(quantized.rows, [[4, -7, 1], [0, 3, 1]]);
        // Filter 1 is (0, 2.8, 0.7): errors of 0.2 and 0.3 add up at DC, where the gain is 3.5.
        assert_eq!(
            quantized.to_string(),
            "quantised to 4 bits with scale 14; worst error in the frequency response 3.57e-2, \
             -16.9 dB from the peak gain (filter 1)"
        );
    }

    #[test]
    fn integers_that_fit_are_kept() {
        let quantized = quantize(&[vec![-8.0, 3.0]], 4).unwrap();
        assert_eq!(quantized.rows, [[-8, 3]]);
        assert!(
            quantized
                .to_string()
                .ends_with("scale 1; worst error in the frequency response 0")
        );
        assert_eq!(quantize(&[vec![14.0, 4.0]], 4).unwrap().rows, [[7, 2]]);
    }

    #[test]
    fn extreme_magnitudes_are_scaled_or_refused() {
        assert_eq!(
            quantize(&[vec![f64::MAX, -f64::MAX / 4.0]], 8)
                .unwrap()
                .rows,
            [[127, -32]]
        );
        assert!(quantize(&[vec![1e-320]], 8).is_none());
    }

    #[test]
    fn the_error_is_that_of_a_direct_sum_on_a_fine_grid() {
        let taps: Vec<_> = (0..64)
            .map(|i| (f64::from(i * i) * 0.37).sin() / 9.0)
            .collect();
        let quantized = quantize(std::slice::from_ref(&taps), 7).unwrap();
        let at = |omega: f64| {
            let errors = taps
                .iter()
                .zip(&quantized.rows[0])
                .map(|(h, &q)| h - f64::from(q) / quantized.scale);
            errors
                .zip(0..)
                .map(|(e, i)| Complex::from_polar(e, omega * f64::from(i)))
                .sum::<Complex<f64>>()
        };
        let direct = (0..=10_000)
            .map(|i| at(PI * f64::from(i) / 1e4).norm())
            .fold(0.0, f64::max);
        assert!((20.0 * (quantized.worst.unwrap().error / direct).log10()).abs() < 0.05);
    }
}
