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
    /// Whether the netlist was mapped to LUTs first.
    pub mapped: bool,
    /// Whether the whole proof holds.
    pub proved: bool,
    /// What has been proved. Empty unless `proved`.
    pub claims: Vec<String>,
    /// What the proof says nothing about. Empty unless `proved`.
    pub not_covered: Vec<String>,
    /// Why the core is not proved.
    pub reason: Option<String>,
    /// An input that the core gets wrong, if one was found.
    pub counterexample: Option<Counterexample>,
}

/// A frame that gave a wrong result when the circuit was run on it. Bytes are in hex.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The digest, or for a verifier the signature and then the digest.
    pub input: String,
    /// The golden model's result.
    pub expected: String,
    /// The core's.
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
        let bound = most_frames.map(|most| format!(", with frames in flight up to {most}"));
        let second_opinion =
            format!("Yosys's induction confirms the handshake{}", bound.unwrap_or_default());
        let claims = [
            &results,
            "that holds from any power-up state, after any reset, with any gaps, stalls and other frames",
            "each frame gives one result, in order, and the core never hangs",
            "a waiting output beat stays steady, tlast is right, and frame_error stays low",
            &second_opinion,
        ];
        let tools = match mapped {
            true => "placement, routing and timing",
            false => "synthesis, placement, routing and timing",
        };
        let not_covered = [
            "frames of the wrong length, and the manifest's cycle counts (`mqqsig simulate` checks both)",
            tools,
        ];
        Self {
            proved: true,
            claims: claims.map(String::from).into(),
            not_covered: not_covered.map(String::from).into(),
            reason: None,
            ..Self::not_proved(manifest, mapped, String::new())
        }
    }

    pub(super) fn not_proved(manifest: &Manifest, mapped: bool, reason: String) -> Self {
        Self {
            top: manifest.top.clone(),
            architecture: manifest.architecture,
            mapped,
            proved: false,
            claims: Vec::new(),
            not_covered: Vec::new(),
            reason: Some(reason),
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
        if !self.not_covered.is_empty() {
            write!(f, "\nnot covered:\n  {}", self.not_covered.join("\n  "))?;
        }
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
