//! Turns a netlist into gates, one cell at a time, refusing whatever has no model.

use std::collections::{BTreeMap, HashMap};

use super::gates::{Gates, HIGH, LOW, Node, Signal};
use super::machine::Machine;
use super::{lattice, xilinx};
use crate::netlist::{Bit, Cell, Netlist};
use crate::target::Target;

/// A value, or why the netlist cannot be simulated.
pub(super) type Modelled<T = ()> = Result<T, String>;

/// A netlist that is ready to run.
pub(super) struct Model {
    pub machine: Machine,
    inputs: BTreeMap<String, Vec<Signal>>,
    outputs: BTreeMap<String, Vec<Signal>>,
    /// Signals that are high when a cell is in a mode with no model, each with its complaint.
    guards: Vec<(Signal, String)>,
}

impl Model {
    pub fn new(netlist: &Netlist, target: Target) -> Modelled<Self> {
        let clock = netlist
            .inputs
            .get("clk")
            .and_then(|bits| bits.first())
            .ok_or("it has no input `clk`")?;
        let mut graph = Graph {
            gates: Gates::new(),
            nets: HashMap::new(),
            clock: *clock,
            guards: Vec::new(),
            forbidden: Vec::new(),
        };
        let (mut inputs, mut outputs) = (BTreeMap::new(), BTreeMap::new());
        for (name, bits) in &netlist.inputs {
            let signals: Vec<_> = bits.iter().map(|_| graph.gates.add(Node::Input)).collect();
            bits.iter()
                .zip(&signals)
                .try_for_each(|(&bit, &signal)| graph.drive(bit, signal))?;
            inputs.insert(name.clone(), signals);
        }
        let clock = graph.read(*clock);
        graph
            .forbidden
            .push((clock, "its clock is used as data".into()));
        for cell in &netlist.cells {
            let mut site = Site {
                graph: &mut graph,
                cell,
                known: Vec::new(),
            };
            site.lower(target).map_err(|why| site.complaint(&why))?;
        }
        let mut watched: Vec<_> = graph.guards.iter().map(|(guard, _)| *guard).collect();
        for (name, bits) in &netlist.outputs {
            let signals: Vec<_> = bits.iter().map(|&bit| graph.read(bit)).collect();
            watched.extend(&signals);
            outputs.insert(name.clone(), signals);
        }
        let machine = Machine::new(&graph.gates, watched)?;
        match graph
            .forbidden
            .into_iter()
            .find(|(signal, _)| machine.is_live(*signal))
        {
            Some((_, why)) => Err(why),
            None => Ok(Self {
                machine,
                inputs,
                outputs,
                guards: graph.guards,
            }),
        }
    }

    pub fn input(&self, name: &str, width: usize) -> Modelled<Vec<Signal>> {
        port(&self.inputs, name, width)
    }

    pub fn output(&self, name: &str, width: usize) -> Modelled<Vec<Signal>> {
        port(&self.outputs, name, width)
    }

    /// Evaluates the logic, and checks that every cell is in a mode that is modelled.
    pub fn settle(&mut self) -> Modelled {
        self.machine.settle();
        let raised = self
            .guards
            .iter()
            .find(|(guard, _)| self.machine.get(*guard) != 0);
        raised.map_or(Ok(()), |(_, why)| Err(why.clone()))
    }
}

fn port(ports: &BTreeMap<String, Vec<Signal>>, name: &str, width: usize) -> Modelled<Vec<Signal>> {
    let port = ports.get(name).filter(|port| port.len() == width);
    port.cloned()
        .ok_or_else(|| format!("it has no port `{name}` of {width} bits"))
}

struct Graph {
    gates: Gates,
    nets: HashMap<u32, Signal>,
    clock: Bit,
    guards: Vec<(Signal, String)>,
    /// Signals that no output may depend on, each with its complaint.
    forbidden: Vec<(Signal, String)>,
}

impl Graph {
    fn read(&mut self, bit: Bit) -> Signal {
        match bit {
            Bit::Zero => LOW,
            Bit::One => HIGH,
            Bit::Undefined => self.gates.add(Node::Noise),
            Bit::Net(net) => *self
                .nets
                .entry(net)
                .or_insert_with(|| self.gates.add(Node::Wire(None))),
        }
    }

    fn drive(&mut self, bit: Bit, signal: Signal) -> Modelled {
        if bit == Bit::Undefined {
            return Ok(());
        }
        let wire = self.read(bit).node();
        match &mut self.gates.nodes[wire] {
            Node::Wire(driver @ None) => *driver = Some(signal),
            _ => return Err("a net has two drivers".into()),
        }
        Ok(())
    }
}

/// One cell as its model sees it. A parameter that the model never asks for is refused.
pub(super) struct Site<'a> {
    graph: &'a mut Graph,
    cell: &'a Cell,
    known: Vec<&'a str>,
}

impl<'a> Site<'a> {
    fn lower(&mut self, target: Target) -> Modelled {
        match target {
            _ if self.kind() == "$scopeinfo" => return Ok(()),
            Target::Xcup | Target::Xc7 => xilinx::lower(self, target)?,
            Target::Ecp5 => lattice::ecp5(self)?,
            Target::Ice40 => lattice::ice40(self)?,
        }
        let unknown = self
            .cell
            .parameters
            .keys()
            .find(|name| !self.known.contains(&name.as_str()));
        unknown.map_or(Ok(()), |name| {
            Err(format!("parameter {name} is not modelled"))
        })
    }

    fn complaint(&self, why: &str) -> String {
        format!("{} cell {}: {why}", self.cell.kind, self.cell.name)
    }

