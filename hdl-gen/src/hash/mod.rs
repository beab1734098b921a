//! The profile's SHA-2, as the stages from a message's beats to its digest.

mod basic;
mod deep;
mod description;
mod interleaved;
mod serial;
mod single;
mod unrolled;

use mqqsig_bundle::{HashArch, HashCircuit, SHORT, Sha2};

pub(crate) use self::description::Request;
pub use self::description::{HashDescription, Rounds};
pub(crate) use self::interleaved::Turns;
use crate::stage::Stage;

/// SHA-512's starting hash and round constants, from FIPS 180-4. SHA-256's are their top halves.
const INITIAL: &str = "\
    6a09e667f3bcc908 bb67ae8584caa73b 3c6ef372fe94f82b a54ff53a5f1d36f1 510e527fade682d1 \
    9b05688c2b3e6c1f 1f83d9abfb41bd6b 5be0cd19137e2179";
const CONSTANTS: &str = "\
    428a2f98d728ae22 7137449123ef65cd b5c0fbcfec4d3b2f e9b5dba58189dbbc 3956c25bf348b538 \
    59f111f1b605d019 923f82a4af194f9b ab1c5ed5da6d8118 d807aa98a3030242 12835b0145706fbe \
    243185be4ee4b28c 550c7dc3d5ffb4e2 72be5d74f27b896f 80deb1fe3b1696b1 9bdc06a725c71235 \
    c19bf174cf692694 e49b69c19ef14ad2 efbe4786384f25e3 0fc19dc68b8cd5b5 240ca1cc77ac9c65 \
    2de92c6f592b0275 4a7484aa6ea6e483 5cb0a9dcbd41fbd4 76f988da831153b5 983e5152ee66dfab \
    a831c66d2db43210 b00327c898fb213f bf597fc7beef0ee4 c6e00bf33da88fc2 d5a79147930aa725 \
    06ca6351e003826f 142929670a0e6e70 27b70a8546d22ffc 2e1b21385c26c926 4d2c6dfc5ac42aed \
    53380d139d95b3df 650a73548baf63de 766a0abb3c77b2a8 81c2c92e47edaee6 92722c851482353b \
    a2bfe8a14cf10364 a81a664bbc423001 c24b8b70d0f89791 c76c51a30654be30 d192e819d6ef5218 \
    d69906245565a910 f40e35855771202a 106aa07032bbd1b8 19a4c116b8d2d0c8 1e376c085141ab53 \
    2748774cdf8eeb99 34b0bcb5e19b48a8 391c0cb3c5c95a63 4ed8aa4ae3418acb 5b9cca4f7763e373 \
    682e6ff3d6b2b8a3 748f82ee5defb2fc 78a5636f43172f60 84c87814a1f0ab72 8cc702081a6439ec \
    90befffa23631e28 a4506cebde82bde9 bef9a3f7b2c67915 c67178f2e372532b ca273eceea26619c \
    d186b8c721c0c207 eada7dd6cde0eb1e f57d4f7fee6ed178 06f067aa72176fba 0a637dc5a2c898a6 \
    113f9804bef90dae 1b710b35131c471b 28db77f523047d84 32caab7b40c72493 3c9ebe0a15c9bebc \
    431d67c49c100d4c 4cc5d4becb3e42b6 597f299cfc657e2a 5fcb6fab3ad6faec 6c44198c4a475817";

/// The options that a hash takes, and how it is explored.
pub fn describe_hash(hash: HashArch) -> &'static HashDescription {
    match HashCircuit::new(hash, 1) {
        HashCircuit::Basic { .. } => &basic::DESCRIPTION,
        HashCircuit::Deep { .. } | HashCircuit::Interleaved { .. } => &deep::DESCRIPTION,
        HashCircuit::Serial => &serial::DESCRIPTION,
    }
}

/// Builds the stages of a hash.
pub(crate) fn build(circuit: HashCircuit, request: Request) -> Hash {
    match circuit {
        HashCircuit::Basic { .. } if circuit.is_single(request.bus) => single::hash(request),
        HashCircuit::Basic { rounds } => basic::hash(request, rounds),
        HashCircuit::Deep { rounds } => deep::hash(request, rounds),
        HashCircuit::Interleaved { rounds, places, .. } => {
            interleaved::hash(request, rounds, places)
        }
        HashCircuit::Serial => serial::hash(request),
    }
}

/// A hash's stages and timing. A signer's digest, or a verifier's signature and digest, leaves the
/// last stage in one beat, unless there is a `pace`.
pub(crate) struct Hash {
    pub stages: Vec<Stage>,
    /// The clocks that each block of a long message takes.
    pub block_cycles: usize,
    /// The clocks that a message's second block adds to its latency, which may differ from `block_cycles`.
    pub second_block_cycles: usize,
    pub pace: Option<Pace>,
}

impl Hash {
    fn new(stages: Vec<Stage>, block_cycles: usize) -> Self {
        let second_block_cycles = block_cycles;
        Self { stages, block_cycles, second_block_cycles, pace: None }
    }
}

/// The timing of a digest that leaves a byte at a time.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// The clocks from one digest to the next, if each byte is taken at once.
    own: usize,
    /// The total of the idle clocks between a digest's bytes.
    pauses: usize,
    /// A byte that is not taken is offered again after this many clocks.
    lap: usize,
}

impl Pace {
    /// The clocks between frames, for an engine that would take `period` if its bytes came back to back.
    pub fn slowed(self, period: usize) -> usize {
        self.own + (period + self.pauses).saturating_sub(self.own).next_multiple_of(self.lap)
    }
}

fn initial(sha2: Sha2) -> Vec<u8> {
    words(sha2, INITIAL, 8).concat()
}

fn constants(sha2: Sha2) -> Vec<Vec<u8>> {
    words(sha2, CONSTANTS, sha2.rounds)
}

/// The first `count` constants of a table in hex, cut to this hash's word size, each with its lowest byte first.
fn words(sha2: Sha2, table: &str, count: usize) -> Vec<Vec<u8>> {
    let words = table.split(' ').flat_map(|hex| u64::from_str_radix(hex, 16)).take(count);
    words.map(|value| value.to_le_bytes()[8 - sha2.word / 8..].to_vec()).collect()
}
