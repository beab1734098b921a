//! A core's clock rate: routed in the harness with several seeds, and the median taken.

use std::num::NonZero;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;

use super::{Netlist, Placement, Routed};
use crate::Error;

/// A core, routed once for each seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// The logic cells that nextpnr packs, with the harness's.
    pub logic_cells: u64,
    /// The runs, by seed. There is at least one.
    pub runs: Vec<Routed>,
}

impl Measurement {
    /// The two runs in the middle, the slower first. For an odd number they are the same.
    fn middle(&self) -> [&Routed; 2] {
        let mut runs: Vec<_> = self.runs.iter().collect();
        runs.sort_by(|a, b| a.timing.fmax_mhz.total_cmp(&b.timing.fmax_mhz));
        [runs[(runs.len() - 1) / 2], runs[runs.len() / 2]]
    }

    /// The median clock rate.
    pub fn fmax_mhz(&self) -> f64 {
        let [slower, faster] = self.middle().map(|run| run.timing.fmax_mhz);
        ((slower + faster) * 500.0).round() / 1000.0
    }

    /// The run at the median, or just below it.
    pub fn typical(&self) -> &Routed {
        self.middle()[0]
    }
}

impl Netlist {
    /// Routes this core with seeds 1 to `seeds`, `jobs` at a time, and tells `step` how far it is.
    /// Fails with [`Error::TooLarge`] before placing anything, if it is too large.
    pub fn measure(
        &self,
        placement: &Placement,
        seeds: NonZero<u32>,
        jobs: NonZero<usize>,
        step: &(dyn Fn(&str) + Sync),
    ) -> Result<Measurement, Error> {
        self.cells().check_room(placement.target)?;
        step("adding the harness");
        let whole = self.harnessed()?.padded(placement)?;
        let pins = placement.router.pads.as_ref().map_or("", |pads| pads.harness_pins);
        let logic_cells = whole.check_packed(placement, pins, " with the harness")?;

        let (seeds, started, done) = (seeds.get(), AtomicU32::new(0), AtomicU32::new(0));
        let worker = || {
            let mut runs = Vec::new();
            while let Some(seed) = Some(started.fetch_add(1, Relaxed) + 1).filter(|&it| it <= seeds)
            {
                step(&format!("placing and routing, {} of {seeds} seeds done", done.load(Relaxed)));
                let run = whole.route(placement, seed, &[], pins);
                // After a failure the other workers finish their runs, and start no more.
                runs.push(run.inspect_err(|_| started.store(seeds, Relaxed))?);
                done.fetch_add(1, Relaxed);
            }
            Ok(runs)
        };
        let runs: Result<Vec<_>, Error> = thread::scope(|scope| {
            let count = jobs.get().min(seeds as usize);
            let workers: Vec<_> = (0..count).map(|_| scope.spawn(worker)).collect();
            let ends = workers.into_iter().map(|worker| worker.join());
            ends.map(|end| end.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
        });
        let mut runs = runs?.concat();
        runs.sort_by_key(|run| run.seed);
        Ok(Measurement { logic_cells, runs })
    }
}
