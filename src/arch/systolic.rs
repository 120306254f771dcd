//! `full-systolic` and `partial-systolic`: the filters take turns on one or two chains of M MACs.

use super::Task;
use super::sums::shared_macs;
use crate::circuit::Circuit;
use crate::sharing::group_ranges;

pub(super) fn build(task: &Task, chains: usize) -> Circuit {
    let bank = &task.branches;
    task.circuit(|graph| {
        let groups = group_ranges(bank.k(), chains.min(bank.k()))
            .enumerate()
            .flat_map(|(chain, filters)| {
                graph.enter("MAC chains", format!("chain{chain}_mac"));
                // Oldest sample first: the tick that each MAC adds is then part of the next one's delay.
                let column = |m: usize| {
                    (
                        graph.tap(m),
                        filters.clone().map(|k| bank.row(k)[m].into()).collect(),
                    )
                };
                let columns = (0..bank.m()).rev().map(column).collect();
                shared_macs(graph, columns, filters.len())
            });
        groups.collect()
    })
}
