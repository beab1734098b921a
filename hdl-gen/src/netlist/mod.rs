//! The logic that depends on a key, as a graph of gates that each fit one LUT4.

mod closure;
mod pack;
mod schedule;
mod share;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use schedule::Schedule;
pub(crate) use share::{XorNetwork, luts};
#[cfg(test)]
pub(crate) use tests::sliced;
pub(crate) use write::{Written, write};

/// One bit: an input, or a gate's output. A gate reads only nets with a lower number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Net(usize);

/// The AND of two nets. A net by itself is its own square.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Term(pub Net, pub Net);

impl From<Net> for Term {
    fn from(net: Net) -> Self {
        Self(net, net)
    }
}

/// The distinct nets that some terms read.
fn support(terms: &[Term]) -> Vec<Net> {
    let mut nets: Vec<Net> = terms.iter().flat_map(|term| [term.0, term.1]).collect();
    nets.sort();
    nets.dedup();
    nets
}

/// The XOR of terms over at most four nets. An input has no terms.
struct Gate {
    name: String,
    terms: Vec<Term>,
    invert: bool,
    /// Gates on the longest path from an input, this one included.
    level: usize,
    /// Its inputs come from all over the chip, so the wires take as long as another gate.
    far: bool,
}

/// A run of gates that becomes one module. It reads only the outputs of the section before it.
struct Section {
    module: &'static str,
    /// A paragraph, and then a line for each kind of name that its gates have.
    purpose: String,
    /// One past its last net.
    end: usize,
    outputs: Vec<Net>,
}

/// Combinational logic. Registers are placed afterwards, by a [`Schedule`].
pub(crate) struct Netlist {
    inputs: usize,
    gates: Vec<Gate>,
    sections: Vec<Section>,
}

impl Netlist {
    /// An empty netlist, and its inputs.
    pub fn new(inputs: usize) -> (Self, Vec<Net>) {
        let input =
            |i| Gate { name: format!("in{i}"), terms: vec![], invert: false, level: 0, far: false };
        let netlist = Self { inputs, gates: (0..inputs).map(input).collect(), sections: vec![] };
        (netlist, (0..inputs).map(Net).collect())
    }

    /// The XOR of terms that read at most four nets.
    pub fn gate(&mut self, name: String, terms: Vec<Term>, invert: bool) -> Net {
        let level =
            1 + support(&terms).iter().map(|net| self.gates[net.0].level).max().unwrap_or(0);
        self.gates.push(Gate { name, terms, invert, level, far: false });
        Net(self.gates.len() - 1)
    }

    /// The XOR of the nets that `mask` selects. It must select one at least.
    pub fn form(&mut self, name: &str, nets: &[Net], mask: u8) -> Net {
        let terms = nets.iter().enumerate().filter(|(i, _)| mask >> i & 1 == 1);
        self.sum(name, terms.map(|(_, &net)| net.into()).collect(), false)
    }

    /// Marks the gates that `build` adds as reading from all over the chip.
    pub fn far<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.gates.len();
        let built = build(self);
        self.gates[start..].iter_mut().for_each(|gate| gate.far = true);
        built
    }

    /// Closes a section. `outputs` are distinct.
    pub fn end_section(
        &mut self,
        module: &'static str,
        purpose: impl Into<String>,
        outputs: &[Net],
    ) {
        self.sections.push(Section {
            module,
            purpose: purpose.into(),
            end: self.gates.len(),
            outputs: outputs.to_vec(),
        });
    }

    fn outputs(&self) -> &[Net] {
        self.sections.last().map_or(&[], |section| &section.outputs)
    }
}
