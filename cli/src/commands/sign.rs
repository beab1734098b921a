//! `mqqsig sign`.

use std::path::PathBuf;

use anyhow::Result;
use mqqsig_model::FastSigner;
use serde_json::json;

use super::Outcome;
use super::message::Message;
use crate::{console, load};

/// Sign a message or a digest, and print the signature as hex
#[derive(clap::Args)]
#[command(
    override_usage = "mqqsig sign [OPTIONS] <KEY> <FILE|--digest <HEX>|--digest-file <FILE>>"
)]
#[command(after_help = "Examples:
  mqqsig sign alice.key report.pdf > report.sig
  mqqsig sign alice.key --digest \"$(sha256sum report.pdf)\"")]
pub struct Args {
    /// The secret .key file
    key: PathBuf,
    #[command(flatten)]
    message: Message,
    /// Print the digest and the signature as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let key = load::secret_key(&args.key)?;
    let digest = args.message.digest(key.params())?;
    let signature = hex::encode(FastSigner::new(&key).sign_digest(&digest)?);
    if args.json {
        console::json(&json!({ "digest": hex::encode(digest), "signature": signature }))?;
    } else {
        console::out(signature)?;
    }
    Ok(Outcome::Success)
}
