//! What a proof found.

use std::fmt;
use std::path::PathBuf;

use mqqsig_bundle::{Architecture, CoreSpec, Input, KeySource, Peripheral};
use mqqsig_files::text::shown;
use serde::Serialize;

use crate::stages::{Ledger, REGISTERS, hash_name, timing_claim};

/// The outcome of [`prove`](super::prove). `Display` gives it as lines for a person.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The top module.
    pub top: String,
    /// The circuit, as the manifest names it.
    pub architecture: Architecture,
    /// Whether the proof was asked to cover the netlist of LUTs as well as the Verilog.
    pub mapped: bool,
    /// Whether the whole proof holds.
    pub proved: bool,
    /// Tells a core that is wrong from one that the proof gave up on.
    pub verdict: Verdict,
    /// What has been proved. Empty unless `proved`.
    pub claims: Vec<String>,
    /// What the proof says nothing about. Empty unless `proved`.
    pub not_covered: Vec<String>,
    /// What a simulation of the whole core checked beside the proof, or why it did not run. None of it is
    /// proved. Empty if that simulation showed the core to be wrong.
    pub sampled: Vec<String>,
    /// Why the core is not proved. It starts with the failing input, if there is one.
    pub reason: Option<String>,
    /// An input that the core gets wrong, if one was found.
    pub counterexample: Option<Counterexample>,
    /// For a core that is proved in parts, and not whole: what the parts that were proved show.
    pub shown: Vec<String>,
    /// What the other parts would show, whether they failed or were not tried.
    pub not_shown: Vec<String>,
    /// A VCD file of a run from reset in which a stage breaks a rule, if one was found.
    pub waveform: Option<PathBuf>,
}

/// How a proof ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// Every claim holds.
    Proved,
    /// Some run breaks a claim: the reason names a broken rule, or there is a counterexample.
    Wrong,
    /// The core is beyond the proof, and may be right or wrong.
    GaveUp,
}

/// A frame that gave a wrong result when the circuit was run on it. Bytes are in hex.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The digest or the message, and for a verifier the signature before it. If the proof of the engine
    /// found it, it has a digest even in a core that takes messages.
    pub input: String,
    /// The golden model's result.
    pub expected: String,
    /// The core's result. A beat that was wrong at any time while on offer has that wrong value.
    pub found: String,
    /// True if it fails as the only frame after a reset, and false if it failed among other
    /// frames, with gaps and stalls.
    pub alone: bool,
    /// The bytes of `input` that are a signature, and what follows them.
    #[serde(skip)]
    pub(crate) layout: (usize, Input),
}

impl Report {
    pub(super) fn proved(spec: &CoreSpec, mapped: bool) -> Self {
        let (signs, is_hashed) = (spec.signs(), spec.takes_messages());
        let results = match (is_hashed, signs) {
            (false, _) => engine_claim(spec),
            (true, true) => format!(
                "each message gives the model's signature of its {} digest, as FIPS 180-4 defines that",
                hash_name(spec)
            ),
            (true, false) => format!(
                "each signature and message gives the model's verdict, with {} as FIPS 180-4 defines it",
                hash_name(spec)
            ),
        };
        let has = |name: &str| spec.has_port(name);
        let key = spec.key();
        let beats = [
            (true, "a waiting output beat stays steady"),
            (has("m_axis_tlast"), "tlast is right"),
            (has("frame_error") && !is_hashed && key != KeySource::Stream, "frame_error stays low"),
        ];
        let beats: Vec<_> = beats.iter().filter(|rule| rule.0).map(|rule| rule.1).collect();
        let nulls = if is_hashed { "null bytes, " } else { "" };
        let mut claims = vec![
            results,
            format!(
                "that holds from any power-up state, after any reset, with any {nulls}gaps, stalls and other frames"
            ),
            "each frame gives one result, in order, and the core never hangs".into(),
            "m_axis_tvalid is low from the first edge of a reset until a result is due".into(),
            beats.join(", "),
            timing_claim(spec).into(),
        ];
        match key {
            KeySource::Memory => claims.extend([
                "the key is any valid one that the memory holds while the frame is in the core".into(),
                "with such a key, m_axis_tdata shows only signatures, or what follows from them".into(),
            ]),
            KeySource::Stream => claims.extend([
                "the key is any that arrives in the first pass to begin after the engine has the frame".into(),
                match has("key_error") {
                    true => "a key of the wrong length or checksum gives 0, and pulses frame_error or key_error",
                    false => "a key of the wrong length gives 0, and pulses frame_error",
                }
                .into(),
            ]),
            KeySource::Secret | KeySource::Public => {}
        }
        let only = if key == KeySource::Stream {
            "of the frames, only such a one"
        } else {
            "only such a frame"
        };
        let answer = if signs { "no signature" } else { "the verdict 0" };
        if is_hashed && has("frame_error") {
            claims
                .push(format!("an impossible frame gets {answer}, and {only} pulses frame_error"));
        }

        let mut not_covered = Vec::new();
        if let Some(Peripheral { wrapper, registers }) = spec.peripheral() {
            let module = wrapper.module(&spec.top);
            if registers == REGISTERS {
                claims.extend([
                    format!("with any master, {module} keeps its bus's rules and answers each access on time"),
                    "its registers move just the bytes that the manual says".into(),
                ]);
                if key == KeySource::Memory {
                    claims.push(
                        "its memory keeps the key through a reset, and no register reads it".into(),
                    );
                }
                if mapped {
                    not_covered.push(format!("the mapping of {module}"));
                }
            } else {
                not_covered.push(format!(
                    "the bus wrapper {module}, which is of another release (`mqqsig simulate` checks it)"
                ));
            }
        }
        let others = [
            match is_hashed {
                _ if spec.adopted().is_some() => "frames of the wrong length, and the cycle counts",
                true => {
                    "messages of 2^61 bytes or more, and the manifest's cycle counts (`mqqsig simulate` checks the counts)"
                }
                false => {
                    "frames of the wrong length, and the manifest's cycle counts (`mqqsig simulate` checks both)"
                }
            },
            "code that only a simulator sees: Yosys reads the Verilog with SYNTHESIS defined",
            "a sensitivity list that lacks a signal: the proof takes it for @*, as synthesis does",
            "the loading of ROMs: they are trusted to hold their initial contents",
            "s_axis_tready during a reset, and any output that was added to the top module",
            match mapped {
                true => "other synthesis runs, placement, routing and timing",
                false => "synthesis, placement, routing and timing",
            },
        ];
        not_covered.extend(others.map(String::from));
        Self { claims, not_covered, ..Self::new(spec, Verdict::Proved, None) }
    }

