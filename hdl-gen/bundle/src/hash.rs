//! The hash in a core that takes messages.

use mqqsig_model::{Params, Profile};
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray};

use crate::engine::Role;
use crate::error::{Error, any_of, refusal};

/// The most bits of RAM that a buffer may take, which is more than the largest FPGA has.
const MOST_MEMORY: usize = 1 << 30;

/// The circuit that hashes a core's messages.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum HashArch {
    /// A round a clock.
    #[default]
    Basic,
    /// Two clocks a round, for the fastest clock.
    Deep,
    /// A bit a clock, for the least area.
    Serial,
}

impl HashArch {
    /// The default first.
    pub const ALL: &[Self] = Self::VARIANTS;
}

fn unknown(name: &str) -> Error {
    refusal("--hash-arch", format!("{name:?} is unknown; use {}", any_of(HashArch::ALL)))
}

/// A generated core's hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hash {
    /// What is built.
    pub circuit: HashCircuit,
    /// The clocks that each block of a long message takes.
    pub block_cycles: usize,
    /// The clocks that a message's second block adds to its latency.
    pub second_block_cycles: usize,
    /// Whether a byte whose `tkeep` is low is skipped in any beat.
    pub skips_null_bytes: bool,
}

/// A hash's circuit, with its sizes. `rounds` are those that are built, and divide the standard's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the variants explain their fields")]
pub enum HashCircuit {
    /// A round a clock.
    Basic { rounds: usize },
    /// Two clocks a round.
    Deep { rounds: usize },
    /// The deep hash, behind a buffer with this many `places` for blocks. Messages of up to `longest` bytes
    /// pass at its full rate.
    Interleaved { rounds: usize, longest: usize, places: usize },
    /// A bit a clock.
    Serial,
}

impl HashCircuit {
    /// A hash with no interleaving. The serial one ignores `rounds`.
    pub fn new(arch: HashArch, rounds: usize) -> Self {
        match arch {
            HashArch::Basic => Self::Basic { rounds },
            HashArch::Deep => Self::Deep { rounds },
            HashArch::Serial => Self::Serial,
        }
    }

    /// Its name.
    pub fn arch(self) -> HashArch {
        match self {
            Self::Basic { .. } => HashArch::Basic,
            Self::Deep { .. } | Self::Interleaved { .. } => HashArch::Deep,
            Self::Serial => HashArch::Serial,
        }
    }

    /// The rounds that are built, unless the circuit has less than one.
    pub fn rounds(self) -> Option<usize> {
        match self {
            Self::Basic { rounds } | Self::Deep { rounds } | Self::Interleaved { rounds, .. } => {
                Some(rounds)
            }
            Self::Serial => None,
        }
    }

    /// Whether, on this bus, it is the small circuit of one round, which has no ring.
    pub fn is_single(self, bus: usize) -> bool {
        self == Self::Basic { rounds: 1 } && bus <= 32
    }
}

/// The widest bus that a hash takes, in bits.
pub fn widest_bus(hash: HashArch) -> usize {
    match hash {
        HashArch::Basic | HashArch::Deep => 1024,
        HashArch::Serial => 32,
    }
}

/// The sizes of SHA-256 or SHA-512.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sha2 {
    /// The bits in a word. A block has 16 words.
    pub word: usize,
    /// The rounds that each block gets.
    pub rounds: usize,
    /// Where the digest starts in the hash.
    pub first_byte: usize,
}

impl Sha2 {
    /// The hash of a profile.
    pub fn of(params: Params) -> Self {
        match params.profile() {
            Profile::Paper2010 => Self { word: 32, rounds: 64, first_byte: 32 - params.bytes() },
            Profile::Supercop => Self { word: 64, rounds: 80, first_byte: 0 },
        }
    }

    /// The bytes in a block.
    pub fn block_bytes(self) -> usize {
        2 * self.word
    }

    /// The blocks in a message of this many bytes, once it is padded.
    pub fn blocks(self, bytes: usize) -> usize {
        bytes.saturating_add(self.word / 4) / self.block_bytes() + 1
    }

    /// The bytes in the longest message of this many blocks.
    pub fn longest(self, blocks: usize) -> usize {
        self.block_bytes() * blocks - self.word / 4 - 1
    }
}

/// The blocks that arrive at the full rate while a message of this many `blocks` holds its place in the buffer.
///
/// The message may wait a round of turns for a context, takes a round for each block, and is
/// found to be done within one more round. Its places then come free, one a clock.
pub fn span(blocks: usize, contexts: usize) -> usize {
    const PIPELINE: usize = 16;
    blocks.saturating_add(2).saturating_mul(contexts).saturating_add(blocks + PIPELINE)
}

/// The bits of RAM that a buffer of this many places takes. Each place has a block, a digest, a
/// tag, a message's first address, and two copies of `last`.
pub fn buffer_bits(params: Params, role: Role, places: usize) -> usize {
    let tag = match role {
        Role::Signer => 1,
        Role::Verifier => params.bits() + 1,
    };
    let address = places.saturating_sub(1).max(1).ilog2() as usize + 2;
    places.saturating_mul(16 * Sha2::of(params).word + params.bits() + tag + address + 2)
}

/// Whether any FPGA has the RAM for a buffer of this many places.
pub fn fits_an_fpga(params: Params, role: Role, places: usize) -> bool {
    buffer_bits(params, role, places) <= MOST_MEMORY
}
