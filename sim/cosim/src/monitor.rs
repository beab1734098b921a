//! Watches a core's outputs on every cycle: values, order, timing and the stream rules.

use std::collections::VecDeque;

use super::cases::Case;
use super::drivers::Stream;
use super::report::{Mismatch, WrongResult};
use crate::{Pin, Simulator};

/// A frame whose first beat the core has taken.
pub(super) struct Flight {
    pub case: Case,
    /// The cycle on which its result must start, if the run is timed. An interleaved hash may be earlier.
    pub due: Option<usize>,
    /// The cycle on which its first beat was taken.
    pub began: usize,
    /// Its last beat has been taken too.
    pub complete: bool,
}

/// An error output, and the pulses that it has yet to give.
pub(super) struct Flag {
    pub name: String,
    pub pin: Pin,
    pub owed: usize,
}

pub(super) struct Monitor {
    pub pins: Stream,
    pub flags: Vec<Flag>,
    /// Oldest first. Frames that get no answer are not here.
    pub flights: VecDeque<Flight>,
    allows_early: bool,
    /// The bytes of the oldest result that have been taken.
    received: usize,
    /// A beat was on offer on the cycle before, and was not taken.
    stalled: bool,
    /// The latest result that a key of junk gave.
    pub junk: Vec<u8>,
    /// The cycle on which the first beat since the last reset was handed over.
    pub first_beat: Option<usize>,
    /// The clocks from the first beat of the frame that was answered last, to its result's first beat.
    pub latency: usize,
    /// Results that have left, with those for a key of junk.
    pub answered: usize,
    /// Verdicts among them that accepted a frame.
    pub accepted: usize,
    pub checked: usize,
    pub timed: usize,
}

impl Monitor {
    pub fn new(pins: Stream, flags: Vec<Flag>, allows_early: bool) -> Self {
        let (flights, junk) = (VecDeque::new(), Vec::new());
        Self {
            pins,
            flags,
            flights,
            allows_early,
            received: 0,
            stalled: false,
            junk,
            first_beat: None,
            latency: 0,
            answered: 0,
            accepted: 0,
            checked: 0,
            timed: 0,
        }
    }

    pub fn mismatch(
        &self,
        cycle: usize,
        what: &str,
        expected: impl ToString,
        found: impl ToString,
    ) -> Box<Mismatch> {
        Mismatch::new(cycle, what, expected, found).about(self.flights.front().map(|it| &it.case))
    }

    /// Forgets all that is in flight, and gives back the cases that went unanswered.
    pub fn reset(&mut self) -> Vec<Case> {
        (self.received, self.stalled, self.first_beat) = (0, false, None);
        self.flags.iter_mut().for_each(|flag| flag.owed = 0);
        self.flights.drain(..).map(|flight| flight.case).collect()
    }

    /// Judges the outputs before an edge. Returns whether a beat leaves on it.
    pub fn sample(&mut self, core: &Simulator, cycle: usize) -> Result<bool, Box<Mismatch>> {
        for index in 0..self.flags.len() {
            match &mut self.flags[index] {
                flag if !core.bit(flag.pin) => {}
                Flag { owed: 0, name, .. } => {
                    let what = format!("{name} is high with no bad frame to account for it");
                    return Err(self.mismatch(cycle, &what, 0, 1));
                }
                flag => flag.owed -= 1,
            }
        }
        self.adopt_junk(core);
        let Some(result_bytes) = self.judge(core, cycle)? else { return Ok(false) };
        self.stalled = !core.bit(self.pins.ready);
        if !self.stalled {
            self.first_beat.get_or_insert(cycle);
            if let (0, Some(oldest)) = (self.received, self.flights.front()) {
                self.latency = cycle - oldest.began;
            }
            self.received += core.get(self.pins.data).len();
        }
        if self.received >= result_bytes {
            (self.received, self.answered) = (0, self.answered + 1);
            self.accepted += usize::from(result_bytes == 1 && core.bit(self.pins.data));
            if let Some(flight) = self.flights.pop_front().filter(|flight| !flight.case.is_junk) {
                self.checked += 1;
                self.timed += usize::from(flight.due.is_some());
            }
        }
        Ok(!self.stalled)
    }

    /// With junk for a key any new beat is right, but it must then hold like any other.
    fn adopt_junk(&mut self, core: &Simulator) {
        if let Some(Flight { case: Case { is_junk: true, result: Some(result), .. }, .. }) =
            self.flights.front_mut()
            && !self.stalled
        {
            let data = core.get(self.pins.data);
            result[self.received..][..data.len()].copy_from_slice(data);
            self.junk.clone_from(result);
        }
    }

    /// If a beat is rightly on offer, the length of its result.
    fn judge(&self, core: &Simulator, cycle: usize) -> Result<Option<usize>, Box<Mismatch>> {
        let fault = |what, expected: &dyn ToString, found: &dyn ToString| {
            Err(self.mismatch(cycle, what, expected.to_string(), found.to_string()))
        };
        let (oldest, on) = (self.flights.front(), |cycle| format!("on cycle {cycle}"));
        let due = oldest.and_then(|flight| flight.due).filter(|_| self.received == 0);
        if !core.bit(self.pins.valid) {
            return match due {
                _ if self.stalled => fault("m_axis_tvalid fell before its beat was taken", &1, &0),
                Some(due) if cycle >= due => fault("a result is late", &on(due), &"none yet"),
                _ => Ok(None),
            };
        }
        let (data, complete) = (core.get(self.pins.data), oldest.filter(|flight| flight.complete));
        let Some(result) = complete.and_then(|flight| flight.case.result.as_ref()) else {
            return fault("a result came that no frame asked for", &"none", &hex::encode(data));
        };
        match due {
            Some(due) if cycle > due => return fault("a result is late", &on(due), &on(cycle)),
            Some(due) if cycle < due && !self.allows_early => {
                return fault("a result is early", &on(due), &on(cycle));
            }
            Some(_) | None => {}
        }
        let end = self.received + data.len();
        if data != &result[self.received..end] {
            let what =
                if self.stalled { "m_axis_tdata changed in a stall" } else { "a result is wrong" };
            let found = [&result[..self.received], data].concat();
            let mut mismatch =
                self.mismatch(cycle, what, hex::encode(&result[..end]), hex::encode(&found));
            mismatch.wrong_result =
                Some(WrongResult { expected: result.clone(), found, alone: false });
            return Err(mismatch);
        }
        match self.pins.last.map(|pin| u8::from(core.bit(pin))) {
            Some(last) if last != u8::from(end == result.len()) => {
                fault("m_axis_tlast is wrong", &(1 - last), &last)
            }
            _ => Ok(Some(result.len())),
        }
    }
}
