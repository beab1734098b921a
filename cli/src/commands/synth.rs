//! `mqqsig synth`.

mod area;
mod checks;
mod logs;
pub(super) mod method;
pub(super) mod report;
mod speed;

use std::fmt::Display;
use std::path::PathBuf;

use anyhow::{Context, Result};
use mqqsig_bundle::{Bundle, wrapped};
use mqqsig_chip::liberty::{Library, Pattern};
use mqqsig_files::text::{escaped, shown};
use mqqsig_frontend::{View, design};
use mqqsig_toolchain::catch_interrupts;
use mqqsig_toolchain::synth::PowerUp;
use serde::Serialize;

use super::provenance::Provenance;
use super::{Outcome, cycles};
use crate::console::{self, Progress};
use crate::load;
use area::Area;
use checks::{Checks, Failed};
use logs::Logs;
use method::Method;

/// Count a core's cells with Yosys, and estimate its clock rate with nextpnr
///
/// The cells are the core's alone. For the clock rate it is routed with a register on every port.
/// Results are cached by content. The exit status is 1 if the core does not fit the device.
/// An adopted or edited core's gates are first simulated beside its source, and if they differ there is
/// no figure, and the exit status is 1.
/// A Xilinx device has cell counts alone. With --liberty it gives the core's area on a chip, in gate equivalents,
/// and with OpenSTA its shortest clock period, its power and its energy.
#[derive(clap::Args)]
#[command(mut_arg("device", |device| device.required(false)))]
#[command(group = clap::ArgGroup::new("target").args(["device", "liberty"]).required(true))]
#[command(after_help = "Examples:
  mqqsig synth signer --device ecp5-85f --seeds 3
  mqqsig synth verifier --device ecp5-85f --no-route --json
  mqqsig synth signer --liberty osu018_stdcells.lib
  mqqsig synth signer --liberty gates.lib.gz --liberty flip-flops.lib --dont-use '*dly*' --mhz 13.56")]
pub struct Args {
    /// The bundle
    #[arg(value_name = "DIR")]
    bundle: PathBuf,
    #[command(flatten)]
    method: Option<Method>,
    /// Map to this standard-cell library, in place of an FPGA. It may be gzipped. Repeat it for a library in several files
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["speed", "seeds", "jobs", "time_limit", "nextpnr_args"])]
    liberty: Vec<PathBuf>,
    /// Leave out the library's cells whose names match. May be repeated
    #[arg(long, value_name = "GLOB", requires = "liberty", conflicts_with = "device")]
    dont_use: Vec<Pattern>,
    /// The clock for a library's power figures
    #[arg(long, value_name = "F", default_value = "1", value_parser = megahertz)]
    #[arg(requires = "liberty", conflicts_with_all = ["device", "no_route"], allow_negative_numbers = true)]
    mhz: f64,
    /// Check the core's results against the model first, as simulate does with this key
    #[arg(long)]
    key: Option<PathBuf>,
    /// Measure the core with its bus wrapper, for a bundle that was generated with --wrapper
    #[arg(long)]
    wrapped: bool,
    /// Stop after Yosys's counts. A core that is too large for the device is then only a warning
    #[arg(long, conflicts_with_all = ["seeds", "jobs", "time_limit", "nextpnr_args"])]
    no_route: bool,
    /// Copy the tools' logs and timing reports, and with --liberty the netlists, into this folder
    #[arg(long, value_name = "DIR")]
    logs: Option<PathBuf>,
    /// Replace files in that folder that were edited, or that synth did not write
    #[arg(long, requires = "logs")]
    force: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    args.method.iter().try_for_each(Method::check)?;
    let library = (!args.liberty.is_empty()).then(|| args.library()).transpose()?;
    let bundle = Bundle::load(&args.bundle)?;
    let spec = bundle.spec().clone();
    let error = match args.measure(bundle, library.as_ref()) {
        Err(error) => error,
        outcome => return outcome,
    };
    let failed = error.downcast::<Failed>()?;
    note!("{}: no figure, since a check does not hold\n{failed}", shown(&args.bundle));
    if args.json {
        console::json(&Provenance::of_core(&spec).with(&failed))?;
    }
    Ok(Outcome::DoesNotHold)
}

