//! `mqqsig board`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use mqqsig_board::{Connection, Identity, LinkError, Simulation};
use mqqsig_constraints::board::BoardSpec;
use mqqsig_files::text::shown;
use mqqsig_hdl::Architecture;
use mqqsig_model::{Key, PublicKey};
use mqqsig_toolchain::{catch_interrupts, check_interrupt};
use serde_json::json;

use super::choices::{architectures, boards};
use super::output::is_dash;
use super::{Outcome, bitstream, message};
use crate::console::{self, Progress};
use crate::load;

/// Talk to a board that runs an mqqsig bitstream, or simulate one
#[derive(clap::Args)]
#[command(after_help = "Example:
  mqqsig board sign --port /dev/ttyUSB1 --public-key alice.pub report.pdf")]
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
    /// Print the profile, size and fingerprint of a board's key
    ///
    /// With --public-key, the exit status is 1 if the board holds another key.
    #[command(after_help = "Example:
  mqqsig board identify --port /dev/ttyUSB1")]
    Identify(Line),
    /// Run a board's design in Verilator behind a pseudo-terminal, until Ctrl-C
    ///
    /// It prints the pseudo-terminal's path, which `board sign` takes as --port.
    #[command(after_help = "Example:
  mqqsig board simulate alice.key --board icebreaker")]
    Simulate {
        /// The secret .key file
        key: PathBuf,
        /// The board
        #[arg(long, value_parser = boards(), default_value = "icebreaker")]
        board: &'static BoardSpec,
        /// The signer [default: the smallest that the key allows]
        #[arg(long, value_parser = architectures(|it| it.describe().is_secret()))]
        arch: Option<Architecture>,
    },
}

#[derive(clap::Args)]
struct Line {
    /// The board's serial port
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
        Command::Identify(line) => identify(&line),
        Command::Simulate { key, board, arch } => simulate(&key, board, arch),
    }
}

impl Line {
    /// The board, and the key to hold it to.
    fn open(&self) -> Result<(Connection, Option<PublicKey>)> {
        let key = self.public_key.as_deref().map(load::key).transpose()?.map(|key| match key {
            Key::Public(key) => key,
            Key::Secret(key) => key.public_key_fast(),
        });
        let board =
            Connection::open(&self.port, self.timeout).with_context(|| shown(&self.port))?;
        Ok((board, key))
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
        console::note(format_args!(
            "{port}: the board's key is not {path}; it has {params}, fingerprint {fingerprint}"
        ));
        false
    }
}

fn identify(line: &Line) -> Result<Outcome> {
    let (board, key) = line.open()?;
    let Identity { params, fingerprint, .. } = board.identity();
    if line.json {
        let (profile, bits) = (params.profile(), params.bits());
        console::json(&json!({ "profile": profile, "bits": bits, "fingerprint": fingerprint }))?;
    } else {
        console::out(format_args!("{params}, fingerprint {fingerprint}"))?;
    }
    Ok(Outcome::of(line.check(board.identity(), key.as_ref())))
}

fn sign(path: &Path, line: &Line) -> Result<Outcome> {
    let file = (!is_dash(path)).then(|| open(path).with_context(|| shown(path))).transpose()?;
    let (mut board, key) = line.open()?;
    if !line.check(board.identity(), key.as_ref()) {
        return Ok(Outcome::DoesNotHold);
    }
    let signed = match file {
        Some(file) => board.sign(Counted { file, bytes: 0, progress: Progress::new("sending") }),
        // No spinner: it would draw over a message that is being typed.
        None => board.sign(io::stdin().lock()),
    };
    let signed = match signed {
        Err(LinkError::Message(error)) => Err(error).context(message::source(path)),
        signed => signed.with_context(|| shown(&line.port)),
    }?;

    let signature = hex::encode(&signed.signature);
    let valid = key.map(|key| key.verify_digest(&signed.digest, &signed.signature)).transpose()?;
    if valid == Some(false) {
        let port = shown(&line.port);
        console::note(format_args!("{port}: the board's signature is invalid: {signature}"));
        return Ok(Outcome::DoesNotHold);
    }
    if line.json {
        console::json(&json!({
            "digest": hex::encode(&signed.digest),
            "signature": signature,
            "fingerprint": board.identity().fingerprint,
            "verified": valid.is_some(),
        }))?;
    } else {
        console::out(signature)?;
    }
    Ok(Outcome::Success)
}

fn open(path: &Path) -> Result<File> {
    let file = File::open(path)?;
    ensure!(!file.metadata()?.is_dir(), "it is a folder");
    Ok(file)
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
    key: &Path,
    board: &'static BoardSpec,
    architecture: Option<Architecture>,
) -> Result<Outcome> {
    let design = bitstream::design(key, board, architecture)?;
    catch_interrupts();
    let progress = Progress::new("building the simulator");
    let mut simulation = Simulation::new(&design)?;
    drop(progress);
    let (board, port) = (board.name, shown(simulation.port()));
    console::out(&port)?;
    console::note(format_args!(
        "Simulating {board} until Ctrl-C. In another terminal:\n  \
         echo hello | mqqsig board sign --port {port} -"
    ));
    simulation.serve(|| check_interrupt().is_ok())?;
    Ok(Outcome::Success)
}
