//! Judges a core against the golden model, by co-simulation in Verilator and by proof.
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
mod cosim;
mod error;
pub mod proof;
mod simulator;
mod verilate;

pub use build_script::link;
pub use cosim::{Mismatch, Options, Report, simulate};
pub use error::Error;
pub use simulator::{Pin, Simulator};
#[doc(hidden)]
pub use verilate::verilog_of;

/// The plain model's public key, if it is the bundle's. It is slow to derive, so that is done once.
fn checked_public_key(
    bundle: &mqqsig_hdl::Bundle,
    key: &mqqsig_model::Key,
) -> Result<mqqsig_model::PublicKey, mqqsig_hdl::Error> {
    let public = key.public_key().into_owned();
    bundle.check_key(&mqqsig_model::Key::Public(public.clone()))?;
    Ok(public)
}
