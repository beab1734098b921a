//! RustCrypto's `Signer` and `Verifier`, which take messages where the rest of the crate takes digests.

use signature::{Signer, Verifier};

use crate::{Error, FastSigner, FastVerifier, PublicKey, SecretKey, Signature};

impl Signer<Signature> for SecretKey {
    fn try_sign(&self, message: &[u8]) -> signature::Result<Signature> {
        let bytes = self.sign_digest(&self.params().digest(message)).map_err(opaque)?;
        Signature::try_from(&bytes[..]).map_err(opaque)
    }
}

impl Signer<Signature> for FastSigner {
    fn try_sign(&self, message: &[u8]) -> signature::Result<Signature> {
        self.sign_digest(&self.params().digest(message)).map_err(opaque)
    }
}

impl Verifier<Signature> for PublicKey {
    fn verify(&self, message: &[u8], signature: &Signature) -> signature::Result<()> {
        accepted(self.verify_digest(&self.params().digest(message), signature))
    }
}

impl Verifier<Signature> for FastVerifier {
    fn verify(&self, message: &[u8], signature: &Signature) -> signature::Result<()> {
        accepted(self.verify_digest(&self.params().digest(message), signature))
    }
}

fn accepted(verdict: Result<bool, Error>) -> signature::Result<()> {
    if verdict.map_err(opaque)? { Ok(()) } else { Err(signature::Error::new()) }
}

fn opaque(cause: Error) -> signature::Error {
    signature::Error::from_source(cause)
}
