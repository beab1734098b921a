//! Writes a scheduled netlist as Verilog, one module a section.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Net, Netlist, Schedule, Term, support};
use crate::verilog::{Module, Port, Text};

/// A section's module. Its ports are `in` and `out`, and with registers also `clk` and
/// perhaps `enable`.
pub(crate) struct Written {
    pub module: Module,
    /// The bits of `enable`, each of which must carry the pipeline's one enable.
    pub enables: usize,
    pub has_clock: bool,
    /// The bits of `out`.
    pub width: usize,
}

/// The legend of the names that a netlist may have. Each line of it follows a text whose presence
/// shows that the line applies.
const LEGEND: [(&str, &str); 5] = [
    ("wire in", "inK: bit K of the input"),
    ("_part", "NAME_partK: some of NAME's terms, so that each gate fits one LUT4"),
    ("_shared", "NAME_sharedK: an XOR that NAME has in common with other rows of the matrix"),
    ("reg ", "NAME_sK: NAME, held in the register before pipeline stage K"),
    ("1'b1 - ", "1'b1 - (X): the inverse of X. Verilator 5.006 can get ~X wrong among XORs"),
];

/// A bit of a port, and the pipeline stage in which it crosses from one section to the next.
type Crossing = (Net, usize);

pub(crate) fn write(netlist: &Netlist, schedule: &Schedule) -> Vec<Written> {
    let mut outputs: Vec<Crossing> =
        netlist.outputs().iter().map(|&net| (net, schedule.stages)).collect();
    let mut written = Vec::new();
    // Backwards, because a bit crosses into a section just when that section first reads it.
    for (index, section) in netlist.sections.iter().enumerate().rev() {
        let before = index.checked_sub(1).map(|index| &netlist.sections[index]);
        let gates = before.map_or(netlist.inputs, |before| before.end)..section.end;
        let reads = reads(netlist, schedule, gates.clone(), &outputs);
        let first_read = |net: &Net| reads.get(net).map_or(schedule.stage[net.0], |read| read.0);
        let inputs: Vec<Crossing> = match before {
            Some(before) => before.outputs.iter().map(|net| (*net, first_read(net))).collect(),
            None => (0..netlist.inputs).map(|net| (Net(net), 0)).collect(),
        };
        let born = inputs.iter().copied().chain(gates.map(|net| (Net(net), schedule.stage[net])));
        let writer = Writer { netlist, born: born.collect(), reads };
        let (body, ranks) = writer.body(&inputs, &outputs, schedule.sharing);
        let enables = schedule.sharing.map_or(0, |sharing| ranks.div_ceil(sharing));
        let mut ports = vec![Port::input("in", inputs.len()), Port::output("out", outputs.len())];
        ports.splice(..0, (enables > 0).then(|| Port::input("enable", enables).indexable()));
        ports.splice(..0, (ranks > 0).then(|| Port::input("clk", 1)));
        let used = LEGEND.iter().filter(|(mark, _)| body.0.contains(mark));
        let purpose = used.fold(section.purpose.clone(), |text, (_, line)| text + "\n" + line);
        let module = Module::new(section.module, &purpose, &ports, body);
        written.push(Written { module, enables, has_clock: ranks > 0, width: outputs.len() });
        outputs = inputs;
    }
    written.reverse();
    written
}

/// The first and the last stage in which a section reads each net.
fn reads(
    netlist: &Netlist,
    schedule: &Schedule,
    gates: Range<usize>,
    outputs: &[Crossing],
) -> BTreeMap<Net, (usize, usize)> {
    let by_gates = gates.flat_map(|gate| {
        support(&netlist.gates[gate].terms).into_iter().map(move |net| (net, schedule.stage[gate]))
    });
    let mut spans = BTreeMap::new();
    for (net, stage) in by_gates.chain(outputs.iter().copied()) {
        let (first, last) = spans.entry(net).or_insert((stage, stage));
        (*first, *last) = (stage.min(*first), stage.max(*last));
    }
    spans
}

struct Writer<'a> {
    netlist: &'a Netlist,
    /// The stage in which each of the section's nets is a wire. Later it is a register.
    born: BTreeMap<Net, usize>,
    reads: BTreeMap<Net, (usize, usize)>,
}

impl Writer<'_> {
    fn name(&self, net: Net, stage: usize) -> String {
        let name = &self.netlist.gates[net.0].name;
        if stage == self.born[&net] { name.clone() } else { format!("{name}_s{stage}") }
    }

    fn expression(&self, net: Net, stage: usize) -> String {
        let gate = &self.netlist.gates[net.0];
        let term = |&Term(a, b): &Term| match (self.name(a, stage), self.name(b, stage)) {
            (a, b) if a == b => a,
            (a, b) => format!("({a} & {b})"),
        };
        let sum = gate.terms.iter().map(term).reduce(|sum, term| sum + " ^ " + &term);
        let sum = sum.unwrap_or("1'b0".into());
        // Verilator 5.006 merges XORs that feed each other into one tree, and wrongly inverts each
        // AND that it finds below a NOT there. It takes `~`, `^ 1'b1` and `== 1'b0` for a NOT, but a
        // subtraction ends the tree. Synthesis makes an inverter of any of them.
        if gate.invert { format!("1'b1 - ({sum})") } else { sum }
    }

    /// The module's body, and the number of its stages that start with registers.
    fn body(
        &self,
        inputs: &[Crossing],
        outputs: &[Crossing],
        sharing: Option<usize>,
    ) -> (Text, usize) {
        let (mut text, mut ranks) = (Text::default(), 0);
        let last_stage = outputs.iter().map(|output| output.1).max().unwrap_or(0);
        for stage in 0..=last_stage {
            let held = |net: &Net| {
                self.born[net] < stage && self.reads.get(net).is_some_and(|r| stage <= r.1)
            };
            let registers: Vec<Net> = self.born.keys().copied().filter(held).collect();
            let wires: Vec<Net> =
                self.born.keys().copied().filter(|net| self.born[net] == stage).collect();
            if last_stage > 0 && registers.len() + wires.len() > 0 {
                text.blank().line(format!("// Stage {stage}"));
            }
            if !registers.is_empty() {
                text.list("reg ", registers.iter().map(|&net| self.name(net, stage)), ";");
                let guard = sharing.map(|sharing| format!("if (enable[{}]) ", ranks / sharing));
                text.line(format!("always @(posedge clk) {}begin", guard.unwrap_or_default()));
                for &net in &registers {
                    text.line(format!(
                        "    {} <= {};",
                        self.name(net, stage),
                        self.name(net, stage - 1)
                    ));
                }
                text.line("end");
                ranks += 1;
            }
            for net in wires {
                let value = match inputs.iter().position(|input| input.0 == net) {
                    Some(bit) => format!("in[{bit}]"),
                    None => self.expression(net, stage),
                };
                text.line(format!("wire {} = {value};", self.name(net, stage)));
            }
        }
        let bits = outputs.iter().rev().map(|&(net, stage)| self.name(net, stage));
        text.blank().list("assign out = {", bits, "};");
        (text, ranks)
    }
}
