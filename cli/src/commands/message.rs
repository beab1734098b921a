//! What `sign` and `verify` work on: a message, or its digest.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use mqqsig_files::text::shown;
use mqqsig_files::{self as files, digest};
use mqqsig_model::Params;

use super::output::is_dash;
use crate::console::Progress;

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Message {
    /// The message, taken byte for byte; - is standard input
    file: Option<PathBuf>,
    /// The message's hash, or a whole sha256sum line. One longer than n/8 bytes is cut by the
    /// profile's rule
    #[arg(long, value_name = "HEX")]
    digest: Option<OsString>,
    /// A file that holds what --digest takes, or the hash's raw bytes
    #[arg(long, value_name = "FILE")]
    digest_file: Option<PathBuf>,
}

impl Message {
    pub fn uses_stdin(&self) -> bool {
        self.file.iter().chain(&self.digest_file).any(|path| is_dash(path))
    }

    /// The n/8 bytes that are signed.
    pub fn digest(&self, params: Params) -> Result<Vec<u8>> {
        let cut = |hash: Result<Vec<u8>, _>| anyhow::Ok(params.cut_digest(&hash?)?.to_vec());
        match (&self.file, &self.digest, &self.digest_file) {
            (Some(path), ..) => hash(params, path).with_context(|| source(path)),
            // Lossy, because only the file name in a sha256sum line can be other than UTF-8.
            (_, Some(line), _) => cut(digest::parse(&line.to_string_lossy())).context("--digest"),
            (.., Some(path)) => cut(digest::parse_file(&read(path)?)).with_context(|| source(path)),
            (None, None, None) => unreachable!("clap requires one of the three"),
        }
    }
}

fn hash(params: Params, path: &Path) -> io::Result<Vec<u8>> {
    if is_dash(path) {
        // No spinner: it would draw over a message that is being typed.
        return params.digest_reader(io::stdin().lock());
    }
    let file = File::open(path)?;
    let long = file.metadata()?.len() > 64 << 20;
    let _progress = long.then(|| Progress::new(format_args!("hashing {}", shown(path))));
    params.digest_reader(file)
}

/// A file of any size, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn io::Read>> {
    Ok(match is_dash(path) {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).with_context(|| source(path))?),
    })
}

/// A small file that is not secret, or standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = if is_dash(path) { files::read_stdin() } else { files::read(path) };
    let bytes = bytes.with_context(|| source(path))?;
    ensure!(!bytes.is_empty(), "{}: it is empty", source(path));
    Ok(bytes.to_vec())
}

/// An input's name in a message.
pub fn source(path: &Path) -> String {
    if is_dash(path) { "standard input".into() } else { shown(path) }
}
