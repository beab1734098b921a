//! Co-simulation: the emitted Verilog in Verilator, against the plain model, cycle by cycle.

mod bench;
mod bus;
mod cases;
mod drivers;
mod layout;
mod monitor;
mod plan;
mod report;
mod waveform;

use std::path::{Path, PathBuf};

use mqqsig_hdl::Bundle;
use mqqsig_model::Key;
use mqqsig_model::random::Random;
use mqqsig_toolchain::{Error as ToolError, VERILATOR, locate};
pub use report::{Mismatch, Report, WrapperReport};

use self::bench::{Bench, Stop};
use self::cases::Cases;
use self::waveform::Waveform;
use crate::verilate::verilate;
use crate::{Error, Simulator};

/// The choices for [`simulate`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The least number of results to check: by default 10,000 signatures or 1,000 verdicts. A bus
    /// wrapper then gets a tenth as many, and at least 12.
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
    let public = bundle.public_key(key)?;
    let (manifest, signs) = (bundle.manifest(), bundle.manifest().architecture.is_signer());
    let seed = match &options.seed {
        Some(seed) => seed.clone(),
        None => {
            hex::encode(Random::from_os().map_err(ToolError::at(Path::new("getrandom")))?.bytes(6))
        }
    };
    let cases = Cases::new(manifest, key, &public, &seed)?;
    let trace = options
        .trace
        .as_deref()
        .map(|path| Waveform::new(path).map_err(ToolError::at(path)))
        .transpose()?;

    let verilator = locate(VERILATOR)?.version;
    let registers = Random::new("mqqsig registers", &seed).below(u32::MAX as usize) as u32;
    let start = |bundle: &Bundle, progress: &mut dyn FnMut(&str)| {
        progress(&format!("building {} with Verilator {verilator}", bundle.manifest().top));
        let library = verilate(&bundle.verilog().map_err(ToolError::from)?, trace.is_some())?;
        Simulator::open(&library, registers, trace.as_ref().map(|it| it.vcd.path()))
    };

    let core = start(bundle, progress)?;
    let mut bench = Bench::new(core, manifest, &public, &seed)?;
    let count = options.count.unwrap_or(match manifest.architecture {
        // Each of its signatures takes thousands of clocks.
        mqqsig_hdl::Architecture::Runtime => 500,
        _ if signs => 10_000,
        _ => 1_000,
    });
    let mismatch = mismatch(plan::run(&mut bench, cases, count, &seed, progress))?;
    let mut report = Report { mismatch, ..bench.finish()? };

    if let (None, Some(wrapper), Some(wrapped)) =
        (&report.mismatch, manifest.wrapper, bundle.wrapped())
    {
        let core = start(&wrapped, progress)?;
        let (cases, count) = (Cases::new(manifest, key, &public, &seed)?, (count / 10).max(12));
        let (counts, mismatch) = bus::run(core, wrapper, manifest, cases, count, &seed, progress)?;
        (report.wrapper, report.mismatch) = (Some(counts), mismatch);
    }
    if let (Some(file), Some(path)) = (trace, &options.trace) {
        file.finish().map_err(ToolError::at(path))?;
    }
    Ok(Report { passed: report.mismatch.is_none(), seed, verilator, ..report })
}

/// The mismatch that ended a run, if one did.
fn mismatch(end: Result<(), Stop>) -> Result<Option<Mismatch>, Error> {
    match end {
        Ok(()) => Ok(None),
        Err(Stop::Mismatch(mismatch)) => Ok(Some(*mismatch)),
        Err(Stop::Error(error)) => Err(error),
    }
}
