//! Standard ±1 code sets, generated from their definitions. Bit 0 is +1 and bit 1 is −1.

use super::{Bank, MAX_FILTERS, MAX_TAPS, check_size};
use crate::error::{Error, Result};
use crate::taps::Prns;
use crate::words::words;

words! {
    /// A family of codes.
    pub enum Code as "code" {
        /// The GPS L1 C/A codes of PRN 1 to 32.
        GpsL1ca = "gps-l1ca",
        /// Gold codes.
        Gold = "gold",
        /// Maximal-length sequences, one for each primitive polynomial.
        Mseq = "mseq",
        /// A Barker code.
        Barker = "barker",
        /// The rows of Sylvester's Hadamard matrix.
        Hadamard = "hadamard",
        /// A Golay complementary pair.
        Golay = "golay",
        /// The 16 chip sequences of IEEE 802.15.4 O-QPSK at 2.4 GHz.
        Ieee802154 = "ieee802154",
    }
}

/// A code's bits in the order they are sent.
type Chips = Vec<bool>;

/// Chips by which G2 is delayed, for PRN 1 to 32.
const GPS_DELAYS: [usize; Prns::MAX] = [
    5, 6, 7, 8, 17, 18, 139, 140, 141, 251, 252, 254, 255, 256, 257, 258, 469, 470, 471, 472, 473,
    474, 509, 512, 513, 514, 515, 516, 859, 860, 861, 862,
];
/// Written with 1 as +1, as is the custom for these.
const BARKER: [&str; 7] = [
    "10",
    "110",
    "1101",
    "11101",
    "1110010",
    "11100010010",
    "1111100110101",
];
const IEEE802154_SYMBOL_0: &str = "11011001110000110101001000101110";
/// The longest shift register whose period fits in a filter.
const MAX_DEGREE: u32 = MAX_TAPS.ilog2();

impl Bank {
    /// Matched filters (each code reversed) for the first `k` codes of length `m` in a family.
    /// Without `m` the length is the family's usual one; without `k`, all its codes of that length.
    ///
    /// # Errors
    /// A length that the family does not have, more codes than it has, or a size past the limits.
    pub fn code(code: Code, k: Option<usize>, m: Option<usize>) -> Result<Self> {
        let (usual, lengths) = code.lengths();
        let m = m.unwrap_or(usual);
        if !lengths.contains(&m) {
            let valid: Vec<_> = lengths.iter().map(usize::to_string).collect();
            return Err(Error::input(format!(
                "no {code} code has M = {m}; valid: {}",
                valid.join(", ")
            )));
        }
        let count = code.count(m);
        let k = k.unwrap_or(count);
        if !(1..=count).contains(&k) {
            let most = count.min(MAX_FILTERS);
            return Err(Error::input(format!(
                "K is {k}; valid for {code} with M = {m}: 1 to {most}"
            )));
        }
        check_size(k, m).map_err(|error| error.with_help("take fewer of the codes with --k"))?;
        let degree = (m + 1).ilog2();
        matched(match code {
            Code::GpsL1ca => return Self::gps(&Prns::first(k)),
            Code::Gold => gold(degree, k),
            Code::Mseq => m_sequences(degree).take(k).collect(),
            Code::Barker => BARKER
                .iter()
                .filter(|c| c.len() == m)
                .map(|c| c.bytes().map(|b| b == b'0').collect())
                .collect(),
            Code::Hadamard => (0..k)
                .map(|i| (0..m).map(|j| odd_ones(i & j)).collect())
                .collect(),
            Code::Golay => golay(m).into_iter().take(k).collect(),
            Code::Ieee802154 => (0..k).map(ieee802154).collect(),
        })
    }

    /// G1 = 1 + x³ + x¹⁰ added to a delayed G2 = 1 + x² + x³ + x⁶ + x⁸ + x⁹ + x¹⁰.
    pub(crate) fn gps(prns: &Prns) -> Result<Self> {
        let register =
            |stages: &[u32]| shift_register(10, stages.iter().map(|stage| 1 << (10 - stage)).sum());
        let (g1, g2) = (register(&[3, 10]), register(&[2, 3, 6, 8, 9, 10]));
        matched(
            prns.numbers()
                .iter()
                .map(|prn| add_advanced(&g1, &g2, g2.len() - GPS_DELAYS[prn - 1]))
                .collect(),
        )
    }
}

