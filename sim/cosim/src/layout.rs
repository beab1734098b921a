//! How a frame's bytes lie in its beats, on a bus that has `tkeep`.

use mqqsig_bundle::frames::{Beat, beats, sparse_beats};
use mqqsig_model::random::Random;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Layout {
    /// Every beat is full but the last.
    Dense,
    /// As `Dense`, but if the last beat is full too, one more beat follows that keeps no byte.
    EmptyEnd,
    /// Null bytes are anywhere.
    Sparse,
    /// Null bytes are only after the last byte, where they fill beats of their own too.
    Trailing,
    /// As `Dense`, and the null bytes of the last beat start with these values.
    Hiding(Vec<u8>),
    /// A null byte comes before the last byte. Up to two beats that keep no byte end the frame.
    Gap(Gap),
}

/// Where a frame has a misplaced null byte. Each kind of gap would pass if one check in the core were missing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    /// A beat of null bytes comes before the beat that has this byte.
    Beat(usize),
    /// A null byte comes before this byte.
    Before(usize),
    /// This byte, which is not the last, is in its place but is not kept.
    At(usize),
    /// Null bytes follow the whole frame, and then a beat that keeps this lane alone.
    Stray(usize),
}

impl Layout {
    pub fn cut(&self, frame: &[u8], width: usize, random: &mut Random) -> Vec<Beat> {
        let (lanes, mut cut) = (width / 8, beats(frame, width, random));
        let is_full = frame.len() == cut.len() * lanes;
        let mut empty_beats = 0;
        match self {
            Self::Dense => {}
            Self::EmptyEnd => empty_beats = usize::from(is_full),
            Self::Sparse => return sparse_beats(frame, width, random),
            Self::Trailing => empty_beats = 1 + random.below(3),
            Self::Hiding(values) => {
                let null = cut.iter_mut().flat_map(|beat| &mut beat.data).skip(frame.len());
                null.zip(values).for_each(|(byte, value)| *byte = *value);
            }
            Self::Gap(gap) => {
                match *gap {
                    Gap::Beat(at) => cut.insert(at / lanes, junk(lanes, 0, random)),
                    Gap::Before(at) => {
                        cut = beats(&[&frame[..at], &[0], &frame[at..]].concat(), width, random);
                        cut[at / lanes].keep ^= 1 << (at % lanes);
                    }
                    Gap::At(at) => cut[at / lanes].keep ^= 1 << (at % lanes),
                    Gap::Stray(lane) => {
                        let between = usize::from(is_full) + random.below(2);
                        cut.extend((0..between).map(|_| junk(lanes, 0, random)));
                        cut.push(junk(lanes, 1 << lane, random));
                    }
                }
                empty_beats = random.below(4).saturating_sub(1);
            }
        }
        cut.extend((0..empty_beats).map(|_| junk(lanes, 0, random)));
        let count = cut.len();
        cut.iter_mut().zip(1..).for_each(|(beat, number)| beat.last = number == count);
        cut
    }
}

fn junk(lanes: usize, keep: u128, random: &mut Random) -> Beat {
    Beat { data: random.bytes(lanes), keep, last: false }
}
