//! How a file or a code becomes taps: the same words in flags and in grid files.

use std::fmt;
use std::str::FromStr;

use crate::bank::{MAX_FILTERS, TAP_BITS};
use crate::error::{Error, Result};
use crate::text::shortened;
use crate::words::words;

/// The widest two's complement value in a file: all that a double holds exactly.
pub(super) const MAX_WIDTH: u32 = 53;

words! {
    /// The mark between a number's whole part and its fraction.
    pub enum Decimal as "decimal mark" {
        /// `0.5`; a comma separates values.
        Point = "point",
        /// `0,5`; a comma never separates values.
        Comma = "comma",
    }
}

/// What the user says about their taps. `prn` is for `gps-l1ca`; all else is for files.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(
    test,
    derive(serde::Deserialize),
    serde(default, deny_unknown_fields, rename_all = "kebab-case")
)]
pub struct TapOptions {
    /// The file is one list that holds this many filters, one after another.
    pub sets: Option<usize>,
    /// 0 is +1 and 1 is −1.
    pub bits: bool,
    /// 0 and 1 are the taps themselves.
    pub literal: bool,
    /// A column is a filter.
    pub transpose: bool,
    /// Each filter is reversed.
    pub matched: bool,
    /// Scale and round to this many signed bits.
    pub quantize: Option<u32>,
    /// Short filters are padded with zeros.
    pub pad: bool,
    /// Whether the first row is headings; `None` is to tell from the file.
    pub header: Option<bool>,
    /// Whether the first column is names or numbering; `None` is to tell from the file.
    pub row_names: Option<bool>,
    pub decimal: Option<Decimal>,
    /// Bits of the two's complement values in a binary or hexadecimal `.coe` file.
    pub coe_width: Option<u32>,
    pub prn: Option<Prns>,
}

impl TapOptions {
    /// The keys in a grid file.
    pub const KEYS: &[&str] = &[
        "sets",
        "bits",
        "literal",
        "transpose",
        "matched",
        "quantize",
        "pad",
        "header",
        "row-names",
        "decimal",
        "coe-width",
        "prn",
    ];

    /// Refuses values out of range, and options that contradict each other.
    pub(super) fn check(&self) -> Result<()> {
        let ranges = [
            ("sets", self.sets, 1..=MAX_FILTERS),
            (
                "quantize",
                self.quantize.map(|bits| bits as usize),
                2..=TAP_BITS as usize,
            ),
            (
                "coe-width",
                self.coe_width.map(|bits| bits as usize),
                2..=MAX_WIDTH as usize,
            ),
        ];
        for (flag, value, range) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(Error::input(format!(
                    "--{flag} is {value}; valid: {} to {}",
                    range.start(),
                    range.end()
                )));
            }
        }
        if self.bits && self.literal {
            return Err(Error::input(
                "--bits and --literal read 0 and 1 in opposite ways; choose one",
            ));
        }
        if self.sets.is_some() && self.transpose {
            return Err(Error::input(
                "--sets and --transpose each say where the filters are; choose one",
            ));
        }
        Ok(())
    }

    /// Refuses an option that nothing would use, given whether the request has any file, and any
    /// `gps-l1ca` code.
    pub fn check_used(&self, has_file: bool, has_gps: bool) -> Result<()> {
        if let Some(word) = self.file_words().first().filter(|_| !has_file) {
            let error = Error::input(format!(
                "--{word} applies to --coeffs files, and none is given"
            ));
            return Err(match self.matched {
                true => error.with_help("a --code is a matched filter already"),
                false => error,
            });
        }
        if self.prn.is_some() && !has_gps {
            return Err(Error::input(
                "--prn applies to --code gps-l1ca, which is not given",
            ));
        }
        Ok(())
    }

    /// The file options that are set, as flags without their dashes: `sets=8`, `matched`.
    pub fn file_words(&self) -> Vec<String> {
        let flag = |name: &str, set: bool| set.then(|| name.to_owned());
        let answer = |yes: bool| if yes { "yes" } else { "no" };
        let words = [
            self.sets.map(|n| format!("sets={n}")),
            flag("bits", self.bits),
            flag("literal", self.literal),
            flag("transpose", self.transpose),
            flag("matched", self.matched),
            self.quantize.map(|bits| format!("quantize={bits}")),
            flag("pad", self.pad),
            self.header.map(|yes| format!("header={}", answer(yes))),
            self.row_names
                .map(|yes| format!("row-names={}", answer(yes))),
            self.decimal.map(|mark| format!("decimal={mark}")),
            self.coe_width.map(|bits| format!("coe-width={bits}")),
        ];
        words.into_iter().flatten().collect()
    }
}

