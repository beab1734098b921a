//! `mqqsig generate`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use mqqsig_bundle::ports::bus_widths;
use mqqsig_bundle::{Architecture, Bundle, CoreSpec, Error, HashArch, Input, Knob, Role, Wrapper};
use mqqsig_files::text::shown;
use mqqsig_hdl::catalog::describe;
use mqqsig_hdl::{Options, generate_with, generate_without_key, reserved_by};
use mqqsig_model::{Params, Profile};

use super::Outcome;
use super::choices::{Choices, hashes, inputs, roles, wrappers};
use super::inspect::describe_core;
use super::key_pair;
use crate::console::grouped;
use crate::console::{self, Progress};
use crate::load;

/// Turn a key into a Verilog core
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig generate signer alice.key --out signer
  mqqsig generate signer alice.key --out small --arch compact --input message
  mqqsig generate signer alice.key --out wide --input message --hash-arch deep --hash-rounds 8 --bus-width 64
  mqqsig generate signer alice.key --out packets --input message --hash-arch deep --hash-rounds 8 --bus-width 64 --interleave 1500
  mqqsig generate signer --out chip --arch runtime --bits 192 --input message --hash-arch serial --bus-width 8
  mqqsig generate verifier alice.pub --out verifier --lanes 3
  mqqsig generate verifier alice.pub --out fast --arch factored")]
pub struct Args {
    /// A signer needs the secret .key file, except with --arch runtime. A verifier needs only the .pub file
    #[arg(value_parser = roles())]
    role: Role,
    /// The key file. --arch runtime needs none, and takes only the size and profile from one
    key: Option<PathBuf>,
    /// The folder for the bundle
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[arg(long, value_parser = Choices::new(Architecture::ALL, |name| Ok(name.to_owned())), hide_possible_values = true)]
    #[arg(help = format!("Signers: {}. Verifiers: {}. The first of each is the default",
        Architecture::list(|it| it.is_signer()), Architecture::list(|it| !it.is_signer())))]
    arch: Option<String>,
    /// With --arch runtime, the size n of its keys [default: the key file's, or 160]
    #[arg(long, value_parser = key_pair::bits())]
    bits: Option<usize>,
    /// With --arch runtime, the dialect of its keys [default: the key file's, or 2010]
    #[arg(long, value_parser = key_pair::profile())]
    profile: Option<Profile>,
    /// The top module, and the start of every module's name [default: mqqsig_signer or mqqsig_verifier]
    #[arg(long, value_name = "MODULE")]
    name: Option<String>,
    /// What the core takes: digest, or message to hash it on the chip
    #[arg(long, default_value = "digest", value_parser = inputs())]
    input: Input,
    #[arg(long, value_name = "BITS", allow_negative_numbers = true, help = format!(
        "8, 32 or a whole digest frame; for messages also 64, 128, 256, 512 or 1024 [default: a whole frame; 8 for {}; 32 for messages]",
        Architecture::list(|it| bus_widths(it, Input::Digest, Params::default())[0] == 8)
    ))]
    bus_width: Option<usize>,
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(help = help(Knob::Levels, "Levels of logic between registers"))]
    levels: Option<usize>,
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(help = help(Knob::Lanes, "Signatures that share a pass over the key"))]
    lanes: Option<usize>,
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(help = help(Knob::Slots, "The most monomials a clock"))]
    slots: Option<usize>,
    /// With message input, the hash's circuit: deep has the fastest clock, and serial the least area [default: basic]
    #[arg(long, value_name = "HASH", value_parser = hashes())]
    hash_arch: Option<HashArch>,
    /// With a basic or deep hash, the rounds to build: a divisor of 64 (SHA-256) or 80 (SHA-512) [default: 1]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    hash_rounds: Option<usize>,
    /// With the deep hash, let many messages take turns in it, so that those of up to BYTES pass at its full rate
    #[arg(long, value_name = "BYTES", allow_negative_numbers = true)]
    interleave: Option<usize>,
    /// Add a module for this processor bus around the core, and a C driver
    #[arg(long, value_name = "BUS", value_parser = wrappers())]
    wrapper: Option<Wrapper>,
    /// Replace files that were edited, or that mqqsig did not write
    #[arg(long)]
    force: bool,
    /// Print the manifest
    #[arg(long)]
    json: bool,
}

fn help(knob: Knob, meaning: &str) -> String {
    let takers = Architecture::ALL.iter().filter_map(|architecture| {
        let default = |params| describe(*architecture).ok()?.default_of(knob, params);
        let usual = default(Params::default())?;
        let when =
            if Params::all().all(|it| default(it) == Some(usual)) { "" } else { " at n = 160" };
        Some(format!("{usual} for {architecture}{when}"))
    });
    format!("{meaning}, {} [default: {}]", knob.legal(), takers.collect::<Vec<_>>().join(", "))
}

