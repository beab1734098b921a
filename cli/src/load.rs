//! Opens the files that commands share, and names the file in each error.

use std::path::Path;

use anyhow::{Context, Result, bail};
use mqqsig_model::text::escaped;
use mqqsig_model::{Key, SecretKey};

/// A path for a one-line message.
pub fn shown(path: &Path) -> String {
    escaped(&path.to_string_lossy())
}

pub fn key(path: &Path) -> Result<Key> {
    Key::load(path).with_context(|| shown(path))
}

pub fn secret_key(path: &Path) -> Result<SecretKey> {
    match key(path)? {
        Key::Secret(key) => Ok(key),
        Key::Public(_) => bail!("{}: this is a public key; give the secret .key file", shown(path)),
    }
}
