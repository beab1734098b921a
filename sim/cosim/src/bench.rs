//! The one testbench: it runs a core a clock at a time, between the drivers and the monitor.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use mqqsig_bundle::frames::{Beat, beats};
use mqqsig_bundle::{CoreSpec, KeySource, Timing};
use mqqsig_model::PublicKey;
use mqqsig_model::random::Random;
use mqqsig_toolchain::check_interrupt;

use super::cases::Case;
use super::drivers::{KeyMemory, Pauses, Sender, Stream};
use super::layout::Layout;
use super::monitor::{Flag, Flight, Monitor};
use super::report::{Mismatch, Report, WrongResult};
use super::twin::{Leak, Twin};
use crate::{Error, Pin, Simulator};

/// The clocks for which a custom core may move no beat, before it counts as hanging.
const CUSTOM_PATIENCE: usize = 1_000_000;

/// What ends a run early.
pub(super) enum Stop {
    Mismatch(Box<Mismatch>),
    OutOfTime,
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// When a run must end, if it has a time limit.
#[derive(Clone, Copy)]
pub(super) struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(limit: Option<Duration>) -> Self {
        Self(limit.map(|limit| Instant::now() + limit))
    }

    /// Fails once the deadline has passed, or the user has interrupted.
    pub fn check(self) -> Result<(), Stop> {
        check_interrupt().map_err(Error::from)?;
        if self.0.is_some_and(|end| Instant::now() > end) { Err(Stop::OutOfTime) } else { Ok(()) }
    }
}

/// How the testbench treats the streams. The default never holds anything back.
#[derive(Clone, Copy, Default)]
pub(super) struct Pacing {
    pub source: Pauses,
    pub key: Pauses,
    pub sink: Pauses,
    /// The sink is ready only once it has seen `tvalid`, which the stream rules allow.
    pub sink_waits: bool,
}

/// A core's timing. An adopted core that has not been timed gets traffic as if it were the quickest possible.
pub(super) fn pace_of(spec: &CoreSpec) -> Timing {
    spec.timing().unwrap_or(Timing { latency: 0, interval: 1.0, batch: 1, blocks: None })
}

pub(super) struct Bench<'a> {
    pub spec: &'a CoreSpec,
    /// What the traffic is sized by.
    pub timing: Timing,
    /// A `streamed` verifier's key, a row a beat. Empty for other cores.
    pub key_rows: VecDeque<Beat>,
    /// A second `runtime` signer, which has had every clock that the core has.
    pub twin: Option<Twin>,
    /// The level of `rst` that resets the core. It is high, except in a search for a slip.
    pub resets_on: bool,
    /// The most clocks from each frame's first beat to its result's, while the load is one that the core gives a bound for.
    pub most_latency: Option<usize>,
    core: Simulator,
    clk: Pin,
    rst: Pin,
    random: Random,
    source: Sender,
    key: Option<Sender>,
    memory: Option<KeyMemory>,
    monitor: Monitor,
    pacing: Pacing,
    /// Frames whose first beat is yet to be taken, and their results' cycles counted from `origin`.
    waiting: VecDeque<(Case, Option<usize>)>,
    origin: Option<usize>,
    in_frame: bool,
    /// Cycles since a beat moved, leaving out those on which the testbench held one back.
    waited: usize,
    /// The blocks of the frames since the last reset that get no answer. They may still fill an interleaved hash's buffer.
    unanswered_blocks: usize,
    deadline: Deadline,
    pub report: Report,
}

