//! Proves a core right for every legal frame, and for every pattern of gaps and stalls.
//!
//! Yosys reads the bundle's Verilog. An engine that holds its key is proved with BDDs and polynomials.
//! A hash, a bus wrapper and an engine that holds no key are proved a module at a time, by induction
//! with Z3. The whole core is simulated too, as a guard on what joins those proofs.
//! docs/proof.md has the claims and their limits.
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

mod circuit;
mod custom;
mod engine;
mod guard;
mod limits;
mod read;
mod report;
mod stages;
mod table;

use std::num::NonZero;

use mqqsig_bundle::{Architecture, Bundle, CoreSpec};
use mqqsig_frontend::{View, as_written, with_safe_names};
use mqqsig_model::Key;
use mqqsig_toolchain::verilog::Verilog;
use mqqsig_toolchain::{WorkDir, YOSYS, locate};

use self::engine::{Model, Shape};
use self::read::{CORE, Form};
pub use self::report::{Counterexample, Report, Verdict};
use self::stages::{Ledger, Row};

/// The architectures that [`Options::mapped`] applies to.
pub const MAPPED: &[Architecture] = &[Architecture::Algebraic, Architecture::Compact];

/// How to prove a core.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// After the Verilog, also prove the netlist that Yosys maps it to on an ECP5. Only some
    /// architectures allow it, and only with digest input.
    pub mapped: bool,
    /// The most solvers that run at once. By default there is one for each processor.
    pub jobs: Option<NonZero<usize>>,
    /// Leaves out the simulation, so that a test can see what the proof finds by itself.
    #[doc(hidden)]
    pub unguarded: bool,
}

/// Why no proof could be tried. A core that is not proved is a [`Report`], not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The key is not the bundle's, or is public where a signer needs the secret one.
    #[error(transparent)]
    Key(mqqsig_bundle::Error),
    /// A custom core does not have the ports that it was adopted with.
    #[error(transparent)]
    Ports(mqqsig_bundle::Error),
    /// [`Options::mapped`] does not apply to this architecture.
    #[error(
        "a mapped netlist can be proved for {can}, and this core is {0}",
        can = Architecture::list(|it| MAPPED.contains(&it))
    )]
    Mapped(Architecture),
    /// [`Options::mapped`] does not apply to a core with a hash.
    #[error("a mapped netlist can be proved only with digest input, and this core takes messages")]
    MappedHash,
    /// The system would not start the thread that simulates the core beside the proof.
    #[error("the thread for the simulation could not be started: {0}")]
    NoThread(std::io::Error),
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
    /// The proof gave up because it reached one of its own limits. The core may still be right.
    Limit(String),
    Failed(Box<mqqsig_toolchain::Error>),
}

impl Stop {
    fn gave_up(reason: impl Into<String>) -> Self {
        Self::GaveUp(reason.into())
    }

    /// Says in which part of the core the proof gave up.
    fn within(self, part: &str) -> Self {
        match self {
            Self::GaveUp(reason) => Self::GaveUp(format!("in {part}, {reason}")),
            Self::Limit(reason) => Self::Limit(format!("in {part}, {reason}")),
            Self::Wrong(_) | Self::Failed(_) => self,
        }
    }

    fn report(self, spec: &CoreSpec) -> Result<Report, Error> {
        let (verdict, reason) = match self {
            Self::Wrong(reason) => (Verdict::Wrong, reason),
            Self::GaveUp(reason) | Self::Limit(reason) => (Verdict::GaveUp, reason),
            Self::Failed(error) => return Err(Error::Tool(*error)),
        };
        Ok(Report::new(spec, verdict, Some(reason)))
    }
}

impl From<mqqsig_toolchain::Error> for Stop {
    fn from(error: mqqsig_toolchain::Error) -> Self {
        Self::Failed(error.into())
    }
}

/// A step of a proof, as it begins.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Step<'a> {
    /// What the proof does now, in words.
    pub what: &'a str,
    /// How many parts of the step are done, and how many it has.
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

