//! `mqqsig board`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use mqqsig_board::{Board, Connection, Identity, LinkError, Refusal, Role, Simulation, Verdict};
use mqqsig_bundle::Architecture;
use mqqsig_constraints::board::BoardSpec;
use mqqsig_files::text::shown;
use mqqsig_model::{Key, PublicKey};
use mqqsig_toolchain::{catch_interrupts, check_interrupt};
use serde_json::json;

use super::choices::{architectures, boards};
use super::output::is_dash;
use super::verify::Signature;
use super::{Outcome, bitstream, message};
use crate::console::{self, Progress};
use crate::load;

/// Talk to a board that runs an mqqsig bitstream, or simulate one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig board sign --port /dev/ttyUSB1 --public-key alice.pub report.pdf
  mqqsig board verify --port /dev/ttyUSB0 report.pdf --signature-file report.sig")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Have a board sign a message, and print the signature as hex
    ///
    /// With --public-key, the exit status is 1 and no signature is printed if the board holds
    /// another key or its signature is invalid.
    #[command(after_help = "Example:
  mqqsig board sign --port /dev/ttyUSB1 --public-key alice.pub report.pdf > report.sig")]
    Sign {
        /// The message, taken byte for byte; - is standard input
        file: PathBuf,
        #[command(flatten)]
        line: Line,
    },
    /// Have a board check a signature: exit status 0 if it is valid, and 1 if not
    ///
    /// With --public-key, the exit status is 1 and no verdict is printed if the board holds another
    /// key or its verdict is wrong.
    #[command(after_help = "Example:
  mqqsig board verify --port /dev/ttyUSB0 report.pdf --signature-file report.sig")]
    Verify {
        /// The message, taken byte for byte; - is standard input
        file: PathBuf,
        #[command(flatten)]
        signature: Signature,
        #[command(flatten)]
        line: Line,
    },
    /// Print the profile, size and fingerprint of a board's key, and whether it is a verifier
    ///
    /// With --public-key, the exit status is 1 if the board holds another key.
    #[command(after_help = "Example:
  mqqsig board identify --port /dev/ttyUSB1")]
    Identify(Line),
    /// Run a board's design in Verilator behind a pseudo-terminal, until Ctrl-C
    ///
    /// It prints the pseudo-terminal's path, which the other `board` commands take as --port.
    #[command(after_help = "Examples:
  mqqsig board simulate alice.key --board icebreaker
  mqqsig board simulate alice.pub")]
    Simulate {
        /// The secret .key file for a signer, or the .pub file for a verifier
        key: PathBuf,
        /// The board [default: icebreaker for a signer, ulx3s-85f for a verifier]
        #[arg(long, value_parser = boards())]
        board: Option<&'static BoardSpec>,
        /// The signer [default: the smallest that the key allows]
        #[arg(long, value_parser = architectures(Architecture::is_secret))]
        arch: Option<Architecture>,
    },
}

#[derive(clap::Args)]
struct Line {
    /// The board's serial port, such as /dev/ttyUSB1 or COM3
    #[arg(long)]
    port: PathBuf,
    /// Check the board against this .pub file
    #[arg(long, value_name = "KEY")]
    public_key: Option<PathBuf>,
    /// How long the board may show no progress, on each of three tries
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    timeout: Duration,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("use a number from 0.001 to 86400")
}

pub fn run(args: Args) -> Result<Outcome> {
    match args.command {
        Command::Sign { file, line } => sign(&file, &line),
        Command::Verify { file, signature, line } => verify(&file, &signature, &line),
        Command::Identify(line) => identify(&line),
        Command::Simulate { key, board, arch } => simulate(&key, board, arch),
    }
}

impl Line {
    /// The board, which must have `role` if one is given, and the key to hold it to.
    fn open(&self, role: Option<Role>) -> Result<(Connection, Option<PublicKey>)> {
        let key = self.public_key.as_deref().map(load::public_key).transpose()?;
        let board =
            Connection::open(&self.port, self.timeout).with_context(|| shown(&self.port))?;
        // Before the key is compared, so that this never passes for an invalid signature.
        match role.filter(|&role| role != board.identity().role) {
            None => Ok((board, key)),
            Some(Role::Signer) => Err(LinkError::NotASigner).context(shown(&self.port)),
            Some(_) => Err(LinkError::NotAVerifier).context(shown(&self.port)),
        }
    }

    /// Names the message or the port, whichever an error is about.
    fn blame<T>(&self, message: &Path, outcome: Result<T, LinkError>) -> Result<T> {
        match outcome {
            Err(LinkError::Message(error)) => Err(error).context(message::source(message)),
            outcome => outcome.with_context(|| shown(&self.port)),
        }
    }

    /// False, with a note, if the board holds a key other than `key`.
    fn check(&self, identity: &Identity, key: Option<&PublicKey>) -> bool {
        let Some((_, path)) =
            key.zip(self.public_key.as_ref()).filter(|(key, _)| !identity.is(key))
        else {
            return true;
        };
        let (port, path, Identity { params, fingerprint, .. }) =
            (shown(&self.port), shown(path), identity);
        note!("{port}: the board's key is not {path}; it has {params}, fingerprint {fingerprint}");
        false
    }
}

