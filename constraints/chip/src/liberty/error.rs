//! Why a library could not be read.

use std::io;
use std::path::PathBuf;

use mqqsig_files::text::{NotText, escaped, shown};

use super::source::LARGEST;

/// Why some Liberty files give no [`Library`](super::Library).
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message shows its fields")]
pub enum Error {
    /// A file has no text.
    #[error("{}: {}", shown(path), escaped(&cause.to_string()))]
    Unreadable { path: PathBuf, cause: Unreadable },
    /// A file's text is not Liberty, or contradicts itself.
    #[error("{}: line {line}: {}", shown(path), escaped(cause))]
    Malformed { path: PathBuf, line: usize, cause: String },
    /// No mapping can do without this `kind` of cell. `path` is the first file.
    #[error("{}: no usable {kind} is in this file{}", shown(path), escaped(advice))]
    Lacks { path: PathBuf, kind: &'static str, advice: String },
    /// Ctrl-C.
    #[error(transparent)]
    Interrupted(#[from] mqqsig_toolchain::Error),
}

/// Why a file has no text.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message explains it")]
pub enum Unreadable {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Encoding(#[from] NotText),
    #[error("larger than the limit of {} GiB, counted after unpacking", LARGEST >> 30)]
    TooLarge,
    #[error("out of memory: a library needs about 3 times its unpacked size")]
    NoMemory,
    #[error("its gzip data is damaged: {0}")]
    DamagedGzip(io::Error),
    #[error("it is compressed, but not with gzip: unpack it first")]
    NotGzip,
}
