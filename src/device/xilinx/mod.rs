//! AMD's UltraScale+ and 7 series. The facts are those of the guides to their logic blocks (UG574,
//! UG474), memories (UG573, UG473) and DSP slices (UG579, UG479).

mod cells;
mod delays;
mod flow;
mod parts;
mod script;

use super::family::{
    BlockRam, CarryChain, Fabric, Family, LutRam, MemoryAttributes, RamContents, RamPrimitive,
    SHAPES_18K, TWO_PORT_SHAPES_18K, TernaryAdder,
};
use super::lut_costs::LutCosts;
use super::multiplier::{Multiplier, MultiplierForm, SLICE_REGISTERS, Slice};

/// That of UltraScale+, which the 7 series differs little from.
const FABRIC: Fabric = Fabric {
    lut_inputs: 6,
    carry_chain: CarryChain::Separate,
    inverts_before_carry: false,
    chooses_after_carry: false,
    registers_take_luts: false,
    scaled_sum: None,
    ternary_adder: Some(TernaryAdder {
        feeds_two_registers: true,
    }),
    shift_lut_stages: Some(32),
    lut_ram: Some(LutRam::Slice { luts: 8 }),
    costs: LutCosts {
        choice: 33,
        partial_product: 150,
        page: 200,
    },
};

const BLOCK_RAM: BlockRam = BlockRam {
    shapes: SHAPES_18K,
    read_latency: 1,
    starts_at_zero: true,
    primitive: Some(RamPrimitive {
        module: include_str!("../../../rtl/xilinx/block_ram.v"),
        model: include_str!("../../../rtl/models/ramb18.v"),
        contents: RamContents::DataAndParity,
        two_port_shapes: TWO_PORT_SHAPES_18K,
        shared_module: include_str!("../../../rtl/xilinx/shared_ram.v"),
    }),
    preferred_depth: 512,
    per_tile: 2,
};

const ATTRIBUTES: MemoryAttributes = MemoryAttributes {
    block_ram: r#"ram_style = "block", no_rw_check"#,
    lut_ram: r#"ram_style = "distributed""#,
    block_rom: r#"rom_style = "block""#,
};

pub(super) static ULTRASCALE_PLUS: Family = Family {
    fabric: FABRIC,
    block_ram: BLOCK_RAM,
    multiplier: Multiplier {
        sample_bits: 27,
        coefficient_bits: 18,
        registers: SLICE_REGISTERS,
        form: MultiplierForm::Slice(Slice {
            primitive: "DSP48E2",
            cascade: 24,
            has_fourth_operand: true,
        }),
    },
    attributes: ATTRIBUTES,
    marks: &[
        ("GUIDE", "UG579"),
        ("NO_PREADDER", r#".AMULTSEL("A"), .BMULTSEL("B")"#),
        ("PREADDER", r#".AMULTSEL("AD"), .BMULTSEL("B")"#),
        ("RAMB", "RAMB18E2"),
        ("RAMB_GUIDE", "UG573"),
        ("RAMB_MODE", r#".CLOCK_DOMAINS("COMMON")"#),
        (
            "RAMB_PINS",
            " .ADDRENA(1'b1), .ADDRENB(1'b1), .SLEEP(1'b0),",
        ),
        ("IN", "DIN"),
        ("OUT", "DOUT"),
        ("OPMODE_BITS", "9"),
        ("CARRY_BITS", "8"),
        ("CARRY_SECOND", "CI_TOP"),
        ("CARRY_INPUTS", ".CI(carry[i]), .CI_TOP(1'b0)"),
    ],
    delays: Some(delays::ULTRASCALE_PLUS),
    dies: parts::ULTRASCALE_PLUS,
    constraints: &[flow::XDC],
    flow: Some(&flow::ULTRASCALE_PLUS),
    default_die: parts::ZU7EV,
};

pub(super) static SERIES_7: Family = Family {
    fabric: Fabric {
        // A sum reaches a second register only by the output that the adder's O5 already takes.
        ternary_adder: Some(TernaryAdder {
            feeds_two_registers: false,
        }),
        lut_ram: Some(LutRam::Slice { luts: 4 }),
        ..FABRIC
    },
    block_ram: BLOCK_RAM,
    multiplier: Multiplier {
        sample_bits: 25,
        coefficient_bits: 18,
        registers: SLICE_REGISTERS,
        form: MultiplierForm::Slice(Slice {
            primitive: "DSP48E1",
            cascade: 20,
            has_fourth_operand: false,
        }),
    },
    attributes: ATTRIBUTES,
    marks: &[
        ("GUIDE", "UG479"),
        ("NO_PREADDER", r#".USE_DPORT("FALSE")"#),
        ("PREADDER", r#".USE_DPORT("TRUE")"#),
        ("RAMB", "RAMB18E1"),
        ("RAMB_GUIDE", "UG473"),
        ("RAMB_MODE", r#".RAM_MODE(BOTH ? "SDP" : "TDP")"#),
        ("RAMB_PINS", ""),
        ("IN", "DI"),
        ("OUT", "DO"),
        ("OPMODE_BITS", "7"),
        ("CARRY_BITS", "4"),
        ("CARRY_SECOND", "CYINIT"),
        (
            "CARRY_INPUTS",
            ".CYINIT(i == 0 && carry[0]), .CI(i != 0 && carry[i])",
        ),
    ],
    delays: Some(delays::SERIES_7),
    dies: parts::SERIES_7,
    constraints: &[flow::XDC],
    flow: Some(&flow::SERIES_7),
    default_die: parts::A200T,
};