    pub fn kind(&self) -> &'a str {
        &self.cell.kind
    }

    pub fn gates(&mut self) -> &mut Gates {
        &mut self.graph.gates
    }

    pub fn pin(&mut self, pin: &str) -> Signal {
        self.graph.read(self.cell.bit(pin, 0))
    }

    pub fn pins(&mut self, pins: &[&str]) -> Vec<Signal> {
        pins.iter().map(|pin| self.pin(pin)).collect()
    }

    pub fn bus(&mut self, pin: &str, width: usize) -> Vec<Signal> {
        (0..width)
            .map(|i| self.graph.read(self.cell.bit(pin, i)))
            .collect()
    }

    pub fn drive(&mut self, pin: &str, signals: &[Signal]) -> Modelled {
        let bits = self.cell.pins.get(pin).into_iter().flatten();
        bits.zip(signals)
            .try_for_each(|(&bit, &signal)| self.graph.drive(bit, signal))
    }

    /// Insists that `pin` is on the design's one clock.
    pub fn clocked_by(&self, pin: &str) -> Modelled {
        let on_clock = self.cell.bit(pin, 0) == self.graph.clock;
        if on_clock {
            Ok(())
        } else {
            Err(format!("pin {pin} is not driven by `clk`"))
        }
    }

    /// Refuses the netlist if an output depends on this output pin.
    pub fn forbid(&mut self, pin: &str) -> Modelled {
        let Some(bits) = self.cell.pins.get(pin).filter(|bits| !bits.is_empty()) else {
            return Ok(());
        };
        let unknown = self.gates().add(Node::Noise);
        self.graph.forbidden.push((
            unknown,
            self.complaint(&format!("output {pin} is not modelled")),
        ));
        self.drive(pin, &vec![unknown; bits.len()])
    }

    /// Refuses the netlist, now or as it runs, if `unmodelled` is ever high.
    pub fn guard(&mut self, unmodelled: Signal, what: &str) -> Modelled {
        match unmodelled {
            LOW => {}
            HIGH => return Err(format!("its {what} is not modelled")),
            _ => {
                let why = self.complaint(&format!("its {what} takes a value that is not modelled"));
                self.graph.guards.push((unmodelled, why));
            }
        }
        Ok(())
    }

    fn parameter(&mut self, name: &'a str) -> Option<&'a str> {
        self.known.push(name);
        self.cell.parameters.get(name).map(|value| value.trim_end())
    }

    /// Accepts any value of these parameters, which cannot change what is modelled.
    pub fn ignore(&mut self, names: &[&'a str]) {
        self.known.extend(names);
    }

    /// A parameter's bits, least significant first; `None` is undefined.
    pub fn bits(
        &mut self,
        name: &'a str,
        width: usize,
        default: bool,
    ) -> Modelled<Vec<Option<bool>>> {
        let Some(digits) = self.parameter(name) else {
            return Ok(vec![Some(default); width]);
        };
        let bit = |digit| match digit {
            '0' | '1' => Ok(Some(digit == '1')),
            'x' | 'z' => Ok(None),
            _ => Err(format!("{name} = {digits} is not a number")),
        };
        digits
            .chars()
            .rev()
            .chain(std::iter::repeat('0'))
            .take(width)
            .map(bit)
            .collect()
    }

    /// A truth table of `entries` bits.
    pub fn table(&mut self, name: &'a str, entries: usize) -> Modelled<Vec<Signal>> {
        let bits = self.bits(name, entries, false)?.into_iter();
        Ok(bits
            .map(|bit| bit.map_or_else(|| self.gates().add(Node::Noise), Signal::constant))
            .collect())
    }

    /// A number, which must be at most `largest`.
    pub fn number(&mut self, name: &'a str, default: u64, largest: u64) -> Modelled<u64> {
        match self
            .parameter(name)
            .map_or(Ok(default), |digits| u64::from_str_radix(digits, 2))
        {
            Ok(number) if number <= largest => Ok(number),
            Ok(number) => Err(format!("{name} = {number} is not modelled")),
            Err(_) => Err(format!("{name} is not a defined number")),
        }
    }

    /// Insists that these parameters are 0.
    pub fn zero(&mut self, names: &[&'a str]) -> Modelled {
        names
            .iter()
            .try_for_each(|name| self.number(name, 0, 0).map(drop))
    }

    /// A word, which must be one of `modelled`; the first of them is the default.
    pub fn word(&mut self, name: &'a str, modelled: &[&'static str]) -> Modelled<&'static str> {
        let word = self.parameter(name).unwrap_or(modelled[0]);
        let found = modelled.iter().find(|&&known| known == word);
        found
            .copied()
            .ok_or_else(|| format!("{name} = {word} is not modelled"))
    }

    /// A look-up table on `inputs`, the least significant first.
    pub fn lut(&mut self, table: &'a str, inputs: &[&str], output: &str) -> Modelled {
        let (table, address) = (self.table(table, 1 << inputs.len())?, self.pins(inputs));
        let out = self.gates().pick(&table, &address);
        self.drive(output, &[out])
    }

    pub fn mux(&mut self, select: &str, high: &str, low: &str, output: &str) -> Modelled {
        let [select, high, low] = [select, high, low].map(|pin| self.pin(pin));
        let out = self.gates().mux(select, high, low);
        self.drive(output, &[out])
    }
}

/// The complaint about a cell type with no model.
pub(super) fn no_model<T>() -> Modelled<T> {
    Err("this type of cell is not modelled".into())
}
