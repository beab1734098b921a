//! Puts a bundle together: the stages, the manifest, and the files that hold them.

use std::collections::BTreeMap;

use mqqsig_model::{Key, Params, SecretKey};

use crate::hash::{Request, Sha2};
use crate::manifest::{FORMAT, GENERATOR};
use crate::package::{Core, STEPS, TEST_SEED};
use crate::{Bundle, Error, Input, KeySource, Manifest, Options, shell};

/// Builds a core. The same key and options always give the same bytes.
///
/// A verifier is built from the public key alone, even if `key` is the secret one. A `runtime`
/// signer takes only the profile and size from `key`, of either kind.
pub fn generate(key: &Key, options: &Options) -> Result<Bundle, Error> {
    generate_with(key, options, &|_, _| ())
}

/// Builds a `runtime` signer, which serves every key of this profile and size.
///
/// ```
/// use mqqsig_hdl::{Architecture, Options, generate_without_key};
///
/// let bundle = generate_without_key(Default::default(), &Options::new(Architecture::Runtime))?;
/// assert!(bundle.manifest().ports().iter().any(|port| port.name == "key_addr"));
/// # Ok::<(), mqqsig_hdl::Error>(())
/// ```
pub fn generate_without_key(params: Params, options: &Options) -> Result<Bundle, Error> {
    match options.architecture.describe().key {
        KeySource::Memory => generate(&test_key(params), options),
        _ => Err(Error::NeedsKey(options.architecture)),
    }
}

fn test_key(params: Params) -> Key {
    Key::Secret(SecretKey::from_seed(params, TEST_SEED))
}

/// As [`generate`]. A core that takes long to build tells `progress` the steps done and their total.
pub fn generate_with(
    key: &Key,
    options: &Options,
    progress: &dyn Fn(usize, usize),
) -> Result<Bundle, Error> {
    let (params, settings) = (key.params(), options.settle(key.params(), progress)?);
    let Options {
        architecture,
        input,
        levels,
        lanes,
        slots,
        hash_arch,
        hash_rounds,
        interleave,
        ..
    } = settings.options;
    let mut flags = settings.flags();
    // Nothing below sees more of the key than the bundle may hold.
    let (harmless, fingerprint) = if architecture.describe().key == KeySource::Memory {
        flags += &format!(" --bits {} --profile {}", params.bits(), params.profile());
        (test_key(params), "0".repeat(64))
    } else {
        let public = key.public_key().into_owned();
        let fingerprint = public.fingerprint();
        (Key::Public(public), fingerprint)
    };
    let key = if architecture.describe().is_secret() { key } else { &harmless };
    let (bus, signs) = (settings.bus_width, architecture.is_signer());
    let (bytewise, rounds) = (architecture.describe().is_bytewise, hash_rounds.unwrap_or(1));
    let request = Request { params, bus, rounds, interleave, signs, bytewise };
    let mut hash = hash_arch.map(|arch| (arch.describe().build)(request));
    let front = hash.as_mut().map(|hash| std::mem::take(&mut hash.stages));
    let pace = hash.as_ref().and_then(|hash| hash.pace);
    let stages = shell::stages(key, &settings, front.unwrap_or_default(), pace)?;

    let manifest = Manifest {
        format: FORMAT,
        generator: GENERATOR.into(),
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
        hash_arch,
        hash_rounds,
        interleave,
        buffer_blocks: hash.as_ref().and_then(|hash| hash.buffer_blocks),
        wrapper: options.wrapper,
        registers: options.wrapper.map(|_| 2),
        fingerprint,
        latency: stages.iter().map(|stage| stage.latency).sum(),
        interval: stages
            .iter()
            .map(|stage| stage.period as f64 / stage.batch as f64)
            .fold(1.0, f64::max),
        batch: stages.iter().map(|stage| stage.batch).product(),
        block_bytes: hash_arch.map(|_| 2 * Sha2::of(params).word),
        block_cycles: hash.as_ref().map(|hash| hash.block_cycles),
        second_block_cycles: hash
            .filter(|it| it.second_block_cycles != it.block_cycles)
            .map(|it| it.second_block_cycles),
        skips_null_bytes: input == Input::Message && bus <= 32,
        custom: None,
        written: BTreeMap::new(),
        checksum: None,
    };
    let (sources, extras) = (Vec::new(), Vec::new());
    let mut core = Core { key, flags, stages: &stages, manifest, sources, extras };
    STEPS.iter().try_for_each(|add| add(&mut core))?;
    Ok(Bundle::new(core.manifest, core.sources, core.extras))
}
