//! `share-systolic`: each subset's chain is folded, and the filters of a group take turns on one
//! outer chain.

use super::Task;
use super::sums::{Product, folded_macs, shared_macs};
use super::two_stage::{self, Column, OUTER, Stages, each_filter};
use crate::circuit::{Circuit, Graph, Signal};

struct ShareSystolic {
    fold: usize,
}

impl Stages for ShareSystolic {
    fn subset(&self, graph: &mut Graph, products: &[Product]) -> Option<Signal> {
        folded_macs(graph, products, self.fold)
    }

    fn outer(
        &self,
        graph: &mut Graph,
        columns: Vec<Column>,
        names: &[String],
        magnitudes: bool,
    ) -> Vec<Option<Signal>> {
        if magnitudes && names.len() == 1 {
            // The subset stage has no MACs and there is no filter to take turns with: fold here.
            return each_filter(graph, &columns, names, |graph, products| {
                folded_macs(graph, products, self.fold)
            });
        }
        graph.enter(OUTER, format!("{}_chain", names[0]));
        shared_macs(graph, columns, names.len())
    }
}

pub(super) fn build(task: &Task) -> Circuit {
    two_stage::build(task, &ShareSystolic { fold: task.fold })
}
