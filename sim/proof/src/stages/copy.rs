//! The user's modules as Yosys elaborates them, and the sanitised copy that the properties are proved against.
//!
//! In that copy no name, attribute or statement of the user's can pass for one of the proof's:
//!
//! - every module has a new name;
//! - so has each wire or cell whose name is not plain, since a name reaches the solver's text unquoted;
//! - attributes are gone, since the properties steer Yosys by them;
//! - only plain logic, registers and memories are left, so nothing can add an assumption;
//! - no name starts with the name of an instance in the same module and a dot. So when Yosys
//!   flattens the copy, `core.rst` can only be the `rst` of the instance `core`.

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

/// The contents of the file [`STAGES`]: everything that Yosys's `write_json` says of each module.
#[derive(Deserialize)]
pub(super) struct Modules {
    modules: Map<String, Value>,
}

/// What the copy does with a submodule of the module that is being copied.
#[derive(Clone)]
pub(super) enum Fate {
    Copied,
    /// Only the submodule's ports are kept, so its outputs may have any value.
    LeftOut,
    /// The submodule is replaced by the proof's own module of this name, with these parameters.
    Ideal(&'static str, Vec<(&'static str, usize)>),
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

    /// Copies `root`, renamed to `stage`, and its submodules, as JSON for Yosys's `read_json`.
    /// `fate` is called once for each submodule, and says what to do with it.
    pub fn copy(
        &self,
        root: &str,
        mut fate: impl FnMut(&str) -> Result<Fate, Stop>,
    ) -> Result<String, Stop> {
        let (mut met, mut copies, mut next) = (vec![(root, Fate::Copied)], Map::new(), 0);
        while let Some((module, its_fate)) = met.get(next).cloned() {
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
                // The ports get fresh wires, since the body may have joined two ports, or tied a port to a constant.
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
                            (cell["type"], cell["parameters"]) = match &met[number].1 {
                                Fate::Copied | Fate::LeftOut => {
                                    (json!(format!("user.{number}")), json!({}))
                                }
                                Fate::Ideal(module, parameters) => {
                                    (json!(module), parameters.iter().copied().collect())
                                }
                            };
                        } else if matches!(kind, "$print" | "$check") {
                            // Prints and assertions drive nothing, and the proof must not rely on
                            // an `assume` in the core.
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

    /// Gives up if a name in `module` could be mistaken for a signal of another module.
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

/// Whether Verilog can give this name with no escape. Other names are replaced, so no signal of the
/// user's can be mistaken for `@address` in `watched_ram`.
fn is_plain(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphanumeric() || "_.[]".contains(c))
}

/// Keeps a plain name, and replaces any other with a name such as `$cells7`. Yosys treats a name
/// that starts with `$` as internal, so no property can read it.
fn renamed(name: &str, list: &str, number: usize) -> String {
    if is_plain(name) { name.into() } else { format!("${list}{number}") }
}

/// A copy of `item` without its attributes. A wire's `keep` stays, or Yosys would remove a wire
/// that only the properties read.
fn stripped(item: &Value) -> Value {
    let mut item = item.clone();
    let is_wire = item.get("bits").is_some();
    if let Some(attributes) = item.get_mut("attributes").and_then(Value::as_object_mut) {
        attributes.retain(|name, _| is_wire && name == "keep");
    }
    item
}

/// The same ports, with a separate wire for each bit.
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
