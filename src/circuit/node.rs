//! The clocked circuit: registers, the little logic between them, and the control they need.

use std::collections::BTreeSet;

use smallvec::{SmallVec, smallvec};

use super::range::Range;
use crate::bank::Rate;
use crate::target::Target;

/// An index into [`Circuit::nodes`].
pub(crate) type Id = usize;

/// Bits of a counter that reaches `highest`.
pub(crate) fn counter_bits(highest: usize) -> u32 {
    usize::BITS - highest.leading_zeros()
}

/// The ticks in which a register loads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Strobe {
    Every,
    /// One tick of each frame.
    Phase(usize),
}

/// `±((node << shift) + offset)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term {
    pub node: Id,
    pub shift: u32,
    pub negate: bool,
    /// A multiple of the weight of the node's sign bit, so it changes only the bits from there up.
    pub offset: i64,
}

impl Term {
    pub fn plain(node: Id) -> Self {
        Self {
            node,
            shift: 0,
            negate: false,
            offset: 0,
        }
    }
}

/// Where a DSP slice gets the sum that it adds to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Addend {
    Zero,
    /// The neighbouring slice, by the cascade.
    Cascade(Id),
    /// Another slice, by the registered C port.
    Port(Id),
}

/// A DSP slice: `a` and `b` are registered, then their product, then the sum.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Dsp {
    pub a: Id,
    pub b: Id,
    /// Loads `a`; all else loads with the node's strobe.
    pub a_strobe: Strobe,
    pub addend: Addend,
    /// If set, the slice adds to its own sum, except in the tick after this phase.
    pub restart: Option<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// The register behind `in_data`.
    Input,
    Const(i64),
    /// Unregistered: a value for each phase.
    Rom(Vec<i64>),
    /// Unregistered: the term listed for this phase, or else the last. No term is negated.
    Select(Vec<(usize, Term)>),
    /// A shift register.
    Delay {
        of: Id,
        depth: usize,
    },
    /// A registered sum of one to three terms. Of several, the first is not negated.
    Add(SmallVec<[Term; 3]>),
    /// A registered `a·b + addend` in fabric. With an addend, `b` is −1, 0 or 1.
    Mac {
        a: Id,
        b: Id,
        addend: Option<Id>,
    },
    Dsp(Box<Dsp>),
}

impl Op {
    /// Everything that it reads.
    pub fn inputs(&self) -> SmallVec<[Term; 3]> {
        match self {
            Self::Input | Self::Const(_) | Self::Rom(_) => SmallVec::new(),
            Self::Select(cases) => cases.iter().map(|case| case.1).collect(),
            Self::Delay { of, .. } => smallvec![Term::plain(*of)],
            Self::Add(terms) => terms.clone(),
            Self::Mac { a, b, addend } => [*a, *b]
                .into_iter()
                .chain(*addend)
                .map(Term::plain)
                .collect(),
            Self::Dsp(dsp) => {
                let addend = match dsp.addend {
                    Addend::Zero => None,
                    Addend::Cascade(id) | Addend::Port(id) => Some(id),
                };
                [dsp.a, dsp.b]
                    .into_iter()
                    .chain(addend)
                    .map(Term::plain)
                    .collect()
            }
        }
    }

    /// Replaces each node that it reads, but for those of a DSP slice.
    pub(super) fn rewire(&mut self, mut to: impl FnMut(Id) -> Id) {
        match self {
            Self::Input | Self::Const(_) | Self::Rom(_) | Self::Dsp(_) => {}
            Self::Select(cases) => cases
                .iter_mut()
                .for_each(|case| case.1.node = to(case.1.node)),
            Self::Delay { of, .. } => *of = to(*of),
            Self::Add(terms) => terms.iter_mut().for_each(|term| term.node = to(term.node)),
            Self::Mac { a, b, addend } => (*a, *b, *addend) = (to(*a), to(*b), addend.map(&mut to)),
        }
    }
}

/// The parts of a node's name: `scope`, `number` and `role` give `y3_acc`, `_5` and `_coef`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Label {
    pub scope: u32,
    pub number: Option<u32>,
    pub role: Role,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Result,
    Part(&'static str),
    /// A slot of the result, some ticks later.
    Delayed {
        slot: Option<u32>,
        ticks: i64,
    },
    Copy {
        of: Id,
        number: usize,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub op: Op,
    pub strobe: Strobe,
    pub range: Range,
    /// Less than the range needs where no user looks at the upper bits.
    pub width: u32,
    /// If not 0, the register holds its value plus this, unsigned, and starts from it.
    pub bias: i64,
    /// A register whose bit 0 always equals this one's, and is read in its place.
    pub low_bit: Option<Id>,
    pub label: Label,
}

impl Node {
    /// Whether it is a three-input adder.
    pub fn is_ternary(&self) -> bool {
        matches!(&self.op, Op::Add(terms) if terms.len() == 3)
    }

    /// Whether it repeats another register to share out the load.
    pub fn is_copy(&self) -> bool {
        self.original().is_some()
    }

    /// The register that it repeats, if it is a copy.
    pub fn original(&self) -> Option<Id> {
        if let Role::Copy { of, .. } = self.label.role {
            Some(of)
        } else {
            None
        }
    }
}

/// The bits of an adder above those in which all its operands vary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tail {
    /// Only the first operand has any.
    Zeros,
    /// All operands repeat their sign.
    Signs,
}

