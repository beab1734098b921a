//! Puts a bundle together: the stages, the manifest, and what wraps them.

use std::collections::BTreeMap;

use mqqsig_model::Key;

use crate::hash::{Hash, Sha2};
use crate::manifest::FORMAT;
use crate::wrap::{Core, WRAPPERS};
use crate::{Bundle, Error, Input, Manifest, Options, shell};

/// Builds a core. The same key and options always give the same bytes.
///
/// A verifier is built from the public key alone, even if `key` is the secret one.
pub fn generate(key: &Key, options: &Options) -> Result<Bundle, Error> {
    generate_with(key, options, &|_, _| ())
}

/// The same. A core that takes long to build tells `progress` the steps done and their total.
pub fn generate_with(
    key: &Key,
    options: &Options,
    progress: &dyn Fn(usize, usize),
) -> Result<Bundle, Error> {
    let (params, settings) = (key.params(), options.settle(key.params(), progress)?);
    let Options { architecture, input, levels, lanes, slots, hash_rounds, .. } = settings.options;
    let public = Key::Public(key.public_key().into_owned());
    let key = if architecture.describe().is_secret() { key } else { &public };
    let (bus, signs) = (settings.bus_width, architecture.is_signer());
    let mut hash = hash_rounds.map(|rounds| Hash::new(params, bus, rounds, signs));
    let front = hash.as_mut().map(|hash| std::mem::take(&mut hash.stages));
    let stages = shell::stages(key, &settings, front.unwrap_or_default())?;

    let manifest = Manifest {
        format: FORMAT,
        generator: concat!("mqqsig ", env!("CARGO_PKG_VERSION")).into(),
        top: settings.name.clone(),
        files: vec![],
        architecture,
        input,
        profile: params.profile(),
        bits: params.bits(),
        bus_width: settings.bus_width,
        levels,
        lanes,
        slots,
        hash_rounds,
        wrapper: options.wrapper,
        fingerprint: public.public_key().fingerprint(),
        latency: stages.iter().map(|stage| stage.latency).sum(),
        interval: stages
            .iter()
            .map(|stage| stage.period as f64 / stage.batch as f64)
            .fold(1.0, f64::max),
        batch: stages.iter().map(|stage| stage.batch).product(),
        block_bytes: hash_rounds.map(|_| 2 * Sha2::of(params).word),
        block_cycles: hash.as_ref().map(|hash| hash.block_cycles),
        second_block_cycles: hash
            .filter(|it| it.second_block_cycles != it.block_cycles)
            .map(|it| it.second_block_cycles),
        skips_null_bytes: input == Input::Message && bus <= 32,
        written: BTreeMap::new(),
        checksum: None,
    };
    let (flags, sources, extras) = (settings.flags(), Vec::new(), Vec::new());
    let mut core = Core { key, flags, stages: &stages, manifest, sources, extras };
    WRAPPERS.iter().try_for_each(|add| add(&mut core))?;
    Ok(Bundle::new(core.manifest, core.sources, core.extras))
}
