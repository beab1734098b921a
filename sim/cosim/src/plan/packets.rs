//! Long runs of packets, back to back. They measure any message core's rate, and hold an interleaved
//! hash to its datasheet's.

use mqqsig_bundle::{IMIX, Interleaving};

use super::Plan;
use crate::bench::Stop;

/// The least count of results at which a rate is measured. A shorter run has too few packets to reach a steady rate.
const FULL_COUNT: usize = 1000;
/// A run that measures sends each length at least this often.
const REPEATS: usize = 8;
/// The most clocks that a run which measures may take, unless filling a buffer takes more.
const CYCLES: usize = 100_000;
/// The times that a run's packets would fill a buffer.
const BUFFERS: usize = 10;

impl Plan<'_, '_> {
    pub(super) fn packets(&mut self) -> Result<(), Stop> {
        let named = [("64", &[64][..]), ("1500", &[1500]), ("imix", &IMIX)];
        for (name, lengths) in named {
            if let Some(cycles) = self.run_of(lengths)? {
                self.bench.report.packet_cycles.insert(name.into(), cycles);
            }
        }
        let Some(Interleaving { longest, .. }) = self.bench.spec.interleaving() else {
            return Ok(());
        };
        let any = self.random.below(longest.min(1 << 20));
        let others = [longest, any].into_iter().filter(|it| ![64, 1500].contains(it));
        others.into_iter().try_for_each(|length| self.run_of(&[length]).map(drop))
    }

    /// Sends these lengths over and over. Gives the clocks for each packet, if the run was long enough to tell.
    fn run_of(&mut self, lengths: &[usize]) -> Result<Option<f64>, Stop> {
        let Some(hash) = self.bench.spec.hash_timing() else { return Ok(None) };
        let (expected, buffer) = (hash.packet_cycles(lengths), self.bench.spec.interleaving());
        let repeats_in = |cycles: usize| (cycles as f64 / expected) as usize / lengths.len();
        let filling = buffer.map_or(0, |it| repeats_in(BUFFERS * it.places * it.turn));
        let measures = self.count >= FULL_COUNT && filling.max(repeats_in(CYCLES)) >= REPEATS;
        let promised = buffer.filter(|it| matches!(lengths, [length] if *length <= it.longest));
        let repeats = match (measures, promised.is_some()) {
            (true, _) => filling.max(REPEATS),
            (false, true) => (filling * self.count.min(FULL_COUNT) / FULL_COUNT).max(3),
            (false, false) => return Ok(None),
        };

        let (frames, before) = (repeats * lengths.len(), self.bench.checked());
        let (mut sent, mut ends) = (0, Vec::new());
        while ends.len() < frames {
            if sent < frames && self.bench.waiting() < 2 {
                self.tell("packets");
                let length = lengths[sent % lengths.len()];
                let due = promised.map(|it| it.deadline(length, sent));
                self.bench.send(self.cases.of_length(length), due);
                sent += 1;
                continue;
            }
            self.bench.step()?;
            ends.resize(self.bench.checked() - before, self.bench.report.cycles);
        }
        self.bench.rest()?;
        Ok(measures.then(|| pace(&ends, lengths.len())))
    }
}

/// The clocks for each result, given the cycle on which each ended, and the number after which their
/// lengths repeat. The run's start and end are left out. Results come in bursts, so it takes the
/// mean over many pairs that lie far apart.
fn pace(ends: &[usize], period: usize) -> f64 {
    let steady = &ends[ends.len() / 4..ends.len() - ends.len() / 8];
    let apart = steady.len() / 2 / period * period;
    let pairs = steady.iter().zip(&steady[apart..]);
    let sum: usize = pairs.clone().map(|(earlier, later)| later - earlier).sum();
    (100.0 * sum as f64 / (pairs.len() * apart) as f64).round() / 100.0
}

#[test]
fn bursts_and_a_slow_start_do_not_move_the_pace() {
    let ends: Vec<_> = (0..1600).map(|k: usize| 5000 * k.min(9) + k / 20 * 160 + k % 20).collect();
    assert_eq!(pace(&ends, 1), 8.0);
}
