//! Finds what Verilog leaves undefined, and Yosys's later passes would settle in silence.

use rustc_hash::FxHashSet;

use crate::Stop;
use mqqsig_toolchain::json::{Bit, Cell, Design, Module};

/// `design` must be as it was written: not optimised, and with a cell for each assignment.
pub(super) fn check(design: &Design) -> Result<(), Stop> {
    for module in design.modules.values() {
        check_drivers(design, module)?;
        module.cells.values().try_for_each(check_cell)?;
    }
    Ok(())
}

fn check_drivers(design: &Design, module: &Module) -> Result<(), Stop> {
    let inputs = module.ports.values().filter(|port| port.direction == "input");
    let outputs = module
        .cells
        .values()
        .flat_map(|cell| cell.connections.iter().filter(|(pin, _)| is_output(design, cell, pin)));
    let mut drivers = inputs.map(|port| &port.bits).chain(outputs.map(|(_, bits)| bits)).flatten();
    let mut driven = FxHashSet::default();
    match drivers.all(|bit| matches!(bit, Bit::Wire(wire) if driven.insert(wire))) {
        true => Ok(()),
        false => Err(Stop::gave_up("a wire has two drivers")),
    }
}

fn is_output(design: &Design, cell: &Cell, pin: &str) -> bool {
    match design.modules.get(&cell.kind) {
        Some(module) => module.ports.get(pin).is_some_and(|port| port.direction == "output"),
        None if cell.kind.starts_with("$memrd") => pin == "DATA",
        None => matches!(pin, "Y" | "Q" | "Z" | "S0" | "S1" | "COUT"),
    }
}

fn check_cell(cell: &Cell) -> Result<(), Stop> {
    match cell.kind.as_str() {
        // A write has priority over all the earlier writes in its own block, and over no others.
        "$memwr_v2" if cell.text("PRIORITY_MASK").contains('0') && cell.is_set("PORTID") => {
            Err(Stop::gave_up("a memory has two drivers: more than one block writes it"))
        }
        "$div" | "$mod" | "$divfloor" | "$modfloor" => {
            let mut divisor = cell.pin("B").iter();
            match divisor.any(|bit| matches!(bit, Bit::Constant(true))) {
                true => Ok(()),
                false => Err(Stop::gave_up("a divisor may be zero, which would give an x")),
            }
        }
        _ => Ok(()),
    }
}
