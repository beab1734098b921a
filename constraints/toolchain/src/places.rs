//! Where the cache and the private tools live, and owner-only files there.

use std::env;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use mqqsig_files::Access::Owner;
use mqqsig_files::platform::{create_dirs, file_options, is_private};

use crate::Error;

const CACHE_DIR: &str = "MQQSIG_CACHE_DIR";

/// In the names of our logs, leases and work folders, to tell them from the user's own files.
const MARK: &str = ".mqqsig";

/// A path from the environment. An empty variable counts as unset.
pub(crate) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// A base folder of the XDG specification, which says to ignore a relative value.
pub(crate) fn base(xdg: &str, under_home: &str) -> Option<PathBuf> {
    let named = variable(xdg).filter(|path| path.is_absolute());
    named.or_else(|| Some(env::home_dir()?.join(under_home)))
}

fn place(own: &'static str, xdg: &str, under_home: &str) -> Result<PathBuf, Error> {
    let path = variable(own).or_else(|| Some(base(xdg, under_home)?.join("mqqsig")));
    let path = path.ok_or(Error::NoHome(own))?;
    // Tools run in other folders.
    std::path::absolute(&path).map_err(Error::at(&path))
}

/// The folder of cached results and logs: `MQQSIG_CACHE_DIR`, or `~/.cache/mqqsig`.
pub fn cache_dir() -> Result<PathBuf, Error> {
    place(CACHE_DIR, "XDG_CACHE_HOME", ".cache")
}

/// The folder that `mqqsig setup` fills: `MQQSIG_TOOLS_DIR`, or `~/.local/share/mqqsig`.
pub fn tools_dir() -> Result<PathBuf, Error> {
    place("MQQSIG_TOOLS_DIR", "XDG_DATA_HOME", ".local/share")
}

/// Makes a folder of the cache.
pub(crate) fn in_cache(name: &str) -> Result<PathBuf, Error> {
    let path = cache_dir()?.join(name);
    create_dir(&path)?;
    Ok(path)
}

/// The start of a name of ours, which `tempfile` ends with six random letters and digits.
pub(crate) fn marked(stem: &str) -> String {
    format!("{stem}{MARK}-")
}

/// Whether it has a name from [`marked`], and only its owner can read it.
pub(crate) fn is_marked(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = name.trim_end_matches(".log").trim_end_matches(".vcd");
    let random = stem.rsplit_once(&marked("")).map_or("", |it| it.1);
    random.len() == 6
        && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && path.symlink_metadata().is_ok_and(|found| is_private(&found))
}

/// What we made in a folder of the cache. The default cache is all ours, including what earlier
/// releases left unmarked. A folder that the user named may hold anything.
pub(crate) fn own_files(folder: &str) -> Result<Vec<PathBuf>, Error> {
    let all_ours = variable(CACHE_DIR).is_none();
    Ok(listing(&cache_dir()?.join(folder)).filter(|path| all_ours || is_marked(path)).collect())
}

/// The paths in a folder, or none if it cannot be read.
pub(crate) fn listing(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// A file that has gone counts as the oldest.
pub(crate) fn modified(path: &Path) -> SystemTime {
    path.metadata().and_then(|found| found.modified()).unwrap_or(SystemTime::UNIX_EPOCH)
}

pub(crate) fn create_dir(path: &Path) -> Result<(), Error> {
    create_dirs(path, Owner).map_err(Error::at(path))
}

pub(crate) fn create_file(path: &Path) -> Result<File, Error> {
    let opened = file_options(Owner).write(true).create(true).truncate(true).open(path);
    opened.map_err(Error::at(path))
}

pub(crate) fn write(path: &Path, content: &[u8]) -> Result<(), Error> {
    create_file(path)?.write_all(content).map_err(Error::at(path))
}

/// Reads a tool's output, which need not be UTF-8.
/// A text that a tool wrote.
pub fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = fs::read(path).map_err(Error::at(path))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