impl Code {
    /// The usual length, and every length.
    fn lengths(self) -> (usize, Vec<usize>) {
        let period = |degree: u32| (1 << degree) - 1;
        let powers = || (1..=MAX_DEGREE).map(|n| 1 << n).collect();
        match self {
            Self::GpsL1ca => (1023, vec![1023]),
            // No preferred pair has a degree that divides by 4.
            Self::Gold => (
                31,
                (3..=MAX_DEGREE)
                    .filter(|n| n % 4 != 0)
                    .map(period)
                    .collect(),
            ),
            Self::Mseq => (31, (2..=MAX_DEGREE).map(period).collect()),
            Self::Barker => (13, BARKER.iter().map(|code| code.len()).collect()),
            Self::Hadamard => (16, powers()),
            Self::Golay => (32, powers()),
            Self::Ieee802154 => (32, vec![32]),
        }
    }

    /// How many codes have length `m`.
    fn count(self, m: usize) -> usize {
        match self {
            Self::GpsL1ca => Prns::MAX,
            Self::Gold => m + 2,
            Self::Mseq => totient(m) / (m + 1).ilog2() as usize,
            Self::Barker => 1,
            Self::Hadamard => m,
            Self::Golay => 2,
            Self::Ieee802154 => 16,
        }
    }
}

fn matched(codes: Vec<Chips>) -> Result<Bank> {
    let taps = |chips: Chips| {
        chips
            .iter()
            .rev()
            .map(|&bit| if bit { -1 } else { 1 })
            .collect::<Vec<_>>()
    };
    Bank::new(&codes.into_iter().map(taps).collect::<Vec<_>>())
}

fn odd_ones(bits: usize) -> bool {
    bits.count_ones() % 2 == 1
}

fn totient(n: usize) -> usize {
    let (mut rest, mut count) = (n, n);
    for prime in 2..=n {
        if rest % prime == 0 {
            count -= count / prime;
        }
        while rest % prime == 0 {
            rest /= prime;
        }
    }
    count
}

/// One period of s[t + degree] = Σ cᵢ·s[t + i] from all ones, cᵢ being bit i of `feedback`. Bit 0
/// must be set: then each step can be undone, so the first state comes again.
fn shift_register(degree: u32, feedback: usize) -> Chips {
    let start = (1 << degree) - 1;
    let step = |&state: &usize| {
        Some(state >> 1 | usize::from(odd_ones(state & feedback)) << (degree - 1))
            .filter(|&next| next != start)
    };
    std::iter::successors(Some(start), step)
        .map(|state| state & 1 == 1)
        .collect()
}

/// The sequences of the primitive polynomials, the smallest as a binary number first.
fn m_sequences(degree: u32) -> impl Iterator<Item = Chips> {
    let period = (1 << degree) - 1;
    let all = (1..=period)
        .step_by(2)
        .map(move |feedback| shift_register(degree, feedback));
    all.filter(move |chips| chips.len() == period)
}

/// a[t] + b[t + shift], modulo 2 and the period.
fn add_advanced(a: &[bool], b: &[bool], shift: usize) -> Chips {
    a.iter()
        .zip(b.iter().cycle().skip(shift))
        .map(|(a, b)| a ^ b)
        .collect()
}

/// u, v, then u plus each shift of v. Every third chip of u (odd degree) or every fifth (degree
/// 2 modulo 4) makes v a preferred partner.
fn gold(degree: u32, k: usize) -> Vec<Chips> {
    let u = m_sequences(degree).next().unwrap_or_default();
    let step = if degree % 2 == 1 { 3 } else { 5 };
    let v: Chips = (0..u.len()).map(|t| u[t * step % u.len()]).collect();
    let sums = (0..u.len()).map(|shift| add_advanced(&u, &v, shift));
    [u.clone(), v.clone()]
        .into_iter()
        .chain(sums)
        .take(k)
        .collect()
}

/// (a, b) → (a|b, a|−b) from (+, +), in closed form.
fn golay(m: usize) -> [Chips; 2] {
    let a = |t: usize| odd_ones(t & t >> 1);
    [
        (0..m).map(a).collect(),
        (0..m).map(|t| a(t) ^ (t >= m / 2)).collect(),
    ]
}