/// As [`prove`], with counts for a progress bar.
pub fn prove_in_steps(
    bundle: &Bundle,
    key: &Key,
    options: &Options,
    progress: &mut dyn FnMut(Step),
) -> Result<Report, Error> {
    let (spec, mapped) = (bundle.spec(), options.mapped);
    let public = bundle.spec().public_key(key).map_err(Error::Key)?;
    if mapped && !MAPPED.contains(&spec.architecture()) {
        return Err(Error::Mapped(spec.architecture()));
    }
    let model = match (stages::has_engine(spec), spec.signs(), key) {
        (true, ..) => None,
        (false, false, _) => Some(Model::Verifier(&public)),
        (false, true, Key::Secret(key)) => Some(Model::Signer(key)),
        (false, true, Key::Public(_)) => {
            return Err(Error::Key(mqqsig_bundle::Error::NeedsSecretKey));
        }
    };
    if mapped && spec.takes_messages() {
        return Err(Error::MappedHash);
    }

    // Without this, a missing Yosys would show only after the guard's run.
    locate(YOSYS)?;
    let prove = |progress: &mut dyn FnMut(Step)| {
        let mut parts = || prove_parts(bundle, model, options, progress);
        if spec.adopted().is_some() { custom::attempt(spec, parts) } else { parts() }
    };
    let report = match options.unguarded {
        true => {
            Report { sampled: vec![guard::did_not_run("it was turned off")], ..prove(progress)? }
        }
        false => guard::beside(bundle, key, progress, prove)?,
    };
    Ok(Report { mapped, ..report })
}

/// With no `model`, the engine is proved by induction like the other parts.
fn prove_parts(
    bundle: &Bundle,
    model: Option<Model>,
    options: &Options,
    progress: &mut dyn FnMut(Step),
) -> Result<Report, Error> {
    let (spec, mapped) = (bundle.spec(), options.mapped);
    let verilog = as_written(bundle, View::Synthesis)?;
    let mut ledger = Ledger::default();
    let tell = &mut |what: &str| progress(Step { what, count: None });
    // Mapping chooses a value for each `x`, relies on initial values and settles driver conflicts.
    // It could hide any of those faults, so the Verilog itself is always proved first.
    tell("reading the Verilog with Yosys");
    let form = Form::Verilog { allow_primitives: mapped };
    let mut refusal = prove_form(bundle, &verilog, model, form, &mut ledger, tell)?;
    if mapped && refusal.is_none() {
        tell("mapping the core to LUTs with Yosys");
        let verilog = with_safe_names(verilog);
        refusal = prove_form(bundle, &verilog, model, Form::Mapped, &mut ledger, tell)?;
        for reason in refusal.iter_mut().flat_map(|report| &mut report.reason) {
            reason.insert_str(0, "after mapping, ");
        }
    }

    let has_engine = model.is_some() && refusal.is_none();
    let report = match refusal {
        Some(report) => report,
        None => {
            let noted = ledger.add_wrapper(bundle);
            match noted.and_then(|()| ledger.prove(bundle, options.jobs, progress)) {
                Ok(()) => Report::proved(spec, mapped),
                Err(stop) => stages::with_advice(stop, bundle).report(spec)?,
            }
        }
    };
    Ok(report.with_parts(spec, has_engine, ledger))
}

/// Reads the core, puts its stages into `ledger`, and proves its engine if there is a `model`.
/// Gives a report only if that does not succeed.
fn prove_form(
    bundle: &Bundle,
    verilog: &Verilog,
    model: Option<Model>,
    form: Form,
    ledger: &mut Ledger,
    progress: &mut dyn FnMut(&str),
) -> Result<Option<Report>, Error> {
    let (work, spec) = (WorkDir::new("prove")?, bundle.spec());
    let row = Row::of(spec);
    let mut read = || {
        let shape = Shape::of(spec, row.output);
        let monitor = model.map(|_| shape.monitor(&work)).transpose()?;
        let mut design = read::design(&work, verilog, form, &row.instances(), monitor.as_deref())?;
        if let Some(port) = read::missing_port(&design, CORE, &spec.ports()) {
            return Err(Stop::Wrong(format!("the top module has no {port}")));
        }
        ledger.add_core(&work, &mut design, spec, &row)?;
        Ok((design, shape))
    };
    match (read(), model) {
        (Ok((design, shape)), Some(model)) => {
            engine::prove(&work, design, (spec, shape), model, progress)
        }
        (Ok(_), None) => Ok(None),
        (Err(stop), _) => stages::with_advice(stop, bundle).report(spec).map(Some),
    }
}
