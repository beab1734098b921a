//! Checks a user's options, and fills in their defaults.

use mqqsig_bundle::error::{any_of, refusal};
use mqqsig_bundle::hash::{fits_an_fpga, widest_bus};
use mqqsig_bundle::ports::bus_widths;
use mqqsig_bundle::{Engine, HashCircuit, KeySource, Knob, Role, Sha2};
use mqqsig_model::Params;

use crate::arch::describe;
use crate::hash::{Rounds, Turns, describe_hash};
use crate::options::{Options, Settings, given, knob, knob_flags};
use crate::{Error, HashArch, Input, name};

impl Options {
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
        let engine = Engine::new(architecture, |name| given(&options, name));
        let engine = engine.expect("each of its knobs has a default");

        let bus_width = self.bus_width(params, engine, hash)?;
        let mut flags =
            format!("--arch {architecture} --name {name} --input {input} --bus-width {bus_width}");
        flags += &knob_flags(&options);
        flags.extend(self.wrapper.map(|wrapper| format!(" --wrapper {wrapper}")));
        Ok(Settings { engine, hash, name, bus_width, flags, progress })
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
