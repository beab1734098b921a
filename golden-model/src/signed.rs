//! A signature as a value, which needs no allocation.

use std::{fmt, ops::Deref};

use crate::{Error, Params};

/// The 20, 24, 28 or 32 bytes of a signature. It dereferences to them.
///
/// It is what the keys' [`Signer`](signature::Signer) and [`Verifier`](signature::Verifier) work
/// with. Those take a message, and hash it by the profile's rule.
///
/// ```
/// use mqqsig_model::signature::{Signer, Verifier};
/// use mqqsig_model::{Params, SecretKey, Signature};
///
/// let key = SecretKey::from_seed(Params::default(), "a lecture");
/// let sent: Vec<u8> = key.sign(b"hello").to_vec();
///
/// let (public, received) = (key.public_key_fast(), Signature::try_from(&sent[..])?);
/// assert!(public.verify(b"hello", &received).is_ok());
/// assert!(public.verify(b"jello", &received).is_err());
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature {
    /// Zero from `length` on, so that the derived comparison holds.
    padded: [u8; 32],
    length: u8,
}

impl Signature {
    /// `padded` must be zero from `length` on.
    #[inline]
    pub(crate) fn new(padded: [u8; 32], length: usize) -> Self {
        Self { padded, length: length as u8 }
    }
}

impl TryFrom<&[u8]> for Signature {
    type Error = Error;

    /// Accepts the length of any of the four sizes.
    fn try_from(bytes: &[u8]) -> Result<Self, Error> {
        if !Params::all().any(|params| params.bytes() == bytes.len()) {
            return Err(Error::SignatureSize(bytes.len()));
        }
        let mut padded = [0; 32];
        padded[..bytes.len()].copy_from_slice(bytes);
        Ok(Self::new(padded, bytes.len()))
    }
}

impl Deref for Signature {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.padded[..self.length.into()]
    }
}

impl AsRef<[u8]> for Signature {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl fmt::Debug for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Signature({})", hex::encode(self))
    }
}
