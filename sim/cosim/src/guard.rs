//! A run for `prove`, which guards the joins between its proofs with `simulate`'s own traffic.

use std::time::Duration;

use mqqsig_bundle::{Bundle, KeySource};
use mqqsig_model::{Key, SecretKey};

use crate::{Error, Options, Report};

/// With this seed, `simulate` repeats the run.
pub const SEED: &str = "prove";

/// What a guard's run found.
pub struct Sample {
    /// It has passed if there is no mismatch, however far the run came.
    pub report: Report,
    /// A bench stopped at its time limit.
    pub was_cut_short: bool,
    /// A message verifier was sent no valid signature, because only its public key was given.
    pub lacked_secret: bool,
}

/// The default `simulate`, with any key that `prove` takes. The stream core and its wrapper each run for
/// `limit` at most, after their builds.
pub fn sample(
    bundle: &Bundle,
    key: &Key,
    limit: Duration,
    progress: &mut dyn FnMut(&str),
) -> Result<Sample, Error> {
    let spec = bundle.spec();
    let any_secret = match (spec.key(), key) {
        (KeySource::Memory | KeySource::Stream, Key::Public(_)) => {
            Some(Key::Secret(SecretKey::from_seed(spec.params, SEED)))
        }
        (KeySource::Secret | KeySource::Public, _) | (_, Key::Secret(_)) => None,
    };
    let key = any_secret.as_ref().unwrap_or(key);
    let options = Options { seed: Some(SEED.into()), ..Options::default() };
    let (report, was_cut_short) = crate::run::run(bundle, key, &options, Some(limit), progress)?;
    Ok(Sample { report, was_cut_short, lacked_secret: crate::lacks_secret(spec, key).is_some() })
}
