//! Lets a testbench see an output float. Verilator has two states, and reads a floating port as 0.
//!
//! Inside a design it does follow `z`. So a core that may float is built into a module with the same
//! ports, which compares each output with `z`.

use std::path::PathBuf;

use mqqsig_bundle::Port;
use mqqsig_frontend::may_float;
use mqqsig_toolchain::verilog::Verilog;

use crate::simulator::{FLOATS, Start};
use crate::{Error, Simulator, verilate};

const WATCHER: &str = "mqqsig_watcher";

/// As [`verilate`], with a pin for each of the `checked` outputs if the design may float.
pub(crate) fn watched(design: &Verilog, checked: &[Port], trace: bool) -> Result<PathBuf, Error> {
    if !may_float(design) {
        return verilate(design, trace);
    }
    let mut ports = Simulator::start(&verilate(design, false)?, Start::default())?.ports()?;
    // Verilator has changed such a name, and the port is none of a core's.
    ports.retain(|port| !port.name.contains("__"));
    let mut watcher = design.clone();
    watcher.sources.extend(Verilog::single(WATCHER, module(design, &ports, checked)).sources);
    (watcher.top, watcher.parameters) = (WATCHER.into(), Default::default());
    verilate(&watcher, trace)
}

fn module(design: &Verilog, ports: &[Port], checked: &[Port]) -> String {
    let (mut declarations, mut connections, mut body) = (Vec::new(), Vec::new(), String::new());
    for port @ Port { name, width, is_input, .. } in ports {
        let (way, range) =
            (if *is_input { "input" } else { "output" }, format!("[{}:0]", width - 1));
        declarations.push(format!("{way} wire {range} {name}"));
        if *is_input || !checked.contains(port) {
            connections.push(format!(".{name}({name})"));
            continue;
        }
        declarations.push(format!("output wire {FLOATS}{name}"));
        connections.push(format!(".{name}({name}_net)"));
        // Without a driver of `z`, Verilator would take the net's every 0 for a `z`.
        body += &format!("wire {range} {name}_net = 'z;\nassign {name} = {name}_net;\n");
        let bits: Vec<_> = (0..*width).map(|bit| format!("{name}_net[{bit}] === 1'bz")).collect();
        body += &format!("assign {FLOATS}{name} = {};\n", bits.join("\n|| "));
    }
    let values: Vec<_> =
        design.parameters.iter().map(|(name, value)| format!(".{name}({value})")).collect();
    let [declarations, connections, values] =
        [declarations, connections, values].map(|it| it.join(", "));
    format!(
        "module {WATCHER} ({declarations});\n{body}{} #({values}) core ({connections});\nendmodule\n",
        design.top
    )
}
