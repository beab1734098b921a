//! `mqqsig demo`.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use mqqsig_files::text::shown;
use mqqsig_files::{self as files, Access};
use mqqsig_hdl::{Architecture, Bundle};
use mqqsig_model::{BROKEN, Key, Params, SecretKey};
use mqqsig_toolchain::{CXX, VERILATOR, locate};
use serde_json::json;

use super::inspect::describe_core;
use super::output::Output;
use super::provenance::Provenance;
use super::{Outcome, simulate};
use crate::console;
use crate::load;

/// Make a key, a signer and a verifier, and check both cores in Verilator
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mqqsig demo --out try")]
pub struct Args {
    /// The folder for the key and the cores. A key from an earlier demo there is used again
    #[arg(long, value_name = "DIR", default_value = "mqqsig-demo")]
    out: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Args { out, json }: Args) -> Result<Outcome> {
    mqqsig_toolchain::catch_interrupts();
    locate(VERILATOR)?;
    locate(CXX)?;
    let say = |line: String| if json { Ok(()) } else { console::out(line) };
    note!("warning: {BROKEN}");

    let (secret_path, public_path) = (out.join("demo.key"), out.join("demo.pub"));
    let alone = take_folder(&out).with_context(|| shown(&out))?;
    let verb = if secret_path.exists() { "using" } else { "wrote" };
    let secret = Key::Secret(key_pair(&secret_path, &public_path)?);
    let public = load::key(&public_path)?;
    drop(alone);
    say(format!(
        "{verb} {} and {} ({})",
        shown(&secret_path),
        shown(&public_path),
        secret.params()
    ))?;

    let (mut reports, mut passed) = (json!({}), true);
    for (architecture, key, key_path) in [
        (Architecture::Algebraic, &secret, &secret_path),
        (Architecture::Folded, &public, &public_path),
    ] {
        let dir = out.join(architecture.role());
        mqqsig_hdl::generate(key, &mqqsig_hdl::Options::new(architecture))?.write(&dir, false)?;
        let (bundle, options) = (Bundle::load(&dir)?, mqqsig_cosim::Options::default());
        say(format!("\nwrote {}: {}", shown(&dir), describe_core(bundle.spec())))?;
        let report = simulate::judge(&bundle, &dir, key, key_path, &options)?;
        say(simulate::summary(&report, &bundle, &options))?;
        passed &= report.passed;
        reports[architecture.role()] = json!(Provenance::of_key(key).with(report));
    }
    if json {
        console::json(&reports)?;
    }
    let signer = shown(&out.join("signer"));
    say(format!(
        "\nNext, read {signer}/DATASHEET.md, or run `mqqsig synth {signer} --device ecp5-85f`."
    ))?;
    Ok(Outcome::of(passed))
}

/// Makes the folder, and waits for any other demo that is making a key in it.
fn take_folder(dir: &Path) -> std::io::Result<File> {
    if !dir.exists() {
        files::create_dir(dir, Access::Owner)?;
    }
    let folder = File::open(dir)?;
    // Where there are no locks, a key is still never replaced.
    let _ = folder.lock();
    Ok(folder)
}

/// The folder's key, made now if there is none. Neither file is ever replaced.
fn key_pair(secret_path: &Path, public_path: &Path) -> Result<SecretKey> {
    let save = |path, key| Output::key(path, &key, false, None)?.commit();
    if secret_path.symlink_metadata().is_err() {
        save(secret_path, Key::Secret(SecretKey::generate(Params::default())?))?;
    }
    let secret = load::secret_key(secret_path)?;
    if public_path.symlink_metadata().is_err() {
        save(public_path, Key::Public(secret.public_key_fast()))?;
    }
    Ok(secret)
}
