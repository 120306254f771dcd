//! A design: the circuit for a spec, and what is known of it.

use super::rewrites;
use super::spec::{Resolved, Spec};
use crate::device::Map;
use crate::generator::arch::{Brief, Care};
use crate::generator::circuit::{Circuit, Estimate, Speed};
use crate::generator::contract::Contract;
use crate::generator::lower::{Lowered, Pipelining, Platform};
use crate::generator::request::Request;
use crate::generator::system::{ExactOutputs, Framing, System};
use crate::support::error::Result;

/// A generated circuit.
#[derive(Debug)]
pub struct Design {
    pub(crate) spec: Resolved,
    pub(crate) contract: Contract,
    pub(crate) facts: DesignFacts,
    pub(crate) estimate: Estimate,
    pub(crate) circuit: Circuit,
}

/// What is known of a design without synthesis.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DesignFacts {
    /// The rate of the fastest arithmetic over that of the input's transfers.
    pub fs: f64,
    pub latency: usize,
    pub clocks_per_sample: usize,
    pub adders: usize,
    /// Instantiated slices by stage and rate, such as `130@2x+32@4x`; empty with none.
    pub dsp_by_stage: String,
    /// Estimated LUTs + FFs + DSPs: a guide to synthesis time and memory.
    pub estimated_cells: usize,
    /// `None` for a family whose delays are not known.
    pub speed: Option<Speed>,
}

impl Design {
    /// Builds the circuit. Equal specs give equal circuits.
    ///
    /// # Errors
    /// A value out of range, or a combination that makes no sense, such as DSP slices on an iCE40.
    pub fn new(spec: &Spec) -> Result<Self> {
        Self::pipelined(spec, Pipelining::LEAST)
    }

    /// The design with these pipeline depths.
    pub(crate) fn pipelined(spec: &Spec, pipelining: Pipelining) -> Result<Self> {
        let spec = spec.resolve()?;
        let lowered = spec.best_circuit(Platform {
            pipelining,
            ..spec.platform()
        })?;
        Ok(Self::of(spec, lowered))
    }

    /// A design that is nearly as small as the best, and quicker to find. It ignores the clock.
    pub(crate) fn rough(spec: &Spec) -> Result<Self> {
        let spec = Resolved {
            care: Care::Rough,
            clock_hz: None,
            ..spec.resolve()?
        };
        let lowered = spec.best_circuit(spec.platform())?;
        Ok(Self::of(spec, lowered))
    }

    /// Whether the design of `spec` is smaller than `size`. A "no" takes much less time than the design.
    pub(crate) fn is_smaller_than(spec: &Spec, size: usize) -> Result<bool> {
        let spec = spec.resolve()?;
        let lowered = spec.best_circuit(Platform {
            size_to_beat: Some(size),
            ..spec.platform()
        })?;
        Ok(lowered.size() < size)
    }

    pub(super) fn of(spec: Resolved, lowered: Lowered) -> Self {
        let Lowered {
            circuit,
            estimate,
            workload,
            ..
        } = lowered;
        let framing = Framing::new(&spec.request);
        let contract = contract(&spec.request, &circuit, framing.out_lanes);
        let transfers = circuit.timing.frame / circuit.timing.clocks_per_transfer;
        let speed = |operations: usize| (operations as f64 / transfers as f64 * 1e6).round() / 1e6;
        let stages = workload
            .stages
            .iter()
            .map(|stage| format!("{}@{}x", stage.slices, speed(stage.operations)));
        let facts = DesignFacts {
            fs: speed(workload.operations),
            latency: contract.latency,
            clocks_per_sample: contract.clocks_per_sample,
            adders: circuit.adders(),
            dsp_by_stage: stages.collect::<Vec<_>>().join("+"),
            estimated_cells: estimate.luts + estimate.ffs + estimate.dsps,
            speed: circuit.speed(&circuit.control(), estimate),
        };
        Self {
            spec,
            contract,
            facts,
            estimate,
            circuit,
        }
    }

    /// What it will take of the device, from its structure alone.
    pub fn estimate(&self) -> Estimate {
        self.estimate
    }

