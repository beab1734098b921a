//! Maps a design to a standard-cell library, and adds up its area.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use mqqsig_toolchain::json::{BROKEN, Design, read_json};
use mqqsig_toolchain::verilog::Verilog;
use mqqsig_toolchain::{Error, YOSYS, cached, failure, locate, read_text};

use crate::liberty::Library;

/// How a netlist is made. Its files are `NAME.v`, `NAME.json` and the log.
pub(crate) struct Recipe<'a> {
    pub name: &'static str,
    /// Yosys's commands for the elaborated design, up to its mapping.
    pub steps: &'a str,
    /// The name and text of each file that `steps` reads.
    pub files: Vec<(&'static str, String)>,
    /// Whether `NAME.json` stays in the cache. It is large, so it is kept only if a later step needs it.
    pub keeps_json: bool,
}

/// The Yosys script for every netlist. It drops initial values, since a chip's registers and RAMs have none.
const SCRIPT: &str = "\
hierarchy -check -top @top@
proc
setattr -unset init
@steps@
opt_clean -purge
delete t:$scopeinfo t:$print t:$check
stat -liberty cells.lib
splitnets
rename -enumerate
write_json @name@.json
write_verilog -noattr -simple-lhs @name@.v
";

/// The Yosys steps for the smallest netlist. A ROM becomes logic, and stays a module so that it is
/// mapped once for all its instances.
const SMALLEST: &str = "\
setattr -mod -set keep_hierarchy 1 a:rom_style %m
synth -flatten -noabc -top @top@
dfflibmap -liberty cells.lib
abc -liberty cells.lib -script +strash;dch;@map@;topo";
pub(crate) const AREA_MAPPER: &str = "amap,-m,-x,-F,20";

/// A design that has been mapped to a library's cells. Its files are in the cache.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Gates {
    /// The number of instances of each cell, by the cell's name.
    pub counts: BTreeMap<String, u64>,
    /// The number of flip-flops in the design.
    pub flip_flops: u64,
    /// The total area of the cells, in the library's unit.
    pub area: f64,
    /// Holds `yosys.log`, the library that Yosys read as `cells.lib`, and the mapped design.
    pub folder: PathBuf,
}

/// Maps a design's top module for the least area, as `netlist.v`.
pub fn map_to_gates(design: &Verilog, library: &Library) -> Result<Gates, Error> {
    let files = vec![("cells.lib", library.for_area())];
    let steps = &SMALLEST.replace("@map@", AREA_MAPPER);
    map(design, library, &Recipe { name: "netlist", steps, files, keeps_json: false })
}

pub(crate) fn map(design: &Verilog, library: &Library, recipe: &Recipe) -> Result<Gates, Error> {
    let script = SCRIPT.replace("@steps@", recipe.steps).replace("@name@", recipe.name);
    let (script, yosys) = (script.replace("@top@", &design.top), locate(YOSYS)?.identity());
    let sources = design.key();
    let mut key = vec![&sources[..], script.as_bytes(), yosys.as_bytes()];
    key.extend(recipe.files.iter().map(|file| file.1.as_bytes()));
    let folder = cached("gates", &key, |work| {
        work.stage(design)?;
        recipe.files.iter().try_for_each(|(name, text)| work.write(name, text))?;
        let log = work.yosys(&format!("{}\n{script}", design.synthesis_command()))?;
        let _ = fs::remove_dir_all(work.path().join("src"));
        let verilog = format!("{}.v", recipe.name);
        work.write(&verilog, unsigned(&read_text(&work.path().join(&verilog))?))?;
        let json = work.path().join(recipe.name).with_extension("json");
        let netlist = read_json::<Design>(&json);
        if !recipe.keeps_json {
            let _ = fs::remove_file(json);
        }
        let netlist = netlist.map_err(|_| failure("yosys", BROKEN.into(), &log))?;
        let mut counts = BTreeMap::new();
        count(&netlist, &design.top, &mut counts);
        work.write("counts.json", serde_json::json!(counts).to_string())
    })?;
    let mut gates =
        Gates { counts: read_json(&folder.join("counts.json"))?, folder, ..Gates::default() };
    for (kind, &count) in &gates.counts {
        let refusal = |ending| failure("yosys", ending, &gates.folder.join("yosys.log"));
        let Some(facts) = library.facts.get(kind) else {
            return Err(refusal(format!(
                "left a cell of type {kind:?}, which is not in the library"
            )));
        };
        let no_area =
            || refusal(format!("used the cell {kind:?}, which has no area in the library"));
        gates.area += count as f64 * facts.area.ok_or_else(no_area)?;
        gates.flip_flops += if facts.is_flip_flop { count } else { 0 };
    }
    Ok(gates)
}

/// Removes `signed` from a netlist's declarations. Yosys keeps the word, but it means nothing among
/// gates, and OpenSTA cannot read it.
fn unsigned(netlist: &str) -> String {
    let without =
        |text: String, kind| text.replace(&format!("  {kind} signed "), &format!("  {kind} "));
    ["input", "output", "inout", "wire"].into_iter().fold(netlist.into(), without)
}

/// Adds the library cells in the module `kind` to `counts`. A submodule counts once for each instance.
fn count(design: &Design, kind: &str, counts: &mut BTreeMap<String, u64>) {
    match design.modules.get(kind).filter(|it| !it.attributes.contains_key("blackbox")) {
        Some(module) => module.cells.values().for_each(|cell| count(design, &cell.kind, counts)),
        None => *counts.entry(kind.into()).or_default() += 1,
    }
}
