//! `mqqsig prove`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use mqqsig_hdl::Bundle;
use mqqsig_sim::proof::{Error, Options, prove};

use super::Outcome;
use crate::console::{self, Progress};
use crate::load;

/// Prove a core's Verilog right for every input
///
/// Covers all signers, and the folded and parallel verifiers, with digest input: the results, their
/// order and the handshake, under any gaps and stalls. It does not cover the hash, the streamed
/// verifier, frames of the wrong length or cycle counts. Exits 1 for a core that is not proved,
/// and says whether the core is wrong or the proof gave up. It shows a failing input if it finds one.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mqqsig prove signer --key alice.key")]
pub struct Args {
    /// The bundle's folder
    dir: PathBuf,
    /// The core's key; for a verifier the .pub is enough
    #[arg(long)]
    key: PathBuf,
    /// Also prove the netlist that Yosys maps to ECP5 LUTs (algebraic and compact signers)
    #[arg(long)]
    mapped: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    mqqsig_toolchain::catch_interrupts();
    let (bundle, key) = (Bundle::load(&args.dir)?, load::key(&args.key)?);
    let mut options = Options::default();
    options.mapped = args.mapped;
    let progress = Progress::new("checking the key");
    let report = match prove(&bundle, &key, &options, &mut |step| progress.step(step)) {
        Err(error @ Error::Key(_)) => Err(error).with_context(|| load::shown(&args.key))?,
        other => other?,
    };
    drop(progress);
    if args.json { console::json(&report) } else { console::out(&report) }?;
    Ok(Outcome::of(report.proved))
}
