//! Co-simulation: the emitted Verilog in Verilator, against the plain model, cycle by cycle.
//!
//! Use it through `mqqsig-sim`, which exports all that is stable here.

mod bench;
mod bus;
mod cases;
pub mod custom;
mod drivers;
mod error;
mod floating;
pub mod gates;
pub mod guard;
mod layout;
mod monitor;
mod plan;
mod report;
mod run;
mod shadow;
mod simulator;
mod twin;
mod verilate;
mod waveform;

use std::path::PathBuf;

use mqqsig_bundle::{Bundle, CoreSpec};
use mqqsig_model::Key;

pub use self::error::Error;
pub use self::report::{Load, Mismatch, Output, Report, WrapperReport, WrongResult};
pub use self::simulator::{Pin, Simulator};
pub use self::verilate::verilate;

/// The most bytes in a message of [`Options::lengths`]. A message's beats are all in memory at once.
pub const LONGEST_MESSAGE: usize = 1_000_000;

/// The choices for [`simulate`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The least number of results to check: by default 1,000 verdicts, 10,000 signatures, or 500
    /// that take over 1,000 clocks each. A bus wrapper then gets a tenth as many, and at least 12.
    pub count: Option<usize>,
    /// Text that fixes the whole run. By default it is drawn afresh, and reported.
    pub seed: Option<String>,
    /// Where to write a waveform: FST if its name ends in `.fst`, and otherwise VCD. Only an
    /// earlier waveform is ever replaced. With a bus wrapper it shows that, unless the stream core fails.
    pub trace: Option<PathBuf>,
    /// The lengths in bytes of messages to send back to back as well, each up to 1,000,000. [`Report::lengths`]
    /// then has the rate and the latency under that load. The core must take messages.
    pub lengths: Vec<usize>,
}

/// Runs a bundle's Verilog against the model. `progress` is told each step as it starts.
///
/// A verifier with digest input needs only the public key.
pub fn simulate(
    bundle: &Bundle,
    key: &Key,
    options: &Options,
    progress: &mut dyn FnMut(&str),
) -> Result<Report, Error> {
    if let Some(core) = lacks_secret(bundle.spec(), key) {
        bundle.check_key(key)?;
        return Err(Error::NeedsSecretKey(core));
    }
    if !options.lengths.is_empty() && !bundle.spec().takes_messages() {
        return Err(Error::TakesNoMessages);
    }
    if let Some(&length) = options.lengths.iter().find(|&&it| it > LONGEST_MESSAGE) {
        return Err(Error::TooLong(length));
    }
    Ok(run::run(bundle, key, options, None, progress)?.0)
}

/// The kind of core, if its cases need the secret key and `key` is the public one.
fn lacks_secret(spec: &CoreSpec, key: &Key) -> Option<&'static str> {
    match key {
        Key::Secret(_) => None,
        Key::Public(_) if spec.signs() => Some("a signer"),
        Key::Public(_) => spec.takes_messages().then_some("a message verifier"),
    }
}
