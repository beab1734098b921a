//! Seeded randomness that gives the same stream in every release.

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha20Rng;
use sha2::{Digest, Sha256};

/// ChaCha20 with sampling of our own: `rand`'s samplers may change between its versions, and a
/// seed must keep giving the same key.
#[derive(Clone)]
pub struct Random(ChaCha20Rng);

impl Random {
    /// One stream for each pair of `purpose` and `seed`.
    pub fn new(purpose: &str, seed: &str) -> Self {
        let hash = Sha256::new().chain_update(purpose).chain_update([0]).chain_update(seed);
        Self(ChaCha20Rng::from_seed(hash.finalize().into()))
    }

    /// A stream seeded by the operating system.
    pub fn from_os() -> std::io::Result<Self> {
        ChaCha20Rng::try_from_os_rng().map(Self).map_err(|e| std::io::Error::other(e.to_string()))
    }

    /// A number in `0..bound`, with a bias of at most `bound` in 2^64.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// One random byte.
    pub fn byte(&mut self) -> u8 {
        self.0.next_u32() as u8
    }

    /// Overwrites `bytes`.
    pub fn fill(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }

    /// `count` random bytes.
    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.fill(&mut bytes);
        bytes
    }
}
