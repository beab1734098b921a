//! Places the registers: the fewest stages, and then the fewest flip-flops.

use super::closure::Closure;
use super::{Netlist, support};

/// The pipeline stage of every gate. Inputs are in stage 0, and a register follows the last stage.
pub(crate) struct Schedule {
    pub(super) stage: Vec<usize>,
    /// The registers on every path from an input to an output.
    pub stages: usize,
    /// How many neighbouring stages share a copy of the enable, or `None` if the pipeline never stalls. With one level
    /// of logic, the net that feeds the copies sets the clock rate, so there are fewer copies.
    pub(super) sharing: Option<usize>,
}

/// `time[later] >= time[earlier] + gap`.
struct Constraint {
    earlier: usize,
    later: usize,
    gap: isize,
}

impl Schedule {
    /// No registers at all.
    pub fn combinational(netlist: &Netlist) -> Self {
        Self { stage: vec![0; netlist.gates.len()], stages: 0, sharing: None }
    }

    /// This schedule with no enable, for a pipeline that never stalls.
    pub fn free_running(self) -> Self {
        Self { sharing: None, ..self }
    }

    /// At most `levels` gates between registers.
    ///
    /// A net takes one flip-flop for each stage from its own to its last reader's. That cost is
    /// linear and every constraint is a difference, so starting from the earliest schedule and
    /// delaying the most profitable set of gates until there is none reaches the minimum.
    pub fn pipelined(netlist: &Netlist, levels: usize) -> Self {
        let nets = netlist.gates.len();
        // The times: each net's stage, each net's last use, and a zero that cannot move.
        let (last_use, zero) = (|net: usize| nets + net, 2 * nets);
        let mut constraints = ordering(netlist, levels);
        let mut time = vec![0; zero + 1];
        let settle = |time: &mut [isize], constraints: &[Constraint]| {
            for c in constraints {
                time[c.later] = time[c.later].max(time[c.earlier] + c.gap);
            }
        };
        settle(&mut time, &constraints);
        let stages = 1 + time.iter().max().copied().unwrap_or(0);

        let mut bound = |earlier, later, gap| constraints.push(Constraint { earlier, later, gap });
        for (net, gate) in netlist.gates.iter().enumerate() {
            bound(net, zero, if net < netlist.inputs { 0 } else { 1 - stages });
            bound(net, last_use(net), 0);
            support(&gate.terms).iter().for_each(|read| bound(net, last_use(read.0), 0));
        }
        netlist.outputs().iter().for_each(|output| bound(zero, last_use(output.0), stages));
        settle(&mut time, &constraints);

        loop {
            let mut closure =
                Closure::new([vec![1; nets], vec![-1; nets], vec![i32::MIN]].concat());
            for c in constraints.iter().filter(|c| time[c.later] == time[c.earlier] + c.gap) {
                closure.require(c.earlier, c.later);
            }
            let delayed = closure.solve();
            if !delayed.contains(&true) {
                let stage = time[..nets].iter().map(|&stage| stage as usize).collect();
                return Self {
                    stage,
                    stages: stages as usize,
                    sharing: Some(if levels == 1 { 2 } else { 1 }),
                };
            }
            time.iter_mut().zip(delayed).for_each(|(time, delayed)| *time += isize::from(delayed));
        }
    }
}

/// A gate is no earlier than its inputs, and later than any gate too far back to share its stage.
/// The constraints come sorted by the later gate.
fn ordering(netlist: &Netlist, levels: usize) -> Vec<Constraint> {
    let mut constraints = Vec::new();
    // The longest delay from each net's inputs to the output of the gate in hand; 0 if out of reach.
    let mut reach = vec![0; netlist.gates.len()];
    let reads: Vec<_> = netlist.gates.iter().map(|gate| support(&gate.terms)).collect();
    let delay = |net: usize| if netlist.gates[net].far { levels.min(2) } else { 1 };
    for later in netlist.inputs..netlist.gates.len() {
        constraints.extend(reads[later].iter().map(|read| Constraint {
            earlier: read.0,
            later,
            gap: 0,
        }));
        reach[later] = delay(later);
        for earlier in (netlist.inputs..=later).rev() {
            match std::mem::take(&mut reach[earlier]) {
                0 => {}
                long if long > levels => constraints.push(Constraint { earlier, later, gap: 1 }),
                short => {
                    for read in reads[earlier].iter().filter(|read| read.0 >= netlist.inputs) {
                        reach[read.0] = reach[read.0].max(short + delay(read.0));
                    }
                }
            }
        }
    }
    constraints
}
