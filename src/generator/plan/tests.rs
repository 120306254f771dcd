use super::{Breadth, Limits, Plan, plan, plan_among, plan_and_build};
use crate::{Arch, Bank, Code, Estimate, Map, Result, Spec, TapOptions, Target};

fn small_bank() -> Spec {
    Spec::new(Bank::random(4, 60, 7).unwrap(), Arch::Direct)
}

fn planned(limits: Limits) -> Result<Plan> {
    plan(&small_bank(), None, limits)
}

fn picked(spec: &Spec, arch: Option<Arch>, limits: Limits) -> Estimate {
    let plan = plan(spec, arch, limits).unwrap();
    plan.choices[plan.pick].estimate
}

fn gps(codes: usize) -> Spec {
    Spec {
        width: 4,
        ..Spec::new(
            Bank::code(Code::GpsL1ca, Some(codes), None).unwrap(),
            Arch::Direct,
        )
    }
}

fn lowpass() -> Spec {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/grids/lowpass_127.csv");
    Spec {
        width: 16,
        ..Spec::new(
            Bank::read(path, &TapOptions::default()).unwrap(),
            Arch::Direct,
        )
    }
}

#[test]
fn the_pick_keeps_the_rate_unless_a_faster_clock_is_offered() {
    let plain = planned(Limits::default()).unwrap();
    assert_eq!(
        plain.choices[plain.pick].flags(),
        "--arch strided --map ternary"
    );
    assert!(plain.choices[plain.pick].pareto && plain.choices.iter().any(|choice| !choice.pareto));
    assert_eq!(plain.warning, None);
    let offered = planned(Limits {
        fs: Some(16.0),
        ..Limits::default()
    })
    .unwrap();
    assert_eq!(
        offered.choices[offered.pick].flags(),
        "--arch folded --map fabric --clocks 16"
    );
    assert_eq!(offered.warning, None);
}

#[test]
fn the_design_that_a_plan_keeps_is_that_of_its_pick() {
    let no_slices = Limits {
        dsp: Some(0),
        ..Limits::default()
    };
    let slow = Spec {
        clocks: Some(40),
        ..lowpass()
    };
    for (spec, limits) in [(small_bank(), Limits::default()), (slow, no_slices)] {
        let (plan, kept) = plan_and_build(&spec, None, limits).unwrap();
        let anew = crate::Design::new(&plan.choices[plan.pick].spec).unwrap();
        assert_eq!(kept.job_verilog(), anew.job_verilog());
    }
}

#[test]
fn limits_that_slow_the_pick_are_warned_of() {
    let spec = Spec::new(Bank::random(8, 120, 50).unwrap(), Arch::Direct);
    let limits = Limits {
        lut: Some(200),
        dsp: Some(130),
        ..Limits::default()
    };
    let any = plan(&spec, None, limits).unwrap();
    assert_eq!(
        (any.choices[any.pick].clocks_per_sample(), any.warning),
        (1, None)
    );
    // With its tables in fabric, strided no longer fits.
    let slower = plan(
        &Spec {
            tables: Some(Map::Fabric),
            ..spec
        },
        None,
        limits,
    )
    .unwrap();
    assert_eq!(slower.choices[slower.pick].clocks_per_sample(), 8);
    assert!(
        slower
            .warning
            .unwrap()
            .contains("no design at 1 clock a sample is within the limits, so the pick takes 8")
    );
}

#[test]
fn many_short_filters_are_tried_in_one_group() {
    let spec = Spec {
        map: Some(Map::Dsp),
        ..Spec::new(Bank::random(64, 10, 7).unwrap(), Arch::Direct)
    };
    let plan = plan(&spec, Some(Arch::ShareTree), Limits::default()).unwrap();
    assert_eq!(plan.choices[plan.pick].spec.groups, Some(1));
}

#[test]
fn limits_exclude_choices() {
    let plan = planned(Limits {
        dsp: Some(60),
        fs: Some(2.0),
        ..Limits::default()
    })
    .unwrap();
    assert!(
        plan.choices
            .iter()
            .all(|choice| choice.estimate.dsps <= 60 && choice.facts.fs <= 2.0)
    );
    assert!(plan.choices.iter().any(|choice| choice.estimate.dsps > 0));
    assert!(
        planned(Limits {
            lut: Some(1),
            ..Limits::default()
        })
        .unwrap_err()
        .is_bad_input()
    );
}

#[test]
fn limits_choose_along_the_trade_of_slices_for_luts() {
    let spec = Spec {
        map: Some(Map::Dsp),
        ..small_bank()
    };
    let within = |dsp, lut| {
        picked(
            &spec,
            Some(Arch::Strided),
            Limits {
                dsp,
                lut,
                ..Limits::default()
            },
        )
    };
    let (few_slices, few_luts) = (within(Some(12), None), within(None, Some(250)));
    assert!(
        few_slices.luts > 250 && few_luts.dsps > 12,
        "{few_slices:?} {few_luts:?}"
    );
}

#[test]
fn a_rate_that_cannot_be_met_is_refused_with_the_nearest_that_can() {
    let limits = Limits {
        dsp: Some(4),
        lut: Some(600),
        ..Limits::default()
    };
    let at = |clocks| {
        plan(
            &Spec {
                clocks: Some(clocks),
                ..lowpass()
            },
            Some(Arch::Folded),
            limits,
        )
    };
    assert!(
        at(2)
            .unwrap_err()
            .help()
            .unwrap()
            .contains("is --clocks 13.")
    );
    assert!(at(12).is_err() && at(13).is_ok());
    let systolic = plan(
        &Spec {
            clocks: Some(3),
            ..small_bank()
        },
        Some(Arch::FullSystolic),
        Limits::default(),
    );
    assert!(systolic.unwrap_err().help().unwrap().contains("--clocks 4"));
}

