//! Makes a bundle of Verilog that mqqsig did not generate, from the ports of its top module.

use std::collections::BTreeMap;
use std::path::Path;

use mqqsig_model::PublicKey;

use crate::custom::{Custom, read_ports};
use crate::manifest::{FORMAT, GENERATOR};
use crate::{Architecture, Error, Input, Manifest, Port, name};

/// The manifest of a core whose top module has these `ports`, with no timing yet.
pub fn describe(
    top: &str,
    files: Vec<String>,
    architecture: Architecture,
    key: &PublicKey,
    ports: &[Port],
) -> Result<Manifest, Error> {
    let params = key.params();
    let (input, bus_width, optional_ports) = read_ports(architecture, params, ports)?;
    let custom = Custom { role: architecture.role().into(), optional_ports, timing: None };
    Ok(Manifest {
        format: FORMAT,
        generator: GENERATOR.into(),
        top: top.into(),
        files,
        architecture,
        input,
        profile: params.profile(),
        bits: params.bits(),
        bus_width,
        levels: None,
        lanes: None,
        slots: None,
        hash_arch: None,
        hash_rounds: None,
        interleave: None,
        buffer_blocks: None,
        wrapper: None,
        registers: None,
        fingerprint: key.fingerprint(),
        latency: 0,
        interval: 0.0,
        batch: 1,
        block_bytes: None,
        block_cycles: None,
        second_block_cycles: None,
        skips_null_bytes: input == Input::Message && bus_width <= 32,
        custom: Some(custom),
        written: BTreeMap::new(),
        checksum: None,
    })
}

/// The files in `dir` that the module `top` needs. If two files declare the same name, a `listed` file wins.
pub fn sources(dir: &Path, top: &str, listed: &[String]) -> Result<Vec<String>, Error> {
    if !name::is_identifier(top) {
        return Err(Error::Option {
            option: "--top",
            cause: format!("{top:?} is not an identifier"),
        });
    }
    mqqsig_files::needed_by(top, dir, listed).map_err(|error| Error::at(error.0, error.1))
}

/// Checks that a custom core still has the ports that it was adopted with.
pub fn check_ports(manifest: &Manifest, ports: &[Port]) -> Result<(), Error> {
    let (input, bus, optional) = read_ports(manifest.architecture, manifest.params(), ports)?;
    let is_same = (input, bus) == (manifest.input, manifest.bus_width)
        && manifest.custom.as_ref().is_some_and(|it| it.optional_ports == optional);
    if is_same { Ok(()) } else { Err(Error::PortsChanged) }
}
