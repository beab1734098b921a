//! What `synth` found, as JSON and as text.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::PathBuf;

use mqqsig_bundle::{Architecture, CoreSpec, IMIX, Input};
use mqqsig_constraints::flow::Flow;
use mqqsig_constraints::{Capacity, Rating, Target};
use mqqsig_files::text::escaped;
use mqqsig_toolchain::synth::{Cells, CriticalPath, Measurement, Netlist, Timing};
use mqqsig_toolchain::{Error, Executable};
use serde::Serialize;

use super::checks::Checks;
use crate::commands::cycles::Cycles;
use crate::console::grouped;

/// Figures that need routing are `null` without it.
#[derive(Serialize)]
pub struct Report {
    top: String,
    pub architecture: Architecture,
    /// `top` is a bus wrapper, and the cycles are those of the core inside it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    wrapped: bool,
    #[serde(skip)]
    flow: &'static Flow,
    device: &'static str,
    package: &'static str,
    speed: Option<u8>,
    pub fits: bool,
    /// What the core needs and the device lacks.
    pub misfit: Option<String>,
    #[serde(flatten)]
    pub cells: Cells,
    available: Option<Available>,
    logic_cells_with_harness: Option<u64>,
    /// nextpnr's estimate, and the lowest limit of the core's cells. Every rate uses the lower.
    pub fmax_mhz: Option<f64>,
    pub rated_mhz: Option<f64>,
    #[serde(skip)]
    rating: Option<Rating>,
    #[serde(flatten)]
    pub rates: Rates,
    #[serde(flatten)]
    pub cycles: Cycles,
    #[serde(skip)]
    input: Input,
    checks: Checks,
    seeds: Vec<Seed>,
    critical_path: Option<CriticalPath>,
    pub tools: BTreeMap<&'static str, String>,
    pub nextpnr_args: Vec<String>,
    /// The bundle's files that Yosys read in place of its plain modules.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub overrides: Vec<String>,
    /// A name for each log, and its place in the cache.
    #[serde(skip)]
    pub logs: Vec<(String, PathBuf)>,
}

/// All but the first need message input.
#[derive(Default, Serialize)]
pub struct Rates {
    /// Of digests, or of 55-byte messages.
    pub operations_per_second: Option<u64>,
    /// Of one long message.
    bytes_per_second: Option<u64>,
    pub imix_packets_per_second: Option<u64>,
    imix_bits_per_second: Option<u64>,
}

impl Rates {
    fn new(spec: &CoreSpec, mhz: f64) -> Self {
        let rate = |each_clock: f64| (mhz * 1e6 * each_clock).round() as u64;
        let hash = spec.hash_timing();
        let packet = hash.map(|it| it.packet_cycles(&IMIX));
        let packet_bits = (8 * IMIX.iter().sum::<usize>()) as f64 / IMIX.len() as f64;
        Self {
            operations_per_second: spec.timing().map(|it| rate(1.0 / it.interval)),
            bytes_per_second: hash
                .map(|it| rate(it.blocks.sha2.block_bytes() as f64 / it.blocks.cycles as f64)),
            imix_packets_per_second: packet.map(|cycles| rate(1.0 / cycles)),
            imix_bits_per_second: packet.map(|cycles| rate(packet_bits / cycles)),
        }
    }

    /// The packets of the Internet mix, in words.
    pub fn imix(&self) -> Option<String> {
        let (packets, bits) = (self.imix_packets_per_second?, self.imix_bits_per_second? as f64);
        let (amount, unit) =
            if bits < 1e9 { (bits / 1e6, "Mbit/s") } else { (bits / 1e9, "Gbit/s") };
        Some(format!("{} packets a second, or {amount:.2} {unit}", grouped(packets)))
    }
}

#[derive(Serialize)]
struct Available {
    luts: u64,
    flip_flops: u64,
    block_rams: u64,
}

#[derive(Serialize)]
struct Seed {
    seed: u32,
    fmax_mhz: f64,
    hold_violations: Option<u64>,
}

