//! A module with a core's ports around a user's module that has other ports, for the user to finish.

use mqqsig_model::Params;

use super::ports::{input_of, ports};
use crate::engine::Role;
use crate::ports::{Port, bus_widths};

/// Only ports that already have the right name and shape are connected.
pub(super) fn shim(top: &str, role: Role, params: Params, found: &[Port]) -> String {
    let input = input_of(found);
    let widths = bus_widths(role.custom(), input, params);
    let bus = found.iter().find(|port| port.name == "s_axis_tdata" && widths.contains(&port.width));
    let (mut ours, optional) = ports(role, input, params, bus.map_or(widths[0], |port| port.width));
    ours.extend(
        optional
            .into_iter()
            .filter(|group| group.iter().all(|port| found.contains(port)))
            .flatten(),
    );

    let way = |port: &Port| if port.is_input { "input " } else { "output" };
    let comma = |index: usize, all: &[Port]| if index + 1 < all.len() { "," } else { "" };
    let mut text = format!("module {top}_shim (\n");
    for (index, port) in ours.iter().enumerate() {
        let note = if port.name == "rst" { "  // synchronous, and active high" } else { "" };
        text += &format!(
            "    {} wire {}{}{}{note}\n",
            way(port),
            port.range(),
            port.name,
            comma(index, &ours)
        );
    }
    text += &format!(");\n    {top} core (\n");
    for (index, port) in found.iter().enumerate() {
        let (name, comma) = (&port.name, comma(index, found));
        text += &match ours.contains(port) {
            true => format!("        .{name}({name}){comma}\n"),
            false => format!(
                "        .{name}(){comma}  // fill in: {} {}{name}\n",
                way(port).trim(),
                port.range()
            ),
        };
    }
    text + "    );\nendmodule"
}
