//! The phases of a run: exact timing, resets on each cycle, spoiled and changed keys, and random traffic.

use mqqsig_hdl::KeySource;
use mqqsig_model::random::Random;
use mqqsig_model::{Profile, SecretKey};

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

pub(super) fn run<'b>(
    bench: &mut Bench<'b>,
    cases: Cases<'b>,
    count: usize,
    seed: &str,
    progress: &mut dyn FnMut(&str),
) -> Result<(), Stop> {
    let reads_key = bench.manifest.architecture.describe().key == KeySource::Memory;
    let stored = cases.secret().filter(|_| reads_key).cloned();
    stored.iter().for_each(|key| bench.store_key(&key.to_raw()));
    let random = Random::new("mqqsig plan", seed);
    let mut plan = Plan { bench, cases, stored, random, count, progress };
    plan.bench.reset()?;
    plan.timing()?;
    plan.resets()?;
    plan.spoiled_keys()?;
    plan.changed_keys()?;
    plan.traffic()
}

impl Plan<'_, '_> {
    fn tell(&mut self, phase: &str) {
        (self.progress)(&format!("{phase}: {} results checked", self.bench.checked()));
    }

    /// Frames back to back into an idle core, each result on the cycle that the manifest predicts.
    fn burst(&mut self, frames: usize) -> Result<(), Stop> {
        for index in 0..frames {
            self.bench.send(self.cases.timed(), Some(self.bench.manifest.result_cycle(index)));
            while self.bench.waiting() > 1 {
                self.bench.step()?;
            }
            if index % 16 == 0 {
                self.tell("exact timing");
            }
        }
        self.bench.rest()
    }

    fn timing(&mut self) -> Result<(), Stop> {
        let manifest = self.bench.manifest;
        for frames in [(self.count / 4).max(2 * manifest.batch + 2), 1] {
            self.burst(frames)?;
        }
        if let (Some(bytes), Some(cycles)) = (manifest.block_bytes, manifest.block_cycles) {
            let (bytes, cycles) = (bytes.min(1 << 16), cycles.min(1 << 16));
            let second = manifest.second_block_cycles.unwrap_or(cycles).min(1 << 16);
            for more in [0, 2] {
                let due = manifest.latency + second + more * cycles;
                self.bench.send(self.cases.good(55 + (1 + more) * bytes), Some(due));
                self.bench.rest()?;
            }
        }
        Ok(())
    }

    /// Cuts a frame off on each cycle of its way through the core, starting at the two ends, where
    /// most happens. The next frame must be right and on time.
    fn resets(&mut self) -> Result<(), Stop> {
        let latency = self.bench.manifest.latency;
        let budget = if self.bench.key_rows.is_empty() { self.count / 3 } else { self.count / 25 };
        for index in 0..(latency + 2).min(budget) {
            self.tell("resets");
            self.bench.send(self.cases.good(55), None);
            let cycles = match index % 2 {
                // This core's frames are too long for the two ends ever to meet.
                _ if self.stored.is_some() && index % 3 == 2 => self.random.below(latency + 2),
                0 => index / 2,
                _ => latency + 1 - index / 2,
            };
            (0..cycles).try_for_each(|_| self.bench.step())?;
            self.bench.reset()?;
            (0..self.random.below(2) * 8).try_for_each(|_| self.bench.step())?;
            self.bench.send(self.cases.good(55), Some(latency));
            self.bench.drain()?;
            self.bench.reset()?;
        }
        Ok(())
    }

    /// A key stream that is too short, too long or fails its checksum must refuse a valid pair.
    fn spoiled_keys(&mut self) -> Result<(), Stop> {
        let rows = self.bench.key_rows.clone();
        let Some(end) = rows.back().cloned() else { return Ok(()) };
        self.tell("spoiled keys");
        let (mut short, mut long, mut flipped) = (rows.clone(), rows.clone(), rows.clone());
        short.remove(rows.len() - 2);
        long.insert(rows.len() - 1, mqqsig_hdl::frames::Beat { last: false, ..end });
        flipped[rows.len() - 1].data[0] ^= 1;
        let has_checksum = self.bench.manifest.profile == Profile::Supercop;
        let faults = [(short, "frame_error"), (long, "frame_error"), (flipped, "key_error")];
        for (spoiled, flag) in faults.into_iter().take(2 + usize::from(has_checksum)) {
            self.bench.stream_key(spoiled);
            self.bench.send(
                Case { result: Some(vec![0]), flag: Some(flag), ..self.cases.good(55) },
                None,
            );
            self.bench.drain()?;
            self.bench.stream_key(rows.clone());
            self.bench.send(self.cases.good(55), None);
            self.bench.drain()?;
        }
        Ok(())
    }

