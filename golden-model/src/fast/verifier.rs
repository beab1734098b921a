//! Verifying with the public coefficients laid out for whole cache lines.
//!
//! P(x) is the constant plus, over the set bits j, the sum of x\[i\]·x\[j\]'s coefficients over the
//! set bits i ≤ j. The eight j of a block share their i, so their inner sums are taken side by side.

use std::fmt;

use super::cpu::Cpu;
use super::lines::{Line, add_selected};
use crate::{Error, Params, PublicKey};

/// A public key rearranged for speed, which gives the same verdicts as the key itself.
///
/// ```
/// use mqqsig_model::{FastVerifier, Params, SecretKey};
///
/// let key = SecretKey::from_seed(Params::default(), "a lecture");
/// let verifier = FastVerifier::new(&key.public_key_fast());
/// let signature = key.sign_digest(&[7; 20])?;
/// assert!(verifier.verify_digest(&[7; 20], &signature)?);
/// assert!(!verifier.verify_digest(&[8; 20], &signature)?);
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone)]
pub struct FastVerifier {
    params: Params,
    cpu: Cpu,
    constant: [u64; 3],
    /// A line holds 64 polynomials' coefficients of x\[i\]·x\[j\] for the eight j of a block, and
    /// zero where i > j. They go by block, then each i up to the block's last bit, then word of a row.
    lines: Vec<Line>,
}

/// A row of up to 192 polynomials, filled up with zeros.
fn words(row: &[u8]) -> [u64; 3] {
    let mut padded = [[0; 8]; 3];
    padded.as_flattened_mut()[..row.len()].copy_from_slice(row);
    padded.map(u64::from_le_bytes)
}

impl FastVerifier {
    /// Copies the coefficients, and picks the best instructions that this processor has.
    pub fn new(key: &PublicKey) -> Self {
        Self::for_cpu(key, Cpu::best())
    }

    pub(super) fn for_cpu(key: &PublicKey, cpu: Cpu) -> Self {
        let params = key.params();
        let width = params.polynomials().div_ceil(64);
        let mut lines = Vec::with_capacity(4 * params.bytes() * (params.bytes() + 1) * width);
        for first in (0..params.bits()).step_by(8) {
            for i in 0..first + 8 {
                let rows: [_; 8] = std::array::from_fn(|k| {
                    if i <= first + k { words(key.coefficients(i, first + k)) } else { [0; 3] }
                });
                lines.extend((0..width).map(|word| Line(rows.map(|row| row[word]))));
            }
        }
        Self { params, cpu, constant: words(key.constant()), lines }
    }

    /// The profile and size.
    pub fn params(&self) -> Params {
        self.params
    }

    /// The verdict, or the error, of [`PublicKey::verify_digest`].
    pub fn verify_digest(&self, digest: &[u8], signature: &[u8]) -> Result<bool, Error> {
        let digest = self.params.cut_digest(digest)?;
        self.params.check_signature_length(signature)?;
        let value = match self.params.polynomials().div_ceil(64) {
            2 => self.evaluate::<2>(signature),
            _ => self.evaluate::<3>(signature),
        };
        Ok(value == words(&digest[digest.len() / 4..]))
    }

    /// P(signature), for rows of W words.
    fn evaluate<const W: usize>(&self, signature: &[u8]) -> [u64; 3] {
        // Every bit is written and only a set one is kept: a branch would miss half the time.
        let (mut ones, mut count, mut counts) = ([0u8; 256], 0, [0; 32]);
        for (block, &byte) in signature.iter().enumerate() {
            for k in 0..8 {
                ones[count % 256] = (8 * block + k) as u8;
                count += usize::from(byte >> (7 - k) & 1);
            }
            counts[block] = count;
        }

        let (mut rest, _) = self.lines.as_chunks::<W>();
        let mut totals = [Line::default(); W];
        for (block, &byte) in signature.iter().enumerate() {
            add_selected(self.cpu, &mut totals, rest, &ones[..counts[block]], byte);
            rest = &rest[8 * (block + 1)..];
        }

        let mut value = self.constant;
        for (word, total) in value.iter_mut().zip(&totals) {
            *word = total.0.iter().fold(*word, |word, term| word ^ term);
        }
        value
    }
}

impl fmt::Debug for FastVerifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FastVerifier").field("params", &self.params).finish_non_exhaustive()
    }
}