impl<'a> Bench<'a> {
    pub fn new(
        core: Simulator,
        spec: &'a CoreSpec,
        key: &PublicKey,
        seed: &str,
        deadline: Deadline,
    ) -> Result<Self, Error> {
        if let Some(adopted) = spec.adopted() {
            adopted.check_ports(spec.params, spec.bus_width, &core.ports()?)?;
        }
        let mut flags = Vec::new();
        for port in spec.ports() {
            let pin = core.pin(&port.name)?;
            if (core.width(pin), core.is_input(pin)) != (port.width, port.is_input) {
                let direction = if port.is_input { "input" } else { "output" };
                return Err(Error::Port(format!("{}-bit {direction} {}", port.width, port.name)));
            }
            if port.name.ends_with("_error") {
                flags.push(Flag { name: port.name, pin, owed: 0 });
            }
        }
        let (mut random, mut key_rows) = (Random::new("mqqsig bench", seed), VecDeque::new());
        let mut key_sender = None;
        if spec.key() == KeySource::Stream {
            key_rows = beats(key.as_raw(), 8 * key.params().key_row_bytes(), &mut random).into();
            key_sender = Some(Sender::new(Stream::find(&core, "s_axis_key")?, true));
        }
        let reads_key = spec.key() == KeySource::Memory;
        Ok(Self {
            spec,
            timing: pace_of(spec),
            memory: reads_key.then(|| KeyMemory::find(&core)).transpose()?,
            key_rows,
            twin: None,
            resets_on: true,
            most_latency: None,
            clk: core.pin("clk")?,
            rst: core.pin("rst")?,
            random,
            source: Sender::new(Stream::find(&core, "s_axis")?, false),
            key: key_sender,
            monitor: Monitor::new(
                Stream::find(&core, "m_axis")?,
                flags,
                spec.interleaving().is_some(),
            ),
            core,
            pacing: Pacing::default(),
            waiting: VecDeque::new(),
            origin: None,
            in_frame: false,
            waited: 0,
            unanswered_blocks: 0,
            deadline,
            report: Report::default(),
        })
    }

    /// Closes the waveform, and gives the counts.
    pub fn finish(self) -> Result<Report, Error> {
        self.core.close()?;
        Ok(Report { checked: self.monitor.checked, timed: self.monitor.timed, ..self.report })
    }

    pub fn checked(&self) -> usize {
        self.monitor.checked
    }

    /// The results that have left, checked or not.
    pub fn answered(&self) -> usize {
        self.monitor.answered
    }

    /// The verdicts among them that accepted a frame.
    pub fn accepted(&self) -> usize {
        self.monitor.accepted
    }

    /// The frames that the core has begun to take, and has not answered.
    pub fn in_flight(&self) -> usize {
        self.monitor.flights.len()
    }

    /// The latency of the first frame after a reset, once its result has begun.
    pub fn latency(&self) -> Option<usize> {
        Some(self.monitor.first_beat? - self.origin?)
    }

    /// The latency of the frame that was answered last.
    pub fn latest_latency(&self) -> usize {
        self.monitor.latency
    }

    /// The latest result that was not compared with the model's, as when the key is junk.
    pub fn latest_junk(&self) -> &[u8] {
        &self.monitor.junk
    }

    pub fn pace(&mut self, pacing: Pacing) {
        (self.pacing, self.source.pauses) = (pacing, pacing.source);
        self.key.iter_mut().for_each(|key| key.pauses = pacing.key);
    }

    /// Streams these rows from now on. The core must be idle, and the first row must be the usual key's first row.
    pub fn stream_key(&mut self, rows: VecDeque<Beat>) {
        self.key.iter_mut().for_each(|key| key.beats.clone_from(&rows));
    }

    /// Fills a `runtime` signer's memory. No frame may be in the core, and the next can be timed.
    pub fn store_key(&mut self, raw: &[u8]) {
        self.memory.iter_mut().for_each(|memory| memory.bytes = raw.to_vec());
        self.origin = None;
    }

    /// Sends a frame whose key is junk. It must give the `earlier` result, which the first call fills.
    pub fn repeat_junk(&mut self, case: Case, earlier: &mut Option<Vec<u8>>) -> Result<(), Stop> {
        self.send(case, None);
        self.drain()?;
        let (monitor, cycle) = (&self.monitor, self.report.cycles);
        let expected = earlier.get_or_insert_with(|| monitor.junk.clone());
        if *expected == monitor.junk {
            return Ok(());
        }
        let what = "with junk for a key, a result depends on an unknown value";
        let expected = format!("{}, as after another start", hex::encode(expected));
        Err(Stop::Mismatch(monitor.mismatch(cycle, what, expected, hex::encode(&monitor.junk))))
    }

    /// Queues a frame. `due` counts from the first beat that is taken after a rest or a reset.
    /// A custom core is held to no cycle.
    pub fn send(&mut self, case: Case, due: Option<usize>) {
        let layout = if self.source.pins.keep.is_some() { &case.layout } else { &Layout::Dense };
        let beats = layout.cut(&case.frame, self.spec.bus_width, &mut self.random);
        self.source.beats.extend(beats);
        self.twin.iter_mut().for_each(|twin| twin.expect(&case));
        self.waiting.push_back((case, due.filter(|_| self.spec.adopted().is_none())));
    }

    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Holds `rst` for one cycle or a few, with the streams as they are. Gives back the unanswered
    /// cases.
    pub fn reset(&mut self) -> Result<Vec<Case>, Stop> {
        let cycles = [1, 1, 2, 5][self.random.below(4)];
        self.reset_for(cycles)
    }

