//! Delay lines: the fewest registers that keep one result for all who read it.

use super::lower::Lowering;
use super::node::{Id, Label, Op, Role};

/// Stages in one node, which keeps every vector within what simulators accept.
const MAX_DEPTH: i64 = 512;

/// A register that shows a result in the ticks `from..until`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Holder {
    pub node: Id,
    pub from: i64,
    pub until: i64,
}

impl Lowering<'_> {
    /// Holders, in order of time, among which each span of `(from, ticks)` has one.
    pub(super) fn line(
        &mut self,
        source: Holder,
        slot: Option<u32>,
        mut spans: Vec<(i64, i64)>,
    ) -> Vec<Holder> {
        let frame = self.schedule.frame;
        let mut holders = vec![source];
        let mut last = source;
        spans.sort_unstable();
        for (from, ticks) in spans {
            while from + ticks > last.until {
                // A result that shows for less than a frame must be caught while it does.
                let brief = last.until - last.from < frame;
                let anchor = if brief {
                    last.until.min(from)
                } else {
                    last.from
                };
                // Staying in phase saves an enable, and lets the stages merge into one LUT.
                let in_phase = from - (from - anchor).rem_euclid(frame);
                let start = if brief || in_phase + frame >= from + ticks {
                    in_phase
                } else {
                    from
                };
                let start = start.min(anchor + MAX_DEPTH * frame);
                let depth = (start - last.from + frame - 1) / frame;
                let origin = &self.nodes[source.node];
                let label = Label {
                    role: Role::Delayed {
                        slot,
                        ticks: start - source.from,
                    },
                    ..origin.label
                };
                let op = Op::Delay {
                    of: last.node,
                    depth: depth as usize,
                };
                let node = self.push(op, self.strobe(start - 1), origin.range, label);
                last = Holder {
                    node,
                    from: start,
                    until: start + frame,
                };
                holders.push(last);
            }
        }
        holders
    }
}
