//! What each cell costs, and the totals.

use std::collections::{BTreeMap, HashMap};

use super::{Bit, Cell, Netlist};
use crate::error::{Error, Result};
use crate::target::Target;

impl Counts {
    /// LUTs as logic and as memory together.
    pub fn luts(&self) -> Option<u64> {
        Some(self.lut_logic? + self.lut_mem.unwrap_or_default())
    }
}

/// Resources by class. `None` is not measured, or not a class of this target.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Counts {
    pub lut_logic: Option<u64>,
    pub lut_mem: Option<u64>,
    pub ff: Option<u64>,
    pub latch: Option<u64>,
    pub dsp: Option<u64>,
    pub carry: Option<u64>,
    pub carry8: Option<u64>,
    pub bram: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Class {
    LutLogic,
    LutMem,
    Ff,
    Latch,
    Dsp,
    Carry,
    HalfBram,
}

use Class::{Carry, Dsp, Ff, HalfBram, Latch, LutLogic, LutMem};

/// How much of each class one cell takes.
type Cost = &'static [(Class, u64)];

fn xilinx(kind: &str) -> Option<Cost> {
    Some(match kind {
        "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6" | "LUT6_2" | "INV" => &[(LutLogic, 1)],
        "SRL16E" | "SRLC16E" | "SRLC32E" | "CFGLUT5" | "RAM32X1S" | "RAM64X1S" => &[(LutMem, 1)],
        "RAM32X1D" | "RAM64X1D" | "RAM128X1S" => &[(LutMem, 2)],
        "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S" => &[(LutMem, 4)],
        "RAM32M16" | "RAM64M8" | "RAM256X1D" | "RAM512X1S" | "RAM32X16DR8" | "RAM64X8SW" => {
            &[(LutMem, 8)]
        }
        "FDRE" | "FDSE" | "FDCE" | "FDPE" | "FDRE_1" | "FDSE_1" | "FDCE_1" | "FDPE_1" => &[(Ff, 1)],
        "LDCE" | "LDPE" => &[(Latch, 1)],
        "DSP48E1" | "DSP48E2" => &[(Dsp, 1)],
        "CARRY4" | "CARRY8" => &[(Carry, 1)],
        "RAMB18E1" | "RAMB18E2" => &[(HalfBram, 1)],
        "RAMB36E1" | "RAMB36E2" => &[(HalfBram, 2)],
        "MUXF7" | "MUXF8" | "MUXF9" | "GND" | "VCC" => &[],
        "IBUF" | "OBUF" | "OBUFT" | "IOBUF" | "BUFG" => &[],
        _ => return None,
    })
}

fn ecp5(kind: &str) -> Option<Cost> {
    Some(match kind {
        "LUT4" => &[(LutLogic, 1)],
        "CCU2C" => &[(LutLogic, 2), (Carry, 1)],
        // Four LUTs hold the bits, and the write port takes the two of a third slice.
        "TRELLIS_DPR16X4" => &[(LutMem, 6)],
        "TRELLIS_FF" => &[(Ff, 1)],
        "MULT18X18D" => &[(Dsp, 1)],
        "DP16KD" | "PDPW16KD" => &[(HalfBram, 2)],
        "PFUMX" | "L6MUX21" | "TRELLIS_IO" | "VLO" | "VHI" | "GSR" => &[],
        _ => return None,
    })
}

fn ice40(kind: &str) -> Option<Cost> {
    let flop = kind
        .strip_prefix("SB_DFF")
        .map(|mode| mode.strip_prefix('N').unwrap_or(mode));
    if let Some(mode) = flop {
        let reset = mode.strip_prefix('E').unwrap_or(mode);
        return matches!(reset, "" | "SR" | "SS" | "R" | "S").then_some(&[(Ff, 1)]);
    }
    Some(match kind {
        "SB_LUT4" => &[(LutLogic, 1)],
        "SB_CARRY" => &[(Carry, 1)],
        "SB_MAC16" => &[(Dsp, 1)],
        "SB_RAM40_4K" | "SB_RAM40_4KNR" | "SB_RAM40_4KNW" | "SB_RAM40_4KNRNW" => &[(HalfBram, 2)],
        "SB_IO" | "SB_GB" | "SB_GB_IO" => &[],
        _ => return None,
    })
}

fn cost(target: Target, kind: &str) -> Option<Cost> {
    match target {
        // What is left of a flattened module: its name.
        _ if kind == "$scopeinfo" => Some(&[]),
        Target::Xcup | Target::Xc7 => xilinx(kind),
        Target::Ecp5 => ecp5(kind),
        Target::Ice40 => ice40(kind),
    }
}

/// The first family that knows the most of these cell types.
fn detect(cells: &[(&str, u64)]) -> Target {
    let unknown = |target: &Target| {
        cells
            .iter()
            .filter(|(kind, _)| cost(*target, kind).is_none())
            .count()
    };
    Target::ALL
        .iter()
        .copied()
        .min_by_key(unknown)
        .unwrap_or(Target::Xcup)
}

