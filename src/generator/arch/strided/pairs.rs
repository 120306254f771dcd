//! Greedy elimination of common pairs of terms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::generator::arch::sums::tree;
use crate::generator::graph::{Graph, Polarity, Signal};
use crate::generator::sharing::signed_digits;

/// ±2^`shift` times a sample or a pair that was taken out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SignedSymbol {
    symbol: u32,
    shift: i8,
    negate: bool,
}

/// Two terms, up to sign and a power of two. It is one word, as millions are sorted and looked up.
/// From the top: the second symbol, the first, how much further the second is shifted, and whether
/// their signs are opposite.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Pair(u64);

impl Pair {
    const SYMBOL_BITS: u32 = 27;
    /// Where the first symbol starts, above a byte for the shift and a bit for the sign.
    const FIRST_AT: u32 = 9;
    const SECOND_AT: u32 = Self::FIRST_AT + Self::SYMBOL_BITS;
    /// What stands in that byte for equal shifts.
    const NO_OFFSET: i16 = 128;

    fn of(a: SignedSymbol, b: SignedSymbol) -> Self {
        let (a, b) = (a.min(b), a.max(b));
        let offset = Self::NO_OFFSET + i16::from(b.shift - a.shift);
        Self(
            u64::from(b.symbol) << Self::SECOND_AT
                | u64::from(a.symbol) << Self::FIRST_AT
                | (offset as u64) << 1
                | u64::from(a.negate != b.negate),
        )
    }

    /// Its two terms, with the first not negated and the lower not shifted.
    fn terms(self) -> [SignedSymbol; 2] {
        let symbol_at = |bit: u32| (self.0 >> bit) as u32 & ((1 << Self::SYMBOL_BITS) - 1);
        let offset = (i16::from((self.0 >> 1) as u8) - Self::NO_OFFSET) as i8;
        [
            SignedSymbol {
                symbol: symbol_at(Self::FIRST_AT),
                shift: (-offset).max(0),
                negate: false,
            },
            SignedSymbol {
                symbol: symbol_at(Self::SECOND_AT),
                shift: offset.max(0),
                negate: self.0 & 1 == 1,
            },
        ]
    }
}

/// A pair, and a row that has it.
type Occurrence = (Pair, u32);

struct PairUses {
    count: u32,
    /// Where [`Patterns::rows_of_pairs`] lists the rows that had the pair; some may have lost it since.
    rows: Range<u32>,
}

/// The patterns, as pairs are taken out of them.
struct Patterns {
    /// The terms of each pattern, sorted.
    rows: Vec<Vec<SignedSymbol>>,
    /// What each symbol stands for.
    signals: Vec<Signal>,
    /// Adders between the samples and each symbol.
    depths: Vec<u32>,
    /// How often a pair must occur to be worth an adder. No rarer one is kept track of.
    fewest_uses: u32,
    uses: FxHashMap<Pair, PairUses>,
    rows_of_pairs: Vec<u32>,
    queue: BinaryHeap<QueuedPair>,
}

/// The commonest pair goes first, and of those the shallowest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueuedPair {
    /// It may be out of date, but is never too low.
    count: u32,
    depth: Reverse<u32>,
    pair: Reverse<Pair>,
}

/// The pairs of terms that a pattern has, which is what [`build`] takes time for.
pub(super) fn work(terms: usize) -> usize {
    terms * terms / 2
}

/// The sum for each pattern.
pub(super) fn build(
    graph: &mut Graph,
    samples: &[Signal],
    patterns: &[Vec<i64>],
) -> Vec<Option<Signal>> {
    // A pair saves an operand in each row; a three-input adder takes two for the price of one.
    let mut table = Patterns::new(samples, patterns, graph.arity() as u32);
    while let Some(pair) = table.commonest() {
        table.take_out(graph, pair);
    }
    let sums = table.rows.iter().map(|row| {
        let mut row = row.clone();
        // A tree adds its first terms first.
        row.sort_by_key(|term| table.depths[term.symbol as usize]);
        tree(graph, row.iter().map(|&term| table.signal(term)).collect())
    });
    sums.collect()
}

impl Patterns {
    fn new(samples: &[Signal], patterns: &[Vec<i64>], fewest_uses: u32) -> Self {
        let terms = |(symbol, &tap): (usize, &i64)| {
            signed_digits(tap).map(move |digit| SignedSymbol {
                symbol: symbol as u32,
                shift: digit.position as i8,
                negate: digit.negative,
            })
        };
        let mut table = Self {
            rows: patterns
                .iter()
                .map(|pattern| pattern.iter().enumerate().flat_map(terms).collect())
                .collect(),
            signals: samples.to_vec(),
            depths: vec![0; samples.len()],
            fewest_uses,
            uses: FxHashMap::default(),
            rows_of_pairs: Vec::new(),
            queue: BinaryHeap::new(),
        };
        table.enqueue_pairs(0..patterns.len() as u32, 0);
        table
    }

