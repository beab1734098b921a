//! What a proof found.

use std::fmt;

use mqqsig_hdl::{Architecture, Manifest};
use serde::Serialize;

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
    /// Why the core is not proved.
    pub reason: Option<String>,
    /// An input that the core gets wrong, if one was found.
    pub counterexample: Option<Counterexample>,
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
    /// The digest, or for a verifier the signature and then the digest.
    pub input: String,
    /// The golden model's result.
    pub expected: String,
    /// The core's result. A beat that was wrong at any time while on offer has that wrong value.
    pub found: String,
    /// True if it fails as the only frame after a reset, and false if it failed among other
    /// frames, with gaps and stalls.
    pub alone: bool,
}

impl Report {
    pub(super) fn proved(manifest: &Manifest, mapped: bool, most_frames: Option<usize>) -> Self {
        let n = manifest.bits;
        let results = match manifest.architecture.is_signer() {
            true => format!("each of the 2^{n} digests gives the model's signature"),
            false => format!(
                "of the 2^{} pairs of signature and digest, each valid one gives 1 and each other 0",
                2 * n
            ),
        };
        let has = |name: &str| manifest.ports().iter().any(|port| port.name == name);
        let beats = [
            ("m_axis_tdata", "a waiting output beat stays steady"),
            ("m_axis_tlast", "tlast is right"),
            ("frame_error", "frame_error stays low"),
        ];
        let beats: Vec<_> = beats.iter().filter(|rule| has(rule.0)).map(|rule| rule.1).collect();
        let bound = most_frames.map(|most| format!(", with frames in flight up to {most}"));
        let second_opinion = format!(
            "as a second opinion, Yosys's induction confirms the line above{}",
            bound.unwrap_or_default()
        );
        let claims = [
            &results,
            "that holds from any power-up state, after any reset, with any gaps, stalls and other frames",
            "each frame gives one result, in order, and the core never hangs",
            "m_axis_tvalid is low from the first edge of a reset until a result is due",
            &beats.join(", "),
            &second_opinion,
        ];
        let tools = match mapped {
            true => "other synthesis runs, placement, routing and timing",
            false => "synthesis, placement, routing and timing",
        };
        let not_covered = [
            "frames of the wrong length, and the manifest's cycle counts (`mqqsig simulate` checks both)",
            "code that only a simulator sees: Yosys reads the Verilog with SYNTHESIS defined",
            "the loading of ROMs: they are trusted to hold their initial contents",
            "outputs that were added to the top module",
            tools,
        ];
        let wrapper = manifest.wrapper.map(|wrapper| {
            format!(
                "the bus wrapper {} (`mqqsig simulate` checks it)",
                wrapper.module(&manifest.top)
            )
        });
        Self {
            claims: claims.map(String::from).into(),
            not_covered: wrapper.into_iter().chain(not_covered.map(String::from)).collect(),
            ..Self::new(manifest, mapped, Verdict::Proved, None)
        }
    }

    pub(super) fn new(
        manifest: &Manifest,
        mapped: bool,
        verdict: Verdict,
        reason: Option<String>,
    ) -> Self {
        Self {
            top: manifest.top.clone(),
            architecture: manifest.architecture,
            mapped,
            proved: verdict == Verdict::Proved,
            verdict,
            claims: Vec::new(),
            not_covered: Vec::new(),
            reason,
            counterexample: None,
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.proved { "proved" } else { "NOT PROVED" };
        let role = if self.architecture.is_signer() { "signer" } else { "verifier" };
        let form = if self.mapped { ", mapped to ECP5 LUTs" } else { "" };
        write!(f, "{verdict}: {} ({} {role}{form})", self.top, self.architecture)?;
        self.claims.iter().chain(&self.reason).try_for_each(|line| write!(f, "\n  {line}"))?;
        match self.verdict {
            Verdict::Proved => write!(f, "\nnot covered:\n  {}", self.not_covered.join("\n  ")),
            Verdict::Wrong => write!(f, "\nthe core is wrong"),
            Verdict::GaveUp => write!(f, "\nthe proof gave up, so the core may be right or wrong"),
        }?;
        let Some(Counterexample { input, expected, found, alone }) = &self.counterexample else {
            return Ok(());
        };
        let when =
            if *alone { "alone after a reset" } else { "among other frames, with gaps and stalls" };
        write!(f, "\nfailing input, {when}:")?;
        let (signature, digest) =
            input.split_at(if self.architecture.is_signer() { 0 } else { input.len() / 2 });
        let lines = [
            ("signature", signature),
            ("digest", digest),
            ("expected", expected),
            ("found", found),
        ];
        let mut lines = lines.iter().filter(|(_, value)| !value.is_empty());
        lines.try_for_each(|(name, value)| write!(f, "\n  {name:<10}{value}"))
    }
}
