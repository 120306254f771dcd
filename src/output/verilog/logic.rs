//! The control's signals: a declaration for each that has a name, and expressions for the others.

use super::bits::{literal, side_by_side};
use super::name::ModuleName;
use super::ram::BlockRom;
use super::source::Listing;
use crate::device::Device;
use crate::generator::circuit::{Gate, Logic, Register, SignalId, Table};
use crate::support::bits::low_bits;

/// A table of more entries than this goes through `rtl/rom.v`.
const ROM_PAGE: usize = 32;

/// The declaration of a register with its value at power-up.
pub(super) fn register(name: &str, bits: usize, start: u64) -> String {
    format!(
        "reg  [{}:0] {name};  initial {name} = {bits}'d{start};",
        bits - 1
    )
}

/// For a copy, what makes each vendor's synthesis keep a register that equals another: AMD's and Yosys,
/// Intel's, and Synplify.
pub(super) fn kept_if(is_copy: bool) -> String {
    let attribute = "(* keep = \"true\", preserve, syn_preserve = 1 *) ";
    if is_copy { attribute } else { "" }.to_owned()
}

/// One copy of some logic in the module.
pub(super) struct LogicText<'a> {
    logic: &'a Logic,
    names: Vec<String>,
}

impl<'a> LogicText<'a> {
    /// Its signals keep their names, after `prefix`. Its inputs keep theirs as they are.
    pub fn new(logic: &'a Logic, prefix: &str) -> Self {
        let name = |id| match &logic[id] {
            signal if signal.name.is_empty() || signal.gate == Gate::Input => signal.name.clone(),
            signal => format!("{prefix}{}", signal.name),
        };
        let names = logic.ids().map(name).collect();
        Self { logic, names }
    }

    /// Says what an input is called in the module.
    pub fn connect(mut self, input: SignalId, name: String) -> Self {
        self.names[input.index()] = name;
        self
    }

    /// A signal's name, or else its expression.
    pub fn spell(&self, id: SignalId) -> String {
        match &self.names[id.index()] {
            name if name.is_empty() => self.expression(id),
            name => name.clone(),
        }
    }

    /// The same, in brackets unless it binds more tightly than `&&`.
    pub fn operand(&self, id: SignalId) -> String {
        let is_loose = matches!(
            self.logic[id].gate,
            Gate::And(_) | Gate::Or(_) | Gate::Choice { .. } | Gate::Sum(..)
        );
        if is_loose && self.names[id.index()].is_empty() {
            format!("({})", self.expression(id))
        } else {
            self.spell(id)
        }
    }

    /// The same, in brackets unless it binds more tightly than every operator.
    fn atom(&self, id: SignalId) -> String {
        let is_comparison = matches!(self.logic[id].gate, Gate::Equals(..) | Gate::Not(_));
        if is_comparison && self.names[id.index()].is_empty() {
            format!("({})", self.expression(id))
        } else {
            self.operand(id)
        }
    }

    fn expression(&self, id: SignalId) -> String {
        let (logic, width) = (self.logic, self.logic[id].width);
        let joined = |parts: &[SignalId], operator: &str| {
            let parts: Vec<String> = parts.iter().map(|&part| self.operand(part)).collect();
            parts.join(operator)
        };
        let compared = |of: SignalId, operator: &str, value: u64| {
            format!("{} {operator} {}'d{value}", self.atom(of), logic[of].width)
        };
        match logic[id].gate {
            Gate::Const(value) => format!("{width}'d{value}"),
            Gate::Not(of) => match logic[of].gate {
                Gate::Equals(word, value) => compared(word, "!=", value),
                _ => format!("!{}", self.atom(of)),
            },
            Gate::And(ref parts) => joined(parts, " && "),
            Gate::Or(ref parts) => joined(parts, " || "),
            Gate::Equals(of, value) => compared(of, "==", value),
            Gate::Choice {
                when,
                then,
                otherwise,
            } => {
                let (when, then) = (self.operand(when), self.operand(then));
                format!("{when} ? {then} : {}", self.spell(otherwise))
            }
            Gate::Sum(one, other) => match logic[other].gate {
                Gate::Const(step) if step >> (width - 1) == 1 && width > 1 => {
                    let down = low_bits((step as i64).wrapping_neg(), width);
                    format!("{} - {width}'d{down}", self.atom(one))
                }
                _ => format!("{} + {}", self.atom(one), self.atom(other)),
            },
            Gate::Bits { of, low } if width == 1 => format!("{}[{low}]", self.spell(of)),
            Gate::Bits { of, low } => format!("{}[{}:{low}]", self.spell(of), low + width - 1),
            Gate::Join(ref parts) => {
                let run = |equal: &[SignalId]| match equal.len() {
                    1 => self.spell(equal[0]),
                    times => format!("{{{times}{{{}}}}}", self.spell(equal[0])),
                };
                side_by_side(parts.chunk_by(PartialEq::eq).map(run).collect())
            }
            Gate::Input | Gate::Lookup { .. } | Gate::Register(_) | Gate::BlockRom { .. } => {
                self.names[id.index()].clone()
            }
        }
    }

