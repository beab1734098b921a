//! The phases of a run: exact timing, resets on each cycle, near misses, full queues and random traffic.

mod buffer;
mod keys;
mod packets;

use mqqsig_bundle::{CoreSpec, KeySource, SHORT};
use mqqsig_model::SecretKey;
use mqqsig_model::random::Random;

use super::bench::{Bench, Pacing, Stop};
use super::cases::{Case, Cases};
use super::drivers::Pauses;

struct Plan<'a, 'b> {
    bench: &'a mut Bench<'b>,
    cases: Cases<'b>,
    /// The user's key, if the core reads its key from a memory.
    stored: Option<SecretKey>,
    random: Random,
    count: usize,
    progress: &'a mut dyn FnMut(&str),
}

/// The phase that follows each of several starts from random registers.
pub(super) struct PowerUp {
    /// For a core that reads its key from a memory: junk for that memory, and a frame.
    junk: Option<(Vec<u8>, Case)>,
    junk_result: Option<Vec<u8>>,
}

impl PowerUp {
    pub fn new(spec: &CoreSpec, cases: &mut Cases, seed: &str) -> Self {
        let reads_key = spec.key() == KeySource::Memory;
        let bytes = cases.secret().filter(|_| reads_key && spec.adopted().is_none());
        let bytes = bytes.map(|key| key.to_raw().len());
        let junk = bytes.map(|bytes| {
            let key = Random::new("mqqsig junk", seed).bytes(bytes);
            (key, Case { is_junk: true, ..cases.good(SHORT) })
        });
        Self { junk, junk_result: None }
    }

    /// The shortest reset must be enough. The model has no answer for a key of junk, but Verilator
    /// draws each X anew at a start, so a result that has one differs between starts.
    pub fn run(&mut self, bench: &mut Bench, cases: &mut Cases) -> Result<(), Stop> {
        cases.secret().iter().for_each(|key| bench.store_key(&key.to_raw()));
        bench.reset_for(1)?;
        bench.send(cases.good(SHORT), Some(bench.timing.latency));
        bench.drain()?;
        let Some((key, case)) = &self.junk else { return Ok(()) };
        bench.store_key(key);
        bench.repeat_junk(case.clone(), &mut self.junk_result)
    }
}

pub(super) fn run<'b>(
    bench: &mut Bench<'b>,
    cases: Cases<'b>,
    count: usize,
    lengths: &[usize],
    seed: &str,
    progress: &mut dyn FnMut(&str),
) -> Result<(), Stop> {
    let reads_key = bench.spec.key() == KeySource::Memory;
    let stored = cases.secret().filter(|_| reads_key).cloned();
    stored.iter().for_each(|key| bench.store_key(&key.to_raw()));
    let random = Random::new("mqqsig plan", seed);
    let mut plan = Plan { bench, cases, stored, random, count, progress };
    plan.bench.reset()?;
    plan.secrecy()?;
    plan.timing()?;
    // A little random traffic comes early, since it finds most faults in the fewest cycles.
    plan.traffic(count / 25)?;
    plan.full_queues()?;
    plan.buffer()?;
    plan.resets()?;
    // A custom core makes no promise about a key that is spoiled, or changes under it.
    let is_generated = plan.bench.spec.adopted().is_none();
    if is_generated {
        plan.spoiled_keys()?;
        plan.changed_keys()?;
    }
    plan.near_misses()?;
    plan.burst(count / 4)?;
    plan.traffic(count - count / 4 - count / 25)?;
    if is_generated {
        plan.packets()?;
    }
    plan.own_lengths(lengths)
}

impl Plan<'_, '_> {
    fn tell(&mut self, phase: &str) {
        (self.progress)(&format!("{phase}: {} results checked", self.bench.checked()));
    }

    /// Queues a frame, and runs until the core has begun the frame before it.
    fn feed(&mut self, case: Case, due: Option<usize>) -> Result<(), Stop> {
        self.bench.send(case, due);
        while self.bench.waiting() > 1 {
            self.bench.step()?;
        }
        Ok(())
    }

