//! The self-checking test bench and the files that it reads.

use super::template::TemplateWords;
use super::vectors::{self, CLOCKS};
use crate::generator::contract::Contract;
use crate::output::verilog::ModuleName;
use crate::support::bits::low_bits;
use crate::verify::trial::Reference;

const SAMPLE_FILE: &str = "firbank_samples.hex";
const EXPECTED_FILE: &str = "firbank_expected.hex";

/// The test bench and its two files of vectors, each with its file name. `has_tlast` says whether
/// the AXI4-Stream wrapper has that signal.
pub(crate) fn testbench(
    contract: &Contract,
    name: &ModuleName,
    has_tlast: bool,
) -> [(&'static str, String); 3] {
    let request = &contract.request;
    let samples = vectors::samples(contract);
    let transfers = samples.len() / contract.in_words();
    let groups = contract.groups(transfers * request.lanes);
    let sample_text = hex_lines(samples.chunks(contract.in_words()), request.width);
    let mut reference = Reference::new(contract);
    reference.take(&samples);
    let expected = (0..groups).map(|group| reference.group(group));
    let expected_text = hex_lines(expected, contract.out_width);

    let window = contract.transfers_for(contract.window());
    // The wrapper feeds the core up to this many transfers of zeros after a packet.
    let flush = if has_tlast {
        window + contract.latency + 2 * contract.period()
    } else {
        0
    };
    let runs = run_lengths(contract, transfers, flush);
    let lines = Vec::from_iter((0..runs.len()).map(|run| run_line(contract, run, runs[run])));
    let patience = contract.clear_clocks + (flush + 4) * contract.clocks_per_sample + 1000;

    let mut words = TemplateWords::new(contract, has_tlast);
    words.set("K", request.bank.k());
    words.set("PARTS", request.parts());
    words.set("OUT_LANES", contract.out_lanes);
    words.set("LATENCY", contract.latency);
    words.set("CLOCKS_PER_SAMPLE", contract.clocks_per_sample);
    words.set("TRANSFERS", transfers);
    words.set("GROUPS", groups);
    words.set("STALE", contract.stale_groups());
    words.set("PATIENCE", patience);
    words.set("CLEARS", u8::from(request.clear));
    words.set("PACKETS", u8::from(has_tlast));
    words.set("RERUN", runs.len() - 1);
    words.set("RUNS", lines.join("\n"));
    words.set("SAMPLE_FILE", SAMPLE_FILE);
    words.set("EXPECTED_FILE", EXPECTED_FILE);
    words.option("SHORT", transfers < window);
    let bench = words.fill(include_str!("../../../rtl/testbench.v"), name);
    [
        ("firbank_tb.v", bench),
        (SAMPLE_FILE, sample_text),
        (EXPECTED_FILE, expected_text),
    ]
}

/// The transfers of each run: all of them, some short packets if each can afford its `flush`, and
/// the run after the reset.
fn run_lengths(contract: &Contract, transfers: usize, flush: usize) -> Vec<usize> {
    let affordable = CLOCKS / contract.clocks_per_sample;
    let mut lengths = vec![transfers];
    if flush > 0 {
        let period = contract.period();
        let packets = [period + 1, 1, 2 * period, 2, 3 * period + period / 2 + 4];
        lengths.extend(packets.into_iter().take(affordable / (4 * flush)));
    }
    let window = contract.transfers_for(contract.window());
    let mut rerun = (window + contract.period() + 16).min(affordable / 4);
    while contract.outputs(rerun) == 0 {
        rerun += 1;
    }
    lengths.push(rerun);
    lengths
        .into_iter()
        .map(|length| length.min(transfers))
        .collect()
}

/// The line of Verilog that describes a run of `transfers`.
fn run_line(contract: &Contract, run: usize, transfers: usize) -> String {
    let samples = transfers * contract.request.lanes;
    let groups = contract.groups(samples);
    // The wrapper completes a packet with zeros, to whole rounds of the channels and whole transfers.
    let completed = samples.next_multiple_of(contract.request.channels);
    let outputs = contract.groups(completed).div_ceil(contract.out_lanes);
    format!(
        "        run_transfers[{run}] = {transfers}; run_outputs[{run}] = {outputs}; run_groups[{run}] = {groups};"
    )
}

fn hex_lines(lines: impl Iterator<Item = impl AsRef<[i64]>>, width: u32) -> String {
    let mut text = String::new();
    for line in lines {
        for word in line.as_ref().iter().map(|&word| low_bits(word, width)) {
            // There may be a million words, which is too many for `format!`.
            let digit = |place: u32| b"0123456789abcdef"[(word >> (4 * place) & 15) as usize];
            text.extend((0..width.div_ceil(4)).rev().map(digit).map(char::from));
            text.push(' ');
        }
        text.pop();
        text.push('\n');
    }
    text
}
