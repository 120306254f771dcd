//! Canonical signed digits: an integer as the fewest powers of two, each added or subtracted.

/// The digits of `value` as (position, is negative), lowest first.
pub(crate) fn signed_digits(mut value: i64) -> impl Iterator<Item = (u32, bool)> {
    std::iter::from_fn(move || {
        if value == 0 {
            return None;
        }
        let position = value.trailing_zeros();
        let negative = value >> position & 3 == 3;
        value -= if negative { -1 } else { 1 } << position;
        Some((position, negative))
    })
}

/// A filter as Σ 2^position · plane, where each plane's taps are −1, 0 or 1, and not all 0.
pub(crate) fn planes(taps: &[i32]) -> Vec<(u32, Vec<i32>)> {
    let mut planes = std::collections::BTreeMap::new();
    for (m, &tap) in taps.iter().enumerate() {
        for (position, negative) in signed_digits(tap.into()) {
            planes
                .entry(position)
                .or_insert_with(|| vec![0; taps.len()])[m] = if negative { -1 } else { 1 };
        }
    }
    planes.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_add_up_and_never_touch() {
        for value in (-300..300).chain([-131_072, 131_071]) {
            let digits: Vec<_> = signed_digits(value).collect();
            assert_eq!(
                digits
                    .iter()
                    .map(|&(p, neg)| if neg { -1 } else { 1 } << p)
                    .sum::<i64>(),
                value
            );
            assert!(
                digits.windows(2).all(|pair| pair[0].0 + 1 < pair[1].0),
                "{value}"
            );
        }
    }

    #[test]
    fn planes_of_a_small_filter() {
        assert_eq!(
            planes(&[7, -1, 8]),
            [(0, vec![-1, -1, 0]), (3, vec![1, 0, 1])]
        );
    }
}
