//! Checks the rounding stage against its definition, on both sides of every boundary that it has:
//! each dropped bit alone and beside the half, each carry's length, and each limit of saturation.

use crate::generator::circuit::{Circuit, Rounder, Run};
use crate::support::bits::low_bits;

pub(super) fn check_rounder(circuit: &Circuit, rounder: &Rounder) -> Result<(), String> {
    let (rounding, clocks) = (circuit.rounding, circuit.rounding_clocks());
    let mut trials = boundaries(rounding.shift, circuit.exact_width);
    trials.retain(|&exact| {
        fits(exact, circuit.exact_width)
            && fits(rounded(exact, rounding.shift), rounding.rounded_width)
    });
    let mut run = Run::new(&rounder.logic);
    let mut state = run.unknown();
    for clock in 0..trials.len() + clocks {
        let exact = trials.get(clock);
        let exact = exact.map(|&exact| low_bits(exact as i64, circuit.exact_width));
        state = run.clock(&state, &[(rounder.exact, exact)]);
        let Some(exact) = clock.checked_sub(clocks).map(|trial| trials[trial]) else {
            continue;
        };
        let largest = (1 << (rounding.out_width - 1)) - 1;
        let wanted = rounded(exact, rounding.shift).clamp(!largest, largest);
        if run.level(rounder.word) != Some(low_bits(wanted as i64, rounding.out_width)) {
            return Err(format!("the exact output {exact} does not become {wanted}"));
        }
    }
    Ok(())
}

/// Whether `bits` bits hold `value` in two's complement.
pub(super) fn fits(value: i128, bits: u32) -> bool {
    matches!(value >> (bits.clamp(1, 127) - 1), 0 | -1)
}

/// To the nearest, and a half to the even one.
pub(super) fn rounded(exact: i128, shift: u32) -> i128 {
    let (floor, unit) = (exact >> shift, 1 << shift);
    let twice_the_rest = 2 * (exact - floor * unit);
    floor + i128::from(twice_the_rest > unit || (twice_the_rest == unit && floor % 2 != 0))
}

fn boundaries(shift: u32, exact_width: u32) -> Vec<i128> {
    let half = 1 << shift >> 1;
    let powers = (0..exact_width - shift).flat_map(|bit| [1 << bit, -1 << bit]);
    let floors = powers.flat_map(|power: i128| [power - 1, power]);
    let around_halves =
        floors.flat_map(|floor| [-1, 0, 1].map(|off| (floor << shift) + half + off));
    let fractions = (0..shift).flat_map(|bit| [1 << bit, half | 1 << bit]);
    let near_zero = fractions.flat_map(|rest| [-2, -1, 0, 1].map(|floor| (floor << shift) + rest));
    around_halves.chain(near_zero).collect()
}