/// A synchronous datapath that steps `clocks_per_sample` ticks for each sample, and waits between.
#[derive(Debug, Clone)]
pub(crate) struct Circuit {
    pub rate: Rate,
    pub target: Target,
    /// Node 0 is the input. Only a `Select` or a copy breaks the order from operands to users.
    pub nodes: Vec<Node>,
    /// One for each filter; never negated.
    pub outputs: Vec<Term>,
    pub out_width: u32,
    pub clocks_per_sample: usize,
    /// The tick that loads the first output; an interpolator loads the next U − 1 right after.
    pub first_output: usize,
    /// The most operations that any unit does in a frame.
    pub fold: usize,
    /// DSP slices by stage and by operations in a frame, in the order of the stages.
    pub slices: Vec<(usize, usize)>,
    pub(super) scopes: Vec<super::graph::Scope>,
    pub stages: Vec<&'static str>,
}

impl Circuit {
    /// Ticks in a frame: the period of `phase`.
    pub fn frame(&self) -> usize {
        self.clocks_per_sample * self.rate.d
    }

    /// Whether the ticks of this phase load an output.
    pub fn emits(&self, phase: usize) -> bool {
        (phase + self.frame() - self.first_output % self.frame()) % self.frame() < self.rate.u
    }

    /// The phases that need an enable of their own.
    pub fn enabled_phases(&self) -> BTreeSet<usize> {
        let phase = |strobe: Strobe| {
            if let Strobe::Phase(phase) = strobe {
                Some(phase)
            } else {
                None
            }
        };
        let phases = self.nodes.iter().flat_map(|node| match &node.op {
            Op::Dsp(dsp) => [phase(node.strobe), phase(dsp.a_strobe), dsp.restart],
            _ => [phase(node.strobe), None, None],
        });
        phases.flatten().collect()
    }

    /// The values of a ROM, or of the ROM behind a register; none for anything else.
    pub fn rom_values(&self, id: Id) -> &[i64] {
        let rom = if let Op::Delay { of, .. } = self.nodes[id].op {
            of
        } else {
            id
        };
        if let Op::Rom(values) = &self.nodes[rom].op {
            values
        } else {
            &[]
        }
    }

    /// How many ticks that load an output pass while the pipeline fills.
    pub fn fill(&self) -> usize {
        (0..self.first_output)
            .filter(|tick| self.emits(tick % self.frame()))
            .count()
    }

    /// Samples from the one that completes an output to the last one taken before that is out.
    pub fn latency(&self) -> usize {
        (self.first_output + self.rate.u + 1).div_ceil(self.clocks_per_sample) - 1
    }

    /// Adding units; a three-input adder counts as two.
    pub fn adders(&self) -> usize {
        let count = |node: &Node| match &node.op {
            Op::Add(terms) if !node.is_copy() => terms.len() - usize::from(!terms[0].negate),
            Op::Dsp(_)
            | Op::Mac {
                addend: Some(_), ..
            } => 1,
            // Without an addend it is a multiplier, or a negator for some of its coefficients.
            Op::Mac { b, .. } => {
                usize::from(self.nodes[*b].range.is_sign() && self.nodes[*b].range.lo < 0)
            }
            _ => 0,
        };
        self.nodes.iter().map(count).sum()
    }

    /// The index into [`Self::stages`] that a node is printed under.
    pub fn stage(&self, id: Id) -> usize {
        self.scopes[self.nodes[id].label.scope as usize].stage
    }

    /// The position above a term's highest bit.
    pub fn top(&self, term: Term) -> u32 {
        term.shift + self.nodes[term.node].width
    }

    /// Whether a term, as it is added, has only zeros from its top up.
    pub(super) fn ends_in_zeros(&self, term: Term) -> bool {
        let lift = if term.negate {
            -term.offset
        } else {
            term.offset
        };
        self.nodes[term.node].bias != 0 || lift == 1 << (self.top(term) - 1)
    }

    /// The bits of an adder that need a LUT each. Below them one operand passes through.
    pub fn adder_bits(&self, terms: &[Term], width: u32) -> (std::ops::Range<u32>, Tail) {
        let top = |terms: &[Term]| {
            terms
                .iter()
                .map(|&term| self.top(term))
                .max()
                .unwrap_or(0)
                .min(width)
        };
        let signed = |term: &Term| term.offset == 0 && self.nodes[term.node].bias == 0;
        let (high, tail) = if terms[1..].iter().all(|&term| self.ends_in_zeros(term)) {
            (top(&terms[1..]), Tail::Zeros)
        } else if terms.iter().all(signed) {
            (top(terms), Tail::Signs)
        } else {
            (width, Tail::Signs)
        };
        let mut starts: SmallVec<[(u32, bool); 3]> =
            terms.iter().map(|term| (term.shift, term.negate)).collect();
        starts.sort_unstable();
        let low = if starts[0].1 {
            starts[0].0
        } else {
            starts.get(1).map_or(high, |start| start.0)
        };
        (low.min(high.saturating_sub(1))..high, tail)
    }

    /// How often each node is read.
    pub(super) fn loads(&self) -> Vec<usize> {
        let mut loads = vec![0; self.nodes.len()];
        for term in self
            .nodes
            .iter()
            .flat_map(|node| node.op.inputs())
            .chain(self.outputs.iter().copied())
        {
            loads[term.node] += 1;
        }
        loads
    }

    /// For each node, the first that is built just like it. Synthesis keeps only that one.
    pub(super) fn twins(&self) -> Vec<Id> {
        let mut seen = rustc_hash::FxHashMap::default();
        let mut twins: Vec<Id> = (0..self.nodes.len()).collect();
        for (id, node) in self.nodes.iter().enumerate() {
            if !matches!(node.op, Op::Dsp(_)) && !node.is_ternary() && !node.is_copy() {
                let mut op = node.op.clone();
                op.rewire(|input| twins[input]);
                twins[id] = *seen.entry((op, node.strobe, node.width)).or_insert(id);
            }
        }
        twins
    }
}
