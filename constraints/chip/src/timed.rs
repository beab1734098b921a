//! A netlist with buffered fan-out, and what OpenSTA says of it.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use mqqsig_toolchain::json::{Design, Module, read_json};
use mqqsig_toolchain::verilog::Verilog;
use mqqsig_toolchain::{Error, STA, cached, failure, locate, read_text};
use serde::Serialize;

use crate::Unmeasured;
use crate::gates::{self, Gates, Recipe};
use crate::liberty::{Cell, Library};

/// The Yosys steps for the buffered netlist. ABC buffers only the loads that it sees, so every module is flattened and
/// every enable becomes logic. Each flip-flop is named after its register, so that the critical path is readable.
const BUFFERED: &str = "\
setattr -mod -unset keep_hierarchy
setattr -unset keep_hierarchy
synth -flatten -noabc -top @top@
dffunmap
opt_clean -purge
splitnets
rename -wire -suffix _reg t:$_*DFF*
dfflibmap -liberty cells.lib
abc -liberty cells.lib -constr abc.constr -script +strash;dch;@map@;topo;buffer,-p,-N,8;upsize;dnsize";
/// The largest design that ABC's `map` is used for. That command keeps up to 250 cuts for each
/// node, and in YoWASP it aborts on half a million cells.
const MOST_CELLS_FOR_MAP: u64 = 100_000;
const SCRIPT: &str = include_str!("timed.tcl");

/// The buffered netlist and its timing, with no wires and an ideal clock.
#[non_exhaustive]
pub struct Timing<'a> {
    /// The buffered netlist's cells and area. Its folder holds `timed.v`.
    pub gates: Gates,
    /// The shortest clock period that meets every setup time and pulse width.
    pub period_ns: f64,
    /// The path that sets the clock period.
    pub critical_path: CriticalPath,
    /// OpenSTA's log, which has the critical path cell by cell.
    pub log: PathBuf,
    pub(crate) netlist: Module,
    pub(crate) cells: HashMap<&'a str, &'a Cell>,
    /// The mean of the rising and the falling slew at each `INSTANCE/PIN` that is an output.
    pub(crate) slews: HashMap<String, f64>,
}

/// The two ends of the critical path. Each end is a port, or a flip-flop's pin.
#[derive(Clone, Serialize)]
#[allow(missing_docs)]
pub struct CriticalPath {
    pub from: String,
    pub to: String,
}

/// Maps a design again, with buffers, and times it against its port `clk`.
pub fn time<'a>(design: &Verilog, library: &'a Library) -> Result<Timing<'a>, Unmeasured> {
    let sta = locate(STA)?.identity();
    let timed = library.for_timing().map_err(Unmeasured::Lacks)?;
    // ABC gets only the logic between flip-flops, so it must be told the driver of each input and
    // the load on each output.
    let pins = timed.flip_flop.electrical.iter().flat_map(|it| &it.pins);
    let inputs = pins.take(timed.flip_flop.inputs);
    let load_ff = 1000.0 * inputs.map(|pin| pin.pf[1]).fold(0.0, f64::max);
    let ends = format!("set_driving_cell {}\nset_load {load_ff}\n", timed.buffer.name);
    let files = vec![("cells.lib", timed.text), ("abc.constr", ends)];
    let size: u64 = gates::map_to_gates(design, library)?.counts.values().sum();
    let mapper = if size > MOST_CELLS_FOR_MAP { gates::AREA_MAPPER } else { "map,-a" };
    let steps = &BUFFERED.replace("@map@", mapper);
    let recipe = Recipe { name: "timed", steps, files, keeps_json: true };
    let gates = gates::map(design, library, &recipe)?;

    let cells: HashMap<_, _> = timed.cells.iter().map(|&cell| (&*cell.name, cell)).collect();
    if let Some(kind) = gates.counts.keys().find(|kind| !cells.contains_key(kind.as_str())) {
        return Err(Unmeasured::Lacks(format!(
            "the core names the cell {kind}, which mqqsig cannot time"
        )));
    }
    let mut modules = read_json::<Design>(&gates.folder.join("timed.json"))?.modules;
    let netlist = modules.remove(&design.top).unwrap_or_default();
    if !netlist.ports.contains_key("clk") || gates.flip_flops == 0 {
        return Err(Unmeasured::Lacks("the core has no port clk, or no flip-flop".into()));
    }

    let script = format!("set top {}\n{SCRIPT}", design.top);
    let mapping = gates.folder.file_name().unwrap_or_default().as_encoded_bytes();
    let folder = cached("sta", &[mapping, script.as_bytes(), sta.as_bytes()], |work| {
        let inputs =
            ["cells.lib", "timed.v"].map(|it| (gates.folder.join(it), work.path().join(it)));
        for (from, to) in &inputs {
            fs::copy(from, to).map_err(Error::at(to))?;
        }
        work.write("timed.tcl", &script)?;
        let log = work.run(STA, &["-no_init", "-no_splash", "-exit", "timed.tcl"])?;
        let _ = inputs.map(|(_, copy)| fs::remove_file(copy));
        // OpenSTA's exit status is 0 even after an error.
        let said = read_text(&log)?;
        if said.lines().any(|line| line.starts_with("Error")) || !said.contains("slack") {
            return Err(failure(STA.name, "could not time the netlist".into(), &log));
        }
        Ok(())
    })?;

    let log = folder.join("sta.log");
    let broken = || failure(STA.name, "wrote figures that mqqsig cannot read".into(), &log);
    // OpenSTA escapes the brackets and slashes in a name.
    let figures = read_text(&folder.join("figures.txt"))?.replace('\\', "");
    let mut lines = figures.lines();
    let period_ns = lines.next().and_then(|it| it.parse().ok()).filter(|&ns: &f64| ns > 0.0);
    let period_ns = period_ns.ok_or_else(broken)?;
    let (from, to) = lines.next().zip(lines.next()).ok_or_else(broken)?;
    let slew = |line: &str| {
        line.rsplit_once(' ').and_then(|(pin, ns)| Some((pin.into(), ns.parse().ok()?)))
    };
    let slews = lines.map(slew).collect::<Option<_>>().ok_or_else(broken)?;
    let path = CriticalPath { from: from.into(), to: to.into() };
    let (period_ns, critical_path) =
        pulse_limit(&netlist, &cells).filter(|it| it.0 > period_ns).unwrap_or((period_ns, path));
    Ok(Timing { gates, period_ns, critical_path, log, netlist, cells, slews })
}

/// The shortest period that every flip-flop's clock pin allows, and the pin that sets it.
fn pulse_limit(netlist: &Module, cells: &HashMap<&str, &Cell>) -> Option<(f64, CriticalPath)> {
    let limit = |cell: &Cell| cell.electrical.as_ref().map_or(0.0, |it| it.shortest_period_ns);
    let placed = netlist.cells.iter().map(|(name, instance)| (name, cells[&*instance.kind]));
    let (name, cell) = placed.max_by(|a, b| limit(a.1).total_cmp(&limit(b.1)))?;
    let pin = format!("{name}/{}", cell.pins.get(cell.clocks().trailing_zeros() as usize)?.0);
    let whole_picoseconds = (1000.0 * limit(cell) - 0.01).ceil();
    Some((whole_picoseconds / 1000.0, CriticalPath { from: pin.clone(), to: pin }))
}
