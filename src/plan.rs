//! Which architecture suits these taps? Every choice, costed from its structure with no synthesis.

use crate::arch::Arch;
use crate::circuit::Estimate;
use crate::design::{Design, Facts, Spec};
use crate::error::{Error, Result};
use crate::sharing::{Outer, actual, default_groups, discrete, is_unit};
use crate::target::Map;

/// Taps, over all values of G, up to which every G is costed.
const EVERY_G_EFFORT: usize = 40_000;
/// The same for a larger bank, which gets the default G, its neighbours and then powers of two.
const SOME_G_EFFORT: usize = 100_000;

/// What a design may take at most.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Limits {
    pub lut: Option<usize>,
    pub ff: Option<usize>,
    pub dsp: Option<usize>,
    pub fs: Option<f64>,
    pub latency: Option<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Choice {
    /// Resolved.
    pub spec: Spec,
    pub facts: Facts,
    pub estimate: Estimate,
    /// No other choice is as good in LUTs, FFs, DSPs and clocks a sample, and better in one.
    pub pareto: bool,
}

#[derive(Debug)]
pub(crate) struct Plan {
    /// Those within the limits: the fastest first, and of these the cheapest.
    pub choices: Vec<Choice>,
    /// An index into `choices`.
    pub pick: usize,
    /// Why that one, as a sentence.
    pub reason: String,
}

impl Limits {
    fn admit(&self, choice: &Choice) -> bool {
        let Choice {
            facts, estimate, ..
        } = choice;
        let counts = [
            (self.lut, estimate.luts),
            (self.ff, estimate.ffs),
            (self.dsp, estimate.dsps),
            (self.latency, facts.latency),
        ];
        counts
            .iter()
            .all(|&(limit, count)| limit.is_none_or(|limit| count <= limit))
            && self.fs.is_none_or(|limit| facts.fs <= limit)
    }
}

impl Choice {
    fn figures(&self) -> [usize; 4] {
        [
            self.estimate.luts,
            self.estimate.ffs,
            self.estimate.dsps,
            self.facts.clocks_per_sample,
        ]
    }

    /// The paper's operation count: expected of random ±1 taps, and actual for these.
    pub fn operations(&self) -> (Option<f64>, Option<f64>) {
        let Some(g) = self.spec.groups else {
            return (None, None);
        };
        let bank = self.spec.bank.polyphase(self.spec.u);
        let outer = if self.spec.arch == Arch::ShareTree {
            Outer::Tree
        } else {
            Outer::Mac
        };
        let expected = is_unit(&bank).then(|| discrete(bank.k(), bank.m(), g, outer).total());
        (
            expected.filter(|count| *count < 1e15),
            Some(actual(&bank, g, outer).total()),
        )
    }

    /// The flags that ask for it.
    pub fn flags(&self) -> String {
        let Spec {
            arch,
            map,
            groups,
            fold,
            ..
        } = self.spec;
        let flags = [
            ("map", map.map(|m| m.to_string())),
            ("groups", groups.map(|g| g.to_string())),
            ("fold", fold.map(|f| f.to_string())),
        ];
        flags
            .into_iter()
            .fold(format!("--arch {arch}"), |all, (flag, value)| match value {
                Some(value) => format!("{all} --{flag} {value}"),
                None => all,
            })
    }
}

/// Costs every choice that `request` leaves open: `arch`, and its `map`, `groups` and `fold` where
/// they are `None`.
pub(crate) fn plan(request: &Spec, arch: Option<Arch>, limits: Limits) -> Result<Plan> {
    let cost = |spec: &Spec| {
        let spec = spec.clone();
        let Design {
            facts, estimate, ..
        } = Design::new(&spec)?;
        Ok(Choice {
            spec,
            facts,
            estimate,
            pareto: false,
        })
    };
    let all: Vec<Choice> = candidates(request, arch)?
        .iter()
        .map(cost)
        .collect::<Result<_>>()?;
    let mut choices: Vec<Choice> = all
        .iter()
        .filter(|choice| limits.admit(choice))
        .cloned()
        .collect();
    if choices.is_empty() {
        return Err(nothing_fits(&all));
    }
    choices.sort_by_key(|choice| {
        (
            choice.facts.clocks_per_sample,
            choice.estimate.cost(),
            choice.facts.latency,
        )
    });
    let figures: Vec<[usize; 4]> = choices.iter().map(Choice::figures).collect();
    for (choice, own) in choices.iter_mut().zip(&figures) {
        choice.pareto = !figures
            .iter()
            .any(|other| other != own && other.iter().zip(own).all(|(a, b)| a <= b));
    }
    // A faster clock is the user's to offer; unasked, nothing is traded for the sample rate.
    let fastest = choices[0].facts.clocks_per_sample;
    let eligible = || {
        choices
            .iter()
            .enumerate()
            .filter(|(_, c)| limits.fs.is_some() || c.facts.clocks_per_sample == fastest)
    };
    let (pick, picked) = eligible()
        .min_by_key(|(_, choice)| choice.estimate.cost())
        .unwrap_or((0, &choices[0]));
    let among = match limits.fs {
        Some(_) => "within the limits".to_owned(),
        None => format!(
            "at {fastest} clock{} a sample (--max-fs allows slower ones)",
            if fastest == 1 { "" } else { "s" }
        ),
    };
    let Estimate { luts, ffs, dsps } = picked.estimate;
    let reason = format!(
        "{}: an estimated {luts} LUTs and {ffs} FFs, and {dsps} DSPs, is the smallest of {} choices {among}",
        picked.flags(),
        eligible().count()
    );
    Ok(Plan {
        choices,
        pick,
        reason,
    })
}

