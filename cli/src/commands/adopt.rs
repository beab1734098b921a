//! `mqqsig adopt`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use mqqsig_bundle::{Error as Hdl, Manifest, Role, without_secrets};
use mqqsig_cosim::Error;
use mqqsig_cosim::custom::{self, Adoption};
use mqqsig_files::Access;
use mqqsig_files::text::{escaped, shown};
use mqqsig_frontend::settings;
use mqqsig_toolchain::without_literals;

use super::choices::roles;
use super::inspect::describe_core;
use super::output::Output;
use super::{Outcome, cycles};
use crate::console::{self, Progress};
use crate::load;

/// Make a bundle of your own Verilog or SystemVerilog, for simulate, prove and synth
///
/// It finds the files that the top module needs, reads the bus width and the kind of input from the
/// ports, measures the timing, and writes manifest.json. It changes no source, and checks no result.
/// The manifest keeps these options, so run it again only if they or the ports change.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig adopt mine --top my_signer --role signer --key alice.key
  mqqsig adopt mine --top my_signer --role signer --key alice.key -f mine/files.f -D FAST -G WIDTH=32")]
pub struct Args {
    /// The folder with your .v and .sv files
    dir: PathBuf,
    /// The top module
    #[arg(long, value_name = "NAME")]
    top: String,
    /// What the core does
    #[arg(long, value_parser = roles())]
    role: Role,
    /// The key that the core is for; the .pub will do
    #[arg(long)]
    key: PathBuf,
    /// Take the sources from this list, in its order. It may have +incdir+, +define+, comments and nested lists
    #[arg(long, short = 'f', value_name = "FILE")]
    file_list: Option<PathBuf>,
    /// Look for included files in this folder first. May be repeated
    #[arg(long, short = 'I', value_name = "DIR")]
    include_dir: Vec<PathBuf>,
    /// Define a macro, as 1 if there is no value. May be repeated
    #[arg(long, short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// Set a parameter of the top module. May be repeated
    #[arg(long, short = 'G', value_name = "NAME=VALUE")]
    parameter: Vec<String>,
    /// Replace a manifest.json that adopt did not write
    #[arg(long)]
    force: bool,
    /// Print the manifest
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (key, path) = (load::key(&args.key)?, args.dir.join("manifest.json"));
    let earlier = mqqsig_files::read(&path).ok().and_then(|json| Manifest::from_json(&json).ok());
    let force = args.force || earlier.is_some_and(|it| it.architecture.is_custom());
    if !force && path.symlink_metadata().is_ok() {
        bail!("{}: it exists, and adopt did not write it; --force replaces it", shown(&path));
    }

    mqqsig_toolchain::catch_interrupts();
    let progress = Progress::new("building the core with Verilator");
    let list = args.file_list.as_deref();
    let settings = settings(&args.dir, list, &args.include_dir, &args.define, &args.parameter)?;
    // A signer's key may be the value of a macro or a parameter.
    let has_values = !(settings.defines.is_empty() && settings.parameters.is_empty());
    let access =
        if has_values && args.role == Role::Signer { Access::Owner } else { Access::Anyone };
    let Adoption { mut bundle, other_files, unchecked } =
        match custom::adopt(&args.dir, &args.top, args.role, &key, settings) {
            Err(error @ (Error::Bundle(Hdl::Ports(_)) | Error::OddPort(_))) => {
                Err(error).with_context(|| args.top.clone())?
            }
            Err(Error::Bundle(error)) => Err(error)?,
            adopted => adopted.with_context(|| shown(&args.dir))?,
        };
    progress.step("measuring its timing");
    let warning = cycles::measure(&mut bundle)?;
    drop(progress);

    let manifest = bundle.manifest();
    let json = serde_json::to_string_pretty(manifest)? + "\n";
    let content = |file: &mut dyn std::io::Write| file.write_all(json.as_bytes());
    Output::draft(&path, access, force, Some(&args.key), content)?.commit()?;
    for port in unchecked {
        note!("warning: the output {} is none of a core's ports, so nothing checks it", port.name);
    }
    warning.iter().for_each(|cause| note!("warning: {cause}"));
    let mut wrote = format!("wrote {}: {}", shown(&path), describe_core(bundle.spec()));
    for (label, files) in [("sources", &manifest.files), ("they read", &other_files)] {
        for (index, file) in files.iter().enumerate() {
            wrote += &format!("\n  {:11}{}", if index == 0 { label } else { "" }, escaped(file));
        }
    }
    console::report(args.json, &without_secrets(manifest, without_literals), wrote)?;
    Ok(Outcome::Success)
}
