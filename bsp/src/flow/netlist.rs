//! The JSON netlists of yosys and nextpnr, and a simulator for a small module of one.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
pub(super) struct Netlist {
    pub modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    #[serde(default)]
    pub ports: BTreeMap<String, Port>,
    #[serde(default)]
    pub cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
pub(super) struct Port {
    pub bits: Vec<Net>,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default)]
    parameters: BTreeMap<String, Value>,
    #[serde(default)]
    attributes: BTreeMap<String, Value>,
    #[serde(default)]
    connections: BTreeMap<String, Vec<Net>>,
}

/// Wires are numbered from 2, which leaves 0 and 1 for the constants. An undefined bit is 0.
#[derive(Clone, Copy, Deserialize)]
#[serde(from = "Value")]
pub(super) struct Net(usize);

impl Net {
    pub const LOW: Self = Self(0);
    pub const HIGH: Self = Self(1);
}

impl From<Value> for Net {
    fn from(value: Value) -> Self {
        Self(value.as_u64().unwrap_or(u64::from(value == "1")) as usize)
    }
}

impl Cell {
    /// The nets on each of `ports` in turn, each from bit 0 up.
    pub fn nets(&self, ports: &[&str]) -> Vec<Net> {
        let connected = |port: &&str| self.connections.get(*port).filter(|nets| !nets.is_empty());
        let nets = |port| connected(port).cloned().unwrap_or(vec![Net::LOW]);
        ports.iter().flat_map(nets).collect()
    }

    /// The net on whichever of `ports` the cell has.
    pub fn any_net(&self, ports: &[&str]) -> Option<Net> {
        (ports.iter()).find_map(|port| self.connections.get(*port)?.first().copied())
    }

    /// A parameter's lowest `width` bits, from bit 0 up. Those that are missing or undefined are 0.
    pub fn bits(&self, parameter: &str, width: usize) -> Vec<bool> {
        let digits = self.parameters.get(parameter).and_then(Value::as_str);
        let digits = digits.unwrap_or_default().bytes().rev();
        let mut bits: Vec<_> = digits.map(|digit| digit == b'1').collect();
        bits.resize(width, false);
        bits
    }

    pub fn number(&self, parameter: &str) -> usize {
        word_of(self.bits(parameter, 16)) as usize
    }

    /// The column and the row of the tile in which nextpnr put it: `X8/Y13/ram`, or `X4Y9/BSRAM`.
    pub fn tile(&self) -> Option<(usize, usize)> {
        let place = self.attributes.get("NEXTPNR_BEL")?.as_str()?;
        let mut numbers = (place.split(['X', 'Y', '/'])).filter_map(|part| part.parse().ok());
        numbers.next().zip(numbers.next())
    }
}

/// The word with these bits, from bit 0 up.
pub(super) fn word_of(bits: impl IntoIterator<Item = bool>) -> u64 {
    let places = bits.into_iter().zip(0..u64::BITS);
    places.fold(0, |word, (bit, place)| word | u64::from(bit) << place)
}

/// Any cell, as a function from the word on its inputs to the word on its outputs.
pub(super) struct Gate {
    pub inputs: Vec<Net>,
    pub outputs: Vec<Net>,
    /// Whether the outputs change only at a clock edge.
    pub clocked: bool,
    pub function: Box<dyn Fn(usize) -> u64>,
}

impl Gate {
    pub fn look_up(inputs: Vec<Net>, output: Vec<Net>, table: Vec<bool>) -> Self {
        Self {
            inputs,
            outputs: output,
            clocked: false,
            function: Box::new(move |index| u64::from(table.get(index) == Some(&true))),
        }
    }

    /// A flip-flop with ports `D` and `Q`, and whichever of the others it has.
    pub fn flip_flop(cell: &Cell, enable: &str, resets: &[&str], sets: &[&str]) -> Self {
        let mut inputs = cell.nets(&["D", "Q"]);
        inputs.push(cell.any_net(&[enable]).unwrap_or(Net::HIGH));
        inputs.extend([resets, sets].map(|ports| cell.any_net(ports).unwrap_or(Net::LOW)));
        let function = |word: usize| {
            let [d, q, enable, reset, set] = [0, 1, 2, 3, 4].map(|place| word >> place & 1 == 1);
            u64::from(!reset && (set || if enable { d } else { q }))
        };
        Self {
            inputs,
            outputs: cell.nets(&["Q"]),
            clocked: true,
            function: Box::new(function),
        }
    }
}

/// Gates on one clock. Every net starts low, and an input stays so until it is set.
pub(super) struct Circuit {
    gates: Vec<Gate>,
    levels: Vec<bool>,
}

impl Circuit {
    pub fn new(gates: Vec<Gate>) -> Self {
        let levels = vec![false, true];
        Self { gates, levels }
    }

    pub fn get(&self, nets: &[Net]) -> u64 {
        word_of(nets.iter().map(|net| self.levels.get(net.0) == Some(&true)))
    }

    pub fn set(&mut self, nets: &[Net], word: u64) {
        set(&mut self.levels, nets, word);
    }

    /// Lets the logic settle, clocks the circuit once, and lets it settle again.
    pub fn clock(&mut self) {
        self.settle();
        let clocked = || self.gates.iter().filter(|gate| gate.clocked);
        let words: Vec<_> = clocked().map(|gate| self.output_of(gate)).collect();
        for (gate, word) in clocked().zip(words) {
            set(&mut self.levels, &gate.outputs, word);
        }
        self.settle();
    }

    /// No path is longer than the number of gates, unless it is a loop.
    fn settle(&mut self) {
        for _ in 0..self.gates.len() {
            let mut changed = false;
            for gate in self.gates.iter().filter(|gate| !gate.clocked) {
                let word = self.output_of(gate);
                changed |= set(&mut self.levels, &gate.outputs, word);
            }
            if !changed {
                break;
            }
        }
    }

    fn output_of(&self, gate: &Gate) -> u64 {
        (gate.function)(self.get(&gate.inputs) as usize)
    }
}

/// Returns whether any net changed.
fn set(levels: &mut Vec<bool>, nets: &[Net], word: u64) -> bool {
    let mut changed = false;
    for (&Net(net), place) in nets.iter().zip(0..u64::BITS) {
        if net > Net::HIGH.0 {
            levels.resize(levels.len().max(net + 1), false);
            let level = word >> place & 1 == 1;
            changed |= levels[net] != level;
            levels[net] = level;
        }
    }
    changed
}
