//! Co-simulation: the emitted Verilog in Verilator, against the plain model, cycle by cycle.

mod bench;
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
pub use report::{Mismatch, Report};

use self::bench::{Bench, Stop};
use self::cases::Cases;
use self::waveform::Waveform;
use crate::verilate::verilate;
use crate::{Error, Simulator};

/// The choices for [`simulate`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The least number of results to check: by default 10,000 signatures or 1,000 verdicts.
    pub count: Option<usize>,
    /// Text that fixes the whole run. By default it is drawn afresh, and reported.
    pub seed: Option<String>,
    /// Where to write a waveform: FST if its name ends in `.fst`, and otherwise VCD. Only an
    /// earlier waveform is ever replaced.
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
    progress(&format!("building {} with Verilator {verilator}", manifest.top));
    let library = verilate(&bundle.verilog().map_err(ToolError::from)?, trace.is_some())?;
    let registers = Random::new("mqqsig registers", &seed).below(u32::MAX as usize) as u32;
    let core = Simulator::open(&library, registers, trace.as_ref().map(|it| it.vcd.path()))?;

    let mut bench = Bench::new(core, manifest, &public, &seed)?;
    let count = options.count.unwrap_or(match manifest.architecture {
        // Each of its signatures takes thousands of clocks.
        mqqsig_hdl::Architecture::Runtime => 500,
        _ if signs => 10_000,
        _ => 1_000,
    });
    let mismatch = match plan::run(&mut bench, cases, count, &seed, progress) {
        Ok(()) => None,
        Err(Stop::Mismatch(mismatch)) => Some(*mismatch),
        Err(Stop::Error(error)) => return Err(error),
    };
    let report =
        Report { passed: mismatch.is_none(), seed, verilator, mismatch, ..bench.finish()? };
    if let (Some(file), Some(path)) = (trace, &options.trace) {
        file.finish().map_err(ToolError::at(path))?;
    }
    Ok(report)
}
