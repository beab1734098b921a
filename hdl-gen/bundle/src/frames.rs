//! Frames as beats on a bus, for the testbenches.

use mqqsig_model::PublicKey;
use mqqsig_model::random::Random;

/// One transfer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Beat {
    /// The whole width of the bus, the lowest byte first.
    pub data: Vec<u8>,
    /// `tkeep`: bit k is set if byte k belongs to the frame.
    pub keep: u128,
    /// Whether the beat ends its frame.
    pub last: bool,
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
            keep: (0..kept).map(|lane| 1 << lane).sum(),
            last: index + 1 == count,
        }
    };
    (0..count).map(beat).collect()
}

/// Cuts a frame into beats with null bytes anywhere, and with some beats of only null bytes. In
/// some frames null bytes are rare, so that runs of full beats follow at every alignment.
pub fn sparse_beats(frame: &[u8], width: usize, random: &mut Random) -> Vec<Beat> {
    let (mut beats, mut bytes) = (Vec::new(), frame.iter());
    let rarity = [2, 4, 24][random.below(3)];
    loop {
        let (mut data, mut keep) = (random.bytes(width / 8), 0);
        for (lane, junk) in data.iter_mut().enumerate() {
            if random.below(rarity) > 0
                && let Some(&byte) = bytes.next()
            {
                (*junk, keep) = (byte, keep | 1 << lane);
            }
        }
        let last = bytes.len() == 0 && random.below(3) > 0;
        beats.push(Beat { data, keep, last });
        if last {
            return beats;
        }
    }
}

/// A signature and then a digest that it is valid for, made with no secret.
pub fn valid_pair(key: &PublicKey, random: &mut Random) -> Vec<u8> {
    let bytes = key.params().bytes();
    let signature = random.bytes(bytes);
    let checked = key.evaluate(&signature).expect("the signature has n/8 bytes");
    [signature, random.bytes(bytes / 4), checked].concat()
}
