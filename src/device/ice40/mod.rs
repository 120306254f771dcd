//! Lattice's iCE40. Only the UltraPlus parts have multipliers (FPGA-TN-02007).

mod cells;
mod delays;
mod flow;
mod parts;

use super::constraints::Constraints;
use super::family::{BlockRam, CarryChain, Fabric, Family, MemoryAttributes};
use super::lut_costs::LutCosts;
use super::multiplier::{Multiplier, MultiplierForm, Registers};

pub(super) static ICE40: Family = Family {
    fabric: Fabric {
        lut_inputs: 4,
        carry_chain: CarryChain::InCells { bits: 1 },
        inverts_before_carry: true,
        chooses_after_carry: true,
        registers_take_luts: true,
        scaled_sum: None,
        ternary_adder: None,
        shift_lut_stages: None,
        lut_ram: None,
        costs: LutCosts::PLAIN_LUT4,
    },
    block_ram: BlockRam {
        shapes: &[(256, 16), (512, 8), (1024, 4), (2048, 2)],
        read_latency: 1,
        starts_at_zero: false,
        primitive: None,
        preferred_depth: 16,
        per_tile: 1,
    },
    multiplier: Multiplier {
        sample_bits: 16,
        coefficient_bits: 16,
        registers: Registers::PRODUCT_ONLY,
        form: MultiplierForm::Primitive {
            module: include_str!("../../../rtl/ice40/multiplier.v"),
            model: include_str!("../../../rtl/models/sb_mac16.v"),
            result_in_fabric: false,
        },
    },
    attributes: MemoryAttributes {
        // It has no LUT RAM, so a memory too small for a block is made of flip-flops.
        lut_ram: r#"ram_style = "logic", syn_ramstyle = "registers""#,
        ..MemoryAttributes::LATTICE
    },
    marks: &[],
    delays: Some(delays::DELAYS),
    dies: parts::ALL,
    constraints: &[flow::PCF, Constraints::SDC],
    flow: Some(&flow::FLOW),
    default_die: parts::HX8K,
};
