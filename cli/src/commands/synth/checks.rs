//! What is checked before `synth` gives a figure: the results against the model, and the gates against the source.

use std::path::Path;

use anyhow::{Result, bail};
use mqqsig_bundle::Bundle;
use mqqsig_cosim::gates::{Agreement, Comparison, compare};
use mqqsig_cosim::{Mismatch, Options};
use mqqsig_model::Key;
use mqqsig_toolchain::synth::PowerUp;
use mqqsig_toolchain::verilog::Verilog;
use serde::Serialize;

use crate::commands::simulate;
use crate::console::grouped;

/// With this seed, `simulate` repeats the check against the model.
const SEED: &str = "synth";

/// The checks that a core has passed.
#[derive(Default, Serialize)]
pub struct Checks {
    /// The results that equalled the model's, or `null` without `--key`.
    model: Option<usize>,
    /// `null` for a generated core that has not been edited.
    gates: Option<Agreement>,
}

/// A check does not hold, so there is no figure.
#[derive(Debug, Serialize, thiserror::Error)]
#[error("{text}")]
pub struct Failed {
    #[serde(skip)]
    text: String,
    /// `model` or `gates`.
    failed: &'static str,
    mismatch: Option<Mismatch>,
    yosys_warnings: Vec<String>,
}

impl Checks {
    /// Runs `simulate`.
    pub fn add_model(
        &mut self,
        bundle: &Bundle,
        dir: &Path,
        (key, path): (&Key, &Path),
    ) -> Result<()> {
        let mut options = Options::default();
        options.seed = Some(SEED.into());
        let report = simulate::judge(bundle, dir, key, path, &options)?;
        if !report.passed {
            let text = simulate::summary(&report, bundle, &options);
            bail!(Failed {
                text,
                failed: "model",
                mismatch: report.mismatch,
                yosys_warnings: Vec::new()
            });
        }
        self.model = Some(report.checked);
        Ok(())
    }

    /// Runs the gates beside the source, unless the core is as it was generated.
    pub fn add_gates(
        &mut self,
        bundle: &Bundle,
        design: &Verilog,
        is_wrapped: bool,
        power_up: PowerUp,
        key: Option<&Key>,
    ) -> Result<()> {
        if !design.is_foreign {
            return Ok(());
        }
        let (mismatch, yosys_warnings, causes) = match compare(
            bundle, design, is_wrapped, power_up, key,
        )? {
            Comparison::Agree(agreement) => {
                self.gates = Some(agreement);
                return Ok(());
            }
            Comparison::Blind(doubt) => bail!(
                "with no key there is no frame that this verifier accepts, so its gates cannot be compared \
                 with its source, and they may differ: {doubt}. Pass --key"
            ),
            Comparison::Stopped(mismatch) => (mismatch, Vec::new(), None),
            Comparison::Differ(mismatch, warnings) => (mismatch, warnings, Some(causes(power_up))),
        };
        let mut text = format!("FAIL {}: {mismatch}", bundle.spec().top);
        text.extend(yosys_warnings.iter().map(|warning| format!("\n  Yosys     {warning}")));
        text.extend(causes.map(|causes| {
            format!("\n  Yosys and Verilator do not read one circuit here. Look for {causes}")
        }));
        bail!(Failed { text, failed: "gates", mismatch: Some(*mismatch), yosys_warnings })
    }

    /// Whether the source kept the stream rules and its manifest's timing, so that a rate means something.
    pub fn keeps_its_pace(&self) -> bool {
        self.gates.as_ref().is_none_or(|it| it.source_fault.is_none())
    }

    /// Its rows of a text report.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let count = |number: usize| grouped(number as u64);
        let mut rows = Vec::new();
        if let Some(Agreement { cycles, results, accepted, source_fault }) = &self.gates {
            rows.push((
                "gates",
                format!(
                    "equal the source on {} clocks, with {} results",
                    count(*cycles),
                    count(*results)
                ),
            ));
            let blind = "no frame was valid, so the logic that accepts one was not compared; --key mends that";
            rows.extend((*accepted == Some(0)).then(|| ("", blind.into())));
            rows.extend(source_fault.iter().map(|what| {
                ("", format!("the source fails `simulate`, so it has no rate: {what}"))
            }));
        }
        match self.model {
            Some(results) => {
                rows.push(("results", format!("{} equal the model's", count(results))))
            }
            None if self.gates.is_some() => {
                rows.push(("results", "not checked against the model; --key does that".into()))
            }
            None => {}
        }
        rows
    }
}

fn causes(power_up: PowerUp) -> &'static str {
    match power_up {
        PowerUp::Initialised => {
            "code that is only for simulation, an x, a ROM with words missing, or a register that nothing resets"
        }
        PowerUp::Unknown => {
            "code that is only for simulation, an x, a ROM with words missing, or an initial value, which no chip has"
        }
    }
}
