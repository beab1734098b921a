//! Frames as beats on a bus, for the testbenches.

use mqqsig_model::PublicKey;
use mqqsig_model::random::Random;

/// One transfer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Beat {
    /// The whole width of the bus, the lowest byte first.
    pub data: Vec<u8>,
    /// The bytes that belong to the frame, from the lowest up.
    pub kept: usize,
    /// It ends its frame.
    pub last: bool,
}

impl Beat {
    /// `tkeep`, for a bus of up to 8 bytes.
    pub fn keep(&self) -> u8 {
        ((1u16 << self.kept.min(8)) - 1) as u8
    }
}

/// Cuts a frame into beats of `width` bits. Bytes that are not kept hold junk. An empty frame is
/// one beat that keeps nothing.
pub fn beats(frame: &[u8], width: usize, junk: &mut Random) -> Vec<Beat> {
    let count = frame.len().div_ceil(width / 8).max(1);
    let beat = |index: usize| {
        let rest = &frame[index * width / 8..];
        let kept = rest.len().min(width / 8);
        Beat {
            data: [&rest[..kept], &junk.bytes(width / 8 - kept)].concat(),
            kept,
            last: index + 1 == count,
        }
    };
    (0..count).map(beat).collect()
}

/// A signature and then a digest that it is valid for, made with no secret.
pub fn valid_pair(key: &PublicKey, random: &mut Random) -> Vec<u8> {
    let bytes = key.params().bytes();
    let signature = random.bytes(bytes);
    let checked = key.evaluate(&signature).expect("the signature has n/8 bytes");
    [signature, random.bytes(bytes / 4), checked].concat()
}
