//! Turns an MQQ-SIG key into a Verilog core. This crate runs no tool.
//!
//! **The scheme is broken**: use it for research, teaching and benchmarking only. A signer's
//! Verilog is the secret key, unless it is [`Architecture::Runtime`].
//!
//! ```
//! use mqqsig_hdl::{Architecture, Options, generate};
//! use mqqsig_model::{Key, Params, SecretKey};
//!
//! let key = Key::Secret(SecretKey::from_seed(Params::default(), "a lecture"));
//! let mut options = Options::new(Architecture::Algebraic);
//! options.name = Some("my_signer".into());
//! let bundle = generate(&key, &options)?;
//! assert_eq!(bundle.manifest().interval, 1.0);
//! # let folder = tempfile::tempdir().unwrap();
//! # let folder = folder.path();
//! bundle.write(folder.join("signer"), false)?;
//! # Ok::<(), mqqsig_hdl::Error>(())
//! ```

mod arch;
#[cfg(feature = "rust-hdl")]
pub mod block;
mod emit;
mod hash;
mod name;
mod netlist;
mod options;
mod package;
mod properties;
mod settle;
mod shell;
mod stage;
mod triangular;
mod verilog;

pub use emit::{generate, generate_with, generate_without_key};
#[doc(inline)]
pub use mqqsig_bundle::{
    Architecture, Bundle, Error, HashArch, Input, Manifest, MeasuredTiming, Port, Source, Wrapper,
};
pub use name::reserved_by;
pub use options::Options;

/// What the command line and the proof know of the generator. None of it is stable.
#[doc(hidden)]
pub mod catalog {
    pub use crate::arch::{Description, describe};
    pub use crate::hash::{HashDescription, Rounds, describe_hash};
    pub use crate::options::{knob, knob_flags};
    pub use crate::properties::PROPERTIES;
}