fn architecture(role: Role, name: Option<&str>) -> Result<Architecture> {
    let all = Architecture::ALL.iter().copied();
    let legal: Vec<_> = all.filter(|&arch| Role::of(arch) == role).collect();
    let Some(name) = name else { return Ok(legal[0]) };
    let names: Vec<_> = legal.iter().map(Architecture::to_string).collect();
    match names.iter().position(|known| known == name) {
        Some(index) => Ok(legal[index]),
        None => {
            bail!("--arch: {name:?} is not a {role}; use one of {}", names.join(", "))
        }
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut options = Options::new(architecture(args.role, args.arch.as_deref())?);
    (options.input, options.hash_arch, options.hash_rounds) =
        (args.input, args.hash_arch, args.hash_rounds);
    options.interleave = args.interleave;
    (options.name, options.bus_width, options.wrapper) = (args.name, args.bus_width, args.wrapper);
    (options.levels, options.lanes, options.slots) = (args.levels, args.lanes, args.slots);
    let bundle = build(args.key.as_deref(), args.profile, args.bits, &options)?;
    mqqsig_toolchain::catch_interrupts();
    bundle.write(&args.out, args.force)?;
    let top = &bundle.spec().top;
    if let Some(owner) = reserved_by(top) {
        note!(
            "warning: {owner} reserves the name {top}. mqqsig's own commands work all the same, \
             but other flows may refuse the core or replace it; choose another --name for those"
        );
    }
    if let Some(warning) = bottleneck(bundle.spec()) {
        note!("warning: {warning}");
    }
    let mut wrote = format!("wrote {}: {}", shown(&args.out), describe_core(bundle.spec()));
    wrote.extend(memory(bundle.spec()));
    console::report(args.json, bundle.manifest(), wrote)?;
    Ok(Outcome::Success)
}

fn build(
    path: Option<&Path>,
    profile: Option<Profile>,
    bits: Option<usize>,
    options: &Options,
) -> Result<Bundle> {
    let asked = |usual: Params| {
        Params::new(profile.unwrap_or(usual.profile()), bits.unwrap_or(usual.bits()))
    };
    let Some(path) = path else {
        return match generate_without_key(asked(Params::default())?, options) {
            Err(error @ Error::NeedsKey(_)) => Err(error).context("no key file was given"),
            generated => Ok(generated?),
        };
    };
    let key = load::key(path)?;
    let (has, asked) = (key.params(), asked(key.params())?);
    if has != asked {
        let flag = if has.bits() == asked.bits() { "--profile" } else { "--bits" };
        bail!("{flag}: {} has {has}, not {asked}", shown(path));
    }
    let progress = Progress::new("building the core");
    match generate_with(&key, options, &|done, total| progress.count(done, total)) {
        Err(error @ Error::Option { .. }) => Err(error.into()),
        generated => generated.with_context(|| shown(path)),
    }
}

/// Further lines, about the buffer of `--interleave` and what it asks of the design around the core.
fn memory(spec: &CoreSpec) -> Option<String> {
    let sizes = spec.interleaving()?;
    let [places, kilobits, latency, fifo] = [
        sizes.places,
        sizes.buffer_bits.div_ceil(1000),
        sizes.loaded_latency(),
        sizes.fifo_bytes().div_ceil(1024),
    ]
    .map(|it| grouped(it as u64));
    Some(format!(
        "\n  its buffer holds {places} blocks, and takes {kilobits} kbit of RAM\n  \
         under full load its latency is at most {latency} clocks, and a payload FIFO of {fifo} KiB keeps its rate"
    ))
}

/// What keeps a core from the rate of its hash, if anything does.
fn bottleneck(spec: &CoreSpec) -> Option<String> {
    let (hash, interval) = (spec.hash_timing()?, spec.timing()?.interval);
    let (architecture, bus_width) = (spec.architecture(), spec.bus_width);
    let rounds = hash.circuit.rounds().filter(|&it| it > 1 || spec.interleaving().is_some())?;
    let (possible, bytes) = (hash.turn()?, hash.hardest_length());
    let (bus_cycles, mut slow) = (hash.bus_cycles(bytes), Vec::new());
    if bus_cycles > possible {
        slow.push(match spec.bus_for_hash() {
            Some(enough) => format!("the {bus_width}-bit bus (--bus-width {enough} would keep up)"),
            None if spec.peripheral().is_some() => format!("the wrapper's {bus_width}-bit bus"),
            None => format!("the {bus_width}-bit bus"),
        });
    }
    if interval > possible.max(bus_cycles) as f64 {
        slow.push(format!("the {architecture} engine"));
    }
    let verb = if slow.len() > 1 { "are" } else { "is" };
    let clocks = (interval.max(bus_cycles as f64) * 100.0).round() / 100.0;
    (!slow.is_empty()).then(|| {
        format!(
            "{} {verb} too slow for --hash-rounds {rounds}: a {bytes}-byte message takes {clocks} clocks, where the hash needs {possible}",
            slow.join(" and ")
        )
    })
}
