//! The circuit that signs or verifies: its name, the numbers that shape it, its role, and where its key is.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use crate::error::{Error, any_of, refusal};

/// What a core does.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Role {
    /// It signs.
    Signer,
    /// It verifies.
    Verifier,
}

/// Where a core gets its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeySource {
    /// The secret key is in the core's Verilog, which is therefore secret too.
    Secret,
    /// The public key is in the core's Verilog.
    Public,
    /// The public key arrives on `s_axis_key`, so the core takes any key of the same profile and size.
    Stream,
    /// The secret key is read through `key_addr` and `key_data`, so the core takes any key of the
    /// same profile and size.
    Memory,
}

impl KeySource {
    /// Whether the core serves only the key that it was built from.
    pub fn is_built_in(self) -> bool {
        match self {
            Self::Secret | Self::Public => true,
            Self::Stream | Self::Memory => false,
        }
    }
}

/// The circuit at the heart of a core. It also decides between a signer and a verifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Architecture {
    /// Signs once a clock, with no RAM.
    Algebraic,
    /// Signs once a clock from tables in block RAM, with any bilinear quasigroup.
    Lookup,
    /// Signs a byte at a time, in the least area.
    Compact,
    /// Signs with any key, which it reads from a memory outside it. Its Verilog holds no secret.
    // Numbered by hand from here, so that a released variant keeps its number.
    Runtime = 7,
    /// Verifies in a pass over a key that is in block RAM.
    Folded = 3,
    /// Verifies once a clock.
    Parallel,
    /// Verifies against a key that arrives on a second stream.
    Streamed,
    /// Verifies once a clock with no RAM, from a form that exists only because the scheme is broken.
    Factored,
    /// A signer that `mqqsig adopt` found in someone's own Verilog. It cannot be generated.
    #[serde(rename = "custom")]
    #[strum(to_string = "custom")]
    CustomSigner = 8,
    /// A verifier that `mqqsig adopt` found in someone's own Verilog. Both custom variants are
    /// called `custom`, and a manifest gives the role separately.
    #[serde(rename = "custom", skip_deserializing)]
    #[strum(to_string = "custom")]
    CustomVerifier,
}

impl Architecture {
    /// The architectures that can be generated: the signers, then the verifiers.
    pub const ALL: &[Self] = &[
        Self::Algebraic,
        Self::Lookup,
        Self::Compact,
        Self::Runtime,
        Self::Folded,
        Self::Parallel,
        Self::Streamed,
        Self::Factored,
    ];

    /// Whether it names an adopted core, and so cannot be generated.
    pub fn is_custom(self) -> bool {
        self == Role::of(self).custom()
    }

    /// Whether it signs.
    pub fn is_signer(self) -> bool {
        Role::of(self) == Role::Signer
    }

    /// `signer` or `verifier`.
    pub fn role(self) -> &'static str {
        Role::of(self).into()
    }

    /// Whether its Verilog may hold the secret key. The bundle, and all that is built from it, must then be kept private.
    pub fn is_secret(self) -> bool {
        Engine::any(self).map_or(self.is_signer(), |engine| engine.key() == KeySource::Secret)
    }

    /// The names of those of [`ALL`](Self::ALL) that pass a test, as in `a, b or c`.
    pub fn list(test: impl Fn(Self) -> bool) -> String {
        any_of(Self::ALL.iter().filter(|&&architecture| test(architecture)))
    }
}

impl Role {
    /// The role that an architecture has.
    pub fn of(architecture: Architecture) -> Self {
        use Architecture::*;
        match architecture {
            Algebraic | Lookup | Compact | Runtime | CustomSigner => Self::Signer,
            Folded | Parallel | Streamed | Factored | CustomVerifier => Self::Verifier,
        }
    }

    /// The architecture of an adopted core that has this role.
    pub fn custom(self) -> Architecture {
        match self {
            Self::Signer => Architecture::CustomSigner,
            Self::Verifier => Architecture::CustomVerifier,
        }
    }
}

/// Only the architectures that can be generated can be chosen by name.
impl FromStr for Architecture {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let unknown =
            || refusal("--arch", format!("{name:?} is unknown; use {}", Self::list(|_| true)));
        Self::ALL.iter().copied().find(|it| it.to_string() == name).ok_or_else(unknown)
    }
}

impl TryFrom<&str> for Architecture {
    type Error = Error;

    fn try_from(name: &str) -> Result<Self, Error> {
        name.parse()
    }
}

/// A generated architecture, with the value of each knob that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant is an `Architecture`, and each field a `Knob`")]
pub enum Engine {
    Algebraic { levels: usize },
    Lookup,
    Compact,
    Runtime,
    Folded { lanes: usize, slots: usize },
    Parallel,
    Streamed { lanes: usize },
    Factored { levels: usize },
}

