//! `mqqsig synth`.

pub(super) mod method;
pub(super) mod report;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use mqqsig_files::text::shown;
use mqqsig_files::{self as files, Access, Draft};
use mqqsig_hdl::Bundle;
use mqqsig_toolchain::catch_interrupts;

use super::Outcome;
use crate::console::{self, Progress};
use method::Method;

/// Count a core's cells with Yosys, and estimate its clock rate with nextpnr
///
/// The cells are the core's alone. For the clock rate it is routed with a register on every port.
/// Results are cached by content. The exit status is 1 if the core does not fit the device.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig synth signer --device ecp5-85f --seeds 3
  mqqsig synth verifier --device ecp5-85f --no-route --json")]
pub struct Args {
    /// The bundle
    #[arg(value_name = "DIR")]
    bundle: PathBuf,
    #[command(flatten)]
    method: Method,
    /// Stop after Yosys. A core that is too large is then only a warning
    #[arg(long, conflicts_with_all = ["seeds", "jobs", "time_limit", "nextpnr_args"])]
    no_route: bool,
    /// Copy the tools' logs and timing reports into this folder
    #[arg(long, value_name = "DIR")]
    logs: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    args.method.check()?;
    let bundle = Bundle::load(&args.bundle)?;
    catch_interrupts();
    let access = bundle.access();
    // Now, so that a bad path does not show only after a long run.
    if let Some(folder) = args.logs.as_ref().filter(|folder| !folder.is_dir()) {
        files::create_dir(folder, access).with_context(|| shown(folder))?;
    }

    let progress = Progress::new("finding the tools");
    let report = args.method.apply(&bundle, !args.no_route, &|step| progress.step(step));
    drop(progress);
    let report = report.with_context(|| shown(&args.bundle))?;

    if let Some(folder) = &args.logs {
        for (name, from) in &report.logs {
            let to = folder.join(name);
            copy(from, &to, access).with_context(|| shown(&to))?;
        }
    }
    if args.json {
        console::json(&report)?;
    } else {
        console::out(&report)?;
    }
    if let Some(misfit) = &report.misfit {
        let level = if args.no_route { "warning: " } else { "" };
        console::note(format_args!("{level}{}: {misfit}", shown(&args.bundle)));
    }
    Ok(Outcome::of(report.fits || args.no_route))
}

fn copy(from: &Path, to: &Path, access: Access) -> std::io::Result<()> {
    Draft::with(to, access, &fs::read(from)?)?.commit(true)
}
