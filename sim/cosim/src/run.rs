//! The course of one `simulate`: the build, a custom core's timing, the power-ups, the long run and the wrapper.

use std::path::{Path, PathBuf};
use std::time::Duration;

use mqqsig_bundle::{Bundle, CoreSpec, Engine, Peripheral, Port};
use mqqsig_frontend::{View, design};
use mqqsig_model::random::Random;
use mqqsig_model::{Key, PublicKey};
use mqqsig_toolchain::{Error as ToolError, VERILATOR, WorkDir, locate};

use crate::bench::{Bench, Deadline, Stop, pace_of};
use crate::cases::Cases;
use crate::simulator::{Destination, PRINTS, Start};
use crate::twin::Twin;
use crate::waveform::Waveform;
use crate::{Error, Mismatch, Options, Output, Report, Simulator, bus, custom, floating, plan};

/// A register that no reset reaches is right by luck after some starts, but hardly after so many.
const POWER_UPS: usize = 16;

/// What all the benches of a run share.
struct Run<'a> {
    key: &'a Key,
    public: &'a PublicKey,
    seed: &'a str,
    lengths: &'a [usize],
    /// It draws the seed of each start's registers.
    registers: Random,
    trace: Option<&'a Path>,
    /// The folder for what the core prints and writes.
    output: &'a Path,
    deadline: Deadline,
    was_cut_short: bool,
}

/// With a `limit` on each bench's time, it also says whether one of them reached it.
pub(crate) fn run(
    bundle: &Bundle,
    key: &Key,
    options: &Options,
    limit: Option<Duration>,
    progress: &mut dyn FnMut(&str),
) -> Result<(Report, bool), Error> {
    let (public, spec) = (bundle.spec().public_key(key)?, bundle.spec());
    let seed = match &options.seed {
        Some(seed) => seed.clone(),
        None => hex::encode(Random::from_os().map_err(Error::NoRandomness)?.bytes(6)),
    };
    let open = |path| Waveform::new(path).map_err(ToolError::at(path));
    let trace = options.trace.as_deref().map(open).transpose()?;
    let (verilator, output) = (locate(VERILATOR)?.version, WorkDir::new("output")?);
    let build = |bundle: &Bundle, ports: &[Port], progress: &mut dyn FnMut(&str)| {
        progress(&format!("building {} with Verilator {verilator}", bundle.spec().top));
        floating::watched(&design(bundle, View::Simulation)?, ports, trace.is_some())
    };

    let library = build(bundle, &spec.ports(), progress)?;
    let mut run = Run {
        key,
        public: &public,
        seed: &seed,
        lengths: &options.lengths,
        registers: Random::new("mqqsig registers", &seed),
        trace: trace.as_ref().map(|it| it.vcd.path()),
        output: output.path(),
        deadline: Deadline::after(limit),
        was_cut_short: false,
    };
    let mut report = match spec.adopted() {
        Some(_) => run.custom_core(&library, spec, options.count, progress)?,
        None => run.core(&library, spec, options.count, progress)?,
    };
    if let (None, Some(Peripheral { wrapper, .. }), Some(wrapped)) =
        (&report.mismatch, spec.peripheral(), mqqsig_bundle::wrapped(bundle))
    {
        let core = run.start(&build(&wrapped, &wrapper.ports(), progress)?)?;
        let count = options.count.unwrap_or_else(|| default_count(spec));
        let length = (count, Deadline::after(limit));
        let (counts, end) =
            bus::run(core, wrapper, spec, run.cases(spec), length, &seed, progress)?;
        (report.wrapper, report.mismatch) = (Some(counts), run.mismatch(end)?);
    }

    let was_cut_short = run.was_cut_short;
    if let (Some(file), Some(path)) = (trace, &options.trace) {
        file.finish().map_err(ToolError::at(path))?;
    }
    let (passed, output) = (report.mismatch.is_none(), kept(&output));
    Ok((Report { passed, seed, verilator, output, ..report }, was_cut_short))
}

impl<'a> Run<'a> {
    fn draw(&mut self) -> u32 {
        self.registers.below(u32::MAX as usize) as u32
    }

    /// Each start writes the waveform and the prints anew, so they show the one that fails, or else the long run.
    fn start_from(&self, library: &Path, registers: u32) -> Result<Simulator, Error> {
        let (trace, output) = (self.trace, Destination::Folder(self.output));
        Simulator::start(library, Start { seed: Some(registers), trace, output })
    }

    fn start(&mut self, library: &Path) -> Result<Simulator, Error> {
        let registers = self.draw();
        self.start_from(library, registers)
    }

