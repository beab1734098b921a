//! The profile and size of a key, and the digest rule that follows from them.

use std::{fmt, io, str::FromStr};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256, Sha512};

use crate::Error;

/// A dialect of the scheme. A key belongs to one.
///
/// ```
/// use mqqsig_model::Profile;
///
/// assert_eq!("supercop".parse::<Profile>()?, Profile::Supercop);
/// assert_eq!(Profile::default().to_string(), "2010");
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Profile {
    /// `2010`: the scheme as IACR ePrint 2010/527 describes it.
    #[default]
    #[serde(rename = "2010")]
    Paper2010,
    /// `supercop`: what the designers' code in SUPERCOP computes.
    #[serde(rename = "supercop")]
    Supercop,
}

impl Profile {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Paper2010 => Self::Supercop,
            Self::Supercop => Self::Paper2010,
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Paper2010 => "2010",
            Self::Supercop => "supercop",
        })
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "2010" => Ok(Self::Paper2010),
            "supercop" => Ok(Self::Supercop),
            _ => Err(Error::Profile(name.to_owned())),
        }
    }
}

/// A profile and a legal size n.
///
/// ```
/// use mqqsig_model::{Params, Profile};
///
/// assert_eq!(Params::new(Profile::Supercop, 192)?.digest(b"").len(), 24);
/// assert!(Params::new(Profile::Supercop, 196).is_err());
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    profile: Profile,
    bits: usize,
}

impl Default for Params {
    fn default() -> Self {
        Self { profile: Profile::default(), bits: 160 }
    }
}

impl Params {
    /// Accepts n = 160, 192, 224 or 256.
    pub fn new(profile: Profile, bits: usize) -> Result<Self, Error> {
        Self::all().find(|p| *p == Self { profile, bits }).ok_or(Error::Size(bits))
    }

    /// Both profiles in all four sizes.
    pub fn all() -> impl Iterator<Item = Self> {
        [Profile::Paper2010, Profile::Supercop]
            .into_iter()
            .flat_map(|profile| [160, 192, 224, 256].map(|bits| Self { profile, bits }))
    }

    /// The dialect.
    pub fn profile(self) -> Profile {
        self.profile
    }

    /// n: the bits in a digest, and in a signature.
    pub fn bits(self) -> usize {
        self.bits
    }

    /// n/8: the bytes in a digest, and in a signature.
    pub fn bytes(self) -> usize {
        self.bits / 8
    }

    /// 3n/4: the polynomials in a public key.
    pub fn polynomials(self) -> usize {
        self.bits / 4 * 3
    }

    /// The bytes in a row of the raw public key, padding included.
    pub fn key_row_bytes(self) -> usize {
        self.polynomials() / 8 + usize::from(self.profile == Profile::Supercop && self.bits == 160)
    }

    /// The rows in a raw public key, a checksum row included.
    pub fn key_rows(self) -> usize {
        self.monomials() + usize::from(self.profile == Profile::Supercop)
    }

    /// The constant, the n variables and their products.
    pub(crate) fn monomials(self) -> usize {
        1 + self.bits * (self.bits + 1) / 2
    }

    /// The length of a raw secret key.
    pub fn secret_key_bytes(self) -> usize {
        2 * self.bits + 81
    }

    pub(crate) fn public_key_bytes(self) -> usize {
        self.key_rows() * self.key_row_bytes()
    }

    /// The n/8-byte digest of a message.
    pub fn digest(self, message: &[u8]) -> Vec<u8> {
        match self.profile {
            Profile::Paper2010 => self.cut(&Sha256::digest(message)).to_vec(),
            Profile::Supercop => self.cut(&Sha512::digest(message)).to_vec(),
        }
    }

    /// The digest of all that `message` yields, in constant memory.
    ///
    /// ```
    /// let params = mqqsig_model::Params::default();
    /// assert_eq!(params.digest_reader(&b"hello"[..])?, params.digest(b"hello"));
    /// # Ok::<(), mqqsig_model::Error>(())
    /// ```
    pub fn digest_reader(self, mut message: impl io::Read) -> io::Result<Vec<u8>> {
        fn hash<H: Digest + io::Write>(message: &mut impl io::Read) -> io::Result<Vec<u8>> {
            let mut hasher = H::new();
            io::copy(message, &mut hasher)?;
            Ok(hasher.finalize().to_vec())
        }
        let full = match self.profile {
            Profile::Paper2010 => hash::<Sha256>(&mut message)?,
            Profile::Supercop => hash::<Sha512>(&mut message)?,
        };
        Ok(self.cut(&full).to_vec())
    }

    /// Refuses any length but n/8 bytes.
    pub fn check_signature_length(self, signature: &[u8]) -> Result<(), Error> {
        if signature.len() != self.bytes() {
            let found = signature.len();
            return Err(Error::Length { what: "signature", found, needed: self.bytes() });
        }
        Ok(())
    }

    /// Cuts any hash's output to n/8 bytes by the profile's rule.
    #[inline]
    pub fn cut_digest(self, hash: &[u8]) -> Result<&[u8], Error> {
        if hash.len() < self.bytes() {
            return Err(Error::Length { what: "digest", found: hash.len(), needed: self.bytes() });
        }
        Ok(self.cut(hash))
    }

    #[inline]
    fn cut(self, hash: &[u8]) -> &[u8] {
        match self.profile {
            Profile::Paper2010 => &hash[hash.len() - self.bytes()..],
            Profile::Supercop => &hash[..self.bytes()],
        }
    }
}

impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "profile {}, n = {}", self.profile, self.bits)
    }
}
