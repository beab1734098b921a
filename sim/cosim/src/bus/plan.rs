//! The phases of a wrapper's run: each wrong access, long frames, and random traffic.

use mqqsig_bundle::CoreSpec;
use mqqsig_model::SecretKey;
use mqqsig_model::random::Random;

use super::bench::Bench;
use super::master::{Access, Fault, junk, word};
use super::model::{CONTROL, DATA, ID, KEY, KIND, LENGTH, RESULT, STATUS, ZERO};
use crate::bench::{Stop, pace_of};
use crate::cases::Cases;

/// Cycles in which the bus itself is sure to move a word, whatever the master's pauses.
const SHORT_WAIT: usize = 300;

pub(super) struct Plan<'a, 'b> {
    pub bench: &'a mut Bench,
    pub spec: &'a CoreSpec,
    pub cases: Cases<'b>,
    pub random: Random,
    pub progress: &'a mut dyn FnMut(&str),
}

impl Plan<'_, '_> {
    pub fn run(&mut self, count: usize) -> Result<(), Stop> {
        self.bench.reset()?;
        self.bench.run(&[Access::read(STATUS), Access::read(ID)])?;
        self.load_key()?;
        self.refusals()?;
        self.resets()?;
        self.key_writes_in_resets()?;
        self.open_frames()?;
        while self.bench.model.checked < count {
            let (top, checked) = (&self.bench.report.top, self.bench.model.checked);
            (self.progress)(&format!("{top}: {checked} results checked"));
            let (start, frames) = (self.bench.report.cycles, 1 + self.random.below(3));
            self.traffic(frames, None)?;
            // The same traffic twice more, cut off at a random cycle: first by a reset, and then by CONTROL.
            let span = self.bench.report.cycles - start;
            self.bench.reset_at = Some(self.bench.report.cycles + self.random.below(span));
            self.traffic(frames, None)?;
            self.bench.reset_at = None;
            let end = self.bench.report.cycles + self.random.below(span);
            self.traffic(frames, Some(end))?;
            self.drop_frames()?;
            // More frames than the core holds, unless its queues are very long.
            let is_flood = checked < 4 || self.random.below(8) == 0;
            self.traffic(if is_flood { (count / 2).min(300) } else { 1 }, None)?;
            if self.bench.model.holds_key() && (is_flood || self.random.below(4) == 0) {
                let seed = junk(&mut self.random).to_string();
                self.cases.sign_with(SecretKey::from_seed(self.spec.params, &seed));
                self.load_key()?;
                self.traffic(1, None)?;
            }
        }
        self.long_frames(count)?;
        self.full_core(count.min(300))
    }

    fn drop_frames(&mut self) -> Result<(), Stop> {
        self.bench.run(&[Access::write(CONTROL, junk(&mut self.random) | 1)]).map(drop)
    }

    /// Loads the cases' key if the wrapper holds one, some of its words in two parts.
    fn load_key(&mut self) -> Result<(), Stop> {
        let key = self.cases.secret().filter(|_| self.bench.model.holds_key());
        let raw = key.map(SecretKey::to_raw).unwrap_or_default();
        for (address, bytes) in (KEY..).step_by(4).zip(raw.chunks(4)) {
            let first = if self.random.below(2) == 0 { 0xf } else { junk(&mut self.random) & 0xf };
            let parts = [first, first ^ 0xf].map(|strobes| {
                let lanes = word(&[0, 1, 2, 3].map(|lane| 0xff * (strobes >> lane & 1) as u8));
                let data = word(bytes) & lanes | junk(&mut self.random) & !lanes;
                Access { address, data: Some(data), strobes }
            });
            self.bench.run(&parts)?;
        }
        Ok(())
    }

    /// Accesses that must be refused now or do nothing, each as near to a useful one as can be.
    fn wrong_accesses(&mut self) -> Vec<Access> {
        let model = &self.bench.model;
        let (shortest, mut all) = (model.lengths.0, Vec::new());
        for register in [ID, STATUS, LENGTH, DATA, RESULT, CONTROL, KIND, ZERO, KEY, model.key_end]
        {
            let data = if register == LENGTH { shortest } else { junk(&mut self.random) | 1 };
            for address in (0..=12).map(|bit| (register ^ 1 << bit) & 0xfff) {
                all.extend([Access::read(address), Access::write(address, data)]);
            }
            all.extend((0..15).map(|strobes| Access { strobes, ..Access::write(register, data) }));
        }
        let lengths = (0..32).map(|bit| shortest ^ 1 << bit).chain([0, shortest.wrapping_sub(1)]);
        all.extend(lengths.map(|length| Access::write(LENGTH, length)));
        all.retain(|&access| model.serves(access) == Some(false) || model.is_harmless(access));
        all
    }

