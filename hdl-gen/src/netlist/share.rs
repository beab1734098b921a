//! A matrix over GF(2) as XOR gates, with the sums that rows have in common built once.

use std::collections::BTreeSet;

use super::{Net, Netlist};

/// Signals by number: the inputs, then the shared sums.
type Sum = BTreeSet<usize>;

/// The LUT4s that a function of `inputs` signals takes as a tree.
pub(crate) fn luts(inputs: usize) -> usize {
    inputs.saturating_sub(1).div_ceil(3)
}

/// A matrix with its shared sums found. It is no deeper than its heaviest row alone would be.
pub(crate) struct XorNetwork {
    shared: Vec<Sum>,
    rows: Vec<Sum>,
    /// 4^depth of each signal. A row fits in depth d while these add up to 4^d at most.
    loads: Vec<usize>,
    capacity: usize,
}

impl XorNetwork {
    /// `entry(row, column)` gives the matrix, which has no zero row.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> bool) -> Self {
        let rows: Vec<Sum> =
            (0..size).map(|r| (0..size).filter(|&c| entry(r, c)).collect()).collect();
        let capacity = round_up_to_depth(rows.iter().map(Sum::len).max().unwrap_or(1));
        let mut network = Self { shared: vec![], rows, loads: vec![1; size], capacity };
        let mut open: BTreeSet<usize> = (0..size).collect();
        while let Some(&row) = open.iter().max_by_key(|&&row| network.rows[row].len()) {
            let candidates = network.candidates(&network.rows[row]);
            let best = candidates.into_iter().map(|sum| (network.gain(&sum), sum)).max();
            match best {
                Some((gain, sum)) if gain > 0 => network.adopt(sum),
                _ => drop(open.remove(&row)),
            }
        }
        network
    }

    /// Parts of a row worth trying: all of a light row's, and the most common of a heavy one's.
    fn candidates(&self, row: &Sum) -> Vec<Sum> {
        let signals: Vec<usize> = row.iter().copied().collect();
        if signals.len() <= 4 {
            return vec![];
        }
        if signals.len() <= 7 {
            let masks =
                (0..1u32 << signals.len()).filter(|mask| (2..=4).contains(&mask.count_ones()));
            let pick = |mask: u32| (0..signals.len()).filter(move |i| mask >> i & 1 == 1);
            return masks.map(|mask| pick(mask).map(|i| signals[i]).collect()).collect();
        }
        let grow = |&first: &usize| {
            let mut sum = Sum::from([first]);
            let mut users: Vec<&Sum> =
                self.rows.iter().filter(|row| row.contains(&first)).collect();
            while sum.len() < 4 {
                let uses =
                    |signal: &&usize| users.iter().filter(|row| row.contains(signal)).count();
                let Some(&next) = row.difference(&sum).max_by_key(uses) else { break };
                users.retain(|row| row.contains(&next));
                sum.insert(next);
            }
            sum
        };
        signals.iter().step_by(3).map(grow).collect()
    }

    fn load(&self, sum: &Sum) -> usize {
        sum.iter().map(|&signal| self.loads[signal]).sum()
    }

    /// What is left of `row` beside `sum`, if that is shorter and shallow enough. A signal that
    /// the row lacks is added again to cancel it.
    fn remainder(&self, row: &Sum, sum: &Sum) -> Option<Sum> {
        let common = sum.iter().filter(|signal| row.contains(signal)).count();
        if 2 * common <= sum.len() + 1 {
            return None;
        }
        let rest = row ^ sum;
        (self.load(&rest) + self.gate_load(sum) <= self.capacity).then_some(rest)
    }

    fn gate_load(&self, sum: &Sum) -> usize {
        4 * sum.iter().map(|&signal| self.loads[signal]).max().unwrap_or(1)
    }

    /// In ninths of a LUT. Shorter rows count a little even when they take as many LUTs, since
    /// the next sum may tip them over.
    fn gain(&self, sum: &Sum) -> isize {
        let worth = |length: usize| (6 * luts(length) + length) as isize;
        let saved = |row: &Sum| Some(worth(row.len()) - worth(self.remainder(row, sum)?.len() + 1));
        self.rows.iter().filter_map(saved).sum::<isize>() - 9
    }

    fn adopt(&mut self, sum: Sum) {
        for row in 0..self.rows.len() {
            if let Some(mut rest) = self.remainder(&self.rows[row], &sum) {
                rest.insert(self.loads.len());
                self.rows[row] = rest;
            }
        }
        self.loads.push(self.gate_load(&sum));
        self.shared.push(sum);
    }

    /// Adds the gates, and inverts row i if `invert(i)`. Row i is named `name(i)`.
    pub fn build(
        &self,
        netlist: &mut Netlist,
        inputs: &[Net],
        name: impl Fn(usize) -> String,
        invert: impl Fn(usize) -> bool,
    ) -> Vec<Net> {
        let mut signals = inputs.to_vec();
        let terms = |signals: &[Net], sum: &Sum| sum.iter().map(|&i| signals[i].into()).collect();
        // A later sum may cancel every use of an earlier one.
        let mut used: Sum = self.rows.iter().flatten().copied().collect();
        for (k, sum) in self.shared.iter().enumerate().rev() {
            if used.contains(&(inputs.len() + k)) {
                used.extend(sum);
            }
        }
        for sum in &self.shared {
            let signal = signals.len();
            let net = if used.contains(&signal) {
                let first_user = self.rows.iter().position(|row| row.contains(&signal));
                let name =
                    format!("{}_shared{}", name(first_user.unwrap_or(0)), signal - inputs.len());
                netlist.sum(&name, terms(&signals, sum), false)
            } else {
                inputs[0]
            };
            signals.push(net);
        }
        let rows = self.rows.iter().enumerate();
        rows.map(|(i, row)| netlist.sum(&name(i), terms(&signals, row), invert(i))).collect()
    }
}

fn round_up_to_depth(signals: usize) -> usize {
    std::iter::successors(Some(4), |load| Some(load * 4)).find(|&load| load >= signals).unwrap_or(4)
}
