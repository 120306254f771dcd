//! The datapath, a section a stage: its registers, its wiring, and what the registers load.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::bits::{Bit, Words, literal};
use super::control::{enable, phase_literal};
use super::{ModuleName, emit, register};
use crate::circuit::{Addend, Circuit, Dsp, Id, Node, Op, Strobe, Tail, Term};

const BIAS_NOTE: &str = "    // A register that does not start at 0 is unsigned, and too large by its initial value: its adder takes
    // operands with their sign bits inverted, which needs no LUT above them. A chain's last adder corrects this.
";

struct Section<'a> {
    words: &'a Words<'a>,
    module: &'a ModuleName,
    declarations: String,
    wiring: String,
    /// By strobe, and by whether synthesis must keep the registers apart from their equals.
    loads: BTreeMap<(Strobe, bool), String>,
}

pub(super) fn print(text: &mut String, circuit: &Circuit, module: &ModuleName) {
    let words = Words::new(circuit);
    let mut order: Vec<Id> = (0..circuit.nodes.len()).collect();
    order.sort_by_key(|&id| circuit.stage(id));
    let mut declared = vec![false; order.len()];
    for ids in order.chunk_by(|&a, &b| circuit.stage(a) == circuit.stage(b)) {
        let mut section = Section {
            words: &words,
            module,
            declarations: String::new(),
            wiring: String::new(),
            loads: BTreeMap::new(),
        };
        let inputs = ids
            .iter()
            .flat_map(|&id| circuit.nodes[id].op.inputs())
            .map(|term| term.node);
        let read = inputs.flat_map(|id| [id, circuit.nodes[id].low_bit.unwrap_or(id)]);
        for id in ids.iter().copied().chain(read) {
            if !std::mem::replace(&mut declared[id], true) {
                section.declare(id);
            }
        }
        ids.iter().for_each(|&id| section.drive(id));

        emit!(
            text,
            "\n    // ---- {}",
            circuit.stages[circuit.stage(ids[0])]
        );
        if ids.iter().any(|&id| circuit.nodes[id].bias != 0) {
            text.push_str(BIAS_NOTE);
        }
        text.push_str(&section.declarations);
        text.push_str(&section.wiring);
        for (&(strobe, keep), loads) in &section.loads {
            let attribute = if keep { "(* keep *) " } else { "" };
            emit!(
                text,
                "    {attribute}always @(posedge clk) if ({}) begin\n{loads}    end",
                enable(strobe)
            );
        }
    }
    emit!(text);
    let width = circuit.out_width;
    for (k, &term) in (0..).zip(&circuit.outputs) {
        emit!(
            text,
            "    assign out_data[{}:{}] = {};",
            (k + 1) * width - 1,
            k * width,
            words.word(term, width)
        );
    }
}

impl<'a> Section<'a> {
    fn node(&self, id: Id) -> (&'a Node, &'a str) {
        (&self.words.circuit.nodes[id], &self.words.names[id])
    }

    fn plain(&self, id: Id, width: u32) -> String {
        self.words.word(Term::plain(id), width)
    }

    fn declare(&mut self, id: Id) {
        let (node, name) = self.node(id);
        let (text, width) = (&mut self.declarations, node.width);
        let high = width - 1;
        match &node.op {
            Op::Const(_) => {}
            Op::Rom(_) | Op::Select(_) => emit!(text, "    wire [{high}:0] {name};"),
            Op::Dsp(_) => emit!(text, "    wire [47:0] {name}, {name}_pcout;"),
            &Op::Delay { depth, .. } if depth > 1 => {
                let bits = width as usize * depth;
                register(text, &format!("{name}_line"), bits, 0);
                emit!(
                    text,
                    "    wire [{high}:0] {name} = {name}_line[{}:{}];  // {depth} stages",
                    bits - 1,
                    bits - width as usize
                );
            }
            _ => {
                if node.is_copy() {
                    emit!(text, "    (* keep = \"true\" *)");
                }
                register(
                    text,
                    name,
                    width as usize,
                    node.bias & (i64::MAX >> (63 - width)),
                );
            }
        }
    }

