//! `mqqsig generate`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use mqqsig_hdl::{Architecture, Error, Input, Options};

use super::Outcome;
use super::choices::{Choices, inputs};
use super::inspect::describe_core;
use crate::console;
use crate::load::{self, shown};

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
  mqqsig generate verifier alice.pub --out verifier --lanes 3")]
pub struct Args {
    role: Role,
    /// The key file
    key: PathBuf,
    /// The folder for the bundle
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Signers: algebraic (default), lookup, compact. Verifiers: folded (default), parallel, streamed
    #[arg(long, value_parser = Choices(Architecture::ALL.iter().map(ToString::to_string).collect()), hide_possible_values = true)]
    arch: Option<String>,
    /// The top module, and the start of every module's name [default: mqqsig_signer or mqqsig_verifier]
    #[arg(long, value_name = "MODULE")]
    name: Option<String>,
    /// What the core takes: digest, or message to hash it on the chip
    #[arg(long, default_value = "digest", value_parser = inputs())]
    input: Input,
    /// 8, 32 or a whole digest frame [default: a whole frame; 8 for compact; 32 for messages]
    #[arg(long, value_name = "BITS", allow_negative_numbers = true)]
    bus_width: Option<usize>,
    /// algebraic: levels of logic between registers, 1 to 64 [default: 2]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    levels: Option<usize>,
    /// folded, streamed: signatures that share a pass over the key, 1 to 64 [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    lanes: Option<usize>,
    /// folded: most monomials a clock, a multiple of 12 up to 240 [default: what an ECP5-85F feeds]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    slots: Option<usize>,
    /// Replace files that were edited, or that mqqsig did not write
    #[arg(long)]
    force: bool,
    /// Print the manifest
    #[arg(long)]
    json: bool,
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
    let bundle = match mqqsig_hdl::generate(&load::key(&args.key)?, &options) {
        Err(error @ (Error::NeedsSecretKey | Error::NotTriangular(_))) => {
            bail!("{}: {error}", shown(&args.key))
        }
        generated => generated?,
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
