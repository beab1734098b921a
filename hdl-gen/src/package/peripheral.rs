//! The modules that put a core on a processor's bus.

use super::Draft;
use super::registers::Registers;
use crate::stage::clock_ports;
use crate::verilog::{Module, Text, embedded, flag, pair};
use crate::{Error, Port};
use mqqsig_bundle::{Bus, CoreSpec, Peripheral};

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    if let Some(Peripheral { wrapper, .. }) = core.spec.peripheral() {
        let front = match Bus::of(wrapper) {
            Bus::AxiLite => embedded!(buses / axil),
            Bus::Wishbone => embedded!(buses / wb),
        };
        for module in [front, peripheral(core.spec), embedded!(buses / registers)] {
            core.add_source(&module);
        }
    }
    Ok(())
}

/// Each wire between the registers and the core, its width, and the core's port for it.
const LINKS: [(&str, usize, &str); 12] = [
    ("core_rst", 1, "rst"),
    ("frame_data", 32, "s_axis_tdata"),
    ("frame_keep", 4, "s_axis_tkeep"),
    ("frame_last", 1, "s_axis_tlast"),
    ("frame_valid", 1, "s_axis_tvalid"),
    ("frame_ready", 1, "s_axis_tready"),
    ("result_data", 32, "m_axis_tdata"),
    ("result_last", 1, "m_axis_tlast"),
    ("result_valid", 1, "m_axis_tvalid"),
    ("result_ready", 1, "m_axis_tready"),
    ("key_addr", 10, "key_addr"),
    ("key_data", 8, "key_data"),
];

/// The core and its registers, wired together. Both buses' fronts hold this module.
fn peripheral(spec: &CoreSpec) -> Module {
    let (input, output) = (Port::input, Port::output);
    let mut ports = clock_ports();
    ports.extend([
        output("irq", 1),
        input("write", 1),
        input("write_address", 12),
        input("write_data", 32),
        input("write_strobes", 4),
        output("write_refused", 1),
        input("read", 1),
        input("read_address", 12),
        output("read_refused", 1),
        output("read_data", 32),
    ]);
    let mut body = Text::default();
    for (wire, width, _) in LINKS {
        body.line(format!("wire {}{wire};", output(wire, width).range()));
    }

    let Registers { id, kind, frame_bytes, key_bytes } = Registers::of(spec);
    let parameters = [
        pair("ID", format!("32'h{id:08x}")),
        pair("KIND", format!("16'h{kind:04x}")),
        pair("MESSAGES", flag(spec.takes_messages())),
        pair("FRAME_BYTES", format!("32'd{frame_bytes}")),
        pair("KEY_BYTES", key_bytes.unwrap_or(0)),
    ];
    let wires = ports.iter().map(|port| &*port.name).chain(LINKS.map(|link| link.0));
    let wires: Vec<_> = wires.map(|wire| pair(wire, wire)).collect();
    body.blank().instance("registers", "registers", &parameters, &wires).blank();

    let (core_ports, mut wires) = (spec.ports(), vec![pair("clk", "clk")]);
    let find = |name| core_ports.iter().find(|port| port.name == name);
    for (wire, width, name) in LINKS {
        match (find(name), wire) {
            (Some(port), _) if port.width < width => {
                body.line(format!("assign {wire}[{}:{}] = 0;", width - 1, port.width));
                wires.push(pair(name, format!("{wire}[{}:0]", port.width - 1)));
            }
            (Some(_), _) => wires.push(pair(name, wire)),
            (None, "result_last") => _ = body.line("assign result_last = 1'b1;"),
            (None, "key_addr") => _ = body.line("assign key_addr = 0;"),
            (None, _) => _ = body.line(format!("wire unused_{wire} = &{{1'b0, {wire}}};")),
        }
    }
    if find("frame_error").is_some() {
        body.line("wire unused_frame_error;  // the registers let no impossible frame through");
        wires.push(pair("frame_error", "unused_frame_error"));
    }
    body.blank().instance("", "core", &[], &wires);
    Module::new("peripheral", "The stream core behind its registers.", &ports, body)
}