impl Report {
    pub fn new(
        spec: &CoreSpec,
        target: &Target,
        speed: Option<u8>,
        tools: &[Executable],
        netlist: &Netlist,
    ) -> Self {
        let available = |Capacity { luts, flip_flops, block_rams, .. }| Available {
            luts,
            flip_flops,
            block_rams,
        };
        let (cells, rating) = (netlist.cells(), target.rating(speed));
        Self {
            top: spec.top.clone(),
            architecture: spec.architecture(),
            wrapped: false,
            overrides: Vec::new(),
            flow: target.flow,
            device: target.name,
            package: target.package,
            speed: speed.or(target.speed_grades.first().copied()),
            fits: true,
            misfit: None,
            cells,
            available: target.capacity.map(available),
            logic_cells_with_harness: None,
            fmax_mhz: None,
            rated_mhz: rating.map(|it| it.lowest(cells.block_rams, cells.multipliers).0),
            rating,
            rates: Rates::default(),
            cycles: Cycles::of(spec),
            input: spec.input(),
            checks: Checks::default(),
            seeds: Vec::new(),
            critical_path: None,
            tools: tools.iter().map(|found| (found.tool.name, found.version.clone())).collect(),
            nextpnr_args: Vec::new(),
            logs: vec![("yosys.log".into(), netlist.log())],
        }
    }

    /// A core cannot reach its own rates through registers, so none is given.
    pub fn put_behind_bus(&mut self) {
        (self.wrapped, self.rates) = (true, Rates::default());
    }

    pub(super) fn add_checks(&mut self, checks: Checks) {
        if !checks.keeps_its_pace() {
            self.cycles.forget();
            self.rates = Rates::default();
        }
        self.checks = checks;
    }

    pub fn refuse(&mut self, misfit: &Error) {
        self.fits = false;
        self.misfit = Some(misfit.to_string());
    }

    pub fn add(&mut self, spec: &CoreSpec, measurement: &Measurement) {
        let mhz = measurement.fmax_mhz();
        let usable_mhz = self.rated_mhz.map_or(mhz, |rated| rated.min(mhz));
        self.logic_cells_with_harness = Some(measurement.logic_cells);
        self.fmax_mhz = Some(mhz);
        self.rates = Rates::new(spec, usable_mhz);
        self.critical_path = Some(measurement.typical().timing.critical_path.clone());
        for run in &measurement.runs {
            let Timing { fmax_mhz, hold_violations, .. } = run.timing;
            self.seeds.push(Seed { seed: run.seed, fmax_mhz, hold_violations });
            self.logs.push((format!("nextpnr-seed-{}.log", run.seed), run.log.clone()));
            self.logs.push((format!("nextpnr-seed-{}.json", run.seed), run.report.clone()));
        }
    }

    /// Each one's name, what the core takes, and what the device has.
    pub fn resources(&self) -> [(&str, u64, Option<u64>); 3] {
        let (used, has) = (self.cells, self.available.as_ref());
        [
            (self.flow.lut, used.luts, has.map(|has| has.luts)),
            ("flip-flops", used.flip_flops, has.map(|has| has.flip_flops)),
            ("block RAMs", used.block_rams, has.map(|has| has.block_rams)),
        ]
    }

    /// The device, as in `ecp5-85f, speed 6`.
    pub fn part(&self) -> String {
        let speed = self.speed.map(|grade| format!(", speed {grade}")).unwrap_or_default();
        format!("{}{speed}", self.device)
    }

    /// What the rates rest on, as a sentence.
    pub fn rating(&self) -> String {
        match self.rating {
            Some(Rating { clock_tree, block_ram, .. }) => {
                let ram =
                    block_ram.map(|mhz| format!(", or {mhz} with block RAM")).unwrap_or_default();
                format!("Rates use the lower of the estimate and the rated {clock_tree} MHz{ram}.")
            }
            None => "Rates use the estimate, since the part's rated clock is not known.".into(),
        }
    }

