//! All that the rest of mqqsig knows about an architecture.

use mqqsig_constraints::Capacity;
use mqqsig_model::{Key, Params};

use crate::options::{Knob, Settings};
use crate::stage::Stage;
use crate::{Error, Input, Options};

/// Where a core gets its key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeySource {
    /// The secret key is in the core's Verilog, which is therefore secret too.
    Secret,
    /// The public key is in the core's Verilog.
    Public,
    /// The public key arrives on `s_axis_key`, so the core takes any key of the same profile and size.
    Stream,
    /// The secret key is read through `key_addr` and `key_data`, so the core takes any key of the
    /// same profile and size, and is built without a key.
    Memory,
}

/// How an engine is proved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provable {
    /// The engine's Verilog is proved against the properties beside it, for every key.
    Stages,
    /// The engine's Verilog is proved as polynomials.
    Verilog,
    /// The engine's Verilog is proved as polynomials, and on request so are the LUTs that Yosys maps it to.
    Mapped,
}

/// A knob that an architecture takes, and its default.
pub type Setting = (Knob, fn(Params) -> usize);

/// Adjusts the options to suit a device, and gives the values that `explore` tries for the first
/// knob, in rising order. The error says why the core cannot fit.
pub type Sweep = fn(&mut Options, Params, Capacity) -> Result<&'static [usize], String>;

/// Builds an engine. The `usize` is the number of clocks that the stages before the engine take over each frame.
pub(crate) type Engine = fn(&Key, &Settings, usize) -> Result<Stage, Error>;

/// What the options, the bundle and the tools need to know about one architecture.
pub struct Description {
    /// True for a signer, and false for a verifier.
    pub signs: bool,
    /// Where the core gets its key.
    pub key: KeySource,
    /// True if the engine's streams are a byte wide, and false if they are a frame wide.
    pub is_bytewise: bool,
    /// Whether the engine takes a frame on every clock, and so gains from a hash with more rounds built.
    pub is_pipeline: bool,
    /// The knobs that the architecture takes, with their defaults.
    pub knobs: &'static [Setting],
    /// What the proof covers.
    pub provable: Provable,
    /// Whether the core's longest wires set its clock rate, given its levels of logic. A flow picks its placer by this.
    pub has_long_wires: fn(Option<usize>) -> bool,
    /// The variants of the architecture that `explore` tries.
    pub sweep: Sweep,
    /// If `explore` leaves the architecture out unless it is asked for by name, the reason.
    pub by_request: Option<&'static str>,
    pub(crate) engine: Engine,
}

impl Description {
    /// Whether the core's bundle, and all that is built from it, must be kept private.
    pub fn is_secret(&self) -> bool {
        self.key == KeySource::Secret
    }

    pub(crate) fn has_key_stream(&self) -> bool {
        self.key == KeySource::Stream
    }

    /// The default of a knob, or `None` if the architecture does not take that knob.
    pub fn default_of(&self, knob: Knob, params: Params) -> Option<usize> {
        self.knobs.iter().find(|setting| setting.0 == knob).map(|setting| setting.1(params))
    }

    /// The legal widths of the core's input, the default first.
    pub fn bus_widths(&self, input: Input, params: Params) -> Vec<usize> {
        match input {
            Input::Message => vec![32, 8, 64, 128, 256, 512, 1024],
            Input::Digest if self.is_bytewise => vec![8, 32],
            Input::Digest => vec![params.bits() * if self.signs { 1 } else { 2 }, 32, 8],
        }
    }
}