    pub(super) fn wrong(
        spec: &CoreSpec,
        reason: String,
        counterexample: Option<Counterexample>,
    ) -> Self {
        Self { counterexample, ..Self::new(spec, Verdict::Wrong, Some(reason)) }
    }

    /// Says how far the proof came, if the core has more than one part.
    pub(super) fn with_parts(mut self, spec: &CoreSpec, has_engine: bool, ledger: Ledger) -> Self {
        let mut not_shown = ledger.not_shown();
        if !self.proved && (has_engine || !ledger.shown.is_empty() || !not_shown.is_empty()) {
            self.shown = ledger.shown;
            if !crate::stages::has_engine(spec) {
                let engine = format!("the engine: {}, once and in order", engine_claim(spec));
                if has_engine { &mut self.shown } else { &mut not_shown }.push(engine);
            }
            (self.not_shown, self.waveform) = (not_shown, ledger.waveform);
        }
        self
    }

    pub(super) fn new(spec: &CoreSpec, verdict: Verdict, reason: Option<String>) -> Self {
        Self {
            top: spec.top.clone(),
            architecture: spec.architecture(),
            mapped: false,
            proved: verdict == Verdict::Proved,
            verdict,
            claims: Vec::new(),
            not_covered: Vec::new(),
            sampled: Vec::new(),
            reason,
            counterexample: None,
            shown: Vec::new(),
            not_shown: Vec::new(),
            waveform: None,
        }
    }
}

fn engine_claim(spec: &CoreSpec) -> String {
    let n = spec.params.bits();
    match spec.signs() {
        true => format!("each of the 2^{n} digests gives the model's signature"),
        false => format!(
            "of the 2^{} pairs of signature and digest, each valid one gives 1 and each other 0",
            2 * n
        ),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.proved { "proved" } else { "NOT PROVED" };
        let role = self.architecture.role();
        let form = if self.mapped { ", mapped to ECP5 LUTs" } else { "" };
        write!(f, "{verdict}: {} ({} {role}{form})", self.top, self.architecture)?;
        self.reason.iter().try_for_each(|reason| write!(f, ": {reason}"))?;
        self.claims.iter().try_for_each(|line| write!(f, "\n  {line}"))?;
        for (title, lines) in [
            ("shown", &self.shown),
            ("not shown", &self.not_shown),
            ("not covered", &self.not_covered),
            ("sampled, which proves nothing", &self.sampled),
        ] {
            if !lines.is_empty() {
                write!(f, "\n{title}:\n  {}", lines.join("\n  "))?;
            }
        }
        match (self.verdict, &self.waveform) {
            (Verdict::Proved, _) => Ok(()),
            (Verdict::Wrong, Some(path)) => {
                write!(f, "\nthat stage is wrong, and {} has the run", shown(path))
            }
            (Verdict::Wrong, None) => write!(f, "\nthe core is wrong"),
            (Verdict::GaveUp, _) => {
                write!(f, "\nthe proof gave up, so the core may be right or wrong")
            }
        }?;
        let Some(Counterexample { input, expected, found, alone, layout }) = &self.counterexample
        else {
            return Ok(());
        };
        let when =
            if *alone { "alone after a reset" } else { "among other frames, with gaps and stalls" };
        write!(f, "\nfailing input, {when}:")?;
        let (signature, rest) = input.split_at_checked(2 * layout.0).unwrap_or((input, ""));
        let names = ["signature", &layout.1.to_string(), "expected", "found"];
        let lines = names.iter().zip([signature, rest, expected, found]);
        let mut lines = lines.filter(|(_, value)| !value.is_empty());
        lines.try_for_each(|(name, value)| write!(f, "\n  {name:<10}{value}"))
    }
}
