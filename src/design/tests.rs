use rand::RngExt;
use rand_mt::Mt64;

use super::*;
use crate::arch::Arch;
use crate::bank::Bank;
use crate::target::{Map, Target};

fn design(k: usize, m: usize, u: usize, arch: Arch, map: Map) -> Design {
    Design::new(&Spec {
        u,
        map: Some(map),
        ..Spec::new(Bank::random(k, m, 50).unwrap(), arch)
    })
    .unwrap()
}

const PAPER: [(usize, usize, usize); 5] =
    [(8, 120, 1), (8, 90, 1), (6, 60, 1), (1, 90, 3), (1, 60, 2)];

/// Any small request, sensible or not.
pub(crate) fn any_spec(rng: &mut Mt64) -> Spec {
    let (k, longest) = (rng.random_range(1..=6), [3, 12, 70][rng.random_range(0..3)]);
    let m = rng.random_range(1..=longest);
    let kind = rng.random_range(0..8);
    let mut tap = || match kind {
        0 => rng.random_range(-1..=1),
        1 => rng.random_range(-9..=9),
        2 => rng.random_range(-131_072..131_072),
        3 => [0, 0, 0, 0, 0, -131_072, 131_071, 4][rng.random_range(0..8)],
        4 => -1,
        _ => rng.random_range(0..2) * 2 - 1,
    };
    let rows: Vec<Vec<i32>> = (0..k).map(|_| (0..m).map(|_| tap()).collect()).collect();
    let mut spec = Spec::new(
        Bank::new(&rows).unwrap(),
        Arch::ALL[rng.random_range(0..Arch::ALL.len())],
    );
    match rng.random_range(0..4) {
        0 => spec.u = rng.random_range(2..=5),
        1 => spec.d = rng.random_range(2..=5),
        _ => {}
    }
    spec.width = [2, 3, 8, 12, 24][rng.random_range(0..5)];
    spec.map = Some(Map::ALL[rng.random_range(0..3)]);
    spec.target = [Target::Xcup, Target::Xcup, Target::Xc7, Target::Ecp5][rng.random_range(0..4)];
    spec.groups = rng
        .random_bool(0.5)
        .then(|| rng.random_range(1..=k * spec.u));
    spec.fold = Some(rng.random_range(1..=5));
    spec
}

#[test]
fn any_circuit_computes_the_convolution() {
    let mut rng = Mt64::new(1);
    let mut built = 0;
    while built < 1500 {
        let spec = any_spec(&mut rng);
        let Ok(design) = Design::new(&spec) else {
            continue;
        };
        built += 1;
        let branch = rng.random_range(0..spec.bank.k() * spec.u);
        let matched = Trial::new(
            &design.contract,
            Stimulus::Matched {
                branch,
                negative: built % 2 == 0,
            },
            built,
            4,
        );
        let reset = Trial::new(&design.contract, Stimulus::Reset, built, 4);
        assert_eq!(design.verify(), Ok(()), "{spec:?}\n{}", design.circuit);
        assert_eq!(
            design.circuit.run(matched).and(design.circuit.run(reset)),
            Ok(()),
            "{spec:?}\n{}",
            design.circuit
        );
    }
}

#[test]
fn a_wrong_circuit_fails_verification() {
    let mut design = design(2, 8, 1, Arch::Direct, Map::Fabric);
    let last = design.circuit.outputs[1].node;
    design.circuit.nodes[last].width -= 1;
    assert!(
        design
            .verify()
            .unwrap_err()
            .to_string()
            .contains("of filter 1 is")
    );
}

#[test]
fn a_small_circuit_in_full() {
    let spec = Spec {
        width: 4,
        map: Some(Map::Fabric),
        ..Spec::new(Bank::new(&[[1, -1, 1]]).unwrap(), Arch::Direct)
    };
    let expected = "tap_0:4 = input\ntap_1:4 = delay 1 +tap_0\ny0_sum_0:5 = add +tap_1 -tap_0\n\
                    y0_sum_1:6 = add +y0_sum_0 +tap_0\noutput +y0_sum_1\n";
    assert_eq!(Design::new(&spec).unwrap().circuit.to_string(), expected);
}

#[test]
fn the_papers_designs_take_the_slices_that_its_formulas_give() {
    // G·M, the MACs of the formula, and the paper's share-systolic.
    let limits = [
        (240, 368, 111),
        (180, 308, 100),
        (120, 168, 84),
        (30, 54, 29),
        (30, 38, 21),
    ];
    for ((k, m, u), (tree, mac, systolic)) in PAPER.into_iter().zip(limits) {
        let slices = |arch| design(k, m, u, arch, Map::Dsp).estimate.dsps;
        assert_eq!(slices(Arch::Direct), k * m);
        assert_eq!(slices(Arch::FullSystolic), m / u);
        assert_eq!(slices(Arch::PartialSystolic), 2 * m / u);
        assert!(slices(Arch::ShareTree) <= tree && slices(Arch::ShareMac) <= mac);
        let folded = design(k, m, u, Arch::ShareSystolic, Map::Dsp);
        let fold = Some(folded.clocks_per_sample());
        assert!(
            Design::new(&Spec {
                fold,
                ..folded.spec.spec()
            })
            .unwrap()
            .estimate
            .dsps
                <= systolic
        );
    }
}

#[test]
fn the_baseline_has_one_delay_line_of_about_m_registers() {
    let circuit = design(8, 120, 1, Arch::Direct, Map::Dsp)
        .circuit
        .to_string();
    let depths = circuit.lines().filter_map(|line| {
        line.split(" = delay ")
            .nth(1)?
            .split(' ')
            .next()?
            .parse::<usize>()
            .ok()
    });
    // Each break in a cascade adds one.
    assert!((115..=124).contains(&depths.sum::<usize>()));
}

