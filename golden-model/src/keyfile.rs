//! Key files: versioned JSON around the raw bytes.

use std::borrow::Cow;
use std::path::Path;

use mqqsig_files::{self as files, text};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::{Error, Params, Profile, PublicKey, SecretKey};

const FORMAT: u64 = 1;

/// What a key file holds.
///
/// ```
/// use mqqsig_model::{Key, Params, SecretKey};
///
/// let file = Key::Secret(SecretKey::from_seed(Params::default(), "a lecture")).to_json();
/// assert!(matches!(Key::from_json(file.as_bytes())?, Key::Secret(_)));
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a program holds one or two")]
pub enum Key {
    /// A `.key` file.
    Secret(SecretKey),
    /// A `.pub` file.
    Public(PublicKey),
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a JSON object")]
struct Envelope {
    format: u64,
    kind: String,
    profile: Profile,
    bits: usize,
    checksum: String,
    key: Zeroizing<String>,
}

/// Covers the fields' values, not their spelling, so that a reindented file still passes.
fn checksum(kind: &str, params: Params, raw: &[u8]) -> Vec<u8> {
    let head = format!("mqqsig {kind} {} {}\n", params.profile(), params.bits());
    Sha256::new().chain_update(head).chain_update(raw).finalize().to_vec()
}

/// Mail and editors wrap the long key line, and JSON forbids a line break in a string. Joining the
/// lines is only a second try, so that an error still gives the right line number.
fn envelope(bytes: &[u8]) -> Result<Envelope, text::JsonFault> {
    text::versioned_json(bytes, FORMAT).or_else(|fault| {
        let Ok(text) = text::decode(bytes) else { return Err(fault) };
        let mut joined = Zeroizing::new(text.as_bytes().to_vec());
        joined.iter_mut().filter(|byte| byte.is_ascii_whitespace()).for_each(|byte| *byte = b' ');
        text::versioned_json(&joined, FORMAT).map_err(|_| fault)
    })
}

impl Key {
    /// Reads a key file.
    ///
    /// ```
    /// use mqqsig_model::{Key, Params, SecretKey};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("alice.pub");
    /// let public = SecretKey::generate(Params::default())?.public_key_fast();
    /// std::fs::write(&path, Key::Public(public.clone()).to_json())?;
    /// assert_eq!(*Key::load(&path)?.public_key(), public);
    /// # Ok::<(), mqqsig_model::Error>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_json(&files::read(path.as_ref())?)
    }

    /// Parses a key file's bytes, in UTF-8 or UTF-16.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        let is_text =
            || text::decode(bytes).is_ok_and(|it| !it.contains(char::REPLACEMENT_CHARACTER));
        if Self::is_raw_length(bytes.len()) && !is_text() {
            return Err(Error::KeyFile(
                "it looks like a raw key, which `mqqsig import` reads".into(),
            ));
        }
        let file = envelope(bytes).map_err(|fault| match fault {
            text::JsonFault::Newer(format) => Error::NewerFormat(format),
            text::JsonFault::Malformed(cause) => Error::KeyFile(cause),
        })?;
        let params = Params::new(file.profile, file.bits)?;
        let field = |name, value| {
            text::hex(value).map_err(|e| Error::KeyFile(format!("its {name} field is {e}")))
        };
        let raw = field("key", &file.key)?;
        if *field("checksum", &file.checksum)? != checksum(&file.kind, params, &raw) {
            return Err(Error::Checksum);
        }
        let key = match file.kind.as_str() {
            "secret" => Self::Secret(SecretKey::from_raw(file.profile, &raw)?),
            "public" => Self::Public(PublicKey::from_raw(file.profile, &raw)?),
            kind => return Err(Error::KeyFile(format!("its kind is {kind:?}"))),
        };
        if key.params() != params {
            return Err(Error::InvalidKey(format!("its length is not that of n = {}", file.bits)));
        }
        Ok(key)
    }

    /// The key file's text, wiped on drop.
    pub fn to_json(&self) -> Zeroizing<String> {
        let kind = if matches!(self, Self::Secret(_)) { "secret" } else { "public" };
        let (params, raw) = (self.params(), self.to_raw());
        let file = Envelope {
            format: FORMAT,
            kind: kind.into(),
            profile: params.profile(),
            bits: params.bits(),
            checksum: hex::encode(checksum(kind, params, &raw)),
            key: Zeroizing::new(hex::encode(&raw)),
        };
        // Sized in advance, because a buffer that grows leaves unwiped copies behind.
        let mut json = Vec::with_capacity(file.key.len() + 256);
        serde_json::to_writer_pretty(&mut json, &file).expect("strings and numbers serialise");
        json.push(b'\n');
        Zeroizing::new(String::from_utf8(json).expect("JSON is UTF-8"))
    }

    /// Whether any raw key, secret or public, has this many bytes.
    pub fn is_raw_length(length: usize) -> bool {
        Params::all().any(|p| [p.secret_key_bytes(), p.public_key_bytes()].contains(&length))
    }

    /// Checks raw bytes, which are a secret or a public key according to their length.
    pub fn from_raw(profile: Profile, raw: &[u8]) -> Result<Self, Error> {
        // Nothing lies between the largest secret key, 593 bytes, and the smallest public key.
        if raw.len() < 4096 {
            SecretKey::from_raw(profile, raw).map(Self::Secret)
        } else {
            PublicKey::from_raw(profile, raw).map(Self::Public)
        }
    }

    /// The raw bytes, wiped on drop.
    pub fn to_raw(&self) -> Zeroizing<Vec<u8>> {
        match self {
            Self::Secret(key) => key.to_raw(),
            Self::Public(key) => Zeroizing::new(key.as_raw().to_vec()),
        }
    }

    /// The profile and size.
    pub fn params(&self) -> Params {
        match self {
            Self::Secret(key) => key.params(),
            Self::Public(key) => key.params(),
        }
    }

    /// The public key, derived if this is the secret one.
    pub fn public_key(&self) -> Cow<'_, PublicKey> {
        match self {
            Self::Secret(key) => Cow::Owned(key.public_key()),
            Self::Public(key) => Cow::Borrowed(key),
        }
    }

    /// The same key as [`public_key`](Self::public_key), derived by the fast path.
    pub fn public_key_fast(&self) -> Cow<'_, PublicKey> {
        match self {
            Self::Secret(key) => Cow::Owned(key.public_key_fast()),
            Self::Public(key) => Cow::Borrowed(key),
        }
    }
}
