//! A cell's capacitances, delays, energies and leakage, in the units of [`table`](super::table).

use std::collections::BTreeMap;

use super::Cell;
use crate::liberty::corner::{condition, derating};
use crate::liberty::error::Error;
use crate::liberty::function::Function;
use crate::liberty::group::Group;
use crate::liberty::table::{Axes, CLOCK_AND_DATA, SLEW_AND_LOAD, Table, Units};

/// For a rising output and a falling one, the delay's table and the slew's.
const DELAYS: [[&str; 2]; 2] = [["cell_rise", "rise_transition"], ["cell_fall", "fall_transition"]];
pub(crate) const CHECKS: [&str; 2] = ["rise_constraint", "fall_constraint"];

pub(crate) struct Electrical {
    /// Each pin's figures, in the same order as [`Cell::pins`].
    pub pins: Vec<Pin>,
    pub volts: Option<f64>,
    pub leakage_mw: Option<f64>,
    /// The shortest period that a flip-flop's own clock pin allows, if the clock is high for half of it.
    pub shortest_period_ns: f64,
}

pub(crate) struct Pin {
    /// The pin's capacitance in picofarads, when it falls and when it rises.
    pub pf: [f64; 2],
    pub(crate) arcs: Vec<Arc>,
    /// The internal energy of a change of this pin: a list of cases for each supply pin that it draws from.
    pub energies: Vec<Vec<Energy>>,
}

/// A timing arc: a delay to a pin, or a timing check on that pin.
pub(crate) struct Arc {
    pub from: usize,
    /// The arc's attributes, where it has them: `timing_type`, `timing_sense`, and the attributes
    /// that name its condition.
    pub words: Vec<(&'static str, String)>,
    pub tables: Vec<(&'static str, Table)>,
}

pub(crate) struct Energy {
    /// The library's `related_pin`: the pin whose change causes the change that draws this energy.
    pub cause: Option<usize>,
    pub when: Option<Function>,
    /// The energy in picojoules, when the pin falls and when it rises.
    pub pj: [Option<Table>; 2],
}

impl Electrical {
    pub(in crate::liberty) fn read(
        cell: &Cell,
        group: &Group,
        library: &Group,
    ) -> Result<Self, Error> {
        let reader = Reader { cell, group, library, units: Units::of(library)? };
        let (mut pins, mut shortest_period_ns) = (Vec::new(), 0.0);
        for (number, (name, _)) in cell.pins.iter().enumerate() {
            let Some((_, pin)) = super::pins(group).find(|pin| pin.0 == name) else { continue };
            pins.push(reader.pin(pin, number < cell.inputs)?);
            if cell.clocks() >> number & 1 == 1 {
                shortest_period_ns = reader.shortest_period(pin)?.max(shortest_period_ns);
            }
        }
        Ok(Self { pins, volts: reader.volts()?, leakage_mw: reader.leakage()?, shortest_period_ns })
    }

    /// Whether the cell can be timed. A gate needs a delay from each input, and a flip-flop needs a
    /// setup time and a delay from its clock to each output.
    pub(crate) fn times(&self, cell: &Cell) -> bool {
        let (inputs, outputs) = self.pins.split_at(cell.inputs);
        let is_of = |arc: &Arc, kind| {
            arc.words.iter().any(|it| it.0 == "timing_type" && it.1.contains(kind))
        };
        let has = |pin: &Pin, kind| pin.arcs.iter().any(|arc| is_of(arc, kind));
        match cell.register {
            Some(_) => {
                outputs.iter().all(|pin| has(pin, "_edge"))
                    && inputs.iter().any(|pin| has(pin, "setup_"))
            }
            None => {
                (0..cell.inputs).all(|input| outputs[0].arcs.iter().any(|arc| arc.from == input))
            }
        }
    }
}

struct Reader<'a> {
    cell: &'a Cell,
    /// The cell's group in the Liberty file.
    group: &'a Group,
    library: &'a Group,
    units: Units,
}

impl Reader<'_> {
    fn pin(&self, group: &Group, is_input: bool) -> Result<Pin, Error> {
        let default = if is_input { "default_input_pin_cap" } else { "default_output_pin_cap" };
        let usual = group.number("capacitance")?.or(self.library.number(default)?);
        let scale = self.units.pf * self.derating("pin_cap")?;
        let pf = |edge| {
            // If the library gives a range of capacitances, the slowest path sees the highest.
            let range = group.part(&format!("{edge}_range")).map(Group::numbers).transpose()?;
            let own = range.and_then(|it| it.last().copied()).or(group.number(edge)?);
            Ok::<_, Error>(own.or(usual).unwrap_or(0.0) * scale)
        };
        let pf = [pf("fall_capacitance")?, pf("rise_capacitance")?];
        Ok(Pin { pf, arcs: self.arcs(group)?, energies: self.energies(group)? })
    }

