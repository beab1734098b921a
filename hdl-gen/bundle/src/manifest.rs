//! `manifest.json`: what a bundle holds, and how its core behaves.

mod read;
mod write;

use std::collections::BTreeMap;

use mqqsig_files::text::{self, JsonFault};
use mqqsig_model::{Params, Profile};
use serde::{Deserialize, Deserializer, Serialize};

use crate::adopt::{MeasuredTiming, Settings};
use crate::engine::{Architecture, Role};
use crate::error::Error;
use crate::hash::HashArch;
use crate::ports::{Input, Port};
use crate::spec::CoreSpec;
use crate::wrapper::Wrapper;

const FORMAT: u64 = 1;

/// The name of this release, as a manifest and a file's header give it.
pub const GENERATOR: &str = concat!("mqqsig ", env!("CARGO_PKG_VERSION"));

/// A bundle's description of itself. With message input, timing is that of a 55-byte message.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of this file's format.
    pub format: u64,
    /// The release that wrote it.
    pub generator: String,
    /// The top module.
    pub top: String,
    /// The Verilog sources, relative to the bundle.
    pub files: Vec<String>,
    /// The circuit.
    pub architecture: Architecture,
    /// Digests or messages.
    pub input: Input,
    /// The key's profile.
    pub profile: Profile,
    /// n, the number of bits in a digest and in a signature.
    pub bits: usize,
    /// The width of `s_axis_tdata`.
    pub bus_width: usize,
    /// The option `levels`, where it applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levels: Option<usize>,
    /// The option `lanes`, where it applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lanes: Option<usize>,
    /// The option `slots`, where it applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slots: Option<usize>,
    /// With message input, the hash's circuit. Without this field, the basic one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hash_arch: Option<HashArch>,
    /// With a basic or deep hash, how many of its rounds are built. Without this field, one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hash_rounds: Option<usize>,
    /// The option `interleave`. With it, `latency` and the other clocks
    /// are the most that a message takes, and not exact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interleave: Option<usize>,
    /// With `interleave`, the places for blocks in the buffer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer_blocks: Option<usize>,
    /// The processor bus that a module around `top` serves, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wrapper: Option<Wrapper>,
    /// The version of a wrapper's registers. Version 2 has KIND; without this field, it is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub registers: Option<u64>,
    /// The SHA-256 of the raw public key, in hex. All zeros for `runtime`, which has no key.
    pub fingerprint: String,
    /// Clock edges from taking a frame's first beat to handing over its result's, from idle.
    pub latency: usize,
    /// Clocks a frame, in steady state.
    pub interval: f64,
    /// Results that leave together, on consecutive clocks, in steady state.
    pub batch: usize,
    /// With message input, the bytes in a block of the hash.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block_bytes: Option<usize>,
    /// With message input, the clocks that each block of a long message takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block_cycles: Option<usize>,
    /// What a message's second block adds to its latency, where that is not `block_cycles`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_block_cycles: Option<usize>,
    /// With message input, bytes whose `tkeep` is low are skipped in any beat. Without this, a
    /// bus of over 32 bits refuses one before a frame's last byte, and a narrower bus reads `tkeep`
    /// only in a frame's last beat.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub skips_null_bytes: bool,
    /// For an adopted core. Its `latency` and `interval` were measured, and are 0 if it gave no answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    custom: Option<Custom>,
    /// The SHA-256 of each file as it was written, so that only unedited files are ever replaced.
    pub(crate) written: BTreeMap<String, String>,
    /// The SHA-256 of the manifest's other fields, as they were written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) checksum: Option<String>,
}

/// The fields that only an adopted core has. [`Adopted`](crate::Adopted) explains them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Custom {
    role: Role,
    optional_ports: Vec<String>,
    timing: Option<MeasuredTiming>,
    #[serde(flatten)]
    settings: Settings,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    valid_frames: Vec<String>,
}

