//! Reads a manifest's fields into a [`CoreSpec`]. This is the only place that checks them, and the only one that knows
//! what earlier releases left out.

use std::path::{Component, Path};

use mqqsig_files::text;
use mqqsig_model::Params;

use super::{Custom, Manifest};
use crate::adopt::Adopted;
use crate::engine::{Architecture, Engine, KeySource, Knob, Role};
use crate::hash::{Hash, HashArch, HashCircuit, Sha2, fits_an_fpga, widest_bus};
use crate::ports::{Input, bus_widths, is_identifier};
use crate::spec::{CoreSpec, Generated, Origin};
use crate::timing::{MOST_CYCLES, SHORT};
use crate::wrapper::{Peripheral, Registers};

/// A limit far above any real core, which bounds the memory that a damaged manifest can cost.
const MOST_FILES: usize = 1000;

/// The error names the field that is wrong.
type Result<T> = std::result::Result<T, String>;

fn ensure(holds: bool, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(cause.into()) }
}

/// Refuses the first of these fields that is there, since it applies only to another kind of core.
fn absent(fields: &[(&str, bool)], only_to: &str) -> Result<()> {
    let found = fields.iter().find(|field| field.1);
    found.map_or(Ok(()), |(name, _)| Err(format!("{name} applies only to {only_to}")))
}

pub(super) fn spec(manifest: &Manifest) -> Result<CoreSpec> {
    let Manifest { architecture, input, bus_width, .. } = *manifest;
    let params = Params::new(manifest.profile, manifest.bits).map_err(|error| error.to_string())?;
    check_files(manifest)?;
    ensure(is_identifier(&manifest.top), "top is not an identifier")?;
    let fingerprint = text::hex(&manifest.fingerprint).ok().and_then(|it| it[..].try_into().ok());
    let fingerprint = fingerprint.ok_or("fingerprint is not a SHA-256")?;

    ensure(
        manifest.custom.is_some() == architecture.is_custom(),
        "the field custom, with a role, goes with the architecture custom",
    )?;
    let architecture = manifest.custom.as_ref().map_or(architecture, |it| it.role.custom());
    ensure(
        bus_widths(architecture, input, params).contains(&bus_width),
        "bus_width does not suit the core",
    )?;
    let origin = match &manifest.custom {
        Some(custom) => Origin::Adopted(adopted(manifest, custom, params)?),
        None => Origin::Generated(generated(manifest, params)?),
    };
    Ok(CoreSpec { top: manifest.top.clone(), params, bus_width, fingerprint, origin })
}

fn check_files(manifest: &Manifest) -> Result<()> {
    let stays_inside = |file: &str| {
        let mut parts = Path::new(file).components();
        !file.is_empty() && parts.all(|it| matches!(it, Component::Normal(_) | Component::CurDir))
    };
    // An adopted core's file list may name sources anywhere, and any number of them.
    let own = if manifest.custom.is_some() { &[][..] } else { &manifest.files };
    if let Some(file) = own.iter().chain(manifest.written.keys()).find(|it| !stays_inside(it)) {
        return Err(format!("it names {file:?}, which is outside the bundle"));
    }
    ensure(
        !manifest.files.is_empty() && own.len() <= MOST_FILES,
        "files must list 1 to 1,000 sources",
    )
}

