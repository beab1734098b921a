//! `mqqsig adopt`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use mqqsig_files::Access;
use mqqsig_files::text::shown;
use mqqsig_hdl::{Architecture, Manifest};
use mqqsig_sim::{Error, custom};

use super::inspect::describe_core;
use super::output::Output;
use super::{Outcome, cycles};
use crate::console::{self, Progress};
use crate::load;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Role {
    Signer,
    Verifier,
}

/// Make a bundle of your own Verilog or SystemVerilog, for simulate, prove and synth
///
/// It finds the files that the top module needs, reads the bus width and the kind of input from the
/// ports, measures the timing, and writes manifest.json. It changes no source, and checks no result.
/// Run it again only if the ports change.
#[derive(clap::Args)]
#[command(after_help = "Example:
  mqqsig adopt mine --top my_signer --role signer --key alice.key")]
pub struct Args {
    /// The folder with your .v and .sv files
    dir: PathBuf,
    /// The top module
    #[arg(long, value_name = "NAME")]
    top: String,
    /// What the core does
    #[arg(long)]
    role: Role,
    /// The key that the core is for; the .pub will do
    #[arg(long)]
    key: PathBuf,
    /// Replace a manifest.json that adopt did not write
    #[arg(long)]
    force: bool,
    /// Print the manifest
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (key, path) = (load::public_key(&args.key)?, args.dir.join("manifest.json"));
    let architecture = match args.role {
        Role::Signer => Architecture::CustomSigner,
        Role::Verifier => Architecture::CustomVerifier,
    };
    let earlier = mqqsig_files::read(&path).ok().and_then(|json| Manifest::from_json(&json).ok());
    let force = args.force || earlier.as_ref().is_some_and(|it| it.custom.is_some());
    if !force && path.symlink_metadata().is_ok() {
        bail!("{}: it exists, and adopt did not write it; --force replaces it", shown(&path));
    }

    mqqsig_toolchain::catch_interrupts();
    let progress = Progress::new("building the core with Verilator");
    let listed = earlier.map(|it| it.files).unwrap_or_default();
    let (mut bundle, unchecked) =
        match custom::adopt(&args.dir, &args.top, architecture, &key, &listed) {
            Err(Error::Bundle(error @ mqqsig_hdl::Error::Ports(_))) => {
                Err(error).with_context(|| args.top.clone())?
            }
            Err(Error::Bundle(error)) => Err(error)?,
            adopted => adopted?,
        };
    progress.step("measuring its timing");
    let warning = cycles::measure(&mut bundle)?;
    drop(progress);

    let manifest = bundle.manifest();
    let json = serde_json::to_string_pretty(manifest)? + "\n";
    let content = |file: &mut dyn std::io::Write| file.write_all(json.as_bytes());
    Output::draft(&path, Access::Anyone, force, Some(&args.key), content)?.commit()?;
    for port in unchecked {
        note!("warning: the output {} is none of a core's ports, so nothing checks it", port.name);
    }
    warning.iter().for_each(|cause| note!("warning: {cause}"));
    let wrote = format!("wrote {}: {}", shown(&path), describe_core(manifest));
    console::report(args.json, manifest, wrote)?;
    Ok(Outcome::Success)
}
