//! What only the whole design shows: its clock, its loops, and what each output depends on.

use mqqsig_bundle::CoreSpec;
use rustc_hash::FxHashSet;

use crate::Stop;
use crate::circuit::{Circuit, Gate, Net, Pins};
use crate::read::{CORE, Design, instantiate};

/// The top module as one flat circuit. Building it checks that the design has one clock and no
/// combinational loop, which no proof of a single stage can see.
pub(super) struct Whole<'a> {
    circuit: Circuit,
    pins: Pins<'a>,
}

impl<'a> Whole<'a> {
    pub fn new(design: &'a Design) -> Result<Self, Stop> {
        let (mut circuit, mut pins) = (Circuit::new(), Pins::new());
        for (name, port) in design.modules.get(CORE).iter().flat_map(|top| &top.ports) {
            let gate = if port.direction == "input" { Gate::Free } else { Gate::Wire(None) };
            pins.insert(name, port.bits.iter().map(|_| circuit.add(gate.clone())).collect());
        }
        instantiate(design, &mut circuit, CORE, pins.clone())?;
        let circuit = circuit.sorted(&mut pins.values_mut().flatten().collect::<Vec<_>>())?;
        circuit.check_clock(*pins.get("clk").and_then(|clk| clk.first()).unwrap_or(&Net::ZERO))?;
        Ok(Self { circuit, pins })
    }

    /// Shows from the wiring that no data and no key reaches an output of the core, other than the
    /// results and the key's own checksum. So no handshake and no cycle count depends on them.
    pub fn check_timing(&self, spec: &CoreSpec) -> Result<(), Stop> {
        let ports = spec.ports();
        for output in ports.iter().filter(|port| !port.is_input).map(|port| &*port.name) {
            let hidden: &[_] = match output {
                "m_axis_tdata" => continue,
                "key_error" => &["s_axis_tdata"],
                _ => &["key_data", "s_axis_key_tdata", "s_axis_tdata"],
            };
            if let Some(input) = self.first_that_leads(hidden, output) {
                return Err(Stop::gave_up(format!("{output} may depend on {input}")));
            }
        }
        Ok(())
    }

    /// The first of `inputs` from which some path, through gates and registers, leads to `output`.
    fn first_that_leads<'b>(&self, inputs: &[&'b str], output: &str) -> Option<&'b str> {
        let nets = |port| self.pins.get(port).map_or(&[][..], Vec::as_slice);
        let cone: FxHashSet<_> = self.circuit.cone(nets(output), |_| true).into_iter().collect();
        inputs
            .iter()
            .copied()
            .find(|input| nets(input).iter().any(|net| cone.contains(&net.gate())))
    }
}
