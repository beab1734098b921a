//! The cores that `explore` tries.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use mqqsig_bundle::{Architecture, Bundle, CoreSpec, Error, HashArch, HashCircuit, Input, Knob};
use mqqsig_constraints::Target;
use mqqsig_files::text::shown;
use mqqsig_hdl::catalog::{self, Rounds, describe, describe_hash, knob_flags};
use mqqsig_hdl::{Options, generate};
use mqqsig_model::{Key, Params};

use super::points::LeftOut;
use crate::commands::choices::{architectures, hashes, inputs};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Choice {
    #[arg(long, value_delimiter = ',', value_parser = architectures(|_| true), help = format!(
        "Only these architectures, with commas between [default: all but {}]",
        Architecture::list(|it| describe(it).is_ok_and(|it| it.by_request.is_some()))
    ))]
    arch: Vec<Architecture>,
    /// What the cores take
    #[arg(long, default_value = "digest", value_parser = inputs())]
    pub input: Input,
    #[arg(long, value_name = "N", value_delimiter = ',', help = help(Knob::Levels))]
    levels: Vec<usize>,
    #[arg(long, value_name = "N", value_delimiter = ',', help = help(Knob::Lanes))]
    lanes: Vec<usize>,
    /// With message input, the hash's circuits to try [default: basic]
    #[arg(long, value_name = "HASH", value_delimiter = ',', value_parser = hashes())]
    hash_arch: Vec<HashArch>,
    /// With a basic or deep hash, the rounds to try, each with a bus that keeps up [default: 1, and
    /// 4, 8 and 16 for cores that take a frame a clock]
    #[arg(long, value_name = "R", value_delimiter = ',')]
    hash_rounds: Vec<usize>,
    /// With the deep hash, which this makes the default, the values of --interleave to try
    /// [default: none, and 1500 with more than one round]
    #[arg(long, value_name = "BYTES", value_delimiter = ',')]
    interleave: Vec<usize>,
}

/// The longest packet of IMIX.
const USUAL_INTERLEAVE: usize = 1500;

fn help(knob: Knob) -> String {
    let takers = Architecture::list(|it| knob.shapes(it));
    format!("The {knob} to try for {takers} [default: a few that suit the device]")
}

pub struct Candidate {
    /// The architecture and the options that `generate` needs to make it.
    pub name: String,
    pub bundle: Bundle,
}

impl Candidate {
    fn new(key: &Key, mut options: Options) -> Result<Self, Error> {
        let mut name = format!("{}{}", options.architecture, knob_flags(&options));
        let mut bundle = generate(key, &options)?;
        let spec = bundle.spec();
        if let Some(width) = spec.bus_for_hash().filter(|&it| it > spec.bus_width) {
            options.bus_width = Some(width);
            name += &format!(" --bus-width {width}");
            bundle = generate(key, &options)?;
        }
        Ok(Self { name, bundle })
    }

    /// If this core differs from a `smaller` one only by having more lanes, rounds or buffer, the name of what it has more of.
    pub fn exceeds(&self, smaller: &Self) -> Option<&'static str> {
        let kind = |spec: &CoreSpec| {
            let hash = (spec.hash().map(HashCircuit::arch), spec.interleaving().is_some());
            (spec.architecture(), spec.knob(Knob::Levels), hash)
        };
        let sizes = |spec: &CoreSpec| {
            let places = spec.interleaving().map(|it| it.places);
            (spec.knob(Knob::Lanes), spec.hash_rounds(), places)
        };
        let [this, that] = [self, smaller].map(|it| it.bundle.spec());
        let ((lanes, rounds, places), (its_lanes, its_rounds, its_places)) =
            (sizes(this), sizes(that));
        let is_larger = kind(this) == kind(that)
            && lanes >= its_lanes
            && rounds >= its_rounds
            && places >= its_places;
        is_larger.then_some(if lanes > its_lanes {
            "lanes"
        } else if rounds > its_rounds {
            "rounds of the hash"
        } else {
            "bytes to interleave"
        })
    }
}

impl Choice {
    /// Generates every core first, so that a bad option shows before any tool runs.
    pub fn candidates(
        &self,
        key: &Key,
        path: &Path,
        target: &Target,
    ) -> Result<(Vec<Candidate>, Vec<LeftOut>)> {
        let mut architectures = Architecture::ALL.to_vec();
        architectures.retain(|it| match &self.arch[..] {
            [] => matches!(key, Key::Secret(_)) || !it.is_signer(),
            named => named.contains(it),
        });
        for (knob, values) in self.given() {
            if !values.is_empty() && !architectures.iter().any(|&it| knob.shapes(it)) {
                return Err(knob.misplaced("any of these cores").into());
            }
        }

        let (mut candidates, mut left_out) = (Vec::new(), Vec::new());
        for architecture in architectures {
            let mut leave =
                |reason| left_out.push(LeftOut { core: architecture.to_string(), reason });
            let variants = self.variants(architecture, key.params(), target);
            for options in variants.map_err(&mut leave).unwrap_or_default() {
                mqqsig_toolchain::check_interrupt()?;
                match Candidate::new(key, options) {
                    Ok(candidate) => candidates.push(candidate),
                    Err(error @ Error::NeedsSecretKey) => Err(error).context(shown(path))?,
                    Err(error @ Error::Option { .. }) => return Err(error.into()),
                    Err(unsuited_key) => {
                        leave(unsuited_key.to_string());
                        break;
                    }
                }
            }
        }
        Ok((candidates, left_out))
    }

