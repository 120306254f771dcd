//! Repeats the register of a sum that too many adders read.

use super::node::{Circuit, Label, Node, Op, Role};

/// The most adders on one register. Past this, the wire takes longer than the adder.
pub(super) const MAX_LOADS: usize = 24;

impl Circuit {
    pub(super) fn bound_fanout(&mut self) {
        let twins = self.twins();
        // For each node: the register that takes its next load, and its loads so far.
        let mut current: Vec<(usize, usize)> = (0..self.nodes.len()).map(|id| (id, 0)).collect();
        for (user, &twin) in twins.iter().enumerate() {
            if twin != user {
                self.nodes[user].op = self.rewired_like(user, twin);
                continue;
            }
            let mut op = self.nodes[user].op.clone();
            if !matches!(op, Op::Add(_)) {
                continue;
            }
            op.rewire(|id| {
                let (register, loads) = &mut current[id];
                if matches!(self.nodes[id].op, Op::Add(_)) && *loads > 0 && *loads % MAX_LOADS == 0
                {
                    let node = &self.nodes[id];
                    let label = Label {
                        role: Role::Copy {
                            of: id,
                            number: *loads / MAX_LOADS,
                        },
                        ..node.label
                    };
                    *register = self.nodes.len();
                    self.nodes.push(Node {
                        label,
                        low_bit: None,
                        ..node.clone()
                    });
                }
                *loads += 1;
                *register
            });
            self.nodes[user].op = op;
        }
    }

    /// The operation of `user`, reading the same copies as its twin does.
    fn rewired_like(&self, user: usize, twin: usize) -> Op {
        let mut theirs = self.nodes[twin].op.inputs().into_iter();
        let mut op = self.nodes[user].op.clone();
        op.rewire(|own| {
            theirs
                .next()
                .map(|term| term.node)
                .filter(|&id| self.nodes[id].is_copy())
                .unwrap_or(own)
        });
        op
    }
}
