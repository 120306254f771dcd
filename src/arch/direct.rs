//! `direct`: every filter sums all its products from one shared delay line.

use super::Task;
use super::sums::{in_cheaper_shape, macs, products};
use crate::circuit::Circuit;

pub(super) fn build(task: &Task) -> Circuit {
    in_cheaper_shape(task.map, |shape| {
        task.circuit(|graph| {
            let filters = task.branches.rows().enumerate().map(|(k, taps)| {
                graph.enter("Filters", format!("{}_sum", task.name(k)));
                macs(graph, &products(graph, taps), shape)
            });
            filters.collect()
        })
    })
}
