//! A bank together with where it came from.

use std::path::Path;

use super::{Prns, TapOptions, file};
use crate::bank::{Bank, Code};
use crate::error::{Error, Result};
use crate::text::{Text, printable};

/// A bank, its name in the `coeffs` column, and what the user should be told about it.
#[derive(Debug, Clone, PartialEq)]
pub struct Taps {
    pub bank: Bank,
    /// `seed:50`, `code:gps-l1ca:1-4` or `file:taps.coe:sets=8:matched`; never a folder.
    pub label: String,
    /// One line each: rows passed over, padding, the scale and error of quantising.
    pub notes: Vec<String>,
}

impl Taps {
    pub fn random(k: usize, m: usize, seed: u32) -> Result<Self> {
        Ok(Self {
            bank: Bank::random(k, m, seed)?,
            label: format!("seed:{seed}"),
            notes: Vec::new(),
        })
    }

    /// The taps in a file's bytes. `name` is its path as the user gave it.
    pub fn from_file(name: &str, bytes: &[u8], options: &TapOptions) -> Result<Self> {
        let (bank, notes) = file::read(&Text::decode(name, bytes)?, options)?;
        let base = Path::new(name)
            .file_name()
            .and_then(|base| base.to_str())
            .unwrap_or(name);
        let mut label = vec!["file".to_owned(), printable(base)];
        label.extend(options.file_words());
        Ok(Self {
            bank,
            label: label.join(":"),
            notes,
        })
    }

    /// The first `k` codes of length `m`; each defaults by the family. An error is always a size
    /// that the family does not have, so a grid can skip the point with it as the reason.
    pub fn from_code(
        code: Code,
        k: Option<usize>,
        m: Option<usize>,
        options: &TapOptions,
    ) -> Result<Self> {
        let (taps, label) = match (code, &options.prn) {
            (Code::GpsL1ca, Some(prns)) => (Bank::gps(prns)?, format!("code:{code}:{prns}")),
            (Code::GpsL1ca, None) => {
                let bank = Bank::code(code, k, m)?;
                let label = format!("code:{code}:{}", Prns::first(bank.k()));
                (bank, label)
            }
            _ => (Bank::code(code, k, m)?, format!("code:{code}")),
        };
        let taps = Self {
            bank: taps,
            label,
            notes: Vec::new(),
        };
        taps.check_shape(k, m)?;
        Ok(taps)
    }

    /// A file sets its own K and M; `--k` and `--m`, where given, must agree with it.
    pub fn check_shape(&self, k: Option<usize>, m: Option<usize>) -> Result<()> {
        for (flag, asked, real, what) in
            [("k", k, self.bank.k(), "K"), ("m", m, self.bank.m(), "M")]
        {
            if let Some(asked) = asked.filter(|&asked| asked != real) {
                return Err(Error::input(format!(
                    "--{flag} is {asked}, but {} has {what} = {real}",
                    self.label
                ))
                .with_help(format!("leave out --{flag}: the taps set it")));
            }
        }
        Ok(())
    }
}