#[test]
fn no_sum_feeds_more_than_24_adders() {
    let design = design(100, 27, 1, Arch::Direct, Map::Ternary);
    let nodes = &design.circuit.nodes;
    let mut loads = vec![0; nodes.len()];
    let adders = nodes
        .iter()
        .filter(|node| node.is_ternary() && !node.is_copy());
    adders
        .flat_map(|node| node.op.inputs())
        .for_each(|term| loads[term.node] += 1);
    let sums = nodes
        .iter()
        .zip(loads)
        .filter(|(node, _)| node.is_ternary());
    assert_eq!(sums.map(|sum| sum.1).max(), Some(24));
    assert!(nodes.iter().any(|node| node.is_copy()));
    design.verify().unwrap();
}

#[test]
fn folding_sets_the_rates() {
    let rates = |arch, u, d| {
        let design = Design::new(&Spec {
            u,
            d,
            ..Spec::new(Bank::random(6, 60, 50).unwrap(), arch)
        })
        .unwrap();
        (design.facts.fs, design.clocks_per_sample())
    };
    assert_eq!(rates(Arch::FullSystolic, 1, 1), (6.0, 6));
    assert_eq!(rates(Arch::PartialSystolic, 1, 1), (3.0, 3));
    assert_eq!(rates(Arch::ShareSystolic, 1, 1), (3.0, 3));
    assert_eq!(rates(Arch::Direct, 3, 1), (1.0, 3));
    assert_eq!(rates(Arch::Direct, 1, 4), (0.25, 1));
    assert_eq!(rates(Arch::FullSystolic, 1, 4), (1.5, 2));
}

#[test]
fn sums_wider_than_a_slice_stay_exact() {
    let bank = Bank::new(&[[-131_072; 200], [131_071; 200]]).unwrap();
    for &arch in Arch::ALL {
        let design = Design::new(&Spec {
            width: 24,
            ..Spec::new(bank.clone(), arch)
        })
        .unwrap();
        assert_eq!(
            (design.out_width(), design.verify()),
            (49, Ok(())),
            "{arch}"
        );
    }
}

#[test]
fn sharing_is_real_for_integer_taps() {
    let mut rng = Mt64::new(2);
    let half: Vec<i32> = (0..40).map(|_| rng.random_range(-20_000..20_000)).collect();
    let symmetric = Bank::new(&[half
        .iter()
        .chain(half.iter().rev())
        .copied()
        .collect::<Vec<_>>()])
    .unwrap();
    let build = |arch, map| {
        Design::new(&Spec {
            map: Some(map),
            ..Spec::new(symmetric.clone(), arch)
        })
        .unwrap()
    };
    let direct = build(Arch::Direct, Map::Fabric).adders();
    for arch in [Arch::ShareTree, Arch::ShareMac, Arch::Strided] {
        assert!(
            build(arch, Map::Fabric).adders() < direct * 7 / 10,
            "{arch}"
        );
    }
    assert_eq!(build(Arch::ShareMac, Map::Dsp).estimate.dsps, 40);
    assert_eq!(build(Arch::ShareSystolic, Map::Dsp).estimate.dsps, 20);
}

#[test]
fn strided_finds_the_recursions_of_structured_codes() {
    let adders = |rows: &[Vec<i32>]| {
        let design = Design::new(&Spec::new(Bank::new(rows).unwrap(), Arch::Strided)).unwrap();
        design.verify().unwrap();
        design.adders()
    };
    let sign = |parity: u32| 1 - 2 * (parity as i32 & 1);
    let hadamard: Vec<Vec<i32>> = (0..32_u32)
        .map(|i| (0..32).map(|j| sign((i & j).count_ones())).collect())
        .collect();
    assert!(adders(&hadamard) <= 2 * 32 - 2);
    // A Golay pair of 256 chips, whose recursion takes its delays in this order.
    let order = [0, 3, 1, 7, 2, 5, 4, 6];
    let chip = |j: u32, mate: u32| {
        sign(
            order
                .windows(2)
                .map(|w| j >> w[0] & j >> w[1] & 1)
                .sum::<u32>()
                + (mate & j >> 6),
        )
    };
    let golay = [0, 1].map(|mate| (0..256).map(|j| chip(j, mate)).collect());
    assert!(adders(&golay) <= 2 * 8, "{}", adders(&golay));
}

#[test]
fn senseless_requests_name_their_cause() {
    let spec = Spec::new(Bank::random(4, 8, 1).unwrap(), Arch::ShareTree);
    for (spec, cause) in [
        (
            Spec {
                groups: Some(5),
                ..spec.clone()
            },
            "valid: 1 to 4 groups",
        ),
        (
            Spec {
                width: 25,
                ..spec.clone()
            },
            "2 to 24",
        ),
        (
            Spec {
                u: 2,
                d: 2,
                ..spec.clone()
            },
            "one of them must be 1",
        ),
        (
            Spec {
                fold: Some(0),
                ..spec.clone()
            },
            "the fold is 0",
        ),
        (
            Spec {
                map: Some(Map::Dsp),
                target: Target::Ice40,
                ..spec.clone()
            },
            "valid on ice40: fabric",
        ),
        (
            Spec {
                map: Some(Map::Dsp),
                arch: Arch::Strided,
                ..spec.clone()
            },
            "no MACs",
        ),
    ] {
        let error = Design::new(&spec).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(cause),
            "{error}"
        );
    }
}
