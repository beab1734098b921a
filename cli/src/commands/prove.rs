//! `mqqsig prove`.

use std::num::NonZero;
use std::path::PathBuf;

use anyhow::{Context, Result};
use mqqsig_bundle::{Architecture, Bundle};
use mqqsig_files::text::shown;
use mqqsig_proof::{Error, Options, Step, prove_in_steps};

use super::Outcome;
use super::provenance::Provenance;
use crate::console::{self, Progress};
use crate::load;

/// Prove a core's Verilog right for every legal frame
///
/// It covers the results, their order and the handshake, under any gaps and stalls, and any hash and
/// bus wrapper. Cycle counts and digests of the wrong length are only sampled, in a simulation that runs
/// too if Verilator is installed. Exits 1 for a core that is not proved, and says whether the core is
/// wrong or the proof gave up. It shows a failing input, or saves a failing run as a waveform, if it
/// finds one.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mqqsig prove signer --key alice.key")]
pub struct Args {
    /// The bundle's folder
    dir: PathBuf,
    /// The core's key; for a verifier the .pub is enough
    #[arg(long)]
    key: PathBuf,
    #[arg(long, help = format!(
        "Also prove the netlist that Yosys maps to ECP5 LUTs, for {} with digest input",
        Architecture::list(|it| mqqsig_proof::MAPPED.contains(&it))
    ))]
    mapped: bool,
    /// The most solvers to run at once, each with up to 6 GB [default: one for each processor]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    mqqsig_toolchain::catch_interrupts();
    let (bundle, key) = (Bundle::load(&args.dir)?, load::key(&args.key)?);
    let mut options = Options::default();
    (options.mapped, options.jobs) = (args.mapped, args.jobs);
    let progress = Progress::new("checking the key");
    let mut show = |step: Step| {
        progress.step(step.what);
        step.count.into_iter().for_each(|(done, total)| progress.count(done, total));
    };
    let report = match prove_in_steps(&bundle, &key, &options, &mut show) {
        Err(error @ Error::Key(_)) => Err(error).with_context(|| shown(&args.key))?,
        Err(Error::Ports(error)) => Err(error).with_context(|| shown(&args.dir))?,
        other => other?,
    };
    drop(progress);
    console::report(args.json, &Provenance::of_key(&key).with(&report), &report)?;
    Ok(Outcome::of(report.proved))
}
