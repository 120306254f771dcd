//! One stage of the datapath while it is being written.

use std::collections::BTreeMap;

use super::bits::Speller;
use super::hardware::Hardware;
use super::logic::LogicText;
use super::name::ModuleName;
use super::source::Listing;
use crate::generator::circuit::{Circuit, Control, Node, NodeId, SignalId, Strobe};

/// The registers that load in one `always` block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AlwaysBlock {
    pub enable: SignalId,
    /// Whether synthesis must keep them as they are: apart from their equals, and out of shift registers.
    pub keep: bool,
}

/// What drives a stage's nodes. Their declarations are written later, once it is known which bits
/// of each are read.
#[derive(Default)]
pub(super) struct Drivers {
    pub wiring: Listing,
    pub slices: Listing,
    /// The assignments to each register.
    pub loads: BTreeMap<AlwaysBlock, Vec<Listing>>,
}

pub(super) struct Section<'a, 'b> {
    pub circuit: &'a Circuit,
    pub control: &'a Control,
    pub control_text: &'a LogicText<'a>,
    pub hardware: &'a Hardware,
    pub module: &'a ModuleName,
    /// The node that is being written.
    pub current: NodeId,
    pub speller: &'b mut Speller<'a>,
    pub drivers: Drivers,
}

impl<'a> Section<'a, '_> {
    pub fn node(&self, id: NodeId) -> &'a Node {
        &self.circuit.nodes[id]
    }

    pub fn name(&self, id: NodeId) -> String {
        self.speller.names[id].clone()
    }

    /// The enable by which the current node follows a strobe.
    pub fn enable(&self, strobe: Strobe) -> String {
        let enable = self.control.enables.of(strobe, self.current);
        self.control_text.spell(enable)
    }

    /// A line outside any `always` block.
    pub fn wire(&mut self, code: &str) {
        self.drivers.wiring.code(1, code);
    }

    /// A copy of some logic, all of whose signals are read whole.
    pub fn logic(&mut self, text: &LogicText) {
        let wiring = &mut self.drivers.wiring;
        text.print(wiring, self.circuit.device, self.module, |_| true);
    }

    /// An assignment that a node's strobe enables.
    pub fn load(&mut self, id: NodeId, assignment: &str) {
        let (keep, note) = (self.node(id).copy_of.is_some(), self.shared_bit_note(id));
        let loads = self.loads(id, keep);
        loads.explained(2, &format!("{assignment};"), &note);
    }

    /// A place for one register's assignments, in the `always` block that a node's strobe enables.
    pub fn loads(&mut self, id: NodeId, keep: bool) -> &mut Listing {
        let enable = self.control.enables.of(self.node(id).strobe, id);
        let block = AlwaysBlock { enable, keep };
        let registers = self.drivers.loads.entry(block).or_default();
        let place = registers.len();
        registers.push(Listing::default());
        &mut registers[place]
    }

    /// Why a node takes some operand's bit 0 from another register, if it does.
    pub fn shared_bit_note(&self, id: NodeId) -> String {
        let operands = self.node(id).op.data().into_iter().map(|term| term.node);
        self.borrowed_bits(operands)
    }

    pub fn borrowed_bits(&self, operands: impl Iterator<Item = NodeId>) -> String {
        let names = &self.speller.names;
        let mut notes: Vec<String> = Vec::new();
        for id in operands {
            let shared = |with: NodeId| format!("{} shares bit 0 with {}", names[id], names[with]);
            let note = self.node(id).low_bit.map(shared);
            notes.extend(note.filter(|note| !notes.contains(note)));
        }
        notes.join("; ")
    }
}