#[test]
fn a_mapping_that_only_one_architecture_has_is_planned() {
    let spec = Spec {
        map: Some(Map::Dsp),
        target: Target::Ecp5,
        ..lowpass()
    };
    assert_eq!(picked(&spec, None, Limits::default()).dsps, 52);
}

#[test]
fn more_clocks_never_give_a_larger_pick() {
    for spec in [small_bank(), lowpass(), gps(1)] {
        let cost = |clocks| {
            picked(
                &Spec {
                    clocks: Some(clocks),
                    ..spec.clone()
                },
                Some(Arch::Folded),
                Limits::default(),
            )
            .cost()
        };
        let costs: Vec<usize> = (1..=34)
            .chain([40, 52, 53, 64, 100, 128, 250, 1000, 100_000])
            .map(cost)
            .collect();
        assert!(costs.is_sorted_by(|fewer, more| fewer >= more), "{costs:?}");
    }
}

#[test]
fn folding_meets_its_sizes_at_slow_rates() {
    let bank = |seed| Spec::new(Bank::random(8, 120, seed).unwrap(), Arch::Direct);
    for (spec, clocks, luts, dsps) in [
        (bank(1), 8, 1800, 0),
        (bank(2), 30, 650, 0),
        (gps(1), 64, 300, 0),
        (gps(32), 64, 4500, 0),
        (lowpass(), 128, 200, 1),
        (Spec { d: 8, ..lowpass() }, 1, 600, 8),
    ] {
        let size = picked(
            &Spec {
                clocks: Some(clocks),
                ..spec
            },
            Some(Arch::Folded),
            Limits::default(),
        );
        assert!(
            size.luts <= luts && size.dsps <= dsps && size.block_rams == 0,
            "{clocks} clocks: {size:?}"
        );
    }
}

#[test]
fn a_large_job_has_the_same_pick_from_fewer_designs() {
    let mut spec = Spec::new(Bank::random(3, 900, 2).unwrap(), Arch::Direct);
    (spec.width, spec.target) = (4, crate::Target::Xc7);
    for (clocks, dsp) in [(None, None), (Some(24), Some(0))] {
        let (spec, limits) = (
            Spec {
                clocks,
                ..spec.clone()
            },
            Limits {
                dsp,
                ..Limits::default()
            },
        );
        let [few, all] = [Breadth::Contenders, Breadth::All]
            .map(|breadth| plan_among(&spec, None, limits, breadth).unwrap());
        assert_eq!(few.choices[few.pick].spec, all.choices[all.pick].spec);
        assert!(
            few.ruled_out > 3 * few.choices.len() && all.ruled_out == 0,
            "{}",
            few.reason
        );
    }
}

#[test]
fn with_clocks_to_spare_a_large_job_builds_only_what_can_win() {
    let pick = |code, k, m| {
        let spec = Spec {
            width: 6,
            clocks: Some(24),
            ..Spec::new(Bank::code(code, Some(k), Some(m)).unwrap(), Arch::Direct)
        };
        let [few, all] = [Breadth::Contenders, Breadth::All]
            .map(|breadth| plan_among(&spec, None, Limits::default(), breadth).unwrap());
        assert_eq!(few.choices[few.pick].spec, all.choices[all.pick].spec);
        (few.choices[few.pick].spec.arch, few.choices.len())
    };
    assert_eq!(pick(Code::Chirp, 1, 200), (Arch::Folded, 1));
    // The recursion of this code makes it smaller unfolded, even at this rate.
    assert_eq!(pick(Code::Golay, 2, 2048).0, Arch::Strided);
}

#[test]
fn without_shift_register_luts_a_multiplexer_spans_only_its_own_samples() {
    let spec = Spec {
        part: Some("ice40up5k".to_owned()),
        map: Some(Map::Dsp),
        clocks: Some(8),
        arch: Arch::Folded,
        ..lowpass()
    };
    let design = crate::Design::new(&spec).unwrap();
    let depths = design
        .circuit
        .nodes
        .iter()
        .filter_map(|node| match &node.op {
            crate::generator::circuit::Op::Memory(memory) => Some(memory.depth),
            _ => None,
        });
    assert!(depths.max().is_some_and(|depth| depth <= 10));
    assert_eq!(design.verify(), Ok(()));
}

#[test]
fn a_job_too_large_to_build_is_refused_with_what_to_reduce() {
    let job = |k, m, change: fn(&mut Spec)| {
        let mut spec = Spec::new(Bank::random(k, m, 1).unwrap(), Arch::Direct);
        change(&mut spec);
        spec
    };
    for (spec, arch, reduce) in [
        (
            job(60, 4000, |spec| (spec.lanes, spec.iq) = (16, true)),
            Some(Arch::Direct),
            "--lanes",
        ),
        (
            job(1, 60_000, |spec| {
                (spec.u, spec.d, spec.channels, spec.clocks) = (1000, 997, 256, Some(1000))
            }),
            None,
            "--channels",
        ),
        (
            job(1, 1000, |spec| {
                (spec.u, spec.d, spec.lanes) = (1000, 997, 64)
            }),
            Some(Arch::Strided),
            "--u and --d",
        ),
    ] {
        let error = plan(&spec, arch, Limits::default()).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains("the limit is 4 GB"),
            "{error}"
        );
        assert!(error.help().unwrap().contains(reduce), "{error:?}");
    }
}
