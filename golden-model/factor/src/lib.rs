//! Rewrites an MQQ-SIG public key as two matrices around a sparse quadratic layer, which is far
//! cheaper to evaluate than its polynomials.
//!
//! **This works only because the scheme is broken.** The result holds nothing that the public key
//! does not, but it lays the key's hidden structure open. It tells nothing about the cost of
//! verifying in a sound multivariate scheme.
//!
//! [`factor`] finds the form, and [`FactoredVerifier`] verifies signatures with it.

#[doc(hidden)]
pub mod bits;
mod check;
mod dice;
mod find;
mod form;
mod matrix;
mod quadratic;
mod shrink;
#[doc(hidden)]
pub mod span;
mod verifier;

use mqqsig_model::PublicKey;

pub use form::{Estimate, Factor, Factored, Sum, Wire};
pub use matrix::{Matrix, least_luts};
pub use verifier::FactoredVerifier;

use quadratic::Quadratic;

/// Why a public key was not factored.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The search ended without finding the blocks that a secret key leaves in its public key.
    #[error("the public key cannot be factored: no chain of quasigroup products was found in it")]
    NoStructure,
    /// The form that was found does not multiply out to the key.
    #[error("the public key cannot be factored: the form found differs from its coefficients")]
    Mismatch,
}

/// Factors a public key, and compares the result with every coefficient.
///
/// The same key gives the same form on any machine, and the work is bounded for any key.
/// `progress` is called with the steps done and their total. The total is fixed, and the steps
/// done never fall.
pub fn factor(key: &PublicKey, mut progress: impl FnMut(usize, usize)) -> Result<Factored, Error> {
    let blocks = key.params().bytes();
    // A step for each block found. Shrinking takes about as long as finding.
    let (total, mut done) = (2 * blocks, 0);
    let mut report = |step: usize| {
        done = done.max(step);
        progress(done, total);
    };
    report(0);
    let layers = find::layers(&Quadratic::new(key), &mut report).ok_or(Error::NoStructure)?;
    let form = shrink::form(key.params(), layers, |part, parts| {
        report(blocks + blocks * part / (parts + 1));
    });
    let form = check::against(form, key)?;
    report(total);
    Ok(form)
}