    pub fn reset_for(&mut self, cycles: usize) -> Result<Vec<Case>, Stop> {
        self.report.resets += usize::from(self.is_busy());
        for _ in 0..cycles {
            self.drive();
            self.core.set_bit(self.rst, self.resets_on);
            self.core.eval().map_err(|error| self.stopped(error))?;
            self.compare_twin()?;
            self.core.tick(self.clk).map_err(|error| self.stopped(error))?;
            self.report.cycles += 1;
            if self.core.bit(self.monitor.pins.valid) {
                let what = "m_axis_tvalid is high in a reset, after its first edge";
                return Err(Stop::Mismatch(self.monitor.mismatch(self.report.cycles, what, 0, 1)));
            }
        }
        self.core.set_bit(self.rst, !self.resets_on);
        self.source.restart(VecDeque::new());
        self.key.iter_mut().for_each(|key| key.restart(self.key_rows.clone()));
        (self.origin, self.in_frame, self.waited, self.unanswered_blocks) = (None, false, 0, 0);
        let mut dropped = self.monitor.reset();
        dropped.extend(self.waiting.drain(..).map(|(case, _)| case));
        Ok(dropped)
    }

    pub fn is_busy(&self) -> bool {
        !self.source.beats.is_empty() || !self.monitor.flights.is_empty()
    }

    /// Runs until every frame is answered.
    pub fn drain(&mut self) -> Result<(), Stop> {
        while self.is_busy() || self.monitor.flags.iter().any(|flag| flag.owed > 0) {
            self.step()?;
        }
        Ok(())
    }

    /// Drains, and waits until the core is idle. Nothing may come out meanwhile.
    pub fn rest(&mut self) -> Result<(), Stop> {
        self.drain()?;
        self.origin = None;
        (0..self.timing.period() + 64).try_for_each(|_| self.step())
    }

    /// Returns whether the testbench is holding back a beat.
    fn drive(&mut self) -> bool {
        let (core, random, out) = (&mut self.core, &mut self.random, self.monitor.pins);
        let ready =
            !self.pacing.sink.now(random) && (!self.pacing.sink_waits || core.bit(out.valid));
        core.set_bit(out.ready, ready);
        let key_held = self.key.as_mut().is_some_and(|key| key.drive(core, random));
        self.source.drive(core, random) || key_held || (core.bit(out.valid) && !ready)
    }

    pub fn step(&mut self) -> Result<(), Stop> {
        let held = self.drive();
        self.core.eval().map_err(|error| self.stopped(error))?;
        let taken =
            self.source.sample(&self.core, &mut self.random).map(|last| self.took(last)).is_some();
        if let Some(key) = &mut self.key {
            key.sample(&self.core, &mut self.random);
        }
        let given = self.monitor.sample(&self.core, self.report.cycles);
        let given = given.map_err(|mismatch| self.with_whole_result(mismatch))?;
        if given {
            self.pacing.sink.after_beat(&mut self.random);
        }
        self.waited = if taken || given { 0 } else { self.waited + usize::from(!held) };
        let rows = self.key.as_ref().map_or(0, |key| key.beats.len());
        let patience = match self.spec.adopted() {
            Some(_) => CUSTOM_PATIENCE,
            None => 4 * (self.timing.latency + self.timing.period()) + rows + 1000,
        };
        if self.waited > patience && self.waited > patience + self.buffered_cycles() {
            return Err(self.hung());
        }
        self.tick()?;
        self.deadline.check()
    }

    /// The clocks that an interleaved hash may work with no beat moving: on the oldest frame, and on the frames
    /// before it that get no answer.
    fn buffered_cycles(&self) -> usize {
        let Some(blocks) = self.spec.interleaving().map(|it| it.hash.blocks) else { return 0 };
        let oldest = self.monitor.flights.front().map_or(0, |it| it.case.frame.len());
        let unanswered = blocks.cycles.saturating_mul(self.unanswered_blocks);
        blocks.further_cycles(oldest).saturating_add(unanswered).min(self.spec.backlog_cycles())
    }

