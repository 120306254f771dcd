//! The ways to add up products, which all architectures are made of.

use std::cmp::Reverse;

use crate::circuit::{Circuit, Graph, Polarity, Signal};
use crate::sharing::signed_digits;
use crate::target::Map;

/// A sample and its coefficient. Lists of them run from the newest sample to the oldest.
pub(super) type Product = (Signal, i64);

/// How a sum of products is built in fabric.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A balanced tree, whose adders are narrow.
    Tree,
    /// A transposed chain, whose registers stand in for the delay line.
    Chain,
}

/// Builds a circuit with trees and with chains, where that differs, and keeps the cheaper.
pub(super) fn in_cheaper_shape(map: Map, build: impl Fn(Shape) -> Circuit) -> Circuit {
    let trees = build(Shape::Tree);
    if map == Map::Dsp {
        trees
    } else {
        super::cheaper(trees, build(Shape::Chain))
    }
}

/// The products of a filter's non-zero taps.
pub(super) fn products(graph: &Graph, taps: &[i32]) -> Vec<Product> {
    taps.iter()
        .enumerate()
        .filter(|tap| *tap.1 != 0)
        .map(|(m, &h)| (graph.tap(m), h.into()))
        .collect()
}

/// A product as shifted copies of its sample, to be added.
pub(super) fn shifts((sample, coefficient): Product) -> impl Iterator<Item = Signal> {
    signed_digits(coefficient)
        .map(move |(position, negative)| sample.shifted(position).negated_if(negative))
}

/// A balanced tree with a register after each adder.
pub(super) fn tree(graph: &mut Graph, mut terms: Vec<Signal>) -> Option<Signal> {
    // Terms of like weight go together, which keeps the first adders narrow.
    terms.sort_by_key(|term| term.shift());
    let arity = graph.arity();
    while terms.len() > 1 {
        // Add only enough to leave a power of the arity: then no later level has a sum left over
        // to wait in a register. Those left out now are operands, which can simply come later.
        let mut excess = terms.len() - arity.pow((terms.len() - 1).ilog(arity));
        let mut rest = &terms[..];
        let mut level = Vec::new();
        while excess > 0 {
            let (operands, after) = rest.split_at(arity.min(excess + 1));
            level.extend(graph.add(operands, Polarity::First));
            (excess, rest) = (excess + 1 - operands.len(), after);
        }
        level.extend(rest);
        terms = level;
    }
    terms.pop()
}

/// Σ products from adders alone.
pub(super) fn adders(graph: &mut Graph, products: &[Product], shape: Shape) -> Option<Signal> {
    if shape == Shape::Tree {
        return tree(graph, products.iter().copied().flat_map(shifts).collect());
    }
    let mut terms: Vec<Signal> = products
        .iter()
        .rev()
        .filter_map(|&p| tree(graph, shifts(p).collect()))
        .collect();
    let first = *terms.first()?;
    terms.remove(0);
    terms
        .chunks(graph.arity() - 1)
        .try_fold(first, |sum, more| {
            graph.add(&[&[sum], more].concat(), Polarity::Positive)
        })
}

/// The order in which a chain of slices takes its products.
///
/// Each slice adds a clock, so a chain that starts with the oldest sample needs the shortest delay
/// line. Over consecutive taps, though, all its slices would read the same register. It then takes
/// every other tap and then the rest: each of M registers feeds one slice a filter.
fn chain_order(graph: &Graph, products: &[Product]) -> Vec<Product> {
    let taps: Option<Vec<usize>> = products
        .iter()
        .map(|product| graph.tap_index(product.0))
        .collect();
    let Some(taps) = taps.filter(|taps| !taps.is_empty()) else {
        return products.to_vec();
    };
    let (d, dense) = (
        graph.rate.d,
        3 * taps.len() > 2 * (taps[taps.len() - 1].abs_diff(taps[0]) + 1),
    );
    let mut order: Vec<_> = taps.into_iter().zip(products).collect();
    order.sort_by_key(|&(m, _)| Reverse((dense.then_some((m % d, m / d % 2)), m)));
    order.into_iter().map(|(_, &product)| product).collect()
}

/// Σ products at one a frame: a systolic chain of DSP slices where the mapping asks for them and
/// the operands fit, else adders.
pub(super) fn macs(graph: &mut Graph, products: &[Product], shape: Shape) -> Option<Signal> {
    if products
        .iter()
        .all(|&(sample, coefficient)| graph.fits_dsp(sample, &[coefficient]))
    {
        let parts = graph.serial_chain(&chain_order(graph, products), 1);
        tree(graph, parts)
    } else {
        adders(graph, products, shape)
    }
}

/// Σ products on a chain of MACs that each do `fold` of them in a frame, oldest sample first.
pub(super) fn folded_macs(graph: &mut Graph, products: &[Product], fold: usize) -> Option<Signal> {
    if fold == 1 || products.len() < 2 {
        return macs(graph, products, Shape::Tree);
    }
    let parts = graph.serial_chain(&products.iter().rev().copied().collect::<Vec<_>>(), fold);
    tree(graph, parts)
}

/// `sums` sums over the same samples, taking turns on one chain of MACs. Each column is a sample
/// and its coefficient in each sum.
pub(super) fn shared_macs(
    graph: &mut Graph,
    mut columns: Vec<(Signal, Vec<i64>)>,
    sums: usize,
) -> Vec<Option<Signal>> {
    columns.retain(|column| column.1.iter().any(|&c| c != 0));
    if sums == 1 {
        let products: Vec<Product> = columns
            .iter()
            .map(|column| (column.0, column.1[0]))
            .collect();
        return vec![macs(graph, &products, Shape::Tree)];
    }
    graph
        .shared_chain(&columns, sums)
        .into_iter()
        .map(|parts| tree(graph, parts))
        .collect()
}
