//! `mqqsig bitstream`.

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use mqqsig_board::{Bitstream, Design, Error, Refusal};
use mqqsig_bundle::Architecture;
use mqqsig_constraints::board::BoardSpec;
use mqqsig_files::text::{escaped, shown};
use mqqsig_files::{self as files, Access};
use mqqsig_model::Key;
use mqqsig_toolchain::catch_interrupts;
use serde_json::json;

use super::Outcome;
use super::choices::{architectures, boards};
use super::output::Output;
use super::provenance::Provenance;
use crate::console::{self, Progress};
use crate::load;

/// Build a bitstream that signs or verifies messages over a board's USB serial port
///
/// It writes the bitstream, its Verilog and its pin file. A signer's bitstream and Verilog contain
/// the secret key, and a verifier's hold nothing secret. No bitstream has been run on hardware. The
/// exit status is 1 if the design does not fit the board, misses its clock rate or violates a hold time.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig bitstream alice.key --board icebreaker --out icebreaker
  mqqsig bitstream alice.pub --board ulx3s-85f --out ulx3s")]
pub struct Args {
    /// The secret .key file for a signer, or the .pub file for a verifier
    key: PathBuf,
    /// The board
    #[arg(long, value_parser = boards())]
    board: &'static BoardSpec,
    /// The folder to write. Only the owner can read a signer's files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The signer [default: the smallest that the key allows]
    #[arg(long, value_parser = architectures(Architecture::is_secret))]
    arch: Option<Architecture>,
    /// Give up when placing and routing with one seed takes longer than this
    #[arg(long, value_name = "SECONDS", default_value = "900")]
    time_limit: NonZero<u64>,
    /// Replace files in DIR that differ from the new ones
    #[arg(long)]
    force: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let key = load_key(&args.key, args.arch)?;
    let access = match &key {
        Key::Secret(_) => Access::Owner,
        Key::Public(key) => match Refusal::foreseen_for_verifier(key.params(), args.board) {
            Some(refusal) => return refuse(&args, Architecture::Factored, refusal),
            None => Access::Anyone,
        },
    };
    let design = design(&args.key, &key, args.board, args.arch)?;
    let [pins, packed] =
        args.board.target.flow.router.as_ref().context("it has no router")?.extensions;
    let verilog = args.out.join(&design.source().name);
    let (pins, packed) = (verilog.with_extension(pins), verilog.with_extension(packed));
    catch_interrupts();

    // The sources are drafted first, so that a bad --out does not show only after a long run.
    let _folder = Folder::create(&args.out, access)?;
    let mut drafts = vec![
        draft(&args, access, &verilog, &design.source().text)?,
        draft(&args, access, &pins, args.board.pins.as_bytes())?,
    ];
    let progress = Progress::new("finding the tools");
    let built =
        design.build(Duration::from_secs(args.time_limit.get()), &|step| progress.step(step));
    drop(progress);
    let bitstream = match built? {
        Ok(bitstream) => bitstream,
        Err(refusal) => return refuse(&args, design.architecture(), refusal),
    };
    drafts.push(draft(&args, access, &packed, &bitstream.bytes)?);
    drafts.into_iter().try_for_each(Output::commit)?;

    report(&args, &design, &bitstream, &packed)?;
    let holds = if access == Access::Owner { "the secret key" } else { "nothing secret" };
    note!("The bitstream contains {holds}. It has not been run on hardware.");
    Ok(Outcome::Success)
}

/// A key file whose kind suits `--arch`.
pub fn load_key(path: &Path, architecture: Option<Architecture>) -> Result<Key> {
    let name = shown(path);
    match (load::key(path)?, architecture) {
        (Key::Public(_), Some(it)) if it.is_signer() => {
            bail!("{name}: this is a public key, and the `{it}` signer needs the .key file")
        }
        (Key::Public(_), Some(it)) if it != Architecture::Factored => {
            bail!("--arch: a board's verifier is `factored`, not `{it}`")
        }
        (Key::Secret(_), Some(Architecture::Factored)) => {
            bail!("--arch: `factored` is a verifier; give the .pub file in place of {name}")
        }
        (key, _) => Ok(key),
    }
}

