//! Runs a gate graph on 64 independent lanes at once, one lane a bit of a word.

use rand_mt::Mt64;

use super::gates::{Gates, Node, Signal};

/// Lanes that run together.
pub(super) const LANES: usize = u64::BITS as usize;

/// Three places in [`Machine::values`]: a select, and what it picks when high and when low.
#[derive(Clone, Copy)]
struct Choice([u32; 3]);

impl Choice {
    #[inline(always)]
    fn of(self, values: &[u64]) -> u64 {
        let [select, high, low] = self.0;
        let select = values[select as usize];
        select & values[high as usize] | !select & values[low as usize]
    }
}

/// The part of a graph that some signals depend on, in an order to evaluate it in.
pub(super) struct Machine {
    /// Each node's word, followed by its complement.
    values: Vec<u64>,
    /// For each node of the graph that is live, its place in `values`.
    places: Vec<Option<u32>>,
    muxes: Vec<(u32, Choice)>,
    registers: Vec<(u32, Choice)>,
    inits: Vec<Option<bool>>,
    next: Vec<u64>,
    noise: Vec<u32>,
    rng: Mt64,
}

impl Machine {
    /// Keeps what `watched` depends on. A combinational loop is an error.
    pub fn new(gates: &Gates, watched: impl IntoIterator<Item = Signal>) -> Result<Self, String> {
        let mut machine = Self {
            values: Vec::new(),
            places: vec![None; gates.nodes.len()],
            muxes: Vec::new(),
            registers: Vec::new(),
            inits: Vec::new(),
            next: Vec::new(),
            noise: Vec::new(),
            rng: Mt64::new(0),
        };
        let mut entered = vec![false; gates.nodes.len()];
        let mut registers = Vec::new();
        let mut roots: Vec<Signal> = watched.into_iter().collect();
        // Depth first, on a stack of our own: a chain of adders is deeper than the thread's.
        let mut path = Vec::new();
        while let Some(root) = roots.pop() {
            path.extend((!machine.is_live(root)).then_some(root.node()));
            while let Some(&node) = path.last() {
                entered[node] = true;
                let operands = match gates.nodes[node] {
                    Node::Mux { select, high, low } => [Some(select), Some(high), Some(low)],
                    Node::Wire(driver) => [driver, None, None],
                    _ => [None; 3],
                };
                if let Some(operand) = operands
                    .into_iter()
                    .flatten()
                    .find(|&s| !machine.is_live(s))
                {
                    if entered[operand.node()] {
                        return Err("it has a combinational loop".into());
                    }
                    path.push(operand.node());
                    continue;
                }
                let place = machine.allot(gates.nodes[node]);
                machine.places[node] = Some(place);
                if let Node::Register { d, enable, init } = gates.nodes[node] {
                    registers.push((place, enable, d));
                    machine.inits.push(init);
                    roots.extend([enable, d]);
                }
                path.pop();
            }
        }
        let choice = |(q, enable, d)| (q, Choice([machine.place(enable), machine.place(d), q]));
        machine.registers = registers.into_iter().map(choice).collect();
        machine.next = vec![0; machine.registers.len()];
        machine.power_up();
        Ok(machine)
    }

    fn allot(&mut self, node: Node) -> u32 {
        let place = self.values.len() as u32;
        match node {
            Node::Wire(Some(driver)) => return self.place(driver),
            Node::Wire(None) | Node::Noise => self.noise.push(place),
            Node::Mux { select, high, low } => {
                self.muxes.push((
                    place,
                    Choice([select, high, low].map(|signal| self.place(signal))),
                ));
            }
            Node::Low | Node::Input | Node::Register { .. } => {}
        }
        self.values.extend([0, !0]);
        place
    }

    /// Whether a watched signal depends on this one.
    pub fn is_live(&self, signal: Signal) -> bool {
        self.places[signal.node()].is_some()
    }

    fn place(&self, signal: Signal) -> u32 {
        let place =
            self.places[signal.node()].expect("only watched signals and their sources are read");
        place ^ u32::from(signal.is_complement())
    }

    /// Puts every register in its initial state.
    pub fn power_up(&mut self) {
        for (&(place, _), init) in self.registers.iter().zip(&self.inits) {
            let word = init.map_or_else(|| self.rng.next_u64(), |level| if level { !0 } else { 0 });
            store(&mut self.values, place, word);
        }
    }

    /// Sets an input.
    pub fn set(&mut self, input: Signal, word: u64) {
        if let Some(place) = self.places[input.node()] {
            store(&mut self.values, place, word);
        }
    }

    /// A watched signal, as last settled.
    pub fn get(&self, signal: Signal) -> u64 {
        self.values[self.place(signal) as usize]
    }

    /// Evaluates the logic.
    pub fn settle(&mut self) {
        let values = self.values.as_mut_slice();
        for &place in &self.noise {
            store(values, place, self.rng.next_u64());
        }
        for &(place, choice) in &self.muxes {
            let word = choice.of(values);
            store(values, place, word);
        }
    }

    /// The rising edge.
    pub fn clock(&mut self) {
        let values = self.values.as_mut_slice();
        for (next, (_, choice)) in self.next.iter_mut().zip(&self.registers) {
            *next = choice.of(values);
        }
        for (&next, &(place, _)) in self.next.iter().zip(&self.registers) {
            store(values, place, next);
        }
    }
}

#[inline(always)]
fn store(values: &mut [u64], place: u32, word: u64) {
    values[place as usize] = word;
    values[place as usize + 1] = !word;
}