/// Totals from the number of cells of each type; with no `target`, the types tell the family.
///
/// `carry8` needs the chains, so it is known here only when there is no CARRY4.
pub fn count_cells<'a>(
    target: Option<Target>,
    cells: impl IntoIterator<Item = (&'a str, u64)>,
) -> Result<Counts> {
    let cells: Vec<_> = cells
        .into_iter()
        .filter(|&(_, number)| number > 0)
        .collect();
    let target = target.unwrap_or_else(|| detect(&cells));
    let mut totals = [0_u64; HalfBram as usize + 1];
    for &(kind, number) in &cells {
        let cost = cost(target, kind).ok_or_else(|| {
            Error::failed(format!(
                "unknown {target} cell {kind:?} ({number} of them), which cannot be counted"
            ))
            .with_help("only a flattened netlist of the family's primitives can be counted")
        })?;
        for &(class, each) in cost {
            let total = &mut totals[class as usize];
            *total = (number
                .checked_mul(each)
                .and_then(|more| total.checked_add(more)))
            .ok_or_else(|| {
                Error::failed(format!("{number} cells of {kind:?} are too many to count"))
            })?;
        }
    }
    let total = |class: Class| Some(totals[class as usize]);
    let only_carry8 = target.is_xilinx() && cells.iter().all(|&(kind, _)| kind != "CARRY4");
    Ok(Counts {
        lut_logic: total(LutLogic),
        lut_mem: total(LutMem),
        ff: total(Ff),
        latch: total(Latch),
        dsp: total(Dsp),
        carry: total(Carry),
        carry8: total(Carry).filter(|_| only_carry8),
        bram: total(HalfBram).map(|halves| halves as f64 / 2.0),
    })
}

impl Netlist {
    /// The resources that the netlist takes. A cell that is not known on `target` is an error.
    pub fn counts(&self, target: Target) -> Result<Counts> {
        let mut numbers = BTreeMap::new();
        for cell in &self.cells {
            *numbers.entry(cell.kind.as_str()).or_insert(0) += 1;
        }
        let native = numbers.get("CARRY8").copied().unwrap_or(0);
        let carry8 = target.is_xilinx().then(|| native + self.carry4_pairs());
        Ok(Counts {
            carry8,
            ..count_cells(Some(target), numbers)?
        })
    }

    /// A chain of n CARRY4s takes ceil(n/2) CARRY8s.
    fn carry4_pairs(&self) -> u64 {
        let blocks: Vec<&Cell> = self
            .cells
            .iter()
            .filter(|cell| cell.kind == "CARRY4")
            .collect();
        let tops = blocks
            .iter()
            .enumerate()
            .map(|(i, block)| (block.bit("CO", 3), i));
        let mut free_tops: HashMap<Bit, usize> =
            tops.filter(|(top, _)| matches!(top, Bit::Net(_))).collect();
        let mut above = vec![None; blocks.len()];
        let mut bottoms = Vec::new();
        for (i, block) in blocks.iter().enumerate() {
            // Only one block can sit above another; a second reader starts a chain of its own.
            match free_tops.remove(&block.bit("CI", 0)) {
                Some(below) => above[below] = Some(i),
                None => bottoms.push(i),
            }
        }
        let length =
            |bottom| std::iter::successors(Some(bottom), |&i: &usize| above[i]).count() as u64;
        bottoms
            .into_iter()
            .map(|bottom| length(bottom).div_ceil(2))
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_is_told_from_its_cells() {
        let xilinx = [
            ("LUT4", 2),
            ("LUT6_2", 3),
            ("INV", 1),
            ("SRLC32E", 4),
            ("RAMB18E2", 1),
            ("MUXF7", 9),
        ];
        let counts = count_cells(None, xilinx).unwrap();
        assert_eq!(
            (counts.lut_logic, counts.lut_mem, counts.bram),
            (Some(6), Some(4), Some(0.5))
        );
        let counts = count_cells(
            None,
            [("LUT4", 2), ("CCU2C", 5), ("TRELLIS_FF", 7), ("PFUMX", 1)],
        )
        .unwrap();
        assert_eq!(
            (counts.lut_logic, counts.carry, counts.ff),
            (Some(12), Some(5), Some(7))
        );
        assert_eq!(counts.carry8, None);
        let counts =
            count_cells(None, [("SB_DFFESR", 2), ("SB_DFFN", 1), ("$scopeinfo", 4)]).unwrap();
        assert_eq!((counts.ff, counts.lut_logic), (Some(3), Some(0)));
    }

    #[test]
    fn an_unknown_cell_is_an_error_that_names_it() {
        for (target, kind) in [
            (None, "$add"),
            (None, "SB_DFFX"),
            (Some(Target::Ecp5), "LUT6"),
        ] {
            let error = count_cells(target, [("LUT4", 0), (kind, 1)]).unwrap_err();
            assert!(error.to_string().contains(kind), "{error}");
        }
        assert!(count_cells(None, [("CCU2C", u64::MAX)]).is_err());
    }

    #[test]
    fn carry8_follows_the_chains() {
        // Chains of 3, 1 and 1 blocks: the last hangs off a block that already has one above it.
        let cells = [("\"0\"", 10), ("10", 11), ("11", 12), ("\"0\"", 13), ("11", 14)].map(|(below, top)| {
            format!(
                r#""c{top}": {{"type": "CARRY4", "connections": {{"CI": [{below}], "CO": [2,3,4,{top}]}}}}"#
            )
        });
        let json = format!(
            r#"{{"modules": {{"firbank": {{"ports": {{}}, "cells": {{{}}}}}}}}}"#,
            cells.join(",")
        );
        let counts = Netlist::parse(json.as_bytes())
            .unwrap()
            .counts(Target::Xcup)
            .unwrap();
        assert_eq!((counts.carry, counts.carry8), (Some(5), Some(4)));
        assert_eq!(count_cells(None, [("CARRY4", 5)]).unwrap().carry8, None);
    }
}