    /// Frames back to back into an idle core, each result on the cycle that the manifest predicts.
    fn burst(&mut self, frames: usize) -> Result<(), Stop> {
        for index in 0..frames {
            let case = self.cases.timed();
            self.feed(case, self.bench.spec.result_cycle(index))?;
            if index % 16 == 0 {
                self.tell("exact timing");
            }
        }
        self.bench.rest()
    }

    fn timing(&mut self) -> Result<(), Stop> {
        let timing = self.bench.timing;
        for frames in [(self.count / 100).max(2 * timing.batch + 2), 1] {
            self.burst(frames)?;
        }
        if let Some(blocks) = timing.blocks {
            for more in [1, 3] {
                let length = SHORT + more * blocks.sha2.block_bytes();
                let due = timing.latency + blocks.further_cycles(length).min(1 << 20);
                self.bench.send(self.cases.good(length), Some(due));
                self.bench.rest()?;
            }
        }
        Ok(())
    }

    /// Cuts a frame off on each cycle of its way through the core, starting at the two ends, where
    /// most happens. The next frame must be right and on time.
    fn resets(&mut self) -> Result<(), Stop> {
        let latency = self.bench.timing.latency;
        let budget = if self.bench.key_rows.is_empty() { self.count / 3 } else { self.count / 25 };
        for index in 0..(latency + 2).min(budget) {
            self.tell("resets");
            self.bench.send(self.cases.good(SHORT), None);
            let cycles = match index % 2 {
                // The budget is too small to try every cycle of this core's frames, so a third of
                // the resets come at random.
                _ if budget < latency + 2 && index % 3 == 2 => self.random.below(latency + 2),
                0 => index / 2,
                _ => latency + 1 - index / 2,
            };
            (0..cycles).try_for_each(|_| self.bench.step())?;
            self.bench.reset()?;
            (0..self.random.below(2) * 8).try_for_each(|_| self.bench.step())?;
            self.bench.send(self.cases.good(SHORT), Some(latency));
            self.bench.drain()?;
            self.bench.reset()?;
        }
        // The last reset came straight after a result. If it failed to clear a timer, the timer
        // ends during these frames.
        self.burst(3)
    }

    /// Frames that differ from a good one in a single bit of the digest, or in a single null byte.
    fn near_misses(&mut self) -> Result<(), Stop> {
        let (misses, gaps) =
            (self.cases.near_misses(self.count / 3), self.cases.gaps(self.count / 2));
        // A signer answers no frame with a gap, so only a later result shows that they have all left.
        let closing = (!gaps.is_empty()).then(|| self.cases.short());
        for case in misses.into_iter().chain(gaps).chain(closing) {
            self.tell("near misses");
            self.feed(case, None)?;
        }
        self.bench.rest()
    }

    /// Stalls the sink, and sends frames until the core has stopped taking them. Gives their number.
    fn fill(&mut self, source: Pauses) -> Result<usize, Stop> {
        let sink = Pauses { left: usize::MAX, ..Pauses::default() };
        self.bench.pace(Pacing { source, sink, ..Pacing::default() });
        let patience = self.bench.timing.latency + self.bench.timing.period() + 20;
        let (mut frames, mut waited) = (0, 0);
        while waited < patience {
            if self.bench.waiting() == 0 && frames <= self.count / 2 {
                self.send_short_frames(1);
                (frames, waited) = (frames + 1, 0);
            }
            let waiting = self.bench.waiting();
            self.bench.step()?;
            waited = if self.bench.waiting() < waiting { 0 } else { waited + 1 };
        }
        Ok(frames)
    }