/// A signer for a secret key, and a verifier for a public one. `path` is the key's file.
pub fn design(
    path: &Path,
    key: &Key,
    board: &'static BoardSpec,
    architecture: Option<Architecture>,
) -> Result<Design> {
    let design = match key {
        Key::Secret(key) => Design::for_board(key, board, architecture),
        Key::Public(key) => {
            let progress = Progress::new("factoring the key");
            Design::verifier_for_board(key, board, &|done, total| progress.count(done, total))
        }
    };
    match design {
        // Without the usual pointer to `folded`, which is not offered on a board.
        Err(Error::Core(mqqsig_bundle::Error::NotFactorable(cause))) => {
            Err(cause).context(shown(path))
        }
        Err(Error::Core(error)) => Err(error).context(shown(path)),
        design => Ok(design?),
    }
}

/// The output folder. One that was made for this run is removed again if it stays empty.
struct Folder<'a>(Option<&'a Path>);

impl<'a> Folder<'a> {
    fn create(path: &'a Path, access: Access) -> Result<Self> {
        let is_new = !path.exists();
        ensure!(is_new || path.is_dir(), "{}: it exists and is not a folder", shown(path));
        files::create_dir(path, access).with_context(|| shown(path))?;
        Ok(Self(is_new.then_some(path)))
    }
}

impl Drop for Folder<'_> {
    fn drop(&mut self) {
        let _ = self.0.map(fs::remove_dir);
    }
}

fn draft(args: &Args, access: Access, path: &Path, content: &[u8]) -> Result<Output> {
    let replace =
        args.force || (path.is_file() && files::read(path).is_ok_and(|old| *old == content));
    Output::draft(path, access, replace, Some(&args.key), |file| file.write_all(content))
}

fn refuse(args: &Args, core: Architecture, refusal: Refusal) -> Result<Outcome> {
    let board = args.board.name;
    let cause = refusal.explain(args.board, core);
    if args.json {
        console::json(&json!({ "board": board, "built": false, "cause": cause }))?;
    }
    note!("{}: {cause}", shown(&args.key));
    Ok(Outcome::DoesNotHold)
}

fn report(args: &Args, design: &Design, bitstream: &Bitstream, path: &Path) -> Result<()> {
    let Bitstream { cells, fmax_mhz, .. } = bitstream;
    let BoardSpec { name: board, target, clock_hz, loader, .. } = args.board;
    let (device, clock_mhz) = (target.name, f64::from(*clock_hz) / 1e6);
    let has = target.capacity.context("it has no capacity")?;
    let (identity, architecture) = (design.identity(), design.architecture());
    let load = format!("openFPGALoader -b {} {}", loader.join(" "), shell_word(path));
    if args.json {
        let provenance = Provenance::new(identity.params, Some(identity.fingerprint.clone()));
        return console::json(&provenance.with(json!({
            "board": board,
            "built": true,
            "device": device,
            "role": identity.role.to_string(),
            "architecture": architecture,
            "luts": cells.luts,
            "flip_flops": cells.flip_flops,
            "block_rams": cells.block_rams,
            "fmax_mhz": (fmax_mhz * 100.0).round() / 100.0,
            "clock_mhz": clock_mhz,
            "bitstream": path.to_string_lossy(),
            "load_command": load,
        })));
    }
    let lines = [
        format!("board        {board} ({device})"),
        format!("{:12} {architecture}, {}", identity.role, identity.params),
        format!("fingerprint  {}", identity.fingerprint),
        format!("LUT4         {} of {}", cells.luts, has.luts),
        format!("flip-flops   {} of {}", cells.flip_flops, has.flip_flops),
        format!("block RAMs   {} of {}", cells.block_rams, has.block_rams),
        format!("clock        {clock_mhz} MHz; nextpnr estimates up to {fmax_mhz:.1} MHz"),
        format!("\nLoad it with:\n  {}", escaped(&load)),
    ];
    console::out(lines.join("\n"))
}

/// A path that a shell reads as one word, and a program as no option.
fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    console::shell_word(&format!("{}{text}", if text.starts_with('-') { "./" } else { "" }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_load_command_can_be_pasted_whatever_the_path() {
        for (path, word) in
            [("out/a.bit", "out/a.bit"), ("-o/a", "./-o/a"), ("it's $x;", r"'it'\''s $x;'")]
        {
            assert_eq!(shell_word(Path::new(path)), word);
        }
    }
}
