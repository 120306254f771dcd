//! Which design suits these taps? Every choice, costed from its structure with no synthesis.

mod candidates;
mod choice;
mod clock;
mod fit;
mod miniature;
mod screen;
mod search;
#[cfg(test)]
mod tests;

pub use choice::{Choice, Limits};
use search::{Search, is_allowed};

use std::sync::Mutex;

use crate::generator::arch::Arch;
use crate::generator::circuit::Estimate;
use crate::generator::design::{Design, Spec};
use crate::support::error::{Error, Result};
use crate::support::parallel::lock;
use crate::support::text::counted;

/// No design gets smaller with more clocks a transfer than this.
const SLOWEST_CLOCKS: usize = 1 << 17;

/// The designs that meet a spec, and the one to take.
#[derive(Debug)]
#[non_exhaustive]
pub struct Plan {
    /// Those within the limits: the fastest first, and of these the cheapest.
    pub choices: Vec<Choice>,
    /// An index into `choices`.
    pub pick: usize,
    /// Why that one, as a sentence.
    pub reason: String,
    /// Set if the limits have made the pick slower than the user may expect, or if it may not meet its
    /// clock or fit its part.
    pub warning: Option<String>,
    /// How many more choices were not costed, as a bound showed that they could not be the pick.
    pub ruled_out: usize,
}

/// Which candidates are costed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breadth {
    /// Of a large job, only those that may be the pick.
    Contenders,
    All,
}

/// Costs the choices that `spec` leaves open, and picks the smallest within `limits`. Of a large
/// job, those that cannot be the pick are left out.
///
/// The architecture is `arch`, or any if that is `None`; `spec.arch` is not looked at. The mapping
/// and the other settings of an architecture are open where they are `None`. Unless `spec.clocks`
/// or `limits.fs` offers more, only the designs with the fewest clocks a transfer compete.
///
/// ```
/// use firbank::{Arch, Bank, Design, Limits, Spec, plan};
///
/// let mut spec = Spec::new(Bank::random(4, 60, 1)?, Arch::Direct);
/// spec.clocks = Some(16);
/// let plan = plan(&spec, None, Limits::default())?;
/// let design = Design::new(&plan.choices[plan.pick].spec)?;
/// assert!(design.clocks_per_sample() <= 16);
/// # Ok::<(), firbank::Error>(())
/// ```
///
/// # Errors
/// The spec makes no sense, or no choice is within the limits and fits `spec.part`.
pub fn plan(spec: &Spec, arch: Option<Arch>, limits: Limits) -> Result<Plan> {
    plan_among(spec, arch, limits, Breadth::Contenders)
}

pub(crate) fn plan_among(
    spec: &Spec,
    arch: Option<Arch>,
    limits: Limits,
    breadth: Breadth,
) -> Result<Plan> {
    plan_by(&Search::new(spec, limits), arch, breadth)
}

/// A plan and the design of its pick, which is not searched for a second time.
pub(crate) fn plan_and_build(
    spec: &Spec,
    arch: Option<Arch>,
    limits: Limits,
) -> Result<(Plan, Design)> {
    let leader = Mutex::new(None);
    let search = Search {
        leader: Some(&leader),
        ..Search::new(spec, limits)
    };
    let plan = plan_by(&search, arch, Breadth::Contenders)?;
    let (pick, kept) = (&plan.choices[plan.pick].spec, lock(&leader).take());
    let design = match kept {
        Some((choice, design)) if choice.spec == *pick => design,
        // It tied with the one that was kept.
        _ => Design::new(pick)?,
    };
    Ok((plan, design))
}

