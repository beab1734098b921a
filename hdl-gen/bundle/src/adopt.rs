//! A core that someone else wrote: its ports, how its Verilog is read, and its measured timing.

mod ports;
mod shim;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use mqqsig_model::Params;
use serde::{Deserialize, Serialize};

use self::ports::{ports, read_ports};
use crate::engine::{KeySource, Role};
use crate::error::{Error, refusal};
use crate::ports::{Input, Port, is_identifier};

/// What is known of an adopted core.
#[derive(Clone, Debug, PartialEq)]
pub struct Adopted {
    /// What it does.
    pub role: Role,
    /// What it is given.
    pub input: Input,
    /// The ports that it has beyond those that every such core needs.
    optional_ports: Vec<Port>,
    /// How its Verilog is read.
    pub settings: Settings,
    /// For a verifier, frames that its key accepts. They let `synth` run such frames with no key.
    pub valid_frames: Vec<Vec<u8>>,
    /// The measured timing, or `None` if the core did not answer its frames.
    pub timing: Option<MeasuredTiming>,
    /// With message input, the clocks that each further block was seen to take. It is never stored.
    pub block_cycles: Option<usize>,
}

/// What `adopt` was told of a core's Verilog. A relative path starts at the bundle's folder.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The list of sources. Without one, they are looked for in the folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file_list: Option<PathBuf>,
    /// Where included files are looked for first, in this order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub include_dirs: Vec<PathBuf>,
    /// Each macro's text, by its name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub defines: BTreeMap<String, String>,
    /// The values of the top module's parameters, as Verilog literals.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, String>,
}

/// It leaves out the values, since one may be a secret key.
impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings").field("file_list", &self.file_list).finish_non_exhaustive()
    }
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

impl Adopted {
    /// A core that is not yet timed. It is `None` unless it may have just these optional ports.
    pub(crate) fn new(
        role: Role,
        input: Input,
        params: Params,
        bus: usize,
        names: &[String],
    ) -> Option<Self> {
        let mut groups = ports(role, input, params, bus).1;
        groups.retain(|group| group.iter().all(|port| names.contains(&port.name)));
        let optional_ports = groups.concat();
        (optional_ports.len() == names.len()).then(|| Self::untimed(role, input, optional_ports))
    }

    fn untimed(role: Role, input: Input, optional_ports: Vec<Port>) -> Self {
        let (settings, valid_frames) = Default::default();
        Self {
            role,
            input,
            optional_ports,
            settings,
            valid_frames,
            timing: None,
            block_cycles: None,
        }
    }

    /// Reads the ports that were `found` on the module `top`. It also gives the width of the bus.
    pub fn from_ports(
        top: &str,
        role: Role,
        params: Params,
        found: &[Port],
    ) -> Result<(Self, usize), Error> {
        let (input, bus, optional_ports) = read_ports(role, params, found).map_err(|cause| {
            let shim = shim::shim(top, role, params, found);
            Error::Ports(format!(
                "{cause}\n\nTo keep your ports, save this module beside yours, fill it in, and adopt {top}_shim:\n\n{shim}"
            ))
        })?;
        Ok((Self::untimed(role, input, optional_ports), bus))
    }

    /// Checks that the core still has the ports that it was adopted with.
    pub fn check_ports(&self, params: Params, bus: usize, found: &[Port]) -> Result<(), Error> {
        let now = read_ports(self.role, params, found)?;
        let is_same = now == (self.input, bus, self.optional_ports.clone());
        if is_same { Ok(()) } else { Err(Error::PortsChanged) }
    }

    /// The ports that it has beyond those that every such core needs.
    pub fn optional_ports(&self) -> &[Port] {
        &self.optional_ports
    }

    pub(crate) fn ports(&self, params: Params, bus: usize) -> Vec<Port> {
        [ports(self.role, self.input, params, bus).0, self.optional_ports.clone()].concat()
    }

    pub(crate) fn key(&self) -> KeySource {
        let has_key_ports = self.optional_ports.iter().any(|port| port.name.contains("key_"));
        match (self.role, has_key_ports) {
            (Role::Signer, false) => KeySource::Secret,
            (Role::Signer, true) => KeySource::Memory,
            (Role::Verifier, false) => KeySource::Public,
            (Role::Verifier, true) => KeySource::Stream,
        }
    }
}

/// Refuses a top module whose name no manifest can hold.
pub fn check_top(top: &str) -> Result<(), Error> {
    let refusal = || refusal("--top", format!("{top:?} is not an identifier"));
    if is_identifier(top) { Ok(()) } else { Err(refusal()) }
}
