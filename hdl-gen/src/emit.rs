//! Puts a bundle together: the stages, the manifest, and the files that hold them.

use mqqsig_bundle::{
    CoreSpec, Generated, Hash, KeySource, Origin, Peripheral, Registers, assemble,
};
use mqqsig_model::{Key, Params, SecretKey};

use crate::hash::{self, Request};
use crate::package::{Draft, STEPS, TEST_SEED};
use crate::{Architecture, Bundle, Error, Options, shell};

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
    if options.architecture != Architecture::Runtime {
        return Err(Error::NeedsKey(options.architecture));
    }
    generate(&test_key(params), options)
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
    let (engine, bus, mut flags) = (settings.engine, settings.bus_width, settings.flags.clone());
    // Nothing below sees more of the key than the bundle may hold.
    let (harmless, fingerprint) = if engine.key() == KeySource::Memory {
        flags += &format!(" --bits {} --profile {}", params.bits(), params.profile());
        (test_key(params), [0; 32])
    } else {
        let public = key.public_key().into_owned();
        let fingerprint = CoreSpec::fingerprint_of(&public);
        (Key::Public(public), fingerprint)
    };
    let key = if engine.key() == KeySource::Secret { key } else { &harmless };

    let (signs, bytewise) = (options.architecture.is_signer(), engine.is_bytewise());
    let (mut hash, mut front, mut pace) = (None, Vec::new(), None);
    if let Some(circuit) = settings.hash {
        let built = hash::build(circuit, Request { params, bus, signs, bytewise });
        let hash::Hash { block_cycles, second_block_cycles, .. } = built;
        hash =
            Some(Hash { circuit, block_cycles, second_block_cycles, skips_null_bytes: bus <= 32 });
        (front, pace) = (built.stages, built.pace);
    }
    let stages = shell::stages(key, &settings, front, pace)?;

    let parts = Generated {
        engine,
        hash,
        peripheral: options
            .wrapper
            .map(|wrapper| Peripheral { wrapper, registers: Registers::Version2 }),
        latency: stages.iter().map(|stage| stage.latency).sum(),
        interval: stages
            .iter()
            .map(|stage| stage.period as f64 / stage.batch as f64)
            .fold(1.0, f64::max),
        batch: stages.iter().map(|stage| stage.batch).product(),
    };
    let origin = Origin::Generated(parts);
    let spec = CoreSpec { top: settings.name, params, bus_width: bus, fingerprint, origin };
    let (sources, extras) = (Vec::new(), Vec::new());
    let mut draft = Draft { key, flags, stages: &stages, spec: &spec, parts, sources, extras };
    STEPS.iter().try_for_each(|add| add(&mut draft))?;
    let Draft { sources, extras, .. } = draft;
    Ok(assemble(spec, sources, extras))
}
