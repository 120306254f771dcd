//! One cell's text, as firbank writes it and as a spreadsheet hands it back.

/// Whether a spreadsheet would evaluate the text, once any leading apostrophes are gone.
fn is_formula(text: &str) -> bool {
    let bare = text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace());
    bare.starts_with(['=', '+', '-', '@']) && !bare.parse::<f64>().is_ok_and(f64::is_finite)
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula.
pub fn defuse(text: &str) -> String {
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

/// A whole number, perhaps with a zero fraction (`12.0`, `12,00`) or grouped (`10,049`, `10 049`).
pub(super) fn count(cell: &str, delimiter: u8) -> Result<u64, &'static str> {
    const WRONG: &str = "not a whole number";
    let whole = match cell
        .rfind(['.', ','])
        .map(|at| (&cell[..at], &cell[at..=at], &cell[at + 1..]))
    {
        Some((head, mark, "000"))
            if is_digits(head) && head.len() <= 3 && !head.starts_with('0') =>
        {
            match (delimiter, mark) {
                (b',', ",") => cell,
                (b',', _) => head,
                _ => return Err("ambiguous: the mark could group thousands or start a fraction"),
            }
        }
        Some((head, mark, tail)) if is_digits(tail) && tail.bytes().all(|b| b == b'0') => {
            if head.contains(mark) { cell } else { head }
        }
        _ => cell,
    };
    // Beside commas a point is a decimal point, so `1.655` is no count.
    let is_mark = |c: char| {
        c.is_whitespace() || matches!(c, ',' | '\'' | '’') || (c == '.' && delimiter != b',')
    };
    let groups: Vec<_> = whole
        .strip_prefix('+')
        .unwrap_or(whole)
        .split(is_mark)
        .collect();
    let grouped = groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|g| g.len() == 3);
    if !groups.iter().all(|g| is_digits(g)) || (groups.len() > 1 && !grouped) {
        return Err(WRONG);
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
