//! Cores that someone else wrote: their ports are read, and their timing is measured and not predicted.

mod slips;

use std::path::Path;

use mqqsig_hdl::{Architecture, Bundle, Input, Manifest, MeasuredTiming, Port, Source, adopt};
use mqqsig_model::{Key, PublicKey, SecretKey};
use mqqsig_toolchain::Error as ToolError;

pub(crate) use self::slips::likely_slip;
use crate::bench::{Bench, Deadline, Stop};
use crate::cases::{Case, Cases};
use crate::{Error, Mismatch, Simulator, verilate};

/// The clocks that each of the two measurements may take, unless its fewest frames take more.
const BUDGET: usize = 200_000;
const SEED: &str = "measure";

/// A bundle of the module `top` in `dir`, with no timing yet, and the outputs of `top` that nothing
/// checks. If two files declare the same name, a `listed` file wins.
pub fn adopt(
    dir: &Path,
    top: &str,
    architecture: Architecture,
    key: &PublicKey,
    listed: &[String],
) -> Result<(Bundle, Vec<Port>), Error> {
    let files = adopt::sources(dir, top, listed)?;
    let sources: Result<Vec<_>, _> = files.iter().map(|name| Source::read(dir, name)).collect();
    let design = Source::gather(top, &sources?, dir).map_err(ToolError::from)?;
    let mut ports = Simulator::open(&verilate(&design, false)?, 1, None)?.ports();
    let manifest = adopt::describe(top, files, architecture, key, &ports)?;
    ports.retain(|port| !manifest.has_port(&port.name));
    Ok((Bundle::in_folder(dir, manifest)?, ports))
}

/// Times a custom core on random frames, whatever its results are. The inner error says how it broke
/// the rules of a stream, or that it hangs.
pub fn measure(bundle: &Bundle) -> Result<Result<MeasuredTiming, Mismatch>, Error> {
    let manifest = bundle.manifest();
    let key = Key::Secret(SecretKey::from_seed(manifest.params(), SEED));
    let public = key.public_key();
    let library = verilate(&bundle.verilog().map_err(ToolError::from)?, false)?;
    let core = Simulator::open(&library, 1, None)?;
    let mut bench = Bench::new(core, manifest, &public, SEED, Deadline::after(None))?;
    let mut cases = Cases::new(manifest, &key, &public, SEED);
    cases.takes_any_result = true;
    match time(&mut bench, &mut cases) {
        Ok(timing) => Ok(Ok(timing)),
        Err(Stop::Mismatch(mismatch)) => Ok(Err(*mismatch)),
        Err(Stop::Error(error)) => Err(error),
        Err(Stop::OutOfTime) => unreachable!("this bench has no deadline"),
    }
}

/// A copy of a custom core's manifest with the timing that a bench finds, by which a plan can size its traffic.
pub(crate) fn timed(bench: &mut Bench, cases: &mut Cases) -> Result<Manifest, Stop> {
    let mut manifest = bench.manifest.clone();
    manifest.set_timing(Some(time(bench, cases)?));
    if manifest.input == Input::Message {
        let block = manifest.longest(2) - manifest.longest(1);
        let (latency, _) = after_reset(bench, [cases.good(55 + 4 * block)])?;
        manifest.block_bytes = Some(block);
        manifest.block_cycles = Some(latency.saturating_sub(manifest.latency).div_ceil(4));
    }
    Ok(manifest)
}

fn time(bench: &mut Bench, cases: &mut Cases) -> Result<MeasuredTiming, Stop> {
    cases.secret().iter().for_each(|key| bench.store_key(&key.to_raw()));
    // Each run starts from a reset, so only its data can make it differ from another. A second
    // frame shows how long the core stays busy after a result.
    let (mut runs, start) = (Vec::new(), bench.report.cycles);
    while runs.len() < 8 || runs.len() < 64 && bench.report.cycles - start < BUDGET {
        runs.push(after_reset(bench, [cases.timed(), cases.timed()])?);
    }
    let frames = (BUDGET / runs[0].1[1].max(1)).clamp(16, 512);
    let (_, ends) = after_reset(bench, (0..frames).map(|_| cases.timed()))?;
    // The first quarter is left out, since the core is still filling.
    let steady = &ends[frames / 4..];
    let interval = (steady[steady.len() - 1] - steady[0]) as f64 / (steady.len() - 1) as f64;

    let latencies = || runs.iter().map(|run| run.0);
    let mut timing = MeasuredTiming::default();
    timing.least_latency = latencies().min().unwrap_or(0);
    timing.most_latency = latencies().max().unwrap_or(0);
    timing.interval = (100.0 * interval).round() / 100.0;
    (timing.varies, timing.frames) = (runs.iter().any(|run| *run != runs[0]), runs.len());
    Ok(timing)
}

/// Resets the core, and sends frames back to back. Gives the first one's latency, and the clocks from
/// the reset to the end of each result.
fn after_reset(
    bench: &mut Bench,
    frames: impl IntoIterator<Item = Case>,
) -> Result<(usize, Vec<usize>), Stop> {
    bench.reset_for(1)?;
    let (start, before) = (bench.report.cycles, bench.answered());
    frames.into_iter().for_each(|case| bench.send(case, None));
    let (mut latency, mut ends) = (None, Vec::new());
    while bench.is_busy() {
        bench.step()?;
        latency = latency.or(bench.latency());
        ends.resize(bench.answered() - before, bench.report.cycles - start);
    }
    Ok((latency.unwrap_or(0), ends))
}
