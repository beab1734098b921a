//! The frames to send, each with the plain model's answer.

mod bad;
mod story;

use std::borrow::Cow;

use mqqsig_bundle::frames::valid_pair;
use mqqsig_bundle::{BlockTiming, CoreSpec, SHORT};
use mqqsig_model::random::Random;
use mqqsig_model::{Key, PublicKey, SecretKey};

use self::story::{Kind, Story};
use super::layout::Layout;

/// Message lengths at which SHA-2's padding changes. They come first, so that a short run has them.
/// Their count is coprime to three, so three rounds send each length in each of three layouts.
const EDGES: [usize; 13] = [0, 55, 56, 57, 58, 59, 64, 111, 112, 119, 120, 128, 4];
const LONG: [usize; 4] = [4096, 8191, 20_001, 70_000];
/// The long messages shrink until the longest takes no more clocks than this.
const LONG_CYCLES: usize = 1_000_000;

#[derive(Clone)]
pub(super) struct Case {
    pub frame: Vec<u8>,
    pub layout: Layout,
    /// `None` if the core must send nothing.
    pub result: Option<Vec<u8>>,
    /// The flag that must pulse once for this frame.
    pub flag: Option<&'static str>,
    /// Only the result's length and timing count, as when the key's memory holds junk.
    pub is_junk: bool,
    /// For a verifier, how the frame was made.
    pub story: Option<Story>,
}

pub(super) struct Cases<'a> {
    spec: &'a CoreSpec,
    secret: Option<Cow<'a, SecretKey>>,
    public: &'a PublicKey,
    random: Random,
    drawn: usize,
    /// Whether any result is accepted, as when timing a core whose key is not known.
    pub takes_any_result: bool,
}

impl<'a> Cases<'a> {
    pub fn new(spec: &'a CoreSpec, key: &'a Key, public: &'a PublicKey, seed: &str) -> Self {
        let secret = match key {
            Key::Secret(key) => Some(Cow::Borrowed(key)),
            Key::Public(_) => None,
        };
        let random = Random::new("mqqsig cases", seed);
        Self { spec, secret, public, random, drawn: 0, takes_any_result: false }
    }

    /// The key that signs the cases.
    pub fn secret(&self) -> Option<&SecretKey> {
        self.secret.as_deref()
    }

    /// Signs with another key from now on. Only a signer's cases stay right.
    pub fn sign_with(&mut self, key: SecretKey) {
        self.secret = Some(Cow::Owned(key));
    }

    fn signs(&self) -> bool {
        self.spec.signs()
    }

    /// With no secret key it gives the digest itself, which a verifier will refuse.
    fn sign(&self, digest: &[u8]) -> Vec<u8> {
        let sign = |key: &SecretKey| key.sign_digest(digest).expect("it has n/8 bytes");
        self.secret().map_or_else(|| digest.to_vec(), sign)
    }

    fn story(&self, kind: Kind) -> Option<Story> {
        let (input, signature_bytes) = (self.spec.input(), self.spec.params.bytes());
        (!self.signs()).then_some(Story { kind, input, signature_bytes })
    }

    /// The model's answer to a well-formed frame.
    fn case(&self, frame: Vec<u8>, kind: Kind) -> Case {
        let params = self.spec.params;
        let (signature, signed) = frame.split_at(if self.signs() { 0 } else { params.bytes() });
        let digest =
            if self.spec.takes_messages() { params.digest(signed) } else { signed.to_vec() };
        let verdict =
            || self.public.verify_digest(&digest, signature).expect("both have n/8 bytes");
        let result = if self.signs() { self.sign(&digest) } else { vec![verdict().into()] };
        let (is_junk, story) = (self.takes_any_result, self.story(kind));
        Case { frame, layout: Layout::Dense, result: Some(result), flag: None, is_junk, story }
    }

    /// A frame that a verifier accepts. `length` is the message's, if there is one.
    fn good_frame(&mut self, length: usize) -> Vec<u8> {
        let params = self.spec.params;
        let stored = self.spec.adopted().map_or(&[][..], |it| &it.valid_frames);
        let fits = !self.spec.takes_messages() || length == SHORT;
        if self.takes_any_result && fits && !stored.is_empty() {
            stored[self.random.below(stored.len())].clone()
        } else if self.spec.takes_messages() {
            let message = self.random.bytes(length);
            let signature = if self.signs() { vec![] } else { self.sign(&params.digest(&message)) };
            [signature, message].concat()
        } else if self.signs() {
            self.random.bytes(params.bytes())
        } else {
            valid_pair(self.public, &mut self.random)
        }
    }

