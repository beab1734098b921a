//! The user's modules as Yosys elaborates them, and the copy of them that meets the properties.
//!
//! In that copy no name, attribute or statement of the user's can pass for one of the proof's:
//!
//! - every module has a new name;
//! - so has each wire or cell whose name is not plain, since a name reaches the solver's text unquoted;
//! - attributes are gone, since the properties steer Yosys by them;
//! - only plain logic, registers and memories are left, so nothing can add an assumption;
//! - no name starts as if it were inside an instance beside it. So when Yosys flattens the copy,
//!   `core.rst` can only be the `rst` of the instance `core`.

use mqqsig_toolchain::WorkDir;
use mqqsig_toolchain::json::read_json;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::Stop;
use crate::read::STAGES;

/// The cells that Verilog's operators, registers and memories become.
const PLAIN_CELLS: &str = "not pos neg and or xor xnor reduce_and reduce_or reduce_xor reduce_xnor \
    reduce_bool logic_not logic_and logic_or shl shr sshl sshr shift shiftx lt le eq ne eqx nex ge gt \
    add sub mul div mod mux pmux dff memrd memrd_v2 memwr_v2 meminit meminit_v2";

/// The file [`STAGES`], with all that `write_json` says of each module.
#[derive(Deserialize)]
pub(super) struct Modules {
    modules: Map<String, Value>,
}

/// What becomes of a module inside the one that is copied.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    Copied,
    /// Only its ports are left, so its outputs may be anything.
    LeftOut,
    /// This module of the proof's takes its place, with these parameters.
    Ideal(&'static str, [(&'static str, usize); 2]),
}

impl Modules {
    pub fn read(work: &WorkDir) -> Result<Self, Stop> {
        Ok(read_json(&work.path().join(STAGES))?)
    }

    /// A module's ports, cells, wires or memories, by their names.
    fn items(&self, module: &str, list: &str) -> impl Iterator<Item = (&String, &Value)> {
        self.modules.get(module).and_then(|it| it[list].as_object()).into_iter().flatten()
    }

    pub fn has_memory(&self, module: &str, name: &str) -> bool {
        self.items(module, "memories").any(|(found, _)| found == name)
    }

    /// Copies `root` as the module `stage`, with all that is inside it, for `read_json`. `fate` is
    /// asked once about each module that it meets.
    pub fn copy(
        &self,
        root: &str,
        mut fate: impl FnMut(&str) -> Result<Fate, Stop>,
    ) -> Result<String, Stop> {
        let (mut met, mut copies, mut next) = (vec![(root, Fate::Copied)], Map::new(), 0);
        while let Some(&(module, its_fate)) = met.get(next) {
            let name = if next == 0 { "stage".into() } else { format!("user.{next}") };
            next += 1;
            let list = |list| -> Map<_, _> {
                let items = self.items(module, list).enumerate();
                items
                    .map(|(number, (name, item))| (renamed(name, list, number), stripped(item)))
                    .collect()
            };
            let copy = match its_fate {
                Fate::Ideal(..) => continue,
                // Its body may have joined two ports, or tied one to a constant.
                Fate::LeftOut => json!({ "ports": apart(list("ports")) }),
                Fate::Copied => {
                    self.check_names(module)?;
                    let mut cells = Map::new();
                    for (number, (name, cell)) in self.items(module, "cells").enumerate() {
                        let name = renamed(name, "cells", number);
                        let (kind, mut cell) =
                            (cell["type"].as_str().unwrap_or_default(), stripped(cell));
                        if self.modules.contains_key(kind) {
                            let number =
                                met.iter().position(|it| it.0 == kind).unwrap_or(met.len());
                            if number == met.len() {
                                met.push((kind, fate(kind)?));
                            }
                            (cell["type"], cell["parameters"]) = match met[number].1 {
                                Fate::Copied | Fate::LeftOut => {
                                    (json!(format!("user.{number}")), json!({}))
                                }
                                Fate::Ideal(module, parameters) => {
                                    (json!(module), parameters.into_iter().collect())
                                }
                            };
                        } else if matches!(kind, "$print" | "$check") {
                            // These drive nothing. The proof does not rely on an `assume` in the core.
                            continue;
                        } else if !is_plain_cell(kind) {
                            let kind = kind.escape_debug();
                            return Err(Stop::gave_up(format!(
                                "the proof has no model of the cell {kind}"
                            )));
                        }
                        cells.insert(name, cell);
                    }
                    let [ports, netnames, memories] = ["ports", "netnames", "memories"].map(list);
                    json!({ "ports": ports, "netnames": netnames, "memories": memories, "cells": cells })
                }
            };
            copies.insert(name, copy);
        }
        Ok(json!({ "modules": copies }).to_string())
    }

    /// Gives up on a name in `module` that could be taken for another's.
    pub fn check_names(&self, module: &str) -> Result<(), Stop> {
        let is_instance = |name: &str| {
            let kind = self.modules[module]["cells"][name]["type"].as_str();
            kind.is_some_and(|kind| self.modules.contains_key(kind))
        };
        let names = |lists: [&'static str; 2]| {
            lists.into_iter().flat_map(|it| self.items(module, it)).map(|it| it.0)
        };
        // Cells refer to ports and memories by their names, so those cannot be renamed.
        let odd = names(["ports", "memories"]).find(|name| !is_plain(name));
        let is_inside =
            |name: &&String| name.match_indices('.').any(|(end, _)| is_instance(&name[..end]));
        match odd
            .or(names(["netnames", "cells"]).chain(names(["ports", "memories"])).find(is_inside))
        {
            None => Ok(()),
            Some(name) => Err(Stop::gave_up(format!(
                "the name {} could be taken for a signal of another module",
                name.escape_debug()
            ))),
        }
    }
}

/// Whether Verilog can give this name with no escape. So a stand-in's `@address` is none of the user's.
fn is_plain(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphanumeric() || "_.[]".contains(c))
}

/// Yosys takes a name that starts with `$` for one of its own, which no property can read.
fn renamed(name: &str, list: &str, number: usize) -> String {
    if is_plain(name) { name.into() } else { format!("${list}{number}") }
}

/// An item with no attribute but a wire's `keep`. Yosys would remove a wire that only the properties read.
fn stripped(item: &Value) -> Value {
    let mut item = item.clone();
    let is_wire = item.get("bits").is_some();
    if let Some(attributes) = item.get_mut("attributes").and_then(Value::as_object_mut) {
        attributes.retain(|name, _| is_wire && name == "keep");
    }
    item
}

/// The same ports, with a wire of its own for each bit.
fn apart(mut ports: Map<String, Value>) -> Map<String, Value> {
    let bits = ports.values_mut().filter_map(|port| port["bits"].as_array_mut()).flatten();
    bits.zip(2..).for_each(|(bit, number)| *bit = json!(number));
    ports
}

fn is_plain_cell(kind: &str) -> bool {
    kind.strip_prefix('$').is_some_and(|kind| PLAIN_CELLS.split(' ').any(|plain| plain == kind))
}

/// A module's name in the Verilog. Yosys's own name for it may include its parameters.
pub(super) fn declared_name(module: &str) -> &str {
    module.split('\\').nth(usize::from(module.starts_with("$paramod"))).unwrap_or(module)
}