    /// Declares every signal that has a name, and writes what a register loads as soon as all that
    /// it reads is declared. `is_read_whole` says which need no lint waiver.
    pub fn print(
        &self,
        listing: &mut Listing,
        device: Device,
        module: &ModuleName,
        is_read_whole: impl Fn(SignalId) -> bool,
    ) {
        let logic = self.logic;
        let mut loads_after: Vec<Vec<(SignalId, Register)>> = vec![Vec::new(); self.names.len()];
        for id in logic.ids() {
            if let Gate::Register(register) = logic[id].gate {
                let last_needed = logic[id].gate.operands().into_iter().fold(id, Ord::max);
                loads_after[last_needed.index()].push((id, register));
            }
        }
        for id in logic.ids() {
            let mut declaration = Listing::default();
            self.declare(&mut declaration, device, module, id);
            if is_read_whole(id) {
                listing.append(&declaration);
            } else {
                listing.waived("UNUSEDSIGNAL", &declaration);
            }
            for &(id, register) in &loads_after[id.index()] {
                listing.code(1, &self.load(id, register));
            }
        }
    }

    fn declare(&self, listing: &mut Listing, device: Device, module: &ModuleName, id: SignalId) {
        let (signal, name) = (&self.logic[id], &self.names[id.index()]);
        let (width, note) = (signal.width, &signal.note);
        match signal.gate {
            Gate::Input => {}
            _ if name.is_empty() => {}
            Gate::Register(Register { start, is_copy, .. }) => {
                let code = kept_if(is_copy) + &register(name, width as usize, start);
                listing.explained(1, &code, note);
            }
            Gate::Lookup { ref table, index } => self.lookup(listing, module, id, table, index),
            Gate::BlockRom {
                ref table,
                ref fields,
                address,
                enable,
                latency,
            } => {
                let (address, enable) = (&self.spell(address), &self.spell(enable));
                listing.explained(1, &format!("wire [{}:0] {name};", width - 1), note);
                let when = if latency == 1 {
                    "one step"
                } else {
                    "two steps"
                };
                BlockRom {
                    name,
                    values: table.values(),
                    fields,
                    address,
                    enable,
                    latency: latency as u32,
                    holds: &format!("Address N holds what {name} is {when} after {address} is N."),
                }
                .print(listing, device, module);
            }
            _ => {
                let code = format!("wire [{}:0] {name} = {};", width - 1, self.expression(id));
                listing.explained(1, &code, note);
            }
        }
    }

    fn load(&self, id: SignalId, register: Register) -> String {
        let (name, width) = (self.spell(id), self.logic[id].width);
        let keep = if register.is_copy { "(* keep *) " } else { "" };
        let mut code = format!("{keep}always @(posedge clk) ");
        if let Some(reset) = register.reset {
            let (reset, start) = (self.spell(reset), register.start);
            code += &format!("if ({reset}) {name} <= {width}'d{start}; else ");
        }
        if let Some(enable) = register.enable {
            code += &format!("if ({}) ", self.spell(enable));
        }
        code + &format!("{name} <= {};", self.spell(register.next))
    }

    fn lookup(
        &self,
        listing: &mut Listing,
        module: &ModuleName,
        id: SignalId,
        table: &Table,
        index: SignalId,
    ) {
        let (name, width) = (self.spell(id), self.logic[id].width);
        let (constant, address) = (name.to_uppercase(), self.spell(index));
        let (size, used) = (table.entries.len(), table.used);
        let mut note = format!("Entry i, counted from the right, is {name} while {address} is i.");
        if used < size {
            note += &format!(
                " The {} on the left are padding, and never read.",
                size - used
            );
        }
        listing.comment(1, &note);
        let fitting = |entry: i64| match entry >> (width - 1) {
            0 | -1 => entry,
            _ => low_bits(entry, width) as i64,
        };
        let entry = |&entry| literal(fitting(entry), width);
        let entries = Vec::from_iter(table.entries.iter().rev().map(entry)).join(", ");
        let top = size * width as usize - 1;
        let mut code = |code: String| listing.code(1, &code);
        code(format!("localparam [{top}:0] {constant} = {{{entries}}};"));
        let wire = format!("wire [{}:0] {name}", width - 1);
        if size <= ROM_PAGE {
            return code(format!("{wire} = {constant}[{address}*{width}+:{width}];"));
        }
        let address_bits = self.logic[index].width;
        let parameters = format!(".WIDTH({width}), .ADDRESS({address_bits}), .ENTRIES({constant})");
        let ports = format!(".address({address}), .entry({name})");
        code(format!("{wire};"));
        code(format!(
            "{module}_rom #({parameters}) {name}_pages ({ports});"
        ));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comparison_inside_a_tighter_operator_is_bracketed() {
        let mut logic = Logic::default();
        let (bit, count) = (logic.input("bit", 1), logic.input("count", 4));
        let is_three = logic.equals(count, 3);
        let is_other = logic.not(is_three);
        let expressions = [
            logic.sum(bit, is_three),
            logic.sum(is_other, bit),
            logic.not(is_other),
            logic.equals(is_three, 0),
            logic.all([bit, is_three]),
        ];
        let text = LogicText::new(&logic, "");
        assert_eq!(
            expressions.map(|id| text.spell(id)),
            [
                "bit + (count == 4'd3)",
                "(count != 4'd3) + bit",
                "!(count != 4'd3)",
                "(count == 4'd3) == 1'd0",
                "bit && count == 4'd3",
            ]
        );
    }
}
