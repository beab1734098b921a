//! Makes a bundle of Verilog that mqqsig did not generate, from the ports of its top module.

use std::collections::BTreeMap;
use std::path::Path;

use mqqsig_model::{Params, PublicKey};
use serde::{Deserialize, Serialize};

use crate::error::any_of;
use crate::manifest::{FORMAT, GENERATOR};
use crate::{Architecture, Error, Input, Manifest, Port, name, shell};

/// The manifest's fields that only a `custom` core has.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Custom {
    /// `signer` or `verifier`.
    pub role: String,
    /// The optional ports that the core has.
    pub optional_ports: Vec<String>,
    /// The measured timing, or `None` if the core did not answer its frames.
    pub timing: Option<MeasuredTiming>,
}

/// The cycle counts that a simulation saw, with the sink always ready. Messages have 55 bytes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MeasuredTiming {
    /// The shortest latency of a frame that follows a reset.
    pub least_latency: usize,
    /// The longest latency of a frame that follows a reset.
    pub most_latency: usize,
    /// The mean number of clocks for each frame, with frames back to back.
    pub interval: f64,
    /// Whether frames of equal length took different times from the same state, which is a side channel.
    pub varies: bool,
    /// The frames that were timed after a reset.
    pub frames: usize,
}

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

/// The kind of input, the bus's width, and the optional ports that are there.
fn read_ports(
    architecture: Architecture,
    params: Params,
    found: &[Port],
) -> Result<(Input, usize, Vec<String>), Error> {
    let find = |name: &str| found.iter().find(|port| port.name == name);
    let input = if find("s_axis_tkeep").is_some() { Input::Message } else { Input::Digest };
    let widths = architecture.describe().bus_widths(input, params);
    let subject = format!("a {input} {}", architecture.role());
    let bus = find("s_axis_tdata").map_or(8, |port| port.width);
    if !widths.contains(&bus) {
        let (n, widths) = (params.bits(), any_of(widths));
        return Err(Error::Ports(format!(
            "s_axis_tdata has {bus} bits, which fits no frame; {subject} at n = {n} takes {widths}. \
             A core takes messages if it has s_axis_tkeep"
        )));
    }

    let (needed, optional) = ports(architecture, input, params, bus);
    let is_there = |port: &Port| find(&port.name).is_some();
    // The ports of a key's memory, or of a key's stream, come together or not at all.
    let present: Vec<_> =
        optional.iter().filter(|group| group.iter().any(is_there)).flatten().collect();
    let mut faults = Vec::new();
    for port in needed.iter().chain(present.iter().copied()) {
        match find(&port.name) {
            None => faults.push(format!("{} is missing", port.name)),
            Some(it) if (it.width, it.is_input) != (port.width, port.is_input) => {
                faults.push(format!("`{}` should be `{}`", declared(it), declared(port)));
            }
            Some(_) => {}
        }
    }
    let is_known =
        |port: &Port| needed.iter().chain(present.iter().copied()).any(|it| it.name == port.name);
    // Nothing could drive another input. Another output is harmless, unless it is a misspelling.
    let is_stray = |port: &&Port| !is_known(port) && (port.is_input || !faults.is_empty());
    let strays: Vec<_> =
        found.iter().filter(is_stray).map(|it| format!("{} is unknown", it.name)).collect();
    faults.extend(strays);
    if faults.is_empty() {
        return Ok((input, bus, present.iter().map(|port| port.name.clone()).collect()));
    }
    let list = |ports: &[Port]| ports.iter().map(declared).collect::<Vec<_>>().join(", ");
    Err(Error::Ports(format!(
        "{}. The ports of {subject} on {bus} bits are: {}. It may also have: {}",
        faults.join(", "),
        list(&needed),
        list(&optional.concat())
    )))
}

/// The ports that a custom core needs, and the groups of ports that it may have.
pub(crate) fn ports(
    architecture: Architecture,
    input: Input,
    params: Params,
    bus: usize,
) -> (Vec<Port>, Vec<Vec<Port>>) {
    let mut needed = shell::ports(architecture, input, params, bus);
    needed.retain(|port| port.name != "frame_error");
    let lone = [
        Port::input("s_axis_tlast", 1),
        Port::output("m_axis_tlast", 1),
        Port::output("frame_error", 1),
    ];
    let mut optional: Vec<_> =
        lone.into_iter().filter(|port| !needed.contains(port)).map(|port| vec![port]).collect();
    let keyed =
        if architecture.is_signer() { Architecture::Runtime } else { Architecture::Streamed };
    let mut key = shell::ports(keyed, input, params, bus);
    key.retain(|port| port.name.contains("key_") && port.name != "key_error");
    optional.push(key);
    (needed, optional)
}

fn declared(port: &Port) -> String {
    format!("{} {}{}", if port.is_input { "input" } else { "output" }, port.range(), port.name)
}
