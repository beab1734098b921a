//! `mqqsig vectors`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use mqqsig_files::Access;
use mqqsig_model::{SecretKey, test_vectors};
use mqqsig_toolchain::check_interrupt;
use serde_json::json;

use super::{Outcome, output};
use crate::console::Progress;
use crate::load;

/// Write test vectors as JSON, valid and invalid in turn
///
/// They come from the plain model. The same key, seed and count give the same file.
#[derive(clap::Args)]
#[command(after_help = "Example:
  mqqsig vectors alice.key --count 100 --out vectors.json")]
pub struct Args {
    /// The secret .key file
    key: PathBuf,
    /// How many, from 1 to 10000000
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    count: u32,
    /// The file to write; - is standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Chooses the digests and the flipped bits
    #[arg(long, value_name = "TEXT", default_value = "mqqsig")]
    seed: String,
    /// Replace an existing file
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let key = load::secret_key(&args.key)?;
    output::write(&args.out, Access::Anyone, args.force, &args.key, |file| {
        write(file, &key, &args)
    })?;
    Ok(Outcome::Success)
}

/// One vector a line, written as it is made, so that memory does not grow with the count.
fn write(file: &mut dyn Write, key: &SecretKey, args: &Args) -> io::Result<()> {
    let progress = (!output::is_dash(&args.out)).then(|| Progress::new("deriving the public key"));
    writeln!(file, "{{")?;
    for (name, value) in [
        ("format", json!(1)),
        ("profile", json!(key.params().profile())),
        ("bits", json!(key.params().bits())),
        ("fingerprint", json!(key.public_key().fingerprint())),
        ("seed", json!(args.seed)),
    ] {
        writeln!(file, "  \"{name}\": {value},")?;
    }
    writeln!(file, "  \"vectors\": [")?;
    for (number, vector) in (1..=args.count).zip(test_vectors(key, &args.seed)) {
        check_interrupt().map_err(io::Error::other)?;
        if let Some(progress) = progress.as_ref().filter(|_| number % 1024 == 1) {
            progress.step(format_args!("vector {number} of {}", args.count));
        }
        let entry = json!({
            "digest": hex::encode(vector.digest),
            "signature": hex::encode(vector.signature),
            "valid": vector.valid,
        });
        writeln!(file, "    {entry}{}", if number < args.count { "," } else { "" })?;
    }
    writeln!(file, "  ]\n}}")
}
