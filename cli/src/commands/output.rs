//! Output files, which appear whole and replace nothing unasked.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use mqqsig_files::text::shown;
use mqqsig_files::{self as files, Access, Draft};
use mqqsig_model::Key;
use mqqsig_toolchain::{catch_interrupts, check_interrupt};

use crate::console;

const EXISTS: &str = "it exists; --force replaces it";

/// Whether the path stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes the file `path`, or standard output for `-`. `input` is the file that it is made from.
pub fn write(
    path: &Path,
    access: Access,
    force: bool,
    input: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if is_dash(path) {
        return console::stream(content);
    }
    Output::draft(path, access, force, Some(input), content)?.commit()
}

/// A finished file that is not yet in its place.
pub struct Output {
    draft: Draft,
    /// Where it will be, with symbolic links followed so that they survive.
    pub place: PathBuf,
    name: String,
    force: bool,
}

impl Output {
    /// A key file, for its owner alone if the key is secret.
    pub fn key(path: &Path, key: &Key, force: bool, input: Option<&Path>) -> Result<Self> {
        let access = if matches!(key, Key::Secret(_)) { Access::Owner } else { Access::Anyone };
        Self::draft(path, access, force, input, |file| file.write_all(key.to_json().as_bytes()))
    }

    pub fn draft(
        path: &Path,
        access: Access,
        force: bool,
        input: Option<&Path>,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        // From here on Ctrl-C must unwind, which removes the draft.
        catch_interrupts();
        let name = shown(path);
        let place = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let draft = start(&place, access, force, input).with_context(|| name.clone())?;
        let draft = fill(draft, content).with_context(|| name.clone())?;
        check_interrupt()?;
        Ok(Self { draft, place, name, force })
    }

    pub fn commit(self) -> Result<()> {
        self.draft.commit(self.force).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => anyhow!("{}: {EXISTS}", self.name),
            _ => anyhow!("{}: {error}", self.name),
        })
    }
}

fn start(path: &Path, access: Access, force: bool, input: Option<&Path>) -> Result<Draft> {
    if input.is_some_and(|input| is_same_file(input, path)) {
        bail!("it is this command's input; choose another --out");
    }
    let folder = files::parent(path);
    ensure!(folder.is_dir(), "there is no folder {}", shown(folder));
    let draft = Draft::new(path, access)?;
    // `commit` checks again, atomically; this spares the work in between.
    ensure!(force || path.symlink_metadata().is_err(), EXISTS);
    Ok(draft)
}

fn fill(draft: Draft, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Draft> {
    let mut writer = BufWriter::new(draft);
    content(&mut writer)?;
    writer.flush()?;
    Ok(writer.into_inner()?)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    // The comparison opens both, and opening a named pipe would wait for its writer.
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}