    fn bench<'m>(&self, core: Simulator, spec: &'m CoreSpec) -> Result<Bench<'m>, Error> {
        Bench::new(core, spec, self.public, self.seed, self.deadline)
    }

    fn cases<'m>(&self, spec: &'m CoreSpec) -> Cases<'m>
    where
        'a: 'm,
    {
        Cases::new(spec, self.key, self.public, self.seed)
    }

    fn mismatch(&mut self, end: Result<(), Stop>) -> Result<Option<Mismatch>, Error> {
        match end {
            Ok(()) => Ok(None),
            Err(Stop::Mismatch(mismatch)) => Ok(Some(*mismatch)),
            Err(Stop::OutOfTime) => {
                self.was_cut_short = true;
                Ok(None)
            }
            Err(Stop::Error(error)) => Err(error),
        }
    }

    /// Times the core first, since the traffic is sized by its timing.
    fn custom_core(
        &mut self,
        library: &Path,
        spec: &CoreSpec,
        count: Option<usize>,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Report, Error> {
        progress("measuring its timing");
        let core = self.start(library)?;
        let mut bench = self.bench(core, spec)?;
        let mut report = match custom::timed(&mut bench, &mut self.cases(spec)) {
            Ok(measured) => {
                bench.finish()?;
                let timing = measured.adopted().and_then(|it| it.timing.clone());
                Report { timing, ..self.core(library, &measured, count, progress)? }
            }
            Err(stop) => Report { mismatch: self.mismatch(Err(stop))?, ..bench.finish()? },
        };
        if let Some(mismatch) = &mut report.mismatch {
            let core = Simulator::start(library, Start::random(self.draw()))?;
            custom::explain(mismatch, &mut self.bench(core, spec)?, &mut self.cases(spec));
        }
        Ok(report)
    }

    fn core(
        &mut self,
        library: &Path,
        spec: &CoreSpec,
        count: Option<usize>,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Report, Error> {
        let (count, mut cases) = (count.unwrap_or_else(|| default_count(spec)), self.cases(spec));
        let mut power_up = plan::PowerUp::new(spec, &mut cases, self.seed);
        // An output that nothing drives has one random value from each start, so a custom core gets all the starts.
        let starts = if spec.adopted().is_some() { POWER_UPS } else { (count / 30).min(POWER_UPS) };
        for _ in 0..starts {
            let core = self.start(library)?;
            let mut bench = self.bench(core, spec)?;
            if let Some(mut found) = self.mismatch(power_up.run(&mut bench, &mut cases))? {
                found.wrong_result.iter_mut().for_each(|it| it.alone = true);
                return Ok(Report { mismatch: Some(found), ..bench.finish()? });
            }
        }
        let (registers, mut twin) = (self.draw(), None);
        if spec.engine() == Some(Engine::Runtime) {
            // Verilator has one random generator for all its models, so the twin draws its unknown values before the
            // core's start seeds that generator again. An error here is ignored, since it recurs at the first edge.
            let start =
                Start { output: Destination::Folder(self.output), ..Start::random(registers) };
            let _ = twin.insert(Simulator::start(library, start)?).eval();
        }
        let mut bench = self.bench(self.start_from(library, registers)?, spec)?;
        bench.twin = twin.map(|core| Twin::new(core, spec, self.seed)).transpose()?;
        let mismatch =
            self.mismatch(plan::run(&mut bench, cases, count, self.lengths, self.seed, progress))?;
        Ok(Report { mismatch, ..bench.finish()? })
    }
}

/// Moves what a core printed and wrote to the cache's logs.
fn kept(folder: &WorkDir) -> Vec<Output> {
    let files = folder.path().read_dir().into_iter().flatten().flatten();
    let files = files.filter(|file| file.metadata().is_ok_and(|it| it.len() > 0));
    let mut names: Vec<PathBuf> = files.map(|file| file.file_name().into()).collect();
    names.sort();
    let keep = |name: PathBuf| {
        let path = folder.keep(&name, "core")?;
        Some(Output {
            name: Some(name.to_string_lossy().into_owned()).filter(|it| it != PRINTS),
            path,
        })
    };
    names.into_iter().take(20).filter_map(keep).collect()
}

/// The two smaller counts are still enough for every bit position and every length of message.
fn default_count(spec: &CoreSpec) -> usize {
    match spec.signs() {
        true if pace_of(spec).interval > 1000.0 => 500,
        true => 10_000,
        false => 1_000,
    }
}
