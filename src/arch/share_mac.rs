//! `share-mac`: subset sums and outer sums both as MAC chains.

use super::Task;
use super::sums::{Product, Shape, in_cheaper_shape, macs};
use super::two_stage::{self, Column, Stages, each_filter};
use crate::circuit::{Circuit, Graph, Signal};

struct ShareMac {
    subset: Shape,
    outer: Shape,
}

impl Stages for ShareMac {
    fn subset(&self, graph: &mut Graph, products: &[Product]) -> Option<Signal> {
        macs(graph, products, self.subset)
    }

    fn outer(
        &self,
        graph: &mut Graph,
        columns: Vec<Column>,
        names: &[String],
        _: bool,
    ) -> Vec<Option<Signal>> {
        each_filter(graph, &columns, names, |graph, products| {
            macs(graph, products, self.outer)
        })
    }
}

pub(super) fn build(task: &Task) -> Circuit {
    in_cheaper_shape(task.map, |outer| {
        in_cheaper_shape(task.map, |subset| {
            two_stage::build(task, &ShareMac { subset, outer })
        })
    })
}