fn plan_by(search: &Search<'_>, arch: Option<Arch>, breadth: Breadth) -> Result<Plan> {
    let Search { spec, limits, .. } = *search;
    let specs = candidates::all(spec, arch, limits)?;
    let mut all = match breadth {
        Breadth::Contenders => search.contenders(&specs)?,
        Breadth::All => search.cost_all(&specs)?,
    };
    let ruled_out = specs.len() - all.len();
    // Past some length, longer patterns give the same circuit.
    all.dedup_by(|later, kept| {
        later.spec.pattern.is_some()
            && later.spec.tables == kept.spec.tables
            && later.estimate == kept.estimate
    });
    let mut choices: Vec<Choice> = all
        .iter()
        .filter(|choice| is_allowed(choice, limits))
        .cloned()
        .collect();
    choices.sort_by_key(|choice| (choice.clocks_per_sample(), choice.size(), choice.latency()));
    choice::mark_pareto_front(&mut choices);
    let Some(fastest) = choices.first().map(Choice::clocks_per_sample) else {
        return Err(nothing_fits(spec, arch, limits, &all));
    };

    let offers_clocks = search.offers_clocks();
    let competing =
        choices.partition_point(|choice| offers_clocks || choice.clocks_per_sample() == fastest);
    let pick = (0..competing)
        .min_by_key(|&index| search.rank(&choices[index]))
        .unwrap_or(0);
    let input = if spec.lanes > 1 { "transfer" } else { "sample" };
    let pace = |clocks: usize| format!("{} a {input}", counted(clocks, "clock"));
    let among = match spec.clocks {
        Some(clocks) => format!("at up to {}", pace(clocks)),
        None if offers_clocks => "within the limits".to_owned(),
        None => format!("at {} (--clocks allows slower ones)", pace(fastest)),
    };
    let misses = |choice: &&Choice| choice.meets_clock() == Some(false);
    let among = match choices[..competing].iter().filter(misses).count() {
        0 => format!("{} {among}", counted(competing, "choice")),
        all if all == competing => format!(
            "{} {among}, which all miss the clock",
            counted(all, "choice")
        ),
        slow => format!(
            "the {} of {competing} choices {among} that meet the clock",
            competing - slow
        ),
    };
    let unbuilt = match ruled_out {
        0 => String::new(),
        _ => format!(" ({ruled_out} more were ruled out by a bound)"),
    };
    let mut reason = format!(
        "{}: the smallest of {among}{unbuilt}, with {}",
        choices[pick].flags(),
        in_words(choices[pick].estimate)
    );
    let speed = choices[pick].facts.speed.as_ref();
    reason.extend(speed.map(|speed| format!("; it reaches {speed}")));
    let full_rate = all
        .iter()
        .map(Choice::clocks_per_sample)
        .min()
        .unwrap_or(fastest);
    let slower = (!offers_clocks && fastest > full_rate).then(|| {
        format!(
            "no design at {} {}, so the pick takes {fastest}; say how many you can spare with --clocks",
            pace(full_rate),
            if limits == Limits::default() { "fits the part" } else { "is within the limits" }
        )
    });
    let too_large = fit::warning(spec, choices[pick].part, choices[pick].estimate);
    let warning = slower
        .into_iter()
        .chain(clock::warning(&choices[..competing], &choices[pick]))
        .chain(too_large)
        .reduce(|one, other| format!("{one}. Also, {other}"));
    Ok(Plan {
        choices,
        pick,
        reason,
        warning,
        ruled_out,
    })
}

fn in_words(estimate: Estimate) -> String {
    let mut words = format!(
        "{}, about {} LUTs and {} FFs",
        counted(estimate.dsps, "DSP"),
        estimate.luts,
        estimate.ffs
    );
    if estimate.block_rams > 0 {
        words += &format!(", and {}", counted(estimate.block_rams, "block RAM"));
    }
    words
}

/// The choices that may be the pick.
fn costed(spec: &Spec, arch: Option<Arch>, limits: Limits) -> Result<Vec<Choice>> {
    Search::new(spec, limits).contenders(&candidates::all(spec, arch, limits)?)
}

fn nothing_fits(spec: &Spec, arch: Option<Arch>, limits: Limits, all: &[Choice]) -> Error {
    let within_limits: Vec<&Choice> = all.iter().filter(|choice| limits.admit(choice)).collect();
    if let Some(too_large) = fit::none_fits(spec, limits, &within_limits) {
        return too_large;
    }
    let least = |figure: fn(&Choice) -> usize| all.iter().map(figure).min().unwrap_or_default();
    let mut help = format!(
        "the least of each, not all in one design: {} LUTs and {} FFs (estimated), {} DSPs, fs {}, latency {}",
        least(|choice| choice.estimate.luts),
        least(|choice| choice.estimate.ffs),
        least(|choice| choice.estimate.dsps),
        all.iter()
            .map(|choice| choice.facts.fs)
            .fold(f64::INFINITY, f64::min),
        least(Choice::latency),
    );
    if let Some(clocks) = fewest_clocks_that_fit(spec, limits)
        .filter(|_| arch.is_none_or(|arch| arch == Arch::Folded))
    {
        help = format!(
            "the nearest rate that can be met within them is --clocks {clocks}. At the rate asked for, {help}"
        );
    }
    Error::input(format!(
        "none of the {} choices is within the limits",
        all.len()
    ))
    .with_help(help)
}

/// The fewest clocks a transfer with which a folded design is within the limits, if any are enough.
fn fewest_clocks_that_fit(spec: &Spec, limits: Limits) -> Option<usize> {
    let fits = |clocks: usize| {
        let slower = Spec {
            clocks: Some(clocks),
            ..spec.clone()
        };
        costed(&slower, Some(Arch::Folded), limits)
            .is_ok_and(|choices| choices.iter().any(|choice| is_allowed(choice, limits)))
    };
    let (mut too_few, mut enough) = (spec.clocks.unwrap_or(1), SLOWEST_CLOCKS);
    if too_few >= enough || !fits(enough) {
        return None;
    }
    while enough - too_few > 1 {
        // The answer is far more often tens than tens of thousands.
        let middle = (too_few * enough).isqrt().clamp(too_few + 1, enough - 1);
        if fits(middle) {
            enough = middle
        } else {
            too_few = middle
        }
    }
    Some(enough)
}
