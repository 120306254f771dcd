//! The datapath, a section a stage: its declarations, its wiring, and what its registers load.

use super::bits::{OperandBit, Speller};
use super::contents::describe_nodes;
use super::declarations::Declarations;
use super::hardware::Hardware;
use super::logic::{LogicText, register};
use super::name::ModuleName;
use super::section::{Drivers, Section};
use super::source::Listing;
use crate::generator::circuit::{Circuit, Field, NodeId, Op, Reading, Remedy, Term};
use crate::generator::request::Request;
use crate::generator::samples::Samples;

const READING_NOTE: &str = "Beside each register is what it holds just after it loads, where x[n] is the newest sample \
    in the input registers. A pipeline makes everything later, so a filter may read samples older than its taps.";
const BIPOLAR_NOTE: &str =
    "Here x is the word at the port, unsigned. An output is twice its sum, plus a constant.";
const BIAS_NOTE: &str = "A register that does not start at 0 is unsigned, and too large by its initial value: its adder \
    takes operands with their sign bits inverted, which needs no LUT above them. A chain's last adder corrects this.";
const PARITY_NOTE: &str = "Sums that differ only in their signs have the same parity, so one flip-flop keeps bit 0 for \
    several of them. The others' bit 0 is never read, and synthesis removes it.";

/// Yosys's time to read an `always` block grows as the square of its registers.
const MOST_REGISTERS_A_BLOCK: usize = 256;

/// A stage whose drivers have been written.
struct DrivenStage<'a> {
    ids: &'a [NodeId],
    /// The nodes that its drivers read.
    mentioned: Vec<NodeId>,
    drivers: Drivers,
}

pub(super) fn print(
    listing: &mut Listing,
    circuit: &Circuit,
    request: &Request,
    module: &ModuleName,
) {
    let (mut speller, hardware) = (Speller::new(circuit), Hardware::new(circuit));
    let control = &circuit.control();
    let control_text = &LogicText::new(&control.logic, "");
    let mut order: Vec<NodeId> = circuit.ids().collect();
    order.sort_by_key(|&id| circuit.stage(id));
    let mut stages = Vec::new();
    let by_stage = order.chunk_by(|&one, &other| circuit.stage(one) == circuit.stage(other));
    // The port comes last, as a stage with no nodes.
    for ids in by_stage.chain([&[][..]]) {
        let mut section = Section {
            circuit,
            control,
            control_text,
            hardware: &hardware,
            current: NodeId::new(0),
            module,
            speller: &mut speller,
            drivers: Drivers::default(),
        };
        ids.iter().for_each(|&id| section.drive(id));
        if ids.is_empty() {
            section.outputs();
        }
        stages.push(DrivenStage {
            ids,
            drivers: section.drivers,
            mentioned: std::mem::take(&mut speller.mentioned),
        });
    }

    // The control comes first, but its declarations depend on what the datapath reads.
    super::control::print(listing, control, &speller, module);
    listing.blank();
    listing.comment(1, READING_NOTE);
    if request.samples == Samples::Bipolar {
        listing.comment(1, BIPOLAR_NOTE);
    }
    let mut declarations = Declarations::new(&speller, &hardware, describe_nodes(circuit, request));
    for stage in stages {
        let declared = declarations.of(stage.ids.iter().chain(&stage.mentioned).copied());
        stage.print(listing, circuit, control_text, &declared);
    }
}

impl DrivenStage<'_> {
    fn print(
        &self,
        listing: &mut Listing,
        circuit: &Circuit,
        control: &LogicText,
        declarations: &Listing,
    ) {
        let drivers = &self.drivers;
        let parts = [declarations, &drivers.wiring, &drivers.slices];
        if parts.into_iter().all(Listing::is_empty) && drivers.loads.is_empty() {
            return;
        }
        listing.blank();
        let stage = self.ids.first().map(|&id| circuit.stage(id));
        let title = stage.map_or("The output port", |stage| &circuit.names.stages()[stage]);
        listing.comment(1, &format!("---- {title}"));
        let nodes = || self.ids.iter().map(|&id| &circuit.nodes[id]);
        if nodes().any(|node| node.bias != 0) {
            listing.comment(1, BIAS_NOTE);
        }
        if nodes().any(|node| node.low_bit.is_some()) {
            listing.comment(1, PARITY_NOTE);
        }
        listing.append(declarations);
        listing.append(&drivers.wiring);
        // A slice's other outputs are left open.
        listing.waived("PINMISSING", &drivers.slices);
        for (block, registers) in &drivers.loads {
            let keep = if block.keep { "(* keep *) " } else { "" };
            let enable = control.spell(block.enable);
            let heading = format!("{keep}always @(posedge clk) if ({enable}) begin");
            for registers in registers.chunks(MOST_REGISTERS_A_BLOCK) {
                listing.code(1, &heading);
                registers.iter().for_each(|loads| listing.append(loads));
                listing.code(1, "end");
            }
        }
    }
}

