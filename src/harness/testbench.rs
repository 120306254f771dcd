//! The self-checking test bench and its vectors.

use std::fmt::Write;

use rand::RngExt;
use rand_mt::Mt64;

use crate::contract::Contract;
use crate::trial::{Reference, Stimulus};
use crate::verilog::{ModuleName, fill};

const SAMPLE_FILE: &str = "firbank_samples.hex";
const EXPECTED_FILE: &str = "firbank_expected.hex";

/// Products that working out the expected outputs may take, which bounds the non-zero samples.
const EFFORT: usize = 150_000_000;
/// The most branches that are driven to full scale.
const MATCHED: usize = 8;

/// The test bench and the two files that it reads, each with its file name.
pub(crate) fn testbench(contract: &Contract, name: &ModuleName) -> [(&'static str, String); 3] {
    let samples = samples(contract);
    let k = contract.request.bank.k();
    let mut reference = Reference::new(contract);
    reference.take(&samples);
    let outputs = contract.outputs(samples.len());
    let expected: Vec<i64> = (0..outputs).flat_map(|n| reference.group(n)).collect();
    let words = [
        ("K", k.to_string()),
        ("WIDTH", contract.request.width.to_string()),
        ("OUT_WIDTH", contract.out_width.to_string()),
        ("SAMPLES", samples.len().to_string()),
        ("OUTPUTS", outputs.to_string()),
        ("LATENCY", contract.latency.to_string()),
        ("CLOCKS_PER_SAMPLE", contract.clocks_per_sample.to_string()),
        ("SAMPLE_FILE", SAMPLE_FILE.into()),
        ("EXPECTED_FILE", EXPECTED_FILE.into()),
    ];
    [
        (
            "firbank_tb.v",
            fill(include_str!("../../rtl/testbench.v"), name, &words),
        ),
        (SAMPLE_FILE, hex(&samples, 1, contract.request.width)),
        (EXPECTED_FILE, hex(&expected, k, contract.out_width)),
    ]
}

/// Random samples, an impulse, and full-scale input in both polarities for as many branches as the
/// effort allows.
fn samples(contract: &Contract) -> Vec<i64> {
    let (window, d) = (contract.window(), contract.request.rate.d);
    let affordable = EFFORT / (contract.request.bank.k() * contract.request.bank.m());
    let ((lo, hi), mut rng) = (contract.full_scale(), Mt64::new(1));
    let mut samples: Vec<i64> = (0..(window + 64).min(affordable / 2))
        .map(|_| rng.random_range(lo..=hi))
        .collect();
    let branches = (contract.request.bank.k() * contract.request.rate.u)
        .min(MATCHED)
        .min(affordable / (4 * window));
    let matched = (0..branches)
        .flat_map(|branch| [false, true].map(|negative| Stimulus::Matched { branch, negative }));
    if branches > 0 {
        samples.resize(samples.len() + window, 0);
    }
    for stimulus in std::iter::once(Stimulus::Impulse).chain(matched) {
        samples.resize(samples.len().next_multiple_of(d), 0);
        samples.extend(stimulus.samples(contract));
    }
    samples
}

fn hex(words: &[i64], per_line: usize, width: u32) -> String {
    let mut text = String::new();
    for line in words.chunks(per_line) {
        for word in line {
            let _ = write!(
                text,
                "{:01$x} ",
                word & (i64::MAX >> (63 - width)),
                width.div_ceil(4) as usize
            );
        }
        text.pop();
        text.push('\n');
    }
    text
}