    fn arcs(&self, pin: &Group) -> Result<Vec<Arc>, Error> {
        let (mut arcs, mut cases) = (Vec::new(), Vec::new());
        for timing in pin.all("timing") {
            let kind = timing.value("timing_type").unwrap_or("combinational");
            let has_both = |pair: &&[&str; 2]| pair.iter().all(|it| timing.part(it).is_some());
            let (names, axes) = if kind.starts_with("setup_") || kind.starts_with("recovery_") {
                (CHECKS.to_vec(), CLOCK_AND_DATA)
            } else {
                (DELAYS.iter().filter(has_both).flatten().copied().collect(), SLEW_AND_LOAD)
            };
            let mut tables = Vec::new();
            for (name, table) in
                names.into_iter().filter_map(|name| Some((name, timing.part(name)?)))
            {
                // In the names of derating factors, the `rise_constraint` of a `setup_rising` arc
                // is called `setup_rise`.
                let figure = match name.strip_suffix("_constraint").zip(kind.split_once('_')) {
                    Some((edge, (check, _))) => format!("{check}_{edge}"),
                    None => name.into(),
                };
                tables.push((name, self.times(table, axes, &figure)?));
            }
            let word = |name| {
                let is_word = |it: &&str| it.chars().all(|c| c.is_ascii_lowercase() || c == '_');
                Some((name, timing.value(name).filter(is_word)?.to_owned()))
            };
            let mut words: Vec<_> =
                ["timing_type", "timing_sense"].into_iter().filter_map(word).collect();
            words.extend(self.case(timing, &mut cases));
            for from in self.related(timing).into_iter().filter(|_| !tables.is_empty()) {
                arcs.push(Arc { from, words: words.clone(), tables: tables.clone() });
            }
        }
        for from in 0..self.cell.pins.len() {
            let tables =
                arcs.iter_mut().filter(|arc| arc.from == from).flat_map(|arc| &mut arc.tables);
            Table::align(tables.map(|it| &mut it.1).collect());
        }
        Ok(arcs)
    }

    /// The attributes that distinguish an arc from other arcs between the same pins. Without them, OpenSTA
    /// would keep only one of those arcs. A `when` condition on the inputs is copied, so that a constant
    /// input can rule the arc out. Any other condition is represented only by its index in `cases`.
    fn case(
        &self,
        timing: &Group,
        cases: &mut Vec<[Vec<String>; 3]>,
    ) -> Vec<(&'static str, String)> {
        let values = |kind| timing.part(kind).map(|it| it.values.clone()).unwrap_or_default();
        let (case, mut words) = (["when", "sdf_cond", "mode"].map(values), Vec::new());
        let inputs = &self.cell.pins[..self.cell.inputs];
        if let Some(Ok(when)) = timing.value("when").map(|it| Function::parse(it, inputs)) {
            words.push(("when", format!("\"{}\"", when.text)));
        }
        if case.iter().any(|it| !it.is_empty()) {
            let number = cases.iter().position(|it| *it == case).unwrap_or(cases.len());
            words.push(("sdf_cond", format!("\"case_{number}\"")));
            cases.push(case);
        }
        words
    }