    fn hold_times(&self) -> String {
        let violated = self.seeds.iter().filter_map(|it| {
            let count = it.hold_violations.filter(|&count| count > 0)?;
            Some(format!("{count} with seed {}", it.seed))
        });
        match violated.collect::<Vec<_>>().join(", ") {
            list if !list.is_empty() => {
                format!("VIOLATED: {list}. Such a layout can fail at any clock rate")
            }
            _ if self.seeds.iter().all(|it| it.hold_violations.is_some()) => "met".into(),
            _ => "not checked, which needs nextpnr 0.8".into(),
        }
    }
}

/// The tools with their versions, Yosys first.
pub fn versions(tools: &BTreeMap<&str, String>) -> String {
    let tools = tools.iter().rev().map(|(name, version)| format!("{name} {version}"));
    tools.collect::<Vec<_>>().join(", ")
}

/// What a core of this architecture makes.
pub fn operations(architecture: Architecture) -> &'static str {
    if architecture.is_signer() { "signatures" } else { "verifications" }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { top, architecture, cells, .. } = self;
        write!(f, "{top} ({architecture} {}) on {}", architecture.role(), self.part())?;
        let mut row = |name: &str, value: &dyn Display| write!(f, "\n  {name:15}{value}");
        for (name, used, has) in self.resources() {
            let limit = has.map(|has| format!(" of {}", grouped(has)));
            row(name, &(grouped(used) + &limit.unwrap_or_default()))?;
        }
        for file in &self.overrides {
            row("", &format!("with their output registers, from {}", escaped(file)))?;
        }
        if cells.multipliers > 0 {
            let is_timed = self.flow.router.as_ref().is_none_or(|it| it.times_multipliers);
            let note = if is_timed { "" } else { "; nextpnr times no path through one" };
            row("multipliers", &format!("{}{note}", cells.multipliers))?;
        }
        row("cycles", &self.cycles)?;
        self.cycles.side_channel().iter().try_for_each(|warning| row("", warning))?;
        if self.wrapped {
            row("", &"for the stream core; the processor sets the rate through the wrapper")?;
        }
        if self.flow.router.is_none() {
            row(
                "clock",
                &"no clock rate: mqqsig cannot route this device, so these are Yosys's counts",
            )?;
        }
        if let Some(mhz) = self.fmax_mhz {
            let each: Vec<_> = self.seeds.iter().map(|it| format!("{:.2}", it.fmax_mhz)).collect();
            let basis = match each.len() {
                1 => "one seed".into(),
                _ => format!("the median of {}", each.join(", ")),
            };
            row("clock", &format!("{mhz:.2} MHz by nextpnr's estimate ({basis})"))?;
            if let Some((rated, part)) =
                self.rating.map(|it| it.lowest(cells.block_rams, cells.multipliers))
            {
                let effect =
                    if rated < mhz && !self.wrapped { ", which sets the rates below" } else { "" };
                row("rated clock", &format!("{rated} MHz, the limit of the {part}{effect}"))?;
            }
            row("hold times", &self.hold_times())?;
        }
        if let Some(rate) = self.rates.operations_per_second {
            let input = if self.input == Input::Message { ", of 55-byte messages" } else { "" };
            row(operations(*architecture), &format!("{} a second{input}", grouped(rate)))?;
        }
        if let Some(rate) = self.rates.imix() {
            row("IMIX", &rate)?;
        }
        if let Some(rate) = self.rates.bytes_per_second {
            row(
                "long messages",
                &format!("{} bytes a second, one message at a time", grouped(rate)),
            )?;
        }
        if let Some(CriticalPath { from, to, logic_ns, routing_ns, nets, .. }) = &self.critical_path
        {
            let times = format!("{logic_ns} ns in cells, {routing_ns} ns on {nets} nets");
            row("critical path", &times)?;
            row("  from", &escaped(from))?;
            row("  to", &escaped(to))?;
        }
        self.checks.rows().iter().try_for_each(|(name, value)| row(name, value))?;
        row("tools", &versions(&self.tools))
    }
}
