//! The table of a point's keys, and of what is recorded about the point.
//!
//! An entry under `keys` is all that a key needs outside the generator. From it follow the flag, its
//! help (the comment), the key of grid files and its line of docs/reference.md.
//!
//! | Line | Says |
//! |---|---|
//! | `role`, `syntax` | Under which heading it stands, and how its values are written |
//! | `default` | The default in words, where it is not what [`Spec::new`] sets |
//! | `column` | That it is a part of a row's identity, and a column of `results.csv` |
//! | `label` | What it is called in a row's name |
//! | `spec` | That it sets the field of its own name in [`Spec`] |
//!
//! A key under `tap_options` has the role `Reading`, and sets the field of its own name in [`TapOptions`].
//!
//! Rows are sorted by the keys in the order of the table. A new column goes at the end of
//! `results.csv` by itself; see [`RELEASED_COLUMNS`].

// One expression serves a field that is a `T` and one that is an `Option<T>`.
#![allow(clippy::useless_conversion)]

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::LazyLock;

use super::architecture::{ArchChoice, Architecture, TopName};
use super::cells::{CellValue, StoredCell};
use super::declare::declare_keys;
use super::frequency::Frequency;
use super::point_key::{KeyRole, PointKey, Selects};
use super::port_map::PortMap;
use super::status::{Status, Verified};
use super::syntax::{
    Parsed, Seeds, Syntax, files, frequencies, numbers, one, parts, places_for_tables,
    swept_switch, switch, synth_args, words, words_among, yes_or_no,
};
use crate::bench::flow::Tool;
use crate::device::{Map, Target};
use crate::generator::design::Spec;
use crate::generator::request::Request;
use crate::generator::samples::Samples;
use crate::taps::bank::{Code, MAX_FILTERS, MAX_TAPS, Rate};
use crate::taps::{Decimal, Prns, Radix, TapOptions};

/// The seed of the random taps, unless another is given.
pub const DEFAULT_SEED: u32 = 50;