    fn given(&self) -> [(Knob, &[usize]); 2] {
        [(Knob::Levels, &self.levels), (Knob::Lanes, &self.lanes)]
    }

    /// Each hash to try, and its rounds. Options that apply to none are kept, for `generate` to refuse.
    fn hashes(&self, is_pipeline: bool) -> Vec<(Option<HashArch>, Option<usize>)> {
        let named = HashArch::ALL.iter().filter(|it| match &self.hash_arch[..] {
            [] => {
                self.input == Input::Message
                    && !self.interleave.is_empty()
                    && describe_hash(**it).interleaves
            }
            named => named.contains(it),
        });
        let mut hashes: Vec<_> = named.copied().map(Some).collect();
        if hashes.is_empty() {
            hashes.push(None);
        }
        let describe = |hash: Option<HashArch>| describe_hash(hash.unwrap_or_default());
        let is_taken = hashes.iter().any(|&hash| describe(hash).takes_rounds());
        let with_rounds = |hash| {
            let rounds: BTreeSet<_> = match (describe(hash).rounds, &self.hash_rounds[..]) {
                (Rounds::Any(usual), []) if self.input == Input::Message && is_pipeline => {
                    usual.iter().copied().map(Some).chain([None]).collect()
                }
                (_, []) => [None].into(),
                (Rounds::Fixed(_), _) if is_taken => [None].into(),
                (_, given) => given.iter().copied().map(Some).collect(),
            };
            rounds.into_iter().map(move |rounds| (hash, rounds))
        };
        hashes.into_iter().flat_map(with_rounds).collect()
    }

    /// The values of `--interleave` to try with one of `hashes`.
    fn interleaves(&self, hash: Option<HashArch>, rounds: Option<usize>) -> Vec<Option<usize>> {
        let takes = |hash: &HashArch| describe_hash(*hash).interleaves;
        let is_for_another = !hash.as_ref().is_some_and(takes) && self.hash_arch.iter().any(takes);
        match &self.interleave[..] {
            [] if hash.as_ref().is_some_and(takes) && rounds > Some(1) => {
                vec![None, Some(USUAL_INTERLEAVE)]
            }
            [] => vec![None],
            _ if is_for_another => vec![None],
            given => BTreeSet::from_iter(given).into_iter().copied().map(Some).collect(),
        }
    }

    /// The error says why an architecture is not worth minutes of Yosys.
    fn variants(
        &self,
        architecture: Architecture,
        params: Params,
        target: &Target,
    ) -> Result<Vec<Options>, String> {
        let core = describe(architecture).map_err(|error| error.to_string())?;
        let mut options = Options::new(architecture);
        if let Some(reason) = core.by_request.filter(|_| self.arch.is_empty()) {
            return Err(format!("{reason}; --arch {architecture} tries it"));
        }
        options.input = self.input;
        let has = target.capacity.ok_or("the device has no size to hold it against")?;
        let usual = (core.sweep)(&mut options, params, has)
            .map_err(|need| format!("it does not fit {}: it needs {need}", target.name))?;
        let knob = core.knobs.first().map(|setting| setting.0);
        let given = self.given().into_iter().find(|it| Some(it.0) == knob && !it.1.is_empty());
        let mut variants = Vec::new();
        let hashes = self.hashes(core.is_pipeline).into_iter().flat_map(|(hash, rounds)| {
            self.interleaves(hash, rounds).into_iter().map(move |bytes| (hash, rounds, bytes))
        });
        for (hash, rounds, bytes) in hashes {
            (options.hash_arch, options.hash_rounds, options.interleave) = (hash, rounds, bytes);
            let Some(knob) = knob else {
                variants.push(options.clone());
                continue;
            };
            // An unrolled hash sets the clock rate and most of the area, so one engine is enough.
            let usual = if rounds > Some(1) { usual.get(1..2).unwrap_or(usual) } else { usual };
            for &value in BTreeSet::from_iter(given.map_or(usual, |it| it.1)) {
                *catalog::knob(&mut options, knob) = Some(value);
                variants.push(options.clone());
            }
        }
        Ok(variants)
    }
}
