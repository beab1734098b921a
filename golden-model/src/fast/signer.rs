//! Signing with tables.

use std::fmt;

use zeroize::{ZeroizeOnDrop, Zeroizing};

use super::cpu::Cpu;
use super::sliced::SlicedSigner;
use super::tables::{MatrixTable, Parastrophe, Vector};
use crate::{Error, Params, SecretKey, Signature};

/// A secret key expanded into tables, which gives the same signatures as the key itself.
///
/// The tables are wiped on drop, and `Debug` shows only the parameters. They are indexed by secret
/// values, so signing is not constant-time.
///
/// ```
/// use mqqsig_model::{FastSigner, Params, SecretKey};
///
/// let key = SecretKey::from_seed(Params::default(), "a lecture");
/// let signer = FastSigner::new(&key);
/// assert_eq!(*signer.sign_digest(&[7; 20])?, key.sign_digest(&[7; 20])?);
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone)]
pub struct FastSigner {
    params: Params,
    cpu: Cpu,
    s_inverse: MatrixTable,
    /// By the parity of the block that the step gives.
    steps: Box<[Parastrophe; 2]>,
    /// S⁻¹·v.
    offset: Zeroizing<Vector>,
    sliced: Option<SlicedSigner>,
}

impl FastSigner {
    /// Builds the tables, for the best instructions that this processor has.
    pub fn new(key: &SecretKey) -> Self {
        Self::for_cpu(key, Cpu::best())
    }

    pub(super) fn for_cpu(key: &SecretKey, cpu: Cpu) -> Self {
        let params = key.params();
        let s_inverse = MatrixTable::new(&key.linear.s_inverse, params.bytes());
        let steps = Parastrophe::pair(&key.quasigroup);
        Self {
            params,
            cpu,
            offset: Zeroizing::new(s_inverse.times(&key.linear.v)),
            sliced: SlicedSigner::new(key),
            s_inverse,
            steps,
        }
    }

    /// The profile and size.
    pub fn params(&self) -> Params {
        self.params
    }

    /// Signs a digest. One longer than n/8 bytes is cut by the profile's rule.
    pub fn sign_digest(&self, digest: &[u8]) -> Result<Signature, Error> {
        let digest = self.params.cut_digest(digest)?;
        Ok(self.cpu.run(
            #[inline(always)]
            || match digest.len() {
                20 => self.sign_blocks::<20>(digest),
                24 => self.sign_blocks::<24>(digest),
                28 => self.sign_blocks::<28>(digest),
                _ => self.sign_blocks::<32>(digest),
            },
        ))
    }

    /// Signs each digest as [`sign_digest`](Self::sign_digest) does, and fails if any is too short.
    /// It signs 256 at a time, bit-sliced, if the key has a triangular form, as every
    /// generated one does.
    ///
    /// ```
    /// use mqqsig_model::{FastSigner, Params, SecretKey};
    ///
    /// let signer = FastSigner::new(&SecretKey::from_seed(Params::default(), "a lecture"));
    /// let digests: Vec<[u8; 20]> = (0..100).map(|i| [i; 20]).collect();
    /// assert_eq!(signer.sign_digests(&digests)?[7], signer.sign_digest(&[7; 20])?);
    /// # Ok::<(), mqqsig_model::Error>(())
    /// ```
    pub fn sign_digests(&self, digests: &[impl AsRef<[u8]>]) -> Result<Vec<Signature>, Error> {
        let mut signatures = Vec::with_capacity(digests.len());
        if let Some(sliced) = &self.sliced {
            let sign = match self.params.bits() {
                160 => SlicedSigner::sign::<5, _>,
                192 => SlicedSigner::sign::<6, _>,
                224 => SlicedSigner::sign::<7, _>,
                _ => SlicedSigner::sign::<8, _>,
            };
            sign(sliced, self.cpu, self.params, digests, &mut signatures)?;
        }
        for digest in &digests[signatures.len()..] {
            signatures.push(self.sign_digest(digest.as_ref())?);
        }
        Ok(signatures)
    }

    /// N is n/8, a constant so that the loops unroll.
    #[inline(always)]
    fn sign_blocks<const N: usize>(&self, digest: &[u8]) -> Signature {
        let images = &self.s_inverse.images[..N];
        let y = self.s_inverse.times(&digest[..N]).bytes();
        // Each block goes through S⁻¹ as it appears, while the chain waits for its next look-up.
        let mut x = y[0];
        let mut sum = self.offset.plus(&images[0][usize::from(x)]);
        for j in 1..N {
            x = self.steps[j % 2].step(x, y[j]);
            sum = sum.plus(&images[j][usize::from(x)]);
        }
        Signature::new(sum.bytes(), N)
    }
}

/// Each field that holds a secret wipes itself.
impl ZeroizeOnDrop for FastSigner {}

impl fmt::Debug for FastSigner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FastSigner").field("params", &self.params).finish_non_exhaustive()
    }
}