    /// Makes each wrong access to an idle core, inside a frame, and while a result waits.
    fn refusals(&mut self) -> Result<(), Stop> {
        for access in self.wrong_accesses() {
            self.bench.run(&[access])?;
            self.bench.run(&[Access::read(STATUS)])?;
            self.drop_frames()?;
        }
        let case = self.cases.good(9);
        self.bench.model.sending = Some(case);
        self.write_some(false)?;
        self.wait(|plan| plan.bench.model.has_room)?;
        self.refuse_all()?;
        self.write_rest()?;
        self.wait(|plan| plan.bench.model.has_result)?;
        self.refuse_all()?;
        self.traffic(0, None)
    }

    fn refuse_all(&mut self) -> Result<(), Stop> {
        self.wrong_accesses().chunks(3).try_for_each(|some| self.bench.run(some).map(drop))
    }

    /// Cuts off each kind of access by a reset, on each of its cycles. Nothing of it may stay.
    fn resets(&mut self) -> Result<(), Stop> {
        let length = self.bench.model.lengths.0.max(8);
        let writes = [(LENGTH, length), (DATA, 0), (CONTROL, 2), (ID, 0)];
        let writes = writes.map(|(address, data)| Access::write(address, data));
        for access in writes.into_iter().chain([ID, RESULT].map(Access::read)) {
            for delay in (0..5).cycle().take(80) {
                if access.address == DATA {
                    self.bench.run(&writes[..1])?;
                }
                self.bench.reset_at = Some(self.bench.report.cycles + delay);
                self.bench.run(&[access])?;
                self.bench.reset_at = None;
                self.bench.run(&[Access::read(STATUS)])?;
                self.bench.run(&[Access::read(CONTROL)])?;
                self.bench.run(&[Access::write(CONTROL, 1)])?;
            }
        }
        Ok(())
    }

    /// Offers junk for the key only while `rst` is high. Later signatures show whether it was stored.
    fn key_writes_in_resets(&mut self) -> Result<(), Stop> {
        for address in (KEY..self.bench.model.key_end).step_by(4) {
            self.bench.reset_at = Some(self.bench.report.cycles);
            self.bench.run(&[Access::write(address, junk(&mut self.random))])?;
        }
        Ok(())
    }

    /// Each high bit of LENGTH must keep a frame open after the bytes that the low bits ask for.
    fn open_frames(&mut self) -> Result<(), Stop> {
        let (shortest, longest) = self.bench.model.lengths;
        for length in (4..32).map(|bit| shortest + (1 << bit)).filter(|&it| it < longest) {
            self.drop_frames()?;
            self.bench.run(&[Access::write(LENGTH, length)])?;
            for _ in 0..shortest / 4 + 2 {
                self.wait(|plan| plan.bench.model.has_room)?;
                self.bench.run(&[Access::write(DATA, 0)])?;
            }
        }
        self.drop_frames()
    }

    /// Whole messages of 256 bytes and more, so that the count of bytes left borrows from each bit.
    /// The longest has over 64 KiB, unless the run is short or the hash is slow.
    fn long_frames(&mut self, count: usize) -> Result<(), Stop> {
        let Some(blocks) = self.spec.hash_timing().map(|it| it.blocks) else { return Ok(()) };
        let affordable =
            count.min(50) * (30_000 * blocks.sha2.block_bytes() / blocks.cycles).min(1400);
        let top = affordable.max(256).ilog2();
        for bit in (8..=top).filter(|&bit| bit < 11 || bit == top) {
            let length = (1 << bit) + self.random.below(1 << bit.min(10));
            (self.progress)(&format!("{}: a message of {length} bytes", self.bench.report.top));
            self.bench.model.sending = Some(self.cases.good(length));
            self.write_rest()?;
            self.traffic(0, None)?;
        }
        Ok(())
    }

    /// Sends up to `frames` frames and reads no result, until the core has long been at a standstill.
    /// STATUS cannot then be out of date, so the write for which it shows no room must be refused.
    fn full_core(&mut self, frames: usize) -> Result<(), Stop> {
        let mut moved = self.bench.report.cycles;
        while self.bench.model.due.len() < frames {
            (self.progress)(&format!("{}: a full core", self.bench.report.top));
            self.bench.model.sending.get_or_insert_with(|| self.cases.good(9));
            self.poll(moved)?;
            if self.bench.model.has_room {
                self.write_some(false)?;
                moved = self.bench.report.cycles;
            } else if self.bench.report.cycles - moved > 3 * self.frame_cycles() + SHORT_WAIT {
                if self.write_some(false)? {
                    let what = "a write for which STATUS shows no room";
                    let fault = Fault::new(what, "the error response", "it is served");
                    return Err(self.bench.stop(fault));
                }
                break;
            }
        }
        self.drop_frames()
    }

    /// The cycles that a frame may take once it is whole.
    fn frame_cycles(&self) -> usize {
        let timing = pace_of(self.spec);
        timing.latency + timing.period() + self.spec.backlog_cycles()
    }

