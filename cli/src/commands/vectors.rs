//! `mqqsig vectors`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use mqqsig_bundle::Input;
use mqqsig_files::Access;
use mqqsig_model::{LONGEST_MESSAGE, SecretKey, TestVector, message_vectors, test_vectors};
use mqqsig_toolchain::check_interrupt;
use serde_json::json;

use super::choices::inputs;
use super::{Outcome, output};
use crate::console::Progress;
use crate::load;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Hex with byte 0 first
    Json,
    /// For Verilog's $readmemh: a vector a line, with byte 0 lowest as on the bus
    Memh,
}

/// Write test vectors, valid and invalid in turn
///
/// They come from the plain model. The same key, seed and count give the same file.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig vectors alice.key --count 100 --out vectors.json
  mqqsig vectors alice.key --input message --format memh --out vectors.mem")]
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
    /// With message, each vector has the message too
    #[arg(long, default_value = "digest", value_parser = inputs())]
    input: Input,
    /// The file's form
    #[arg(long, default_value = "json")]
    format: Format,
    /// Chooses the digests and the flipped bits
    #[arg(long, value_name = "TEXT", default_value = "mqqsig")]
    seed: String,
    /// Replace an existing file
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let key = load::secret_key(&args.key)?;
    // About n²/2 signatures give away the hidden polynomials. Half as many leaves a margin.
    let is_secret = args.count as usize >= key.params().bits().pow(2) / 4;
    let access = if is_secret { Access::Owner } else { Access::Anyone };
    output::write(&args.out, access, args.force, &args.key, |file| write(file, &key, &args))?;
    Ok(Outcome::Success)
}

/// One vector a line, written as it is made, so that memory does not grow with the count.
fn write(file: &mut dyn Write, key: &SecretKey, args: &Args) -> io::Result<()> {
    let progress = (!output::is_dash(&args.out)).then(|| Progress::new("deriving the public key"));
    let has_messages = args.input == Input::Message;
    let vectors: Box<dyn Iterator<Item = _>> = match has_messages {
        true => Box::new(message_vectors(key, &args.seed).map(|it| (Some(it.0), it.1))),
        false => Box::new(test_vectors(key, &args.seed).map(|vector| (None, vector))),
    };
    let mut origin = vec![
        ("format", json!(1)),
        ("profile", json!(key.params().profile())),
        ("bits", json!(key.params().bits())),
        ("fingerprint", json!(key.public_key().fingerprint())),
        ("seed", json!(args.seed)),
    ];
    if has_messages {
        origin.push(("input", json!(args.input)));
    }
    let fields = |start| -> String {
        origin.iter().map(|(name, value)| format!("{start}\"{name}\": {value},\n")).collect()
    };
    let (head, tail) = match args.format {
        Format::Json => (format!("{{\n{}  \"vectors\": [\n", fields("  ")), "  ]\n}\n"),
        Format::Memh => {
            (fields("// ") + &layout(key.params().bits(), has_messages, args.count), "")
        }
    };

    file.write_all(head.as_bytes())?;
    for (number, (message, vector)) in (1..=args.count).zip(vectors) {
        check_interrupt().map_err(io::Error::other)?;
        if let Some(progress) = progress.as_ref().filter(|_| number % 1024 == 1) {
            progress.step(format_args!("vector {number} of {}", args.count));
        }
        let comma = if number < args.count { "," } else { "" };
        match args.format {
            Format::Json => writeln!(file, "    {}{comma}", object(message, vector))?,
            Format::Memh => writeln!(file, "{}", word(message, vector))?,
        }
    }
    file.write_all(tail.as_bytes())
}

fn object(message: Option<Vec<u8>>, vector: TestVector) -> serde_json::Value {
    let mut entry = json!({
        "digest": hex::encode(vector.digest),
        "signature": hex::encode(vector.signature),
        "valid": vector.valid,
    });
    if let Some(message) = message {
        entry["message"] = json!(hex::encode(message));
    }
    entry
}

/// The comment that says what [`word`] writes.
fn layout(n: usize, has_messages: bool, count: u32) -> String {
    let (mut width, mut message) = (8 + 2 * n, String::new());
    if has_messages {
        width += 16 + 8 * LONGEST_MESSAGE;
        message = format!("length[15:0], message[{}:0], ", 8 * LONGEST_MESSAGE - 1);
    }
    format!(
        "// reg [{}:0] vectors [0:{}];\n\
         // Each is {{valid[7:0], {message}digest[{top}:0], signature[{top}:0]}}. Byte k of a field is its bits 8k+7 to 8k.\n",
        width - 1,
        count - 1,
        top = n - 1
    )
}

/// Its lowest 2n bits are a verifier's frame, as one beat.
fn word(
    message: Option<Vec<u8>>,
    TestVector { digest, signature, valid, .. }: TestVector,
) -> String {
    let on_bus = |mut bytes: Vec<u8>, length| {
        bytes.resize(length, 0);
        bytes.reverse();
        hex::encode(bytes)
    };
    let message = message.map(|it| format!("{:04x}_{}_", it.len(), on_bus(it, LONGEST_MESSAGE)));
    let (bytes, message) = (digest.len(), message.unwrap_or_default());
    format!(
        "{:02x}_{message}{}_{}",
        u8::from(valid),
        on_bus(digest, bytes),
        on_bus(signature, bytes)
    )
}