/// GPS satellites' PRN numbers, in the order of the filters, none twice.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(test, derive(serde::Deserialize))]
pub struct Prns(Vec<usize>);

impl Prns {
    pub const MAX: usize = 32;

    /// PRN 1 to `count`.
    pub fn first(count: usize) -> Self {
        Self((1..=count.min(Self::MAX)).collect())
    }

    pub fn numbers(&self) -> &[usize] {
        &self.0
    }
}

impl FromStr for Prns {
    type Err = Error;

    /// `1-4,7`, `1..4,7`, or `1-4+7` as a label has it.
    fn from_str(list: &str) -> Result<Self> {
        let mut prns = Vec::new();
        for item in list.split([',', '+']).map(str::trim) {
            let (low, high) = item
                .split_once("..")
                .or_else(|| item.split_once('-'))
                .unwrap_or((item, item));
            let range = match (low.trim().parse(), high.trim().parse()) {
                (Ok(low), Ok(high)) if 1 <= low && low <= high && high <= Self::MAX => low..=high,
                _ => {
                    return Err(Error::input(format!(
                        "\"{}\" is not a PRN or a rising range of them; valid: 1 to {}, as in 1-4,7",
                        shortened(item),
                        Self::MAX
                    )));
                }
            };
            for prn in range {
                if prns.contains(&prn) {
                    return Err(Error::input(format!("PRN {prn} is given twice")));
                }
                prns.push(prn);
            }
        }
        Ok(Self(prns))
    }
}

/// `1-4+7`: no comma, so that it stays one cell in a table.
impl fmt::Display for Prns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs = self.0.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        f.write_str(&runs.collect::<Vec<_>>().join("+"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prns_are_spelt_in_any_way_and_printed_in_one() {
        for list in ["1-3,7", "1..3, 7", "1,2,3,7", "1-3+7"] {
            assert_eq!(list.parse::<Prns>().unwrap().to_string(), "1-3+7");
        }
        for bad in ["0", "33", "4-2", "1,1", "", "1-99999999999999999999"] {
            assert!(bad.parse::<Prns>().is_err(), "{bad}");
        }
    }

    #[test]
    fn every_option_has_its_key() {
        let message = toml::from_str::<TapOptions>("x = 1")
            .unwrap_err()
            .to_string();
        let keys: Vec<_> = TapOptions::KEYS
            .iter()
            .map(|key| format!("`{key}`"))
            .collect();
        assert!(
            message
                .trim_end()
                .ends_with(&format!("one of {}", keys.join(", "))),
            "{message}"
        );
    }

    #[test]
    fn an_option_that_nothing_uses_is_refused() {
        let options = TapOptions {
            quantize: Some(8),
            prn: Some(Prns::first(2)),
            ..TapOptions::default()
        };
        assert!(options.check_used(true, true).is_ok());
        assert!(
            options
                .check_used(false, true)
                .unwrap_err()
                .to_string()
                .contains("--quantize")
        );
        assert!(
            options
                .check_used(true, false)
                .unwrap_err()
                .to_string()
                .contains("--prn")
        );
    }
}
