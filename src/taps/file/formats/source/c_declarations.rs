//! Finding the arrays among the tokens of a C file.

use super::lexer::is_name;
use super::lists::{MAX_PHRASE, Tokens, trailing_ranges};

/// An array with an initialiser.
pub(super) struct CDeclaration<'t, 'a> {
    /// What stands before the name: qualifiers and the type.
    pub type_words: Tokens<'t, 'a>,
    pub name: &'a str,
    /// What is in each pair of square brackets.
    pub sizes: Vec<Tokens<'t, 'a>>,
    /// From the initialiser's `{` to the end of the file.
    pub rest: Tokens<'t, 'a>,
}

/// Drops what `#if 0` switches off, and the backslashes that continue a macro.
pub(super) fn without_dead_code(tokens: Vec<&str>) -> Vec<&str> {
    let mut live = Vec::with_capacity(tokens.len());
    let mut dead_depth = 0;
    for (at, &token) in tokens.iter().enumerate() {
        match tokens[at..] {
            ["#", "if", "0", ..] if dead_depth == 0 => dead_depth = 1,
            ["#", "if" | "ifdef" | "ifndef", ..] if dead_depth > 0 => dead_depth += 1,
            ["#", "else" | "elif", ..] if dead_depth == 1 => dead_depth = 0,
            ["#", "endif", ..] if dead_depth > 0 => dead_depth -= 1,
            _ => {}
        }
        if dead_depth == 0 && token != "\\" {
            live.push(token);
        }
    }
    live
}

pub(super) fn declarations<'t, 'a>(
    tokens: Tokens<'t, 'a>,
) -> impl Iterator<Item = CDeclaration<'t, 'a>> {
    let openings = (0..tokens.len()).filter(move |&at| tokens[at] == "{");
    openings.filter_map(move |at| {
        let before = &tokens[at.saturating_sub(MAX_PHRASE)..at];
        let start = before
            .iter()
            .rposition(|token| [";", "{", "}"].contains(token));
        let head = &before[start.map_or(0, |start| start + 1)..];
        declaration(head, &tokens[at..])
    })
}

/// The array that `head` declares, if it is one: `int h[2][3] =`, `std::array<int, 3> h` or `#define H`.
fn declaration<'t, 'a>(head: Tokens<'t, 'a>, rest: Tokens<'t, 'a>) -> Option<CDeclaration<'t, 'a>> {
    let has_equals = head.last() == Some(&"=");
    let mut head = &head[..head.len() - usize::from(has_equals)];
    // Attributes such as `PROGMEM` or `__attribute__((aligned(4)))` may follow the sizes.
    if let Some(last) = head.iter().rposition(|token| *token == "]")
        && head.get(last + 1).is_some_and(|word| {
            word.starts_with("__") || *word == word.to_uppercase() && word.len() > 3
        })
        && has_equals
    {
        head = &head[..=last];
    }
    let (head, sizes) = trailing_ranges(head);
    let (&name, type_words) = head.split_last().filter(|(name, _)| is_name(name))?;
    let is_array = match type_words {
        [.., "#", "define"] => !has_equals,
        [.., ">"] => type_words
            .iter()
            .any(|word| ["array", "vector"].contains(word)),
        [.., "[", "]"] => has_equals,
        _ => !sizes.is_empty() && (has_equals || !type_words.is_empty()),
    };
    is_array.then_some(CDeclaration {
        type_words,
        name,
        sizes,
        rest,
    })
}
