//! The handshake, the phase counter and the enables: all that `rst` restarts.

use std::fmt::Write;

use super::{emit, register};
use crate::circuit::{Circuit, Strobe, counter_bits};

/// The wire that enables registers of this strobe.
pub(super) fn enable(strobe: Strobe) -> String {
    match strobe {
        Strobe::Every => "step".into(),
        Strobe::Phase(phase) => format!("step_{phase}"),
    }
}

/// A literal as wide as `phase`.
pub(super) fn phase_literal(circuit: &Circuit, phase: usize) -> String {
    format!("{}'d{phase}", counter_bits(circuit.frame() - 1))
}

/// Declares a counter of steps modulo `period`, and `<name>_next`.
fn counter(text: &mut String, name: &str, period: usize) {
    let bits = counter_bits(period - 1);
    let wraps = if period.is_power_of_two() {
        String::new()
    } else {
        format!(" || step && {name} == {bits}'d{}", period - 1)
    };
    register(text, name, bits as usize, 0);
    emit!(
        text,
        "    wire [{}:0] {name}_next = rst{wraps} ? {bits}'d0 : step ? {name} + {bits}'d1 : {name};",
        bits - 1
    );
    emit!(text, "    always @(posedge clk) {name} <= {name}_next;");
}

pub(super) fn print(text: &mut String, circuit: &Circuit) {
    let (frame, clocks) = (circuit.frame(), circuit.clocks_per_sample);
    emit!(text, "    // ---- Control");
    match clocks {
        1 => emit!(
            text,
            "    // The datapath steps once after each sample, and holds still in a gap."
        ),
        _ => emit!(
            text,
            "    // The datapath steps {clocks} times after each sample, and holds still in a gap."
        ),
    }
    register(text, "step", 1, 0);
    if frame > 1 {
        emit!(
            text,
            "    // Its work repeats every {frame} steps; step_N is high in step N of these."
        );
        counter(text, "phase", frame);
    }
    if clocks == 1 {
        emit!(text, "    assign in_ready = !rst;");
    } else {
        let beat = if frame == clocks { "phase" } else { "beat" };
        if frame != clocks {
            counter(text, beat, clocks);
        }
        emit!(
            text,
            "    assign in_ready = !rst && (!step || {beat} == {}'d{});",
            counter_bits(clocks - 1),
            clocks - 1
        );
    }
    emit!(
        text,
        "    wire step_next = !rst && (in_valid || !in_ready);"
    );
    emit!(text, "    always @(posedge clk) step <= step_next;");
    for phase in circuit.enabled_phases() {
        let name = enable(Strobe::Phase(phase));
        register(text, &name, 1, 0);
        emit!(
            text,
            "    always @(posedge clk) {name} <= step_next && phase_next == {};",
            phase_literal(circuit, phase)
        );
    }

    let emitting: Vec<usize> = (0..frame).filter(|&phase| circuit.emits(phase)).collect();
    let tests: Vec<String> = emitting
        .iter()
        .map(|&phase| format!("phase == {}", phase_literal(circuit, phase)))
        .collect();
    let when = if emitting.len() == frame {
        String::new()
    } else {
        format!(" && ({})", tests.join(" || "))
    };
    emit!(text, "    wire emit = step{when};");
    let fill = circuit.fill();
    let bits = counter_bits(fill);
    if fill > 0 {
        emit!(
            text,
            "    // No output is valid until the first sample is through the pipeline."
        );
        register(text, "fill", bits as usize, 0);
        emit!(text, "    wire full = fill == {bits}'d{fill};");
        emit!(
            text,
            "    always @(posedge clk) if (rst) fill <= {bits}'d0; else if (emit && !full) fill <= fill + {bits}'d1;"
        );
    }
    register(text, "valid", 1, 0);
    emit!(
        text,
        "    always @(posedge clk) valid <= !rst && emit{};",
        if fill > 0 { " && full" } else { "" }
    );
    emit!(text, "    assign out_valid = valid;");
}
