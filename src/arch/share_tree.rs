//! `share-tree`: subset sums as MAC chains, outer sums as registered adder trees.

use super::Task;
use super::sums::{Product, Shape, adders, in_cheaper_shape, macs};
use super::two_stage::{self, Column, Stages, each_filter};
use crate::circuit::{Circuit, Graph, Signal};

struct ShareTree(Shape);

impl Stages for ShareTree {
    fn subset(&self, graph: &mut Graph, products: &[Product]) -> Option<Signal> {
        macs(graph, products, self.0)
    }

    fn outer(
        &self,
        graph: &mut Graph,
        columns: Vec<Column>,
        names: &[String],
        magnitudes: bool,
    ) -> Vec<Option<Signal>> {
        // The MACs go where the multiplications are; the subset stage then has the trees.
        let sum = if magnitudes { macs } else { adders };
        each_filter(graph, &columns, names, |graph, products| {
            sum(graph, products, Shape::Tree)
        })
    }
}

pub(super) fn build(task: &Task) -> Circuit {
    in_cheaper_shape(task.map, |shape| two_stage::build(task, &ShareTree(shape)))
}