    /// The shortest clock period that a clock pin's minimum pulse widths and minimum period allow,
    /// for a clock with no slew.
    fn shortest_period(&self, pin: &Group) -> Result<f64, Error> {
        let mut ns: f64 = 0.0;
        for (attribute, pulses) in
            [("min_pulse_width_high", 2.0), ("min_pulse_width_low", 2.0), ("min_period", 1.0)]
        {
            ns = ns.max(pulses * pin.number(attribute)?.unwrap_or(0.0) * self.units.ns);
        }
        for (kind, pulses) in [("min_pulse_width", 2.0), ("minimum_period", 1.0)] {
            for limit in pin.all(kind).flat_map(|it| &it.parts) {
                if limit.kind.starts_with("constraint") {
                    ns = ns.max(pulses * limit.parse(limit.text())? * self.units.ns);
                }
            }
            let timings = pin.all("timing").filter(|it| it.value("timing_type") == Some(kind));
            for table in timings.flat_map(|it| CHECKS.map(|name| it.part(name))).flatten() {
                ns = ns.max(pulses * self.times(table, CLOCK_AND_DATA, kind)?.at(0.0, 0.0));
            }
        }
        Ok(ns)
    }

    fn times(&self, table: &Group, axes: Axes, figure: &str) -> Result<Table, Error> {
        let template = self.library.named("lu_table_template", table.text());
        Table::read(table, template, axes, &self.units, self.units.ns * self.derating(figure)?)
    }

    fn derating(&self, figure: &str) -> Result<f64, Error> {
        derating(self.library, self.group, figure)
    }

    fn energies(&self, pin: &Group) -> Result<Vec<Vec<Energy>>, Error> {
        let mut supplies = BTreeMap::<_, Vec<_>>::new();
        let scale = self.units.pf * self.units.volts.powi(2) * self.derating("internal_power")?;
        let states = self.cell.register.iter().flat_map(|it| &it.states);
        let names: Vec<_> = self.cell.pins.iter().chain(states).cloned().collect();
        for power in pin.all("internal_power") {
            let read = |edge| {
                let read = |table: &Group| {
                    let template = self.library.named("power_lut_template", table.text());
                    Table::read(table, template, SLEW_AND_LOAD, &self.units, scale)
                };
                power.part(edge).or(power.part("power")).map(read).transpose()
            };
            // A condition on any other node inside the cell counts as no condition.
            let when = power.value("when").and_then(|it| Function::parse(it, &names).ok());
            let mut causes: Vec<_> = self.related(power).into_iter().map(Some).collect();
            causes.resize(causes.len().max(1), None);
            for cause in causes {
                let pj = [read("fall_power")?, read("rise_power")?];
                let supply = supplies.entry(power.value("related_pg_pin")).or_default();
                supply.push(Energy { cause, when: when.clone(), pj });
            }
        }
        Ok(supplies.into_values().collect())
    }

    fn related(&self, group: &Group) -> Vec<usize> {
        let names = group.value("related_pin").unwrap_or_default().split_whitespace();
        names.filter_map(|name| self.cell.pins.iter().position(|pin| pin.0 == name)).collect()
    }

    /// The voltage of the cell's supply pin, or else the library's voltage.
    fn volts(&self) -> Result<Option<f64>, Error> {
        let mut pins = self.group.all("pg_pin");
        let supply = pins.find(|pin| pin.value("pg_type") == Some("primary_power"));
        let name = supply.and_then(|pin| pin.value("voltage_name"));
        let volts = match name.and_then(|name| self.library.named("voltage_map", name)) {
            Some(map) => Some(map.parse(map.values.last().map_or("", String::as_str))?),
            None => condition(self.library, "voltage")?,
        };
        Ok(volts.map(|volts| volts * self.units.volts))
    }

    /// The cell's leakage in milliwatts: the library's average for the cell, or else the mean over the cell's states.
    fn leakage(&self) -> Result<Option<f64>, Error> {
        let (cell, factor) = (self.group, self.derating("cell_leakage_power")?);
        let has_average = cell.all("leakage_power").any(|it| it.part("when").is_none());
        let mut supplies = BTreeMap::<_, Vec<_>>::new();
        for state in cell.all("leakage_power").filter(|it| it.part("when").is_none() == has_average)
        {
            supplies
                .entry(state.value("related_pg_pin"))
                .or_default()
                .extend(state.number("value")?);
        }
        let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len().max(1) as f64;
        let summed = supplies.into_values().map(mean).reduce(|a, b| a + b);
        let leakage = cell.number("cell_leakage_power")?.or(summed);
        let leakage = leakage.or(self.library.number("default_cell_leakage_power")?);
        Ok(leakage.zip(self.units.mw).map(|(leakage, mw)| leakage * mw * factor))
    }
}