    /// Stores the user's key, or a fresh one, and signs the cases with it from now on.
    fn change_key(&mut self, is_fresh: bool) {
        let Some(mut key) = self.stored.clone() else { return };
        if is_fresh {
            key = SecretKey::from_seed(key.params(), &hex::encode(self.random.bytes(16)));
        }
        self.bench.store_key(&key.to_raw());
        self.cases.sign_with(key);
    }

    /// Other keys and junk take turns in the memory, each from the clock after a result's last beat.
    /// Every frame must be on time.
    fn changed_keys(&mut self) -> Result<(), Stop> {
        let Some(bytes) = self.stored.as_ref().map(|key| key.to_raw().len()) else { return Ok(()) };
        let due = Some(self.bench.manifest.latency);
        for round in 0..(self.count / 25).max(3) {
            self.tell("other keys, and junk");
            let junk = [0x00, 0xff].get(round).map(|&byte| vec![byte; bytes]);
            self.bench.store_key(&junk.unwrap_or_else(|| self.random.bytes(bytes)));
            self.bench.send(Case { is_junk: true, ..self.cases.good(55) }, due);
            self.bench.drain()?;
            for is_fresh in [true, false] {
                self.change_key(is_fresh);
                self.bench.send(self.cases.good(55), due);
                self.bench.drain()?;
            }
        }
        Ok(())
    }

    fn pacing(&mut self, frames: usize) -> Pacing {
        let (manifest, period) = (self.bench.manifest, self.bench.period());
        let beats = |bits: usize| frames * bits.div_ceil(manifest.bus_width);
        let results = if manifest.architecture.is_signer() { beats(manifest.bits) } else { frames };
        let random = &mut self.random;
        let mut pauses = |often: &[u8], beats: usize, longest| {
            let long_every = random.below(2) * beats.div_ceil(2);
            Pauses { often: often[random.below(often.len())], long_every, longest, left: 0 }
        };
        Pacing {
            // Long gaps outlast a block of the hash, and long stalls let every queue fill.
            source: pauses(
                &[0, 0, 30, 128, 220],
                beats(2 * manifest.bits),
                2 * manifest.latency.min(1000) + 20,
            ),
            sink: pauses(&[0, 30, 128, 220], results, manifest.latency + 8 * period + 20),
            key: pauses(&[0, 0, 0, 60], 10_000, 100),
            sink_waits: random.below(4) == 0,
        }
    }

    /// Short runs of frames, each with its own gaps and stalls, and bad frames among them. One run
    /// in three is cut off by a reset, and what it loses is sent again.
    fn traffic(&mut self) -> Result<(), Stop> {
        let manifest = self.bench.manifest;
        let in_flight = (manifest.latency as f64 / manifest.interval) as usize + 3 * manifest.batch;
        let mut again: Vec<Case> = Vec::new();
        let mut left = self.count - self.count / 4;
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
                while self.random.below(8) == 0
                    && let Some(bad) = self.cases.bad()
                {
                    self.bench.send(bad, None);
                }
                self.bench.send(case, None);
            }
            if self.random.below(3) > 0 {
                self.bench.drain()?;
                continue;
            }
            let (waiting, cycles) =
                (self.random.below(frames), self.random.below(manifest.latency + 2));
            while self.bench.waiting() > waiting {
                self.bench.step()?;
            }
            (0..cycles).try_for_each(|_| self.bench.step())?;
            again = self.bench.reset()?;
            again.retain(|case| case.flag.is_none());
        }
        self.bench.pace(Pacing::default());
        self.bench.rest()
    }
}
