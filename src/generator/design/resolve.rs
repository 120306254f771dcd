//! From a spec to its resolved form: the defaults, and every reason to refuse it.

use super::spec::{Resolved, Spec};
use crate::device::{Device, Map, Part};
use crate::generator::arch::{Arch, Care, LONGEST_SLICE_PATTERN};
use crate::generator::request::Request;
use crate::generator::sharing::default_groups;
use crate::generator::system::{ExactOutputs, Framing, Matrix, Polyphase};
use crate::support::error::{Error, Result, within};
use crate::taps::bank::{MAX_FILTERS, Rate};

/// The largest subset fold: a frame is then as long as that of the largest `full-systolic`.
const MAX_FOLD: usize = MAX_FILTERS;
const DEFAULT_FOLD: usize = 2;

impl Spec {
    /// The same with its defaults filled in. It takes one pass over the taps. An error says why the
    /// combination makes no sense.
    pub(crate) fn resolve(&self) -> Result<Resolved> {
        let (request, arch) = (self.request()?, self.arch);
        let framing = Framing::new(&request);
        let branches = request.bank.k() * request.rate.u;
        if let Some(groups) = self
            .groups
            .filter(|groups| !(1..=branches).contains(groups))
        {
            let what = if self.u > 1 { "K·U" } else { "K" };
            return Err(Error::input(format!(
                "G is {groups}, but {what} is {branches}; valid: 1 to {branches} groups"
            )));
        }
        self.fold
            .iter()
            .try_for_each(|&fold| within("the fold", fold, 1..=MAX_FOLD, ""))?;
        self.pattern.iter().try_for_each(|&length| {
            within("the pattern", length, 1..=LONGEST_SLICE_PATTERN, " taps")
        })?;
        if self.tables == Some(Map::Ternary) {
            return Err(Error::input(
                "the tables cannot be ternary; valid: fabric, dsp",
            ));
        }
        if self.clock_hz == Some(0) {
            return Err(Error::input("the clock is 0 Hz; valid: more than 0"));
        }
        let device = self.device()?;
        let map = self.mapping(device)?;
        let has_slice_chains = arch == Arch::Strided && map == Map::Dsp;
        let resolved = Resolved {
            care: if request.is_large() && !request.bank.has_only_signs() {
                Care::Hurried
            } else {
                Care::Thorough
            },
            request,
            arch,
            map,
            target: device.part.target,
            part: self.part.clone(),
            device,
            clock_hz: self.clock_hz,
            max_latency: self.max_latency.filter(|_| arch == Arch::Folded),
            groups: arch.has_groups().then(|| {
                self.groups
                    .unwrap_or_else(|| default_groups(&self.branches()))
            }),
            fold: (arch == Arch::ShareSystolic).then_some(self.fold.unwrap_or(DEFAULT_FOLD)),
            pattern: self.pattern.filter(|_| has_slice_chains),
            tables: has_slice_chains.then_some(self.tables.unwrap_or(Map::Fabric)),
        };
        check_keeps_up(&resolved, &framing)?;
        Ok(resolved)
    }

    /// The polyphase branches of the real parts of the taps: the filters that the paper's G groups.
    /// The spec must resolve.
    pub(crate) fn branches(&self) -> Matrix {
        Polyphase::new(Rate {
            u: self.u,
            d: self.d,
        })
        .branches(&Matrix::real_part(&self.bank))
    }

