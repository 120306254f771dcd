//! The reference on worked examples, and trials on an ideal design and on faulty ones.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand_mt::Mt64;

use super::reference::rounded;
use super::{Mismatch, Reference, Stimulus, Trial};
use crate::generator::contract::Contract;
use crate::generator::request::Request;
use crate::taps::bank::{Bank, Rate};

fn contract(bank: Bank, u: usize, d: usize) -> Contract {
    Contract {
        request: Request::plain(Arc::new(bank), Rate { u, d }, 8),
        out_width: 24,
        out_lanes: 1,
        clocks_per_sample: u,
        latency: 0,
        latency_clocks: 0,
        clear_clocks: 0,
    }
}

/// Every exact output word for the stream `words`.
fn filtered(contract: &Contract, words: &[i64]) -> Vec<i64> {
    let mut reference = Reference::new(contract);
    reference.take(words);
    let groups = 0..contract.groups(words.len() / contract.request.parts());
    groups.flat_map(|n| reference.exact_group(n)).collect()
}

#[test]
fn the_reference_matches_worked_examples() {
    let real = |u, d| contract(Bank::new(&[[1, -2, 3]]).unwrap(), u, d);
    let x = [10, 1, 100];
    assert_eq!(filtered(&real(1, 1), &x), [10, -19, 128]);
    assert_eq!(filtered(&real(2, 1), &x), [10, -20, 31, -2, 103, -200]);
    assert_eq!(filtered(&real(1, 2), &x), [10, 128]);
    assert_eq!(filtered(&real(2, 3), &x), [10, -2]);

    let mut two_channels = real(2, 1);
    two_channels.request.channels = 2;
    assert_eq!(filtered(&two_channels, &x), [10, 1, -20, -2, 130]);

    // (1 + 2j)(3 + 4j) = -5 + 10j, and (1 + 2j)(5 + 6j) - j(3 + 4j) = -3 + 13j.
    let complex = contract(Bank::complex(&[[1, 0]], &[[2, -1]]).unwrap(), 1, 1);
    assert_eq!(filtered(&complex, &[3, 4, 5, 6]), [-5, 10, -3, 13]);
}

#[test]
fn ties_round_to_even_and_then_saturate() {
    let mut contract = contract(Bank::new(&[[1]]).unwrap(), 1, 1);
    contract.request.out_shift = 2;
    assert_eq!(rounded(&contract, (1 << 62) - 1), 1 << 60);
    (contract.request.out_width, contract.out_width) = (Some(3), 3);
    let exact = [1, 2, 3, 6, 10, 13, 14, -2, -3, -6, -18, -19];
    let expected = [0, 0, 1, 2, 2, 3, 3, 0, -1, -2, -4, -4];
    assert_eq!(exact.map(|sum| rounded(&contract, sum)), expected);
}

/// A small contract with any mix of features.
fn any_contract(rng: &mut Mt64) -> Contract {
    let (k, m) = (rng.random_range(1..=3), rng.random_range(1..=9));
    let [real, imag] = [(); 2].map(|()| -> Vec<Vec<i32>> {
        let row = |_| (0..m).map(|_| rng.random_range(-9..=9)).collect();
        (0..k).map(row).collect()
    });
    let bank = match rng.random_range(0..3) {
        0 => Bank::complex(&real, &imag),
        _ => Bank::new(&real),
    };
    let [u, d, lanes, channels, out_lanes] = [(); 5].map(|()| rng.random_range(1..=4));
    let mut contract = contract(bank.unwrap(), u, d);
    let request = &mut contract.request;
    (request.lanes, request.channels) = (lanes, channels);
    request.iq |= rng.random_bool(0.3);
    request.clear = rng.random_bool(0.5);
    contract.clear_clocks = if request.clear { 5 } else { 0 };
    contract.out_lanes = out_lanes;
    contract.clocks_per_sample = u * (lanes + channels);
    contract
}

#[test]
fn matched_input_reaches_the_largest_sum_in_every_channel() {
    let mut rng = Mt64::new(1);
    for _ in 0..300 {
        let contract = any_contract(&mut rng);
        let (request, (low, high)) = (&contract.request, contract.full_scale());
        let stimulus = Stimulus::matched(&contract, 1)[0];
        let Stimulus::Matched { branch, .. } = stimulus else {
            panic!("{stimulus} is not matched input");
        };
        let (u, k) = (request.rate.u, request.bank.k());
        let (filter, is_q) = (branch / u % k, branch >= k * u);
        let largest = |taps: &[i32], sign: i64| -> i64 {
            let taps = taps.iter().skip(branch % u).step_by(u);
            let weights = taps.map(|&tap| sign * i64::from(tap));
            weights.map(|w| (w * low).max(w * high)).sum()
        };
        let imag = request.bank.imag_row(filter).unwrap_or(&[]);
        let bound = largest(request.bank.row(filter), 1) + largest(imag, if is_q { 1 } else { -1 });
        let outputs = filtered(&contract, &stimulus.samples(&contract));
        let word = filter * request.parts() + usize::from(is_q);
        let groups = outputs.chunks(k * request.parts());
        let reached = groups.filter(|group| group[word] == bound).count();
        assert!(reached >= request.channels, "{contract:?}");
    }
}

