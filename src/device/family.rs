//! What the parts of a family have in common.

use super::constraints::Constraints;
use super::delays::Delays;
use super::flow::Flow;
use super::lut_costs::LutCosts;
use super::multiplier::Multiplier;
use super::part::Die;
use super::resources::Estimate;

#[derive(Debug)]
pub(crate) struct Family {
    pub fabric: Fabric,
    pub block_ram: BlockRam,
    pub multiplier: Multiplier,
    /// `None` where they are not known, so that no clock can be promised.
    pub delays: Option<Delays>,
    pub attributes: MemoryAttributes,
    /// What stands at each `@MARK@` of the family's templates in `rtl/`.
    pub marks: &'static [(&'static str, &'static str)],
    pub dies: &'static [Die],
    pub constraints: &'static [Constraints],
    /// `None` for a family that firbank cannot count.
    pub flow: Option<&'static Flow>,
    /// The die that a design is built for when the user names none.
    pub default_die: Die,
}

/// The LUTs, and what else they can be.
#[derive(Debug)]
pub(crate) struct Fabric {
    pub lut_inputs: u32,
    pub carry_chain: CarryChain,
    /// Whether a subtraction needs a LUT in front of the chain.
    pub inverts_before_carry: bool,
    /// Whether the LUT that makes a bit of a sum has an input to spare, to choose an operand instead.
    pub chooses_after_carry: bool,
    /// Whether a flip-flop can be reached only through the LUT of its cell.
    pub registers_take_luts: bool,
    /// Set where only an instance of the chain's cells can add or subtract with no LUT in front.
    pub scaled_sum: Option<CellModule>,
    /// Set where one LUT a bit and a carry chain add three words.
    pub ternary_adder: Option<TernaryAdder>,
    /// The stages that one LUT holds, where it can be a shift register.
    pub shift_lut_stages: Option<u32>,
    pub lut_ram: Option<LutRam>,
    pub costs: LutCosts,
}

/// A module of ours that is made of a vendor's cells, and a stand-in for the cell, for simulators.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CellModule {
    pub module: &'static str,
    pub model: &'static str,
}

/// How an adder is built.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CarryChain {
    /// The chain is apart from the LUTs and flip-flops, so a bit with one operand takes no LUT.
    Separate,
    /// Every bit takes a whole cell, with its LUT and its flip-flop, and cells come in groups of `bits`.
    InCells { bits: u32 },
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct TernaryAdder {
    /// Whether its sum can reach a second register.
    pub feeds_two_registers: bool,
}

/// RAM made of LUTs, which is read within the clock.
#[derive(Debug, Clone, Copy)]
pub(crate) enum LutRam {
    /// The `luts` of a slice work as one RAM, each with 64 words of one bit or 32 of two. With
    /// separate addresses to write and to read, one of them only takes the write address.
    Slice { luts: u32 },
    /// A cell of one size, whatever its ports.
    Cell { words: u32, bits: u32, luts: u32 },
}

impl LutRam {
    /// The words of one bank: the deepest RAM that needs no multiplexer.
    pub fn bank_words(self) -> usize {
        match self {
            Self::Slice { .. } => 64,
            Self::Cell { words, .. } => words as usize,
        }
    }
}

impl Fabric {
    /// The words in each group of a LUT RAM that is read in two stages: first a word of every group,
    /// then one of those. `None` if it is one group, or has no second stage.
    pub fn lut_ram_groups(&self, depth: usize, latency: u32) -> Option<usize> {
        let bank_words = self.lut_ram?.bank_words();
        // As many banks as one LUT chooses among, unless that leaves the second stage too many groups.
        let in_one_lut = if self.lut_inputs >= 6 { 4 } else { 2 };
        let banks = (depth.div_ceil(4 * in_one_lut * bank_words)).next_power_of_two();
        let words = banks.max(in_one_lut) * bank_words;
        (latency > 1 && depth > words).then_some(words)
    }

    pub fn has_separate_carry(&self) -> bool {
        self.carry_chain == CarryChain::Separate
    }

    /// Whether LUT RAM is denser where one address both writes and reads.
    pub fn favours_single_port(&self) -> bool {
        matches!(self.lut_ram, Some(LutRam::Slice { .. }))
    }
}

/// The family's smallest block of RAM.
#[derive(Debug)]
pub(crate) struct BlockRam {
    /// Words and bits of each form that it has with one port to write and one to read.
    pub shapes: &'static [(usize, u32)],
    /// Clocks from an address to its word.
    pub read_latency: u32,
    /// Whether it shows 0 before its first read.
    pub starts_at_zero: bool,
    /// Set where it has an output register, which adds a clock and is much faster: the cell that is
    /// instantiated to get it.
    pub primitive: Option<RamPrimitive>,
    /// The depth from which a memory is best kept here. LUT RAM of that depth, if there is any,
    /// takes several levels of multiplexers.
    pub preferred_depth: usize,
    /// How many of them the vendor's reports, and the `bram` column, count as one.
    pub per_tile: usize,
}

