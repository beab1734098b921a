//! Proves a core right for every legal frame, and for every pattern of gaps and stalls.
//!
//! Yosys reads the bundle's Verilog. The control's reachable states are found with BDDs, and the
//! handshake is checked in each. One frame then goes through the data logic as polynomials over
//! GF(2), by every route that those states allow, while all other data is unknown. Last, Yosys
//! proves the handshake by induction.
//!
//! A hash, a bus wrapper and an engine that holds no key are proved apart from that, a module at a
//! time, by induction with Z3. docs/proof.md has the claims and their limits.
//!
//! ```
//! use mqqsig_hdl::{Architecture, generate};
//! use mqqsig_model::{Key, Params, SecretKey};
//! use mqqsig_proof::{Options, prove};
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
mod shape;
mod slice;
mod spec;
mod stages;
mod table;
mod witness;

use mqqsig_hdl::{Architecture, Bundle, Input, Manifest, Provable};
use mqqsig_model::Key;
use mqqsig_toolchain::WorkDir;

use self::control::Control;
use self::harness::Harness;
use self::induction::Induction;
use self::read::Form;
pub use self::report::{Counterexample, Report, Verdict};
use self::routes::Routes;
use self::spec::{Model, Spec};
use self::stages::Ledger;

/// How to prove a core.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// After the Verilog, also prove the netlist that Yosys maps it to on an ECP5. Only some
    /// architectures allow it.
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
    #[error(
        "a mapped netlist can be proved for {can}, and this core is {0}",
        can = Architecture::list(|it| it.describe().provable == Provable::Mapped)
    )]
    Mapped(Architecture),
    /// Yosys or Z3 is missing, Yosys cannot read the Verilog, or the proof was interrupted.
    #[error(transparent)]
    Tool(#[from] mqqsig_toolchain::Error),
}

/// Why a proof ended early.
#[derive(Debug)]
enum Stop {
    /// Some run of the core certainly breaks a claim.
    Wrong(String),
    /// The proof cannot go on, and the core may still be right.
    GaveUp(String),
    Failed(Box<mqqsig_toolchain::Error>),
}

impl Stop {
    fn gave_up(reason: impl Into<String>) -> Self {
        Self::GaveUp(reason.into())
    }

    fn report(self, manifest: &Manifest, mapped: bool) -> Result<Report, Error> {
        let (verdict, reason) = match self {
            Self::Wrong(reason) => (Verdict::Wrong, reason),
            Self::GaveUp(reason) => (Verdict::GaveUp, reason),
            Self::Failed(error) => return Err(Error::Tool(*error)),
        };
        Ok(Report::new(manifest, mapped, verdict, Some(reason)))
    }
}

impl From<mqqsig_toolchain::Error> for Stop {
    fn from(error: mqqsig_toolchain::Error) -> Self {
        Self::Failed(error.into())
    }
}

/// A step of a proof, as it begins.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub what: &'a str,
    /// The parts of it that are done, and all of them.
    pub count: Option<(usize, usize)>,
}

/// Proves the bundle's Verilog, as it is now, against the golden model. A verifier needs only the
/// public key. `progress` is told of each step as it begins.
pub fn prove(
    bundle: &Bundle,
    key: &Key,
    options: &Options,
    progress: &mut dyn FnMut(&str),
) -> Result<Report, Error> {
    prove_in_steps(bundle, key, options, &mut |step| progress(step.what))
}

