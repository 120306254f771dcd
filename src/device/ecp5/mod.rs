//! Lattice's ECP5. The facts are those of its data sheet (FPGA-DS-02012) and of the guide to its
//! multipliers (FPGA-TN-02205).

mod cells;
mod delays;
mod flow;
mod parts;

use super::family::{
    BlockRam, CarryChain, CellModule, Fabric, Family, LutRam, MemoryAttributes, RamContents,
    RamPrimitive, SHAPES_18K, TWO_PORT_SHAPES_18K,
};
use super::lut_costs::LutCosts;
use super::multiplier::{Multiplier, MultiplierForm, Registers};

pub(super) static ECP5: Family = Family {
    fabric: Fabric {
        lut_inputs: 4,
        carry_chain: CarryChain::InCells { bits: 2 },
        inverts_before_carry: false,
        chooses_after_carry: false,
        registers_take_luts: false,
        scaled_sum: Some(CellModule {
            module: include_str!("../../../rtl/ecp5/scaled_sum.v"),
            model: include_str!("../../../rtl/models/ccu2c.v"),
        }),
        ternary_adder: None,
        shift_lut_stages: None,
        lut_ram: Some(LutRam::Cell {
            words: 16,
            bits: 4,
            luts: 6,
        }),
        costs: LutCosts {
            choice: 80,
            partial_product: 280,
            page: 150,
        },
    },
    block_ram: BlockRam {
        shapes: SHAPES_18K,
        read_latency: 1,
        starts_at_zero: true,
        primitive: Some(RamPrimitive {
            module: include_str!("../../../rtl/ecp5/block_ram.v"),
            model: include_str!("../../../rtl/models/dp16kd.v"),
            contents: RamContents::Initval,
            two_port_shapes: TWO_PORT_SHAPES_18K,
            shared_module: include_str!("../../../rtl/ecp5/shared_ram.v"),
        }),
        preferred_depth: 128,
        per_tile: 1,
    },
    multiplier: Multiplier {
        sample_bits: 18,
        coefficient_bits: 18,
        registers: Registers::PRODUCT_ONLY,
        form: MultiplierForm::Primitive {
            module: include_str!("../../../rtl/ecp5/multiplier.v"),
            model: include_str!("../../../rtl/models/mult18x18d.v"),
            result_in_fabric: true,
        },
    },
    attributes: MemoryAttributes::LATTICE,
    marks: &[],
    delays: Some(delays::DELAYS),
    dies: parts::ALL,
    constraints: &[flow::LPF],
    flow: Some(&flow::FLOW),
    default_die: parts::U85,
};
