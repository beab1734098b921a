//! nextpnr's part, and the packers'.

use std::path::PathBuf;
use std::time::Duration;

use mqqsig_constraints::{Device, Family};

use super::fit;
use super::netlist::{Netlist, read_json};
use super::report::{Report, Timing};
use crate::{Error, Tool, cached, find, process};

/// Where and how to place and route.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The device.
    pub device: Device,
    /// Its speed grade. The default is the slowest.
    pub speed: Option<u8>,
    /// Further arguments for nextpnr.
    pub nextpnr_args: Vec<String>,
    /// The longest that one seed may take.
    pub time_limit: Duration,
}

impl Target {
    /// A device with nextpnr's defaults.
    pub fn new(device: Device) -> Self {
        Self { device, speed: None, nextpnr_args: Vec::new(), time_limit: Duration::MAX }
    }

    /// The nextpnr for its family.
    pub fn router(&self) -> Tool {
        match self.device.family() {
            Family::Ecp5 => Tool::NextpnrEcp5,
            Family::Ice40 => Tool::NextpnrIce40,
        }
    }
}

/// One run of nextpnr, in the cache.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routed {
    /// The placer's seed.
    pub seed: u32,
    /// Its estimate.
    pub timing: Timing,
    /// Its log.
    pub log: PathBuf,
    /// Its report, as JSON.
    pub report: PathBuf,
}

impl Netlist {
    /// Places and routes it on the pins of an `.lpf` or `.pcf` text, and packs it. Returns the
    /// bitstream's path too. Missing `clock_mhz` is no error: compare it with the timing.
    pub fn bitstream(
        &self,
        target: &Target,
        pins: &str,
        clock_mhz: f64,
        seed: u32,
    ) -> Result<(Routed, PathBuf), Error> {
        let (packer, pins_flag, layout_flag) = match self.family {
            Family::Ecp5 => (Tool::Ecppack, "--lpf", "--textcfg"),
            Family::Ice40 => (Tool::Icepack, "--pcf", "--asc"),
        };
        let identity = find(packer)?.identity();
        self.cells().check_fit(target.device)?;
        self.check_packed(target, "")?;
        let clock = clock_mhz.to_string();
        let args = [pins_flag, "pins", layout_flag, "layout", "--freq", &clock];
        let routed = self.route(target, seed, &args, pins)?;

        let layout = routed.log.with_file_name("layout");
        let key = [layout.as_os_str().as_encoded_bytes(), identity.as_bytes()];
        let folder = cached("bitstream", &key, |work| {
            let copy = work.path().join("layout");
            std::fs::copy(&layout, &copy).map_err(Error::at(&copy))?;
            let compress = (packer == Tool::Ecppack).then_some("--compress");
            let args: Vec<_> = compress.into_iter().chain(["layout", "bitstream"]).collect();
            let log = work.run(packer, &args)?;
            if !work.path().join("bitstream").metadata().is_ok_and(|found| found.len() > 0) {
                return Err(process::failure(packer.name(), "wrote no bitstream".into(), &log));
            }
            std::fs::remove_file(&copy).map_err(Error::at(&copy))
        })?;
        Ok((routed, folder.join("bitstream")))
    }

    /// Runs nextpnr with `pins` in a file of that name.
    pub(super) fn route(
        &self,
        target: &Target,
        seed: u32,
        more: &[&str],
        pins: &str,
    ) -> Result<Routed, Error> {
        let router = target.router();
        let mut args = target.device.nextpnr_args(target.speed);
        let seed_text = seed.to_string();
        let common = ["--seed", &seed_text, "--timing-allow-fail", "--report", "report.json"];
        args.extend(common.iter().chain(more).map(|&arg| arg.to_owned()));
        args.extend(target.nextpnr_args.iter().cloned());

        let design = (self.family == Family::Ice40).then(|| self.design()).transpose()?;
        let register_in = |cell: &str| design.as_ref()?.register_in(&self.top, cell);
        let timing = |log: &std::path::Path| {
            let report = read_json::<Report>(&log.with_file_name("report.json"));
            let untimed = || process::failure(router.name(), "reported no clock rate".into(), log);
            report.ok().and_then(|report| report.timing(register_in)).ok_or_else(untimed)
        };
        let (identity, line) = (find(router)?.identity(), args.join("\0"));
        let key = [self.id(), identity.as_bytes(), line.as_bytes(), pins.as_bytes()];
        let folder = cached("routed", &key, |work| {
            work.write("pins", pins)?;
            args.extend(["--json", self.lend(work)?].map(String::from));
            timing(
                &work
                    .run_within(router, &args, target.time_limit)
                    .map_err(|error| fit::unplaced(target.device, error))?,
            )?;
            let _ = std::fs::remove_dir_all(work.path().join("src"));
            Ok::<_, Error>(())
        })?;
        let log = folder.join(format!("{router}.log"));
        Ok(Routed { seed, timing: timing(&log)?, report: folder.join("report.json"), log })
    }
}
