//! The registers as a processor may rely on them. It knows nothing of the core's pace, so it
//! holds STATUS to its word instead: what STATUS has offered stays on offer until it is used.

use std::collections::VecDeque;

use mqqsig_bundle::{CoreSpec, Registers};
use mqqsig_model::Profile;

use super::master::{Access, Answer, Fault, LEAK, word};
use crate::cases::Case;

pub(super) const ID: u32 = 0x00;
pub(super) const STATUS: u32 = 0x04;
pub(super) const LENGTH: u32 = 0x08;
pub(super) const DATA: u32 = 0x0c;
pub(super) const RESULT: u32 = 0x10;
pub(super) const CONTROL: u32 = 0x14;
pub(super) const KIND: u32 = 0x18;
pub(super) const ZERO: u32 = 0x1c;
pub(super) const KEY: u32 = 0x400;

#[derive(Default)]
pub(super) struct Model {
    id: u32,
    /// `None` in the registers' first version, which refuses a read of CONTROL, KIND or ZERO, and
    /// takes a write with no strobe for any other partial write.
    kind: Option<u32>,
    /// The shortest frame and the longest.
    pub lengths: (u32, u32),
    /// The address after the key's last word.
    pub key_end: u32,
    /// The frame that is being written, or is about to be.
    pub sending: Option<Case>,
    /// The bytes that the open frame lacks.
    pub left: u32,
    /// Whole frames, oldest first, and the bytes of the oldest one's result that have been read.
    pub due: VecDeque<Case>,
    received: usize,
    error: bool,
    pub irq_enabled: bool,
    /// STATUS bit 0 or 1 is known to be set.
    pub has_room: bool,
    pub has_result: bool,
    pub checked: usize,
    /// Verdicts that accepted a frame.
    pub accepted: usize,
}

impl Model {
    /// `key_bytes` is the raw key's length, if the wrapper holds one.
    pub fn new(spec: &CoreSpec, key_bytes: Option<usize>) -> Self {
        let id = if key_bytes.is_none() { word(&spec.fingerprint[..4]) } else { 0 };
        let bytes = spec.params.bytes() as u32;
        let signature = if spec.signs() { 0 } else { bytes };
        let lengths = match spec.takes_messages() {
            true => (signature, u32::MAX),
            false => (signature + bytes, signature + bytes),
        };
        let key_end = KEY + key_bytes.unwrap_or(0).next_multiple_of(4) as u32;
        let kind = bytes << 8
            | u32::from(spec.params.profile() == Profile::Supercop) << 3
            | u32::from(key_bytes.is_some()) << 2
            | u32::from(spec.takes_messages()) << 1
            | u32::from(signature != 0);
        let kind = spec.peripheral().and_then(|it| match it.registers {
            Registers::Version1 => None,
            Registers::Version2 => Some(kind),
        });
        Self { id, kind, lengths, key_end, ..Self::default() }
    }

    /// Drops all frames, and clears the error.
    pub fn clear(&mut self) {
        self.due.clear();
        (self.sending, self.left, self.received) = (None, 0, 0);
        (self.error, self.has_room, self.has_result) = (false, true, false);
    }

    pub fn holds_key(&self) -> bool {
        self.key_end > KEY
    }

    fn is_idle(&self) -> bool {
        self.left == 0 && self.due.is_empty()
    }

    /// Whether an access is always served, changes nothing, and depends on no write except to CONTROL.
    pub fn is_harmless(&self, Access { address, data, strobes }: Access) -> bool {
        match (address, data) {
            (ID, None) => true,
            (CONTROL | KIND | ZERO, None) => self.kind.is_some(),
            (_, None) => false,
            (_, Some(_)) => self.kind.is_some() && strobes == 0,
        }
    }

    /// Whether an access must be served, or `None` if that depends on the core's pace.
    pub fn serves(&self, access @ Access { address, data, strobes }: Access) -> Option<bool> {
        let (shortest, longest) = self.lengths;
        match (address, data) {
            _ if self.is_harmless(access) => Some(true),
            (KEY.., Some(_)) => Some(address < self.key_end && self.is_idle()),
            (_, Some(_)) if strobes != 0xf => Some(false),
            (STATUS, None) | (CONTROL, Some(_)) => Some(true),
            (RESULT, None) if !self.due.is_empty() => self.has_result.then_some(true),
            (LENGTH, Some(length)) if self.left == 0 && (shortest..=longest).contains(&length) => {
                self.has_room.then_some(true)
            }
            (DATA, Some(_)) if self.left > 0 => self.has_room.then_some(true),
            _ => Some(false),
        }
    }

