//! Arrays in C and C++: `const short h[3] = {2, (short)0xfffa, 2};`. Other declarations are passed over.

use std::collections::HashMap;

use super::lexer::{self, SLASHES, is_name};
use super::lists::{self, Tokens, bracketed, enclosed, items};
use crate::error::{Error, Result};
use crate::taps::file::iir;
use crate::taps::file::number::{complex, decimal};
use crate::taps::file::reader::{PlacedTap, Sheet, Spelling, TapReader, TapRows};
use crate::taps::file::variables::{self, NamedArray, Several};
use crate::taps::file::words::{self, Word};
use crate::text::is_one_of;

/// Tokens in which a file must show that it is C.
const OPENING_TOKENS: usize = 50_000;
/// The most tokens of a declaration before its `=`, and of one value.
const MAX_PHRASE: usize = 48;
/// Words in the name of a type whose values are pairs.
const COMPLEX_TYPES: &[&str] = &[
    "comp", "complex", "cplx", "cpx", "cmplx", "cint", "cfloat", "cf",
];

/// An array with an initialiser.
struct CDeclaration<'t, 'a> {
    /// What stands before the name: qualifiers and the type.
    type_words: Tokens<'t, 'a>,
    name: &'a str,
    /// What is in each pair of square brackets.
    sizes: Vec<Tokens<'t, 'a>>,
    /// From the initialiser's `{` to the end of the file.
    rest: Tokens<'t, 'a>,
}

pub(in crate::taps::file::formats) fn has_signature(content: &str) -> bool {
    let is_directive = |line: &str| {
        ["#include <", "#include \"", "#pragma once"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let tokens: Vec<_> = lexer::lex(content, &SLASHES).take(OPENING_TOKENS).collect();
    content.lines().take(1000).any(is_directive) || declarations(&tokens).next().is_some()
}

pub(in crate::taps::file::formats) fn read<'a>(reader: &mut TapReader<'a>) -> Result<Sheet<'a>> {
    let tokens = without_dead_code(lexer::tokens(reader, &SLASHES)?);
    let defines = tokens.windows(4).filter_map(|tokens| match *tokens {
        ["#", "define", name, value] if ends_line(reader, value) => {
            Some((name, value.parse().ok()?))
        }
        _ => None,
    });
    let mut sizes = HashMap::new();
    for (name, value) in defines {
        // A name that is defined in two ways, under `#if`, gives no size.
        sizes
            .entry(name)
            .and_modify(|size: &mut Option<usize>| *size = size.filter(|&size| size == value))
            .or_insert(Some(value));
    }
    let mut arrays = Vec::new();
    let mut end_of_last = tokens.len();
    for declaration in declarations(&tokens) {
        if declaration.rest.len() > end_of_last {
            continue;
        }
        let (inside, after) =
            bracketed(declaration.rest).ok_or_else(|| unclosed(reader, declaration.rest))?;
        end_of_last = after.len();
        let is_text = inside.iter().any(|token| token.starts_with('"'));
        if lists::has_nonzero_number(inside) && !is_text {
            arrays.push(NamedArray::in_text(
                declaration.name,
                rows(reader, &declaration, inside, &sizes),
            ));
            variables::check_count(reader, arrays.len())?;
        }
    }
    if arrays.is_empty() {
        return Err(reader
            .text
            .error("this is C, but it has no array of numbers"));
    }
    Ok(Sheet::table(
        variables::choose(reader, arrays, Several::AreFilters)?,
        Spelling::Numbers,
    ))
}

fn unclosed(reader: &TapReader, list: Tokens) -> Error {
    match list
        .iter()
        .take_while(|token| **token != ";")
        .find(|token| **token == "#")
    {
        Some(directive) => in_list(reader, directive),
        None => lists::never_closed(reader, list[0]),
    }
}

fn in_list(reader: &TapReader, directive: &str) -> Error {
    reader
        .error(directive, "the preprocessor has a say in this list")
        .with_help("run the file through `cpp -P` first")
}

