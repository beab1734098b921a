use crate::Profile;

/// Why a key, digest or signature was refused.
///
/// ```
/// use mqqsig_model::{Error, Key};
///
/// assert!(matches!(Key::from_json(br#"{"format": 2}"#), Err(Error::NewerFormat(2))));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// n is not one of the four sizes.
    #[error("{0} bits is not a key size; use 160, 192, 224 or 256")]
    Size(usize),
    /// The name is not a profile's.
    #[error("{0:?} is not a profile; use 2010 or supercop")]
    Profile(String),
    /// A digest or signature has the wrong number of bytes.
    #[error("the {what} has {found} bytes, and this key needs {needed}")]
    Length {
        /// `digest` or `signature`.
        what: &'static str,
        /// Its length in bytes.
        found: usize,
        /// The length that the key asks for.
        needed: usize,
    },
    /// No key has signatures of this many bytes.
    #[error("a signature has 20, 24, 28 or 32 bytes, not {0}")]
    SignatureSize(usize),
    /// The bytes are not a key of the stated profile.
    #[error("not a valid key: {0}")]
    InvalidKey(String),
    /// The bytes fail as a key of the stated profile, and pass as one of the other.
    #[error("not a valid key: {cause}; it looks like a key of profile {profile}")]
    OtherProfile {
        /// The check that failed.
        cause: String,
        /// The profile whose checks pass.
        profile: Profile,
    },
    /// The text is not a key file.
    #[error("not a key file: {0}")]
    KeyFile(String),
    /// The key file's content does not match its checksum.
    #[error("the key file is damaged: its checksum does not match")]
    Checksum,
    /// The key file comes from a later release.
    #[error("key file format {0} is newer than this release reads (format 1); upgrade mqqsig")]
    NewerFormat(u64),
    /// The text is not hexadecimal bytes.
    #[error("not hex: {0}")]
    Hex(String),
    /// A file, a stream or the system's randomness failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
