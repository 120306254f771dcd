//! Names for nodes, and a circuit as text.

use std::fmt;

use super::node::{Circuit, Id, Op, Role, Strobe, Term};

impl Circuit {
    /// A name that is unique in the circuit, and an identifier in any language.
    pub fn name(&self, id: Id) -> String {
        let label = self.nodes[id].label;
        let scope = &self.scopes[label.scope as usize].name;
        let base = label
            .number
            .map_or_else(|| scope.clone(), |number| format!("{scope}_{number}"));
        let frame = self.frame() as i64;
        // Whole frames, then ticks.
        let time = |ticks: i64| match ticks % frame {
            0 => format!("{}", ticks / frame),
            rest => format!("{}t{rest}", ticks / frame),
        };
        match label.role {
            Role::Result if id == 0 => "tap_0".into(),
            Role::Result => base,
            Role::Part(part) => format!("{base}_{part}"),
            Role::Copy { number, .. } => format!("{base}_copy{number}"),
            Role::Delayed { slot: None, ticks } if label.scope == 0 => {
                format!("tap_{}", time(ticks))
            }
            Role::Delayed { slot: None, ticks } => format!("{base}_d{}", time(ticks)),
            Role::Delayed {
                slot: Some(slot),
                ticks,
            } => format!("{base}_s{slot}_d{}", time(ticks)),
        }
    }

    fn describe(&self, term: Term) -> String {
        let sign = if term.negate { '-' } else { '+' };
        let shift = if term.shift > 0 {
            format!("<<{}", term.shift)
        } else {
            String::new()
        };
        let offset = if term.offset != 0 {
            format!("({:+})", term.offset)
        } else {
            String::new()
        };
        format!("{sign}{}{shift}{offset}", self.name(term.node))
    }
}

/// One line a node: `name:width = operation inputs`.
impl fmt::Display for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, node) in self.nodes.iter().enumerate() {
            write!(f, "{}:{} = ", self.name(id), node.width)?;
            match &node.op {
                Op::Input => write!(f, "input"),
                Op::Const(value) => write!(f, "const {value}"),
                Op::Rom(values) => write!(f, "rom {values:?}"),
                Op::Select(_) => write!(f, "select"),
                Op::Delay { depth, .. } => write!(f, "delay {depth}"),
                Op::Add(_) => write!(f, "add"),
                Op::Mac { .. } => write!(f, "mac"),
                Op::Dsp(_) => write!(f, "dsp"),
            }?;
            node.op
                .inputs()
                .into_iter()
                .try_for_each(|term| write!(f, " {}", self.describe(term)))?;
            if let Strobe::Phase(phase) = node.strobe {
                write!(f, " @{phase}")?;
            }
            writeln!(f)?;
        }
        self.outputs
            .iter()
            .try_for_each(|&term| writeln!(f, "output {}", self.describe(term)))
    }
}
