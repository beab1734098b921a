//! Fast paths. Their tables are filled by running the plain model, and their tests compare with it.

mod cpu;
#[cfg(target_arch = "x86_64")]
mod gfni;
mod keygen;
mod lines;
mod signer;
mod tables;
#[cfg(test)]
mod tests;
mod verifier;

pub use signer::FastSigner;
pub use verifier::FastVerifier;
