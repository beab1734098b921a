//! What `synth --liberty` found, as JSON and as text.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::PathBuf;

use mqqsig_files::text::escaped;
use mqqsig_hdl::{Architecture, Bundle};
use mqqsig_toolchain::liberty::{Library, Unit};
use mqqsig_toolchain::synth::map_to_gates;
use mqqsig_toolchain::{Error, YOSYS, locate};
use serde::Serialize;

use super::report::{cycles, grouped};

/// Areas are in the library's unit.
#[derive(Serialize)]
pub struct Area {
    top: String,
    architecture: Architecture,
    library: String,
    cells: u64,
    flip_flops: u64,
    area: f64,
    gate_equivalents: f64,
    nand2: Cell,
    flip_flop: Cell,
    cell_counts: BTreeMap<String, u64>,
    latency: usize,
    interval: f64,
    tools: BTreeMap<&'static str, String>,
    /// A name for each file that `--logs` copies, and its place in the cache.
    #[serde(skip)]
    pub logs: Vec<(String, PathBuf)>,
}

#[derive(Serialize)]
struct Cell {
    name: String,
    area: f64,
    gate_equivalents: f64,
}

impl Area {
    pub fn measure(bundle: &Bundle, library: &Library) -> Result<Self, Error> {
        let (manifest, gates) = (bundle.manifest(), map_to_gates(&bundle.verilog()?, library)?);
        let in_gates = |area: f64| (area / library.nand2.area * 100.0).round() / 100.0;
        let cell = |&Unit { ref name, area }| Cell {
            name: name.clone(),
            area,
            gate_equivalents: in_gates(area),
        };
        Ok(Self {
            top: manifest.top.clone(),
            architecture: manifest.architecture,
            library: library.name.clone(),
            cells: gates.counts.values().sum(),
            flip_flops: gates.flip_flops,
            // Drops the error that a sum of binary fractions gathers.
            area: format!("{:.11e}", gates.area).parse().unwrap_or(gates.area),
            gate_equivalents: in_gates(gates.area),
            nand2: cell(&library.nand2),
            flip_flop: cell(&library.flip_flop),
            latency: manifest.latency,
            interval: manifest.interval,
            tools: [(YOSYS.name, locate(YOSYS)?.version)].into(),
            logs: ["yosys.log", "netlist.v"].map(|it| (it.into(), gates.folder.join(it))).into(),
            cell_counts: gates.counts,
        })
    }
}

impl Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { top, architecture, nand2, flip_flop, .. } = self;
        write!(f, "{top} ({architecture} {}) in {}", architecture.role(), escaped(&self.library))?;
        let (gates, each) = (self.gate_equivalents.round() as u64, flip_flop.gate_equivalents);
        for (name, value) in [
            (
                "cells",
                format!(
                    "{}, of which {} are flip-flops",
                    grouped(self.cells),
                    grouped(self.flip_flops)
                ),
            ),
            ("area", format!("{} in the library's unit", self.area)),
            ("gate equivalents", grouped(gates)),
            ("  divided by", format!("{}, of area {}", nand2.name, nand2.area)),
            (
                "  a flip-flop is",
                format!("{each} ({}, of area {})", flip_flop.name, flip_flop.area),
            ),
            ("left out", "wires, buffers, the clock tree, and any memory outside the core".into()),
            ("cycles", cycles(self.latency, self.interval)),
            ("tools", format!("{} {}", YOSYS.name, self.tools[YOSYS.name])),
        ] {
            write!(f, "\n  {name:18}{}", escaped(&value))?;
        }
        Ok(())
    }
}
