//! Co-simulation: the emitted Verilog in Verilator, against the plain model, cycle by cycle.
//!
//! Use it through `mqqsig-sim`, which exports all that is stable here.

mod bench;
mod bus;
mod cases;
#[doc(hidden)]
pub mod custom;
mod drivers;
mod error;
#[doc(hidden)]
pub mod guard;
mod layout;
mod monitor;
mod plan;
#[doc(hidden)]
pub mod power;
mod report;
mod simulator;
mod twin;
mod verilate;
mod waveform;

use std::path::{Path, PathBuf};
use std::time::Duration;

use mqqsig_hdl::{Architecture, Bundle, Input, KeySource, Manifest};
use mqqsig_model::Key;
use mqqsig_model::random::Random;
use mqqsig_toolchain::{Error as ToolError, VERILATOR, locate};

use self::bench::{Bench, Deadline, Stop};
use self::cases::Cases;
pub use self::error::Error;
#[doc(hidden)]
pub use self::report::WrongResult;
pub use self::report::{Mismatch, Report, WrapperReport};
pub use self::simulator::{Pin, Simulator};
use self::twin::Twin;
#[doc(hidden)]
pub use self::verilate::verilate;
use self::waveform::Waveform;

/// A register that no reset reaches is right by luck after some starts, but hardly after so many.
const POWER_UPS: usize = 16;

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
    if let Some(core) = lacks_secret(bundle.manifest(), key) {
        bundle.check_key(key)?;
        return Err(Error::NeedsSecretKey(core));
    }
    Ok(run(bundle, key, options, None, progress)?.0)
}

/// The kind of core, if its cases need the secret key and `key` is the public one.
fn lacks_secret(manifest: &Manifest, key: &Key) -> Option<&'static str> {
    match key {
        Key::Secret(_) => None,
        Key::Public(_) if manifest.architecture.is_signer() => Some("a signer"),
        Key::Public(_) => (manifest.input == Input::Message).then_some("a message verifier"),
    }
}

/// With a `limit` on each bench's time, it also says whether one of them reached it.
fn run(
    bundle: &Bundle,
    key: &Key,
    options: &Options,
    limit: Option<Duration>,
    progress: &mut dyn FnMut(&str),
) -> Result<(Report, bool), Error> {
    let public = bundle.public_key(key)?;
    let manifest = bundle.manifest();
    let seed = match &options.seed {
        Some(seed) => seed.clone(),
        None => {
            hex::encode(Random::from_os().map_err(ToolError::at(Path::new("getrandom")))?.bytes(6))
        }
    };
    let open = |path| Waveform::new(path).map_err(ToolError::at(path));
    let trace = options.trace.as_deref().map(open).transpose()?;

    let verilator = locate(VERILATOR)?.version;
    let mut registers = Random::new("mqqsig registers", &seed);
    let mut draw = || registers.below(u32::MAX as usize) as u32;
    let build = |bundle: &Bundle, progress: &mut dyn FnMut(&str)| {
        progress(&format!("building {} with Verilator {verilator}", bundle.manifest().top));
        verilate(&bundle.verilog().map_err(ToolError::from)?, trace.is_some())
    };
    let start = |library: &Path, registers| {
        Simulator::open(library, registers, trace.as_ref().map(|it| it.vcd.path()))
    };

    let library = build(bundle, progress)?;
    let (deadline, mut was_cut_short) = (Deadline::after(limit), false);
    let mut mismatch = |end| match end {
        Ok(()) => Ok(None),
        Err(Stop::Mismatch(mismatch)) => Ok(Some(*mismatch)),
        Err(Stop::OutOfTime) => {
            was_cut_short = true;
            Ok(None)
        }
        Err(Stop::Error(error)) => Err(error),
    };
    let (mut measured, mut failed) = (None, None);
    if manifest.custom.is_some() {
        progress("measuring its timing");
        let mut bench = Bench::new(start(&library, draw())?, manifest, &public, &seed, deadline)?;
        let timed = custom::timed(&mut bench, &mut Cases::new(manifest, key, &public, &seed));
        let mismatch = mismatch(timed.map(|manifest| measured = Some(manifest)))?;
        let report = Report { mismatch, ..bench.finish()? };
        failed = measured.is_none().then_some(report);
    }
    let manifest = measured.as_ref().unwrap_or(manifest);
    let count = options.count.unwrap_or_else(|| default_count(manifest));
    let mut cases = Cases::new(manifest, key, &public, &seed);
    let mut power_up = plan::PowerUp::new(manifest, &mut cases, &seed);
    let mut report = 'run: {
        if let Some(report) = failed {
            break 'run report;
        }
        // Each start writes the waveform anew, so it shows the one that fails, or else the long run.
        for _ in 0..(count / 30).min(POWER_UPS) {
            let mut bench =
                Bench::new(start(&library, draw())?, manifest, &public, &seed, deadline)?;
            if let Some(mut found) = mismatch(power_up.run(&mut bench, &mut cases))? {
                found.wrong_result.iter_mut().for_each(|it| it.alone = true);
                let mismatch = Some(found);
                break 'run Report { mismatch, ..bench.finish()? };
            }
        }
        let (registers, mut twin) = (draw(), None);
        if manifest.architecture.describe().key == KeySource::Memory {
            // Verilator has one random generator for all its models, so the twin draws its unknown values before the
            // core's start seeds that generator again. An error here is ignored, since it recurs at the first edge.
            let _ = twin.insert(Simulator::open(&library, registers, None)?).eval();
        }
        let mut bench =
            Bench::new(start(&library, registers)?, manifest, &public, &seed, deadline)?;
        bench.twin = twin.map(|core| Twin::new(core, manifest, &seed)).transpose()?;
        let mismatch = mismatch(plan::run(&mut bench, cases, count, &seed, progress))?;
        Report { mismatch, ..bench.finish()? }
    };

    report.timing = measured.as_ref().and_then(|it| it.custom.clone()?.timing);
    if let (Architecture::CustomSigner, Key::Secret(secret)) = (manifest.architecture, key)
        && let Some(wrong) = report.mismatch.as_mut().filter(|it| it.wrong_result.is_some())
    {
        let core = Simulator::open(&library, draw(), None)?;
        let mut bench = Bench::new(core, manifest, &public, &seed, deadline)?;
        let mut cases = Cases::new(manifest, key, &public, &seed);
        wrong.likely_cause = custom::likely_slip(&mut bench, &mut cases, secret);
    }
    if let (None, Some(wrapper), Some(wrapped)) =
        (&report.mismatch, manifest.wrapper, bundle.wrapped())
    {
        let core = start(&build(&wrapped, progress)?, draw())?;
        let (cases, count) = (Cases::new(manifest, key, &public, &seed), (count / 10).max(12));
        let length = (count, Deadline::after(limit));
        let (counts, end) = bus::run(core, wrapper, manifest, cases, length, &seed, progress)?;
        (report.wrapper, report.mismatch) = (Some(counts), mismatch(end)?);
    }
    if let (Some(file), Some(path)) = (trace, &options.trace) {
        file.finish().map_err(ToolError::at(path))?;
    }
    Ok((Report { passed: report.mismatch.is_none(), seed, verilator, ..report }, was_cut_short))
}

/// The two smaller counts are still enough for every bit position and every length of message.
fn default_count(manifest: &Manifest) -> usize {
    match manifest.architecture.is_signer() {
        true if manifest.interval > 1000.0 => 500,
        true => 10_000,
        false => 1_000,
    }
}
