//! The public key: 3n/4 quadratic polynomials, and verifying with them.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::gf2::{add, bit, flip};
use crate::{Error, Params, Profile};

/// A public key of the right length, with its padding and checksum row in order.
///
/// ```
/// use mqqsig_model::{Params, SecretKey};
///
/// let key = SecretKey::from_seed(Params::default(), "a lecture");
/// let public = key.public_key();
/// assert_eq!(public.as_raw().len(), 193_215);
/// assert!(!public.verify_digest(&[1; 20], &key.sign_digest(&[2; 20])?)?);
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct PublicKey {
    params: Params,
    raw: Vec<u8>,
}

impl PublicKey {
    /// Reads a quadratic map's coefficients off its values at vectors of weight 0, 1 and 2.
    pub(crate) fn interpolate(params: Params, map: impl Fn(&[u8]) -> Vec<u8>) -> Self {
        let n = params.bits();
        let at = |ones: &[usize]| {
            let mut point = vec![0; params.bytes()];
            ones.iter().for_each(|&i| flip(&mut point, i));
            map(&point)
        };
        let mut rows = vec![at(&[])];
        for i in 0..n {
            let mut row = at(&[i]);
            add(&mut row, &rows[0]);
            rows.push(row);
        }
        for i in 0..n {
            for j in i + 1..n {
                let mut row = at(&[i, j]);
                [0, 1 + i, 1 + j].into_iter().for_each(|lower| add(&mut row, &rows[lower]));
                rows.push(row);
            }
        }
        Self::from_rows(params, rows.iter().map(Vec::as_slice))
    }

    /// Lays out one row of 3n/32 bytes a monomial, adding the profile's padding and checksum.
    pub(crate) fn from_rows<'a>(params: Params, rows: impl Iterator<Item = &'a [u8]>) -> Self {
        let width = params.key_row_bytes();
        let mut raw = vec![0; params.public_key_bytes()];
        let (body, checksum) = raw.split_at_mut(params.monomials() * width);
        for (slot, row) in body.chunks_exact_mut(width).zip(rows) {
            slot[..row.len()].copy_from_slice(row);
            add(checksum, row);
        }
        Self { params, raw }
    }

    /// Checks a raw public key.
    pub fn from_raw(profile: Profile, raw: &[u8]) -> Result<Self, Error> {
        let params =
            Params::all().find(|p| p.public_key_bytes() == raw.len()).ok_or_else(|| {
                Error::InvalidKey(format!("no raw public key has {} bytes", raw.len()))
            })?;
        if params.profile() != profile {
            let cause = format!("no raw {profile} public key has {} bytes", raw.len());
            return Err(Error::OtherProfile { cause, profile: params.profile() });
        }
        let rows = raw.chunks(params.key_row_bytes()).map(|row| &row[..params.polynomials() / 8]);
        let key = Self::from_rows(params, rows);
        let body = params.monomials() * params.key_row_bytes();
        if key.raw[..body] != raw[..body] {
            return Err(Error::InvalidKey("a row's padding byte is not zero".into()));
        }
        if key.raw != raw {
            return Err(Error::InvalidKey("its checksum row does not match".into()));
        }
        Ok(key)
    }

    /// The raw bytes.
    pub fn as_raw(&self) -> &[u8] {
        &self.raw
    }

    /// The profile and size.
    pub fn params(&self) -> Params {
        self.params
    }

    /// SHA-256 of the raw bytes, in lower-case hex.
    pub fn fingerprint(&self) -> String {
        hex::encode(Sha256::digest(&self.raw))
    }

    fn row(&self, index: usize) -> &[u8] {
        &self.raw[index * self.params.key_row_bytes()..][..self.params.polynomials() / 8]
    }

    /// The constant term of each polynomial.
    pub fn constant(&self) -> &[u8] {
        self.row(0)
    }

    /// The coefficient of x\[i\]·x\[j\] in each polynomial; that of x\[i\] if i = j.
    pub fn coefficients(&self, i: usize, j: usize) -> &[u8] {
        let (n, low, high) = (self.params.bits(), i.min(j), i.max(j));
        if i == j {
            self.row(1 + i)
        } else {
            self.row(n + low * (2 * n - low - 1) / 2 + high - low)
        }
    }

    /// P(signature): the last 3n/32 bytes of every digest that the signature is valid for.
    ///
    /// ```
    /// use mqqsig_model::{Params, SecretKey};
    ///
    /// let key = SecretKey::from_seed(Params::default(), "a lecture");
    /// let digest = key.params().digest(b"hello");
    /// assert_eq!(key.public_key().evaluate(&key.sign_digest(&digest)?)?, digest[5..]);
    /// # Ok::<(), mqqsig_model::Error>(())
    /// ```
    pub fn evaluate(&self, signature: &[u8]) -> Result<Vec<u8>, Error> {
        self.params.check_signature_length(signature)?;
        let ones: Vec<usize> = (0..self.params.bits()).filter(|&i| bit(signature, i)).collect();
        let mut value = self.constant().to_vec();
        for (k, &i) in ones.iter().enumerate() {
            ones[k..].iter().for_each(|&j| add(&mut value, self.coefficients(i, j)));
        }
        Ok(value)
    }

    /// Whether P(signature) equals the last 3n/4 bits of the digest. A digest longer than n/8
    /// bytes is cut by the profile's rule; any other wrong length is an error.
    pub fn verify_digest(&self, digest: &[u8], signature: &[u8]) -> Result<bool, Error> {
        let digest = self.params.cut_digest(digest)?;
        Ok(digest.ends_with(&self.evaluate(signature)?))
    }
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PublicKey")
            .field("params", &self.params)
            .field("fingerprint", &self.fingerprint())
            .finish()
    }
}