/// An edit may have changed a custom core's timing since it was adopted. Its cells can be counted without any.
fn time_afresh(bundle: &mut Bundle) -> Result<()> {
    let progress = Progress::new("measuring its timing with Verilator");
    let warning = cycles::measure(bundle)?;
    drop(progress);
    warning.iter().for_each(|cause| note!("warning: {cause}"));
    Ok(())
}

fn megahertz(text: &str) -> Result<f64> {
    let mhz = text.parse().ok().filter(|mhz| (1e-6..=1e6).contains(mhz));
    mhz.context("it must be a number from 0.000001 to 1000000, such as 13.56")
}

impl Args {
    fn library(&self) -> Result<Library> {
        let progress = Progress::new("reading the library");
        let library = Library::load(&self.liberty, &self.dont_use)?;
        drop(progress);
        for pattern in
            self.dont_use.iter().filter(|it| !library.left_out.keys().any(|name| it.matches(name)))
        {
            note!("warning: --dont-use {:?} matches no cell", pattern.as_str());
        }
        if let Some(difference) = &library.disagreement {
            note!("warning: these libraries are not of one corner: {}", escaped(difference));
        }
        Ok(library)
    }

    fn measure(&self, mut bundle: Bundle, library: Option<&Library>) -> Result<Outcome> {
        let (dir, mut checks) = (|| shown(&self.bundle), Checks::default());
        let key = self.key.as_deref().map(load::key).transpose()?;
        let cause = || format!("--wrapped: {} was generated without --wrapper", dir());
        let wrapped = self.wrapped.then(|| wrapped(&bundle).with_context(cause)).transpose()?;
        let open = |folder| Logs::open(folder, bundle.spec().access(), self.force);
        let logs = self.logs.as_deref().map(open).transpose()?;
        catch_interrupts();
        if let Some(key) = key.as_ref().zip(self.key.as_deref()) {
            checks.add_model(&bundle, &self.bundle, key)?;
        }
        if bundle.spec().adopted().is_some() {
            time_afresh(&mut bundle).with_context(dir)?;
        }

        let (bundle, progress) = (wrapped.unwrap_or(bundle), Progress::new("reading the Verilog"));
        let (spec, design) = (bundle.spec(), design(&bundle, View::Synthesis).with_context(dir)?);
        // Yosys maps the core before this, so that a cell which it cannot map is named as such.
        let mut check_gates = |power_up| {
            progress.step("simulating the gates beside the source");
            checks
                .add_gates(&bundle, &design, self.wrapped, power_up, key.as_ref())
                .with_context(dir)
        };

        if let Some(library) = library {
            progress.step("mapping for area");
            let mut area = Area::measure(spec, &design, library, self.mhz).with_context(dir)?;
            check_gates(PowerUp::Unknown)?;
            area.add_checks(checks);
            if !self.no_route {
                progress.step("mapping with buffers, for the period and the power");
                area.add_speed(spec, &design, library, self.wrapped).with_context(dir)?;
            }
            drop(progress);
            self.deliver(&bundle, &area, &area.logs, logs)?;
            if let Some(ns) = area.speed.period_ns.filter(|ns| ns * self.mhz > 1e3) {
                note!("warning: the core cannot run at --mhz {}: its period is {ns} ns", self.mhz);
            }
            return Ok(Outcome::Success);
        }

        let (method, step) =
            (self.method.as_ref().context("--device is missing")?, |it: &str| progress.step(it));
        let mapped = method.map(spec, &design, !self.no_route, &step).with_context(dir)?;
        check_gates(PowerUp::Initialised)?;
        let mut report = method.fit(spec, mapped, &step).with_context(dir)?;
        drop(progress);
        report.add_checks(checks);
        if self.wrapped {
            report.put_behind_bus();
        }
        self.deliver(&bundle, &report, &report.logs, logs)?;
        if let Some(misfit) = &report.misfit {
            let level = if self.no_route { "warning: " } else { "" };
            note!("{level}{}: {misfit}", dir());
        }
        Ok(Outcome::of(report.fits || self.no_route))
    }

    /// Copies the logs, if they are wanted, and prints the report.
    fn deliver(
        &self,
        bundle: &Bundle,
        report: &(impl Serialize + Display),
        files: &[(String, PathBuf)],
        logs: Option<Logs>,
    ) -> Result<()> {
        logs.iter().try_for_each(|logs| logs.write(files))?;
        console::report(self.json, &Provenance::of_core(bundle.spec()).with(report), report)
    }
}