    fn drive(&mut self, id: Id) {
        let (node, name) = self.node(id);
        let width = node.width;
        let load = match &node.op {
            Op::Const(_) => return,
            Op::Input => {
                return emit!(
                    self.wiring,
                    "    always @(posedge clk) if (in_valid && in_ready) {name} <= in_data;"
                );
            }
            Op::Rom(values) => return self.rom(name, values, width),
            Op::Select(cases) => return self.select(name, cases, width),
            Op::Dsp(dsp) => return self.slice(name, dsp, node.strobe),
            &Op::Delay { of, depth: 1 } => format!("{name} <= {}", self.plain(of, width)),
            &Op::Delay { of, depth } => {
                format!(
                    "{name}_line <= {{{name}_line[{}:0], {}}}",
                    width as usize * (depth - 1) - 1,
                    self.plain(of, width)
                )
            }
            Op::Add(terms) if node.is_ternary() => format!("{name} <= {}", self.ternary(id, terms)),
            Op::Add(terms) => {
                let signed = terms.iter().map(|&t| {
                    format!(
                        "{} {}",
                        if t.negate { '-' } else { '+' },
                        self.words.word(t, width)
                    )
                });
                format!(
                    "{name} <= {}",
                    signed
                        .collect::<Vec<_>>()
                        .join(" ")
                        .trim_start_matches("+ ")
                )
            }
            &Op::Mac { a, b, addend } => format!("{name} <= {}", self.mac(a, b, addend, width)),
        };
        emit!(
            self.loads.entry((node.strobe, node.is_copy())).or_default(),
            "        {load};"
        );
    }

    fn rom(&mut self, name: &str, values: &[i64], width: u32) {
        // Entries that no phase reaches repeat the first half, which keeps the logic small.
        let size = values.len().next_power_of_two();
        let value = |phase: usize| {
            values[if phase < values.len() {
                phase
            } else {
                phase - size / 2
            }]
        };
        let entries: Vec<String> = (0..size)
            .rev()
            .map(|phase| literal(value(phase), width))
            .collect();
        let (table, high) = (name.to_uppercase(), size * width as usize - 1);
        emit!(
            self.wiring,
            "    localparam [{high}:0] {table} = {{{}}};  // phase 0 last",
            entries.join(", ")
        );
        emit!(
            self.wiring,
            "    assign {name} = {table}[phase*{width}+:{width}];"
        );
    }

    fn select(&mut self, name: &str, cases: &[(usize, Term)], width: u32) {
        let Some((&(_, default), cases)) = cases.split_last() else {
            return;
        };
        let case = |&(phase, term): &(usize, Term)| {
            format!(
                "phase == {} ? {} : ",
                phase_literal(self.words.circuit, phase),
                self.words.word(term, width)
            )
        };
        let cases: String = cases.iter().map(case).collect();
        emit!(
            self.wiring,
            "    assign {name} = {cases}{};",
            self.words.word(default, width)
        );
    }

    fn mac(&self, a: Id, b: Id, addend: Option<Id>, width: u32) -> String {
        let (factor, factor_name) = self.node(b);
        if !factor.range.is_sign() {
            let [a, b] = [a, b].map(|id| self.plain(id, self.node(id).0.width.min(width)));
            return format!("$signed({a}) * $signed({b})");
        }
        let sample = self.plain(a, width);
        let start = addend.map_or(String::new(), |id| format!("{} ", self.plain(id, width)));
        let sum = match factor.op {
            Op::Const(0) => format!("{start}+ {width}'d0"),
            Op::Const(value) => format!("{start}{} {sample}", if value < 0 { '-' } else { '+' }),
            _ => {
                // The coefficient is 01, 00 or 11: mask, invert, and add 1 by the carry input.
                let values = self.words.circuit.rom_values(b);
                let mut product = sample;
                if values.contains(&0) {
                    product = format!("({product} & {{{width}{{{factor_name}[0]}}}})");
                }
                if values.contains(&-1) {
                    let sign = Bit {
                        source: Some((b, 1)),
                        invert: false,
                    };
                    let mut carry = vec![
                        Bit {
                            source: None,
                            invert: false
                        };
                        width as usize
                    ];
                    carry[0] = sign;
                    product = format!(
                        "({product} ^ {{{width}{{{factor_name}[1]}}}}) + {}",
                        self.words.concatenate(&carry)
                    );
                }
                format!("{start}+ {product}")
            }
        };
        sum.trim_start_matches("+ ").into()
    }

