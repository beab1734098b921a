//! `mqqsig prove`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use mqqsig_hdl::{Architecture, Bundle, Provable};
use mqqsig_proof::{Error, Options, prove};

use super::Outcome;
use crate::console::{self, Progress};
use crate::load;

/// Prove a core's Verilog right for every input
///
/// With digest input it covers the results, their order and the handshake, under any gaps and stalls.
/// It does not cover the hash, frames of the wrong length or cycle counts. Exits 1 for a core that is
/// not proved, and says whether the core is wrong or the proof gave up. It shows a failing input if it
/// finds one.
#[derive(clap::Args)]
#[command(after_help = format!(
    "It takes any architecture but {}.\n\nExample:\n  mqqsig prove signer --key alice.key",
    Architecture::list(|it| it.describe().provable == Provable::No)
))]
pub struct Args {
    /// The bundle's folder
    dir: PathBuf,
    /// The core's key; for a verifier the .pub is enough
    #[arg(long)]
    key: PathBuf,
    #[arg(long, help = format!(
        "Also prove the netlist that Yosys maps to ECP5 LUTs, for {}",
        Architecture::list(|it| it.describe().provable == Provable::Mapped)
    ))]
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
        Err(error @ Error::Key(_)) => {
            Err(error).with_context(|| mqqsig_files::text::shown(&args.key))?
        }
        other => other?,
    };
    drop(progress);
    if args.json { console::json(&report) } else { console::out(&report) }?;
    Ok(Outcome::of(report.proved))
}
