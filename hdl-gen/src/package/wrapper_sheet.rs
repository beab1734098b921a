//! The datasheet's section on a bus wrapper.

use super::registers::Registers;
use crate::verilog::fill;
use mqqsig_bundle::{Bus, CoreSpec};

/// Empty if the core has no wrapper.
pub(super) fn section(spec: &CoreSpec) -> String {
    let Some(wrapper) = spec.peripheral().map(|it| it.wrapper) else { return String::new() };
    let Registers { id, kind, frame_bytes, key_bytes } = Registers::of(spec);
    let (bus, error) = match Bus::of(wrapper) {
        Bus::AxiLite => ("AXI4-Lite. It ignores `awprot` and `arprot`.", "SLVERR"),
        Bus::Wishbone => (
            "Wishbone B4, as a classic slave for single, block and\nread-modify-write cycles. \
             It is little-endian, has a granularity of 8 bits, and answers in an access's third clock.",
            "`wb_err_o`",
        ),
    };
    let lengths = match spec.takes_messages() {
        false => format!("always {frame_bytes}"),
        true => format!("{frame_bytes} or more"),
    };
    let (result, call) = match spec.signs() {
        true => ("the signature's next four bytes, in the same order", "sign"),
        false => ("the next verdict: 1 valid, 0 not", "verify"),
    };
    let key = key_bytes.map(|bytes| {
        format!(
            "\n| 0x400 on | KEY | write | the raw secret key's {bytes} bytes, with any strobes. \
             Refused while a frame or its result is inside. A reset keeps it |"
        )
    });
    let calls = [
        key_bytes.map(|bytes| format!("load_key(&device, key, {bytes})")),
        Some(format!("{call}(&device, {}, length, signature)", spec.input())),
    ];
    let line = |call: &String| format!("if (!failure) failure = @top@_{call};\n");
    let connections: Vec<_> =
        wrapper.ports().iter().map(|port| format!("    .{0}({0})", port.name)).collect();
    let values = [
        ("module", wrapper.module(&spec.top)),
        ("bus", bus.into()),
        ("error", error.into()),
        ("id", format!("{id:08x}")),
        ("kind", format!("{kind:08x}")),
        ("lengths", lengths),
        ("result", result.into()),
        ("key", key.unwrap_or_default()),
        ("connections", connections.join(",\n")),
        ("calls", calls.iter().flatten().map(line).collect()),
        ("top", spec.top.clone()),
    ];
    format!("\n\n{}", fill(include_str!("../../templates/wrapper.md"), &values))
}
