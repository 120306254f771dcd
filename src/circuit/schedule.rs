//! Gives every unit its clock, as late as its users allow.
//!
//! Late scheduling pushes slack back to the input, where one narrow delay line serves all. It is
//! also what turns a chain into the systolic or the transposed form, by the order of its taps.
//!
//! Time is counted in ticks: clocks in which the datapath steps. Tick 0 holds the first sample.

use smallvec::{SmallVec, smallvec};

use super::graph::{Graph, Signal, Work};
use super::mac::Pace;

/// A signal must be steady in the ticks `from..from + ticks`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Read {
    pub signal: Signal,
    pub from: i64,
    pub ticks: i64,
}

pub(super) struct Schedule {
    /// Ticks in a frame.
    pub frame: i64,
    pub clocks_per_sample: i64,
    /// The tick from which each unit shows its first result; `None` if nothing uses it.
    pub times: Vec<Option<i64>>,
    /// The tick in which the first output is read; an interpolator reads the next U − 1 right after.
    pub output: i64,
}

impl Schedule {
    pub fn new(graph: &Graph, outputs: &[Option<Signal>]) -> Self {
        let folds = graph.units.iter().map(|unit| match &unit.work {
            Work::Mac(mac) => mac.coefficients.len(),
            Work::Input | Work::Add(_) => 1,
        });
        let clocks_per_sample = folds.fold(graph.rate.u, usize::max).div_ceil(graph.rate.d) as i64;
        let frame = clocks_per_sample * graph.rate.d as i64;
        let mut schedule = Self {
            frame,
            clocks_per_sample,
            times: vec![None; graph.units.len()],
            output: 0,
        };
        for read in schedule.output_reads(graph, outputs).into_iter().flatten() {
            schedule.serve(graph, read);
        }
        let mut margin = 0;
        for (unit, work) in graph.units.iter().map(|unit| &unit.work).enumerate().rev() {
            let Some(time) = schedule.times[unit] else {
                continue;
            };
            for read in schedule.reads(work, time) {
                schedule.serve(graph, read);
            }
            if let Work::Mac(mac) = work {
                // Its coefficient register loads one tick before the sample is read.
                margin |= i64::from(!mac.dsp && mac.pace == Pace::Shared);
                if let Some(previous) = mac.previous {
                    let ticks = match mac.pace {
                        Pace::Slow => frame * (1 + i64::from(mac.through_c)),
                        Pace::Shared => 1 + i64::from(mac.through_c),
                        Pace::Serial => mac.samples.len() as i64 + i64::from(mac.through_c),
                    };
                    schedule.times[previous as usize] = Some(time - ticks);
                }
            }
        }
        // Leading zero taps would let an output come before its sample.
        let shift = (margin - schedule.times[0].unwrap_or(0)).max(1);
        schedule
            .times
            .iter_mut()
            .flatten()
            .for_each(|time| *time += shift);
        schedule.times[0] = Some(0);
        schedule.output = shift;
        schedule
    }

    /// What the output port reads of each branch.
    pub fn output_reads(&self, graph: &Graph, outputs: &[Option<Signal>]) -> Vec<Option<Read>> {
        let from = |branch: usize| self.output + (branch % graph.rate.u) as i64;
        outputs
            .iter()
            .enumerate()
            .map(|(i, &out)| Some(self.read(out?, from(i), 1)))
            .collect()
    }

    /// The samples or operands that a unit reads, if its result shows from `time`.
    pub fn reads(&self, work: &Work, time: i64) -> SmallVec<[Read; 3]> {
        match work {
            Work::Input => SmallVec::new(),
            Work::Add(operands) => operands
                .iter()
                .map(|&s| self.read(s, time - 1, 1))
                .collect(),
            Work::Mac(mac) => match mac.pace {
                Pace::Slow => {
                    smallvec![self.read(mac.samples[0], time - 1 - mac.lead() * self.frame, 1)]
                }
                Pace::Shared => {
                    // A slice holds the sample in its own input register.
                    let ticks = if mac.dsp {
                        1
                    } else {
                        mac.coefficients.len() as i64
                    };
                    smallvec![self.read(mac.samples[0], time - 1 - mac.lead(), ticks)]
                }
                Pace::Serial => {
                    let first = time - mac.samples.len() as i64 - mac.lead();
                    mac.samples
                        .iter()
                        .zip(first..)
                        .map(|(&s, from)| self.read(s, from, 1))
                        .collect()
                }
            },
        }
    }

    fn read(&self, signal: Signal, from: i64, ticks: i64) -> Read {
        Read {
            signal,
            from: from + i64::from(signal.delay) * self.frame,
            ticks,
        }
    }

    /// When a slot shows, relative to its unit's time, and for how many ticks.
    pub fn showing(&self, work: &Work, slot: u32) -> (i64, i64) {
        match work {
            Work::Input => (
                -i64::from(slot) * self.clocks_per_sample,
                self.clocks_per_sample,
            ),
            Work::Mac(mac) if mac.pace != Pace::Slow => (i64::from(slot), 1),
            Work::Add(_) | Work::Mac(_) => (0, self.frame),
        }
    }

    /// Moves the unit behind `read` early enough for it.
    fn serve(&mut self, graph: &Graph, read: Read) {
        let unit = read.signal.unit as usize;
        let work = &graph.units[unit].work;
        let (offset, ticks) = self.showing(work, read.signal.slot);
        // A result that shows too briefly is caught in a register first.
        let mut time = read.from - offset - i64::from(read.ticks > ticks);
        if unit != 0 && ticks == self.frame {
            // All once-a-frame arithmetic shares one enable.
            time -= time.rem_euclid(self.frame);
        }
        self.times[unit] = Some(self.times[unit].map_or(time, |known| known.min(time)));
    }
}
