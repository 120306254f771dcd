//! Greedy elimination of common pairs of terms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::arch::sums::tree;
use crate::circuit::{Graph, Polarity, Signal};
use crate::sharing::signed_digits;

/// ±2^`shift` times a sample or a pair that was taken out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    symbol: u32,
    shift: i8,
    negate: bool,
}

/// Two terms, up to sign and a power of two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Pair {
    second: u32,
    first: u32,
    /// How much further the second is shifted.
    offset: i8,
    opposite: bool,
}

impl Pair {
    fn of(a: Term, b: Term) -> Self {
        let (a, b) = (a.min(b), a.max(b));
        Self {
            first: a.symbol,
            second: b.symbol,
            offset: b.shift - a.shift,
            opposite: a.negate != b.negate,
        }
    }
}

#[derive(Default)]
struct Uses {
    count: u32,
    /// The rows that had the pair; some may have lost it since.
    rows: Vec<u32>,
}

struct Matrix {
    /// Each sorted.
    rows: Vec<Vec<Term>>,
    signals: Vec<Signal>,
    /// Adders between the samples and each symbol.
    depths: Vec<u32>,
    uses: FxHashMap<Pair, Uses>,
    /// Commonest first, then shallowest. A count here may be out of date, but is never too low.
    queue: BinaryHeap<(u32, Reverse<(u32, Pair)>)>,
}

/// The pairs of terms that a pattern has, which is what [`build`] takes time for.
pub(super) fn work(terms: usize) -> usize {
    terms * terms / 2
}

/// The sum for each pattern.
pub(super) fn build(
    graph: &mut Graph,
    samples: &[Signal],
    patterns: &[Vec<i32>],
) -> Vec<Option<Signal>> {
    let mut matrix = Matrix::new(samples, patterns);
    // A pair saves an operand in each row; a three-input adder takes two for the price of one.
    while let Some(pair) = matrix.commonest(graph.arity() as u32) {
        matrix.take_out(graph, pair);
    }
    let sums = matrix.rows.iter().map(|row| {
        let mut row = row.clone();
        // A tree adds its first terms first.
        row.sort_by_key(|term| matrix.depths[term.symbol as usize]);
        tree(graph, row.iter().map(|&term| matrix.signal(term)).collect())
    });
    sums.collect()
}

impl Matrix {
    fn new(samples: &[Signal], patterns: &[Vec<i32>]) -> Self {
        let terms = |(symbol, &tap): (usize, &i32)| {
            signed_digits(tap.into()).map(move |(shift, negate)| Term {
                symbol: symbol as u32,
                shift: shift as i8,
                negate,
            })
        };
        let mut matrix = Self {
            rows: patterns
                .iter()
                .map(|pattern| pattern.iter().enumerate().flat_map(terms).collect())
                .collect(),
            signals: samples.to_vec(),
            depths: vec![0; samples.len()],
            uses: FxHashMap::default(),
            queue: BinaryHeap::new(),
        };
        let mut new = Vec::new();
        for row in 0..matrix.rows.len() {
            (1..matrix.rows[row].len()).for_each(|last| matrix.count_pairs(row, last, &mut new));
        }
        matrix.enqueue(new);
        matrix
    }

    fn signal(&self, term: Term) -> Signal {
        self.signals[term.symbol as usize]
            .shifted(term.shift as u32)
            .negated_if(term.negate)
    }

    fn depth(&self, pair: Pair) -> u32 {
        1 + self.depths[pair.first as usize].max(self.depths[pair.second as usize])
    }

    /// Counts the pairs of a row's term `last` with those before it, and lists those not seen yet.
    fn count_pairs(&mut self, row: usize, last: usize, new: &mut Vec<Pair>) {
        for &other in &self.rows[row][..last] {
            let pair = Pair::of(other, self.rows[row][last]);
            let uses = self.uses.entry(pair).or_insert_with(|| {
                new.push(pair);
                Uses::default()
            });
            uses.count += 1;
            uses.rows.push(row as u32);
        }
    }

    /// A pair's count never rises after the step that makes its newer symbol.
    fn enqueue(&mut self, new: Vec<Pair>) {
        for pair in new {
            match self.uses.get(&pair).map_or(0, |uses| uses.count) {
                0 | 1 => drop(self.uses.remove(&pair)),
                count => self.queue.push((count, Reverse((self.depth(pair), pair)))),
            }
        }
    }

    fn commonest(&mut self, at_least: u32) -> Option<Pair> {
        loop {
            let (queued, order) = self.queue.pop()?;
            match self.uses.get(&order.0.1).map_or(0, |uses| uses.count) {
                count if count < at_least => {}
                count if count == queued => return Some(order.0.1),
                count => self.queue.push((count, order)),
            }
        }
    }

    /// Builds the pair's adder and puts it in the pair's place in every row.
    fn take_out(&mut self, graph: &mut Graph, pair: Pair) {
        let first = Term {
            symbol: pair.first,
            shift: (-pair.offset).max(0),
            negate: false,
        };
        let second = Term {
            symbol: pair.second,
            shift: pair.offset.max(0),
            negate: pair.opposite,
        };
        let symbol = self.signals.len() as u32;
        self.signals
            .extend(graph.add(&[self.signal(first), self.signal(second)], Polarity::First));
        self.depths.push(self.depth(pair));
        let mut new = Vec::new();
        for row in self.uses.remove(&pair).unwrap_or_default().rows {
            let row = row as usize;
            let Some((i, j)) = find(&self.rows[row], pair) else {
                continue;
            };
            let [b, a] = [j, i].map(|place| self.remove(row, place));
            self.rows[row].push(Term {
                symbol,
                shift: a.shift.min(b.shift),
                negate: a.negate,
            });
            self.count_pairs(row, self.rows[row].len() - 1, &mut new);
            self.rows[row].sort_unstable();
        }
        self.enqueue(new);
    }

    fn remove(&mut self, row: usize, place: usize) -> Term {
        let term = self.rows[row].remove(place);
        for &other in &self.rows[row] {
            if let Some(uses) = self.uses.get_mut(&Pair::of(term, other)) {
                uses.count -= 1;
            }
        }
        term
    }
}

/// The places of a pair's terms in a row.
fn find(row: &[Term], pair: Pair) -> Option<(usize, usize)> {
    let mut firsts = (0..row.len()).filter(|&i| row[i].symbol == pair.first);
    firsts.find_map(|i| {
        (i + 1..row.len())
            .find(|&j| Pair::of(row[i], row[j]) == pair)
            .map(|j| (i, j))
    })
}
