//! Maps a design to a standard-cell library, and adds up its area.

use std::collections::BTreeMap;
use std::path::PathBuf;

use mqqsig_files::Verilog;

use super::cells::BROKEN;
use crate::json::{Design, read_json};
use crate::liberty::Library;
use crate::{Error, YOSYS, cached, locate, process};

/// A chip's registers and RAMs have no initial values, so mapping must not rely on any. A ROM
/// becomes logic, and stays a module so that it is mapped once for all its instances.
const SCRIPT: &str = "\
hierarchy -check -top @top@
proc
setattr -unset init
setattr -mod -set keep_hierarchy 1 a:rom_style %m
synth -flatten -noabc -top @top@
dfflibmap -liberty cells.lib
abc -liberty cells.lib -script +strash;dch;amap,-m,-x,-F,20;topo
opt_clean -purge
delete t:$scopeinfo t:$print t:$check
stat -liberty cells.lib
write_json netlist.json
splitnets
write_verilog -noattr netlist.v
";

/// A design in a library's cells, in the cache.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Gates {
    /// How many it has of each cell.
    pub counts: BTreeMap<String, u64>,
    /// How many of them are flip-flops.
    pub flip_flops: u64,
    /// Their area, in the library's unit.
    pub area: f64,
    /// Holds `yosys.log`, and the mapped design as `netlist.v`.
    pub folder: PathBuf,
}

/// Maps a design's top module for the least area.
pub fn map_to_gates(design: &Verilog, library: &Library) -> Result<Gates, Error> {
    let (script, yosys) = (SCRIPT.replace("@top@", design.top()), locate(YOSYS)?.identity());
    let key = [&design.key()[..], &library.text, script.as_bytes(), yosys.as_bytes()];
    let folder = cached("gates", &key, |work| {
        let files = work.stage(design)?.join(" ");
        work.write("cells.lib", &library.text)?;
        let log = work.yosys(&format!("read_verilog -defer {files}\n{script}"))?;
        let mut counts = BTreeMap::new();
        let netlist = read_json::<Design>(&work.path().join("netlist.json"));
        let counted = netlist.map_err(|_| BROKEN.into());
        counted
            .and_then(|netlist| count(&netlist, design.top(), library, &mut counts))
            .map_err(|ending| process::failure("yosys", ending, &log))?;
        let _ = std::fs::remove_dir_all(work.path().join("src"));
        let _ = ["cells.lib", "netlist.json"].map(|it| std::fs::remove_file(work.path().join(it)));
        work.write("counts.json", serde_json::json!(counts).to_string())
    })?;
    let mut gates =
        Gates { counts: read_json(&folder.join("counts.json"))?, folder, ..Gates::default() };
    for (name, cell) in &library.cells {
        let count = gates.counts.get(name).copied().unwrap_or(0);
        gates.area += count as f64 * cell.area.unwrap_or(0.0);
        gates.flip_flops += if cell.is_flip_flop { count } else { 0 };
    }
    Ok(gates)
}

/// A module that was kept whole counts once for each instance. Every cell must have an area.
fn count(
    design: &Design,
    kind: &str,
    library: &Library,
    counts: &mut BTreeMap<String, u64>,
) -> Result<(), String> {
    let module = design.modules.get(kind).filter(|it| !it.attributes.contains_key("blackbox"));
    match (module, library.cells.get(kind).map(|cell| cell.area)) {
        (Some(module), _) => {
            module.cells.values().try_for_each(|cell| count(design, &cell.kind, library, counts))
        }
        (None, Some(Some(_))) => {
            *counts.entry(kind.into()).or_default() += 1;
            Ok(())
        }
        (None, Some(None)) => {
            Err(format!("used the cell {kind:?}, which has no area in the library"))
        }
        (None, None) => Err(format!("left a cell of type {kind:?}, which is not in the library")),
    }
}
