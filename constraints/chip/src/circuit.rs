//! Runs a timed netlist clock by clock, and adds up the energy of every pin that changes.
//!
//! Gates have no delay here, so a net changes at most once for each edge of the clock: glitches are not counted.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;
use mqqsig_toolchain::json::Bit;
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

use crate::energy::Meter;
use crate::liberty::{Cell, Function};
use crate::{Timing, Unmeasured};

/// The net that unconnected outputs drive. Net 0 is always low, net 1 is always high, and Yosys's
/// wires are numbered after `OPEN`.
const OPEN: usize = 2;

/// A gate-level simulation of a netlist, which counts its energy. The flip-flops start at 0.
pub struct Circuit<'a> {
    /// The flip-flops first, and then each gate after the gates that drive it.
    parts: Vec<Part<'a>>,
    nets: Vec<Net>,
    ports: HashMap<&'a str, Vec<usize>>,
    /// Inputs that change with the next rising edge.
    staged: Vec<(usize, bool)>,
    /// The parts whose outputs must be computed again. `changed` has the parts whose energy must be
    /// counted at this edge.
    stale: FixedBitSet,
    changed: FixedBitSet,
    pj: f64,
}

struct Part<'a> {
    cell: &'a Cell,
    /// The net on each of the cell's pins.
    nets: Vec<usize>,
    meter: Meter<'a>,
    /// The cell's inputs and state as they are now, a bit each. `before` has them as they were before this edge.
    now: u16,
    before: u16,
}

#[derive(Clone, Default)]
struct Net {
    value: bool,
    /// The inputs that this net drives: for each, the index of the part, and a mask with that input's bit set.
    loads: Vec<(usize, u16)>,
}

impl<'a> Circuit<'a> {
    /// Fails if the library has no power figures, or the gates form a loop.
    pub fn new(timing: &'a Timing) -> Result<Self, Unmeasured> {
        let placed = in_order(timing)?;
        let ports = timing
            .netlist
            .ports
            .iter()
            .map(|(name, port)| (&**name, port.bits.iter().map(net).collect()));
        let ports: HashMap<_, Vec<_>> = ports.collect();
        let used = placed.iter().flat_map(|it| &it.nets).chain(ports.values().flatten());
        let count = 1 + used.copied().fold(OPEN, usize::max);

        // Each net's slew and load. A port's slew is 0, and so is the clock's.
        let (mut nets, mut driven) = (vec![Net::default(); count], vec![(0.0, 0.0); count]);
        for (part, Placed { name, cell, nets: on }) in placed.iter().enumerate() {
            let pins = cell.electrical.iter().flat_map(|it| &it.pins);
            for (number, (pin, &net)) in pins.zip(on).enumerate() {
                if net != OPEN {
                    driven[net].1 += (pin.pf[0] + pin.pf[1]) / 2.0;
                }
                if number < cell.inputs {
                    nets[net].loads.push((part, 1 << number));
                } else if net != OPEN {
                    let pin = format!("{name}/{}", cell.pins[number].0).replace('\\', "");
                    let lacks = || Unmeasured::Lacks(format!("OpenSTA gave no slew for {pin}"));
                    driven[net].0 = *timing.slews.get(&pin).ok_or_else(lacks)?;
                }
            }
        }
        let part = |Placed { cell, nets, .. }: Placed<'a>| {
            let meter = Meter::new(cell, &nets.iter().map(|&net| driven[net]).collect::<Vec<_>>())?;
            Ok(Part { cell, nets, meter, now: 0, before: 0 })
        };
        let parts: Vec<_> =
            placed.into_iter().map(part).collect::<Result<_, _>>().map_err(Unmeasured::Lacks)?;

