//! Our cells against Yosys's own models in Verilator, with random settings, wiring and input.

use std::fmt::Write;
use std::fs;

use rand::RngExt;
use rand_mt::Mt64;

use super::super::lower::Model;
use super::{cell, netlist};
use crate::netlist::{Bit, Cell};
use crate::target::Target;
use crate::verilator;

const CLOCK: Bit = Bit::Net(0);
const INPUTS: u32 = 200;
const CLOCKS: usize = 600;
/// The lane that is compared; the others get other input, which must not leak into it.
const LANE: usize = 37;

/// Cells that read the input bus, nets 1 to `INPUTS`, and whose outputs are all watched.
struct Board {
    rng: Mt64,
    target: Target,
    cells: Vec<Cell>,
    /// The cell that drives each net past the inputs.
    drivers: Vec<usize>,
}

impl Board {
    fn new(target: Target) -> Self {
        Self {
            rng: Mt64::new(target as u64),
            target,
            cells: Vec::new(),
            drivers: Vec::new(),
        }
    }

    fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.random_range(0..choices.len())]
    }

    fn input(&mut self) -> Bit {
        Bit::Net(self.rng.random_range(1..=INPUTS))
    }

    /// Pins are `NAME` or `NAME:width`. A setting is `NAME=a|b` for one of them, or `NAME#bits`.
    fn add(&mut self, kind: &str, settings: &str, inputs: &str, outputs: &str) -> &mut Cell {
        let mut new = cell(kind, "", &[]);
        for setting in settings.split_whitespace() {
            let (name, value) = if let Some((name, bits)) = setting.split_once('#') {
                (
                    name,
                    (0..bits.parse().unwrap())
                        .map(|_: u32| self.choose(&['0', '1']))
                        .collect(),
                )
            } else {
                let (name, choices) = setting.split_once('=').unwrap();
                (
                    name,
                    self.choose(&choices.split('|').collect::<Vec<_>>())
                        .to_owned(),
                )
            };
            new.parameters.insert(name.into(), value);
        }
        let pins = |list: &str| -> Vec<(String, u32)> {
            let split = list
                .split_whitespace()
                .map(|pin| pin.split_once(':').unwrap_or((pin, "1")));
            split
                .map(|(name, width)| (name.into(), width.parse().unwrap()))
                .collect()
        };
        for (pin, width) in pins(inputs) {
            let bit = |_| match self.rng.random_range(0..12) {
                0 if !pin.starts_with("CE") => Bit::Zero,
                1 if !pin.starts_with("RST") => Bit::One,
                // Resets are rare, so that pipelines fill: the first inputs are seldom high.
                _ if pin.starts_with("RST") => Bit::Net(self.rng.random_range(1..=RARE)),
                _ if pin.starts_with("CE") => Bit::Net(self.rng.random_range(RARE + 1..=INPUTS)),
                _ => self.input(),
            };
            let bits = (0..width).map(bit).collect();
            new.pins.insert(pin, bits);
        }
        for (pin, width) in pins(outputs) {
            let first = INPUTS + 1 + self.drivers.len() as u32;
            self.drivers.extend((0..width).map(|_| self.cells.len()));
            new.pins
                .insert(pin, (first..first + width).map(Bit::Net).collect());
        }
        self.cells.push(new);
        self.cells.last_mut().unwrap()
    }

    fn clocked(
        &mut self,
        kind: &str,
        clock: &str,
        settings: &str,
        inputs: &str,
        outputs: &str,
    ) -> &mut Cell {
        let cell = self.add(kind, settings, inputs, outputs);
        cell.pins.insert(clock.into(), vec![CLOCK]);
        cell
    }

    fn xilinx_fabric(&mut self) {
        for size in 1..=6 {
            let inputs = &"I0 I1 I2 I3 I4 I5"[..3 * size - 1];
            self.add(
                &format!("LUT{size}"),
                &format!("INIT#{}", 1 << size),
                inputs,
                "O",
            );
        }
        self.add("LUT6_2", "INIT#64", "I0 I1 I2 I3 I4 I5", "O5 O6");
        self.add("INV", "", "I", "O");
        self.add("GND", "", "", "G");
        self.add("VCC", "", "", "P");
        for mux in ["MUXF7", "MUXF8", "MUXF9"] {
            self.add(mux, "", "I0 I1 S", "O");
        }
        self.add("CARRY4", "", "CI CYINIT DI:4 S:4", "O:4 CO:4");
        self.add(
            "CARRY8",
            "CARRY_TYPE=SINGLE_CY8|DUAL_CY4",
            "CI CI_TOP DI:8 S:8",
            "O:8 CO:8",
        );
        for settings in ["", "INIT#1"] {
            self.clocked("FDRE", "C", settings, "D CE R", "Q");
            self.clocked("FDSE", "C", settings, "D CE S", "Q");
        }
        self.clocked("SRL16E", "CLK", "INIT#16", "A0 A1 A2 A3 CE D", "Q");
        self.clocked("SRLC32E", "CLK", "INIT#32", "A:5 CE D", "Q Q31");
    }

    fn ecp5(&mut self) {
        self.add("LUT4", "INIT#16", "A B C D", "Z");
        self.add("PFUMX", "", "ALUT BLUT C0", "Z");
        self.add("L6MUX21", "", "D0 D1 SD", "Z");
        let carry = "INIT0#16 INIT1#16 INJECT1_0=YES|NO INJECT1_1=YES|NO";
        self.add("CCU2C", carry, "CIN A0 B0 C0 D0 A1 B1 C1 D1", "S0 S1 COUT");
        for settings in [
            "",
            "CEMUX=CE REGSET=SET|RESET",
            "CEMUX=INV LSRMUX=LSR|INV REGSET=SET|RESET",
        ] {
            self.clocked("TRELLIS_FF", "CLK", settings, "CE LSR DI", "Q");
        }
    }

    fn ice40(&mut self) {
        self.add("SB_LUT4", "LUT_INIT#16", "I0 I1 I2 I3", "O");
        self.add("SB_CARRY", "", "I0 I1 CI", "CO");
        for (mode, pins) in [
            ("", ""),
            ("E", "E"),
            ("SR", "R"),
            ("SS", "S"),
            ("ESR", "E R"),
            ("ESS", "E S"),
        ] {
            self.clocked(&format!("SB_DFF{mode}"), "C", "", &format!("D {pins}"), "Q");
        }
    }

    /// A slice that switches between two legal OPMODEs.
    fn dsp(&mut self) {
        let (kind, opmode_bits) = if self.target == Target::Xcup {
            ("DSP48E2", 9)
        } else {
            ("DSP48E1", 7)
        };
        let feedback = self.rng.random_ratio(3, 4);
        let modes = [(); 2].map(|()| {
            // The last choice of each multiplexer is P, which needs its register.
            let mut choose =
                |choices: &[u32]| self.choose(&choices[..choices.len() - usize::from(!feedback)]);
            let xy = choose(&[0b0101, 0b0101, 0b0101, 0b0000, 0b0011, 0b1111, 0b1110]);
            xy | choose(&[0, 1, 3, 2]) << 4 | choose(&[0, 0, 3, 1]) << 7
        });
        let inverter = self.add("INV", "", "I", "O");
        let levels = [
            Bit::Zero,
            inverter.bit("I", 0),
            inverter.bit("O", 0),
            Bit::One,
        ];
        let opmode = (0..opmode_bits)
            .map(|i| levels[((modes[0] >> i & 1) * 2 + (modes[1] >> i & 1)) as usize]);
        let multiplier = if modes.iter().any(|mode| mode & 3 == 3) {
            "DYNAMIC"
        } else {
            "MULTIPLY"
        };
        let mut settings = format!("PREG={} USE_MULT={multiplier}", u8::from(feedback));
        for register in ["M", "C", "OPMODE", "ALUMODE", "CARRYIN"] {
            write!(settings, " {register}REG=0|1").unwrap();
        }
        for side in ["A", "B"] {
            let (depth, tap) = self.choose(&[("0", "0"), ("1", "1"), ("10", "1"), ("10", "10")]);
            write!(
                settings,
                " {side}REG={depth} {side}CASCREG={tap} {side}_INPUT=DIRECT|DIRECT|CASCADE"
            )
            .unwrap();
        }
        let inputs = "A:30 ACIN:30 B:18 BCIN:18 C:48 PCIN:48 ALUMODE:2 CARRYIN CEA1 CEA2 CEB1 CEB2 CEC CEM CEP \
            CECTRL CEALUMODE CECARRYIN RSTA RSTB RSTC RSTM RSTP RSTCTRL RSTALUMODE RSTALLCARRYIN";
        let narrow = self.rng.random_range(1..24);
        let slice = self.clocked(
            kind,
            "CLK",
            &settings,
            inputs,
            "P:48 PCOUT:48 ACOUT:30 BCOUT:18",
        );
        slice.pins.insert("OPMODE".into(), opmode.collect());
        slice.pins.insert("INMODE".into(), vec![Bit::Zero; 5]);
        slice.pins.insert("CARRYINSEL".into(), vec![Bit::Zero; 3]);
        slice
            .pins
            .get_mut("ALUMODE")
            .unwrap()
            .extend([Bit::Zero; 2]);
        for pin in ["A", "B"] {
            let bits = slice.pins.get_mut(pin).unwrap();
            if let Some(&sign) = bits.get(narrow).filter(|_| narrow < 12) {
                bits[narrow..].fill(sign);
            }
        }
    }

    fn verilog(&self, name: &str) -> String {
        let (outputs, top) = (self.drivers.len(), INPUTS as usize + self.drivers.len());
        let mut text =
            format!("module {name}(input clk, input [{INPUTS}:1] i, output [{outputs}:1] o);\n");
        let net = |bit: &Bit| match *bit {
            CLOCK => "clk".into(),
            Bit::Net(net) if net <= INPUTS => format!("i[{net}]"),
            Bit::Net(net) => format!("n{net}"),
            level => format!("1'b{}", u8::from(level == Bit::One)),
        };
        let driven: Vec<_> = (INPUTS + 1..=top as u32)
            .rev()
            .map(|n| net(&Bit::Net(n)))
            .collect();
        writeln!(text, "wire {0};\nassign o = {{{0}}};", driven.join(",\n")).unwrap();
        for (number, cell) in self.cells.iter().enumerate() {
            let setting = |(name, value): (&String, &String)| match value.starts_with(['0', '1']) {
                true => format!(".{name}({}'b{value})", value.len()),
                false => format!(".{name}({value:?})"),
            };
            let pin = |(name, bits): (&String, &Vec<Bit>)| {
                format!(
                    ".{name}({{{}}})",
                    bits.iter().rev().map(net).collect::<Vec<_>>().join(",")
                )
            };
            let settings = cell
                .parameters
                .iter()
                .map(setting)
                .collect::<Vec<_>>()
                .join(", ");
            let pins = cell.pins.iter().map(pin).collect::<Vec<_>>().join(", ");
            let kind = if self.target == Target::Ecp5 {
                ecp5_names(&cell.kind)
            } else {
                cell.kind.clone()
            };
            writeln!(text, "{kind} #({settings}) c{number} ({pins});").unwrap();
        }
        text + "endmodule\n"
    }

    /// Checks the outputs that the other simulator printed, a line a clock.
    fn compare<'a>(&mut self, vectors: &[Vec<bool>], lines: impl Iterator<Item = &'a str>) {
        let nets =
            |from: u32, number: usize| (from..).take(number).map(Bit::Net).collect::<Vec<_>>();
        let board = netlist(
            &nets(1, INPUTS as usize),
            &nets(INPUTS + 1, self.drivers.len()),
            self.cells.clone(),
        );
        let mut model = Model::new(&board, self.target).unwrap();
        let inputs = model.input("i", INPUTS as usize).unwrap();
        let outputs = model.output("o", self.drivers.len()).unwrap();
        let lines: Vec<_> = lines.collect();
        assert_eq!(lines.len(), CLOCKS);
        for (clock, (vector, line)) in vectors.iter().zip(lines).enumerate() {
            for (&input, &level) in inputs.iter().zip(vector) {
                model.machine.set(
                    input,
                    self.rng.next_u64() & !(1 << LANE) | u64::from(level) << LANE,
                );
            }
            model.settle().unwrap();
            assert_eq!(line.len(), outputs.len());
            for ((&output, theirs), &driver) in
                outputs.iter().zip(line.bytes().rev()).zip(&self.drivers)
            {
                let ours = b'0' + (model.machine.get(output) >> LANE & 1) as u8;
                assert_eq!(ours, theirs, "clock {clock}: {:?}", self.cells[driver]);
            }
            model.machine.clock();
        }
    }
}