/// Reads a [`Manifest`]'s fields as they stand, and the compiler checks that both have the same ones.
/// `remote = "Self"` would be shorter, but its public `Manifest::deserialize` would hide the trait's.
#[derive(Deserialize)]
#[serde(remote = "Manifest")]
struct Fields {
    format: u64,
    generator: String,
    top: String,
    files: Vec<String>,
    architecture: Architecture,
    input: Input,
    profile: Profile,
    bits: usize,
    bus_width: usize,
    levels: Option<usize>,
    lanes: Option<usize>,
    slots: Option<usize>,
    hash_arch: Option<HashArch>,
    hash_rounds: Option<usize>,
    interleave: Option<usize>,
    buffer_blocks: Option<usize>,
    wrapper: Option<Wrapper>,
    registers: Option<u64>,
    fingerprint: String,
    latency: usize,
    interval: f64,
    batch: usize,
    block_bytes: Option<usize>,
    block_cycles: Option<usize>,
    second_block_cycles: Option<usize>,
    #[serde(default)]
    skips_null_bytes: bool,
    custom: Option<Custom>,
    #[serde(default)]
    written: BTreeMap<String, String>,
    checksum: Option<String>,
}

#[derive(Deserialize)]
struct Unchecked(#[serde(with = "Fields")] Manifest);

impl Unchecked {
    fn check(self) -> Result<(Manifest, CoreSpec), String> {
        let spec = read::spec(&self.0)?;
        // The name `custom` does not say whether a core signs.
        Ok((Manifest { architecture: spec.architecture(), ..self.0 }, spec))
    }
}

/// It refuses what [`Manifest::from_json`] refuses, but for a newer format.
impl<'de> Deserialize<'de> for Manifest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Unchecked::deserialize(deserializer)?.check().map_err(serde::de::Error::custom)?.0)
    }
}

impl Manifest {
    /// Parses and checks a manifest, in UTF-8 or UTF-16.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::parse(bytes)?.0)
    }

    pub(crate) fn parse(bytes: &[u8]) -> Result<(Self, CoreSpec), Error> {
        let fields: Unchecked =
            text::versioned_json(bytes, FORMAT).map_err(|fault| match fault {
                JsonFault::Newer(format) => Error::NewerFormat(format),
                JsonFault::Malformed(cause) => Error::Manifest(cause),
            })?;
        fields.check().map_err(Error::Manifest)
    }

    /// The key's profile and size.
    ///
    /// # Panics
    /// If `bits` has been changed to an illegal size.
    pub fn params(&self) -> Params {
        Params::new(self.profile, self.bits).expect("the size was checked")
    }

    /// The top module's ports.
    ///
    /// # Panics
    /// If the fields have been changed to describe no possible core.
    pub fn ports(&self) -> Vec<Port> {
        self.spec().ports()
    }

    /// When result number `index` starts to leave, in clock edges after the one that takes the
    /// first beat, if frames arrive back to back at an idle core and the sink is always ready.
    /// The first frame has its pass alone, since it does not wait for other lanes to fill.
    /// With `interleave`, it is the latest that the result may leave. It is 0 for an adopted core that gave no answer.
    ///
    /// # Panics
    /// If the fields have been changed to describe no possible core.
    pub fn result_cycle(&self, index: usize) -> usize {
        self.spec().result_cycle(index).unwrap_or(0)
    }

    fn spec(&self) -> CoreSpec {
        read::spec(self).expect("the manifest was checked")
    }
}

/// A copy that may be shown. `hide` rewrites the long values of an adopted signer's macros and parameters, since one may be its key.
pub fn without_secrets(manifest: &Manifest, hide: fn(&str) -> String) -> Manifest {
    let mut copy = manifest.clone();
    for custom in copy.custom.iter_mut().filter(|it| it.role == Role::Signer) {
        let Settings { defines, parameters, .. } = &mut custom.settings;
        let long = defines.values_mut().chain(parameters.values_mut()).filter(|it| it.len() > 24);
        long.for_each(|value| *value = hide(value));
    }
    copy
}