    /// Fills every queue. Then in turn the sink takes all at once, the sink takes so little that the
    /// queues stay full, and a reset empties them.
    fn full_queues(&mut self) -> Result<(), Stop> {
        let (mut round, mut sent) = (0, 0);
        while round < (self.count / 8).min(6) || sent < self.count / 20 {
            self.tell("full queues");
            let often = if round < 3 { 0 } else { [0, 30, 128][self.random.below(3)] };
            let frames = self.fill(Pauses { often, ..Pauses::default() })?;
            let (long_every, longest) = (self.result_beats(), 4 * self.bench.timing.period() + 8);
            let slow = Pauses { long_every, longest, ..Pauses::default() };
            let sink = if round % 3 == 1 { slow } else { Pauses::default() };
            if round % 3 == 2 {
                self.bench.reset()?;
                self.bench.pace(Pacing::default());
                self.bench.send(self.cases.good(SHORT), Some(self.bench.timing.latency));
            } else {
                self.bench.pace(Pacing { sink, ..Pacing::default() });
                self.send_short_frames(frames.min(20));
            }
            self.bench.drain()?;
            (round, sent) = (round + 1, sent + 2 * frames);
        }
        self.bench.pace(Pacing::default());
        self.bench.rest()
    }

    /// Queues short frames, with a few bad ones among them.
    fn send_short_frames(&mut self, frames: usize) {
        for _ in 0..frames {
            self.send_bad_frames();
            self.bench.send(self.cases.short(), None);
        }
    }

    /// Queues a random number of bad frames, which is usually none.
    fn send_bad_frames(&mut self) {
        while self.random.below(8) == 0
            && let Some(bad) = self.cases.bad()
        {
            self.bench.send(bad, None);
        }
    }

    fn result_beats(&self) -> usize {
        let spec = self.bench.spec;
        if spec.signs() { spec.params.bits().div_ceil(spec.bus_width) } else { 1 }
    }

    fn pacing(&mut self, frames: usize) -> Pacing {
        let (spec, timing) = (self.bench.spec, self.bench.timing);
        let beats = |bits: usize| frames * bits.div_ceil(spec.bus_width);
        let results = frames * self.result_beats();
        let random = &mut self.random;
        let mut pauses = |often: &[u8], beats: usize, longest| {
            let long_every = random.below(2) * beats.div_ceil(2);
            Pauses { often: often[random.below(often.len())], long_every, longest, left: 0 }
        };
        Pacing {
            // Long gaps outlast a block of the hash, and long stalls outlast several frames.
            source: pauses(
                &[0, 0, 30, 128, 220],
                beats(2 * spec.params.bits()),
                2 * timing.latency.min(1000) + 20,
            ),
            sink: pauses(&[0, 30, 128, 220], results, timing.latency + 8 * timing.period() + 20),
            key: pauses(&[0, 0, 0, 60], 10_000, 100),
            sink_waits: random.below(4) == 0,
        }
    }

    /// Short runs of frames, each with its own gaps and stalls, and bad frames among them. One run
    /// in three is cut off by a reset, and what it loses is sent again.
    fn traffic(&mut self, mut left: usize) -> Result<(), Stop> {
        let timing = self.bench.timing;
        let in_flight = (timing.latency as f64 / timing.interval) as usize + 3 * timing.batch;
        let mut again: Vec<Case> = Vec::new();
        while left > 0 || !again.is_empty() {
            self.tell("gaps, stalls and resets");
            if self.stored.is_some() && again.is_empty() {
                let is_fresh = self.random.below(3) == 0;
                self.change_key(is_fresh);
            }
            let frames = 1 + self.random.below(3 * in_flight.min(500));
            let pacing = self.pacing(frames);
            self.bench.pace(pacing);
            let fresh = frames.saturating_sub(again.len()).min(left);
            left -= fresh;
            again.extend((0..fresh).map(|_| self.cases.next()));
            for case in again.drain(..) {
                self.send_bad_frames();
                self.bench.send(case, None);
            }
            if self.random.below(3) > 0 {
                self.bench.drain()?;
                continue;
            }
            let (waiting, cycles) =
                (self.random.below(frames), self.random.below(timing.latency + 2));
            while self.bench.waiting() > waiting {
                self.bench.step()?;
            }
            (0..cycles).try_for_each(|_| self.bench.step())?;
            again = self.bench.reset()?;
            again.retain(|case| case.flag.is_none());
        }
        self.bench.pace(Pacing::default());
        self.bench.rest()?;
        self.change_key(false);
        Ok(())
    }
}
