//! `mqqsig generate`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use mqqsig_files::text::shown;
use mqqsig_hdl::{Architecture, Error, Input, Knob, Options, generate_with};
use mqqsig_model::Params;

use super::Outcome;
use super::choices::{Choices, inputs};
use super::inspect::describe_core;
use crate::console::{self, Progress};
use crate::load;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Role {
    /// Needs the secret .key file
    Signer,
    /// Needs only the .pub file
    Verifier,
}

/// Turn a key into a Verilog core
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig generate signer alice.key --out signer
  mqqsig generate signer alice.key --out small --arch compact --input message
  mqqsig generate verifier alice.pub --out verifier --lanes 3
  mqqsig generate verifier alice.pub --out fast --arch factored")]
pub struct Args {
    role: Role,
    /// The key file
    key: PathBuf,
    /// The folder for the bundle
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[arg(long, value_parser = Choices::new(Architecture::ALL, |name| Ok(name.to_owned())), hide_possible_values = true)]
    #[arg(help = format!("Signers: {}. Verifiers: {}. The first of each is the default",
        Architecture::list(|it| it.is_signer()), Architecture::list(|it| !it.is_signer())))]
    arch: Option<String>,
    /// The top module, and the start of every module's name [default: mqqsig_signer or mqqsig_verifier]
    #[arg(long, value_name = "MODULE")]
    name: Option<String>,
    /// What the core takes: digest, or message to hash it on the chip
    #[arg(long, default_value = "digest", value_parser = inputs())]
    input: Input,
    #[arg(long, value_name = "BITS", allow_negative_numbers = true, help = format!(
        "8, 32 or a whole digest frame [default: a whole frame; 8 for {}; 32 for messages]",
        Architecture::list(|it| it.describe().is_bytewise)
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
    /// Replace files that were edited, or that mqqsig did not write
    #[arg(long)]
    force: bool,
    /// Print the manifest
    #[arg(long)]
    json: bool,
}

fn help(knob: Knob, meaning: &str) -> String {
    let takers = Architecture::ALL.iter().filter_map(|architecture| {
        let default = |params| architecture.describe().default_of(knob, params);
        let usual = default(Params::default())?;
        let when =
            if Params::all().all(|it| default(it) == Some(usual)) { "" } else { " at n = 160" };
        Some(format!("{usual} for {architecture}{when}"))
    });
    format!("{meaning}, {} [default: {}]", knob.legal(), takers.collect::<Vec<_>>().join(", "))
}

fn architecture(role: Role, name: Option<&str>) -> Result<Architecture> {
    let all = Architecture::ALL.iter().copied();
    let legal: Vec<_> = all.filter(|arch| arch.is_signer() == (role == Role::Signer)).collect();
    let Some(name) = name else { return Ok(legal[0]) };
    let names: Vec<_> = legal.iter().map(Architecture::to_string).collect();
    match names.iter().position(|known| known == name) {
        Some(index) => Ok(legal[index]),
        None => {
            bail!("--arch: {name:?} is not a {}; use one of {}", legal[0].role(), names.join(", "))
        }
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut options = Options::new(architecture(args.role, args.arch.as_deref())?);
    options.input = args.input;
    (options.name, options.bus_width) = (args.name, args.bus_width);
    (options.levels, options.lanes, options.slots) = (args.levels, args.lanes, args.slots);
    let (key, progress) = (load::key(&args.key)?, Progress::new("building the core"));
    let generated = generate_with(&key, &options, &|done, total| progress.count(done, total));
    drop(progress);
    let bundle = match generated {
        Err(error @ Error::Option { .. }) => return Err(error.into()),
        generated => generated.with_context(|| shown(&args.key))?,
    };
    mqqsig_toolchain::catch_interrupts();
    bundle.write(&args.out, args.force)?;
    let top = &bundle.manifest().top;
    if let Some(owner) = mqqsig_hdl::reserved_by(top) {
        console::note(format_args!(
            "warning: {owner} reserves the name {top}. mqqsig's own commands work all the same, \
             but other flows may refuse the core or replace it; choose another --name for those"
        ));
    }
    if args.json {
        console::json(bundle.manifest())?;
    } else {
        console::out(format_args!(
            "wrote {}: {}",
            shown(&args.out),
            describe_core(bundle.manifest())
        ))?;
    }
    Ok(Outcome::Success)
}