        let (stale, changed) =
            (FixedBitSet::with_capacity(parts.len()), FixedBitSet::with_capacity(parts.len()));
        let mut circuit = Self { parts, nets, ports, staged: Vec::new(), stale, changed, pj: 0.0 };
        circuit.stale.insert_range(..);
        circuit.drive(1, true);
        circuit.edge(false);
        circuit.pj = 0.0;
        Ok(circuit)
    }

    /// The leakage power of the whole netlist, in milliwatts.
    pub fn leakage_mw(&self) -> f64 {
        self.parts.iter().map(|part| part.meter.leakage_mw).sum()
    }

    /// The switching energy that the netlist has used so far.
    pub fn picojoules(&self) -> f64 {
        self.pj
    }

    /// Drives an input from the next rising edge on, as a register would. Byte k is bits `8k+7` to
    /// `8k`. A port that the design lacks is ignored.
    pub fn set(&mut self, port: &str, bytes: &[u8]) {
        let bit = |at: usize| bytes.get(at / 8).is_some_and(|byte| byte >> (at % 8) & 1 == 1);
        let nets = self.ports.get(port).into_iter().flatten();
        self.staged.extend(nets.enumerate().map(|(at, &net)| (net, bit(at))));
    }

    /// A port's value, lowest byte first. It is empty if the design lacks the port.
    pub fn get(&self, port: &str) -> Vec<u8> {
        let byte = |nets: &[usize]| {
            nets.iter().rfold(0, |byte, &net| byte << 1 | u8::from(self.nets[net].value))
        };
        self.ports.get(port).into_iter().flat_map(|nets| nets.chunks(8)).map(byte).collect()
    }

    /// A rising edge of `clk`, and the falling one after it.
    pub fn tick(&mut self) {
        self.edge(true);
        self.edge(false);
    }

    fn edge(&mut self, level: bool) {
        if let Some(&clock) = self.ports.get("clk").and_then(|nets| nets.first()) {
            self.drive(clock, level);
        }
        for (net, value) in std::mem::take(&mut self.staged) {
            self.drive(net, value);
        }
        // Two sweeps suffice, unless a flip-flop's clock or clear comes through gates. The sweeps
        // are limited, since a flip-flop that clears and presets itself in turn would never settle.
        for _ in 0..8 {
            let mut next = 0;
            while let Some(part) = first_from(&self.stale, next) {
                self.stale.set(part, false);
                self.evaluate(part);
                next = part + 1;
            }
        }
        for part in self.changed.ones() {
            let Part { meter, now, before, .. } = &mut self.parts[part];
            self.pj += meter.charge(std::mem::replace(before, *now), *now);
        }
        self.changed.clear();
    }

    fn evaluate(&mut self, number: usize) {
        let Part { cell, now, before, .. } = &mut self.parts[number];
        let cell = *cell;
        if let Some(register) = &cell.register {
            let is_active = |function: &Option<Function>| function.iter().any(|it| it.at(*now));
            let is_clocked = register.clocked_on.at(*now) && !register.clocked_on.at(*before);
            let held =
                if is_clocked { register.next_state.at(*before) } else { *now >> cell.inputs == 1 };
            let state = !is_active(&register.clear) && (is_active(&register.preset) || held);
            *now = *now & !(1 << cell.inputs) | u16::from(state) << cell.inputs;
        }
        let now = *now;
        for pin in cell.inputs..cell.pins.len() {
            self.drive(self.parts[number].nets[pin], cell.pins[pin].1.at(now));
        }
    }

    fn drive(&mut self, net: usize, value: bool) {
        let net = &mut self.nets[net];
        if std::mem::replace(&mut net.value, value) != value {
            for &(part, mask) in &net.loads {
                self.parts[part].now ^= mask;
                self.stale.insert(part);
                self.changed.insert(part);
            }
        }
    }
}

fn first_from(set: &FixedBitSet, start: usize) -> Option<usize> {
    let words = set.as_slice().iter().enumerate().skip(start / 32);
    let after = |(at, &word): (usize, &u32)| {
        (at, if at == start / 32 { word & u32::MAX << (start % 32) } else { word })
    };
    words.map(after).find(|it| it.1 != 0).map(|(at, word)| 32 * at + word.trailing_zeros() as usize)
}

struct Placed<'a> {
    name: &'a str,
    cell: &'a Cell,
    nets: Vec<usize>,
}

fn net(bit: &Bit) -> usize {
    match *bit {
        Bit::Wire(number) => OPEN + number as usize,
        Bit::Constant(value) => value.into(),
        Bit::Undefined => 0,
    }
}

/// The flip-flops, and then each gate after the gates that drive it.
fn in_order<'a>(timing: &'a Timing) -> Result<Vec<Placed<'a>>, Unmeasured> {
    let place = |(name, instance): (&'a String, &mqqsig_toolchain::json::Cell)| {
        let cell = timing.cells[&*instance.kind];
        let open = |pin| if pin < cell.inputs { 0 } else { OPEN };
        let on = |(number, pin): (usize, &(String, _))| {
            instance.pin(&pin.0).first().map_or(open(number), net)
        };
        Placed { name, cell, nets: cell.pins.iter().enumerate().map(on).collect() }
    };
    let (mut order, gates): (Vec<_>, Vec<_>) =
        timing.netlist.cells.iter().map(place).partition(|it| it.cell.register.is_some());

    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = gates.iter().map(|_| graph.add_node(())).collect();
    let drivers: HashMap<_, _> =
        gates.iter().zip(&nodes).map(|(it, &node)| (it.nets[it.cell.inputs], node)).collect();
    for (gate, &node) in gates.iter().zip(&nodes) {
        let inputs = gate.nets[..gate.cell.inputs].iter().filter_map(|net| drivers.get(net));
        graph.extend_with_edges(inputs.map(|&driver| (driver, node)));
    }
    let sorted = toposort(&graph, None)
        .map_err(|_| Unmeasured::Lacks("the core's gates form a loop".into()))?;
    let mut gates: Vec<_> = gates.into_iter().map(Some).collect();
    order.extend(sorted.into_iter().filter_map(|node| gates[node.index()].take()));
    Ok(order)
}
