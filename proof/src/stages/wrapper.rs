//! A bus wrapper, around a core that may do anything.

use std::fs;

use mqqsig_hdl::{Bundle, Input, KeySource, Manifest, Wrapper};
use mqqsig_model::Profile;
use mqqsig_toolchain::{Error, WorkDir};

use super::part::Part;
use super::wiring::{Whole, module_of};
use crate::Stop;
use crate::read::{self, CORE, Form, STAGES};

/// The version of the registers that registers.sv describes.
pub(crate) const VERSION: u64 = 2;

const SAYS: &str =
    "with any master it keeps the bus's rules, answers on time, and has the manual's registers";

pub(super) fn part(bundle: &Bundle) -> Result<Option<Part>, Stop> {
    let manifest = bundle.manifest();
    let (Some(wrapped), Some(VERSION)) = (bundle.wrapped(), manifest.registers) else {
        return Ok(None);
    };
    let work = WorkDir::new("prove")?;
    let design = read::design(&work, &wrapped, Form::Wrapper { core: &any_core(manifest) }, &[])?;
    Whole::new(&design)?;
    if module_of(&design, module_of(&design, CORE, "peripheral")?, "core")? != manifest.top {
        return Err(Stop::gave_up("the wrapper's instance core is not the manifest's top module"));
    }
    let path = work.path().join(STAGES);
    let source = fs::read_to_string(&path).map_err(Error::at(&path))?.into();
    let name = if manifest.wrapper == Some(Wrapper::Wishbone) { "wb" } else { "axil" };
    let mut part = Part::new((name, SAYS), &registers(manifest), &source, CORE);
    // An access is decoded a clock before it is served.
    part.depth = 2;
    part.explore(&design);
    Ok(Some(part))
}

/// As docs/wrappers.md gives them.
fn registers(manifest: &Manifest) -> [(&'static str, usize); 5] {
    let (core, bytes) = (manifest.architecture.describe(), manifest.bits / 8);
    let fingerprint = hex::decode(&manifest.fingerprint).unwrap_or_default();
    let id = fingerprint.iter().take(4).rfold(0, |id, &byte| id << 8 | usize::from(byte));
    let [verifies, takes_messages, holds_key, is_supercop] = [
        !core.signs,
        manifest.input == Input::Message,
        core.key == KeySource::Memory,
        manifest.profile == Profile::Supercop,
    ]
    .map(usize::from);
    [
        ("ID", id),
        ("KIND", bytes << 8 | is_supercop << 3 | holds_key << 2 | takes_messages << 1 | verifies),
        ("MESSAGES", takes_messages),
        ("FRAME_BYTES", (verifies + 1 - takes_messages) * bytes),
        ("KEY_BYTES", holds_key * manifest.params().secret_key_bytes()),
    ]
}

/// A module with the core's name and ports, whose outputs have any value. Each of them is wired to
/// every input and to a register, so that a loop through the core or a wrong clock is found.
fn any_core(manifest: &Manifest) -> String {
    let ports = manifest.ports();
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
    // registers.sv reads these, which not every core has.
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
    let (top, header) = (&manifest.top, header.join(", "));
    format!(
        "module {top} ({header});\nreg held;\nalways @(posedge clk) held <= rst;\n{body}endmodule\n"
    )
}
