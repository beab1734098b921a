//! Drives a bus wrapper as a processor would, and as a faulty program would.

mod axil;
mod bench;
mod master;
mod model;
mod plan;
mod wishbone;

use mqqsig_hdl::{Manifest, Wrapper};
use mqqsig_model::random::Random;
use mqqsig_model::{Key, PublicKey, SecretKey};

use self::bench::Bench;
use self::model::Model;
use self::plan::Plan;
use super::cases::Cases;
use super::report::{Mismatch, WrapperReport};
use crate::{Error, Simulator};

/// What a wrapper is run with.
pub(super) struct Run<'a> {
    pub manifest: &'a Manifest,
    pub key: &'a Key,
    pub public: &'a PublicKey,
    pub seed: &'a str,
    /// The least number of results to check.
    pub count: usize,
}

pub(super) fn run(
    core: Simulator,
    wrapper: Wrapper,
    Run { manifest, key, public, seed, count }: Run,
    progress: &mut dyn FnMut(&str),
) -> Result<(WrapperReport, Option<Mismatch>), Error> {
    // A wrapper that holds the key is given another in turn with the user's.
    let holds_key = manifest.ports().iter().any(|port| port.name == "key_addr");
    let other = holds_key.then(|| Key::Secret(SecretKey::from_seed(manifest.params(), seed)));
    let keys: Vec<_> =
        other.iter().chain([key]).map(|key| (holds_key.then(|| key.to_raw()), key)).collect();
    let model = Model::new(manifest, keys[0].0.as_ref().map(|raw| raw.len()));
    let keys = keys.iter().map(|(raw, key)| {
        Ok((raw.as_ref().map(|raw| &raw[..]), Cases::new(manifest, key, public, seed)?))
    });
    let keys = keys.collect::<Result<_, Error>>()?;

    let mut bench = Bench::new(core, wrapper, wrapper.module(&manifest.top), model, seed)?;
    let random = Random::new("mqqsig bus plan", seed);
    let end = Plan { bench: &mut bench, manifest, keys, random, progress }.run(count);
    let mismatch = super::mismatch(end)?;
    Ok((bench.finish()?, mismatch))
}
