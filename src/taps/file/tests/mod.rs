mod forms;
mod properties;

use crate::error::Result;
use crate::taps::{TapOptions, Taps};

/// Reads `file` with options as a grid file has them, `;` for a line break.
fn read(file: &str, options: &str) -> Result<Taps> {
    let options: TapOptions = toml::from_str(&options.replace(';', "\n")).unwrap();
    Taps::from_file("taps", file.as_bytes(), &options)
}

fn rows(taps: &Taps) -> Vec<Vec<i32>> {
    taps.bank.rows().map(<[_]>::to_vec).collect()
}