impl Engine {
    /// Asks `value` for each knob that the architecture takes. It is `None` for a custom core, or if a value is missing.
    pub fn new(architecture: Architecture, value: impl Fn(Knob) -> Option<usize>) -> Option<Self> {
        use Knob::{Lanes, Levels, Slots};
        Some(match architecture {
            Architecture::Algebraic => Self::Algebraic { levels: value(Levels)? },
            Architecture::Lookup => Self::Lookup,
            Architecture::Compact => Self::Compact,
            Architecture::Runtime => Self::Runtime,
            Architecture::Folded => Self::Folded { lanes: value(Lanes)?, slots: value(Slots)? },
            Architecture::Parallel => Self::Parallel,
            Architecture::Streamed => Self::Streamed { lanes: value(Lanes)? },
            Architecture::Factored => Self::Factored { levels: value(Levels)? },
            Architecture::CustomSigner | Architecture::CustomVerifier => return None,
        })
    }

    /// An engine of this architecture, for questions whose answers no knob changes. It is `None` for a custom core.
    pub fn any(architecture: Architecture) -> Option<Self> {
        Self::new(architecture, |_| Some(1))
    }

    /// Its name.
    pub fn architecture(self) -> Architecture {
        match self {
            Self::Algebraic { .. } => Architecture::Algebraic,
            Self::Lookup => Architecture::Lookup,
            Self::Compact => Architecture::Compact,
            Self::Runtime => Architecture::Runtime,
            Self::Folded { .. } => Architecture::Folded,
            Self::Parallel => Architecture::Parallel,
            Self::Streamed { .. } => Architecture::Streamed,
            Self::Factored { .. } => Architecture::Factored,
        }
    }

    /// A knob's value, if the engine takes that knob.
    pub fn knob(self, knob: Knob) -> Option<usize> {
        match self {
            Self::Algebraic { levels } | Self::Factored { levels } => {
                (knob == Knob::Levels).then_some(levels)
            }
            Self::Folded { lanes, slots } => match knob {
                Knob::Levels => None,
                Knob::Lanes => Some(lanes),
                Knob::Slots => Some(slots),
            },
            Self::Streamed { lanes } => (knob == Knob::Lanes).then_some(lanes),
            Self::Lookup | Self::Compact | Self::Runtime | Self::Parallel => None,
        }
    }

    /// Where it gets its key.
    pub fn key(self) -> KeySource {
        match self {
            Self::Algebraic { .. } | Self::Lookup | Self::Compact => KeySource::Secret,
            Self::Runtime => KeySource::Memory,
            Self::Folded { .. } | Self::Parallel | Self::Factored { .. } => KeySource::Public,
            Self::Streamed { .. } => KeySource::Stream,
        }
    }

    /// True if its streams are a byte wide, and false if they are a frame wide.
    pub fn is_bytewise(self) -> bool {
        is_bytewise(self.architecture())
    }
}

pub(crate) fn is_bytewise(architecture: Architecture) -> bool {
    matches!(architecture, Architecture::Compact | Architecture::Runtime)
}

/// A number that shapes some architectures.
#[derive(Clone, Copy, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Knob {
    /// Levels of logic between registers.
    Levels,
    /// Signatures that share a pass over the key.
    Lanes,
    /// The most monomials a clock.
    Slots,
}

impl Knob {
    /// In the order of their flags.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The knob's flag, its step and its limit. The legal values are the multiples of the step, up to the limit.
    fn row(self) -> (&'static str, usize, usize) {
        match self {
            Self::Levels => ("--levels", 1, 64),
            Self::Lanes => ("--lanes", 1, 64),
            Self::Slots => ("--slots", 12, 240),
        }
    }

    /// Its legal values, in words.
    pub fn legal(self) -> String {
        match self.row() {
            (_, 1, most) => format!("1 to {most}"),
            (_, step, most) => format!("a multiple of {step} from {step} to {most}"),
        }
    }

    /// Whether an architecture takes this knob.
    pub fn shapes(self, architecture: Architecture) -> bool {
        Engine::any(architecture).is_some_and(|engine| engine.knob(self).is_some())
    }

    /// Refuses a value that is not legal, and any value for an architecture that does not take this knob.
    pub fn check(self, architecture: Architecture, value: usize) -> Result<(), Error> {
        let (flag, step, most) = self.row();
        if !self.shapes(architecture) {
            Err(self.misplaced(&format!("the {architecture} {}", architecture.role())))
        } else if value.is_multiple_of(step) && (step..=most).contains(&value) {
            Ok(())
        } else {
            Err(refusal(flag, format!("{value} is not legal; use {}", self.legal())))
        }
    }

    /// The error for giving this knob to a `subject` that does not take it.
    pub fn misplaced(self, subject: &str) -> Error {
        let (takers, legal) = (Architecture::list(|it| self.shapes(it)), self.legal());
        refusal(self.row().0, format!("it does not apply to {subject}; {takers} takes {legal}"))
    }
}
