//! What `synth --liberty` found, as JSON and as text.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::PathBuf;

use mqqsig_bundle::{Architecture, CoreSpec};
use mqqsig_chip::liberty::{Library, Unit};
use mqqsig_chip::{Gates, Unmeasured, map_to_gates, time};
use mqqsig_files::text::escaped;
use mqqsig_toolchain::verilog::Verilog;
use mqqsig_toolchain::{Error, STA, YOSYS, locate};
use serde::Serialize;

use super::checks::Checks;
use super::report::versions;
use super::speed::{Size, Speed, digits};
use crate::commands::cycles::Cycles;
use crate::console::grouped;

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
    unused_cells: BTreeMap<String, String>,
    #[serde(flatten)]
    cycles: Cycles,
    #[serde(flatten)]
    pub speed: Speed,
    checks: Checks,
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
    pub fn measure(
        spec: &CoreSpec,
        design: &Verilog,
        library: &Library,
        mhz: f64,
    ) -> Result<Self, Error> {
        let gates = map_to_gates(design, library)?;
        let Size { cells, area, gate_equivalents } = size(&gates, library);
        let cell = |&Unit { ref name, area }| Cell {
            name: name.clone(),
            area,
            gate_equivalents: in_gates(area, library),
        };
        Ok(Self {
            top: spec.top.clone(),
            architecture: spec.architecture(),
            library: library.name.clone(),
            cells,
            flip_flops: gates.flip_flops,
            area,
            gate_equivalents,
            nand2: cell(&library.nand2),
            flip_flop: cell(&library.flip_flop),
            unused_cells: library.left_out.clone(),
            speed: Speed::at(mhz),
            cycles: Cycles::of(spec),
            checks: Checks::default(),
            tools: [(YOSYS.name, locate(YOSYS)?.version)].into(),
            logs: ["yosys.log", "netlist.v"].map(|it| (it.into(), gates.folder.join(it))).into(),
            cell_counts: gates.counts,
        })
    }

    pub fn add_checks(&mut self, checks: Checks) {
        if !checks.keeps_its_pace() {
            self.cycles.forget();
        }
        self.checks = checks;
    }

    /// Adds the period and the power, or the reason why it cannot. The area stands either way.
    pub fn add_speed(
        &mut self,
        spec: &CoreSpec,
        design: &Verilog,
        library: &Library,
        is_wrapped: bool,
    ) -> Result<(), Error> {
        let outcome = time(design, library).and_then(|timing| {
            self.tools.insert(STA.name, locate(STA)?.version);
            self.logs.extend(Speed::logs(&timing));
            self.speed.buffered = Some(size(&timing.gates, library));
            let core = match (is_wrapped, self.cycles.interval) {
                (true, _) => Err("the processor sets the pace behind a wrapper, so measure the core without --wrapped"),
                (false, None) => Err("the core's cycle counts could not be measured"),
                (false, Some(_)) => Ok(spec),
            };
            self.speed.measure(&timing, core)
        });
        match outcome {
            Err(Unmeasured::Tool(
                error @ (Error::Interrupted | Error::Variable { .. } | Error::Io { .. }),
            )) => return Err(error),
            outcome => self.speed.unmeasured = outcome.err().map(|why| why.to_string()),
        }
        Ok(())
    }
}

fn size(gates: &Gates, library: &Library) -> Size {
    // Drops the error that a sum of binary fractions gathers.
    let (area, gate_equivalents) = (digits(gates.area, 12), in_gates(gates.area, library));
    Size { cells: gates.counts.values().sum(), area, gate_equivalents }
}

fn in_gates(area: f64, library: &Library) -> f64 {
    (area / library.nand2.area * 100.0).round() / 100.0
}

impl Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { top, architecture, nand2, flip_flop, .. } = self;
        write!(f, "{top} ({architecture} {}) in {}", architecture.role(), escaped(&self.library))?;
        let gates = self.gate_equivalents.round() as u64;
        let [cells, flip_flops] = [self.cells, self.flip_flops].map(grouped);
        let Cell { name, area, gate_equivalents: each } = flip_flop;
        let mut rows = vec![
            ("cells", format!("{cells}, of which {flip_flops} are flip-flops")),
            ("area", format!("{} in the library's unit", self.area)),
            ("gate equivalents", grouped(gates)),
            ("  divided by", format!("{}, of area {}", nand2.name, nand2.area)),
            ("  a flip-flop is", format!("{each} ({name}, of area {area})")),
            ("left out", "wires, buffers, the clock tree, and any memory outside the core".into()),
            ("cycles", self.cycles.to_string()),
        ];
        rows.extend(self.cycles.side_channel().map(|warning| ("", warning.into())));
        rows.extend(self.speed.rows(*architecture));
        rows.extend(self.checks.rows());
        rows.push(("tools", versions(&self.tools)));
        for (name, value) in rows {
            // A tool's failure has its own error lines.
            let lines: Vec<_> = value.lines().map(escaped).collect();
            write!(f, "\n  {name:20}{}", lines.join("\n  "))?;
        }
        Ok(())
    }
}
