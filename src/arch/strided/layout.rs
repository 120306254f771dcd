//! One candidate of the search, and the circuit that it stands for.

use super::table::{self, Method};
use crate::arch::Task;
use crate::arch::sums::{Shape, adders, tree};
use crate::arch::two_stage::{Column, each_filter};
use crate::circuit::{Circuit, Graph, Merge, Polarity, Signal};
use crate::sharing::{Signs, Subset, group_ranges, subsets};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    /// S: the stages of each chain, and the stride of the tables in frames.
    pub stages: usize,
    /// How many table entries each stage takes. Table t has every `tables`-th column from t on.
    pub tables: usize,
    /// Whether later tables are the first one, delayed, rather than sums of their own.
    pub delayed: bool,
    pub method: Method,
    /// G of the paper's sharing, if that is applied first.
    pub groups: Option<usize>,
}

impl Layout {
    pub fn build(self, task: &Task) -> Circuit {
        task.circuit(|graph| match self.groups {
            None => {
                let names: Vec<String> = (0..task.branches.k()).map(|k| task.name(k)).collect();
                self.filters(graph, &task.branches.rows().collect::<Vec<_>>(), &names)
            }
            Some(groups) => self.through_subsets(graph, task, groups),
        })
    }

    /// Takes each subset's sum for a filter of its own. That pays where filters are much alike.
    fn through_subsets(self, graph: &mut Graph, task: &Task, groups: usize) -> Vec<Option<Signal>> {
        let bank = &task.branches;
        let subsets: Vec<Vec<Subset>> = group_ranges(bank.k(), groups)
            .map(|group| {
                subsets(
                    &group.map(|k| bank.row(k)).collect::<Vec<_>>(),
                    Signs::Together,
                )
            })
            .collect();
        let as_filter = |subset: &Subset| {
            let mut taps = vec![0; bank.m()];
            subset
                .taps
                .iter()
                .for_each(|&(m, minus)| taps[m] = if minus { -1 } else { 1 });
            taps
        };
        let rows: Vec<Vec<i32>> = subsets.iter().flatten().map(as_filter).collect();
        let names: Vec<String> = (0..rows.len()).map(|i| format!("subset{i}")).collect();
        let mut sums = self
            .filters(
                graph,
                &rows.iter().map(Vec::as_slice).collect::<Vec<_>>(),
                &names,
            )
            .into_iter();
        let outputs = group_ranges(bank.k(), groups)
            .zip(&subsets)
            .flat_map(|(group, subsets)| {
                let columns: Vec<Column> = subsets
                    .iter()
                    .zip(sums.by_ref())
                    .filter_map(|(subset, sum)| {
                        Some((sum?, subset.pattern.iter().map(|&c| c.into()).collect()))
                    })
                    .collect();
                let names: Vec<String> = group.map(|k| task.name(k)).collect();
                each_filter(graph, &columns, &names, |graph, products| {
                    adders(graph, products, Shape::Tree)
                })
            });
        outputs.collect()
    }

    fn filters(self, graph: &mut Graph, rows: &[&[i32]], names: &[String]) -> Vec<Option<Signal>> {
        let entries: Vec<Vec<Option<Signal>>> = (0..self.tables)
            .map(|t| self.table(graph, rows, t))
            .collect();
        graph.merge = Merge::Equal;
        let chains = names.iter().enumerate().map(|(k, name)| {
            graph.enter("Transposed chains", format!("{name}_acc"));
            (0..self.stages).rev().fold(None, |sum: Option<Signal>, j| {
                let terms = entries
                    .iter()
                    .filter_map(|table| table[k * self.stages + j])
                    .collect();
                stage(graph, sum.map(|sum| sum.delayed(1)), terms)
            })
        });
        chains.collect()
    }

    /// What table `t` gives each stage of each filter.
    fn table(self, graph: &mut Graph, rows: &[&[i32]], t: usize) -> Vec<Option<Signal>> {
        let (d, m) = (graph.rate.d, rows.first().map_or(0, |row| row.len()));
        // Stage 0's taps: all D samples of every S-th frame.
        let columns = (0..m).filter(|tap| (tap / d).is_multiple_of(self.stages));
        let taps: Vec<usize> = columns.skip(t).step_by(self.tables).collect();
        let delay = if self.delayed {
            taps.first().map_or(0, |tap| tap / d)
        } else {
            0
        };
        let samples: Vec<Signal> = taps.iter().map(|tap| graph.tap(tap - delay * d)).collect();
        let pattern = |row: &[i32], j: usize| {
            taps.iter()
                .map(|tap| row.get(tap + j * d).copied().unwrap_or(0))
                .collect()
        };
        let patterns: Vec<Vec<i32>> = rows
            .iter()
            .flat_map(|row| (0..self.stages).map(|j| pattern(row, j)))
            .collect();
        graph.enter("Tables of partial sums", format!("table{t}"));
        let entries = table::build(graph, &samples, &patterns, self.method);
        entries
            .into_iter()
            .map(|entry| entry.map(|entry| entry.delayed(delay)))
            .collect()
    }
}

/// `sum` plus `terms`, with `sum` going through one adder only, since that is one frame's delay.
fn stage(graph: &mut Graph, sum: Option<Signal>, terms: Vec<Signal>) -> Option<Signal> {
    let room = graph.arity() - usize::from(sum.is_some());
    let mut operands: Vec<Signal> = sum.into_iter().collect();
    for part in terms.chunks(terms.len().div_ceil(room).max(1)) {
        operands.extend(tree(graph, part.to_vec()));
    }
    graph.add(&operands, Polarity::Positive)
}
