//! How an architecture is generated and explored.

use mqqsig_bundle::{Engine, Knob};
use mqqsig_constraints::Capacity;
use mqqsig_model::{Key, Params};

use crate::options::Settings;
use crate::stage::Stage;
use crate::{Error, Options};

/// A knob that an architecture takes, and its default.
pub type Setting = (Knob, fn(Params) -> usize);

/// Adjusts the options to suit a device, and gives the values that `explore` tries for the first
/// knob, in rising order. The error says why the core cannot fit.
pub type Sweep = fn(&mut Options, Params, Capacity) -> Result<&'static [usize], String>;

/// Builds an engine. The `usize` is the number of clocks that the stages before the engine take over each frame.
pub(crate) type Build = fn(&Key, &Settings, usize) -> Result<Stage, Error>;

/// What the options, `explore` and the flows need to know about one architecture.
pub struct Description {
    /// Whether the engine takes a frame on every clock, and so gains from a hash with more rounds built.
    pub is_pipeline: bool,
    /// The knobs that the architecture takes, with their defaults.
    pub knobs: &'static [Setting],
    /// Whether the engine's longest wires set its clock rate. A flow picks its placer by this.
    pub has_long_wires: fn(Engine) -> bool,
    /// The variants of the architecture that `explore` tries.
    pub sweep: Sweep,
    /// If `explore` leaves the architecture out unless it is asked for by name, the reason.
    pub by_request: Option<&'static str>,
    pub(crate) build: Build,
}

impl Description {
    /// The default of a knob, or `None` if the architecture does not take that knob.
    pub fn default_of(&self, knob: Knob, params: Params) -> Option<usize> {
        self.knobs.iter().find(|setting| setting.0 == knob).map(|setting| setting.1(params))
    }
}
