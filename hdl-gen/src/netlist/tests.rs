//! Each pass keeps the function, and the bound that it promises.

use mqqsig_model::random::Random;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

impl Netlist {
    /// The outputs for 64 sets of inputs at once.
    pub(crate) fn evaluate(&self, inputs: &[u64]) -> Vec<u64> {
        let mut values = inputs.to_vec();
        for gate in &self.gates[self.inputs..] {
            let start = if gate.invert { u64::MAX } else { 0 };
            values
                .push(gate.terms.iter().fold(start, |sum, t| sum ^ values[t.0.0] & values[t.1.0]));
        }
        self.outputs().iter().map(|net| values[net.0]).collect()
    }
}

/// For each bit on a bus, its value in each of 64 vectors.
pub(crate) fn sliced(vectors: &[Vec<u8>]) -> Vec<u64> {
    let word = |i| (0..64).map(|k| u64::from(crate::verilog::bus_bit(&vectors[k], i)) << k).sum();
    (0..8 * vectors[0].len()).map(word).collect()
}

fn words(random: &mut Random, count: usize) -> Vec<u64> {
    (0..count).map(|_| random.below(usize::MAX) as u64).collect()
}

fn random_terms(random: &mut Random, nets: &[Net]) -> Vec<Term> {
    let mut terms = Vec::new();
    for _ in 0..2 + random.below(12) {
        let [a, b] = [(); 2].map(|()| nets[random.below(nets.len())]);
        let term = if random.below(2) == 0 { Term(a, b) } else { a.into() };
        if !terms.contains(&term) {
            terms.push(term);
        }
    }
    terms
}

fn flip_flops(netlist: &Netlist, stage: &[usize], stages: usize) -> usize {
    let mut last = stage.to_vec();
    for (gate, &stage) in netlist.gates.iter().zip(stage) {
        support(&gate.terms).iter().for_each(|net| last[net.0] = last[net.0].max(stage));
    }
    netlist.outputs().iter().for_each(|net| last[net.0] = stages);
    last.iter().zip(stage).map(|(last, stage)| last - stage).sum()
}

/// No gate reads a later stage, and no stage is deeper than `levels`.
fn is_legal(netlist: &Netlist, stage: &[usize], levels: usize) -> bool {
    let mut depth = vec![0; netlist.gates.len()];
    (netlist.inputs..netlist.gates.len()).all(|net| {
        let reads = support(&netlist.gates[net].terms);
        let same_stage = reads.iter().filter(|read| stage[read.0] == stage[net]);
        depth[net] = 1 + same_stage.map(|read| depth[read.0]).max().unwrap_or(0);
        depth[net] <= levels && reads.iter().all(|read| stage[read.0] <= stage[net])
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(64) })]

    #[test]
    fn packing_keeps_the_sum(seed: u64, invert: bool) {
        let mut random = Random::new("test", &seed.to_string());
        let (mut netlist, inputs) = Netlist::new(12);
        let terms = random_terms(&mut random, &inputs);
        let sum = netlist.sum("sum", terms.clone(), invert);
        netlist.end_section("test", "", &[sum]);
        let values = words(&mut random, 12);
        let expected = terms.iter().fold(0, |sum, t| sum ^ values[t.0.0] & values[t.1.0]);
        prop_assert_eq!(netlist.evaluate(&values), [if invert { !expected } else { expected }]);
        prop_assert!(netlist.gates.iter().all(|gate| support(&gate.terms).len() <= 4));
    }

    #[test]
    fn sharing_keeps_the_matrix_and_its_depth(seed: u64, sparseness in 2..6usize) {
        let mut random = Random::new("test", &seed.to_string());
        let matrix: Vec<Vec<bool>> =
            (0..16).map(|r| (0..16).map(|c| r == c || random.below(sparseness) == 0).collect()).collect();
        let (mut netlist, inputs) = Netlist::new(16);
        let network = XorNetwork::new(16, |r, c| matrix[r][c]);
        let outputs = network.build(&mut netlist, &inputs, |i| format!("row{i}"), |_| false);
        netlist.end_section("test", "", &outputs);
        let units: Vec<u64> = (0..16).map(|c| 1 << c).collect();
        let rows: Vec<u64> = matrix.iter().map(|row| (0..16).map(|c| u64::from(row[c]) << c).sum()).collect();
        prop_assert_eq!(netlist.evaluate(&units), rows);
        prop_assert!(netlist.gates.iter().all(|gate| gate.level <= 2));
    }

    #[test]
    fn a_schedule_is_legal_and_no_single_move_saves_a_register(seed: u64, levels in 1..5usize) {
        let mut random = Random::new("test", &seed.to_string());
        let (mut netlist, mut nets) = Netlist::new(6);
        for _ in 0..12 {
            let terms = random_terms(&mut random, &nets);
            nets.push(netlist.sum("sum", terms, true));
        }
        netlist.end_section("test", "", &nets[15..]);
        let Schedule { stage, stages, .. } = Schedule::pipelined(&netlist, levels);
        prop_assert!(is_legal(&netlist, &stage, levels));
        let deepest = netlist.gates.iter().map(|gate| gate.level).max().unwrap();
        prop_assert_eq!(stages, deepest.div_ceil(levels));
        for (net, other) in (6..stage.len()).flat_map(|net| (0..stages).map(move |other| (net, other))) {
            let mut moved = stage.clone();
            moved[net] = other;
            if is_legal(&netlist, &moved, levels) {
                prop_assert!(flip_flops(&netlist, &moved, stages) >= flip_flops(&netlist, &stage, stages));
            }
        }
    }
}