    /// Judges an answer, and follows the access's effect.
    pub fn follow(&mut self, access: Access, answer: Answer) -> Result<(), Fault> {
        let Answer { is_served, data: found } = answer;
        if self.serves(access) == Some(!is_served) {
            let says = |served| if served { "it is served" } else { "the error response" };
            return Err(Fault::new(access, says(!is_served), says(is_served)));
        }
        self.error |= !is_served;
        match (access.address, access.data) {
            (_, None) if !is_served && found != 0 => {
                return same(
                    &format!("the data that comes with the refusal of {access}"),
                    0,
                    found,
                );
            }
            _ if !is_served => {}
            (_, Some(_)) if access.strobes == 0 => {}
            (ID, _) => return same("ID", self.id, found),
            (KIND, _) => return same("KIND", self.kind.unwrap_or(0), found),
            (ZERO, _) => return same("the word after KIND", 0, found),
            (CONTROL, None) => return same("CONTROL", u32::from(self.irq_enabled) << 1, found),
            (STATUS, _) => {
                self.has_room |= found & 1 != 0;
                self.has_result |= found & 2 != 0 && !self.due.is_empty();
                let bits = [self.has_room, self.has_result, self.error].map(u32::from);
                return same("STATUS", bits[0] | bits[1] << 1 | bits[2] << 2, found);
            }
            (RESULT, _) => return self.receive(found),
            (CONTROL, Some(bits)) => {
                self.irq_enabled = bits & 2 != 0;
                if bits & 1 != 0 {
                    self.clear();
                }
            }
            (LENGTH, Some(length)) => self.send(length),
            (DATA, _) => self.send(self.left.saturating_sub(4)),
            _ => {}
        }
        Ok(())
    }

    fn send(&mut self, left: u32) {
        (self.left, self.has_room) = (left, false);
        if left == 0 {
            self.due.extend(self.sending.take());
        }
    }

    fn receive(&mut self, found: u32) -> Result<(), Fault> {
        let result = self.due[0].result.as_deref().unwrap_or_default();
        let end = result.len().min(self.received + 4);
        let what = format!("word {} of RESULT", self.received / 4);
        if !self.due[0].is_junk {
            same(&what, word(&result[self.received..end]), found)?;
        }
        self.accepted += usize::from(result.len() == 1 && found == 1);
        (self.received, self.has_result) = (end, false);
        if end == result.len() {
            self.due.pop_front();
            (self.received, self.checked) = (0, self.checked + 1);
            self.has_room |= self.is_idle();
        }
        Ok(())
    }

    /// A wrapper that holds a key could leak it between answers too. So each word `shown` on the data port
    /// over some cycles must be 0, the first word shown, or the answer to one of those cycles' `reads`.
    pub fn check_shown(&self, shown: &[u32], reads: &[u32]) -> Result<(), Fault> {
        let is_stray = |word: &&u32| ![0, shown[0]].contains(word) && !reads.contains(word);
        match shown.iter().find(is_stray).filter(|_| self.holds_key()) {
            None => Ok(()),
            Some(word) => Err(Fault::new(
                format!("the data port shows a word that no read asked for, {LEAK}"),
                "0, or the answer to a read",
                format!("{word:#010x}"),
            )),
        }
    }

    /// Whether `irq` can be high at some time during these accesses.
    pub fn may_interrupt(&self, accesses: &[Access]) -> bool {
        let writes = |to| accesses.iter().any(|it| it.address == to && it.data.is_some());
        (self.irq_enabled || writes(CONTROL))
            && (!self.due.is_empty() || writes(LENGTH) || writes(DATA))
    }

    /// Judges `irq`, while no access is under way.
    pub fn follow_irq(&mut self, irq: bool) -> Result<(), Fault> {
        self.has_result |= irq && !self.due.is_empty();
        match self.irq_enabled && self.has_result {
            expected if expected == irq => Ok(()),
            expected => Err(Fault::new("irq is wrong", u8::from(expected), u8::from(irq))),
        }
    }
}

fn same(what: &str, expected: u32, found: u32) -> Result<(), Fault> {
    if expected == found {
        return Ok(());
    }
    Err(Fault::new(
        format!("{what} is wrong"),
        format!("{expected:#010x}"),
        format!("{found:#010x}"),
    ))
}
