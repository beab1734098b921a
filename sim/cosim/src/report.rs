//! What a co-simulation found.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use mqqsig_bundle::MeasuredTiming;
use serde::Serialize;

use crate::cases::Case;
use crate::error::STOPPED;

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
    /// The greatest latency in each of those runs, in clocks from a packet's first beat to its result's.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub packet_latency: BTreeMap<String, usize>,
    /// What the run of [`Options::lengths`](crate::Options::lengths) measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lengths: Option<Load>,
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
    /// What the Verilog printed or wrote in the last run, in files that only their owner can read.
    #[serde(skip)]
    pub output: Vec<Output>,
}

/// A core's rate and latency when messages come back to back, and the sink is always ready.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Load {
    /// The messages that were sent. Their lengths repeat for as long as a steady state takes.
    pub packets: usize,
    /// The clocks for each message in that steady state.
    pub packet_cycles: f64,
    /// The bits of messages on each clock. A verifier's signatures are not counted.
    pub bits_per_cycle: f64,
    /// The mean of the clocks from a frame's first beat to its result's, in that steady state.
    pub mean_latency: usize,
    /// The most of those clocks in the whole run.
    pub most_latency: usize,
}

/// Something that a core printed or wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The name that the Verilog gave the file, or `None` for what it printed.
    pub name: Option<String>,
    /// Where the file is, among the cache's logs.
    pub path: PathBuf,
}

/// What a bus wrapper was put through. [`Report`]'s own counts leave it out.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct WrapperReport {
    /// Its module.
    pub top: String,
    /// Results that equalled the model's.
    pub checked: usize,
    #[serde(skip)]
    pub(crate) accepted: usize,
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
    /// For a verifier, what kind of frame that was, such as "a valid pair with digest bit 7 flipped".
    /// Bit 0 is the highest bit of byte 0, as in the scheme.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<String>,
    /// For a verifier, the frame's `signature`, and its `digest` or `message`, in hex.
    #[serde(flatten, serialize_with = "as_fields")]
    pub(crate) parts: Vec<(&'static str, String)>,
    /// What the model and the manifest ask for. Data is in hex, byte 0 first.
    pub expected: String,
    /// What the core gave.
    pub found: String,
    /// For a custom core, the usual slip that would explain the mismatch, if one would.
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

fn as_fields<S: serde::Serializer>(
    parts: &[(&str, String)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parts.iter().map(|(name, value)| (name, value)))
}

impl Mismatch {
    pub(crate) fn new(
        cycle: usize,
        what: impl ToString,
        expected: impl ToString,
        found: impl ToString,
    ) -> Self {
        Self {
            cycle,
            what: what.to_string(),
            input: None,
            case: None,
            parts: Vec::new(),
            expected: expected.to_string(),
            found: found.to_string(),
            likely_cause: None,
            wrong_result: None,
        }
    }

    /// What went wrong, on one line. If the Verilog ended the simulation, it says how.
    pub fn summary(&self) -> String {
        if self.what == STOPPED { format!("{STOPPED}: {}", self.found) } else { self.what.clone() }
    }

    /// Adds the frame that was being answered, if there was one.
    pub(crate) fn about(mut self, case: Option<&Case>) -> Box<Self> {
        self.input = case.map(|case| hex::encode(&case.frame));
        if let Some(Case { frame, story: Some(story), .. }) = case {
            (self.case, self.parts) = (Some(story.to_string()), story.parts(frame));
        }
        Box::new(self)
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "mismatch on cycle {}: {}", self.cycle, self.what)?;
        let mut row = |name: &str, value: &str| write!(f, "\n  {name:10}{value}");
        self.case.iter().try_for_each(|case| row("case", case))?;
        let whole =
            self.input.clone().filter(|_| self.parts.is_empty()).map(|input| ("input", input));
        for (name, bytes) in whole.iter().chain(&self.parts) {
            match bytes.len() {
                0 => row(name, "(empty)")?,
                1..=800 => row(name, bytes)?,
                digits => row(name, &format!("{bytes:.800}… ({} bytes)", digits / 2))?,
            }
        }
        let is_verdict = self.case.is_some() && self.wrong_result.is_some();
        for (name, value) in [("expected", &self.expected), ("found", &self.found)] {
            match &**value {
                "01" if is_verdict => row(name, "01, which accepts")?,
                "00" if is_verdict => row(name, "00, which refuses")?,
                value => row(name, value)?,
            }
        }
        self.likely_cause.iter().try_for_each(|cause| row("likely", cause))
    }
}
