//! What a user can choose about a core, with the defaults and the legal ranges.

use std::str::FromStr;

use mqqsig_model::Params;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray};

use crate::error::{any_of, refusal};
use crate::hash::{Rounds, Sha2, Turns, fits_an_fpga};
use crate::{Error, HashArch, Wrapper, name};

/// The circuit at the heart of a core. It also decides between a signer and a verifier.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, Display, VariantArray,
)]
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
    pub const ALL: &[Self] = Self::VARIANTS.split_at(Self::VARIANTS.len() - 2).0;

    /// Whether it signs.
    pub fn is_signer(self) -> bool {
        self.describe().signs
    }

    /// `signer` or `verifier`.
    pub fn role(self) -> &'static str {
        if self.is_signer() { "signer" } else { "verifier" }
    }

    /// The names of the architectures that pass a test, as in `a, b or c`.
    #[doc(hidden)]
    pub fn list(test: impl Fn(Self) -> bool) -> String {
        any_of(Self::ALL.iter().filter(|&&architecture| test(architecture)))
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

/// What a core is given to sign or verify.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, Display, EnumString,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_input)]
#[non_exhaustive]
pub enum Input {
    /// n/8 bytes of a hash.
    #[default]
    Digest,
    /// The message itself, which the core hashes.
    Message,
}

fn unknown_input(name: &str) -> Error {
    refusal("--input", format!("{name:?} is unknown; use digest or message"))
}

/// A number that shapes some architectures.
#[derive(Clone, Copy, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs, reason = "each is a field of `Options`")]
pub enum Knob {
    Levels,
    Lanes,
    Slots,
}

impl Knob {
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
        architecture.describe().knobs.iter().any(|setting| setting.0 == self)
    }

    /// The error for giving this knob to a `subject` that does not take it.
    pub fn misplaced(self, subject: &str) -> Error {
        let (takers, legal) = (Architecture::list(|it| self.shapes(it)), self.legal());
        refusal(self.row().0, format!("it does not apply to {subject}; {takers} takes {legal}"))
    }
}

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
    /// 8, 32, or the bits of a whole digest frame. For messages, also 64, 128, 256, 512 or 1024.
    pub bus_width: Option<usize>,
    /// Levels of logic between registers, 1 to 64, in a core that is one pipeline.
    pub levels: Option<usize>,
    /// `folded` and `streamed`: signatures that share a pass over the key, 1 to 64.
    pub lanes: Option<usize>,
    /// `folded`: the most monomials a clock, a multiple of 12 up to 240. Fewer take less logic.
    pub slots: Option<usize>,
    /// With message input, the hash's circuit. The default is the basic one.
    pub hash_arch: Option<HashArch>,
    /// With a basic or deep hash, how many of its rounds are built: a divisor of 64 for SHA-256, or
    /// of 80 for SHA-512. The default is 1.
    pub hash_rounds: Option<usize>,
    /// With the deep hash, lets many messages take turns in it, so that those of up to this many bytes
    /// pass at its full rate. Longer ones still work.
    pub interleave: Option<usize>,
    /// A processor bus to add a module and a C driver for.
    pub wrapper: Option<Wrapper>,
}

/// Options that have been checked. A knob is `None` only where it does not apply.
pub(crate) struct Settings<'a> {
    pub options: Options,
    pub name: String,
    pub bus_width: usize,
    /// An engine that takes long to build calls this with the steps done and their total.
    pub progress: &'a dyn Fn(usize, usize),
}

impl Options {
    /// The defaults for an architecture.
    pub fn new(architecture: Architecture) -> Self {
        let (input, [bus_width, levels, lanes, slots, hash_rounds]) = (Input::Digest, [None; 5]);
        let (name, hash_arch, interleave, wrapper) = (None, None, None, None);
        Self {
            architecture,
            name,
            input,
            bus_width,
            levels,
            lanes,
            slots,
            hash_arch,
            hash_rounds,
            interleave,
            wrapper,
        }
    }

    /// A knob's field.
    #[doc(hidden)]
    pub fn knob(&mut self, knob: Knob) -> &mut Option<usize> {
        match knob {
            Knob::Levels => &mut self.levels,
            Knob::Lanes => &mut self.lanes,
            Knob::Slots => &mut self.slots,
        }
    }

    /// The knobs that are set and the hash's options, each after a space, as the command line takes them.
    #[doc(hidden)]
    pub fn knob_flags(&self) -> String {
        let flag = |&knob| self.clone().knob(knob).map(|value| format!(" --{knob} {value}"));
        let rounds = self.hash_rounds.filter(|&it| it > 1).map(|it| format!(" --hash-rounds {it}"));
        let arch = self.hash_arch.filter(|&it| it != HashArch::Basic);
        let arch = arch.map(|it| format!(" --hash-arch {it}"));
        let interleave = self.interleave.map(|bytes| format!(" --interleave {bytes}"));
        Knob::VARIANTS.iter().filter_map(flag).chain(arch).chain(rounds).chain(interleave).collect()
    }

