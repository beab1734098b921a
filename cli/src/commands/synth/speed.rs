//! The period and the power in a `synth --liberty` report.

use std::path::PathBuf;

use mqqsig_bundle::{Architecture, CoreSpec};
use mqqsig_chip::power;
use mqqsig_chip::{Circuit, CriticalPath, Timing, Unmeasured};
use serde::Serialize;

use super::report::operations;
use crate::console::grouped;

/// Figures of the buffered netlist. Each is `null` if it was not measured.
#[derive(Default, Serialize)]
pub struct Speed {
    pub buffered: Option<Size>,
    pub period_ns: Option<f64>,
    critical_path: Option<CriticalPath>,
    operations_per_second: Option<u64>,
    pub mhz: f64,
    power_mw: Option<f64>,
    leakage_mw: Option<f64>,
    energy_nj: Option<f64>,
    /// How many operations the energy was counted over.
    operations_counted: Option<usize>,
    /// Why the figures from some point on are missing.
    pub unmeasured: Option<String>,
}

#[derive(Serialize)]
pub struct Size {
    pub cells: u64,
    pub area: f64,
    pub gate_equivalents: f64,
}

impl Speed {
    pub fn at(mhz: f64) -> Self {
        Self { mhz, ..Self::default() }
    }

    /// A name for each file that `--logs` copies, and its place in the cache.
    pub fn logs(timing: &Timing) -> [(String, PathBuf); 4] {
        let file = |name| timing.gates.folder.join(name);
        [
            ("timed.v".into(), file("timed.v")),
            ("timed.lib".into(), file("cells.lib")),
            ("yosys-timed.log".into(), file("yosys.log")),
            ("sta.log".into(), timing.log.clone()),
        ]
    }

    /// If the core's pace is not known, `core` says why.
    pub fn measure(
        &mut self,
        timing: &Timing,
        core: Result<&CoreSpec, &str>,
    ) -> Result<(), Unmeasured> {
        self.period_ns = Some(timing.period_ns);
        self.critical_path = Some(timing.critical_path.clone());
        self.operations_per_second = core
            .ok()
            .and_then(CoreSpec::timing)
            .map(|it| (1e9 / timing.period_ns / it.interval).round() as u64);

        let mut circuit = Circuit::new(timing)?;
        self.leakage_mw = Some(digits(circuit.leakage_mw(), 4));
        let spec = core.map_err(|why| Unmeasured::Lacks(why.into()))?;
        let power = power::measure(&mut circuit, spec, self.mhz)?;
        self.power_mw = Some(digits(power.milliwatts, 4));
        self.energy_nj = Some(digits(power.nanojoules, 4));
        self.operations_counted = Some(power.operations);
        Ok(())
    }

    /// Its part of the text report.
    pub fn rows(&self, architecture: Architecture) -> Vec<(&'static str, String)> {
        let mut rows = Vec::new();
        if let (Some(size), Some(ns), Some(path)) =
            (&self.buffered, self.period_ns, &self.critical_path)
        {
            let (cells, gates) =
                (grouped(size.cells), grouped(size.gate_equivalents.round() as u64));
            rows.extend([
                ("buffered netlist", format!("{cells} cells, {gates} gate equivalents")),
                (
                    "  left out",
                    "wires and the clock tree, so a real chip is slower and draws more".into(),
                ),
                ("  period", format!("{ns} ns, or {:.1} MHz, by OpenSTA", 1e3 / ns)),
                ("    from", path.from.clone()),
                ("    to", path.to.clone()),
            ]);
        }
        let kind = operations(architecture);
        rows.extend(
            self.operations_per_second
                .map(|rate| ("  rate", format!("{} {kind} a second", grouped(rate)))),
        );
        rows.extend(self.leakage_mw.map(|mw| ("  leakage", format!("{} mW", shown(mw)))));
        if let (Some(mw), Some(leak), Some(nj), Some(count)) =
            (self.power_mw, self.leakage_mw, self.energy_nj, self.operations_counted)
        {
            let dynamic = shown(digits(mw - leak, 3).max(0.0));
            rows.extend([
                (
                    "  power",
                    format!("{} mW at {} MHz, of which {dynamic} is dynamic", shown(mw), self.mhz),
                ),
                ("  energy", format!("{} nJ a {}", shown(nj), kind.trim_end_matches('s'))),
                (
                    "    from",
                    format!(
                        "every net's changes, counted over {count} of the {kind}, with no glitches"
                    ),
                ),
            ]);
        }
        let missing = if self.period_ns.is_some() { "  no power" } else { "no period or power" };
        rows.extend(self.unmeasured.clone().map(|why| (missing, why)));
        rows
    }
}

/// Rounds to this many significant digits.
pub fn digits(number: f64, count: usize) -> f64 {
    format!("{number:.*e}", count - 1).parse().unwrap_or(number)
}

fn shown(number: f64) -> String {
    if number < 1e-4 && number > 0.0 { format!("{number:e}") } else { number.to_string() }
}
