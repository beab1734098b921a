//! `mqqsig sign`.

use std::path::PathBuf;

use anyhow::Result;
use mqqsig_bundle::Input;
use mqqsig_model::FastSigner;
use serde_json::json;

use super::choices::inputs;
use super::message::Message;
use super::{Outcome, batch};
use crate::{console, load};

/// Sign a message or a digest, and print the signature as hex
#[derive(clap::Args)]
#[command(
    override_usage = "mqqsig sign [OPTIONS] <KEY> <FILE|--digest <HEX>|--digest-file <FILE>|--batch <FILE>>"
)]
#[command(after_help = "Examples:
  mqqsig sign alice.key report.pdf > report.sig
  mqqsig sign alice.key --digest \"$(sha256sum report.pdf)\"
  sha256sum *.pdf | mqqsig sign alice.key --batch -")]
pub struct Args {
    /// The secret .key file
    key: PathBuf,
    #[command(flatten)]
    message: Message,
    /// Sign the digest or message on each line of this file, and print a signature for each as it arrives; - is standard input
    #[arg(long, value_name = "FILE", group = "Message", conflicts_with_all = ["json", "explain"])]
    batch: Option<PathBuf>,
    /// What each line of --batch has in hex. The empty message is written as - [default: digest]
    #[arg(long, value_parser = inputs(), conflicts_with_all = ["file", "digest", "digest_file"])]
    input: Option<Input>,
    /// Print the digest and the signature as JSON
    #[arg(long)]
    json: bool,
    /// Print each step's values before the signature. They give the key away
    #[arg(long)]
    explain: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let key = load::secret_key(&args.key)?;
    if let Some(path) = &args.batch {
        return batch::sign(&key, path, args.input.unwrap_or_default());
    }
    let digest = args.message.digest(key.params())?;
    let mut report = json!({ "digest": hex::encode(&digest) });
    let signature = if args.explain {
        note!("warning: these values give the secret key away; keep them as private as the key");
        let steps = key.signing_steps(&digest)?;
        let [y, x, x_plus_v, signature] = steps.each_ref().map(hex::encode);
        if !args.json {
            let (digest, v) = (hex::encode(&digest), hex::encode(key.v()));
            let chain = chain(&steps[0], &steps[1]);
            out!(
                "digest y   {digest}\nY = S⁻¹·y  {y}\n{chain}X          {x}\nv          {v}\n\
                 X + v      {x_plus_v}\nsignature s = S⁻¹·(X + v):"
            )?;
        }
        report["steps"] = json!({ "y": y, "x": x, "x_plus_v": x_plus_v });
        signature
    } else {
        hex::encode(FastSigner::new(&key).sign_digest(&digest)?)
    };
    report["signature"] = json!(signature);
    console::report(args.json, &report, signature)?;
    Ok(Outcome::Success)
}

/// A line for each block of X, with the parastrophe that gave it.
fn chain(y: &[u8], x: &[u8]) -> String {
    let line = |j: usize| {
        let (rule, values) = match j.checked_sub(1) {
            None => ("Y[0]".into(), String::new()),
            Some(i) if j % 2 == 1 => {
                (format!("X[{i}] \\ Y[{j}]"), format!("= {:02x} \\ {:02x}", x[i], y[j]))
            }
            Some(i) => (format!("Y[{j}] / X[{i}]"), format!("= {:02x} / {:02x}", y[j], x[i])),
        };
        format!("  {:5} = {rule:13} {values:9} = {:02x}\n", format!("X[{j}]"), x[j])
    };
    (0..x.len()).map(line).collect()
}