    fn slice(&mut self, name: &str, dsp: &Dsp, strobe: Strobe) {
        let (mode, addend) = match dsp.addend {
            Addend::Zero => (0, "48'd0".into()),
            Addend::Cascade(id) => (1, format!("{}_pcout", self.node(id).1)),
            Addend::Port(id) => (2, self.node(id).1.into()),
        };
        let (accumulate, restart) = match dsp.restart {
            Some(phase) => (", .ACCUMULATE(1'b1)", enable(Strobe::Phase(phase))),
            None => ("", "1'b0".into()),
        };
        let (a, b, ce, ce_a) = (
            self.plain(dsp.a, 30),
            self.plain(dsp.b, 18),
            enable(strobe),
            enable(dsp.a_strobe),
        );
        emit!(
            self.wiring,
            "    {}_mac #(.ADDEND(2'd{mode}){accumulate}) {name}_slice (.clk(clk), .ce({ce}), .ce_a({ce_a}), .restart({restart}),\n        \
             .a({a}), .b({b}), .addend({addend}), .p({name}), .pcout({name}_pcout));",
            self.module
        );
    }

    /// The whole sum of a three-input adder. A copy of a register has no adder of its own.
    fn ternary(&mut self, id: Id, terms: &[Term]) -> String {
        let node = self.node(id).0;
        if !node.is_copy() {
            self.ternary_adder(id, terms);
        }
        let name = self.node(node.original().unwrap_or(id)).1;
        let low = self.words.circuit.adder_bits(terms, node.width).0.start;
        match terms.iter().min_by_key(|term| term.shift) {
            Some(&lowest) if low > 0 => format!("{{{name}_sum, {}}}", self.words.word(lowest, low)),
            _ => format!("{name}_sum"),
        }
    }

    fn ternary_adder(&mut self, id: Id, terms: &[Term]) {
        let (node, name) = self.node(id);
        let (span, tail) = self.words.circuit.adder_bits(terms, node.width);
        let (low, width) = (span.start as usize, node.width - span.start);
        let (mut masks, mut ports) = (String::new(), String::new());
        for (&term, port) in terms.iter().zip(['a', 'b', 'c']) {
            let bits = &self.words.bits(term, node.width)[low..];
            let mask = bits.iter().rev().fold(0_u64, |mask, bit| {
                mask << 1 | u64::from(bit.invert != term.negate)
            });
            if mask != 0 {
                let _ = write!(
                    masks,
                    ", .INVERT_{}({width}'h{mask:x})",
                    port.to_ascii_uppercase()
                );
            }
            let raw: Vec<Bit> = bits
                .iter()
                .map(|&bit| Bit {
                    invert: false,
                    ..bit
                })
                .collect();
            emit!(ports, "        .{port}({}),", self.words.concatenate(&raw));
        }
        emit!(self.wiring, "    wire [{}:0] {name}_sum;", width - 1);
        emit!(
            self.wiring,
            "    {}_add3 #(.WIDTH({width}), .LUTS({}), .SIGNS(1'b{}){masks}, .CARRY_IN(2'b{}{})) {name}_adder (\n{ports}        .s({name}_sum));",
            self.module,
            span.len(),
            u8::from(tail == Tail::Signs),
            u8::from(terms[1].negate),
            u8::from(terms[2].negate),
        );
    }
}