    /// The highest clock that it is expected to meet, in MHz, from its structure and its part's
    /// delays. For AMD's families no place and route has checked this, and the portable target has none.
    pub fn estimated_fmax_mhz(&self) -> Option<f64> {
        self.facts.speed.as_ref().map(|speed| speed.megahertz)
    }

    /// What it promises at its ports.
    #[doc(hidden)]
    pub fn contract(&self) -> &Contract {
        &self.contract
    }

    /// Bits of each word of the output.
    pub fn out_width(&self) -> u32 {
        self.contract.out_width
    }

    /// How many consecutive outputs of each filter come in one transfer.
    pub fn out_lanes(&self) -> usize {
        self.contract.out_lanes
    }

    /// Clocks from one transfer at the input to the next, at the least.
    pub fn clocks_per_sample(&self) -> usize {
        self.facts.clocks_per_sample
    }

    /// How many further transfers at the input an output may wait for.
    pub fn latency(&self) -> usize {
        self.facts.latency
    }

    /// The most clocks from a transfer at the input to an output that it completes, if input is
    /// offered on every clock.
    pub fn latency_clocks(&self) -> usize {
        self.contract.latency_clocks
    }

    /// Adding units, wherever they are mapped; a three-input adder counts as two.
    pub fn adders(&self) -> usize {
        self.facts.adders
    }
}

impl Resolved {
    fn best_circuit(&self, platform: Platform) -> Result<Lowered> {
        self.check_footprint()?;
        Ok(rewrites::smallest(&self.request, self.care, |system| {
            circuit_of(self, system, platform)
        }))
    }

    pub(super) fn platform(&self) -> Platform {
        let request = &self.request;
        let exact = ExactOutputs::new(request);
        Platform {
            device: self.device,
            clock_hz: self.clock_hz,
            map: self.map,
            width: request.width,
            exact_width: exact.width(),
            rounding: exact.rounding(request.out_shift, request.out_width),
            clear: request.clear,
            pipelining: Pipelining::LEAST,
            size_to_beat: None,
            delays_in_ram: self.arch.keeps_delays_in_ram(self.map),
        }
    }
}

/// The architecture's circuit for one of the systems that compute the request.
pub(super) fn circuit_of(spec: &Resolved, system: &System, platform: Platform) -> Lowered {
    let request = &spec.request;
    let excess_latency = spec.max_latency.map(|most| {
        move |circuit: &Circuit| {
            let latency = contract(request, circuit, system.framing.out_lanes).latency_clocks;
            let clocks_needed = latency.div_ceil(most.saturating_add(1));
            clocks_needed.saturating_sub(circuit.timing.clocks_per_transfer)
        }
    });
    spec.arch.build(&Brief {
        system,
        platform,
        care: spec.care,
        groups: spec.groups.unwrap_or(1),
        fold: spec.fold.unwrap_or(1),
        pattern: spec.pattern,
        tables: spec.tables.unwrap_or(Map::Fabric),
        most_clocks: request.clocks.unwrap_or(usize::MAX),
        excess_latency: excess_latency.as_ref().map(|excess| excess as _),
    })
}

fn contract(request: &Request, circuit: &Circuit, out_lanes: usize) -> Contract {
    let timing = &circuit.timing;
    let mut contract = Contract {
        out_lanes,
        clocks_per_sample: timing.clocks_per_transfer,
        clear_clocks: timing.clear_ticks.unwrap_or(0),
        ..Contract::untimed(request.clone(), circuit.rounding.out_width)
    };
    let mut needed = 0;
    for output in 0..contract.outputs(contract.period()) {
        while contract.outputs(needed) <= output {
            needed += 1;
        }
        let clocks = circuit.output_clock(output);
        let waited = clocks.saturating_sub((needed - 1) * timing.clocks_per_transfer);
        contract.latency_clocks = contract.latency_clocks.max(waited);
    }
    contract.latency = contract.latency_clocks.saturating_sub(1) / timing.clocks_per_transfer;
    contract
}
