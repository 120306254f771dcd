//! Grid files: TOML whose keys are the flags. A table with `set` stands for the union of those
//! sets, each of which inherits the table's other keys.

use std::ffi::OsString;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::words::{Words, is_switch, keys};
use crate::error::Result;
use crate::text::{Text, shortened};

const SET: &str = "set";

/// The sets of a grid file. Its `coeffs` are relative to `folder`.
pub(super) fn read(text: &Text, folder: &Path) -> Result<Vec<Words>> {
    let table = DeTable::parse(text.as_str()).map_err(|error| {
        let help = match text.as_str().contains('\u{a0}') {
            true => "the file has no-break spaces (U+00A0), as text from a web page does; TOML takes only plain ones",
            false => "a grid file is TOML: k = [2, 4, 8], and words and ranges in straight quotes: m = \"30..120:30\"",
        };
        text.error_at(error.span().map_or(0, |span| span.start), error.message()).with_help(help)
    })?;
    if table.get_ref().is_empty() {
        return Err(text
            .error("the grid is empty")
            .with_help("the least is two lines, such as k = 4 and m = 30"));
    }
    let mut sets = Vec::new();
    Reader { text, folder }.table(table.get_ref(), &Words::default(), &mut sets)?;
    Ok(sets)
}

struct Reader<'a> {
    text: &'a Text,
    folder: &'a Path,
}

impl Reader<'_> {
    fn table(&self, table: &DeTable, outer: &Words, sets: &mut Vec<Words>) -> Result<()> {
        let (mut own, mut inner) = (Words::default(), None);
        for (name, value) in table {
            let key = name.get_ref().to_ascii_lowercase().replace('_', "-");
            let wrong = |message: String| self.text.error_at(name.span().start, message);
            if key == SET && inner.is_none() {
                inner = Some(value);
            } else if key == SET || own.has(&key) {
                return Err(wrong(format!("{key} is given twice")));
            } else if keys().any(|known| known == key) {
                let values = self.values(&key, value)?;
                own.0.insert(key, values);
            } else {
                let valid: Vec<_> = keys().chain([SET]).collect();
                let error = wrong(format!("unknown key {:?}", shortened(name.get_ref())));
                return Err(error.with_help(format!("valid: {}", valid.join(", "))));
            }
        }
        let words = own.over(outer);
        let Some(inner) = inner else {
            sets.push(words);
            return Ok(());
        };
        for item in self.items(SET, inner)? {
            let DeValue::Table(table) = item.get_ref() else {
                return Err(self.text.error_at(
                    item.span().start,
                    "a set is a table: [[set]], or { k = 8, m = 120 }",
                ));
            };
            self.table(table, &words, sets)?;
        }
        Ok(())
    }

    /// The items of a list, or the one value.
    fn items<'v, 'i>(
        &self,
        key: &str,
        value: &'v Spanned<DeValue<'i>>,
    ) -> Result<&'v [Spanned<DeValue<'i>>]> {
        match value.get_ref() {
            DeValue::Array(items) if items.is_empty() => Err(self
                .text
                .error_at(value.span().start, format!("{key} is an empty list"))),
            DeValue::Array(items) => Ok(items),
            _ => Ok(std::slice::from_ref(value)),
        }
    }

    fn values(&self, key: &str, value: &Spanned<DeValue>) -> Result<Vec<OsString>> {
        let wrong = |message: String| self.text.error_at(value.span().start, message);
        if is_switch(key) && !value.get_ref().is_bool() {
            return Err(wrong(format!("{key} is true or false, without quotes")));
        }
        let words = self
            .items(key, value)?
            .iter()
            .map(|item| self.word(key, item))
            .collect::<Result<Vec<_>>>()?;
        let values = match key {
            "coeffs" => words
                .iter()
                .map(|path| {
                    if path == "-" {
                        path.into()
                    } else {
                        self.folder.join(path).into()
                    }
                })
                .collect(),
            _ => vec![words.join(",").into()],
        };
        Words([(key.to_owned(), values.clone())].into())
            .parse()
            .map_err(|cause| wrong(format!("{key}: {cause}")))?;
        Ok(values)
    }

    fn word(&self, key: &str, item: &Spanned<DeValue>) -> Result<String> {
        match item.get_ref() {
            DeValue::String(word) => Ok(word.to_string()),
            DeValue::Boolean(yes) => Ok(yes.to_string()),
            DeValue::Integer(n) => Ok(i128::from_str_radix(n.as_str(), n.radix())
                .map_or_else(|_| n.to_string(), |n| n.to_string())),
            DeValue::Float(x) => Ok(x.as_str().trim_end_matches(".0").to_owned()),
            _ => Err(self.text.error_at(
                item.span().start,
                format!("{key} takes a value or a flat list of values"),
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn sets(toml: &str) -> Result<Vec<String>> {
        let show = |words: &Words| {
            let pairs = words
                .0
                .iter()
                .map(|(key, values)| format!("{key}={}", values.join("|".as_ref()).display()));
            pairs.collect::<Vec<_>>().join(" ")
        };
        Ok(
            read(&Text::decode("g.toml", toml.as_bytes())?, Path::new("dir"))?
                .iter()
                .map(show)
                .collect(),
        )
    }

    #[test]
    fn sets_inherit_and_override() {
        let toml = "seed = 7\nM = [0x10, '30..60:30']\n[[set]]\nk = 2\nset = [{ u = 2 }, { m = 9, pnr_seeds = 3 }]\n\
                    [[set]]\ncoeffs = ['a,b.csv', '/c.coe']\nmatched = true";
        let expected = [
            "k=2 m=16,30..60:30 seed=7 u=2",
            "k=2 m=9 pnr-seeds=3 seed=7",
            "coeffs=dir/a,b.csv|/c.coe m=16,30..60:30 matched=true",
        ];
        assert_eq!(sets(toml).unwrap(), expected);
    }

    #[test]
    fn mistakes_have_a_place_and_a_cause() {
        for (toml, expected) in [
            ("k = 2\nwdith = 3", "g.toml:2:1: unknown key \"wdith\""),
            ("k = [2, 0]", "g.toml:1:5: k: K is 0; valid: 1 to"),
            (
                "[[set]]\narch = 'tree'",
                "g.toml:2:8: arch: unknown architecture \"tree\"; valid: direct,",
            ),
            ("k = []", "k is an empty list"),
            ("k = 2.5", "not a whole number"),
            ("k = [[2]]", "a flat list"),
            ("pnr = 'yes'", "true or false"),
            ("k = 1\nK = 2", "k is given twice"),
            ("set = 3", "a set is a table"),
            ("m = 30..60", "g.toml:1:"),
            ("# nothing", "the grid is empty"),
        ] {
            let error = sets(toml).unwrap_err();
            assert!(
                error.is_bad_input() && error.to_string().contains(expected),
                "{toml}: {error}"
            );
        }
        assert!(
            sets("k\u{a0}= 2")
                .unwrap_err()
                .help()
                .unwrap()
                .contains("no-break")
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn any_file_gives_sets_or_bad_input(
            toml in r#"((k|m|set|pnr|prn|coeffs|é) = (-?[0-9]{1,22}|true|\[\]|"[0-9.:,é]{0,6}"|\[\{k = 1\}, \{\}\])\n|\[\[set\]\]\n){0,5}"#
        ) {
            prop_assert!(sets(&toml).map_or_else(|error| error.is_bad_input(), |sets| !sets.is_empty()));
        }
    }
}