    pub fn good(&mut self, length: usize) -> Case {
        let frame = self.good_frame(length);
        let is_signed = !self.spec.takes_messages() || self.secret.is_some();
        self.case(frame, if is_signed { Kind::Valid } else { Kind::Unsigned })
    }

    fn flipped(&mut self, length: usize, bit: usize) -> Case {
        let mut frame = self.good_frame(length);
        let bit = bit % (8 * frame.len());
        frame[bit / 8] ^= 1 << (bit % 8);
        self.case(frame, Kind::Flipped(bit))
    }

    /// For a message verifier, signatures of digests that differ from the message's in one bit each.
    /// The last bits come first, since the first quarter of a digest is not checked.
    pub fn near_misses(&mut self, most: usize) -> Vec<Case> {
        let params = self.spec.params;
        let applies = self.spec.takes_messages() && !self.signs();
        let case = |bit: usize| {
            let message = self.random.bytes(bit % 23);
            let mut digest = params.digest(&message);
            digest[bit / 8] ^= 1 << (bit % 8);
            self.case([self.sign(&digest), message].concat(), Kind::NearMiss(bit))
        };
        (0..params.bits()).rev().take(if applies { most } else { 0 }).map(case).collect()
    }

    /// A frame of one block, often so short that it arrives as fast as any can.
    pub fn short(&mut self) -> Case {
        let (length, bit) = ([0, 1, 3, SHORT][self.random.below(4)], self.random.below(1 << 16));
        if self.signs() || self.random.below(2) == 0 {
            self.good(length)
        } else {
            self.flipped(length, bit)
        }
    }

    /// A frame with a message of this length. A verifier must refuse one in three.
    pub fn of_length(&mut self, length: usize) -> Case {
        let bit = self.random.below(1 << 16);
        if self.signs() || !bit.is_multiple_of(3) {
            self.good(length)
        } else {
            self.flipped(length, bit)
        }
    }

    /// The next case whose timing the manifest states.
    pub fn timed(&mut self) -> Case {
        if self.spec.takes_messages() { self.of_length(SHORT) } else { self.next() }
    }

    /// The next of a series that covers each bit position and message length, and then goes on at random.
    pub fn next(&mut self) -> Case {
        let (index, bytes) = (self.drawn, self.spec.params.bytes());
        self.drawn += 1;
        match (self.spec.takes_messages(), self.signs()) {
            (true, true) => self.message(index),
            (true, false) if index % 2 == 0 => self.message(index / 2),
            (true, false) => self.flipped(index % 23, index / 2),
            (false, true) if index < 2 => self.case(vec![[0, 0xff][index]; bytes], Kind::Valid),
            (false, true) => self.good(0),
            (false, false) if index % 3 == 0 => self.good(0),
            // The flipped bit is in the signature and in the digest by turns.
            (false, false) => {
                self.flipped(0, index / 3 % (8 * bytes) + (index % 3 - 1) * 8 * bytes)
            }
        }
    }

    fn message(&mut self, index: usize) -> Case {
        let cost = |it: BlockTiming| LONG[3] / it.sha2.block_bytes() * it.cycles;
        let clocks = self.spec.timing().and_then(|it| it.blocks).map_or(0, cost);
        let long = LONG.map(|length| length / clocks.div_ceil(LONG_CYCLES).max(1));
        let mut lengths = [EDGES; 3].into_iter().flatten().chain(0..=300).chain(long);
        let length = lengths.nth(index).unwrap_or_else(|| self.random.below(200));
        let choice = if index < 3 * EDGES.len() { index % 3 } else { self.random.below(3) };
        Case { layout: self.layout(choice), ..self.good(length) }
    }

    /// Null bytes go only to a core that promises to skip them.
    fn layout(&self, choice: usize) -> Layout {
        match choice {
            0 if self.spec.skips_null_bytes() => Layout::Sparse,
            0 if self.spec.bus_width > 32 => Layout::Trailing,
            1 => Layout::EmptyEnd,
            _ => Layout::Dense,
        }
    }
}
