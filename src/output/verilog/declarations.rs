//! Declares each node once, before its first use, with what it holds beside it.

use rustc_hash::FxHashSet;

use super::bits::Speller;
use super::hardware::Hardware;
use super::logic::{kept_if, register};
use super::shift_register::{NO_SHIFT_LUT, vector_stages};
use super::slices::{placed_lane, slice_name, sum_name};
use super::source::Listing;
use crate::generator::circuit::{NodeId, Op, SUM_BITS};
use crate::support::bits::low_bits;

pub(super) struct Declarations<'a> {
    speller: &'a Speller<'a>,
    hardware: &'a Hardware,
    descriptions: Vec<String>,
    declared: Vec<bool>,
    declared_rams: FxHashSet<usize>,
    declared_slices: FxHashSet<u32>,
    listing: Listing,
    /// Declarations in a row that have bits which nothing reads. They share one lint waiver.
    partly_read: Listing,
}

impl<'a> Declarations<'a> {
    pub fn new(
        speller: &'a Speller<'a>,
        hardware: &'a Hardware,
        descriptions: Vec<String>,
    ) -> Self {
        Self {
            speller,
            hardware,
            declared: vec![false; descriptions.len()],
            descriptions,
            declared_rams: FxHashSet::default(),
            declared_slices: FxHashSet::default(),
            listing: Listing::default(),
            partly_read: Listing::default(),
        }
    }

    /// The declarations of those of `ids` that have none yet.
    pub fn of(&mut self, ids: impl Iterator<Item = NodeId>) -> Listing {
        for id in ids {
            if !std::mem::replace(&mut self.declared[id], true) {
                self.declare(id);
            }
        }
        std::mem::take(self.listing_for(true))
    }

    /// Where the next declaration goes.
    fn listing_for(&mut self, is_read_whole: bool) -> &mut Listing {
        if !is_read_whole {
            return &mut self.partly_read;
        }
        self.listing
            .waived("UNUSEDSIGNAL", &std::mem::take(&mut self.partly_read));
        &mut self.listing
    }

    fn add(&mut self, is_read_whole: bool, code: &str, note: &str) {
        self.listing_for(is_read_whole).explained(1, code, note);
    }

    fn declare(&mut self, id: NodeId) {
        let (speller, circuit) = (self.speller, self.speller.circuit);
        let (node, name) = (&circuit.nodes[id], &speller.names[id]);
        let wire = format!("wire [{}:0] {name}", speller.declared_width(id) - 1);
        let mut note = std::mem::take(&mut self.descriptions[id]);
        let code = match (&node.op, self.hardware.ram_of(id)) {
            // The control's section declares its words.
            _ if circuit.is_control(id) => return,
            (Op::Dsp(_) | Op::Lane(_), _) => return self.declare_slice(id, &note),
            (_, Some(ram)) => {
                if self.declared_rams.insert(ram.number) {
                    ram.declare(self.listing_for(true), circuit);
                }
                format!("{wire} = {};", ram.field(circuit, id))
            }
            (Op::Select { .. } | Op::Mux { .. } | Op::Bits { .. } | Op::Memory(_), _)
            | (Op::Multiply { in_dsp: true, .. }, _) => format!("{wire};"),
            (&Op::Delay { depth, .. }, _) if depth > 1 || node.ends_in_register => {
                self.shift_register(id, depth)
            }
            _ => {
                let start = low_bits(node.bias, node.width);
                kept_if(node.copy_of.is_some()) + &register(name, node.width as usize, start)
            }
        };
        if node.bias != 0 {
            note += &format!(", plus {}", node.bias);
        }
        if let Some(original) = node.copy_of {
            note = format!("{} again, to share out its load", speller.names[original]);
        }
        self.add(speller.is_read_whole(id), &code, &note);
    }

    /// Declares a delay line's vector, if it has one, and gives the declaration of its last stage.
    fn shift_register(&mut self, id: NodeId, depth: usize) -> String {
        let (node, name) = (&self.speller.circuit.nodes[id], &self.speller.names[id]);
        let (width, stages) = (node.width as usize, vector_stages(node, depth));
        let bits = width * stages;
        if stages > 0 {
            let is_read_whole = !(node.ends_in_register && node.low_bit.is_some());
            let note = if node.ends_in_register {
                format!("{stages} of its {depth} stages")
            } else {
                format!("{depth} stages")
            };
            let vector = register(&format!("{name}_line"), bits, 0);
            self.add(is_read_whole, &vector, &note);
        }
        if node.ends_in_register {
            format!("{NO_SHIFT_LUT} {}", register(name, width, 0))
        } else {
            let (top, last) = (width - 1, bits - width);
            format!("wire [{top}:0] {name} = {name}_line[{}:{last}];", bits - 1)
        }
    }

    /// A slice has wires only for the outputs that are read.
    fn declare_slice(&mut self, id: NodeId, note: &str) {
        let (speller, circuit) = (self.speller, self.speller.circuit);
        let (name, slice) = (&speller.names[id], slice_name(circuit, id));
        let outputs = self.hardware.slice_outputs(circuit, id);
        let wire = |name: &str| format!("wire [{}:0] {name};", SUM_BITS - 1);
        let (sum, cascade) = (sum_name(circuit, id), wire(&format!("{slice}_pcout")));
        let is_read_whole = speller.is_read_whole(id);
        let Some((_, place)) = placed_lane(circuit, id) else {
            if outputs.sum {
                self.add(is_read_whole, &wire(&sum), note);
            }
            if outputs.cascade {
                self.add(true, &cascade, note);
            }
            return;
        };
        if self.declared_slices.insert(place.slice) {
            if outputs.cascade {
                self.add(true, &cascade, "");
            }
            if outputs.sum {
                self.add(false, &wire(&sum), "");
            }
        }
        let (top, low) = (circuit.nodes[id].width - 1, place.index * place.bits);
        if speller.is_read(id) {
            let code = format!("wire [{top}:0] {name} = {sum}[{}:{low}];", low + top);
            self.add(is_read_whole, &code, note);
        } else {
            let note = format!("Lane {} of {slice} is {name}: {note}", place.index);
            self.listing_for(true).comment(1, &note);
        }
    }
}