impl Section<'_, '_> {
    /// Writes what gives a node its value. A RAM or a slice is written with the first of its nodes.
    fn drive(&mut self, id: NodeId) {
        let (node, name, hardware) = (self.node(id), self.name(id), self.hardware);
        self.current = id;
        if let Some(ram) = hardware.ram_of(id) {
            return if ram.group.members[0] == id {
                self.ram(ram, hardware.rams())
            };
        }
        let loaded = match &node.op {
            Op::Const(_) | Op::Rom(_) | Op::Address(_) => return,
            Op::Delay { .. } if self.circuit.is_control(id) => return,
            Op::Input { word } => return self.input(id, *word),
            Op::Select { .. } | Op::Mux { .. } => return self.multiplexer(id),
            &Op::Bits { of, field } => return self.field(id, of, field),
            Op::Memory(memory) => {
                return if let Reading::Shift { age } = memory.reading {
                    self.moving_tap(id, memory.data, memory.depth, age)
                };
            }
            Op::Dsp(dsp) => return self.multiplying_slice(id, dsp),
            Op::Lane(_) => {
                let lanes = hardware.lanes_beside(self.circuit, id);
                return if lanes.first() == Some(&id) {
                    self.adding_slice(lanes)
                };
            }
            &Op::Multiply {
                sample,
                factor,
                in_dsp: true,
            } => return self.hard_multiplier(id, sample, factor),
            &Op::Delay { of, depth, .. } => return self.shift_register(id, of, depth),
            Op::Add(terms) => self.sum(id, terms),
            Op::Lookup(lookup) => self.lookup(id, lookup),
            &Op::Mac {
                sample,
                factor,
                addend,
            } => match self.circuit.carry_cells(id) {
                Some(cells) => self.in_carry_cells(id, cells, sample, factor),
                None => self.scaled_sum(sample, factor, addend, node.width),
            },
            &Op::Multiply { sample, factor, .. } => self.product(sample, factor, node.width),
        };
        self.load(id, &format!("{name} <= {loaded}"));
    }

    fn field(&mut self, id: NodeId, of: NodeId, field: Field) {
        let (name, width) = (self.name(id), self.node(id).width);
        let top = field.low + width;
        let end = field.high.map_or(top, |high| high.min(top));
        let mut bits = self.speller.bits(Term::plain(of), end);
        bits.resize(top as usize, OperandBit::ZERO);
        let bits = self.speller.concatenate(&bits[field.low as usize..]);
        self.wire(&format!("assign {name} = {bits};"));
    }

    fn input(&mut self, id: NodeId, word: usize) {
        let (name, width) = (self.name(id), self.node(id).width as usize);
        let mut source = format!("in_data[{}:{}]", (word + 1) * width - 1, word * width);
        if self.circuit.samples == Samples::Offset {
            // With its top bit inverted, offset binary is two's complement.
            source += &format!(" ^ {width}'h{:x}", 1_u64 << (width - 1));
        }
        if self.circuit.remedies.has(Remedy::StagedPorts) {
            let offered = format!("{name}_offered");
            self.wire(&register(&offered, width, 0));
            self.wire(&format!("always @(posedge clk) {offered} <= {source};"));
            source = offered;
        }
        let (port, control) = (self.control.input, self.control_text);
        let emptied = |blank| format!("if ({}) {name} <= {width}'d0; else ", control.spell(blank));
        self.wire(&format!(
            "always @(posedge clk) {}if ({}) {name} <= {source};",
            port.blank.map(emptied).unwrap_or_default(),
            control.spell(port.take)
        ));
    }
}