    pub(crate) fn settle<'a>(
        &self,
        params: Params,
        progress: &'a dyn Fn(usize, usize),
    ) -> Result<Settings<'a>, Error> {
        let Self { architecture, input, .. } = *self;
        let (core, role) = (architecture.describe(), architecture.role());
        let name = self.name.clone().unwrap_or_else(|| format!("mqqsig_{role}"));
        name::check(&name)?;

        let (hash_arch, hash_rounds) = self.hash(params)?;
        self.check_interleave(params, hash_arch, hash_rounds)?;
        let mut widths = core.bus_widths(input, params);
        let mut subject = "this core".to_owned();
        if let Some(hash) = hash_arch
            && widths.iter().any(|&width| width > hash.describe().widest_bus)
        {
            widths.retain(|&width| width <= hash.describe().widest_bus);
            subject = format!("the {hash} hash");
        }
        let bus_width = self.bus_width.or(self.wrapper.map(|_| 32)).unwrap_or(widths[0]);
        if self.wrapper.is_some() && core.has_key_stream() {
            let cause = format!(
                "the {architecture} verifier reads its whole public key from a second stream on \
                 every pass, and a wrapper has no memory for it; use another architecture"
            );
            return Err(refusal("--wrapper", cause));
        }
        if self.wrapper.is_some() && bus_width != 32 {
            let cause = format!("{bus_width} does not suit a wrapper's 32-bit registers; use 32");
            return Err(refusal("--bus-width", cause));
        }
        if !widths.contains(&bus_width) {
            let cause = format!("{bus_width} does not suit {subject}; use {}", any_of(widths));
            return Err(refusal("--bus-width", cause));
        }

        let mut options = Self { hash_arch, hash_rounds, ..self.clone() };
        for &knob in Knob::VARIANTS {
            let (option, step, most) = knob.row();
            match (*options.knob(knob), core.default_of(knob, params)) {
                (None, default) => *options.knob(knob) = default,
                (Some(_), None) => {
                    return Err(knob.misplaced(&format!("the {architecture} {role}")));
                }
                (Some(value), _) if value % step == 0 && (step..=most).contains(&value) => {}
                (Some(value), _) => {
                    let cause = format!("{value} is not legal; use {}", knob.legal());
                    return Err(refusal(option, cause));
                }
            }
        }
        Ok(Settings { options, name, bus_width, progress })
    }

    /// The hash's circuit and rounds, each if it applies.
    fn hash(&self, params: Params) -> Result<(Option<HashArch>, Option<usize>), Error> {
        const MESSAGES_ONLY: &str = "it applies only to message input";
        let arch = match (self.input, self.hash_arch, self.hash_rounds) {
            (Input::Digest, None, None) => return Ok((None, None)),
            (Input::Digest, Some(_), _) => {
                return Err(refusal("--hash-arch", MESSAGES_ONLY.into()));
            }
            (Input::Digest, None, _) => return Err(refusal("--hash-rounds", MESSAGES_ONLY.into())),
            (Input::Message, arch, _) => arch.unwrap_or_default(),
        };
        let all = Sha2::of(params).rounds;
        let cause = match (arch.describe().rounds, self.hash_rounds) {
            (Rounds::Fixed(_), None) => return Ok((Some(arch), None)),
            (Rounds::Fixed(built), Some(_)) => {
                let takers = HashArch::ALL.iter().filter(|it| it.describe().takes_rounds());
                let takers = takers.map(HashArch::to_string).collect::<Vec<_>>().join(" and ");
                format!(
                    "it does not apply to the {arch} hash, which builds {built}; {takers} take it"
                )
            }
            (Rounds::Any(_), Some(rounds)) if !all.is_multiple_of(rounds) => {
                let divisors = any_of((1..=all).filter(|&it| all.is_multiple_of(it)));
                format!("{rounds} does not divide the hash's {all} rounds; use {divisors}")
            }
            (Rounds::Any(_), rounds) => return Ok((Some(arch), rounds.or(Some(1)))),
        };
        Err(refusal("--hash-rounds", cause))
    }

    fn check_interleave(
        &self,
        params: Params,
        hash: Option<HashArch>,
        rounds: Option<usize>,
    ) -> Result<(), Error> {
        let Some(bytes) = self.interleave else { return Ok(()) };
        let takers = any_of(HashArch::ALL.iter().filter(|it| it.describe().interleaves));
        let cause = match (hash, rounds) {
            (None, _) => format!("it applies only to message input, with --hash-arch {takers}"),
            (Some(hash), Some(rounds)) if hash.describe().interleaves => {
                let (turns, signs) = (Turns::new(params, rounds), self.architecture.is_signer());
                let fits = |bytes| fits_an_fpga(params, signs, turns.places(bytes));
                if bytes > 0 && fits(bytes) {
                    return Ok(());
                }
                let lengths = (0..).map(|blocks| Sha2::of(params).longest(blocks + 1));
                let most = lengths.take_while(|&it| fits(it)).last().unwrap_or(0);
                match bytes {
                    0 => format!("0 is not a length to size the buffer for; use 1 to {most}"),
                    _ => format!(
                        "{bytes} bytes need over a gigabit of RAM with --hash-rounds {rounds}, which no FPGA holds; \
                         use at most {most}. Longer messages work with any value, at a lower rate"
                    ),
                }
            }
            (Some(hash), _) => {
                format!("it does not apply to the {hash} hash; use --hash-arch {takers}")
            }
        };
        Err(refusal("--interleave", cause))
    }
}

impl Settings<'_> {
    /// The options that give this core again.
    pub fn flags(&self) -> String {
        let Self {
            options: options @ Options { architecture, input, .. }, name, bus_width, ..
        } = self;
        let mut knobs = options.knob_flags();
        knobs.extend(options.wrapper.map(|wrapper| format!(" --wrapper {wrapper}")));
        format!(
            "--arch {architecture} --name {name} --input {input} --bus-width {bus_width}{knobs}"
        )
    }

    /// The value of a knob that the architecture takes.
    pub fn get(&self, knob: Knob) -> usize {
        self.options.clone().knob(knob).expect("the description lists the knob")
    }
}