#[test]
fn aimed_input_reaches_every_tie_and_limit() {
    let taps = [[-310, 1207, 9001, 16384, 9001, 1207, -310]];
    let mut contract = contract(Bank::new(&taps).unwrap(), 1, 2);
    (contract.request.width, contract.request.out_shift) = (16, 15);
    (contract.request.out_width, contract.out_width) = (Some(16), 16);
    let edges = Stimulus::rounding_edges(&contract);
    assert_eq!(edges.len(), 10);
    for stimulus in edges {
        let Stimulus::Aimed { sum, .. } = stimulus else {
            panic!("{stimulus} is not aimed");
        };
        let outputs = filtered(&contract, &stimulus.samples(&contract));
        assert_eq!(outputs.last(), Some(&sum));
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Flaw {
    WrongLastWord,
    ReadyTooSoon,
    LosesOutputs,
    ResetKeepsOutputs,
}

/// Runs a trial on a design that gives each output as soon as it can.
fn run_ideal(contract: &Contract, mut trial: Trial, flaw: Option<Flaw>) -> Result<(), Mismatch> {
    let mut reference = Reference::new(contract);
    let mut waiting = VecDeque::<Vec<i64>>::new();
    let (mut taken, mut busy) = (0, 0_usize);
    while !trial.done() {
        let inputs = trial.inputs().clone();
        let in_ready = busy <= usize::from(flaw == Some(Flaw::ReadyTooSoon));
        let mut output = waiting.pop_front();
        if let (Some(words), Some(Flaw::WrongLastWord)) = (&mut output, flaw) {
            words[contract.out_words() - 1] ^= 1 << 20;
        }
        let out_valid = output.is_some() && flaw != Some(Flaw::LosesOutputs);
        trial.observe(in_ready, out_valid, |i| output.as_ref().unwrap()[i])?;
        busy = busy.saturating_sub(1);
        if inputs.rst {
            (reference, taken, busy) = (Reference::new(contract), 0, contract.clear_clocks);
            waiting.retain(|_| flaw == Some(Flaw::ResetKeepsOutputs));
        } else if inputs.in_valid && in_ready {
            reference.take(&inputs.in_data);
            for transfer in contract.outputs(taken)..contract.outputs(taken + 1) {
                let groups = transfer * contract.out_lanes..(transfer + 1) * contract.out_lanes;
                waiting.push_back(groups.flat_map(|n| reference.group(n)).collect());
            }
            (taken, busy) = (taken + 1, contract.clocks_per_sample - 1);
        }
    }
    Ok(())
}

#[test]
fn an_ideal_design_passes_and_each_flaw_is_named() {
    let mut rng = Mt64::new(2);
    let mut kept_outputs_caught = 0;
    for seed in 0..200 {
        let contract = any_contract(&mut rng);
        let run = |stimulus, flaw| {
            let trial = Trial::new(&contract, stimulus, seed, 8).halting();
            run_ideal(&contract, trial, flaw).map_err(|mismatch| mismatch.problem)
        };
        let matched = Stimulus::matched(&contract, 1)[1];
        for stimulus in [Stimulus::impulse(&contract), Stimulus::Reset, matched] {
            assert_eq!(run(stimulus, None), Ok(()), "{contract:?}");
        }
        let last_filter = format!("of filter {} is", contract.request.bank.k() - 1);
        for (flaw, complaint) in [
            (Flaw::WrongLastWord, last_filter.as_str()),
            (Flaw::ReadyTooSoon, "in_ready is 1"),
            (Flaw::LosesOutputs, "later than the latency"),
        ] {
            let problem = run(Stimulus::Random, Some(flaw)).unwrap_err();
            assert!(problem.contains(complaint), "{flaw:?}: {problem}");
        }
        let kept = run(Stimulus::Reset, Some(Flaw::ResetKeepsOutputs));
        kept_outputs_caught += usize::from(kept.is_err());
    }
    assert!(kept_outputs_caught > 0);
}
