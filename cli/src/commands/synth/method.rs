//! How a core is measured: the options that `synth` and `explore` share.

use std::num::NonZero;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use mqqsig_constraints::{Device, Family};
use mqqsig_hdl::{Architecture, Bundle, Manifest};
use mqqsig_toolchain::synth::{Target, synthesise};
use mqqsig_toolchain::{Error, Tool, find};

use super::report::Report;

/// They make the heap placer weigh timing above wire length, which a deep pipeline needs. The other
/// placers ignore both, and on an ECP5 nextpnr overwrites the second with its own.
const HEAP_SETTINGS: [&str; 2] = ["--placer-heap-timingweight=60", "--placer-heap-critexp=5"];

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Method {
    /// The FPGA
    #[arg(long, ignore_case = true, value_parser = device_parser())]
    pub device: Device,
    /// An ECP5's speed grade: 6 (the default), 7 or 8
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

fn device_parser() -> impl TypedValueParser<Value = Device> {
    PossibleValuesParser::new(Device::ALL.map(Device::name)).try_map(|name| name.parse::<Device>())
}

impl Method {
    /// Refuses a speed grade that the device does not come in.
    pub fn check(&self) -> Result<()> {
        let (device, grades) = (self.device, self.device.speed_grades());
        match (self.speed, grades) {
            (Some(_), []) => bail!("--speed: {device} has no speed grades; an ECP5 has 6 to 8"),
            (Some(speed), [slowest, .., fastest]) if !grades.contains(&speed) => {
                bail!("--speed: {speed} is out of range; {device} has {slowest} to {fastest}")
            }
            _ => Ok(()),
        }
    }

    fn target(&self, manifest: &Manifest) -> Target {
        let mut target = Target::new(self.device);
        target.speed = self.speed.or(self.device.speed_grades().first().copied());
        target.time_limit =
            self.time_limit.map_or(Duration::MAX, |it| Duration::from_secs(it.get()));
        let words: Vec<_> = self.nextpnr_args.iter().flat_map(|arg| arg.split('=')).collect();
        let chosen = words.windows(2).find(|pair| pair[0] == "--placer").map(|pair| pair[1]);
        // Wires from block RAM, or the stall signal's with one level of logic, set the clock rate.
        let has_long_wires = manifest.levels == Some(1)
            || matches!(manifest.architecture, Architecture::Lookup | Architecture::Folded);
        let ours: &[&str] = match (chosen, self.device.family()) {
            (None, Family::Ecp5) if has_long_wires => &["--placer=static"],
            (None | Some("heap"), Family::Ecp5) => &HEAP_SETTINGS[..1],
            (None | Some("heap"), Family::Ice40) => &HEAP_SETTINGS,
            _ => &[],
        };
        // nextpnr refuses a flag that comes twice, so the user's takes the place of ours.
        let is_given = |arg: &str| arg.split('=').next().is_some_and(|flag| words.contains(&flag));
        target.nextpnr_args = ours.iter().filter(|it| !is_given(it)).map(|&it| it.into()).collect();
        target.nextpnr_args.extend(self.nextpnr_args.iter().cloned());
        target
    }

    /// Measures a core. One that does not fit is a report, not an error.
    pub fn apply(
        &self,
        bundle: &Bundle,
        route: bool,
        step: &(dyn Fn(&str) + Sync),
    ) -> Result<Report, Error> {
        let target = self.target(bundle.manifest());
        // Both first, so that a missing nextpnr does not show only after Yosys has run.
        let tools = [Tool::Yosys].into_iter().chain(route.then_some(target.router()));
        let tools = tools.map(find).collect::<Result<Vec<_>, _>>()?;

        step("synthesising");
        let netlist = synthesise(&mqqsig_sim::verilog_of(bundle)?, self.device.family())?;
        let mut report = Report::new(bundle.manifest(), &target, &tools, &netlist);
        let measured = if route {
            let processors = || std::thread::available_parallelism().ok();
            let jobs = self.jobs.or_else(processors).unwrap_or(NonZero::<usize>::MIN);
            let measurement = netlist.measure(&target, self.seeds, jobs, step);
            measurement.map(|measurement| report.add(bundle.manifest(), &measurement))
        } else {
            netlist.cells().check_fit(self.device)
        };
        match measured {
            Ok(()) => {}
            Err(misfit @ Error::DoesNotFit { .. }) => report.refuse(&misfit),
            Err(error) => return Err(error),
        }
        Ok(report)
    }
}
