//! Packs a long sum into four-input gates, early terms first.

use super::{Net, Netlist, Term, support};

/// With more terms than this, gates are filled without a search.
const SEARCHED_TERMS: usize = 9;

/// Gates in building order. A net past the netlist's end stands for one of them.
#[derive(Clone, Default)]
struct Plan {
    gates: Vec<Vec<Term>>,
    levels: Vec<usize>,
}

impl Netlist {
    /// The XOR of one term or more: as shallow as the search finds, and then as small.
    pub fn sum(&mut self, name: &str, terms: Vec<Term>, invert: bool) -> Net {
        if let [Term(a, b)] = terms[..]
            && a == b
            && !invert
        {
            return a;
        }
        let mut gates = self.plan(terms, Plan::default()).gates;
        let root = gates.pop().expect("a plan ends with its root");
        for (part, terms) in gates.into_iter().enumerate() {
            self.gate(format!("{name}_part{part}"), terms, false);
        }
        self.gate(name.to_owned(), root, invert)
    }

    fn plan(&self, mut terms: Vec<Term>, so_far: Plan) -> Plan {
        let level = |net: Net| match self.gates.get(net.0) {
            Some(gate) => gate.level,
            None => so_far.levels[net.0 - self.gates.len()],
        };
        let arrival = |term: &Term| level(term.0).max(level(term.1));
        let with_gate = |gate: &[Term]| {
            let mut plan = so_far.clone();
            plan.levels.push(1 + gate.iter().map(arrival).max().unwrap_or(0));
            plan.gates.push(gate.to_vec());
            plan
        };
        if support(&terms).len() <= 4 {
            return with_gate(&terms);
        }
        terms.sort_by_key(arrival);
        let mut fullest: Vec<Term> = Vec::new();
        for &term in &terms {
            fullest.push(term);
            if support(&fullest).len() > 4 {
                fullest.pop();
            }
        }
        let fewest = if terms.len() > SEARCHED_TERMS { fullest.len() } else { 1 };
        let gates = (fewest..=fullest.len()).rev().map(|count| &fullest[..count]);
        let plans = gates.filter(|gate| support(gate).len() > 1).map(|gate| {
            let mut rest: Vec<Term> =
                terms.iter().copied().filter(|term| !gate.contains(term)).collect();
            rest.push(Net(self.gates.len() + so_far.gates.len()).into());
            self.plan(rest, with_gate(gate))
        });
        plans
            .min_by_key(|plan| (plan.levels.last().copied(), plan.gates.len()))
            .expect("five nets or more leave room for a gate of two")
    }
}
