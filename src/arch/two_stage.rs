//! The paper's sharing, whatever its two stages are built from: each group sums every subset of
//! taps once, and its filters add up those sums.

use super::sums::{Product, tree};
use super::{Task, cheaper};
use crate::circuit::{Circuit, Graph, Signal};
use crate::sharing::{Signs, Subset, group_ranges, is_unit, planes, subsets};

/// The most signed-digit planes that are tried as one group: 3^n patterns soon outnumber the taps.
const MAX_PLANES: usize = 6;

/// The sum of a subset, and what each filter of the group multiplies it by.
pub(super) type Column = (Signal, Vec<i64>);

/// How an architecture builds the two stages.
pub(super) trait Stages {
    /// The sum of a subset of two or more taps.
    fn subset(&self, graph: &mut Graph, products: &[Product]) -> Option<Signal>;

    /// The group's filters, one for each of `names`. With `magnitudes`, the columns have true
    /// multipliers, not only signs.
    fn outer(
        &self,
        graph: &mut Graph,
        columns: Vec<Column>,
        names: &[String],
        magnitudes: bool,
    ) -> Vec<Option<Signal>>;
}

pub(super) const SUBSETS: &str = "Subset sums";
pub(super) const OUTER: &str = "Outer sums";

/// Builds each filter of a group by itself, with `sum`.
pub(super) fn each_filter(
    graph: &mut Graph,
    columns: &[Column],
    names: &[String],
    sum: impl Fn(&mut Graph, &[Product]) -> Option<Signal>,
) -> Vec<Option<Signal>> {
    let filters = names.iter().enumerate().map(|(i, name)| {
        graph.enter(OUTER, format!("{name}_sum"));
        let products = columns
            .iter()
            .map(|column| (column.0, column.1[i]))
            .filter(|product| product.1 != 0);
        sum(graph, &products.collect::<Vec<_>>())
    });
    filters.collect()
}

/// The paper's circuit for ±1 taps; for others, the cheaper of sharing by equal magnitudes and by
/// signed-digit planes.
pub(super) fn build(task: &Task, stages: &impl Stages) -> Circuit {
    if is_unit(&task.branches) {
        by_patterns(task, stages, Signs::Apart)
    } else {
        cheaper(
            by_patterns(task, stages, Signs::Together),
            by_planes(task, stages),
        )
    }
}

fn by_patterns(task: &Task, stages: &impl Stages, signs: Signs) -> Circuit {
    task.circuit(|graph| {
        let groups = group_ranges(task.branches.k(), task.groups)
            .enumerate()
            .flat_map(|(g, filters)| {
                let rows: Vec<&[i32]> = filters.clone().map(|k| task.branches.row(k)).collect();
                let names: Vec<String> = filters.map(|k| task.name(k)).collect();
                group(
                    graph,
                    stages,
                    &format!("g{g}"),
                    subsets(&rows, signs),
                    &names,
                    signs == Signs::Together,
                )
            });
        groups.collect()
    })
}

/// Each filter is Σ 2^p · plane p, and the planes of a group are themselves a bank of −1, 0 and 1.
fn by_planes(task: &Task, stages: &impl Stages) -> Circuit {
    task.circuit(|graph| {
        let mut terms = vec![Vec::new(); task.branches.k()];
        for (g, filters) in group_ranges(task.branches.k(), task.groups).enumerate() {
            let (places, rows): (Vec<(usize, u32)>, Vec<Vec<i32>>) = filters
                .flat_map(|k| {
                    planes(task.branches.row(k))
                        .into_iter()
                        .map(move |(p, plane)| ((k, p), plane))
                })
                .unzip();
            let rows: Vec<&[i32]> = rows.iter().map(Vec::as_slice).collect();
            let run = best_run(&rows);
            for (r, (places, rows)) in places.chunks(run).zip(rows.chunks(run)).enumerate() {
                let names: Vec<String> = places
                    .iter()
                    .map(|&(k, p)| format!("{}_plane{p}", task.name(k)))
                    .collect();
                let sums = group(
                    graph,
                    stages,
                    &format!("g{g}r{r}"),
                    subsets(rows, Signs::Together),
                    &names,
                    false,
                );
                places
                    .iter()
                    .zip(sums)
                    .for_each(|(&(k, p), sum)| terms[k].extend(sum.map(|s| s.shifted(p))));
            }
        }
        let filters = terms.into_iter().enumerate().map(|(k, terms)| {
            graph.enter("Sums of the planes", format!("{}_planes", task.name(k)));
            tree(graph, terms)
        });
        filters.collect()
    })
}

/// How many planes to take at a time, for the fewest additions.
fn best_run(rows: &[&[i32]]) -> usize {
    let additions =
        |subset: Subset| subset.taps.len() - 1 + subset.pattern.iter().filter(|&&c| c != 0).count();
    let cost = |run: usize| {
        rows.chunks(run)
            .flat_map(|rows| subsets(rows, Signs::Together))
            .map(additions)
            .sum::<usize>()
    };
    (1..=MAX_PLANES).min_by_key(|&run| cost(run)).unwrap_or(1)
}

fn group(
    graph: &mut Graph,
    stages: &impl Stages,
    prefix: &str,
    mut subsets: Vec<Subset>,
    names: &[String],
    magnitudes: bool,
) -> Vec<Option<Signal>> {
    // Short sums are ready first, so an outer chain starts with them.
    subsets.sort_by_key(|subset| subset.taps.len());
    let columns = subsets.iter().enumerate().filter_map(|(i, subset)| {
        graph.enter(
            SUBSETS,
            format!(
                "{prefix}_subset_{}",
                subset_name(subset).unwrap_or_else(|| format!("n{i}"))
            ),
        );
        let products: Vec<Product> = subset
            .taps
            .iter()
            .map(|&(m, minus)| (graph.tap(m), if minus { -1 } else { 1 }))
            .collect();
        let sum = match products[..] {
            [(sample, sign)] => sample.negated_if(sign < 0),
            // A multiplier for each of these additions would take more than sharing saves.
            _ if magnitudes => super::sums::adders(graph, &products, super::sums::Shape::Tree)?,
            _ => stages.subset(graph, &products)?,
        };
        Some((sum, subset.pattern.iter().map(|&c| c.into()).collect()))
    });
    let columns = columns.collect();
    stages.outer(graph, columns, names, magnitudes)
}

/// The paper's name for a subset: a 1 or 0 for each filter's sign, the first filter last.
fn subset_name(subset: &Subset) -> Option<String> {
    let digit = |&c: &i32| {
        [(1, '1'), (-1, '0'), (0, 'z')]
            .into_iter()
            .find(|known| known.0 == c)
            .map(|known| known.1)
    };
    subset
        .pattern
        .iter()
        .rev()
        .map(digit)
        .collect::<Option<String>>()
        .filter(|name| name.len() <= 16)
}