    fn signal(&self, term: SignedSymbol) -> Signal {
        self.signals[term.symbol as usize]
            .shifted(term.shift as u32)
            .negated_if(term.negate)
    }

    fn depth(&self, pair: Pair) -> u32 {
        let [first, second] = pair.terms().map(|term| self.depths[term.symbol as usize]);
        1 + first.max(second)
    }

    /// Counts the pairs in `rows` that have a symbol from `newest` on, and queues the common ones.
    /// A pair's count never rises after the step that makes its newer symbol.
    fn enqueue_pairs(&mut self, rows: impl IntoIterator<Item = u32>, newest: u32) {
        let mut found: Vec<Occurrence> = Vec::new();
        for row in rows {
            let terms = &self.rows[row as usize];
            for last in terms.partition_point(|term| term.symbol < newest)..terms.len() {
                let with_last = |&other: &SignedSymbol| (Pair::of(other, terms[last]), row);
                found.extend(terms[..last].iter().map(with_last));
            }
        }
        found.sort_unstable_by_key(|&(pair, _)| pair);
        for occurrences in found.chunk_by(|one, next| one.0 == next.0) {
            let (pair, count) = (occurrences[0].0, occurrences.len() as u32);
            if count < self.fewest_uses {
                continue;
            }
            let start = self.rows_of_pairs.len() as u32;
            let rows = start..start + count;
            self.rows_of_pairs
                .extend(occurrences.iter().map(|&(_, row)| row));
            self.uses.insert(pair, PairUses { count, rows });
            self.queue.push(QueuedPair {
                count,
                depth: Reverse(self.depth(pair)),
                pair: Reverse(pair),
            });
        }
    }

    fn commonest(&mut self) -> Option<Pair> {
        // Once no pair is common, the rest of the queue need not be gone through.
        while !self.uses.is_empty() {
            let queued = self.queue.pop()?;
            let Reverse(pair) = queued.pair;
            match self.uses.get(&pair).map(|uses| uses.count) {
                None => {}
                Some(count) if count == queued.count => return Some(pair),
                Some(count) => self.queue.push(QueuedPair { count, ..queued }),
            }
        }
        None
    }

    /// Builds the pair's adder and puts it in the pair's place in every row.
    fn take_out(&mut self, graph: &mut Graph, pair: Pair) {
        let symbol = self.signals.len() as u32;
        let operands = pair.terms().map(|term| self.signal(term));
        self.signals.extend(graph.add(&operands, Polarity::First));
        self.depths.push(self.depth(pair));
        let mut changed = Vec::new();
        for place in self.uses.remove(&pair).map_or(0..0, |uses| uses.rows) {
            let row = self.rows_of_pairs[place as usize];
            let Some((i, j)) = find(&self.rows[row as usize], pair) else {
                continue;
            };
            let [b, a] = [j, i].map(|place| self.remove(row as usize, place));
            let sum = SignedSymbol {
                symbol,
                shift: a.shift.min(b.shift),
                negate: a.negate,
            };
            let terms = &mut self.rows[row as usize];
            terms.insert(terms.partition_point(|&term| term < sum), sum);
            changed.push(row);
        }
        changed.sort_unstable();
        changed.dedup();
        self.enqueue_pairs(changed, symbol);
    }

    fn remove(&mut self, row: usize, place: usize) -> SignedSymbol {
        let term = self.rows[row].remove(place);
        for &other in &self.rows[row] {
            let pair = Pair::of(term, other);
            match self.uses.get_mut(&pair) {
                Some(uses) if uses.count > self.fewest_uses => uses.count -= 1,
                Some(_) => drop(self.uses.remove(&pair)),
                None => {}
            }
        }
        term
    }
}

/// The places of a pair's terms in a row.
fn find(row: &[SignedSymbol], pair: Pair) -> Option<(usize, usize)> {
    let [firsts, seconds] = pair.terms().map(|SignedSymbol { symbol, .. }| {
        let start = row.partition_point(|term| term.symbol < symbol);
        start..row.partition_point(|term| term.symbol <= symbol)
    });
    firsts.into_iter().find_map(|i| {
        (seconds.start.max(i + 1)..seconds.end)
            .find(|&j| Pair::of(row[i], row[j]) == pair)
            .map(|j| (i, j))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_keeps_the_farthest_symbols_and_shifts_apart() {
        let term = |symbol, shift, negate| SignedSymbol {
            symbol,
            shift,
            negate,
        };
        let last = (1 << Pair::SYMBOL_BITS) - 1;
        for terms in [
            [term(0, 63, false), term(last, 0, true)],
            [term(last, 0, false), term(last, 63, false)],
        ] {
            assert_eq!(Pair::of(terms[1], terms[0]).terms(), terms);
        }
        let moved = Pair::of(term(7, 5, true), term(3, 9, true));
        assert_eq!(moved.terms(), [term(3, 4, false), term(7, 0, false)]);
    }
}
