//! What a user can choose about a core, with the defaults and the legal ranges.

use mqqsig_bundle::error::{any_of, refusal};
use mqqsig_bundle::hash::{fits_an_fpga, widest_bus};
use mqqsig_bundle::ports::bus_widths;
use mqqsig_bundle::{Engine, HashCircuit, KeySource, Knob, Role, Sha2};
use mqqsig_model::Params;

use crate::arch::{Description, describe};
use crate::hash::{Rounds, Turns, describe_hash};
use crate::{Architecture, Error, HashArch, Input, Wrapper, name};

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

/// Options that have been checked, and given their defaults.
pub(crate) struct Settings<'a> {
    pub description: &'static Description,
    pub engine: Engine,
    pub hash: Option<HashCircuit>,
    pub name: String,
    pub bus_width: usize,
    /// The options that give this core again.
    pub flags: String,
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

    pub(crate) fn settle<'a>(
        &self,
        params: Params,
        progress: &'a dyn Fn(usize, usize),
    ) -> Result<Settings<'a>, Error> {
        let Self { architecture, input, .. } = *self;
        let description = describe(architecture)?;
        let name = self.name.clone().unwrap_or_else(|| format!("mqqsig_{}", architecture.role()));
        name::check(&name)?;
        let hash = self.hash(params)?;

        let mut options = Self { hash_rounds: hash.and_then(HashCircuit::rounds), ..self.clone() };
        for &name in Knob::ALL {
            match knob(&mut options, name) {
                Some(value) => name.check(architecture, *value)?,
                unset => *unset = description.default_of(name, params),
            }
        }
        let engine = Engine::new(architecture, |name| *knob(&mut options.clone(), name));
        let engine = engine.expect("each of its knobs has a default");

        let bus_width = self.bus_width(params, engine, hash)?;
        let mut flags =
            format!("--arch {architecture} --name {name} --input {input} --bus-width {bus_width}");
        flags += &knob_flags(&options);
        flags.extend(self.wrapper.map(|wrapper| format!(" --wrapper {wrapper}")));
        Ok(Settings { description, engine, hash, name, bus_width, flags, progress })
    }

    fn bus_width(
        &self,
        params: Params,
        engine: Engine,
        hash: Option<HashCircuit>,
    ) -> Result<usize, Error> {
        let Self { architecture, input, .. } = *self;
        let mut widths = bus_widths(architecture, input, params);
        let mut subject = "this core".to_owned();
        if let Some(hash) = hash.map(HashCircuit::arch)
            && widths.iter().any(|&width| width > widest_bus(hash))
        {
            widths.retain(|&width| width <= widest_bus(hash));
            subject = format!("the {hash} hash");
        }
        let bus_width = self.bus_width.or(self.wrapper.map(|_| 32)).unwrap_or(widths[0]);
        if self.wrapper.is_some() && engine.key() == KeySource::Stream {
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
        Ok(bus_width)
    }

    /// The hash's circuit, if the core takes messages.
    fn hash(&self, params: Params) -> Result<Option<HashCircuit>, Error> {
        const MESSAGES_ONLY: &str = "it applies only to message input";
        let interleavers =
            any_of(HashArch::ALL.iter().filter(|&&it| describe_hash(it).interleaves));
        if self.input != Input::Message {
            return match (self.hash_arch, self.hash_rounds, self.interleave) {
                (Some(_), ..) => Err(refusal("--hash-arch", MESSAGES_ONLY.into())),
                (_, Some(_), _) => Err(refusal("--hash-rounds", MESSAGES_ONLY.into())),
                (.., Some(_)) => Err(refusal(
                    "--interleave",
                    format!("{MESSAGES_ONLY}, with --hash-arch {interleavers}"),
                )),
                (None, None, None) => Ok(None),
            };
        }
        let arch = self.hash_arch.unwrap_or_default();
        let rounds = self.rounds(params, arch)?;
        match self.interleave {
            None => Ok(Some(HashCircuit::new(arch, rounds))),
            Some(longest) if describe_hash(arch).interleaves => {
                let places = self.places(params, rounds, longest)?;
                Ok(Some(HashCircuit::Interleaved { rounds, longest, places }))
            }
            Some(_) => {
                let cause =
                    format!("it does not apply to the {arch} hash; use --hash-arch {interleavers}");
                Err(refusal("--interleave", cause))
            }
        }
    }

    fn rounds(&self, params: Params, arch: HashArch) -> Result<usize, Error> {
        let (Some(rounds), all) = (self.hash_rounds, Sha2::of(params).rounds) else { return Ok(1) };
        let cause = match describe_hash(arch).rounds {
            Rounds::Any(_) if all.is_multiple_of(rounds) => return Ok(rounds),
            Rounds::Any(_) => {
                let divisors = any_of((1..=all).filter(|&it| all.is_multiple_of(it)));
                format!("{rounds} does not divide the hash's {all} rounds; use {divisors}")
            }
            Rounds::Fixed(built) => {
                let takers = HashArch::ALL.iter().filter(|&&it| describe_hash(it).takes_rounds());
                let takers = takers.map(HashArch::to_string).collect::<Vec<_>>().join(" and ");
                format!(
                    "it does not apply to the {arch} hash, which builds {built}; {takers} take it"
                )
            }
        };
        Err(refusal("--hash-rounds", cause))
    }

    /// The places in a buffer for messages of up to this many bytes.
    fn places(&self, params: Params, rounds: usize, bytes: usize) -> Result<usize, Error> {
        let (turns, role) = (Turns::new(params, rounds), Role::of(self.architecture));
        let fits = |bytes| fits_an_fpga(params, role, turns.places(bytes));
        if bytes > 0 && fits(bytes) {
            return Ok(turns.places(bytes));
        }
        let lengths = (0..).map(|blocks| Sha2::of(params).longest(blocks + 1));
        let most = lengths.take_while(|&it| fits(it)).last().unwrap_or(0);
        let cause = match bytes {
            0 => format!("0 is not a length to size the buffer for; use 1 to {most}"),
            _ => format!(
                "{bytes} bytes need over a gigabit of RAM with --hash-rounds {rounds}, which no FPGA holds; \
                 use at most {most}. Longer messages work with any value, at a lower rate"
            ),
        };
        Err(refusal("--interleave", cause))
    }
}

/// A knob's field.
pub fn knob(options: &mut Options, knob: Knob) -> &mut Option<usize> {
    match knob {
        Knob::Levels => &mut options.levels,
        Knob::Lanes => &mut options.lanes,
        Knob::Slots => &mut options.slots,
    }
}

/// The knobs that are set and the hash's options, each after a space, as the command line takes them.
pub fn knob_flags(options: &Options) -> String {
    let flag = |&name| knob(&mut options.clone(), name).map(|value| format!(" --{name} {value}"));
    let rounds = options.hash_rounds.filter(|&it| it > 1).map(|it| format!(" --hash-rounds {it}"));
    let arch = options.hash_arch.filter(|&it| it != HashArch::Basic);
    let arch = arch.map(|it| format!(" --hash-arch {it}"));
    let interleave = options.interleave.map(|bytes| format!(" --interleave {bytes}"));
    Knob::ALL.iter().filter_map(flag).chain(arch).chain(rounds).chain(interleave).collect()
}

impl Settings<'_> {
    /// The value of a knob that the architecture takes.
    pub fn get(&self, knob: Knob) -> usize {
        self.engine.knob(knob).expect("the engine takes the knob")
    }
}
