//! What a co-simulation found.

use std::collections::BTreeMap;
use std::fmt;

use mqqsig_hdl::MeasuredTiming;
use serde::Serialize;

/// The outcome of [`simulate`](crate::simulate).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// There was no mismatch.
    pub passed: bool,
    /// Results that equalled the model's.
    pub checked: usize,
    /// Those of them whose exact cycle was checked too, or with `interleave` their deadline.
    pub timed: usize,
    /// Frames of impossible length, and spoiled key streams.
    pub bad_frames: usize,
    /// Resets in mid-flight.
    pub resets: usize,
    /// For `runtime`, the keys beside the given one that its memory held.
    pub other_keys: usize,
    /// For `runtime`, frames with junk in its memory. They are timed, and not among the results.
    pub junk_keys: usize,
    /// Clock cycles run.
    pub cycles: usize,
    /// With message input, the clocks that each packet took in a long run of `"64"` bytes, of `"1500"` and
    /// of the `"imix"`. A short simulation or a slow core leaves them out.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub packet_cycles: BTreeMap<String, f64>,
    /// For a custom core, the cycle counts that were seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timing: Option<MeasuredTiming>,
    /// With the same count, it repeats this run.
    pub seed: String,
    /// Verilator's version.
    pub verilator: String,
    /// The first fault. The run ends there.
    pub mismatch: Option<Mismatch>,
    /// The run of the bus wrapper, which follows if there is one and the stream core has passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wrapper: Option<WrapperReport>,
}

/// What a bus wrapper was put through. [`Report`]'s own counts leave it out.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct WrapperReport {
    /// Its module.
    pub top: String,
    /// Results that equalled the model's.
    pub checked: usize,
    /// Reads and writes.
    pub accesses: usize,
    /// Those of them that rightly got the error response.
    pub refused: usize,
    /// Resets in the midst of an access.
    pub resets: usize,
    /// Clock cycles run.
    pub cycles: usize,
}

/// A cycle on which the core departs from the model or from the stream rules.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// Clock edges since the start. In a waveform, each takes 10 ns.
    pub cycle: usize,
    /// What went wrong.
    pub what: String,
    /// The frame that was being answered, in hex.
    pub input: Option<String>,
    /// What the model and the manifest ask for. Data is in hex, byte 0 first.
    pub expected: String,
    /// What the core gave.
    pub found: String,
    /// For a custom signer, the usual slip that would give its wrong signatures, if one would.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub likely_cause: Option<String>,
    /// The whole result, if it has a wrong value.
    #[doc(hidden)]
    #[serde(skip)]
    pub wrong_result: Option<WrongResult>,
}

/// A result that is not the model's.
#[derive(Clone, Debug)]
pub struct WrongResult {
    /// The model's result.
    pub expected: Vec<u8>,
    /// The core's result.
    pub found: Vec<u8>,
    /// Its frame was the only one after a reset.
    pub alone: bool,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "mismatch on cycle {}: {}", self.cycle, self.what)?;
        match self.input.as_deref() {
            Some("") => writeln!(f, "  input     (empty)")?,
            Some(long) if long.len() > 800 => {
                writeln!(f, "  input     {long:.800}… ({} bytes)", long.len() / 2)?
            }
            Some(input) => writeln!(f, "  input     {input}")?,
            None => {}
        }
        write!(f, "  expected  {}\n  found     {}", self.expected, self.found)?;
        self.likely_cause.iter().try_for_each(|cause| write!(f, "\n  likely    {cause}"))
    }
}
