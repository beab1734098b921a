//! The measured cores: which are the best trade-offs, and their table.

use mqqsig_bundle::{CoreSpec, HashArch, HashCircuit, Knob};
use serde::Serialize;

use crate::commands::synth::report::{Report, operations, versions};
use crate::console::grouped;

/// A core that fits.
#[derive(Serialize)]
pub struct Point {
    pub core: String,
    levels: Option<usize>,
    lanes: Option<usize>,
    slots: Option<usize>,
    hash_arch: Option<HashArch>,
    hash_rounds: Option<usize>,
    interleave: Option<usize>,
    bus_width: usize,
    /// The share that it takes of the LUTs, flip-flops or block RAMs, whichever is highest.
    pub area_percent: f64,
    /// No core of its role beats it on area or throughput without losing on the other.
    best: bool,
    /// The same by its rate on IMIX, with message input.
    best_on_imix: Option<bool>,
    #[serde(flatten)]
    pub report: Report,
}

/// What a rate holds for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Traffic {
    /// Digests, or messages of 55 bytes.
    Short,
    Imix,
}

/// A core that has no point.
#[derive(Serialize)]
pub struct LeftOut {
    pub core: String,
    pub reason: String,
}

impl Point {
    pub fn new(core: &str, spec: &CoreSpec, report: Report) -> Self {
        let shares = report.resources().map(|(_, used, has)| Some(used as f64 / has? as f64));
        let share = shares.into_iter().flatten().fold(0.0, f64::max);
        let area_percent = (share * 1e5).round() / 1e3;
        Self {
            core: core.into(),
            levels: spec.knob(Knob::Levels),
            lanes: spec.knob(Knob::Lanes),
            slots: spec.knob(Knob::Slots),
            hash_arch: spec.hash().map(HashCircuit::arch),
            hash_rounds: spec.hash_rounds(),
            interleave: spec.interleaving().map(|it| it.longest),
            bus_width: spec.bus_width,
            area_percent,
            best: false,
            best_on_imix: None,
            report,
        }
    }

    pub fn rate(&self, traffic: Traffic) -> Option<u64> {
        match traffic {
            Traffic::Short => self.report.rates.operations_per_second,
            Traffic::Imix => self.report.rates.imix_packets_per_second,
        }
    }

    pub fn is_best(&self, traffic: Traffic) -> bool {
        match traffic {
            Traffic::Short => self.best,
            Traffic::Imix => self.best_on_imix == Some(true),
        }
    }

    pub fn is_signer(&self) -> bool {
        self.report.architecture.is_signer()
    }

    pub fn summary(&self) -> String {
        let rate = grouped(self.rate(Traffic::Short).unwrap_or(0));
        let (what, area) = (operations(self.report.architecture), self.area_percent);
        let imix = self.report.rates.imix().map(|it| format!("; on IMIX {it}")).unwrap_or_default();
        format!("{rate} {what} a second in {area:.1}% of the device{imix}")
    }
}

pub fn mark_best(points: &mut [Point]) {
    let is_best = |point: &Point, traffic| {
        let figures = |it: &Point| Some((it.is_signer(), it.area_percent, it.rate(traffic)?));
        let own = figures(point)?;
        Some(!points.iter().filter_map(figures).any(|other| beats(other, own)))
    };
    let marks = points.iter().map(|it| (is_best(it, Traffic::Short), is_best(it, Traffic::Imix)));
    for (index, (short, imix)) in marks.collect::<Vec<_>>().into_iter().enumerate() {
        (points[index].best, points[index].best_on_imix) = (short == Some(true), imix);
    }
}

/// Each is a role, an area and a rate.
fn beats(one: (bool, f64, u64), other: (bool, f64, u64)) -> bool {
    one.0 == other.0 && one.1 <= other.1 && one.2 >= other.2 && one != other
}

pub fn table(points: &[Point], left_out: &[LeftOut]) -> String {
    let mut lines = Vec::new();
    let width = points.iter().map(|point| point.core.len()).max().unwrap_or(0).max(8);
    let line = |mark: char,
                core: &str,
                [luts, flops, rams, area, mhz, latency, rate]: [&str; 7]| {
        format!(
            "{mark} {core:width$} {luts:>7} {flops:>11} {rams:>5} {area:>6} {mhz:>7} {latency:>8} \
             {rate:>12}"
        )
    };
    let has_imix = points.iter().any(|point| point.rate(Traffic::Imix).is_some());
    for group in points.chunk_by(|one, next| one.is_signer() == next.is_signer()) {
        let heads = ["LUT4", "flip-flops", "RAMs", "area", "MHz", "latency", "a second"];
        let imix = if has_imix { format!(" {:>12}", "on IMIX") } else { String::new() };
        lines.push(line(' ', group[0].report.architecture.role(), heads) + &imix);
        for point @ Point { report, .. } in group {
            let cells = [
                grouped(report.cells.luts),
                grouped(report.cells.flip_flops),
                grouped(report.cells.block_rams),
                format!("{:.1}%", point.area_percent),
                format!("{:.1}", report.fmax_mhz.unwrap_or(0.0)),
                grouped(report.cycles.latency.unwrap_or(0) as u64),
                grouped(point.rate(Traffic::Short).unwrap_or(0)),
            ];
            let mark = if point.best { '*' } else { ' ' };
            let mut text = line(mark, &point.core, cells.each_ref().map(String::as_str));
            if let Some(rate) = point.rate(Traffic::Imix) {
                let mark = if point.is_best(Traffic::Imix) { " +" } else { "" };
                text += &format!(" {:>12}{mark}", grouped(rate));
            }
            lines.push(text);
        }
        lines.push(String::new());
    }
    if let Some(Point { report, .. }) = points.first() {
        lines.push("* A best trade-off: every other core is larger or slower.".into());
        if has_imix {
            lines.push("+ The same on IMIX, the Internet's mix of packets. The other rate is for 55-byte messages.".into());
        }
        lines
            .push("Area is the highest share taken of the LUT4s, flip-flops or block RAMs.".into());
        lines.push(format!("Estimates for {}, by {}.", report.part(), versions(&report.tools)));
        lines.push(report.rating());
    }
    lines.extend(left_out.iter().map(|it| format!("Left out {}: {}", it.core, it.reason)));
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::beats;

    #[test]
    fn a_core_is_beaten_only_by_one_of_its_role_that_loses_on_nothing() {
        let core = (true, 10.0, 500);
        assert!(beats((true, 9.0, 500), core) && beats((true, 10.0, 501), core));
        for other in [core, (true, 9.0, 499), (true, 11.0, 900), (false, 1.0, 900)] {
            assert!(!beats(other, core), "{other:?}");
        }
    }
}