fn nothing_fits(all: &[Choice]) -> Error {
    let least = |figure: fn(&Choice) -> usize| all.iter().map(figure).min().unwrap_or_default();
    Error::input(format!("none of the {} choices is within the limits", all.len())).with_help(format!(
        "the least of each, not all in one design: {} LUTs and {} FFs (estimated), {} DSPs, fs {}, latency {}",
        least(|choice| choice.estimate.luts),
        least(|choice| choice.estimate.ffs),
        least(|choice| choice.estimate.dsps),
        all.iter().map(|choice| choice.facts.fs).fold(f64::INFINITY, f64::min),
        least(|choice| choice.facts.latency),
    ))
}

/// The resolved requests, each once.
fn candidates(request: &Spec, arch: Option<Arch>) -> Result<Vec<Spec>> {
    Spec {
        arch: arch.unwrap_or(Arch::Direct),
        ..request.clone()
    }
    .resolve()?;
    let branches = request.bank.polyphase(request.u);
    let (k, taps) = (branches.k(), branches.k() * branches.m());
    let groups: Vec<usize> = match request.groups {
        Some(g) => vec![g],
        None if k * taps <= EVERY_G_EFFORT => (1..=k).collect(),
        None => {
            let g = default_groups(&branches);
            let size = k.div_ceil(g);
            let neighbours = [size + 1, (size - 1).max(1)].map(|size| k.div_ceil(size));
            let ladder = (0..=k.ilog2()).map(|power| 1 << power).chain([k]);
            [g].into_iter()
                .chain(neighbours)
                .chain(ladder)
                .take((SOME_G_EFFORT / taps).max(1))
                .collect()
        }
    };
    let mut specs: Vec<Spec> = Vec::new();
    for &arch in Arch::ALL
        .iter()
        .filter(|&&a| arch.is_none_or(|only| a == only))
    {
        for &map in Map::ALL
            .iter()
            .filter(|&&map| request.map.is_none_or(|only| map == only))
        {
            for &g in &groups {
                for fold in [2, k.div_ceil(g).max(2)].map(|fold| request.fold.or(Some(fold))) {
                    let spec = Spec {
                        arch,
                        map: Some(map),
                        groups: Some(g),
                        fold,
                        ..request.clone()
                    }
                    .resolve()
                    .map(|r| r.spec());
                    specs.extend(spec.ok().filter(|spec| !specs.contains(spec)));
                }
            }
        }
    }
    Ok(specs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bank::Bank;

    fn planned(limits: Limits) -> Result<Plan> {
        plan(
            &Spec::new(Bank::random(4, 60, 7).unwrap(), Arch::Direct),
            None,
            limits,
        )
    }

    #[test]
    fn the_pick_keeps_the_rate_unless_a_faster_clock_is_offered() {
        let plain = planned(Limits::default()).unwrap();
        assert_eq!(
            plain.choices[plain.pick].flags(),
            "--arch strided --map ternary"
        );
        assert!(
            plain.choices[plain.pick].pareto && plain.choices.iter().any(|choice| !choice.pareto)
        );
        let few_luts = planned(Limits {
            lut: Some(100),
            fs: Some(4.0),
            ..Limits::default()
        })
        .unwrap();
        assert_eq!(
            few_luts.choices[few_luts.pick].flags(),
            "--arch full-systolic --map dsp"
        );
    }

    #[test]
    fn many_short_filters_are_tried_in_one_group() {
        let request = Spec {
            map: Some(Map::Dsp),
            ..Spec::new(Bank::random(64, 10, 7).unwrap(), Arch::Direct)
        };
        let plan = plan(&request, Some(Arch::ShareTree), Limits::default()).unwrap();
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
}
