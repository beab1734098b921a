//! Reads a bundle's Verilog through Yosys.

mod cells;
mod ecp5;
mod flatten;
mod json;

use std::{fs, io};

use mqqsig_hdl::Bundle;
use mqqsig_toolchain::{Error, WorkDir};

pub(super) use self::flatten::{Pins, instantiate};
pub(super) use self::json::Design;
use super::Stop;
use super::harness::Shape;

/// No module of a core can have this name, short of an escaped identifier.
pub(super) const MONITOR: &str = "mqqsig.monitor";

/// For `has_conflict`. `check` also traces each bit of a `$shiftx`, which takes it many minutes
/// in the `parallel` verifier. So for that pass they pose as a cell that it does not look into.
const FIND_CONFLICTS: &str = "insbuf
proc -norom -noopt
select -set selects t:$shiftx
chtype -set $pow @selects
check
chtype -set $shiftx @selects";

/// The core's modules, and the monitor beside them.
///
/// Unless `mapped`, no pass runs that would choose a value for an `x`, or rely on an initial value.
pub(super) fn design(work: &WorkDir, bundle: &Bundle, mapped: bool) -> Result<Design, Stop> {
    let verilog = crate::verilog_of(bundle)?;
    let (top, shape) = (verilog.top(), Shape::of(bundle.manifest()));
    let sources = verilog.stage(work)?;
    work.write("monitor.v", include_str!("../monitor.v"))?;
    let Shape { beats_in, beats_out, capacity, .. } = shape;
    let elaborate = match mapped {
        true => format!("synth_ecp5 -nowidelut -top {top}\ndelete =A:blackbox =A:whitebox"),
        false => format!("hierarchy -check -top {top}\n{FIND_CONFLICTS}"),
    };
    let word_cells = cells::WORD_CELLS.map(|kind| format!("t:{kind} %d")).join(" ");
    let script = [
        &format!("read_verilog -defer {}", sources.join(" ")),
        &elaborate,
        "verilog_defines -reset",
        "read_verilog monitor.v",
        &format!(
            "chparam -set BEATS_IN {beats_in} -set BEATS_OUT {beats_out} -set CAPACITY {capacity} {MONITOR}"
        ),
        "proc -norom",
        "opt_clean -purge",
        "memory_collect",
        "memory_map t:$mem_v2 r:WR_PORTS>0 %i",
        &format!("techmap t:$* {word_cells}"),
        "opt_clean -purge",
        "write_json design.json\n",
    ];
    let log = work.yosys(&script.join("\n"))?;
    let log = fs::read(&log).map_err(Error::at(&log))?;
    if has_conflict(&String::from_utf8_lossy(&log)) {
        return Err(Stop::because("a wire has two drivers"));
    }
    let path = work.path().join("design.json");
    let parse = |json: Vec<u8>| serde_json::from_slice(&json).map_err(io::Error::from);
    Ok(fs::read(&path).and_then(parse).map_err(Error::at(&path))?)
}

/// Yosys would settle a conflict with a constant in silence. So `insbuf` makes each `assign` a
/// cell, and `check` warns of it. A conflict between other cells survives, for `flatten` to find.
fn has_conflict(log: &str) -> bool {
    log.split("Warning: ").skip(1).any(|warning| {
        let mut drivers = warning.lines().skip(1).take_while(|line| line.starts_with(' '));
        warning.starts_with("Drivers conflicting with a constant")
            || warning.starts_with("multiple conflicting drivers")
                && drivers.any(|driver| driver.contains("$_BUF_"))
    })
}
