//! JSON with objects in it, such as a design's manifest. Bare arrays are read by `brackets`.

use std::fmt;

use serde::Deserialize;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Notation, Reader, Rows, Sheet, brackets, is_one_of};
use crate::error::Result;
use crate::text::shortened;

const TAP_KEYS: &[&str] = &[
    "taps",
    "coeffs",
    "coefs",
    "coefficients",
    "filters",
    "numerator",
    "h",
    "b",
];
const MAX_DEPTH: usize = 6;

/// An object's members in the file's order, with repeated keys kept.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

/// Whether the text begins `{"` or `[{"`.
pub(super) fn detect(content: &str) -> bool {
    let content = content.trim_start();
    let content = content.strip_prefix('[').map_or(content, str::trim_start);
    content
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with('"'))
}

pub(super) fn read<'a>(reader: &mut Reader<'a>) -> Result<Sheet<'a>> {
    let mut rows = Vec::new();
    // Several values in a row are JSON Lines.
    for value in serde_json::Deserializer::from_str(reader.text.as_str()).into_iter::<&RawValue>() {
        let value = value.map_err(|cause| {
            let message = cause.to_string();
            let message = message.split(" at line ").next().unwrap_or_default();
            reader.text.error_at(
                reader.text.offset_of(cause.line(), cause.column()),
                format_args!("not JSON: {message}"),
            )
        })?;
        collect(reader, value.get(), 0, &mut rows)?;
    }
    Ok(Sheet {
        rows,
        notation: Notation::Point,
        rows_are_filters: true,
    })
}

fn collect<'a>(
    reader: &mut Reader<'a>,
    json: &'a str,
    depth: usize,
    rows: &mut Rows<'a>,
) -> Result<()> {
    let no_taps = |reader: &Reader| {
        reader
            .error(json, "cannot tell the taps in this")
            .with_help("put a list, or a list of lists, under the key \"taps\"")
    };
    let values = if depth > MAX_DEPTH {
        return Err(no_taps(reader));
    } else if json.starts_with('{') {
        let Members(members) = serde_json::from_str(json).map_err(|_| no_taps(reader))?;
        choose(reader, members, rows.is_empty())?.ok_or_else(|| no_taps(reader))?
    } else if detect(json) {
        serde_json::from_str(json).map_err(|_| no_taps(reader))?
    } else if json.starts_with('[') {
        return brackets::scan(reader, json, rows).map(drop);
    } else {
        return Err(no_taps(reader));
    };
    values
        .into_iter()
        .try_for_each(|value: &RawValue| collect(reader, value.get(), depth + 1, rows))
}

/// The members that hold taps: the one with a usual name, or the only list, or a list a filter.
fn choose<'a>(
    reader: &mut Reader,
    members: Vec<(String, &'a RawValue)>,
    tell: bool,
) -> Result<Option<Vec<&'a RawValue>>> {
    let total = members.len();
    let lists: Vec<_> = members
        .into_iter()
        .filter(|(_, value)| value.get().starts_with(['[', '{']))
        .collect();
    let named = |keys: &'static [&str]| lists.iter().filter(move |(key, _)| is_one_of(key, keys));
    let chosen: Vec<_> = named(TAP_KEYS).collect();
    if let Some((_, poles)) = named(&["a", "denominator", "sos"])
        .next()
        .filter(|_| !chosen.is_empty())
    {
        let is_one = serde_json::from_str::<[f64; 1]>(poles.get()).is_ok_and(|only| only == [1.0]);
        if !is_one {
            return Err(reader
                .not_fir(poles.get())
                .with_help("if the lists are FIR filters, put them in one list of lists"));
        }
    }
    let chosen = match chosen.len() {
        1 => chosen,
        0 if lists.len() == 1 || lists.len() == total && total > 0 => lists.iter().collect(),
        _ => return Ok(None),
    };
    if tell && (lists.len() > 1 || !is_one_of(&chosen[0].0, TAP_KEYS)) {
        let keys: Vec<_> = chosen.iter().map(|(key, _)| key.as_str()).collect();
        reader.note(format_args!(
            "took the taps under \"{}\"",
            shortened(&keys.join("\", \""))
        ));
    }
    Ok(Some(chosen.into_iter().map(|&(_, value)| value).collect()))
}
