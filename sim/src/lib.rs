//! Judges a core against the golden model, by co-simulation in Verilator.
//!
//! ```no_run
//! use mqqsig_hdl::Bundle;
//! use mqqsig_model::Key;
//! use mqqsig_sim::{Options, simulate};
//!
//! let (bundle, key) = (Bundle::load("signer")?, Key::load("alice.key")?);
//! let report = simulate(&bundle, &key, &Options::default(), &mut |_step| {})?;
//! assert!(report.mismatch.is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To drive a core clock by clock from your own tests, see [`link`].

mod build_script;

pub use build_script::link;
#[doc(inline)]
pub use mqqsig_cosim::{
    Error, Load, Mismatch, Options, Output, Pin, Report, Simulator, WrapperReport, simulate,
};
#[doc(inline)]
pub use mqqsig_proof as proof;