/// Each field that describes a generated hash, and whether it is there.
fn hash_fields(manifest: &Manifest) -> [(&'static str, bool); 7] {
    [
        ("hash_arch", manifest.hash_arch.is_some()),
        ("hash_rounds", manifest.hash_rounds.is_some()),
        ("interleave", manifest.interleave.is_some()),
        ("buffer_blocks", manifest.buffer_blocks.is_some()),
        ("block_bytes", manifest.block_bytes.is_some()),
        ("block_cycles", manifest.block_cycles.is_some()),
        ("second_block_cycles", manifest.second_block_cycles.is_some()),
    ]
}

fn knob(manifest: &Manifest, knob: Knob) -> Option<usize> {
    match knob {
        Knob::Levels => manifest.levels,
        Knob::Lanes => manifest.lanes,
        Knob::Slots => manifest.slots,
    }
}

fn check_knobs(manifest: &Manifest, architecture: Architecture) -> Result<()> {
    Knob::ALL.iter().try_for_each(|&name| match knob(manifest, name) {
        Some(value) => name.check(architecture, value).map_err(|error| error.to_string()),
        None => ensure(!name.shapes(architecture), &format!("{name} is missing")),
    })
}

/// The fields `latency`, `interval`, `batch` and `skips_null_bytes` only repeat what follows from the others.
fn adopted(manifest: &Manifest, custom: &Custom, params: Params) -> Result<Adopted> {
    let Manifest { input, bus_width, wrapper, registers, .. } = *manifest;
    check_knobs(manifest, custom.role.custom())?;
    absent(&hash_fields(manifest), "a generated core")?;
    absent(
        &[("wrapper", wrapper.is_some()), ("registers", registers.is_some())],
        "a generated core",
    )?;
    let mut adopted = Adopted::new(custom.role, input, params, bus_width, &custom.optional_ports)
        .ok_or("optional_ports are not those that such a core may have")?;

    let signed = if input == Input::Digest { params.bytes() } else { SHORT };
    let frame = |digits| hex::decode(digits).ok().filter(|it| it.len() == params.bytes() + signed);
    let frames = custom.valid_frames.iter().map(frame).collect::<Option<Vec<_>>>();
    adopted.valid_frames = frames
        .filter(|frames| frames.is_empty() || custom.role == Role::Verifier)
        .ok_or("valid_frames must be a verifier's frames in hex")?;
    (adopted.settings, adopted.timing) = (custom.settings.clone(), custom.timing.clone());
    Ok(adopted)
}

fn generated(manifest: &Manifest, params: Params) -> Result<Generated> {
    let Manifest { architecture, latency, interval, batch, .. } = *manifest;
    check_knobs(manifest, architecture)?;
    let engine =
        Engine::new(architecture, |name| knob(manifest, name)).expect("its knobs are there");
    ensure(latency <= MOST_CYCLES, "latency is over 1,000,000")?;
    ensure((1.0..=MOST_CYCLES as f64).contains(&interval), "interval is not from 1 to 1,000,000")?;
    ensure((1..=64).contains(&batch), "batch is not from 1 to 64")?;
    let hash = match manifest.input {
        Input::Message => Some(hash(manifest, params)?),
        Input::Digest => {
            absent(&hash_fields(manifest), "message input")?;
            absent(&[("skips_null_bytes", manifest.skips_null_bytes)], "message input")?;
            None
        }
    };
    let peripheral = peripheral(manifest, engine)?;
    Ok(Generated { engine, hash, peripheral, latency, interval, batch })
}

fn hash(manifest: &Manifest, params: Params) -> Result<Hash> {
    let circuit = circuit(manifest, params)?;
    ensure(manifest.bus_width <= widest_bus(circuit.arch()), "bus_width does not suit the hash")?;
    ensure(
        manifest.block_bytes == Some(Sha2::of(params).block_bytes()),
        "block_bytes is not that of the profile's hash",
    )?;
    let cycles = |name, value: Option<usize>| {
        let legal = value.filter(|it| (1..=MOST_CYCLES).contains(it));
        legal.ok_or(format!("{name} is not from 1 to 1,000,000"))
    };
    let block_cycles = cycles("block_cycles", manifest.block_cycles)?;
    let second_block_cycles =
        cycles("second_block_cycles", manifest.second_block_cycles.or(Some(block_cycles)))?;
    let skips_null_bytes = manifest.skips_null_bytes;
    Ok(Hash { circuit, block_cycles, second_block_cycles, skips_null_bytes })
}

fn circuit(manifest: &Manifest, params: Params) -> Result<HashCircuit> {
    let Manifest { hash_rounds, interleave, buffer_blocks, .. } = *manifest;
    // The first releases had only the basic hash, with one round, and so named neither.
    let (arch, rounds) = (manifest.hash_arch.unwrap_or(HashArch::Basic), hash_rounds.unwrap_or(1));
    let sha2 = Sha2::of(params);
    let cause = format!("hash_rounds does not divide the hash's {} rounds", sha2.rounds);
    ensure(sha2.rounds.is_multiple_of(rounds), &cause)?;
    absent(
        &[("hash_rounds", hash_rounds.is_some() && arch == HashArch::Serial)],
        "the basic and deep hashes",
    )?;
    absent(&[("interleave", interleave.is_some() && arch != HashArch::Deep)], "the deep hash")?;
    absent(
        &[("buffer_blocks", buffer_blocks.is_some() && interleave.is_none())],
        "an interleaved hash",
    )?;
    let Some(longest) = interleave else { return Ok(HashCircuit::new(arch, rounds)) };
    let role = Role::of(manifest.architecture);
    let places = buffer_blocks.filter(|&places| fits_an_fpga(params, role, places));
    let places = places.ok_or("interleave needs buffer_blocks that an FPGA could hold")?;
    ensure(
        longest > 0 && sha2.blocks(longest) < places,
        "interleave needs a length above 0 that fits in buffer_blocks",
    )?;
    Ok(HashCircuit::Interleaved { rounds, longest, places })
}

fn peripheral(manifest: &Manifest, engine: Engine) -> Result<Option<Peripheral>> {
    let Some(wrapper) = manifest.wrapper else {
        return absent(&[("registers", manifest.registers.is_some())], "a wrapper").map(|()| None);
    };
    ensure(
        manifest.bus_width == 32 && engine.key() != KeySource::Stream,
        "a wrapper serves only a core with one stream of 32 bits",
    )?;
    let registers = match manifest.registers {
        // Version 1 came before the field.
        None | Some(1) => Registers::Version1,
        Some(2) => Registers::Version2,
        Some(other) => {
            return Err(format!("registers {other} is no version that this release knows"));
        }
    };
    Ok(Some(Peripheral { wrapper, registers }))
}
