//! The testbench's side of each input stream and of the key port, and the pauses that it makes.

use std::collections::VecDeque;

use mqqsig_bundle::frames::Beat;
use mqqsig_model::random::Random;

use crate::{Error, Pin, Simulator};

/// How often one side of a stream holds back.
#[derive(Clone, Copy, Default)]
pub(super) struct Pauses {
    /// Of 256 cycles, those that it skips.
    pub often: u8,
    /// After one beat in this many it pauses for long. 0 for never.
    pub long_every: usize,
    /// The most cycles in a long pause.
    pub longest: usize,
    pub left: usize,
}

impl Pauses {
    pub fn now(&mut self, random: &mut Random) -> bool {
        let paused = self.left > 0 || (self.often > 0 && random.byte() < self.often);
        self.left = self.left.saturating_sub(1);
        paused
    }

    pub fn after_beat(&mut self, random: &mut Random) {
        if self.long_every > 0 && random.below(self.long_every) == 0 {
            self.left = random.below(self.longest);
        }
    }
}

/// The pins of one AXI4-Stream.
#[derive(Clone, Copy)]
pub(super) struct Stream {
    pub data: Pin,
    pub keep: Option<Pin>,
    pub last: Option<Pin>,
    pub valid: Pin,
    pub ready: Pin,
}

impl Stream {
    pub fn find(core: &Simulator, prefix: &str) -> Result<Self, Error> {
        let pin = |signal| core.pin(&format!("{prefix}_t{signal}"));
        let (keep, last) = (pin("keep").ok(), pin("last").ok());
        Ok(Self { data: pin("data")?, keep, last, valid: pin("valid")?, ready: pin("ready")? })
    }

    /// A beat crosses on the coming edge.
    pub fn moves(self, core: &Simulator) -> bool {
        core.bit(self.valid) && core.bit(self.ready)
    }
}

/// Sends beats by the stream rules, and shows junk between them.
pub(super) struct Sender {
    pub pins: Stream,
    pub beats: VecDeque<Beat>,
    pub pauses: Pauses,
    /// Each beat that is taken goes to the back again, as a key's rows do.
    pub repeats: bool,
    offering: bool,
    shows_junk: bool,
}

impl Sender {
    pub fn new(pins: Stream, repeats: bool) -> Self {
        Self {
            pins,
            beats: VecDeque::new(),
            pauses: Pauses::default(),
            repeats,
            offering: false,
            shows_junk: false,
        }
    }

    /// Takes back the beat on offer, as only a reset allows, and starts on others.
    pub fn restart(&mut self, beats: VecDeque<Beat>) {
        (self.beats, self.offering) = (beats, false);
    }

    /// Sets the pins for the coming edge. Returns whether a beat is being held back.
    pub fn drive(&mut self, core: &mut Simulator, random: &mut Random) -> bool {
        if self.offering {
            return false;
        }
        let (pins, paused) = (self.pins, self.pauses.now(random));
        let beat = self.beats.front().filter(|_| !paused);
        let mut show = |data: &[u8], keep: &[u8], last: bool| {
            core.set(pins.data, data);
            pins.keep.into_iter().for_each(|pin| core.set(pin, keep));
            pins.last.into_iter().for_each(|pin| core.set_bit(pin, last));
        };
        match beat {
            Some(beat) => show(&beat.data, &beat.keep.to_le_bytes(), beat.last),
            None if !self.shows_junk => {
                show(&random.bytes(128), &random.bytes(16), random.byte() < 128)
            }
            None => {}
        }
        (self.offering, self.shows_junk) = (beat.is_some(), beat.is_none());
        core.set_bit(pins.valid, self.offering);
        paused && !self.beats.is_empty()
    }

    /// If a beat crosses on the coming edge: whether it is its frame's last.
    pub fn sample(&mut self, core: &Simulator, random: &mut Random) -> Option<bool> {
        let beat = self.pins.moves(core).then(|| self.beats.pop_front())??;
        let last = beat.last;
        if self.repeats {
            self.beats.push_back(beat);
        }
        self.offering = false;
        self.pauses.after_beat(random);
        Some(last)
    }
}

/// The synchronous memory behind a `runtime` signer's key port.
pub(super) struct KeyMemory {
    address: Pin,
    data: Pin,
    pub bytes: Vec<u8>,
}

impl KeyMemory {
    pub fn find(core: &Simulator) -> Result<Self, Error> {
        Ok(Self { address: core.pin("key_addr")?, data: core.pin("key_data")?, bytes: Vec::new() })
    }

    /// The byte that the coming edge reads, or the address if that is outside the key. A key may
    /// change whenever no frame is in the core, so the byte is then random.
    pub fn read(
        &self,
        core: &Simulator,
        has_frame: bool,
        random: &mut Random,
    ) -> Result<u8, usize> {
        let bytes = core.get(self.address);
        let address = usize::from(u16::from_le_bytes([bytes[0], bytes[1]]));
        let byte = *self.bytes.get(address).ok_or(address)?;
        Ok(if has_frame { byte } else { random.byte() })
    }

    /// Shows what was read, after the edge.
    pub fn show(&self, core: &mut Simulator, byte: u8) {
        core.set(self.data, &[byte]);
    }
}
