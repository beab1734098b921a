//! All that the rest of mqqsig knows about an architecture.

use mqqsig_constraints::Capacity;
use mqqsig_model::{Key, Params};

use crate::options::{Knob, Settings};
use crate::stage::Stage;
use crate::{Error, Input, Options};

/// Where a core gets its key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeySource {
    /// The secret key is in its Verilog, which is therefore secret too.
    Secret,
    /// The public key is in its Verilog.
    Public,
    /// The public key arrives on `s_axis_key`, so any of the same profile and size will do.
    Stream,
    /// The secret key is read through `key_addr` and `key_data`, so any of the same profile and size
    /// will do, and the core is built with none.
    Memory,
}

/// How an engine is proved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provable {
    /// Its Verilog, by the properties beside it, for every key.
    Stages,
    /// Its Verilog, as polynomials.
    Verilog,
    /// Its Verilog as polynomials, and on request the LUTs that Yosys maps it to as well.
    Mapped,
}

/// A knob that an architecture takes, and its default.
pub type Setting = (Knob, fn(Params) -> usize);

/// Sets what must suit a device, and gives the values to try for the first knob, in rising order.
/// The error says why the core cannot fit.
pub type Sweep = fn(&mut Options, Params, Capacity) -> Result<&'static [usize], String>;

/// The number is the clocks that the stages before the engine take over each frame.
pub(crate) type Engine = fn(&Key, &Settings, usize) -> Result<Stage, Error>;

/// What the options, the bundle and the tools need to know about one architecture.
pub struct Description {
    /// It signs, and otherwise verifies.
    pub signs: bool,
    /// Where its key comes from.
    pub key: KeySource,
    /// Its engine's streams are a byte wide, and otherwise a frame wide.
    pub is_bytewise: bool,
    /// It takes a frame on every clock, so it gains from a hash with more rounds built.
    pub is_pipeline: bool,
    /// The numbers that shape it.
    pub knobs: &'static [Setting],
    /// What the proof covers.
    pub provable: Provable,
    /// Whether its longest wires set its clock rate, given its levels. A flow then picks its placer.
    pub has_long_wires: fn(Option<usize>) -> bool,
    /// Its place in an exploration.
    pub sweep: Sweep,
    /// Why an exploration leaves it out unless it is asked for by name.
    pub by_request: Option<&'static str>,
    pub(crate) engine: Engine,
}

impl Description {
    /// Whether its bundle, and all that is built from it, must be kept private.
    pub fn is_secret(&self) -> bool {
        self.key == KeySource::Secret
    }

    pub(crate) fn has_key_stream(&self) -> bool {
        self.key == KeySource::Stream
    }

    /// The default of a knob, if it takes that one.
    pub fn default_of(&self, knob: Knob, params: Params) -> Option<usize> {
        self.knobs.iter().find(|setting| setting.0 == knob).map(|setting| setting.1(params))
    }

    /// The legal widths of its input, the default first.
    pub fn bus_widths(&self, input: Input, params: Params) -> Vec<usize> {
        match input {
            Input::Message => vec![32, 8, 64, 128, 256, 512, 1024],
            Input::Digest if self.is_bytewise => vec![8, 32],
            Input::Digest => vec![params.bits() * if self.signs { 1 } else { 2 }, 32, 8],
        }
    }
}
