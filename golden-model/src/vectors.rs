//! Test vectors for other implementations.

use crate::gf2::flip;
use crate::random::Random;
use crate::{Profile, SecretKey};

/// A digest and a signature, and whether a verifier must accept them. See [`test_vectors`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestVector {
    /// n/8 bytes.
    pub digest: Vec<u8>,
    /// n/8 bytes. In a valid vector it is the signature that a signer must give.
    pub signature: Vec<u8>,
    /// The public key's verdict.
    pub valid: bool,
}

/// An endless, repeatable series: a signed digest, then the same pair with one bit flipped, in
/// turn in the signature and in the part of the digest that is checked.
///
/// ```
/// use mqqsig_model::{Params, SecretKey, test_vectors};
///
/// let key = SecretKey::from_seed(Params::default(), "a lecture");
/// let verdicts: Vec<bool> = test_vectors(&key, "seed").take(4).map(|v| v.valid).collect();
/// assert_eq!(verdicts, [true, false, true, false]);
/// ```
pub fn test_vectors<'a>(
    key: &'a SecretKey,
    seed: &str,
) -> impl Iterator<Item = TestVector> + use<'a> {
    let (params, public) = (key.params(), key.public_key());
    let mut random = Random::new("mqqsig vectors", seed);
    [true, false].into_iter().cycle().flat_map(move |spoil_signature| {
        let digest = random.bytes(params.bytes());
        let signature = key.sign_digest(&digest).expect("the digest has n/8 bytes");
        let mut spoiled = (digest.clone(), signature.clone());
        if spoil_signature {
            flip(&mut spoiled.1, random.below(params.bits()));
        } else {
            flip(&mut spoiled.0, params.bits() / 4 + random.below(params.polynomials()));
        }
        [(digest, signature), spoiled].map(|(digest, signature)| {
            let valid = public.verify_digest(&digest, &signature).expect("both have n/8 bytes");
            TestVector { digest, signature, valid }
        })
    })
}

/// The most bytes in a message of [`message_vectors`].
pub const LONGEST_MESSAGE: usize = 256;

/// The same with a message before each vector. The flipped bit is in turn in the signature and in the
/// message. The first lengths lie on both sides of each change in the hash's padding, and the rest are random.
pub fn message_vectors<'a>(
    key: &'a SecretKey,
    seed: &str,
) -> impl Iterator<Item = (Vec<u8>, TestVector)> + use<'a> {
    let (params, public) = (key.params(), key.public_key());
    let edges: &[usize] = match params.profile() {
        Profile::Paper2010 => &[0, 1, 55, 56, 63, 64, 65, 119, 120, 127, 128],
        Profile::Supercop => &[0, 1, 111, 112, 127, 128, 129, 239, 240, 255, 256],
    };
    let mut random = Random::new("mqqsig message vectors", seed);
    (0..).flat_map(move |index: usize| {
        let length = edges.get(index).copied().unwrap_or_else(|| random.below(LONGEST_MESSAGE + 1));
        let message = random.bytes(length);
        let signature =
            key.sign_digest(&params.digest(&message)).expect("the digest has n/8 bytes");
        let mut spoiled = (message.clone(), signature.clone());
        if index.is_multiple_of(2) || length == 0 {
            flip(&mut spoiled.1, random.below(params.bits()));
        } else {
            flip(&mut spoiled.0, random.below(8 * length));
        }
        [(message, signature), spoiled].map(|(message, signature)| {
            let digest = params.digest(&message);
            let valid = public.verify_digest(&digest, &signature).expect("both have n/8 bytes");
            (message, TestVector { digest, signature, valid })
        })
    })
}
