//! The serial protocol's constants, and its framing as the host does it. The board's side of the
//! framing is in `shell`, and `docs/boards.md` is the specification.

pub use mqqsig_bundle::Role;
use mqqsig_model::{Params, Profile, PublicKey};

/// Bits a second on the line, which has 8 data bits, no parity and one stop bit.
pub const BAUD: u32 = 115_200;

pub(crate) const VERSION: u8 = 1;

/// Ends one frame and starts the next.
pub(crate) const FLAG: u8 = 0x7e;
/// The next byte is sent XORed with [`FLIP`].
pub(crate) const ESCAPE: u8 = 0x7d;
pub(crate) const FLIP: u8 = 0x20;

/// The board sends a lone [`FLAG`] each time it has read 2^PULSE_BITS bytes.
pub(crate) const PULSE_BITS: usize = 7;

// A frame's first byte. Requests are upper case and replies lower, so an echo is not a reply.
pub(crate) const IDENTIFY: u8 = b'I';
pub(crate) const SIGN: u8 = b'S';
pub(crate) const VERIFY: u8 = b'V';
pub(crate) const IDENTITY: u8 = b'i';
pub(crate) const SIGNATURE: u8 = b's';
pub(crate) const VERDICT: u8 = b'v';
pub(crate) const DAMAGED: u8 = b'd';
pub(crate) const UNKNOWN: u8 = b'u';

/// As the last byte of an [`IDENTIFY`] request, asks for the board's role too. It has to be asked
/// for, because a host that knows only signers refuses a longer identity.
pub(crate) const ASK_ROLE: u8 = b'?';

/// Chosen by the host for each request, and repeated in the reply.
pub(crate) type Tag = [u8; 4];

/// The kinds of the request that a board with this role serves, and of its reply.
pub(crate) fn kinds(role: Role) -> (u8, u8) {
    match role {
        Role::Signer => (SIGN, SIGNATURE),
        Role::Verifier => (VERIFY, VERDICT),
    }
}

/// What a board says about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// The profile and size.
    pub params: Params,
    /// The public key's fingerprint, as [`PublicKey::fingerprint`] gives it.
    pub fingerprint: String,
    /// Whether it signs or verifies.
    pub role: Role,
}

impl Identity {
    const PROFILES: [Profile; 2] = [Profile::Paper2010, Profile::Supercop];

    /// Whether the board was built from this key, or from its secret half.
    pub fn is(&self, key: &PublicKey) -> bool {
        self.params == key.params() && self.fingerprint == key.fingerprint()
    }

    /// With the role, which is its last byte.
    pub(crate) fn to_payload(&self) -> Vec<u8> {
        let profile = Self::PROFILES.iter().position(|&profile| profile == self.params.profile());
        let profile = profile.expect("every profile has a number") as u8;
        let fingerprint = hex::decode(&self.fingerprint).expect("a fingerprint is hex");
        let (request, _) = kinds(self.role);
        [&[VERSION, profile, self.params.bytes() as u8], &fingerprint[..], &[request]].concat()
    }

    pub(crate) fn from_payload(payload: &[u8]) -> Option<Self> {
        let &[VERSION, profile, bytes, ref rest @ ..] = payload else { return None };
        let profile = *Self::PROFILES.get(usize::from(profile))?;
        let params = Params::new(profile, 8 * usize::from(bytes)).ok()?;
        let (fingerprint, role) = match rest.split_at_checked(32)? {
            (fingerprint, [] | [SIGN]) => (fingerprint, Role::Signer),
            (fingerprint, [VERIFY]) => (fingerprint, Role::Verifier),
            _ => return None,
        };
        Some(Self { params, fingerprint: hex::encode(fingerprint), role })
    }
}

/// Frames a request piece by piece, so that a message is never held whole.
pub(crate) struct Encoder(crc32fast::Hasher);

impl Encoder {
    pub fn open(kind: u8, tag: Tag, line: &mut Vec<u8>) -> Self {
        let mut encoder = Self(crc32fast::Hasher::new());
        line.push(FLAG);
        encoder.push(&[kind], line);
        encoder.push(&tag, line);
        encoder
    }

    pub fn push(&mut self, bytes: &[u8], line: &mut Vec<u8>) {
        self.0.update(bytes);
        for &byte in bytes {
            match byte {
                FLAG | ESCAPE => line.extend([ESCAPE, byte ^ FLIP]),
                _ => line.push(byte),
            }
        }
    }

    pub fn close(mut self, line: &mut Vec<u8>) {
        let checksum = self.0.clone().finalize();
        self.push(&checksum.to_le_bytes(), line);
        line.push(FLAG);
    }
}

/// A frame whose checksum holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub kind: u8,
    pub tag: Tag,
    pub payload: Vec<u8>,
}

impl Frame {
    #[cfg(test)]
    pub fn encode(kind: u8, tag: Tag, payload: &[u8]) -> Vec<u8> {
        let mut line = Vec::new();
        let mut encoder = Encoder::open(kind, tag, &mut line);
        encoder.push(payload, &mut line);
        encoder.close(&mut line);
        line
    }

    #[cfg(test)]
    pub fn decode(line: &[u8]) -> Vec<Self> {
        let mut decoder = Decoder::default();
        line.iter().filter_map(|&byte| decoder.push(byte)).collect()
    }
}

/// Finds the intact frames in what a board sends.
#[derive(Default)]
pub(crate) struct Decoder {
    body: Vec<u8>,
    escaped: bool,
}

impl Decoder {
    /// Far more than any reply. A longer frame is dropped whole.
    const LONGEST: usize = 4096;

    pub fn push(&mut self, byte: u8) -> Option<Frame> {
        match byte {
            FLAG => return std::mem::take(self).frame(),
            ESCAPE => self.escaped = true,
            _ => {
                let flip = if std::mem::take(&mut self.escaped) { FLIP } else { 0 };
                // One byte past the limit is enough to mark the frame as too long.
                if self.body.len() <= Self::LONGEST {
                    self.body.push(byte ^ flip);
                }
            }
        }
        None
    }

    fn frame(self) -> Option<Frame> {
        if self.body.len() > Self::LONGEST {
            return None;
        }
        let (covered, checksum) = self.body.split_last_chunk()?;
        let (&kind, rest) = covered.split_first()?;
        let (&tag, payload) = rest.split_first_chunk()?;
        let intact = !self.escaped && crc32fast::hash(covered) == u32::from_le_bytes(*checksum);
        intact.then(|| Frame { kind, tag, payload: payload.to_vec() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overlong_frame_is_dropped_though_its_start_has_a_right_checksum() {
        // A kind, a tag and a checksum take nine bytes.
        let longest = Frame::encode(SIGNATURE, *b"tag1", &[0; Decoder::LONGEST - 9]);
        assert_eq!(Frame::decode(&longest).len(), 1);

        let mut line = longest;
        line.insert(line.len() - 1, 0);
        line.extend(Frame::encode(SIGNATURE, *b"tag2", b"next"));
        let tags: Vec<Tag> = Frame::decode(&line).iter().map(|frame| frame.tag).collect();
        assert_eq!(tags, [*b"tag2"]);
    }
}
