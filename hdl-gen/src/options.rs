//! What a user can choose about a core, with the defaults and the legal ranges.

use std::ops::RangeInclusive;
use std::{fmt, str::FromStr};

use mqqsig_model::Params;
use serde::{Deserialize, Serialize};

use crate::{Error, name};

/// The circuit at the heart of a core. It also decides between a signer and a verifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Architecture {
    /// Signs once a clock, with no RAM.
    Algebraic,
    /// Signs once a clock from tables in block RAM, with any bilinear quasigroup.
    Lookup,
    /// Signs a byte at a time, in the least area.
    Compact,
    /// Verifies in a pass over a key that is in block RAM.
    Folded,
    /// Verifies once a clock.
    Parallel,
    /// Verifies against a key that arrives on a second stream.
    Streamed,
}

impl Architecture {
    /// The signers, then the verifiers.
    pub const ALL: &[Self] = &[
        Self::Algebraic,
        Self::Lookup,
        Self::Compact,
        Self::Folded,
        Self::Parallel,
        Self::Streamed,
    ];

    /// Whether it signs, and so holds the secret key.
    pub fn is_signer(self) -> bool {
        matches!(self, Self::Algebraic | Self::Lookup | Self::Compact)
    }

    /// `signer` or `verifier`.
    pub fn role(self) -> &'static str {
        if self.is_signer() { "signer" } else { "verifier" }
    }
}

/// What a core is given to sign or verify.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Input {
    /// n/8 bytes of a hash.
    #[default]
    Digest,
    /// The message itself, which the core hashes.
    Message,
}

/// `Display` and `FromStr` by the variants' names in lower case.
macro_rules! named {
    ($type:ty, $all:expr, $option:literal) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&format!("{self:?}").to_lowercase())
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                let found = $all.iter().copied().find(|known| known.to_string() == name);
                found.ok_or_else(|| {
                    refusal($option, format!("{name:?} is unknown; use {}", any_of($all)))
                })
            }
        }
    };
}
named!(Architecture, Architecture::ALL, "--arch");
named!(Input, &[Input::Digest, Input::Message], "--input");

/// The choices for [`generate`](crate::generate). `None` takes the default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The circuit.
    pub architecture: Architecture,
    /// The top module's name, and the start of all others: `mqqsig_signer` or `mqqsig_verifier`.
    pub name: Option<String>,
    /// Digests or messages.
    pub input: Input,
    /// 8, 32, or the bits of a whole digest frame.
    pub bus_width: Option<usize>,
    /// `algebraic`: levels of logic between registers, 1 to 64.
    pub levels: Option<usize>,
    /// `folded` and `streamed`: signatures that share a pass over the key, 1 to 64.
    pub lanes: Option<usize>,
    /// `folded`: the most monomials a clock, a multiple of 12 up to 240. Fewer take less logic.
    pub slots: Option<usize>,
}

/// Options that have been checked. A number is `None` only where it does not apply.
pub(crate) struct Settings {
    pub architecture: Architecture,
    pub name: String,
    pub input: Input,
    pub bus_width: usize,
    pub levels: Option<usize>,
    pub lanes: Option<usize>,
    pub slots: Option<usize>,
}

impl Options {
    /// The defaults for an architecture.
    pub fn new(architecture: Architecture) -> Self {
        let input = Input::Digest;
        Self {
            architecture,
            name: None,
            input,
            bus_width: None,
            levels: None,
            lanes: None,
            slots: None,
        }
    }

    pub(crate) fn settle(&self, params: Params) -> Result<Settings, Error> {
        use Architecture::{Algebraic, Folded, Streamed};
        let Self { architecture, input, .. } = *self;
        let name = self.name.clone().unwrap_or_else(|| format!("mqqsig_{}", architecture.role()));
        name::check(&name)?;

        if (architecture, input) == (Architecture::Parallel, Input::Message) {
            let cause =
                "a hash cannot keep up with `parallel`; use digest, or --arch folded or streamed";
            return Err(refusal("--input", cause.into()));
        }
        let widths = bus_widths(architecture, input, params);
        let bus_width = self.bus_width.unwrap_or(widths[0]);
        if !widths.contains(&bus_width) {
            let cause = format!("{bus_width} does not suit this core; use {}", any_of(&widths));
            return Err(refusal("--bus-width", cause));
        }

        // As many as the 208 block RAMs of the largest ECP5 can feed, at 36 bits each.
        let fitting = 208 * 36 / params.polynomials() / 12 * 12;
        let slots = self.number("--slots", self.slots, &[Folded], 12..=240, fitting)?;
        if let Some(slots) = slots.filter(|slots| slots % 12 != 0) {
            let cause = format!("{slots} is not legal; use a multiple of 12 from 12 to 240");
            return Err(refusal("--slots", cause));
        }
        let levels = self.number("--levels", self.levels, &[Algebraic], 1..=64, 2)?;
        let lanes = self.number("--lanes", self.lanes, &[Folded, Streamed], 1..=64, 1)?;
        Ok(Settings { architecture, name, input, bus_width, levels, lanes, slots })
    }

    fn number(
        &self,
        option: &'static str,
        given: Option<usize>,
        takers: &[Architecture],
        range: RangeInclusive<usize>,
        default: usize,
    ) -> Result<Option<usize>, Error> {
        let legal = format!("{} to {}", range.start(), range.end());
        let cause = match (given, takers.contains(&self.architecture)) {
            (None, applies) => return Ok(applies.then_some(default)),
            (Some(value), true) if range.contains(&value) => return Ok(given),
            (Some(value), true) => format!("{value} is out of range; use {legal}"),
            (Some(_), false) => format!(
                "it does not apply to the {} {}; --arch {} takes {legal}",
                self.architecture,
                self.architecture.role(),
                any_of(takers)
            ),
        };
        Err(refusal(option, cause))
    }
}

impl Settings {
    /// The options that give this core again.
    pub fn flags(&self) -> String {
        let Self { architecture, name, input, bus_width, .. } = self;
        let mut flags =
            format!("--arch {architecture} --name {name} --input {input} --bus-width {bus_width}");
        for (flag, value) in [("levels", self.levels), ("lanes", self.lanes), ("slots", self.slots)]
        {
            flags.extend(value.map(|value| format!(" --{flag} {value}")));
        }
        flags
    }
}

/// The legal widths, the default first.
pub(crate) fn bus_widths(architecture: Architecture, input: Input, params: Params) -> Vec<usize> {
    match (input, architecture) {
        (Input::Message, _) => vec![32, 8],
        (Input::Digest, Architecture::Compact) => vec![8, 32],
        (Input::Digest, _) if architecture.is_signer() => vec![params.bits(), 32, 8],
        (Input::Digest, _) => vec![2 * params.bits(), 32, 8],
    }
}

fn refusal(option: &'static str, cause: String) -> Error {
    Error::Option { option, cause }
}

/// `a, b or c`.
fn any_of(values: &[impl ToString]) -> String {
    let values: Vec<String> = values.iter().map(ToString::to_string).collect();
    match values.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => values.concat(),
    }
}
