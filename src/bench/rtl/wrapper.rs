//! The module that gives a user's design firbank's ports, and every reason why it cannot.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::bench::row::{Parsed, Port, PortMap, TheirPort};
use crate::generator::contract::Contract;
use crate::support::text::counted;

/// The name of the wrapper's module, and the stem of its file.
pub(super) const WRAPPER: &str = "firbank_rtl_wrapper";

/// A user's top module, with a point's parameters.
pub(super) struct Module {
    pub name: String,
    /// Where it is declared, as `file:line`.
    pub place: String,
    pub ports: BTreeMap<String, ModulePort>,
}

pub(super) struct ModulePort {
    /// `input`, `output` or `inout`.
    pub direction: String,
    pub bits: usize,
    pub place: String,
}

/// One of the module's ports, as connected to one of firbank's.
struct Connection<'a> {
    theirs: TheirPort,
    port: &'a ModulePort,
}

impl Module {
    fn port(&self, name: &str, direction: &str, purpose: &str) -> Parsed<&ModulePort> {
        let Some(port) = self.ports.get(name) else {
            return Err(format!(
                "{}: {} has no port {name}{purpose}; its ports are {}",
                self.place,
                self.name,
                self.ports.keys().join(", ")
            ));
        };
        if port.direction != direction {
            return Err(format!(
                "{}: {name} is an {}, and must be an {direction}{purpose}",
                port.place, port.direction
            ));
        }
        Ok(port)
    }

    /// The ports that stand for `ours`: none where the module does without it.
    fn connections(&self, ours: Port, map: &PortMap) -> Parsed<Vec<Connection<'_>>> {
        let is_needed = ours.is_data() || ours == Port::Clk;
        let has_our_name = self.ports.contains_key(ours.name()) && !map.names(ours.name());
        let (names, purpose) = match map.renamed.get(&ours) {
            Some(names) => (names.clone(), format!(" to be {ours}")),
            None if has_our_name || is_needed => {
                let same = TheirPort {
                    name: ours.to_string(),
                    is_active_low: false,
                };
                (vec![same], format!(" (--ports {ours}=NAME names another)"))
            }
            None => return Ok(Vec::new()),
        };
        let connect =
            |theirs: TheirPort| match self.port(&theirs.name, ours.direction(), &purpose)? {
                port if ours.is_data() || port.bits == 1 => Ok(Connection { theirs, port }),
                port => Err(format!(
                    "{}: {} has {} bits, and {ours} has 1",
                    port.place, theirs.name, port.bits
                )),
            };
        names.into_iter().map(connect).collect()
    }

    /// `instance` is the module's name and parameters, as they start its instance. The contract gets
    /// the width of the module's own words.
    pub fn wrapper(
        &self,
        instance: &str,
        map: &PortMap,
        contract: &mut Contract,
    ) -> Parsed<String> {
        let (mut ports, mut wires) = (Vec::new(), String::new());
        let mut pins: BTreeMap<String, String> = BTreeMap::new();
        let connect = |&ours: &Port| self.connections(ours, map).map(|found| (ours, found));
        let (connected, problems): (Vec<_>, _) = Port::ALL.iter().map(connect).partition_result();
        all_at_once(problems)?;
        for (ours, connections) in connected {
            let direction = ours.direction();
            let mut bits = 0;
            for Connection { theirs, port } in &connections {
                let pin = match (theirs.is_active_low, ours.is_input()) {
                    _ if ours.is_data() => format!("{ours}[{bits} +: {}]", port.bits),
                    (false, _) => ours.to_string(),
                    (true, true) => format!("!{ours}"),
                    (true, false) => {
                        wires += &format!("    wire {ours}_n;\n    assign {ours} = !{ours}_n;\n");
                        format!("{ours}_n")
                    }
                };
                pins.insert(theirs.name.clone(), pin);
                bits += port.bits;
            }
            match ours {
                Port::InData => check_input(&connections, bits, contract)?,
                Port::OutData => contract.out_width = word_width(&connections, bits, contract)?,
                _ => {}
            }
            if ours.is_data() {
                ports.push(format!("    {direction} wire [{}:0] {ours}", bits - 1));
            } else if bits > 0 {
                ports.push(format!("    {direction} wire {ours}"));
            }
        }
        for (name, &number) in &map.held {
            let ModulePort { bits, place, .. } = self.port(name, "input", " to be held")?;
            if number
                .checked_ilog2()
                .is_some_and(|top| top as usize >= *bits)
            {
                return Err(format!(
                    "{place}: {name} has {}, too few for {number}",
                    counted(*bits, "bit")
                ));
            }
            pins.insert(name.clone(), format!("{bits}'d{number}"));
        }
        // To hold one at 0 unasked could remove the reset or the enable, and their cells with them.
        let is_open = |(name, port): &(&String, &ModulePort)| {
            port.direction == "input" && !pins.contains_key(*name)
        };
        let undriven = self.ports.iter().filter(is_open).map(|(name, port)| {
            format!(
                "{}: nothing drives the input {name}; in --ports, write rst={name} or in_valid={name}, or hold it with {name}=0",
                port.place
            )
        });
        all_at_once(undriven.collect())?;
        // An escaped identifier is the same name, and can hold any character but white space.
        let pin = |(name, pin)| format!("        .\\{name} ({pin})");
        let (ports, pins) = (ports.join(",\n"), pins.iter().map(pin).join(",\n"));
        Ok(format!(
            "module {WRAPPER} (\n{ports}\n);\n{wires}    {instance} (\n{pins}\n    );\nendmodule\n"
        ))
    }
}

/// An error that tells of all the problems, so that one more try is enough.
fn all_at_once(problems: Vec<String>) -> Parsed<()> {
    match problems.is_empty() {
        true => Ok(()),
        false => Err(problems.join(". ")),
    }
}

/// Such as `fir.v:4: x has 8 bits`.
fn has_bits(connections: &[Connection], bits: usize) -> String {
    let names = connections.iter().map(|one| &one.theirs.name).join("+");
    format!(
        "{}: {names} has {}",
        connections[0].port.place,
        counted(bits, "bit")
    )
}

fn check_input(connections: &[Connection], bits: usize, contract: &Contract) -> Parsed<()> {
    if bits == contract.in_bits() {
        return Ok(());
    }
    Err(format!(
        "{}, and this point's input has {}: {} of --width {}",
        has_bits(connections, bits),
        contract.in_bits(),
        counted(contract.in_words(), "word"),
        contract.request.width
    ))
}

fn word_width(connections: &[Connection], bits: usize, contract: &Contract) -> Parsed<u32> {
    let (words, least) = (contract.out_words(), contract.out_width as usize);
    let width = bits / words;
    if bits.is_multiple_of(words)
        && width >= least
        && connections
            .iter()
            .all(|one| one.port.bits.is_multiple_of(width))
    {
        return Ok(width as u32);
    }
    Err(format!(
        "{}, and this point's output is {} of {least} bits or more, all as wide",
        has_bits(connections, bits),
        counted(words, "word")
    ))
}