fn ends_line(reader: &TapReader, token: &str) -> bool {
    let rest =
        reader.content()[reader.text.offset(token) + token.len()..].trim_start_matches([' ', '\t']);
    rest.is_empty() || ["\n", "//", "/*"].iter().any(|end| rest.starts_with(end))
}

/// Drops what `#if 0` switches off, and the backslashes that continue a macro.
fn without_dead_code(tokens: Vec<&str>) -> Vec<&str> {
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

fn declarations<'t, 'a>(tokens: Tokens<'t, 'a>) -> impl Iterator<Item = CDeclaration<'t, 'a>> {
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
    let mut sizes = Vec::new();
    while let [.., "]"] = head {
        let open = head.iter().rposition(|token| *token == "[")?;
        sizes.insert(0, &head[open + 1..head.len() - 1]);
        head = &head[..open];
    }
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

/// The rows of an initialiser, filled with zeros to the declared sizes as C fills them.
fn rows<'a>(
    reader: &mut TapReader<'a>,
    declaration: &CDeclaration<'_, 'a>,
    inside: Tokens<'_, 'a>,
    defines: &HashMap<&str, Option<usize>>,
) -> Result<TapRows<'a>> {
    if let Some(directive) = inside.iter().find(|token| **token == "#") {
        return Err(in_list(reader, directive));
    }
    let type_words = &declaration.type_words[declaration.type_words.len().saturating_sub(6)..];
    let is_complex_type = type_words
        .iter()
        .flat_map(|word| iir::name_words(word))
        .any(|word| is_one_of(&word, COMPLEX_TYPES));
    let element = ElementType {
        signed_bits: type_words
            .iter()
            .rev()
            .take(2)
            .find_map(|word| signed_bits(word))
            .filter(|_| !type_words.contains(&"unsigned")),
        hex_bits: words::evident_width(
            inside
                .iter()
                .filter_map(|token| Word::marked(without_suffix(token))),
        ),
        has_signs: inside.contains(&"-"),
    };
    let outer = items(reader, inside)?;
    let is_nested = outer[0][0] == "{";
    if is_nested && is_complex_type && !reader.options.complex {
        let error = reader.bad_cell(
            declaration.name,
            "holds pairs of a real and an imaginary part",
        );
        return Err(error.with_help("--complex reads each pair as one tap"));
    }
    let mut rows = Vec::new();
    if is_nested {
        for item in outer {
            let row = enclosed(item, "{")
                .ok_or_else(|| reader.bad_cell(item[0], "is outside the lists of taps"))?;
            rows.push(values(reader, row, &element)?);
        }
    } else {
        rows.push(values(reader, inside, &element)?);
    }
    let size = |tokens: &Tokens| match **tokens {
        [word] => word.parse().ok().or_else(|| *defines.get(word)?),
        _ => None,
    };
    let sizes: Vec<Option<usize>> = declaration.sizes.iter().map(size).collect();
    let length = match sizes[..] {
        [length] if !is_nested && !is_complex_type => length,
        [_, Some(length)] if length > 0 && !is_complex_type => Some(length),
        [_, None] if !is_nested && reader.options.sets.is_none() => {
            let error = reader.bad_cell(declaration.name, "has rows whose length cannot be told");
            return Err(error.with_help("give the number of filters with --sets N"));
        }
        _ => None,
    };
    let Some(length) = length else {
        return Ok(rows);
    };
    if sizes.len() == 2 && !is_nested {
        rows = rows[0].chunks(length).map(<[_]>::to_vec).collect();
    }
    if let Some(extra) = rows.iter().find_map(|row| row.get(length)) {
        return Err(reader.bad_tap(
            extra,
            format_args!("is past the declared length of {length}"),
        ));
    }
    if rows.iter().any(|row| row.len() < length) {
        reader.note(format_args!(
            "filled {} with zeros to its declared length of {length}",
            declaration.name
        ));
    }
    for row in &mut rows {
        reader.reserve(length - row.len(), declaration.name)?;
        row.resize(length, PlacedTap::real(0.0, declaration.name));
    }
    Ok(rows)
}

