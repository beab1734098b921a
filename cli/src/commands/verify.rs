//! `mqqsig verify`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use mqqsig_bundle::Input;
use mqqsig_files::text;
use mqqsig_model::{FastVerifier, Params};
use serde_json::json;

use super::choices::inputs;
use super::message::{self, Message};
use super::{Outcome, batch, output};
use crate::{console, load};

/// Check a signature: exit status 0 if it is valid, and 1 if not
#[derive(clap::Args)]
#[command(override_usage = "mqqsig verify [OPTIONS] <KEY> \
    <FILE|--digest <HEX>|--digest-file <FILE>> <--signature <HEX>|--signature-file <FILE>>\n       \
    mqqsig verify <KEY> --batch <FILE>")]
#[command(after_help = "Example:
  mqqsig verify alice.pub report.pdf --signature-file report.sig")]
pub struct Args {
    /// The .pub file; the .key file also does
    key: PathBuf,
    #[command(flatten)]
    message: Message,
    #[command(flatten)]
    signature: Signature,
    /// Check the digest or message, and the signature, on each line of this file, and print a verdict for each as it
    /// arrives; - is standard input
    #[arg(long, value_name = "FILE", groups = ["Message", "Signature"], conflicts_with = "json")]
    batch: Option<PathBuf>,
    /// What each line of --batch has in hex. The empty message is written as - [default: digest]
    #[arg(long, value_parser = inputs(), conflicts_with_all = ["file", "digest", "digest_file"])]
    input: Option<Input>,
    /// Print the verdict, the digest and the signature as JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Signature {
    /// The signature
    #[arg(long, value_name = "HEX")]
    signature: Option<String>,
    /// A file with the signature, as hex or raw bytes; - is standard input
    #[arg(long, value_name = "FILE")]
    signature_file: Option<PathBuf>,
}

impl Signature {
    /// Fails if both it and the message are to come from standard input.
    pub fn check_source(&self, message_uses_stdin: bool) -> Result<()> {
        let clash =
            message_uses_stdin && self.signature_file.as_deref().is_some_and(output::is_dash);
        ensure!(!clash, "standard input cannot hold both the message and the signature");
        Ok(())
    }

    pub fn read(&self, params: Params) -> Result<Vec<u8>> {
        let (source, bytes) = match (&self.signature, &self.signature_file) {
            (Some(hex), _) => ("--signature".into(), text::hex(hex)),
            (_, Some(path)) => (
                message::source(path),
                text::raw_or_hex(&message::read(path)?, |length| length == params.bytes()),
            ),
            (None, None) => unreachable!("clap requires one of the two"),
        };
        let bytes = bytes.context(source.clone())?;
        params.check_signature_length(&bytes).context(source)?;
        Ok(bytes.to_vec())
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    args.signature.check_source(args.message.uses_stdin())?;
    let key = load::public_key(&args.key)?;
    if let Some(path) = &args.batch {
        return batch::verify(&key, path, args.input.unwrap_or_default());
    }
    let signature = args.signature.read(key.params())?;
    let digest = args.message.digest(key.params())?;
    let valid = FastVerifier::new(&key).verify_digest(&digest, &signature)?;
    let (digest, signature) = (hex::encode(digest), hex::encode(signature));
    let report = json!({ "valid": valid, "digest": digest, "signature": signature });
    console::report(args.json, &report, if valid { "valid" } else { "invalid" })?;
    Ok(Outcome::of(valid))
}
