//! How a frame's bytes lie in its beats, on a bus that has `tkeep`.

use mqqsig_hdl::frames::{Beat, beats, sparse_beats};
use mqqsig_model::random::Random;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Every beat is full but the last.
    Dense,
    /// The same, and if the last is full too, one more follows that keeps no byte.
    EmptyEnd,
    /// Null bytes are anywhere.
    Sparse,
    /// Null bytes are only after the last byte, where they fill beats of their own too.
    Trailing,
    /// One null byte, or one beat of them, comes before the last byte.
    Gap,
}

impl Layout {
    pub fn cut(self, frame: &[u8], width: usize, random: &mut Random) -> Vec<Beat> {
        let (lanes, mut cut) = (width / 8, beats(frame, width, random));
        let mut empty_beats = 0;
        match self {
            Self::Dense => {}
            Self::EmptyEnd => empty_beats = usize::from(frame.len() == cut.len() * lanes),
            Self::Sparse => return sparse_beats(frame, width, random),
            Self::Trailing => empty_beats = 1 + random.below(3),
            Self::Gap => {
                // Dropping the null bytes, or in some frames keeping them, would give a good frame.
                let at = random.below(frame.len());
                match random.below(3) {
                    0 => cut.insert(
                        at / lanes,
                        Beat { data: random.bytes(lanes), keep: 0, last: false },
                    ),
                    1 if at + 1 < frame.len() => cut[at / lanes].keep ^= 1 << (at % lanes),
                    _ => {
                        cut = beats(&[&frame[..at], &[0], &frame[at..]].concat(), width, random);
                        cut[at / lanes].keep ^= 1 << (at % lanes);
                    }
                }
            }
        }
        cut.extend((0..empty_beats).map(|_| Beat {
            data: random.bytes(lanes),
            keep: 0,
            last: false,
        }));
        let count = cut.len();
        cut.iter_mut().zip(1..).for_each(|(beat, number)| beat.last = number == count);
        cut
    }
}
