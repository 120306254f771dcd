//! The ECP5 parts. The 12F's and 85F's figures are those of Lattice Diamond's map reports, and the
//! 25F's and 45F's those of nextpnr. nextpnr itself lets a 12F use all of a 25F.

use crate::device::part::Die;
use crate::device::resources::Estimate;

/// What a die holds: LUTs, multipliers of 18 × 18 bits, and block RAMs. It has a flip-flop for each LUT.
const fn holds(luts: usize, dsps: usize, block_rams: usize) -> Estimate {
    Estimate {
        luts,
        ffs: luts,
        dsps,
        block_rams,
        passing_luts: 0,
    }
}

const K12: Estimate = holds(12_096, 28, 32);
const K25: Estimate = holds(24_288, 28, 56);
const K45: Estimate = holds(43_848, 72, 108);
const K85: Estimate = holds(83_640, 156, 208);

const fn die(name: &'static str, capacity: Estimate, nextpnr: &'static str) -> Die {
    Die {
        name,
        capacity,
        grades: &["6", "7", "8"],
        nextpnr: Some(nextpnr),
    }
}

/// The 5G parts come only in the fastest grade.
const fn die_5g(name: &'static str, capacity: Estimate, nextpnr: &'static str) -> Die {
    Die {
        grades: &["8"],
        ..die(name, capacity, nextpnr)
    }
}

pub(super) const U85: Die = die("lfe5u-85f", K85, "--85k --package CABGA381");

pub(super) const ALL: &[Die] = &[
    die("lfe5u-12f", K12, "--12k --package CABGA381"),
    die("lfe5u-25f", K25, "--25k --package CABGA381"),
    die("lfe5u-45f", K45, "--45k --package CABGA381"),
    U85,
    die("lfe5um-25f", K25, "--um-25k --package CABGA381"),
    die("lfe5um-45f", K45, "--um-45k --package CABGA381"),
    die("lfe5um-85f", K85, "--um-85k --package CABGA381"),
    die_5g("lfe5um5g-25f", K25, "--um5g-25k --package CABGA381"),
    die_5g("lfe5um5g-45f", K45, "--um5g-45k --package CABGA381"),
    die_5g("lfe5um5g-85f", K85, "--um5g-85k --package CABGA381"),
];
