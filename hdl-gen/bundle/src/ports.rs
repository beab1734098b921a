//! The ports of a core's top module.

use mqqsig_model::{Params, Profile};
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString};

use crate::engine::{Architecture, KeySource, is_bytewise};
use crate::error::{Error, refusal};

/// What a core is given to sign or verify.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, Display, EnumString,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_input)]
#[non_exhaustive]
pub enum Input {
    /// n/8 bytes of a hash.
    #[default]
    Digest,
    /// The message itself, which the core hashes.
    Message,
}

fn unknown_input(name: &str) -> Error {
    refusal("--input", format!("{name:?} is unknown; use digest or message"))
}

/// A port of a module.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Its name in Verilog.
    pub name: String,
    /// Its width in bits.
    pub width: usize,
    /// Whether the module reads it.
    pub is_input: bool,
    is_vector: bool,
}

impl Port {
    /// A port that the module reads.
    pub fn input(name: impl Into<String>, width: usize) -> Self {
        Self { name: name.into(), width, is_input: true, is_vector: width > 1 }
    }

    /// A port that the module drives.
    pub fn output(name: impl Into<String>, width: usize) -> Self {
        Self { is_input: false, ..Self::input(name, width) }
    }

    /// Keeps the range even on one bit, so that it can be indexed.
    pub fn indexable(self) -> Self {
        Self { is_vector: true, ..self }
    }

    /// Its range in a declaration, such as `[7:0] `, or nothing for a single bit.
    pub fn range(&self) -> String {
        if self.is_vector { format!("[{}:0] ", self.width - 1) } else { String::new() }
    }
}

/// Whether a name can be that of a top module.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The legal widths of a core's input, the default first.
pub fn bus_widths(architecture: Architecture, input: Input, params: Params) -> Vec<usize> {
    match input {
        Input::Message => vec![32, 8, 64, 128, 256, 512, 1024],
        Input::Digest if is_bytewise(architecture) => vec![8, 32],
        Input::Digest => vec![params.bits() * if architecture.is_signer() { 1 } else { 2 }, 32, 8],
    }
}

/// The ports of a generated core. Its key's source says whether it signs.
pub fn generated(key: KeySource, input: Input, params: Params, bus: usize) -> Vec<Port> {
    let signs = matches!(key, KeySource::Secret | KeySource::Memory);
    let (is_narrow, takes_messages) = (bus <= 32, input == Input::Message);
    let mut ports = vec![Port::input("clk", 1), Port::input("rst", 1)];
    let frames = stream("s_axis", bus, takes_messages || is_narrow, Port::input, Port::output);
    ports.extend(frames);
    if takes_messages {
        ports.insert(3, Port::input("s_axis_tkeep", bus / 8).indexable());
    }
    if key == KeySource::Stream {
        ports.extend(key_stream(params));
    }
    let result = match (signs, is_narrow) {
        (true, true) => bus,
        (true, false) => params.bits(),
        (false, _) => 8,
    };
    ports.extend(stream("m_axis", result, signs && is_narrow, Port::output, Port::input));
    // A signer takes a message of any length, and on a narrow bus with null bytes anywhere.
    let has_impossible_frames = if takes_messages { !(signs && is_narrow) } else { is_narrow };
    if key == KeySource::Stream || has_impossible_frames {
        ports.push(Port::output("frame_error", 1));
    }
    if key == KeySource::Stream && params.profile() == Profile::Supercop {
        ports.push(Port::output("key_error", 1));
    }
    if key == KeySource::Memory {
        ports.extend(key_memory());
    }
    ports
}

pub(crate) fn key_stream(params: Params) -> Vec<Port> {
    stream("s_axis_key", 8 * params.key_row_bytes(), true, Port::input, Port::output)
}

pub(crate) fn key_memory() -> Vec<Port> {
    vec![Port::output("key_addr", 10), Port::input("key_data", 8)]
}

type Direction = fn(String, usize) -> Port;

/// The data go in the direction `forward`, and `tready` goes `back`.
fn stream(
    name: &str,
    width: usize,
    has_last: bool,
    forward: Direction,
    back: Direction,
) -> Vec<Port> {
    let mut ports = vec![forward(format!("{name}_tdata"), width)];
    ports.extend(has_last.then(|| forward(format!("{name}_tlast"), 1)));
    ports.extend([forward(format!("{name}_tvalid"), 1), back(format!("{name}_tready"), 1)]);
    ports
}
