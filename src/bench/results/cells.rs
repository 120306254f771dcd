//! One cell's text, as firbank writes it and as a spreadsheet hands it back.

/// Whether a spreadsheet would evaluate the text, once any leading apostrophes are gone.
fn is_formula(text: &str) -> bool {
    let bare = text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace());
    bare.starts_with(['=', '+', '-', '@']) && !bare.parse::<f64>().is_ok_and(f64::is_finite)
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula.
pub(super) fn defuse(text: &str) -> String {
    if is_formula(text) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// Undoes [`defuse`].
pub(super) fn text(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| is_formula(rest))
        .unwrap_or(cell)
}

/// Whether the cell says "no value", as firbank, R, pandas or a spreadsheet spell it.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "NA", "N/A", "#N/A", "NaN", "null", "None"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell))
}

/// `true` or `false`. A spreadsheet takes those for its own truth values, and saves them in its
/// user's language or as 1 and 0.
pub(super) fn switch(cell: &str) -> Option<bool> {
    const TRUE: &str = "true 1 1.0 yes wahr vrai verdadero verdadeiro vero waar sant prawda истина";
    const FALSE: &str = "false 0 0.0 no falsch faux falso onwaar falskt fałsz ложь";
    let cell = cell.to_lowercase();
    let is_among = |words: &str| words.split(' ').any(|word| word == cell);
    (is_among(TRUE) || is_among(FALSE)).then(|| is_among(TRUE))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}

/// Whether these digits could be the first group of a number with marks between its thousands.
fn is_leading_group(digits: &str) -> bool {
    is_digits(digits) && digits.len() <= 3 && !digits.starts_with('0')
}

/// The cell without a fraction that is zero, as in `12.0` or `12,00`.
fn without_zero_fraction(cell: &str, delimiter: u8) -> Result<&str, &'static str> {
    let Some(at) = cell.rfind(['.', ',']) else {
        return Ok(cell);
    };
    let (head, mark, tail) = (&cell[..at], &cell[at..=at], &cell[at + 1..]);
    if tail == "000" && is_leading_group(head) {
        // A file with commas between its cells has decimal points. Any other may have either mark.
        return match (delimiter, mark) {
            (b',', ",") => Ok(cell),
            (b',', _) => Ok(head),
            _ => Err("ambiguous: the mark could group thousands or start a fraction"),
        };
    }
    let is_zero = !tail.is_empty() && tail.bytes().all(|digit| digit == b'0');
    let mark_groups_thousands = head.contains(mark);
    Ok(if is_zero && !mark_groups_thousands {
        head
    } else {
        cell
    })
}

/// A whole number, perhaps with a zero fraction (`12.0`, `12,00`) or grouped (`10,049`, `10 049`).
pub(super) fn count(cell: &str, delimiter: u8) -> Result<u64, &'static str> {
    let whole = without_zero_fraction(cell, delimiter)?;
    let unsigned = whole.strip_prefix('+').unwrap_or(whole);
    // Beside commas a point is a decimal point, so `1.655` is no count.
    let is_group_mark = |c: char| {
        c.is_whitespace() || matches!(c, ',' | '\'' | '’') || (c == '.' && delimiter != b',')
    };
    let groups: Vec<&str> = unsigned.split(is_group_mark).collect();
    let is_thousands = |group: &&str| is_digits(group) && group.len() == 3;
    let is_whole_number = match groups.as_slice() {
        [digits] => is_digits(digits),
        [first, rest @ ..] => is_leading_group(first) && rest.iter().all(is_thousands),
        [] => false,
    };
    if !is_whole_number {
        return Err("not a whole number");
    }
    groups.concat().parse().map_err(|_| "too large")
}

/// A real number with a decimal point or a decimal comma.
pub(super) fn real(cell: &str) -> Result<f64, &'static str> {
    let plain = cell.replace(',', ".").replace('−', "-");
    plain
        .parse()
        .ok()
        .filter(|x: &f64| x.is_finite())
        .ok_or("not a number")
}

/// A version such as `0.71`, which a spreadsheet with decimal commas saves as `0,71`.
pub(super) fn version(cell: &str) -> String {
    match cell.split_once(',') {
        Some((major, minor)) if is_digits(major) && is_digits(minor) => format!("{major}.{minor}"),
        _ => text(cell).to_owned(),
    }
}