/// A vendor's cell for block RAM.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RamPrimitive {
    /// Our module around it, which has the same name and ports for every family.
    pub module: &'static str,
    /// A stand-in for the cell, for simulation.
    pub model: &'static str,
    pub contents: RamContents,
    /// Words and bits of each form that it has with two ports that both write and read.
    pub two_port_shapes: &'static [(usize, u32)],
    /// Our module around it in those forms.
    pub shared_module: &'static str,
}

/// The parameters that hold a block's contents.
#[derive(Debug, Clone, Copy)]
pub(crate) enum RamContents {
    /// `INITVAL_00` and on: strings of 16 words of 18 bits.
    Initval,
    /// `INIT_00` and on for eight bits in nine, and `INITP_00` and on for the ninth.
    DataAndParity,
}

/// Blocks with their output register, side by side, each with `port_bits` of every word.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RegisteredBlocks {
    pub contents: RamContents,
    pub port_bits: u32,
}

impl BlockRam {
    /// The blocks to instantiate for a memory that is read in `latency` clocks. `None` leaves it to
    /// inference: it has no use for an output register, the family has none, or it is so deep that
    /// a multiplexer must follow the blocks.
    pub fn registered(&self, depth: usize, latency: u32) -> Option<RegisteredBlocks> {
        let deep_enough = self.shapes.iter().filter(|&&(words, _)| words >= depth);
        Some(RegisteredBlocks {
            contents: self
                .primitive
                .filter(|_| latency > self.read_latency)?
                .contents,
            port_bits: deep_enough.map(|&(_, bits)| bits).max()?,
        })
    }

    /// What `depth` words of `width` bits take, if they are read in `latency` clocks.
    pub fn estimate(&self, depth: usize, width: u32, latency: u32) -> Estimate {
        let (block_rams, plain_registers) = match self.registered(depth, latency) {
            Some(blocks) => (width.div_ceil(blocks.port_bits) as usize, 0),
            None => (
                self.blocks(depth, width),
                latency.saturating_sub(self.read_latency),
            ),
        };
        Estimate {
            block_rams,
            ..Estimate::fabric(0, plain_registers * width)
        }
    }

    /// The widest word of which half a block holds `depth`, where each half has a port to itself.
    pub fn half_bits(&self, depth: usize) -> Option<u32> {
        let shapes = self.primitive?.two_port_shapes.iter();
        let deep_enough = shapes.filter(|&&(words, _)| words >= 2 * depth);
        deep_enough.map(|&(_, bits)| bits).max()
    }

    /// Whether two memories of this size take fewer blocks if they share them, a port each.
    pub fn is_worth_sharing(&self, depth: usize, width: u32, latency: u32) -> bool {
        let apart = 2 * self.estimate(depth, width, latency).block_rams;
        (self.half_bits(depth)).is_some_and(|bits| (width.div_ceil(bits) as usize) < apart)
    }

    /// The LUTs that make `bits` of a word 0 until the first read. A register that alone reads the
    /// word does that with its own reset.
    pub fn zeroing(&self, bits: u32, latency: u32) -> Estimate {
        let needs_gates = !self.starts_at_zero && latency == self.read_latency;
        Estimate::fabric(if needs_gates { bits } else { 0 }, 0)
    }

    /// The fewest blocks of one shape that hold `depth` words of `width` bits.
    pub fn blocks(&self, depth: usize, width: u32) -> usize {
        let blocks =
            |&(words, bits): &(usize, u32)| depth.div_ceil(words) * width.div_ceil(bits) as usize;
        self.shapes.iter().map(blocks).min().unwrap_or(0)
    }
}

/// The shapes of a block of 18 kbit.
pub(super) const SHAPES_18K: &[(usize, u32)] = &[
    (512, 36),
    (1024, 18),
    (2048, 9),
    (4096, 4),
    (8192, 2),
    (16_384, 1),
];

/// Its shapes with two ports that both write and read. The widest word needs the pins of both.
pub(super) const TWO_PORT_SHAPES_18K: &[(usize, u32)] = SHAPES_18K.split_at(1).1;

/// What goes between `(*` and `*)` to say where a memory belongs, in the spelling of each tool that
/// builds for the family. Yosys goes by `ram_style` and `rom_style`. Its `no_rw_check` says that the
/// word being written is never read, so that no logic is added for that case.
#[derive(Debug)]
pub(crate) struct MemoryAttributes {
    pub block_ram: &'static str,
    pub lut_ram: &'static str,
    pub block_rom: &'static str,
}

impl MemoryAttributes {
    /// For Yosys, and for Synplify and LSE in Lattice's tools.
    pub(super) const LATTICE: Self = Self {
        block_ram: r#"ram_style = "block", no_rw_check, syn_ramstyle = "block_ram""#,
        lut_ram: r#"ram_style = "distributed", syn_ramstyle = "distributed""#,
        block_rom: r#"rom_style = "block", syn_romstyle = "EBR""#,
    };
}