/// Symbols 1 to 7 rotate symbol 0 right by 4 chips each; 8 to 15 invert the odd chips of those.
fn ieee802154(symbol: usize) -> Chips {
    let mut chips: Chips = IEEE802154_SYMBOL_0.bytes().map(|bit| bit == b'1').collect();
    chips.rotate_right(4 * (symbol % 8));
    chips
        .iter()
        .enumerate()
        .map(|(t, chip)| chip ^ (symbol >= 8 && t % 2 == 1))
        .collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The codes in the order they are sent.
    fn sent(code: Code, k: Option<usize>, m: Option<usize>) -> Vec<Vec<i32>> {
        Bank::code(code, k, m)
            .unwrap()
            .rows()
            .map(|row| row.iter().rev().copied().collect())
            .collect()
    }

    fn bits(chips: &[i32]) -> String {
        chips
            .iter()
            .map(|&chip| if chip < 0 { '1' } else { '0' })
            .collect()
    }

    fn aperiodic(a: &[i32], lag: usize) -> i32 {
        a.iter().zip(&a[lag..]).map(|(a, b)| a * b).sum()
    }

    fn periodic(a: &[i32], b: &[i32], lag: usize) -> i32 {
        a.iter()
            .zip(b[lag..].iter().chain(b))
            .map(|(a, b)| a * b)
            .sum()
    }

    fn cross_correlations(codes: &[Vec<i32>]) -> Vec<i32> {
        let mut values = BTreeSet::new();
        for (i, a) in codes.iter().enumerate() {
            values.extend(
                codes[..i]
                    .iter()
                    .flat_map(|b| (0..a.len()).map(|lag| periodic(a, b, lag))),
            );
        }
        values.into_iter().collect()
    }

    #[test]
    fn gps_codes_start_with_their_published_chips() {
        let codes = sent(Code::GpsL1ca, None, None);
        let octal = |chips: &Vec<i32>| {
            format!("{:o}", u32::from_str_radix(&bits(&chips[..10]), 2).unwrap())
        };
        assert_eq!(
            codes.iter().map(octal).collect::<Vec<_>>().join(" "),
            "1440 1620 1710 1744 1133 1455 1131 1454 1626 1504 1642 1750 1764 1772 1775 1776 \
             1156 1467 1633 1715 1746 1763 1063 1706 1743 1761 1770 1774 1127 1453 1625 1712"
        );
        assert_eq!(cross_correlations(&codes[..4]), [-65, -1, 63]);
    }

    #[test]
    fn gold_codes_have_three_valued_correlation() {
        for (m, k, t) in [
            (7, 9, 5),
            (31, 33, 9),
            (63, 65, 17),
            (127, 8, 17),
            (511, 4, 33),
            (1023, 4, 65),
        ] {
            assert_eq!(
                cross_correlations(&sent(Code::Gold, Some(k), Some(m))),
                [-t, -1, t - 2],
                "{m}"
            );
        }
    }

    #[test]
    fn m_sequences_are_distinct_with_flat_autocorrelation() {
        for (m, count) in [
            (3, 1),
            (7, 2),
            (15, 2),
            (31, 6),
            (63, 6),
            (127, 18),
            (255, 16),
        ] {
            let codes = sent(Code::Mseq, None, Some(m));
            assert_eq!(codes.iter().collect::<BTreeSet<_>>().len(), count);
            assert!(
                codes
                    .iter()
                    .all(|code| (1..m).all(|lag| periodic(code, code, lag) == -1))
            );
        }
    }

    #[test]
    fn barker_sidelobes_are_at_most_one() {
        for m in Code::Barker.lengths().1 {
            let code = &sent(Code::Barker, None, Some(m))[0];
            assert!((1..m).all(|lag| aperiodic(code, lag).abs() <= 1), "{m}");
        }
        assert_eq!(
            sent(Code::Barker, None, None),
            [[1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1]]
        );
    }

    #[test]
    fn golay_sidelobes_cancel() {
        for m in [2, 4, 8, 32, 256] {
            let pair = sent(Code::Golay, None, Some(m));
            assert!(
                (1..m).all(|lag| aperiodic(&pair[0], lag) + aperiodic(&pair[1], lag) == 0),
                "{m}"
            );
        }
    }

    #[test]
    fn hadamard_rows_are_in_sylvesters_order() {
        let rows = sent(Code::Hadamard, None, Some(4));
        assert_eq!(
            rows,
            [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]
        );
    }

    #[test]
    fn ieee802154_symbols_are_the_standards() {
        let symbols = sent(Code::Ieee802154, None, None);
        assert_eq!(bits(&symbols[1]), "11101101100111000011010100100010");
        assert_eq!(bits(&symbols[8]), "10001100100101100000011101111011");
        assert_eq!(bits(&symbols[15]), "11001001011000000111011110111000");
    }

    #[test]
    fn every_listed_length_exists_and_no_other() {
        for &code in Code::ALL {
            for m in code.lengths().1 {
                assert_eq!(Bank::code(code, Some(1), Some(m)).unwrap().m(), m, "{code}");
            }
            for (k, m) in [
                (Some(0), None),
                (Some(usize::MAX), None),
                (None, Some(30)),
                (None, Some(usize::MAX)),
            ] {
                assert!(
                    Bank::code(code, k, m)
                        .unwrap_err()
                        .to_string()
                        .contains("valid")
                );
            }
        }
        assert!(
            Bank::code(Code::Hadamard, None, Some(65_536))
                .unwrap_err()
                .help()
                .unwrap()
                .contains("--k")
        );
    }
}