fn identify(line: &Line) -> Result<Outcome> {
    let (board, key) = line.open(None)?;
    let Identity { params, fingerprint, role, .. } = board.identity();
    let (profile, bits, role) = (params.profile(), params.bits(), role.to_string());
    let report =
        json!({ "profile": profile, "bits": bits, "fingerprint": fingerprint, "role": role });
    let role = if board.identity().role == Role::Signer { String::new() } else { role + ", " };
    console::report(line.json, &report, format!("{role}{params}, fingerprint {fingerprint}"))?;
    Ok(Outcome::of(line.check(board.identity(), key.as_ref())))
}

fn sign(path: &Path, line: &Line) -> Result<Outcome> {
    let file = open(path)?;
    let (mut board, key) = line.open(Some(Role::Signer))?;
    if !line.check(board.identity(), key.as_ref()) {
        return Ok(Outcome::DoesNotHold);
    }
    let signed = line.blame(path, board.sign(reader(file)))?;

    let signature = hex::encode(&signed.signature);
    let valid = key.map(|key| key.verify_digest(&signed.digest, &signed.signature)).transpose()?;
    if valid == Some(false) {
        let port = shown(&line.port);
        note!("{port}: the board's signature is invalid: {signature}");
        return Ok(Outcome::DoesNotHold);
    }
    let report = json!({
        "digest": hex::encode(&signed.digest),
        "signature": signature,
        "fingerprint": board.identity().fingerprint,
        "verified": valid.is_some(),
    });
    console::report(line.json, &report, signature)?;
    Ok(Outcome::Success)
}

fn verify(path: &Path, signature: &Signature, line: &Line) -> Result<Outcome> {
    signature.check_source(is_dash(path))?;
    let file = open(path)?;
    let (mut board, key) = line.open(Some(Role::Verifier))?;
    if !line.check(board.identity(), key.as_ref()) {
        return Ok(Outcome::DoesNotHold);
    }
    let signature = signature.read(board.identity().params)?;
    let Verdict { digest, valid, .. } = line.blame(path, board.verify(reader(file), &signature))?;

    let verdict = if valid { "valid" } else { "invalid" };
    let truth = key.map(|key| key.verify_digest(&digest, &signature)).transpose()?;
    if truth == Some(!valid) {
        let port = shown(&line.port);
        note!("{port}: the board's verdict, {verdict}, is wrong");
        return Ok(Outcome::DoesNotHold);
    }
    let report = json!({
        "valid": valid,
        "digest": hex::encode(digest),
        "signature": hex::encode(signature),
        "fingerprint": board.identity().fingerprint,
        "cross_checked": truth.is_some(),
    });
    console::report(line.json, &report, verdict)?;
    Ok(Outcome::of(valid))
}

/// A message's file, or none for standard input.
fn open(path: &Path) -> Result<Option<File>> {
    let open = || {
        let file = File::open(path)?;
        ensure!(!file.metadata()?.is_dir(), "it is a folder");
        Ok(file)
    };
    (!is_dash(path)).then(open).transpose().with_context(|| shown(path))
}

fn reader(file: Option<File>) -> Box<dyn Read> {
    match file {
        Some(file) => Box::new(Counted { file, bytes: 0, progress: Progress::new("sending") }),
        // No spinner: it would draw over a message that is being typed.
        None => Box::new(io::stdin().lock()),
    }
}

/// Shows how much of a file has gone out, since the line takes 90 s a megabyte.
struct Counted {
    file: File,
    bytes: usize,
    progress: Progress,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes += count;
        self.progress.step(format_args!("sent {} bytes", self.bytes));
        Ok(count)
    }
}

fn simulate(
    path: &Path,
    board: Option<&'static BoardSpec>,
    architecture: Option<Architecture>,
) -> Result<Outcome> {
    mqqsig_toolchain::platform::check_supported()?;
    let key = bitstream::load_key(path, architecture)?;
    let verifies = matches!(key, Key::Public(_));
    let board = board.unwrap_or(if verifies { Board::Ulx3s85f } else { Board::Icebreaker }.spec());
    if verifies && Refusal::foreseen_for_verifier(key.params(), board).is_some() {
        note!("warning: a real {} is too small for this verifier", board.name);
    }
    let design = bitstream::design(path, &key, board, architecture)?;
    catch_interrupts();
    let progress = Progress::new("building the simulator");
    let mut simulation = Simulation::new(&design)?;
    drop(progress);
    let (board, port) = (board.name, shown(simulation.port()));
    console::out(&port)?;
    let example = if verifies {
        format!("mqqsig board verify --port {port} FILE --signature-file SIGNATURE")
    } else {
        format!("echo hello | mqqsig board sign --port {port} -")
    };
    note!("Simulating {board} until Ctrl-C. In another terminal:\n  {example}");
    simulation.serve(|| check_interrupt().is_ok())?;
    Ok(Outcome::Success)
}
