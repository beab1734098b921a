//! How a core is measured: the options that `synth` and `explore` share.

use std::num::NonZero;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::builder::TypedValueParser;
use clap::value_parser;
use mqqsig_bundle::{Bundle, CoreSpec, Engine, HashCircuit};
use mqqsig_constraints::Target;
use mqqsig_frontend::{View, design};
use mqqsig_hdl::catalog::{describe, describe_hash};
use mqqsig_toolchain::synth::{Netlist, Placement, synthesise};
use mqqsig_toolchain::verilog::Verilog;
use mqqsig_toolchain::{Error, YOSYS, locate};

use super::report::Report;
use crate::commands::choices::targets;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Method {
    /// The FPGA
    #[arg(long, value_parser = targets())]
    pub device: &'static Target,
    /// The speed grade, such as an ECP5's 6, 7 or 8 [default: the slowest]
    #[arg(long, value_name = "GRADE")]
    speed: Option<u8>,
    /// Route with seeds 1 to N, and take the median clock rate
    #[arg(long, value_name = "N", default_value = "1")]
    #[arg(value_parser = value_parser!(u32).range(1..=100).try_map(NonZero::<u32>::try_from))]
    pub seeds: NonZero<u32>,
    /// Route this many seeds at once [default: one for each processor]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Give up on a seed after this long [default: none for synth, 900 for explore]
    #[arg(long, value_name = "SECONDS")]
    pub time_limit: Option<NonZero<u64>>,
    /// Pass an argument on to nextpnr, as in --nextpnr-arg=--router=router2. May be repeated
    #[arg(long = "nextpnr-arg", value_name = "ARG", allow_hyphen_values = true)]
    nextpnr_args: Vec<String>,
}

/// A core in a device's cells.
pub struct Mapped {
    netlist: Netlist,
    routing: Option<Placement>,
    report: Report,
}

impl Method {
    /// Refuses a speed grade that the device does not come in.
    pub fn check(&self) -> Result<()> {
        let (device, grades) = (self.device.name, self.device.speed_grades);
        match (self.speed, grades) {
            (Some(_), []) => bail!("--speed: {device} has no speed grades to choose from"),
            (Some(speed), [slowest, .., fastest]) if !grades.contains(&speed) => {
                bail!("--speed: {speed} is out of range; {device} has {slowest} to {fastest}")
            }
            _ => Ok(()),
        }
    }

    fn placement(&self, spec: &CoreSpec) -> Option<Placement> {
        let mut placement = Placement::new(self.device)?;
        placement.speed = self.speed;
        placement.time_limit =
            self.time_limit.map_or(Duration::MAX, |it| Duration::from_secs(it.get()));
        let for_engine = |engine: Engine| {
            describe(engine.architecture()).is_ok_and(|it| (it.has_long_wires)(engine))
        };
        let for_hash = |hash: HashCircuit| (describe_hash(hash.arch()).has_long_wires)(hash);
        let has_long_wires =
            spec.engine().is_some_and(for_engine) || spec.hash().is_some_and(for_hash);
        let is_mostly_ram = spec.hash().is_some_and(is_mostly_ram);
        placement.tune(has_long_wires && !is_mostly_ram, &self.nextpnr_args);
        Some(placement)
    }

    /// Measures a generated core. One that does not fit is a report, not an error.
    pub fn apply(
        &self,
        bundle: &Bundle,
        route: bool,
        step: &(dyn Fn(&str) + Sync),
    ) -> Result<Report, Error> {
        let mapped = self.map(bundle.spec(), &design(bundle, View::Synthesis)?, route, step)?;
        self.fit(bundle.spec(), mapped, step)
    }

    /// Yosys's part.
    pub fn map(
        &self,
        spec: &CoreSpec,
        design: &Verilog,
        route: bool,
        step: &dyn Fn(&str),
    ) -> Result<Mapped, Error> {
        let placement = self.placement(spec);
        let nextpnr_args = placement.iter().flat_map(|it| it.nextpnr_args.clone()).collect();
        let routing = placement.filter(|_| route);
        // Both first, so that a missing nextpnr does not show only after Yosys has run.
        let tools = [YOSYS].into_iter().chain(routing.as_ref().map(|it| it.router.tool));
        let tools = tools.map(locate).collect::<Result<Vec<_>, _>>()?;

        step("synthesising");
        let netlist = synthesise(design, self.device.flow)?;
        let mut report = Report::new(spec, self.device, self.speed, &tools, &netlist);
        report.nextpnr_args = nextpnr_args;
        report.overrides =
            design.overrides(self.device.flow).iter().map(|it| it.name.clone()).collect();
        Ok(Mapped { netlist, routing, report })
    }

    /// nextpnr's part, or without routing a count of the room.
    pub fn fit(
        &self,
        spec: &CoreSpec,
        mapped: Mapped,
        step: &(dyn Fn(&str) + Sync),
    ) -> Result<Report, Error> {
        let Mapped { netlist, routing, mut report } = mapped;
        let measured = if let Some(placement) = &routing {
            let processors = || std::thread::available_parallelism().ok();
            let jobs = self.jobs.or_else(processors).unwrap_or(NonZero::<usize>::MIN);
            let measurement = netlist.measure(placement, self.seeds, jobs, step);
            measurement.map(|measurement| report.add(spec, &measurement))
        } else {
            netlist.cells().check_room(self.device)
        };
        match measured {
            Ok(()) => {}
            Err(misfit @ Error::TooLarge { .. }) => report.refuse(&misfit),
            Err(error) => return Err(error),
        }
        Ok(report)
    }
}

/// Whether a hash has many block RAMs around little logic. The placer for long wires may never finish spreading them.
fn is_mostly_ram(hash: HashCircuit) -> bool {
    match hash {
        HashCircuit::Interleaved { longest, .. } => longest > 2048,
        HashCircuit::Basic { .. } | HashCircuit::Deep { .. } | HashCircuit::Serial => false,
    }
}
