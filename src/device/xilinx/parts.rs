//! AMD's parts. Every row agrees with the tables of Wikipedia's "List of Xilinx FPGAs". The xc7a35t,
//! xc7a50t, xc7z010, xc7z020, xcku3p, xczu3eg and xczu7ev also agree with the "Available" column of
//! Vivado's utilisation reports.

use crate::device::part::Die;
use crate::device::resources::Estimate;

/// A row: a die's name, LUTs, DSP slices and block RAMs of 36 kbit. It has two flip-flops for each LUT.
const fn die(name: &'static str, luts: usize, dsps: usize, tiles: usize) -> Die {
    Die {
        name,
        capacity: Estimate {
            luts,
            ffs: 2 * luts,
            dsps,
            block_rams: 2 * tiles,
            passing_luts: 0,
        },
        grades: &["1", "2", "3"],
        nextpnr: None,
    }
}

/// The same for UltraScale+, whose grades 1 and 2 can also run at a low voltage.
const fn plus(name: &'static str, luts: usize, dsps: usize, tiles: usize) -> Die {
    Die {
        grades: &["1", "2", "3", "1lv", "2lv"],
        ..die(name, luts, dsps, tiles)
    }
}

pub(super) const ZU7EV: Die = plus("xczu7ev", 230_400, 1728, 312);
pub(super) const A200T: Die = die("xc7a200t", 134_600, 740, 365);

pub(super) const ULTRASCALE_PLUS: &[Die] = &[
    plus("xcau10p", 44_000, 400, 100),
    plus("xcau15p", 77_760, 576, 144),
    plus("xcau25p", 141_000, 1200, 300),
    // The Kria module is sold in grade 2 at the low voltage.
    Die {
        grades: &["2lv", "1", "3"],
        ..die("xck26", 117_120, 1248, 144)
    },
    plus("xcku3p", 162_720, 1368, 360),
    plus("xcku5p", 216_960, 1824, 480),
    plus("xcku15p", 522_720, 1968, 984),
    plus("xcvu9p", 1_182_240, 6840, 2160),
    plus("xcvu13p", 1_728_000, 12_288, 2688),
    plus("xczu1cg", 37_440, 216, 108),
    plus("xczu2cg", 47_232, 240, 150),
    plus("xczu2eg", 47_232, 240, 150),
    plus("xczu3cg", 70_560, 360, 216),
    plus("xczu3eg", 70_560, 360, 216),
    plus("xczu4eg", 87_840, 728, 128),
    plus("xczu4ev", 87_840, 728, 128),
    plus("xczu5eg", 117_120, 1248, 144),
    plus("xczu5ev", 117_120, 1248, 144),
    plus("xczu7eg", 230_400, 1728, 312),
    ZU7EV,
    plus("xczu9eg", 274_080, 2520, 912),
    plus("xczu11eg", 298_560, 2928, 600),
    plus("xczu15eg", 341_280, 3528, 744),
    plus("xczu19eg", 522_720, 1968, 984),
    plus("xczu27dr", 425_280, 4272, 1080),
    plus("xczu28dr", 425_280, 4272, 1080),
    plus("xczu47dr", 425_280, 4272, 1080),
    plus("xczu48dr", 425_280, 4272, 1080),
    plus("xczu49dr", 425_280, 4272, 1080),
];

pub(super) const SERIES_7: &[Die] = &[
    die("xc7s15", 8000, 20, 10),
    die("xc7s25", 14_600, 80, 45),
    die("xc7s50", 32_600, 120, 75),
    die("xc7s100", 64_000, 160, 120),
    die("xc7a15t", 10_400, 45, 25),
    die("xc7a25t", 14_600, 80, 45),
    die("xc7a35t", 20_800, 90, 50),
    die("xc7a50t", 32_600, 120, 75),
    die("xc7a75t", 47_200, 180, 105),
    die("xc7a100t", 63_400, 240, 135),
    A200T,
    die("xc7k70t", 41_000, 240, 135),
    die("xc7k160t", 101_400, 600, 325),
    die("xc7k325t", 203_800, 840, 445),
    die("xc7k410t", 254_200, 1540, 795),
    die("xc7vx485t", 303_600, 2800, 1030),
    die("xc7vx690t", 433_200, 3600, 1470),
    die("xc7z007s", 14_400, 66, 50),
    die("xc7z010", 17_600, 80, 60),
    die("xc7z015", 46_200, 160, 95),
    die("xc7z020", 53_200, 220, 140),
    die("xc7z030", 78_600, 400, 265),
    die("xc7z035", 171_900, 900, 500),
    die("xc7z045", 218_600, 900, 545),
    die("xc7z100", 277_400, 2020, 755),
];
