//! Counts the cells of a Yosys JSON netlist.

use std::collections::{HashMap, HashSet};
use std::ops::Add;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

pub(super) const BROKEN: &str = "wrote no whole netlist";

/// What a design takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cells {
    /// LUT4s, with those that carry cells and LUT RAM take.
    pub luts: u64,
    /// Flip-flops.
    pub flip_flops: u64,
    /// Block RAMs.
    pub block_rams: u64,
    /// Hard multipliers.
    pub multipliers: u64,
}

impl Add for Cells {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            luts: self.luts + other.luts,
            flip_flops: self.flip_flops + other.flip_flops,
            block_rams: self.block_rams + other.block_rams,
            multipliers: self.multipliers + other.multipliers,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Port {
    pub name: String,
    pub width: usize,
    pub is_input: bool,
}

/// What is kept of a netlist, so that it is parsed only once.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Summary {
    pub cells: Cells,
    pub ports: Vec<Port>,
}

#[derive(Deserialize)]
pub(super) struct Design {
    modules: HashMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    #[serde(default)]
    attributes: Map<String, Value>,
    #[serde(default)]
    ports: Map<String, Value>,
    #[serde(default)]
    cells: HashMap<String, Cell>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    connections: Pins,
}

/// The pins that decide which iCE40 cells share a place.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "UPPERCASE")]
struct Pins {
    i0: Value,
    i1: Value,
    i2: Value,
    o: Value,
    d: Value,
}

impl Design {
    /// The error says what is wrong with Yosys's work.
    pub fn summary(&self, top: &str) -> Result<Summary, String> {
        let port = |(name, port): (&String, &Value)| Port {
            name: name.clone(),
            width: port["bits"].as_array().map_or(0, Vec::len),
            is_input: port["direction"] == "input",
        };
        let ports = self.modules.get(top).ok_or(BROKEN)?.ports.iter().map(port).collect();
        Ok(Summary { cells: self.count(top)?, ports })
    }

    /// The flip-flop in an iCE40 logic cell, which nextpnr names after the cell's LUT.
    pub fn register_in(&self, top: &str, logic_cell: &str) -> Option<&str> {
        let cells = &self.modules.get(top)?.cells;
        let lut = cells.get(logic_cell.strip_suffix("_LC")?)?;
        let fed = cells.iter().find(|(_, cell)| cell.connections.d == lut.connections.o);
        fed.map(|(name, _)| name.as_str())
    }

    /// A module that was kept whole counts once for each instance.
    fn count(&self, name: &str) -> Result<Cells, String> {
        let has_body = |module: &&Module| !module.attributes.contains_key("blackbox");
        let Some(module) = self.modules.get(name).filter(has_body) else {
            return Err(format!("left a cell of type {name:?}, whose size mqqsig does not know"));
        };
        let luts = module.cells.values().filter(|cell| cell.kind == "SB_LUT4");
        let hosts: HashSet<_> =
            luts.map(|lut| (&lut.connections.i1, &lut.connections.i2)).collect();
        let none = Cells::default();
        let weigh = |Cell { kind, connections }: &Cell| {
            Ok(match kind.as_str() {
                "SB_CARRY" if hosts.contains(&(&connections.i0, &connections.i1)) => none,
                "LUT4" | "SB_LUT4" | "SB_CARRY" => Cells { luts: 1, ..none },
                "CCU2C" => Cells { luts: 2, ..none },
                // Four hold the bits, and the write port takes the place of two more.
                "TRELLIS_DPR16X4" => Cells { luts: 6, ..none },
                "TRELLIS_FF" => Cells { flip_flops: 1, ..none },
                "DP16KD" | "PDPW16KD" => Cells { block_rams: 1, ..none },
                "MULT18X18D" | "SB_MAC16" => Cells { multipliers: 1, ..none },
                kind if kind.starts_with("SB_DFF") => Cells { flip_flops: 1, ..none },
                kind if kind.starts_with("SB_RAM40_4K") => Cells { block_rams: 1, ..none },
                // The multiplexers between a slice's LUTs, and what is left of `$display` and `assert`.
                "PFUMX" | "L6MUX21" | "$print" | "$check" => none,
                kind => self.count(kind)?,
            })
        };
        module
            .cells
            .values()
            .map(weigh)
            .try_fold(none, |sum, cells: Result<_, String>| Ok(sum + cells?))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn count(modules: Value) -> Cells {
        let design: Design = serde_json::from_value(json!({ "modules": modules })).unwrap();
        design.summary("top").unwrap().cells
    }

    #[test]
    fn counts_carries_and_lut_ram_through_the_hierarchy() {
        let cells = count(json!({
            "top": {"cells": {"a": {"type": "kept"}, "b": {"type": "kept"}, "c": {"type": "DP16KD"}}},
            "kept": {"cells": {
                "a": {"type": "LUT4"}, "b": {"type": "CCU2C"},
                "c": {"type": "TRELLIS_DPR16X4"}, "d": {"type": "TRELLIS_FF"},
            }},
        }));
        assert_eq!(cells, Cells { luts: 18, flip_flops: 2, block_rams: 1, multipliers: 0 });
    }

    #[test]
    fn a_cell_of_unknown_size_is_never_counted_as_nothing() {
        for (top, kind) in [("top", "ALU54B"), ("top", "$_TBUF_"), ("ALU54B", "ALU54B")] {
            let design = json!({"modules": {
                "top": {"cells": {"a": {"type": kind}}},
                "ALU54B": {"attributes": {"blackbox": "1"}},
            }});
            let refusal =
                serde_json::from_value::<Design>(design).unwrap().summary(top).unwrap_err();
            assert!(refusal.contains(&format!("type {kind:?}, whose size")), "{refusal}");
        }
    }

    #[test]
    fn an_ice40_carry_takes_a_lut_only_when_it_has_none_to_share() {
        let cells = count(json!({"top": {"cells": {
            "sum": {"type": "SB_LUT4", "connections": {"I0": ["0"], "I1": [2], "I2": [3]}},
            "shares": {"type": "SB_CARRY", "connections": {"I0": [2], "I1": [3]}},
            "alone": {"type": "SB_CARRY", "connections": {"I0": [4], "I1": ["1"]}},
        }}}));
        assert_eq!(cells.luts, 2);
    }
}
