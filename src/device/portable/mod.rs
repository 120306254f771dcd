//! No family in particular: what Altera's, Gowin's, Efinix's and Microchip's parts all have, in the
//! forms that their tools infer from plain Verilog.

use super::constraints::Constraints;
use super::family::{BlockRam, CarryChain, Fabric, Family, MemoryAttributes, SHAPES_18K};
use super::lut_costs::LutCosts;
use super::multiplier::{Multiplier, MultiplierForm, Registers};
use super::part::Die;
use super::resources::Estimate;

pub(super) static PORTABLE: Family = Family {
    fabric: Fabric {
        lut_inputs: 4,
        carry_chain: CarryChain::InCells { bits: 1 },
        inverts_before_carry: true,
        chooses_after_carry: false,
        registers_take_luts: false,
        scaled_sum: None,
        ternary_adder: None,
        shift_lut_stages: None,
        // Many of these families have none.
        lut_ram: None,
        costs: LutCosts::PLAIN_LUT4,
    },
    block_ram: BlockRam {
        shapes: SHAPES_18K,
        read_latency: 1,
        starts_at_zero: true,
        primitive: None,
        preferred_depth: 32,
        per_tile: 1,
    },
    multiplier: Multiplier {
        sample_bits: 18,
        coefficient_bits: 18,
        registers: Registers::PRODUCT_ONLY,
        // Yosys builds a product of narrower words from LUTs.
        form: MultiplierForm::Inferred {
            module: include_str!("../../../rtl/portable/multiplier.v"),
            fewest_bits: 4,
        },
    },
    // Quartus reads `ramstyle`. It names a block by its type, which differs between families, so
    // that choice is left to it. The other vendors' tools read Synplify's spelling.
    attributes: MemoryAttributes {
        block_ram: r#"ram_style = "block", no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "block_ram""#,
        lut_ram: r#"ramstyle = "logic", syn_ramstyle = "registers""#,
        block_rom: r#"rom_style = "block", syn_romstyle = "block_rom""#,
    },
    marks: &[],
    delays: None,
    dies: &[],
    constraints: &[Constraints::SDC],
    flow: None,
    // No real chip: it only gives the resources their weights, which are those of a typical small FPGA.
    default_die: Die {
        name: "portable",
        capacity: Estimate {
            luts: 20_000,
            ffs: 20_000,
            dsps: 50,
            block_rams: 50,
            passing_luts: 0,
        },
        grades: &["any"],
        nextpnr: None,
    },
};
