//! The energy that one cell of a netlist draws when its pins change, from the library's tables.

use crate::liberty::{Cell, Electrical, Energy};

pub(crate) struct Meter<'a> {
    cell: &'a Cell,
    electrical: &'a Electrical,
    volts: f64,
    /// The cell's clock pins, as a mask.
    clocks: u16,
    /// The energy of a fall and of a rise, at this instance's slews and loads, for each [`Energy`] of each pin in turn.
    pj: Vec<[f32; 2]>,
    pub leakage_mw: f64,
}

impl<'a> Meter<'a> {
    /// `pins` has the slew and the load on each pin's net. The error says what the library lacks.
    pub fn new(cell: &'a Cell, pins: &[(f64, f64)]) -> Result<Self, String> {
        let lacks = |what| format!("the library gives no {what} for {}", cell.name);
        let has_energy = |it: &&Electrical| it.pins.iter().any(|pin| !pin.energies.is_empty());
        let electrical =
            cell.electrical.as_ref().filter(has_energy).ok_or_else(|| lacks("internal power"))?;
        let mut pj = Vec::new();
        for (number, pin) in electrical.pins.iter().enumerate() {
            for case in pin.energies.iter().flatten() {
                let (slew, load) = (pins[case.cause.unwrap_or(number)].0, pins[number].1);
                pj.push(
                    case.pj
                        .each_ref()
                        .map(|it| it.as_ref().map_or(0.0, |it| it.at(slew, load) as f32)),
                );
            }
        }
        let volts = electrical.volts.ok_or_else(|| lacks("voltage"))?;
        let leakage_mw = electrical.leakage_mw.ok_or_else(|| lacks("leakage"))?;
        Ok(Self { cell, electrical, volts, clocks: cell.clocks(), pj, leakage_mw })
    }

    /// The energy in picojoules that the cell draws when its inputs and state go from `old` to `new`.
    pub fn charge(&self, old: u16, new: u16) -> f64 {
        let changes = |pin: usize| self.cell.pins[pin].1.at(old) != self.cell.pins[pin].1.at(new);
        let (mut total, mut first) = (0.0, 0);
        // A flip-flop's data changes only after the clock's edge, and after the state that the edge
        // stores. So a data pin's conditions see the new clock and state.
        let earlier =
            if (old ^ new) & self.clocks == 0 { 0 } else { self.clocks | 1 << self.cell.inputs };
        for (number, pin) in self.electrical.pins.iter().enumerate() {
            let edge = changes(number).then(|| usize::from(self.cell.pins[number].1.at(new)));
            total += edge.map_or(0.0, |edge| 0.5 * pin.pf[edge] * self.volts * self.volts);
            let is_data = number < self.cell.inputs && self.clocks >> number & 1 == 0;
            let state = if is_data { old & !earlier | new & earlier } else { old };
            for cases in &pin.energies {
                let pj = &self.pj[first..first + cases.len()];
                first += cases.len();
                let Some(edge) = edge else { continue };
                // When several inputs change at once, each has an equal share in the output's change.
                let mean = |applies: &dyn Fn(&Energy) -> bool| {
                    let chosen = cases
                        .iter()
                        .zip(pj)
                        .filter(|it| it.0.cause.is_none_or(changes) && applies(it.0));
                    let (sum, count) =
                        chosen.fold((0.0, 0.0), |sum, it| (sum.0 + it.1[edge], sum.1 + 1.0));
                    (count > 0.0).then(|| f64::from(sum / count))
                };
                // The library may list no case for a state in which an input changes an output. The
                // input then draws no internal energy.
                total += mean(&|case| case.when.as_ref().is_some_and(|when| when.at(state)))
                    .or_else(|| mean(&|case| case.when.is_none()))
                    .or_else(|| mean(&|_| number >= self.cell.inputs))
                    .unwrap_or(0.0);
            }
        }
        total
    }
}
