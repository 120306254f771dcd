//! Checks that the control does what the datapath's proof takes for granted, whatever the input does.
//!
//! The check runs the control beside a plain model of the handshake, from power-up and from a reset
//! in an unknown state, which stands for every state at once. At each transfer it follows both an
//! offer and a gap, and merges the runs that come to the same state. So it visits every state that
//! any pattern of gaps can reach, through the clearing, the filling of the pipeline and a whole
//! period after that. The counters that run for longer are checked apart, from end to end.

use crate::generator::circuit::{
    Circuit, ClearTimer, Control, Level, NodeId, Op, RingPointer, Run, SignalId, State,
};

use super::rounder::check_rounder;
use crate::support::bits::low_bits;

/// The most clocks from a tick's issue to its `out_valid`.
const PIPELINE: usize = 8;
/// The most states of one tick: one for each pattern of gaps within the pipeline, from each start.
const MOST_STATES: usize = 4 << PIPELINE;

type Verdict = Result<(), String>;

pub(super) fn check_control(circuit: &Circuit, control: &Control) -> Verdict {
    let mut sequencer = SequencerCheck {
        circuit,
        control,
        run: Run::new(&control.logic),
    };
    sequencer.explore()?;
    if let Some(clocks) = circuit.timing.clear_ticks {
        let timer = control.clear_timer.as_ref();
        check_clear_timer(timer.ok_or("nothing times the clearing")?, clocks)?;
    }
    for group in circuit.ram_groups() {
        if group.addresses.is_none() {
            let pointer = control.pointers.get(&group.members[0]);
            let pointer = pointer.ok_or("a delay line in RAM has no address")?;
            // The ring and the registers behind it must add up to each line's length.
            let stages = group.depth + group.latency as usize;
            let ahead = |&id: &NodeId| match circuit.nodes[id].op {
                Op::Delay { depth, .. } => stages.checked_sub(depth),
                _ => None,
            };
            let lead = ahead(&group.members[0])
                .filter(|&lead| group.members.iter().all(|id| ahead(id) == Some(lead)))
                .ok_or("a RAM does not suit the length of its delay lines")?;
            check_pointer(pointer, group.depth as u64, lead as u64)?;
        }
    }
    check_rounder(circuit, &control.rounder)
}

/// The control in one state, and what the model knows of how it came there.
#[derive(Clone, PartialEq)]
struct Course {
    state: State,
    /// The ticks that the handshake issued in the last clocks, the latest first.
    issued: [Option<i64>; PIPELINE],
    /// How many ticks of zeros came first.
    clear_ticks: i64,
}

struct SequencerCheck<'a> {
    circuit: &'a Circuit,
    control: &'a Control,
    run: Run<'a>,
}

