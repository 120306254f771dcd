//! The iCE40 parts. The LP's and HX's figures are those of their data sheet's selection guide, and the
//! UP5K's those of nextpnr. The UP3K's four multipliers have not been checked against a source.

use crate::device::part::Die;
use crate::device::resources::Estimate;

// Each series has one speed.
const LP: &[&str] = &["lp"];
const HX: &[&str] = &["hx"];
const UP: &[&str] = &["up"];

/// A die with these logic cells, each a LUT and a flip-flop, multipliers and block RAMs.
const fn die(
    name: &'static str,
    grades: &'static [&'static str],
    [cells, dsps, block_rams]: [usize; 3],
    nextpnr: &'static str,
) -> Die {
    Die {
        name,
        capacity: Estimate {
            luts: cells,
            ffs: cells,
            dsps,
            block_rams,
            passing_luts: 0,
        },
        grades,
        nextpnr: Some(nextpnr),
    }
}

pub(super) const HX8K: Die = die("ice40hx8k", HX, [7680, 0, 32], "--hx8k --package ct256");

pub(super) const ALL: &[Die] = &[
    die("ice40lp1k", LP, [1280, 0, 16], "--lp1k --package cm81"),
    die("ice40lp4k", LP, [3520, 0, 20], "--lp4k --package cm81"),
    die("ice40lp8k", LP, [7680, 0, 32], "--lp8k --package cm81"),
    die("ice40hx1k", HX, [1280, 0, 16], "--hx1k --package tq144"),
    die("ice40hx4k", HX, [3520, 0, 20], "--hx4k --package tq144"),
    HX8K,
    die("ice40up3k", UP, [2800, 4, 20], "--up3k --package sg48"),
    die("ice40up5k", UP, [5280, 8, 30], "--up5k --package sg48"),
];
