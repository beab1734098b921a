//! MQQ-SIG in software: the golden model that every generated core is judged against.
//!
//! **The scheme is broken**: the secret key can be recovered from the public key. Use this crate
//! for research, teaching and benchmarking only. Nothing in it runs in constant time.
//!
//! ```
//! use mqqsig_model::{Params, Profile, SecretKey};
//!
//! let params = Params::new(Profile::Paper2010, 160)?;
//! let key = SecretKey::generate(params)?;
//! let digest = params.digest(b"hello");
//! let signature = key.sign_digest(&digest)?;
//! assert!(key.public_key().verify_digest(&digest, &signature)?);
//! # Ok::<(), mqqsig_model::Error>(())
//! ```
//!
//! [`SecretKey`] and [`PublicKey`] follow the scheme step for step. [`FastSigner`],
//! [`FastVerifier`] and [`SecretKey::public_key_fast`] give the same answers sooner. To sign and
//! verify messages through RustCrypto's traits, see [`Signature`].

mod error;
mod fast;
mod gf2;
mod keyfile;
mod linear;
mod params;
mod public;
mod quasigroup;
mod secret;
mod signed;
mod traits;
mod vectors;

// Shared with the other mqqsig crates, and not part of the stable interface.
#[doc(hidden)]
pub mod random;
#[doc(hidden)]
pub use {
    fast::Cpu,
    vectors::{LONGEST_MESSAGE, message_vectors},
};

pub use error::Error;
pub use fast::{FastSigner, FastVerifier};
pub use keyfile::Key;
pub use params::{Params, Profile};
pub use public::PublicKey;
pub use secret::{SecretKey, Warning};
pub use signed::Signature;
pub use vectors::{TestVector, test_vectors};

/// RustCrypto's traits, in the version that the keys implement.
pub use signature;

/// The credit that the designers' licence asks for.
pub const CREDIT: &str = "MQQ-SIG was designed by Danilo Gligoroski, Svein Johan Knapskog, \
    Smile Markovski, Rune Steinsmo Ødegård, Rune Erlend Jensen, Ludovic Perret and \
    Jean-Charles Faugère (IACR ePrint 2010/527).";

/// [`CREDIT`] for emitted files, which some tools read in the locale's encoding.
pub fn ascii_credit() -> String {
    CREDIT.replace("Ødegård", "Oedegaard").replace('è', "e")
}

/// The notice that goes with every key and core.
pub const BROKEN: &str = "MQQ-SIG is broken: the secret key can be recovered from the public key \
    (PKC 2015). Use it for research, teaching and benchmarking only.";