impl SequencerCheck<'_> {
    fn explore(&mut self) -> Verdict {
        let (timing, input) = (&self.circuit.timing, self.control.input);
        let mut reset_inputs = vec![(input.rst, Some(1)), (input.in_valid, None)];
        reset_inputs.extend(input.clearing.map(|clearing| (clearing, None)));
        let after_reset = self.run.clock(&self.run.unknown(), &reset_inputs);
        self.expect(input.in_ready, false, "in_ready, during a reset,")?;
        // Every period of a clearing is like the others, so one stands for them all.
        let clear_ticks = timing.clear_ticks.map_or(0, |_| timing.period as i64);
        let start = |state, clear_ticks| Course {
            state,
            issued: [None; PIPELINE],
            clear_ticks,
        };
        let mut courses = vec![
            start(self.run.power_up(), 0),
            start(after_reset, clear_ticks),
        ];
        let last_tick = clear_ticks + timing.first_output + (timing.period + PIPELINE) as i64;
        for tick in 0..=last_tick {
            courses = self
                .issue(tick, courses)
                .map_err(|fault| format!("{fault}, as step {tick} is about to be issued"))?;
        }
        Ok(())
    }

    /// From the courses that are about to issue `tick`, to all those that have just done so.
    fn issue(&mut self, tick: i64, mut courses: Vec<Course>) -> Result<Vec<Course>, String> {
        let starts_transfer = tick % self.circuit.timing.clocks_per_transfer as i64 == 0;
        let (mut issued, mut visited) = (Vec::new(), 0);
        while let Some(course) = courses.get(visited) {
            visited += 1;
            let is_ready = starts_transfer && tick >= course.clear_ticks;
            let after = self.clock(course, tick, is_ready, is_ready.then_some(1))?;
            if !issued.contains(&after) {
                issued.push(after);
            }
            if is_ready {
                let after_gap = self.clock(course, tick, true, Some(0))?;
                if !courses.contains(&after_gap) {
                    courses.push(after_gap);
                }
            }
            if courses.len() > MOST_STATES {
                return Err("the control does not hold still in a gap".into());
            }
        }
        Ok(issued)
    }

    /// One clock, with every output checked. It issues `tick` unless `in_valid` is known to be low.
    fn clock(
        &mut self,
        course: &Course,
        tick: i64,
        is_ready: bool,
        in_valid: Level,
    ) -> Result<Course, String> {
        let (circuit, input) = (self.circuit, self.control.input);
        let clearing = Some((tick < course.clear_ticks).into());
        let inputs = [
            (input.rst, Some(0)),
            (input.in_valid, in_valid),
            input
                .clearing
                .map_or((input.rst, Some(0)), |signal| (signal, clearing)),
        ];
        let state = self.run.clock(&course.state, &inputs);
        let mut issued = course.issued;
        issued.rotate_right(1);
        issued[0] = (in_valid != Some(0)).then_some(tick);
        self.expect(input.in_ready, is_ready, "in_ready")?;

        let (timing, lead) = (&circuit.timing, circuit.input_clocks());
        let is_clearing = |tick: i64| tick < course.clear_ticks;
        let arriving = issued[lead];
        let is_transfer =
            |tick| !is_clearing(tick) && tick % timing.clocks_per_transfer as i64 == 0;
        let take = arriving.is_some_and(is_transfer);
        self.expect(input.take, take, "the input registers' enable")?;
        if let Some(blank) = input.blank {
            self.expect(blank, arriving.is_some_and(is_clearing), "their reset")?;
        }
        self.check_step(issued[lead + 1])?;
        let emits =
            |tick| timing.emit.fires(tick) && tick - course.clear_ticks >= timing.first_output;
        let leaving = issued[lead + 2 + circuit.rounding_clocks()];
        self.expect(
            self.control.out_valid,
            leaving.is_some_and(emits),
            "out_valid",
        )?;
        // What has left the pipeline makes no difference any more.
        issued[lead + 2 + circuit.rounding_clocks()..].fill(None);
        Ok(Course {
            state,
            issued,
            ..*course
        })
    }

    /// In a clock that is a tick the datapath gets what it asks for, and in any other no enable.
    fn check_step(&self, tick: Option<i64>) -> Verdict {
        let (circuit, control) = (self.circuit, self.control);
        for enable in &control.enables.all {
            let fires = tick.is_some_and(|tick| enable.strobe.fires(tick));
            self.expect(enable.signal, fires, &control.logic[enable.signal].name)?;
        }
        let Some(tick) = tick else { return Ok(()) };
        for (&id, &signal) in &control.words {
            let wanted = low_bits(circuit.control_at(id, tick), circuit.nodes[id].width);
            if self.run.level(signal) != Some(wanted) && !(tick == 0 && circuit.loads_late(id)) {
                return Err(format!("{} is wrong", circuit.name(id)));
            }
        }
        let phase = tick as usize % circuit.timing.frame;
        for (&id, conditions) in &control.conditions {
            if let Op::Select { cases, .. } = &circuit.nodes[id].op {
                for (case, &condition) in cases.iter().zip(conditions) {
                    self.expect(condition, case.0 == phase, "a multiplexer's choice")?;
                }
            }
        }
        Ok(())
    }

    fn expect(&self, signal: SignalId, wanted: bool, what: &str) -> Verdict {
        if self.run.level(signal) == Some(wanted.into()) {
            return Ok(());
        }
        let wanted = if wanted { "high" } else { "low" };
        Err(format!("{what} is not {wanted}"))
    }
}

fn check_clear_timer(timer: &ClearTimer, clocks: usize) -> Verdict {
    let mut run = Run::new(&timer.logic);
    let mut state = run.clock(&run.unknown(), &[(timer.rst, Some(1))]);
    // Once it has ended and a clock changes nothing, nothing ever will.
    for clock in 0..clocks + PIPELINE {
        let after = run.clock(&state, &[(timer.rst, Some(0))]);
        if run.level(timer.clearing) != Some((clock < clocks).into()) {
            break;
        } else if clock >= clocks && after == state {
            return Ok(());
        }
        state = after;
    }
    Err(format!("the clearing does not last {clocks} clocks"))
}

/// A pointer visits each of `words` in turn, reads `ahead` words ahead, and moves only with a write.
fn check_pointer(pointer: &RingPointer, words: u64, ahead: u64) -> Verdict {
    let mut run = Run::new(&pointer.logic);
    let inputs = |rst, writes| [(pointer.rst, Some(rst)), (pointer.writes, writes)];
    let start = run.clock(&run.unknown(), &inputs(1, None));
    let (mut state, mut is_right) = (start.clone(), start == run.power_up());
    for read in 0..words {
        is_right &= run.clock(&state, &inputs(0, Some(0))) == state;
        state = run.clock(&state, &inputs(0, Some(1)));
        let shown = [pointer.read, pointer.write].map(|address| run.level(address));
        is_right &= shown == [Some(read), Some((read + words - ahead) % words)];
    }
    if is_right && state == start {
        Ok(())
    } else {
        Err(format!(
            "a delay line's address does not go round {words} words"
        ))
    }
}