/// Inputs that are high on one clock in 16.
const RARE: u32 = 8;

/// Lattice and AMD both have a LUT2 and a LUT4.
fn ecp5_names(text: &str) -> String {
    text.replace("LUT2", "ECP5_LUT2")
        .replace("LUT4", "ECP5_LUT4")
}

#[test]
fn every_cell_behaves_as_yosyss_model_does() {
    let mut boards = [Target::Xcup, Target::Xc7, Target::Ecp5, Target::Ice40].map(Board::new);
    for _ in 0..12 {
        boards[0].xilinx_fabric();
        boards[1].dsp();
        boards[1].dsp();
        boards[2].ecp5();
        boards[3].ice40();
    }
    let mut rng = Mt64::new(9);
    let mut vector = |_| {
        (0..INPUTS)
            .map(|i| rng.random_ratio(1, if i < RARE { 16 } else { 2 }))
            .collect()
    };
    let vectors: Vec<Vec<bool>> = (0..CLOCKS).map(&mut vector).collect();

    let mut bench = String::new();
    let (mut instances, mut prints) = (String::new(), String::new());
    for board in &boards {
        let name = board.target;
        bench += &board.verilog(&format!("{name}_board"));
        writeln!(instances, "wire [{}:1] {name};", board.drivers.len()).unwrap();
        writeln!(instances, "{name}_board {name}_cells(clk, i, {name});").unwrap();
        write!(prints, "$display(\"{name} %b\", {name}); ").unwrap();
    }
    bench += &format!(
        "module bench; reg clk = 0; reg [{INPUTS}:1] i, vectors [1:{CLOCKS}]; integer n;\n{instances}\
         initial begin $readmemb(\"vectors.txt\", vectors); #1000;\n\
         for (n = 1; n <= {CLOCKS}; n = n + 1) begin i = vectors[n]; #10 {prints} clk = 1; #10 clk = 0; end\n\
         $finish; end endmodule\n"
    );
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let library = |name: &str| fs::read_to_string(verilator::yosys_library(name)).unwrap();
    let line = |vector: &Vec<bool>| {
        vector
            .iter()
            .rev()
            .map(|&bit| if bit { '1' } else { '0' })
            .collect()
    };
    write(
        "vectors.txt",
        &(vectors.iter().map(line).collect::<Vec<String>>().join("\n") + "\n"),
    );
    write("bench.v", &bench);
    write("xilinx.v", &library("xilinx/cells_sim.v"));
    write(
        "ecp5.v",
        &ecp5_names(&(library("lattice/common_sim.vh") + &library("lattice/ccu2c_sim.vh"))),
    );
    write("ice40.v", &library("ice40/cells_sim.v"));
    let files = [
        "-DNO_INCLUDES",
        "-DNO_ICE40_DEFAULT_ASSIGNMENTS",
        "bench.v",
        "xilinx.v",
        "ecp5.v",
        "ice40.v",
    ];
    let printed = verilator::simulate(folder.path(), "bench", &files);
    for board in &mut boards {
        let prefix = format!("{} ", board.target);
        board.compare(
            &vectors,
            printed
                .lines()
                .filter_map(|line| line.strip_prefix(&prefix)),
        );
    }
}
