//! The ports that an adopted core must have, and those that it may have.

use mqqsig_model::Params;

use crate::engine::{KeySource, Role};
use crate::error::{Error, any_of};
use crate::ports::{Input, Port, bus_widths, generated, key_memory, key_stream};

pub(super) fn input_of(ports: &[Port]) -> Input {
    if ports.iter().any(|port| port.name == "s_axis_tkeep") {
        Input::Message
    } else {
        Input::Digest
    }
}

/// The kind of input, the bus's width, and the optional ports that are there.
pub(super) fn read_ports(
    role: Role,
    params: Params,
    found: &[Port],
) -> Result<(Input, usize, Vec<Port>), Error> {
    let find = |name: &str| found.iter().find(|port| port.name == name);
    let input = input_of(found);
    let widths = bus_widths(role.custom(), input, params);
    let subject = format!("a {input} {role}");
    let bus = find("s_axis_tdata").map_or(8, |port| port.width);
    if !widths.contains(&bus) {
        let (n, widths) = (params.bits(), any_of(widths));
        return Err(Error::Ports(format!(
            "s_axis_tdata has {bus} bits, which fits no frame; {subject} at n = {n} takes {widths}. \
             A core takes messages if it has s_axis_tkeep"
        )));
    }

    let (needed, optional) = ports(role, input, params, bus);
    let is_there = |port: &Port| find(&port.name).is_some();
    // The ports of a key's memory, or of a key's stream, come together or not at all.
    let present: Vec<_> =
        optional.iter().filter(|group| group.iter().any(is_there)).flatten().collect();
    let mut faults = Vec::new();
    for port in needed.iter().chain(present.iter().copied()) {
        match find(&port.name) {
            None => faults.push(format!("{} is missing", port.name)),
            Some(it) if (it.width, it.is_input) != (port.width, port.is_input) => {
                faults.push(format!("`{}` should be `{}`", declared(it), declared(port)));
            }
            Some(_) => {}
        }
    }
    let is_known =
        |port: &Port| needed.iter().chain(present.iter().copied()).any(|it| it.name == port.name);
    // Nothing could drive another input. Another output is harmless, unless it is a misspelling.
    let is_stray = |port: &&Port| !is_known(port) && (port.is_input || !faults.is_empty());
    let strays: Vec<_> =
        found.iter().filter(is_stray).map(|it| format!("{} is unknown", it.name)).collect();
    faults.extend(strays);
    if faults.is_empty() {
        return Ok((input, bus, present.into_iter().cloned().collect()));
    }
    let list = |ports: &[Port]| ports.iter().map(declared).collect::<Vec<_>>().join(", ");
    Err(Error::Ports(format!(
        "{}. The ports of {subject} on {bus} bits are: {}. It may also have: {}",
        faults.join(", "),
        list(&needed),
        list(&optional.concat())
    )))
}

/// The ports that a custom core needs, and the groups of ports that it may have.
pub(super) fn ports(
    role: Role,
    input: Input,
    params: Params,
    bus: usize,
) -> (Vec<Port>, Vec<Vec<Port>>) {
    let (built_in, key_ports) = match role {
        Role::Signer => (KeySource::Secret, key_memory()),
        Role::Verifier => (KeySource::Public, key_stream(params)),
    };
    let mut needed = generated(built_in, input, params, bus);
    needed.retain(|port| port.name != "frame_error");
    let lone = [
        Port::input("s_axis_tlast", 1),
        Port::output("m_axis_tlast", 1),
        Port::output("frame_error", 1),
    ];
    let mut optional: Vec<_> =
        lone.into_iter().filter(|port| !needed.contains(port)).map(|port| vec![port]).collect();
    optional.push(key_ports);
    (needed, optional)
}

fn declared(port: &Port) -> String {
    format!("{} {}{}", if port.is_input { "input" } else { "output" }, port.range(), port.name)
}
