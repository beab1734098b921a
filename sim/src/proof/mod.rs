//! Proves a core right for every input, and for every pattern of gaps and stalls.
//!
//! Yosys reads the bundle's Verilog. The control's reachable states are found with BDDs, and the
//! handshake is checked in each. One frame then goes through the data logic as polynomials over
//! GF(2), by every route that those states allow, while all other data is unknown. Last, Yosys
//! proves the handshake by induction. docs/proof.md has the claims and their limits.
//!
//! ```
//! use mqqsig_hdl::{Architecture, generate};
//! use mqqsig_model::{Key, Params, SecretKey};
//! use mqqsig_sim::proof::{Options, prove};
//!
//! let key = Key::Secret(SecretKey::from_seed(Params::default(), "a lecture"));
//! let bundle = generate(&key, &mqqsig_hdl::Options::new(Architecture::Compact))?;
//! let report = prove(&bundle, &key, &Options::default(), &mut |_step| ())?;
//! assert!(report.proved, "{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod bdd;
mod blif;
mod circuit;
mod control;
mod follow;
mod harness;
mod hints;
mod induction;
mod limits;
mod linear;
mod partition;
mod polynomial;
mod reach;
mod read;
mod report;
mod routes;
mod slice;
mod spec;
mod table;
mod witness;

use mqqsig_hdl::{Architecture, Bundle, Input};
use mqqsig_model::Key;
use mqqsig_toolchain::WorkDir;

use self::control::Control;
use self::harness::Harness;
use self::induction::Induction;
pub use self::report::{Counterexample, Report};
use self::routes::Routes;
use self::spec::{Model, Spec};

/// How to prove a core.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Prove the netlist that Yosys maps to ECP5 LUTs. For the `algebraic` and `compact` signers.
    pub mapped: bool,
}

/// Why no proof could be tried. A core that is not proved is a [`Report`], not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The key is not the bundle's, or is public where a signer needs the secret one.
    #[error(transparent)]
    Key(mqqsig_hdl::Error),
    /// [`Options::mapped`] does not apply to this architecture.
    #[error("--mapped: it applies to the algebraic and compact signers, and this core is {0}")]
    Mapped(Architecture),
    /// Yosys is missing, cannot read the Verilog, or was interrupted.
    #[error(transparent)]
    Tool(#[from] mqqsig_toolchain::Error),
}

/// What ends a proof early.
#[derive(Debug)]
enum Stop {
    NotProved(String),
    Failed(Box<mqqsig_toolchain::Error>),
}

impl Stop {
    fn because(reason: impl Into<String>) -> Self {
        Self::NotProved(reason.into())
    }

    fn reason(self) -> Result<String, Error> {
        match self {
            Self::NotProved(reason) => Ok(reason),
            Self::Failed(error) => Err(Error::Tool(*error)),
        }
    }
}

impl From<mqqsig_toolchain::Error> for Stop {
    fn from(error: mqqsig_toolchain::Error) -> Self {
        Self::Failed(error.into())
    }
}

/// Proves the bundle's Verilog, as it is now, against the golden model. A verifier needs only the
/// public key. `progress` is told of each step as it begins.
pub fn prove(
    bundle: &Bundle,
    key: &Key,
    options: &Options,
    progress: &mut dyn FnMut(&str),
) -> Result<Report, Error> {
    let manifest = bundle.manifest();
    let public = crate::checked_public_key(bundle, key).map_err(Error::Key)?;
    let model = match (manifest.architecture.is_signer(), key) {
        (false, _) => Model::Verifier(&public),
        (true, Key::Secret(key)) => Model::Signer(key),
        (true, Key::Public(_)) => return Err(Error::Key(mqqsig_hdl::Error::NeedsSecretKey)),
    };
    if options.mapped
        && !matches!(manifest.architecture, Architecture::Algebraic | Architecture::Compact)
    {
        return Err(Error::Mapped(manifest.architecture));
    }
    let not_proved = |reason| Report::not_proved(manifest, options.mapped, reason);
    let uncovered = |what| {
        not_proved(format!(
            "the proof does not cover {what}; check this core with `mqqsig simulate`"
        ))
    };
    if manifest.architecture == Architecture::Streamed {
        return Ok(uncovered("the streamed verifier"));
    }
    if manifest.input != Input::Digest {
        return Ok(uncovered("message input, or the hash"));
    }

    progress(if options.mapped {
        "mapping the core to LUTs with Yosys"
    } else {
        "reading the Verilog with Yosys"
    });
    let work = WorkDir::new("prove")?;
    let read = read::design(&work, bundle, options.mapped)
        .and_then(|design| Ok((Harness::new(&design, manifest)?, Spec::new(model)?)));
    let (harness, mut spec) = match read {
        Ok(read) => read,
        Err(stop) => return Ok(not_proved(stop.reason()?)),
    };
    let report = match argue(&work, &harness, &mut spec, progress) {
        Ok(most_frames) => return Ok(Report::proved(manifest, options.mapped, most_frames)),
        Err(stop) => not_proved(stop.reason()?),
    };
    progress("looking for a failing input");
    Ok(Report { counterexample: witness::search(&harness, model, spec.suspects())?, ..report })
}

/// Gives the most frames in flight for which Yosys, too, has proved the handshake.
fn argue(
    work: &WorkDir,
    harness: &Harness,
    spec: &mut Spec,
    progress: &mut dyn FnMut(&str),
) -> Result<Option<usize>, Stop> {
    progress("finding the control's states");
    let mut control = Control::new(harness)?;
    let reached = reach::reachable(harness, &mut control)?;
    progress("checking that the core never hangs");
    reach::check_progress(harness, &mut control, reached)?;
    let induction = Induction::new(harness, &mut control, reached)?;
    progress("tracing the routes of a frame");
    let routes = Routes::find(harness, &mut control, reached)?;
    progress("following a frame as polynomials");
    follow::follow(harness, &mut control, &routes, spec)?;
    progress("proving the handshake by Yosys's induction");
    induction.prove(work)?;
    Ok(induction.most_frames)
}