declare_keys! {
    keys {
        /// The FPGA family
        target: Target {
            role: Family,
            syntax: words(),
            column: target as Target,
            spec: target,
        }
        /// The synthesis tool
        tool: Tool {
            role: Synthesis,
            syntax: words(),
            column: tool as Tool,
        }
        /// The device, which sets the target: xczu7ev, xc7a35tcpg236-1, lfe5u-25f-8, ice40up5k, ...
        part: String {
            role: Family,
            syntax: parts(),
            default: "the target's",
            column: part as String,
        }
        /// A file of taps, or - for standard input: a row is a filter, its first tap first
        coeffs: PathBuf {
            role: Taps,
            syntax: files("FILE"),
            column: coeffs as String,
        }
        /// A standard code set
        code: Code {
            role: Taps,
            syntax: words(),
        }
        /// Seed of the random ±1 taps, as in MATLAB's rng
        seed: u32 {
            role: Taps,
            syntax: numbers("SEED", "the seed", 0..=u32::MAX),
            default: DEFAULT_SEED,
        }
        /// Bits of an input sample
        width: u32 {
            role: Stream,
            syntax: numbers("BITS", "the width", 1..=Request::MAX_WIDTH),
            column: width as u32,
            spec: width,
        }
        /// Each filter interpolates by U
        u: usize {
            role: Stream,
            syntax: numbers("U", "U", 1..=Rate::MAX),
            column: u as usize,
            label: "U",
            spec: u,
        }
        /// Each filter decimates by D; with --u, it resamples by U/D
        d: usize {
            role: Stream,
            syntax: numbers("D", "D", 1..=Rate::MAX),
            column: d as usize,
            label: "D",
            spec: d,
        }
        /// Filters on the one input
        k: usize {
            role: Taps,
            syntax: numbers("K", "K", 1..=MAX_FILTERS),
            column: k as usize,
        }
        /// Taps a filter
        m: usize {
            role: Taps,
            syntax: numbers("M", "M", 1..=MAX_TAPS),
            column: m as usize,
        }
        /// One channel's sample rate, such as 48k or 2.046M; with --clock, it sets --clocks and --lanes
        sample_rate: Frequency {
            role: Stream,
            syntax: frequencies(),
        }
        /// The design may take up to N clocks for each transfer at its input
        clocks: usize {
            role: Stream,
            syntax: numbers("N", "the number of clocks", 1..=Request::MAX_CLOCKS),
            default: "what the architecture needs",
            column: clocks as Option<usize>,
            label: "clocks",
            spec: clocks,
        }
        /// Consecutive samples in each transfer, for rates above the clock's
        lanes: usize {
            role: Stream,
            syntax: numbers("P", "the number of lanes", 1..=Request::MAX_LANES),
            column: lanes as usize,
            label: "lanes",
            spec: lanes,
        }
        /// Signals that take turns on the input, each filtered on its own
        channels: usize {
            role: Stream,
            syntax: numbers("C", "the number of channels", 1..=Request::MAX_CHANNELS),
            column: channels as usize,
            label: "channels",
            spec: channels,
        }
        /// The samples are complex, I then Q; complex taps imply it
        iq: bool {
            role: Stream,
            syntax: swept_switch(),
            column: iq as bool,
            label: "I/Q",
            spec: iq,
        }
        /// Round each output to nearest, ties to even, and saturate it to BITS bits
        out_width: u32 {
            role: Stream,
            syntax: numbers("BITS", "the output width", 2..=Request::MAX_OUT_WIDTH),
            default: "full precision",
            column: out_width as Option<u32>,
            label: "out-width",
            spec: out_width,
        }
        /// The low bits that rounding drops
        out_shift: u32 {
            role: Stream,
            syntax: numbers("BITS", "the output shift", 0..=Request::MAX_OUT_WIDTH - 1),
            default: "all that --out-width has no room for",
            column: out_shift as u32,
            label: "out-shift",
            spec: out_shift,
        }
        /// A reset also empties the filter, and nothing depends on initial values
        clear: bool {
            role: Stream,
            syntax: swept_switch(),
            column: clear as bool,
            label: "clear",
            spec: clear,
        }
        /// What the arithmetic is built from: DSP slices, plain logic, or three-input adders (Xilinx)
        map: Map {
            role: Design,
            syntax: words(),
            default: "dsp for the paper's architectures on Xilinx and for folded with taps past ±1, else fabric",
            column: map as Map,
            spec: map,
        }
        /// The architecture; auto picks the smallest design. In a grid, all is each of firbank's, and rtl is only yours
        arch: ArchChoice {
            role: Design,
            syntax: words_among(ArchChoice::every().map(Into::into)),
            default: "all in a grid, else auto",
            column: arch as Architecture,
        }
        /// Groups of filters in the sharing architectures
        groups: usize {
            role: Design,
            syntax: numbers("G", "G", 1..=MAX_FILTERS),
            default: "the paper's optimum",
            column: groups as Option<usize>,
            label: "G",
            spec: groups,
        }
        /// Subset operations that share one MAC in share-systolic
        fold: usize {
            role: Design,
            syntax: numbers("FOLD", "the fold", 1..=MAX_TAPS),
            default: 2,
            column: fold as Option<usize>,
            label: "fold",
            spec: fold,
        }
        /// Taps in each pattern of strided on DSP slices: longer patterns take more LUTs and fewer slices
        pattern: usize {
            role: Design,
            syntax: numbers("L", "the pattern", 1..=12),
            default: "about one adder in fabric a slice",
            column: pattern as Option<usize>,
            label: "pattern",
            spec: pattern,
        }
        /// Where strided on DSP slices builds its tables
        tables: Map {
            role: Design,
            syntax: places_for_tables(),
            default: Map::Fabric,
            column: tables as Option<Map>,
            label: "tables",
            spec: tables,
        }
        /// The clock that the design must meet, such as 200MHz
        clock: Frequency {
            role: Stream,
            syntax: frequencies(),
            default: "no constraint",
            column: clock_mhz as Option<Frequency>,
            label: "clock",
        }
        /// What an input word w of W bits means: two's complement, w itself, w − 2^(W−1), or
        /// 2w − (2^W − 1), which is ±1 for one bit
        samples: Samples {
            role: Stream,
            syntax: words(),
            column: samples as Samples,
            label: "samples",
            spec: samples,
        }
        /// Further options for the family's synth_* command, as in --synth-args=-nowidelut. Given
        /// several times it is swept, and empty text is the default flow
        synth_args: String {
            role: Synthesis,
            syntax: synth_args(),
            column: synth_args as String,
        }
        /// Place and route on ecp5 and ice40, for Fmax and the sample rate
        pnr: bool {
            role: Synthesis,
            syntax: switch(),
        }
        /// Place and route with seeds 1 to N, or those of a range such as 5..8; implies --pnr
        pnr_seeds: Seeds {
            role: Synthesis,
            syntax: one("N|A..B"),
        }
        /// Verilog or SystemVerilog files of your own, which join the grid as the architecture rtl:NAME
        rtl: PathBuf {
            role: Rtl,
            syntax: files("FILES"),
        }
        /// In place of files: a shell command that runs in an empty folder for each point, reads
        /// request.json and writes *.v
        rtl_command: String {
            role: Rtl,
            syntax: one("CMD"),
        }
        /// The top module of that Verilog
        top: TopName {
            role: Rtl,
            syntax: words_among([]),
        }
        /// Its names for the ports, as in rst=!reset_n,in_data=x; NAME=1 holds another input at a number
        ports: PortMap {
            role: Rtl,
            syntax: one("OURS=THEIRS,..."),
            default: "firbank's names",
        }
        /// At most N LUTs, as estimated
        max_lut: usize {
            role: Limit,
            syntax: numbers("N", "the limit", 0..=u32::MAX as usize),
        }
        /// At most N DSP slices
        max_dsp: usize {
            role: Limit,
            syntax: numbers("N", "the limit", 0..=u32::MAX as usize),
        }
    }

    tap_options {
        /// The file is one list that holds N filters, one after another
        sets: usize = one("N");
        /// The file holds bits: 0 is +1 and 1 is -1
        bits: bool = switch();
        /// The file's numbers are the taps themselves, though they look like bits, floats or a denominator
        literal: bool = switch();
        /// A column of the file is a filter
        transpose: bool = switch();
        /// Reverse and conjugate each filter of the file, turning a code into its matched filter
        matched: bool = switch();
        /// Scale the taps of a file or a complex code and round them to BITS signed bits, 2 to 32
        quantize: u32 = one("BITS");
        /// With --quantize: scale by a power of two and round as many bits off the outputs, for a gain of 1
        keep_gain: bool = switch();
        /// Pad short filters with zeros
        pad: bool = switch();
        /// Whether the first row is headings, where the file leaves it in doubt
        header: bool = yes_or_no();
        /// Whether the first column is names or numbering, where the file leaves it in doubt
        row_names: bool = yes_or_no();
        /// The decimal mark, where the file leaves it in doubt
        decimal: Decimal = one("point|comma");
        /// The file's values are two's complement words in this radix, as $readmemh takes them
        radix: Radix = one("2|10|16");
        /// The file's values are two's complement words of this many bits
        word_bits: u32 = one("BITS"), alias: "coe-width";
        /// The file's words are IEEE floats of 16, 32 or 64 bits
        float: bool = switch();
        /// The array to take from a file that has several, or the roots of --code zadoff-chu
        pick: String = one("NAME");
        /// The file's values pair up as real, imaginary; 1+2j needs no flag
        complex: bool = switch();
        /// The satellites of --code gps-l1ca, such as 1-4,7
        prn: Prns = one("LIST"), default: "1-32";
    }

    outcomes {
        /// The version of the synthesis tool
        tool_version: String,
        /// `ok`, `failed`, `timeout`, or `mismatch` for a wrong output
        status: Status,
        /// `netlist` if the mapped netlist was simulated, `circuit` if the design was shown to be right but
        /// not that netlist, and `unverified` for Verilog of yours that was not simulated
        verified: Option<Verified>,
        /// LUTs as logic
        lut_logic: Option<u64>,
        /// LUTs as shift registers or RAM
        lut_mem: Option<u64>,
        /// Flip-flops
        ff: Option<u64>,
        /// Latches
        latch: Option<u64>,
        /// DSP slices
        dsp: Option<u64>,
        /// The tool's own carry cells
        carry: Option<u64>,
        /// What the same chains take in CARRY8s (Xilinx)
        carry8: Option<u64>,
        /// Block RAM tiles, which can be halves
        bram: Option<f64>,
        /// The fastest arithmetic's rate over the input rate
        fs: Option<f64>,
        /// The latency, in transfers at the input
        latency: Option<u64>,
        /// Adding units of the datapath, wherever they are mapped; a three-input adder counts as two
        adders: Option<u64>,
        /// The fastest clock: the median over the place-and-route seeds, or Vivado's estimate
        fmax_mhz: Option<f64>,
        /// Clocks from one transfer at the input to the next
        clocks_per_sample: Option<u64>,
        /// Instantiated slices by stage and rate, as in `130@2x+32@4x`
        dsp_by_stage: String,
        /// Million input samples a second at `fmax_mhz`
        msps: Option<f64>,
        /// The lowest Fmax of the seeds
        fmax_min_mhz: Option<f64>,
        /// The highest Fmax of the seeds
        fmax_max_mhz: Option<f64>,
        /// The number of place-and-route seeds
        pnr_seeds: Option<u64>,
        /// The version of nextpnr
        pnr_version: String,
        /// Vivado's worst slack
        wns_ns: Option<f64>,
        /// The largest share that the design takes of any of the part's resources
        part_percent: Option<f64>,
        /// A hash of the synthesised Verilog
        design: String,
        /// Why the row is not `ok`, or not verified, on one line
        message: String,
        /// The fastest clock that firbank estimates for its own design, with no synthesis
        est_fmax_mhz: Option<f64>,
        /// The most levels of logic between two registers of the netlist
        logic_levels: Option<u64>,
        /// The most loads on one net of the netlist
        max_fanout: Option<u64>,
        /// Whether `fmax_mhz` reaches `clock_mhz`, or `est_fmax_mhz` where nothing was measured
        meets_clock: Option<bool>,
        /// The first of the consecutive place-and-route seeds
        pnr_first_seed: Option<u64>,
        /// The seed that gave `fmax_max_mhz`
        pnr_best_seed: Option<u64>,
    }
}

/// The columns that each release added, whose places never change. All others follow them, the keys
/// first, so a release adds its line here.
pub(super) const RELEASED_COLUMNS: [&str; 2] = [
    "k,m,u,d,width,coeffs,arch,map,groups,target,tool,tool_version,status,verified,lut_logic,\
     lut_mem,ff,latch,dsp,carry,carry8,bram,fs,latency,adders,fmax_mhz,fold,clocks_per_sample,\
     dsp_by_stage,msps,fmax_min_mhz,fmax_max_mhz,pnr_seeds,pnr_version,wns_ns,part,part_percent,\
     design,message",
    "clocks,lanes,channels,iq,out_width,out_shift,clear,pattern,tables",
];
