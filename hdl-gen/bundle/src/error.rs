//! The errors of bundles and of the generator.

use std::path::PathBuf;

use mqqsig_files::text::shown;

use crate::engine::Architecture;

/// Why a core could not be generated, written or opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A signer was asked of a public key.
    #[error("this is a public key, and a signer needs the secret .key file")]
    NeedsSecretKey,
    /// No key was given to an architecture that is built from one.
    #[error("the {0} {role} is built from a key; only `runtime` needs none", role = .0.role())]
    NeedsKey(Architecture),
    /// The architecture relies on a structure that this key lacks.
    #[error(
        "this key's quasigroup has no triangular form, which `{0}` needs and `lookup` does not"
    )]
    NotTriangular(Architecture),
    /// The public key lacks the structure that `factored` needs.
    #[error("{0}; `folded` takes any key")]
    NotFactorable(mqqsig_factor::Error),
    /// An option is out of range, or does not apply.
    #[error("{}: {cause}", option.trim_start_matches('-').replace('-', " "))]
    Option {
        /// The option, as the command line spells it.
        option: &'static str,
        /// What is wrong, and the legal values.
        cause: String,
    },
    /// The bytes are not a bundle's manifest.
    #[error("not a bundle's manifest: {0}")]
    Manifest(String),
    /// The manifest comes from a later release.
    #[error("manifest format {0} is newer than this release reads (format 1); upgrade mqqsig")]
    NewerFormat(u64),
    /// The bundle was generated from another key.
    #[error("not the bundle's key: {0}")]
    WrongKey(String),
    /// A custom core's top module does not have the ports of a signer or verifier.
    #[error("{0}")]
    Ports(String),
    /// A custom core no longer has the ports that it was adopted with.
    #[error("its ports have changed since it was adopted")]
    PortsChanged,
    /// Writing would lose a file that is not as an earlier bundle left it.
    #[error("it exists, and was edited or not written by mqqsig")]
    Exists,
    /// The system refused a read or a write.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Another of these errors, with the file that it is about.
    #[error("{}: {cause}", shown(path))]
    File {
        /// The file or folder.
        path: PathBuf,
        /// What went wrong with it.
        cause: Box<Error>,
    },
}

impl Error {
    pub(crate) fn at(path: impl Into<PathBuf>, cause: impl Into<Self>) -> Self {
        Self::File { path: path.into(), cause: Box::new(cause.into()) }
    }
}

/// The error for an option, which is spelled as its flag.
pub fn refusal(option: &'static str, cause: String) -> Error {
    Error::Option { option, cause }
}

/// Joins items in the form `a, b or c`.
pub fn any_of(values: impl IntoIterator<Item = impl ToString>) -> String {
    let values: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
    match values.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => values.concat(),
    }
}