    /// What to compute, whatever is to build it.
    pub(crate) fn request(&self) -> Result<Request> {
        let rate = Rate::new(self.u, self.d, self.bank.k())?;
        within("the width", self.width, 1..=Request::MAX_WIDTH, " bits")?;
        within(
            "the number of lanes",
            self.lanes,
            1..=Request::MAX_LANES,
            "",
        )?;
        within(
            "the number of channels",
            self.channels,
            1..=Request::MAX_CHANNELS,
            "",
        )?;
        self.clocks.iter().try_for_each(|&clocks| {
            within("the number of clocks", clocks, 1..=Request::MAX_CLOCKS, "")
        })?;
        self.out_width.iter().try_for_each(|&bits| {
            within(
                "the output width",
                bits,
                2..=Request::MAX_OUT_WIDTH,
                " bits",
            )
        })?;

        let plain = Request {
            samples: self.samples,
            ..Request::plain(self.bank.clone(), rate, self.width)
        };
        let exact_width = ExactOutputs::new(&plain).width();
        if exact_width > Request::MAX_OUT_WIDTH {
            let problem = format!(
                "these taps on {}-bit samples give exact outputs of more than {} bits, the most that firbank computes",
                self.width,
                Request::MAX_OUT_WIDTH
            );
            return Err(Error::input(problem)
                .with_help("use a smaller --width, or --quantize the taps to fewer bits"));
        }
        let surplus_bits = exact_width.saturating_sub(self.out_width.unwrap_or(exact_width));
        let kept = self.bank.fraction_bits();
        let out_shift = self.out_shift.or(kept).unwrap_or(surplus_bits);
        if let Some(bits) = kept.filter(|&bits| bits != out_shift || bits >= exact_width) {
            let but = match bits == out_shift {
                true => format!("which have only {exact_width}: at this gain they would all be 0"),
                false => format!("but --out-shift is {out_shift}"),
            };
            return Err(Error::input(format!(
                "--keep-gain rounds {bits} bits off the outputs, {but}"
            )));
        }
        if out_shift >= exact_width {
            let most = exact_width - 1;
            return Err(Error::input(format!(
                "the output shift is {out_shift}, but the exact outputs have only {exact_width} bits; valid: 0 to {most}"
            )));
        }
        Ok(Request {
            clocks: self.clocks,
            lanes: self.lanes,
            channels: self.channels,
            iq: self.iq || self.bank.is_complex(),
            out_width: self.out_width,
            out_shift,
            clear: self.clear,
            ..plain
        })
    }

    /// The part that is named, or else the target's default.
    pub(crate) fn device(&self) -> Result<Device> {
        match &self.part {
            Some(name) => Part::find(name).map(|part| Device { part }),
            None => Ok(Device::default_for(self.target)),
        }
    }

    fn mapping(&self, device: Device) -> Result<Map> {
        let arch = self.arch;
        let target = self.part.as_deref().unwrap_or(self.target.name());
        let valid = arch.maps(device);
        let map = self
            .map
            .unwrap_or_else(|| arch.default_map(device, &self.bank));
        let names = valid
            .iter()
            .map(|map| map.name())
            .collect::<Vec<_>>()
            .join(", ");
        match map {
            _ if valid.contains(&map) => Ok(map),
            _ if device.has_slices() => Err(Error::input(format!(
                "{arch} has no adder trees for three-input adders; valid mappings: {names}"
            ))),
            _ => Err(Error::input(format!(
                "the {map} mapping of {arch} needs primitives that {target} does not have; valid on {target}: {names}"
            ))),
        }
    }
}

/// The paper's systolic designs take as many clocks as filters take turns.
fn check_keeps_up(resolved: &Resolved, framing: &Framing) -> Result<()> {
    let Some(clocks) = resolved.request.clocks else {
        return Ok(());
    };
    let (arch, groups) = (resolved.arch, resolved.groups.unwrap_or(1));
    let branches = resolved.request.bank.k() * framing.polyphase.phases;
    let ticks = arch.ticks_needed(branches, groups, resolved.fold.unwrap_or(1));
    let ticks_allowed = clocks * framing.transfers;
    if ticks <= ticks_allowed {
        return Ok(());
    }
    let needed = ticks.div_ceil(framing.transfers);
    let keeps_up_unfolded = arch.ticks_needed(branches, groups, 1) <= ticks_allowed;
    let (problem, help) = if keeps_up_unfolded {
        (
            format!(
                "a fold of {ticks} may take {needed} clocks a transfer, and the design has {clocks}"
            ),
            format!("use --fold {ticks_allowed} or less, or --clocks {needed}"),
        )
    } else {
        (
            format!(
                "{arch} needs {needed} clocks a transfer for these filters, and may take {clocks}"
            ),
            format!(
                "the nearest rate that it can meet is --clocks {needed}; --arch folded meets any"
            ),
        )
    };
    Err(Error::input(problem).with_help(help))
}