/// What an array says of the width of its words.
struct ElementType {
    /// The width of a type such as `short`, to which C wraps every value.
    signed_bits: Option<u32>,
    /// The width that the hexadecimal digits themselves show.
    hex_bits: Option<u32>,
    /// Where some value has a minus, the others are plain positive numbers.
    has_signs: bool,
}

fn signed_bits(type_name: &str) -> Option<u32> {
    match type_name {
        "int8_t" | "int8_T" | "int8" | "s8" | "q7_t" => Some(8),
        "short" | "int16_t" | "int16_T" | "int16" | "s16" | "q15_t" => Some(16),
        _ => None,
    }
}

/// The values of one row. Braces within it hold the pairs of `--complex`.
fn values<'a>(
    reader: &mut TapReader<'a>,
    row: Tokens<'_, 'a>,
    element: &ElementType,
) -> Result<Vec<PlacedTap<'a>>> {
    let mut taps = Vec::new();
    for item in items(reader, row)? {
        let pair = enclosed(item, "{").filter(|_| reader.options.complex);
        for part in pair.map_or(Ok(vec![item]), |pair| items(reader, pair))? {
            reader.reserve(1, part[0])?;
            taps.push(value(reader, part, element)?);
        }
    }
    Ok(taps)
}

/// A literal, with any sign, suffix, parentheses and casts.
fn value<'a>(
    reader: &TapReader<'a>,
    item: Tokens<'_, 'a>,
    element: &ElementType,
) -> Result<PlacedTap<'a>> {
    let place = lists::text(reader, item);
    let (mut rest, mut is_negated, mut type_bits) = (item, false, element.signed_bits);
    while rest.len() <= MAX_PHRASE {
        let (has_minus, unsigned) = lists::split_sign(rest);
        is_negated ^= has_minus;
        rest = unsigned;
        match bracketed(rest).filter(|_| rest[0] == "(") {
            Some((inside, [])) => rest = inside,
            Some((cast, value)) if cast.iter().all(|word| is_name(word)) => {
                let cast_bits = cast
                    .iter()
                    .find_map(|word| signed_bits(word))
                    .filter(|_| !cast.contains(&"unsigned"));
                (type_bits, rest) = (cast_bits.or(type_bits), value);
            }
            _ => break,
        }
    }
    let [literal] = *rest else {
        let value = complex(place, '.').ok_or_else(|| lists::not_a_literal(reader, place))?;
        return Ok(PlacedTap {
            imag: Some(value.im),
            ..PlacedTap::real(value.re, place)
        });
    };
    let literal = without_suffix(literal);
    let sign = if is_negated { -1.0 } else { 1.0 };
    if let Some(word) = Word::marked(literal) {
        let plain = (element.has_signs && word.written_bits() < 32).then_some(32);
        let width = reader
            .options
            .word_bits
            .or(type_bits)
            .or(plain)
            .or(element.hex_bits);
        let width = width.ok_or_else(|| words::unknown_width(reader, place))?;
        return words::tap(reader, place, Some(Word { is_negated, ..word }), width);
    }
    let is_integer = literal.bytes().all(|byte| byte.is_ascii_digit());
    match decimal(literal, '.') {
        None => Err(lists::not_a_literal(reader, place)),
        Some(value) if is_integer && literal.starts_with('0') && value > 7.0 => Err(reader
            .bad_cell(place, "begins with 0, which makes it octal in C")
            .with_help("remove the leading zeros")),
        Some(value) => match type_bits {
            // C wraps 65535 in a `short` to -1. `--word-bits` does its own wrapping later.
            Some(bits) if is_integer && !is_negated && reader.options.word_bits.is_none() => {
                words::tap(reader, place, Word::bare(literal, 10), bits)
            }
            _ => Ok(PlacedTap::real(sign * value, place)),
        },
    }
}

/// `2.5f` as `2.5`, and `0xffUL` as `0xff`.
fn without_suffix(literal: &str) -> &str {
    let literal = literal.trim_end_matches(['u', 'U', 'l', 'L']);
    match literal.starts_with("0x") || literal.starts_with("0X") {
        true => literal,
        false => literal.strip_suffix(['f', 'F']).unwrap_or(literal),
    }
}
