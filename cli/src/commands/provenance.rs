//! What a JSON report of figures says of its origin, so that the figures can be made again.

use mqqsig_bundle::CoreSpec;
use mqqsig_model::{Key, Params, Profile};
use serde::Serialize;

#[derive(Serialize)]
pub struct Provenance {
    mqqsig_version: &'static str,
    profile: Profile,
    bits: usize,
    /// `null` if no key went into the figures.
    fingerprint: Option<String>,
}

/// A report's own fields, and then those of its provenance.
#[derive(Serialize)]
pub struct Traced<R> {
    #[serde(flatten)]
    report: R,
    #[serde(flatten)]
    provenance: Provenance,
}

impl Provenance {
    pub fn new(params: Params, fingerprint: Option<String>) -> Self {
        let (profile, bits) = (params.profile(), params.bits());
        Self { mqqsig_version: env!("CARGO_PKG_VERSION"), profile, bits, fingerprint }
    }

    pub fn of_key(key: &Key) -> Self {
        Self::new(key.params(), Some(key.public_key_fast().fingerprint()))
    }

    pub fn of_core(spec: &CoreSpec) -> Self {
        Self::new(spec.params, spec.key().is_built_in().then(|| hex::encode(spec.fingerprint)))
    }

    pub fn with<R>(self, report: R) -> Traced<R> {
        Traced { report, provenance: self }
    }
}