    /// Reads STATUS. In a long wait it rests first, which is quicker to simulate.
    fn poll(&mut self, since: usize) -> Result<(), Stop> {
        let waited = self.bench.report.cycles - since;
        if waited > SHORT_WAIT {
            self.bench.rest(self.random.below(waited / 4))?;
        }
        self.bench.run(&[Access::read(STATUS)]).map(drop)
    }

    fn check_pace(&self, since: usize) -> Result<(), Stop> {
        let waited = self.bench.report.cycles - since;
        if waited < 4 * self.frame_cycles() + 10_000 {
            return Ok(());
        }
        let found = format!("none in {waited} cycles");
        Err(self.bench.stop(Fault::new("the core hangs", "room or a result", found)))
    }

    fn wait(&mut self, is_over: fn(&Self) -> bool) -> Result<(), Stop> {
        let since = self.bench.report.cycles;
        while !is_over(self) {
            self.check_pace(since)?;
            self.poll(since)?;
        }
        Ok(())
    }

    fn write_rest(&mut self) -> Result<(), Stop> {
        while self.bench.model.sending.is_some() {
            self.wait(|plan| plan.bench.model.has_room)?;
            self.write_some(false)?;
        }
        Ok(())
    }

    /// Tries the frame's next write, and if careless another after one that is sure of room.
    /// Gives whether any was served.
    fn write_some(&mut self, is_careless: bool) -> Result<bool, Stop> {
        let model = &self.bench.model;
        let Some(frame) = model.sending.as_ref().map(|case| &case.frame) else { return Ok(false) };
        let rest = &frame[frame.len() - model.left as usize..];
        let mut accesses = Vec::new();
        if model.left == 0 {
            accesses.push(Access::write(LENGTH, frame.len() as u32));
        }
        for bytes in rest.chunks(4).take(1 + usize::from(is_careless && model.has_room)) {
            let padded = [bytes, &self.random.bytes(4 - bytes.len())].concat();
            accesses.push(Access::write(DATA, word(&padded)));
        }
        // A 64-bit bus writes the other word of the pair with no strobe, before or after.
        let (useful, place) = (accesses.len(), self.random.below(accesses.len() + 1));
        let pair = Access::write(accesses[0].address ^ 4, junk(&mut self.random));
        let read = Access::read([ID, CONTROL, KIND, ZERO][self.random.below(4)]);
        for extra in [Access { strobes: 0, ..pair }, read] {
            if model.is_harmless(extra) && self.random.below(2) == 0 {
                accesses.insert(place, extra);
            }
        }
        Ok(self.bench.run(&accesses)? > accesses.len() - useful)
    }

    /// Tries to read a word of RESULT, or several. Gives whether any was served.
    fn read_some(&mut self, most: usize) -> Result<bool, Stop> {
        let mut accesses = vec![Access::read(RESULT); 1 + self.random.below(most)];
        let writes = self.random.below(2);
        accesses.extend(vec![Access::write(CONTROL, junk(&mut self.random) & !1); writes]);
        Ok(self.bench.run(&accesses)? > writes)
    }

    /// Sends frames and reads their results, until all are done, a reset cuts in, or cycle `end`.
    ///
    /// In half of the runs the processor also makes wrong accesses, and often does not ask STATUS
    /// first. With over three frames it reads nothing until the core has stopped taking them.
    fn traffic(&mut self, mut frames: usize, end: Option<usize>) -> Result<(), Stop> {
        let (is_careless, mut hoards) = (self.random.below(2) == 0, frames > 3);
        let (resets, mut moved) = (self.bench.report.resets, self.bench.report.cycles);
        while self.bench.report.resets == resets
            && end.is_none_or(|it| self.bench.report.cycles < it)
        {
            self.check_pace(moved)?;
            if frames > 0 && self.bench.model.sending.is_none() {
                (self.bench.model.sending, frames) = (Some(self.cases.next()), frames - 1);
            }
            let (model, waited) = (&self.bench.model, self.bench.report.cycles - moved);
            if model.sending.is_none() && model.due.is_empty() {
                break;
            }
            hoards &= model.sending.is_some() && waited < self.frame_cycles() + SHORT_WAIT;
            let is_blind = is_careless && self.random.below(2) == 0;
            let has_moved = match self.random.below(16) {
                0 if is_careless && waited < SHORT_WAIT => {
                    let wrong = self.wrong_accesses();
                    let some = [(); 2].map(|()| wrong[self.random.below(wrong.len())]);
                    self.bench.run(&some).map(|_| false)?
                }
                1..8 if model.sending.is_some() && (model.has_room || is_blind) => {
                    self.write_some(is_careless)?
                }
                8..15 if !hoards && (model.has_result || is_blind) => {
                    self.read_some(if is_careless { 3 } else { 1 })?
                }
                _ => self.poll(moved).map(|()| false)?,
            };
            if has_moved {
                moved = self.bench.report.cycles;
            }
        }
        Ok(())
    }
}
