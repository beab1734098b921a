//! Proves a bus wrapper, with its core replaced by a module that may do anything.

use mqqsig_bundle::{Bundle, Bus, CoreSpec, Peripheral, Registers, wrapped};
use mqqsig_frontend::{View, as_written};
use mqqsig_toolchain::{Error, WorkDir};

use super::copy::Modules;
use super::kinds;
use super::part::Part;
use super::plan::Plan;
use super::stage::Kind;
use super::whole::Whole;
use super::wiring::module_of;
use crate::Stop;
use crate::read::{self, CORE, Form};

/// The version of the registers that registers.sv describes.
pub(crate) const VERSION: Registers = Registers::Version2;

/// Adds the part for the bundle's wrapper, if it has one that the proof covers.
pub(super) fn add(bundle: &Bundle, parts: &mut Vec<Part>) -> Result<(), Stop> {
    let spec = bundle.spec();
    let (Some(Peripheral { wrapper, registers: VERSION }), Some(wrapped)) =
        (spec.peripheral(), wrapped(bundle))
    else {
        return Ok(());
    };
    let kind = match Bus::of(wrapper) {
        Bus::AxiLite => Kind::AxiLite,
        Bus::Wishbone => Kind::Wishbone,
    };
    let mut stage = kind.describe(spec, kinds::bus(spec));
    let (work, core) = (WorkDir::new("prove")?, any_core(spec));
    let verilog = as_written(&wrapped, View::Synthesis)?;
    // Yosys has read these files once already, so a failure now means that they do not fit the core's ports.
    let design = match read::design(&work, &verilog, Form::Wrapper { core: &core }, &[], None) {
        Err(Stop::Failed(error)) if matches!(*error, Error::Failed { .. }) => {
            return Err(Stop::gave_up(format!(
                "the wrapper does not fit the core's ports: {error}"
            )));
        }
        design => design?,
    };
    let peripheral = module_of(&design, CORE, "peripheral")?;
    if module_of(&design, peripheral, "core")? != spec.top {
        return Err(Stop::gave_up(
            "the wrapper's instance core is not the top module as it was proved",
        ));
    }
    Whole::new(&design)?;
    // ONE_KEY_RAM only tells the invariants whether the key is in one RAM or four. The claim is the same for both.
    let (modules, registers) =
        (Modules::read(&work)?, module_of(&design, peripheral, "registers")?);
    stage.parameters.push(("ONE_KEY_RAM", modules.has_memory(registers, "loadable.key").into()));
    Plan { design: &design, modules: &modules, spec, parts }.add(&stage, CORE)
}

/// A module with the core's name and ports, whose outputs have any value. Each output is wired to every
/// input and to a register, so that a combinational loop through the core, or a wrong clock, is found.
fn any_core(spec: &CoreSpec) -> String {
    let ports = spec.ports();
    let inputs = ports.iter().filter(|port| port.is_input && port.name != "clk");
    let inputs = inputs.map(|port| &*port.name).collect::<Vec<_>>().join(", ");
    let (mut header, mut body) = (Vec::new(), String::new());
    for port in &ports {
        let (name, top) = (&port.name, port.width - 1);
        header.push(format!(
            "{} wire [{top}:0] {name}",
            if port.is_input { "input" } else { "output" }
        ));
        if !port.is_input {
            body += &format!(
                "wire [{top}:0] any_{name};\nassign {name} = any_{name} ^ ^{{held, {inputs}}};\n"
            );
        }
    }
    // registers.sv reads these ports, so a constant stands for each port that this core lacks.
    for (name, width, absent) in [
        ("m_axis_tlast", 1, "1"),
        ("s_axis_tkeep", 4, "0"),
        ("m_axis_tdata", 32, "0"),
        ("key_addr", 10, "0"),
        ("key_data", 8, "0"),
    ] {
        let value = if ports.iter().any(|port| port.name == name) { name } else { absent };
        body += &format!("(* keep *) wire [{}:0] \\ports.{name} = {value};\n", width - 1);
    }
    let (top, header) = (&spec.top, header.join(", "));
    format!(
        "module {top} ({header});\nreg held;\nalways @(posedge clk) held <= rst;\n{body}endmodule\n"
    )
}