/// The same, with counts for a progress bar.
#[doc(hidden)]
pub fn prove_in_steps(
    bundle: &Bundle,
    key: &Key,
    options: &Options,
    progress: &mut dyn FnMut(Step),
) -> Result<Report, Error> {
    let (manifest, mapped) = (bundle.manifest(), options.mapped);
    let public = bundle.public_key(key).map_err(Error::Key)?;
    let (architecture, provable) =
        (manifest.architecture, manifest.architecture.describe().provable);
    if mapped && provable != Provable::Mapped {
        return Err(Error::Mapped(architecture));
    }
    let model = match (provable, architecture.is_signer(), key) {
        (Provable::Stages, ..) => None,
        (_, false, _) => Some(Model::Verifier(&public)),
        (_, true, Key::Secret(key)) => Some(Model::Signer(key)),
        (_, true, Key::Public(_)) => return Err(Error::Key(mqqsig_hdl::Error::NeedsSecretKey)),
    };
    if mapped && manifest.input != Input::Digest {
        let reason = "a mapped netlist has lost the names that the proof of a hash needs";
        return Stop::gave_up(reason).report(manifest, mapped);
    }

    let mut ledger = Ledger::default();
    let tell = &mut |what: &str| progress(Step { what, count: None });
    // Mapping chooses a value for each `x`, relies on initial values and settles driver conflicts.
    // It could hide any of those faults, so the Verilog itself is always proved first.
    tell("reading the Verilog with Yosys");
    let form = Form::Verilog { allow_primitives: mapped };
    let mut engine = prove_form(bundle, model, form, &mut ledger, tell)?;
    if mapped && engine.as_ref().is_some_and(|report| report.proved) {
        tell("mapping the core to LUTs with Yosys");
        engine = prove_form(bundle, model, Form::Mapped, &mut ledger, tell)?.map(|report| {
            let reason = report.reason.as_ref().map(|reason| format!("after mapping, {reason}"));
            Report { reason, ..report }
        });
    }

    let has_engine = engine.as_ref().is_some_and(|report| report.proved);
    let report = match engine {
        Some(report) if !report.proved => report,
        engine => match ledger.add_wrapper(bundle).and_then(|()| ledger.prove(bundle, progress)) {
            Err(stop) => stop.report(manifest, mapped)?,
            Ok(()) => engine.unwrap_or_else(|| Report::proved(manifest, mapped, None)),
        },
    };
    Ok(Report { mapped, ..report }.with_parts(manifest, has_engine, ledger))
}

/// Proves all of the core but its hash, whose parts go into `ledger`. With no `model` the engine's
/// go there too, and it has a report only if it cannot find them.
fn prove_form(
    bundle: &Bundle,
    model: Option<Model>,
    form: Form,
    ledger: &mut Ledger,
    progress: &mut dyn FnMut(&str),
) -> Result<Option<Report>, Error> {
    let (manifest, mapped) = (bundle.manifest(), form == Form::Mapped);
    let work = WorkDir::new("prove")?;
    let read =
        read::design(&work, bundle, form, &stages::instances(manifest)).and_then(|mut design| {
            harness::check_ports(&design, manifest)?;
            ledger.add_core(&work, &mut design, manifest)?;
            let Some(model) = model else { return Ok(None) };
            let harness = Harness::new(&design, manifest)?;
            Ok(Some((Spec::new(model, harness.shape.has_mark)?, harness, model)))
        });
    let (mut spec, harness, model) = match read {
        Ok(Some(read)) => read,
        Ok(None) => return Ok(None),
        Err(stop) => return stop.report(manifest, mapped).map(Some),
    };
    // A wrong core can keep the BDDs busy for many minutes. Once an input has failed, they only look for a reason.
    // These are enough frames for a stall to back up far into a pipeline.
    let failed = witness::search(&harness, model, Vec::new(), 96)?;
    let budget = if failed.is_some() { limits::BDD_STEPS_IF_WRONG } else { limits::BDD_STEPS };
    let report = match check_claims(&work, &harness, &mut spec, budget, progress) {
        Ok(most_frames) => return Ok(Some(Report::proved(manifest, mapped, most_frames))),
        Err(stop) => stop.report(manifest, mapped)?,
    };
    progress("looking for a failing input");
    Ok(Some(match witness::search(&harness, model, spec.suspects(), 512)?.or(failed) {
        None => report,
        counterexample => Report { verdict: Verdict::Wrong, counterexample, ..report },
    }))
}

/// Returns the bound on frames in flight that Yosys's induction needed, if any. No claim rests on
/// that induction: the steps before it prove them all, with no bound.
fn check_claims(
    work: &WorkDir,
    harness: &Harness,
    spec: &mut Spec,
    budget: limits::Limit,
    progress: &mut dyn FnMut(&str),
) -> Result<Option<usize>, Stop> {
    progress("checking the handshake in every state of the control");
    let mut control = Control::new(harness, budget)?;
    let reached = reach::check_handshake(harness, &mut control)?;
    let induction = Induction::new(harness, &mut control, reached)?;
    progress("tracing the routes of a frame");
    let routes = Routes::find(harness, &mut control, reached)?;
    progress("following a frame as polynomials");
    follow::follow(harness, &mut control, &routes, spec)?;
    if harness.shape.has_mark {
        spec.mark();
        follow::follow(harness, &mut control, &routes, spec)
            .map_err(|_| Stop::gave_up("an impossible frame may get another verdict than 0"))?;
    }
    progress("confirming the handshake by Yosys's induction");
    induction.prove(work)?;
    Ok(induction.most_frames)
}
