//! Where a point's taps come from.

use std::fmt;
use std::sync::Arc;

use crate::bank::{Bank, Code};
use crate::error::Result;
use crate::taps::{TapOptions, Taps};

/// Taps, or the recipe for them.
#[derive(Debug, Clone)]
pub enum Source {
    Random {
        k: usize,
        m: usize,
        seed: u32,
    },
    Code {
        code: Code,
        k: Option<usize>,
        m: Option<usize>,
        options: Arc<TapOptions>,
    },
    File {
        bank: Arc<Bank>,
        label: Arc<str>,
        digest: blake3::Hash,
    },
}

impl Source {
    pub fn file(taps: Taps) -> Self {
        let bytes: Vec<u8> = taps
            .bank
            .rows()
            .flatten()
            .flat_map(|tap| tap.to_le_bytes())
            .collect();
        Self::File {
            digest: blake3::hash(&bytes),
            label: taps.label.into(),
            bank: Arc::new(taps.bank),
        }
    }

    /// The taps and their name in the `coeffs` column.
    pub fn load(&self) -> Result<(Arc<Bank>, String)> {
        let taps = match self {
            Self::Random { k, m, seed } => Taps::random(*k, *m, *seed)?,
            Self::Code {
                code,
                k,
                m,
                options,
            } => Taps::from_code(*code, *k, *m, options)?,
            Self::File { bank, label, .. } => return Ok((bank.clone(), label.to_string())),
        };
        Ok((Arc::new(taps.bank), taps.label))
    }

    /// Enough to tell which points there are: as [`Self::load`], with M beside it, but of random
    /// taps only the first of each filter.
    pub fn outline(&self) -> Result<(Arc<Bank>, usize, String)> {
        if let Self::Random { k, m, seed } = *self {
            return Self::Random { k, m: 1, seed }
                .load()
                .map(|(bank, label)| (bank, m, label));
        }
        self.load()
            .map(|(bank, label)| (bank.clone(), bank.m(), label))
    }

    /// A hash of the taps, where their name and size do not already fix them.
    pub fn digest(&self) -> Option<blake3::Hash> {
        if let Self::File { digest, .. } = self {
            Some(*digest)
        } else {
            None
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Random { k, m, seed } => write!(f, "{k}×{m} seed:{seed}"),
            Self::File { label, .. } => f.write_str(label),
            Self::Code { code, k, m, .. } => {
                write!(f, "{code}")?;
                [("K", k), ("M", m)]
                    .iter()
                    .try_for_each(|(name, n)| n.map_or(Ok(()), |n| write!(f, " {name}={n}")))
            }
        }
    }
}
