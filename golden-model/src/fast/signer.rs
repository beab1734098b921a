//! Signing with tables.

use std::fmt;

use zeroize::{ZeroizeOnDrop, Zeroizing};

use super::cpu::Cpu;
#[cfg(target_arch = "x86_64")]
use super::gfni::{LANES, WideSigner};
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
    #[cfg(target_arch = "x86_64")]
    wide: Option<WideSigner>,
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
            #[cfg(target_arch = "x86_64")]
            wide: WideSigner::new(cpu, &s_inverse, &steps, &key.linear.v),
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
    /// With AVX-512 and GFNI it signs 64 at a time.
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
        #[cfg(target_arch = "x86_64")]
        match self.params.bytes() {
            20 => self.sign_groups::<20>(digests, &mut signatures)?,
            24 => self.sign_groups::<24>(digests, &mut signatures)?,
            28 => self.sign_groups::<28>(digests, &mut signatures)?,
            _ => self.sign_groups::<32>(digests, &mut signatures)?,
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

    /// Signs the leading whole groups of digests, or none if the processor lacks GFNI.
    #[cfg(target_arch = "x86_64")]
    fn sign_groups<const N: usize>(
        &self,
        digests: &[impl AsRef<[u8]>],
        signatures: &mut Vec<Signature>,
    ) -> Result<(), Error> {
        let Some(wide) = &self.wide else { return Ok(()) };
        let mut lanes = [[0; 32]; LANES];
        for group in digests.chunks_exact(LANES) {
            for (lane, digest) in lanes.iter_mut().zip(group) {
                lane[..N].copy_from_slice(self.params.cut_digest(digest.as_ref())?);
            }
            wide.sign::<N>(&mut lanes);
            signatures.extend(lanes.iter().map(|&lane| Signature::new(lane, N)));
        }
        Ok(())
    }
}

/// Each field that holds a secret wipes itself.
impl ZeroizeOnDrop for FastSigner {}

impl fmt::Debug for FastSigner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FastSigner").field("params", &self.params).finish_non_exhaustive()
    }
}