    /// A mismatch shows a result up to its first wrong beat. This takes the other beats too, if they come.
    fn with_whole_result(&mut self, mut mismatch: Box<Mismatch>) -> Stop {
        if let Some(WrongResult { expected, found, .. }) = &mut mismatch.wrong_result {
            let Stream { ready, valid, data, .. } = self.monitor.pins;
            for _ in 0..4 * expected.len() {
                if found.len() >= expected.len() {
                    break;
                }
                self.core.set_bit(ready, true);
                if self.core.tick(self.clk).is_ok() && self.core.bit(valid) {
                    found.extend(self.core.get(data));
                }
            }
        }
        Stop::Mismatch(mismatch)
    }

    /// One clock edge, of the core and of the key's memory.
    fn tick(&mut self) -> Result<(), Stop> {
        let has_frame = !self.monitor.flights.is_empty();
        let read = self.memory.as_ref().map(|it| it.read(&self.core, has_frame, &mut self.random));
        let byte = read.transpose().map_err(|address| {
            let (what, expected) = ("key_addr is outside the key", "less than 2n + 81");
            Stop::Mismatch(self.monitor.mismatch(self.report.cycles, what, expected, address))
        })?;
        self.compare_twin()?;
        self.core.tick(self.clk).map_err(|error| self.stopped(error))?;
        if let (Some(memory), Some(byte)) = (&self.memory, byte) {
            memory.show(&mut self.core, byte);
        }
        self.report.cycles += 1;
        Ok(())
    }

    /// Takes the twin through the coming edge.
    fn compare_twin(&mut self) -> Result<(), Stop> {
        let Some(twin) = &mut self.twin else { return Ok(()) };
        let leak = twin.follow(&self.core, !self.monitor.flights.is_empty());
        let Some(Leak { what, core, twin }) = leak.map_err(|error| self.stopped(error))? else {
            return Ok(());
        };
        let expected = format!("{twin}, as with another key and other data");
        Err(Stop::Mismatch(self.monitor.mismatch(self.report.cycles, &what, expected, core)))
    }

    fn took(&mut self, last: bool) {
        if !self.in_frame
            && let Some((case, due)) = self.waiting.pop_front()
        {
            let origin = *self.origin.get_or_insert(self.report.cycles);
            for flag in self.monitor.flags.iter_mut().filter(|flag| case.flag == Some(&flag.name)) {
                flag.owed += 1;
                self.report.bad_frames += 1;
            }
            if case.result.is_some() {
                let began = self.report.cycles;
                let bounds =
                    [due.map(|due| origin + due), self.most_latency.map(|most| began + most)];
                let due = bounds.into_iter().flatten().min();
                self.monitor.flights.push_back(Flight { case, due, began, complete: false });
            } else if let Some(sizes) = self.spec.interleaving() {
                self.unanswered_blocks += sizes.hash.blocks.sha2.blocks(case.frame.len());
            }
        }
        self.in_frame = !last;
        if let Some(flight) = self.monitor.flights.back_mut() {
            flight.complete |= last;
        }
    }

    fn hung(&self) -> Stop {
        let expected = match self.monitor.flags.iter().find(|flag| flag.owed > 0) {
            Some(flag) if !self.is_busy() => format!("a pulse on {}", flag.name),
            _ if self.monitor.flights.front().is_some_and(|flight| flight.complete) => {
                "a result".into()
            }
            _ => "s_axis_tready".into(),
        };
        let found = format!("none in {} cycles", self.waited);
        let oldest = self.monitor.flights.front().map(|flight| &flight.case);
        let case = oldest.or(self.waiting.front().map(|(case, _)| case));
        Stop::Mismatch(
            Mismatch::new(self.report.cycles, "the core hangs", expected, found).about(case),
        )
    }

    /// The end of a run in which the core takes ever more frames.
    pub fn swallowed(&self) -> Stop {
        let (what, found) = ("the core hangs", format!("none for {} frames", self.in_flight()));
        Stop::Mismatch(self.monitor.mismatch(self.report.cycles, what, "a result", found))
    }

    fn stopped(&self, error: Error) -> Stop {
        let Some([what, expected, found]) = error.fault_of_core() else {
            return Stop::Error(error);
        };
        Stop::Mismatch(self.monitor.mismatch(self.report.cycles, what, expected, found))
    }
}
