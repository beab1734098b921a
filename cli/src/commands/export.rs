//! `mqqsig export`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Result, bail};
use mqqsig_files::Access;
use mqqsig_model::Key;

use super::{Outcome, output};
use crate::load;

/// Write the raw bytes of a key
#[derive(clap::Args)]
#[command(after_help = "Example:
  mqqsig export alice.pub --out alice.bin")]
pub struct Args {
    /// A .key or .pub file
    key: PathBuf,
    /// The file to write; - is standard output
    #[arg(long, value_name = "RAW")]
    out: PathBuf,
    /// Export the public key, even from a .key file
    #[arg(long)]
    public: bool,
    /// Replace an existing file
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    if output::is_dash(&args.out) && io::stdout().is_terminal() {
        bail!("standard output is a terminal, and a raw key is binary; give --out a file");
    }
    let (key, access) = match load::key(&args.key)? {
        Key::Secret(key) if args.public => (Key::Public(key.public_key_fast()), Access::Anyone),
        key @ Key::Secret(_) => (key, Access::Owner),
        key => (key, Access::Anyone),
    };
    output::write(&args.out, access, args.force, &args.key, |file| file.write_all(&key.to_raw()))?;
    Ok(Outcome::Success)
}
