//! Long runs of packets, back to back. They measure any message core's rate and its latency under load, and hold an
//! interleaved hash to its datasheet's.

use mqqsig_bundle::{IMIX, Interleaving};

use super::Plan;
use crate::Load;
use crate::bench::Stop;

/// The least count of results at which a rate is measured. A shorter run has too few packets to reach a steady rate.
const FULL_COUNT: usize = 1000;
/// A run that measures sends each length at least this often.
const REPEATS: usize = 8;
/// The most clocks that a run which measures may take, unless filling a buffer takes more.
const CYCLES: usize = 100_000;
/// The times that a run's packets would fill a buffer.
const BUFFERS: usize = 10;

/// When each result of a run ended, and its latency.
#[derive(Default)]
struct Results {
    ends: Vec<usize>,
    latencies: Vec<usize>,
}

impl Plan<'_, '_> {
    pub(super) fn packets(&mut self) -> Result<(), Stop> {
        let named = [("64", &[64][..]), ("1500", &[1500]), ("imix", &IMIX)];
        for (name, lengths) in named {
            if let Some(load) = self.run_of(lengths)? {
                self.bench.report.packet_cycles.insert(name.into(), load.packet_cycles);
                self.bench.report.packet_latency.insert(name.into(), load.most_latency);
            }
        }
        let Some(Interleaving { longest, .. }) = self.bench.spec.interleaving() else {
            return Ok(());
        };
        let any = self.random.below(longest.min(1 << 20));
        let others = [longest, any].into_iter().filter(|it| ![64, 1500].contains(it));
        others.into_iter().try_for_each(|length| self.run_of(&[length]).map(drop))
    }

    /// Measures the user's own lengths. The list may be long, so it is sent once, and then only as much
    /// more as a steady state takes.
    pub(super) fn own_lengths(&mut self, lengths: &[usize]) -> Result<(), Stop> {
        if lengths.is_empty() {
            return Ok(());
        }
        let margin = self.filling(lengths).max(REPEATS * self.bench.timing.batch);
        let results = self.back_to_back(lengths, lengths.len() + margin)?;
        self.bench.report.lengths = Some(results.load(lengths, margin));
        Ok(())
    }

    /// The packets of these lengths that would fill the core's buffer [`BUFFERS`] times, or 0 if it has none.
    fn filling(&self, lengths: &[usize]) -> usize {
        self.bench.spec.interleaving().map_or(0, |it| {
            ((BUFFERS * it.places * it.turn) as f64 / it.hash.packet_cycles(lengths)) as usize
        })
    }

    /// Sends these lengths over and over. Gives what was measured, if the run was long enough to tell.
    fn run_of(&mut self, lengths: &[usize]) -> Result<Option<Load>, Stop> {
        let Some(hash) = self.bench.spec.hash_timing() else { return Ok(None) };
        let filling = self.filling(lengths) / lengths.len();
        let affordable = (CYCLES as f64 / hash.packet_cycles(lengths)) as usize / lengths.len();
        let measures = self.count >= FULL_COUNT && filling.max(affordable) >= REPEATS;
        let repeats = match (measures, self.promised(lengths).is_some()) {
            (true, _) => filling.max(REPEATS),
            (false, true) => (filling * self.count.min(FULL_COUNT) / FULL_COUNT).max(3),
            (false, false) => return Ok(None),
        };
        let frames = repeats * lengths.len();
        let results = self.back_to_back(lengths, frames)?;
        Ok(measures.then(|| results.load(lengths, frames)))
    }

    /// The core's sizes, if it promises a rate for these lengths.
    fn promised(&self, lengths: &[usize]) -> Option<Interleaving> {
        self.bench
            .spec
            .interleaving()
            .filter(|it| matches!(lengths, [length] if *length <= it.longest))
    }

    /// The longest message behind a buffer that is full of the shortest, which is the worst case of the latency under load.
    pub(super) fn behind_a_full_buffer(
        &mut self,
        longest: usize,
        ahead: usize,
    ) -> Result<(), Stop> {
        let lengths = [vec![0; ahead], vec![longest]].concat();
        self.back_to_back(&lengths, lengths.len()).map(drop)
    }

    /// Sends this many frames to an idle core, with these lengths over and over.
    fn back_to_back(&mut self, lengths: &[usize], frames: usize) -> Result<Results, Stop> {
        let (promised, buffer) = (self.promised(lengths), self.bench.spec.interleaving());
        let bounded = buffer.filter(|it| lengths.iter().all(|&length| length <= it.longest));
        self.bench.most_latency = bounded.map(Interleaving::loaded_latency);
        let (before, mut sent, mut results) = (self.bench.checked(), 0, Results::default());
        while results.ends.len() < frames {
            if sent < frames && self.bench.waiting() < 2 {
                self.tell("packets");
                let length = lengths[sent % lengths.len()];
                let due = promised.map(|it| it.deadline(length, sent));
                self.bench.send(self.cases.of_length(length), due);
                sent += 1;
                continue;
            }
            self.bench.step()?;
            results.ends.resize(self.bench.checked() - before, self.bench.report.cycles);
            results.latencies.resize(results.ends.len(), self.bench.latest_latency());
        }
        self.bench.most_latency = None;
        self.bench.rest()?;
        Ok(results)
    }
}

impl Results {
    /// The figures for a run that repeated these `lengths`. A part of `margin` results is left out of the means at
    /// the run's start, and a smaller part at its end.
    fn load(&self, lengths: &[usize], margin: usize) -> Load {
        let steady = margin / 4..self.ends.len() - margin / 8;
        let mean = |list: &[usize]| list.iter().sum::<usize>() as f64 / list.len() as f64;
        let cycles = pace(&self.ends[steady.clone()], lengths.len());
        let rounded = |value: f64| (100.0 * value).round() / 100.0;
        Load {
            packets: self.ends.len(),
            packet_cycles: rounded(cycles),
            bits_per_cycle: rounded(8.0 * mean(lengths) / cycles),
            mean_latency: mean(&self.latencies[steady]).round() as usize,
            most_latency: self.latencies.iter().copied().max().unwrap_or(0),
        }
    }
}

/// The clocks for each result, given the cycle on which each ended, and the number after which their
/// lengths repeat. Results come in bursts, so it takes the mean over many pairs that lie far apart.
fn pace(ends: &[usize], period: usize) -> f64 {
    let apart = (ends.len() / 2 / period).max(1) * period;
    let pairs = ends.iter().zip(&ends[apart..]);
    let sum: usize = pairs.clone().map(|(earlier, later)| later - earlier).sum();
    sum as f64 / (pairs.len() * apart) as f64
}

#[test]
fn bursts_and_a_slow_start_do_not_move_the_figures() {
    let ends = (0..1600).map(|k: usize| 5000 * k.min(9) + k / 20 * 160 + k % 20).collect();
    let latencies = (0..1600).map(|k| if k == 3 { 900 } else { 100 }).collect();
    let Load { packet_cycles, bits_per_cycle, mean_latency, most_latency, .. } =
        Results { ends, latencies }.load(&[40], 1600);
    assert_eq!((packet_cycles, bits_per_cycle, mean_latency, most_latency), (8.0, 40.0, 100, 900));
}
