//! The phases for a core that reads its key at run time.

use std::collections::VecDeque;

use mqqsig_bundle::frames::Beat;
use mqqsig_model::{Profile, SecretKey};

use super::Plan;
use crate::bench::{Pacing, Stop};
use crate::cases::Case;

impl Plan<'_, '_> {
    /// Takes a `runtime` signer and its twin through whole frames, bad frames, stalls, resets and
    /// rests. The twin then leaves, since it doubles the cost of a clock.
    pub(super) fn secrecy(&mut self) -> Result<(), Stop> {
        if self.bench.twin.is_none() {
            return Ok(());
        }
        for round in 0..(self.count / 60).max(2) {
            self.tell("the ports with two keys");
            let pacing = self.pacing(1);
            self.bench.pace(pacing);
            self.bench.send(self.cases.short(), None);
            if round % 2 == 0 {
                let cycles = self.random.below(self.bench.timing.latency + 2);
                (0..cycles).try_for_each(|_| self.bench.step())?;
                self.bench.reset()?;
            } else if let Some(bad) = self.cases.bad() {
                self.bench.send(bad, None);
            }
            self.bench.drain()?;
            (0..300).try_for_each(|_| self.bench.step())?;
        }
        self.bench.twin = None;
        self.bench.pace(Pacing::default());
        self.bench.reset().map(drop)
    }

    /// A key stream that is too short, too long or fails its checksum must refuse a valid pair.
    pub(super) fn spoiled_keys(&mut self) -> Result<(), Stop> {
        let rows = self.bench.key_rows.clone();
        let Some(end) = rows.back().cloned() else { return Ok(()) };
        self.tell("spoiled keys");
        let mut short = rows.clone();
        short.remove(rows.len() - 2);
        self.refuse_key(short, "frame_error")?;
        self.cut_key_after_full_pass(&end)?;
        // Rows of zeros leave every sum as it is. The large counts of extra rows would look right
        // to a counter that wraps.
        let zeros = Beat { data: vec![0; end.data.len()], last: false, ..end };
        for extra in [1, 1 << 16, 1 << 17, 1 << 15, 1 << 14].into_iter().take(1 + self.count / 100)
        {
            let mut long = rows.clone();
            long[rows.len() - 1].last = false;
            long.extend(vec![zeros.clone(); extra]);
            long[rows.len() - 1 + extra].last = true;
            self.refuse_key(long, "frame_error")?;
            self.accept_key()?;
        }
        if self.bench.spec.params.profile() == Profile::Supercop {
            // Only the checksum row is wrong, so the pair is still valid. Each of its bits has a turn.
            for bit in (0..8 * zeros.data.len()).take(1 + self.count / 3) {
                self.tell("spoiled keys");
                let mut flipped = rows.clone();
                flipped[rows.len() - 1].data[bit / 8] ^= 1 << (bit % 8);
                self.refuse_key(flipped, "key_error")?;
            }
            self.accept_key()?;
        }
        Ok(())
    }

    /// A key of one row ends while the verdicts of the pass before it are still leaving.
    fn cut_key_after_full_pass(&mut self, end: &Beat) -> Result<(), Stop> {
        let (rows, lanes) = (self.bench.key_rows.clone(), self.bench.timing.batch);
        if lanes == 1 {
            return Ok(());
        }
        self.bench.rest()?;
        self.bench.stream_key(rows.iter().chain(&rows).chain([end]).cloned().collect());
        // The first frame has a pass to itself, in which the others fill the lanes.
        (0..=lanes).for_each(|_| self.bench.send(self.cases.good(55), None));
        self.refuse("frame_error")
    }

    fn refuse_key(&mut self, rows: VecDeque<Beat>, flag: &'static str) -> Result<(), Stop> {
        self.bench.stream_key(rows);
        self.refuse(flag)
    }

    fn refuse(&mut self, flag: &'static str) -> Result<(), Stop> {
        let refusal = Case { result: Some(vec![0]), flag: Some(flag), ..self.cases.good(55) };
        self.bench.send(refusal, None);
        self.bench.drain()
    }

    fn accept_key(&mut self) -> Result<(), Stop> {
        self.bench.stream_key(self.bench.key_rows.clone());
        self.bench.send(self.cases.good(55), None);
        self.bench.drain()
    }

    /// Stores the user's key, or a fresh one, and signs the cases with it from now on.
    pub(super) fn change_key(&mut self, is_fresh: bool) {
        let Some(mut key) = self.stored.clone() else { return };
        if is_fresh {
            key = SecretKey::from_seed(key.params(), &hex::encode(self.random.bytes(16)));
            self.bench.report.other_keys += 1;
        }
        self.bench.store_key(&key.to_raw());
        self.cases.sign_with(key);
    }

    /// Other keys and junk take turns in the memory, each from the clock after a result's last beat.
    /// Every frame must be on time.
    pub(super) fn changed_keys(&mut self) -> Result<(), Stop> {
        let Some(bytes) = self.stored.as_ref().map(|key| key.to_raw().len()) else { return Ok(()) };
        let due = Some(self.bench.timing.latency);
        for round in 0..(self.count / 25).max(3) {
            self.tell("other keys, and junk");
            let junk = [0x00, 0xff].get(round).map(|&byte| vec![byte; bytes]);
            self.bench.store_key(&junk.unwrap_or_else(|| self.random.bytes(bytes)));
            self.bench.send(Case { is_junk: true, ..self.cases.good(55) }, due);
            self.bench.drain()?;
            self.bench.report.junk_keys += 1;
            for is_fresh in [true, false] {
                self.change_key(is_fresh);
                self.bench.send(self.cases.good(55), due);
                self.bench.drain()?;
            }
        }
        Ok(())
    }
}
