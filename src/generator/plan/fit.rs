//! Whether a design fits its part, and what to tell the user when it does not.

use super::choice::{Choice, Limits};
use super::{SLOWEST_CLOCKS, costed, fewest_clocks_that_fit};
use crate::device::{Estimate, Part};
use crate::generator::arch::Arch;
use crate::generator::design::{Design, Spec};
use crate::support::error::{Error, Result};

/// From this share of the LUTs or flip-flops on, the error of an estimate may decide the fit.
const TIGHT_PERCENT: usize = 85;

impl Choice {
    /// Whether the part has all that it takes.
    pub fn fits(&self) -> bool {
        self.part.shortages(self.estimate).is_empty()
    }
}

impl Design {
    /// A warning if the design is too large for the default part, or nearly fills a named one.
    ///
    /// # Errors
    /// It does not fit the part that was named.
    pub(crate) fn check_fit(&self) -> Result<Option<String>> {
        let (spec, part) = (self.spec.spec(), self.spec.device.part);
        if spec.part.is_none() || part.shortages(self.estimate).is_empty() {
            return Ok(warning(&spec, part, self.estimate));
        }
        let problem = format!(
            "this {} design does not fit {}: it {}",
            spec.arch,
            part.name,
            needs(part, self.estimate)
        );
        let open = Spec { map: None, ..spec };
        let others = costed(&open, None, Limits::default()).unwrap_or_default();
        let as_fast = others.iter().filter(|other| {
            let clocks = open.clocks.unwrap_or(self.clocks_per_sample());
            other.fits() && other.clocks_per_sample() <= clocks
        });
        let help = match as_fast.min_by_key(|other| other.size()) {
            Some(other) => format!("{} fits at the same rate", other.flags()),
            None => way_out(&open, Limits::default(), self.estimate),
        };
        Err(Error::input(problem).with_help(help))
    }
}

/// What to say of a design that may be built, but is too large or nearly so.
pub(super) fn warning(spec: &Spec, part: Part, taken: Estimate) -> Option<String> {
    if !part.shortages(taken).is_empty() {
        return Some(format!(
            "the design does not fit {}, the default part of {}: it {}; --part names another",
            part.name,
            part.target,
            needs(part, taken)
        ));
    }
    let all = part.capacity;
    let percent = (100 * taken.placed_luts() / all.luts).max(100 * taken.ffs / all.ffs);
    (spec.part.is_some() && percent >= TIGHT_PERCENT).then(|| {
        format!(
            "the design takes about {percent}% of the fabric of {}, so only place and route can tell whether it fits",
            part.name
        )
    })
}

/// The error for choices that are within the limits, but too large for the part.
pub(super) fn none_fits(spec: &Spec, limits: Limits, choices: &[&Choice]) -> Option<Error> {
    let nearest = nearest(choices.iter().copied())?;
    let problem = format!(
        "no design fits {}: the nearest, {}, {}",
        nearest.part.name,
        nearest.flags(),
        needs(nearest.part, nearest.estimate)
    );
    Some(Error::input(problem).with_help(way_out(spec, limits, nearest.estimate)))
}

/// The choice that overflows its scarcest resource the least.
fn nearest<'a>(choices: impl Iterator<Item = &'a Choice>) -> Option<&'a Choice> {
    let share = |choice: &Choice| choice.part.percent(choice.estimate).unwrap_or(f64::MAX);
    choices.min_by(|one, other| share(one).total_cmp(&share(other)))
}

/// Such as `needs 64 DSPs, and the part has 28`.
fn needs(part: Part, taken: Estimate) -> String {
    let each: Vec<String> = part
        .shortages(taken)
        .iter()
        .map(ToString::to_string)
        .collect();
    each.join("; it ")
}

/// The rate at which a design would fit, and the smallest part that holds `taken` as it is.
fn way_out(spec: &Spec, limits: Limits, taken: Estimate) -> String {
    let mut help = match fewest_clocks_that_fit(spec, limits) {
        Some(clocks) => {
            let rate = spec.clock_hz.map(|hertz| {
                let samples = hertz * spec.lanes as u64 / (clocks * spec.channels) as u64;
                format!(", a sample rate of {samples} Hz at this clock")
            });
            format!(
                "--arch folded fits with --clocks {clocks}{}",
                rate.unwrap_or_default()
            )
        }
        None => too_large_at_any_rate(spec, limits),
    };
    let target = spec.device().map(|device| device.part.target);
    let roomy = Part::all()
        .filter(|part| Ok(part.target) == target && part.shortages(taken).is_empty())
        .min_by_key(|part| part.capacity.luts);
    help.extend(
        roomy.map(|part| format!("; at the rate asked for, {} is large enough", part.name)),
    );
    help
}

fn too_large_at_any_rate(spec: &Spec, limits: Limits) -> String {
    let slowest = Spec {
        clocks: Some(SLOWEST_CLOCKS),
        ..spec.clone()
    };
    let choices = costed(&slowest, Some(Arch::Folded), limits).unwrap_or_default();
    match nearest(choices.iter()).filter(|choice| !choice.fits()) {
        Some(choice) => format!(
            "it fits at no rate, as even the slowest design {}",
            needs(choice.part, choice.estimate)
        ),
        None => "at no rate does it both fit and keep to the --max limits".to_owned(),
    }
}
