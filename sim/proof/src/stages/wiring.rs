//! Checks from the netlist that the stages are wired in a row, with nothing between them.

use mqqsig_bundle::{CoreSpec, Port};
use mqqsig_toolchain::json::{self, Bit, Cell, Module};

use super::row::Row;
use super::stage::Stage;
use super::stream::Stream;
use crate::read::{CORE, Design, missing_port};
use crate::{Stop, limits};

/// The names of two inputs that a core gets when its hash is cut out: `BAD` marks an impossible frame, and `ERROR` is
/// the hash's error pulse. No name in Verilog has a space, so neither can clash with a real port.
pub(crate) const BAD: &str = "the mark";
pub(crate) const ERROR: &str = "the pulse";

fn instance<'a>(
    design: &'a Design,
    module: &str,
    name: &str,
) -> Result<(&'a Cell, &'a Module), Stop> {
    let cell = design.modules.get(module).and_then(|module| module.cells.get(name));
    cell.and_then(|cell| Some((cell, design.modules.get(&cell.kind)?))).ok_or_else(|| {
        Stop::gave_up(format!(
            "the proof needs the instance {name}, which is missing; if an earlier release made \
             this core, generate it again"
        ))
    })
}

/// The module of the instance `name` inside `module`.
pub(super) fn module_of<'a>(design: &'a Design, module: &str, name: &str) -> Result<&'a str, Stop> {
    Ok(&instance(design, module, name)?.0.kind)
}

/// The value of a module's parameter. It is checked against a limit, since it may set the size of a proof.
pub(super) fn parameter(design: &Design, module: &str, name: &str) -> Result<usize, Stop> {
    let text = design.modules.get(module).and_then(|it| it.parameter_default_values.get(name));
    let value = text.and_then(|text| usize::from_str_radix(text, 2).ok()).ok_or_else(|| {
        Stop::gave_up(format!("the proof needs the parameter {name}, which is missing"))
    })?;
    // PAUSE is only a count of clocks, so it has a limit of its own.
    let limit = if name == "PAUSE" { limits::PAUSE } else { limits::PARAMETER };
    limit.check(value).map(|()| value)
}

/// Checks that a module has these ports, and no other.
pub(super) fn check_ports(design: &Design, module: &str, wanted: &[Port]) -> Result<(), Stop> {
    if let Some(port) = missing_port(design, module, wanted) {
        return Err(Stop::gave_up(format!("the proof needs the {port}, which is missing")));
    }
    let mut found = design.modules[module].ports.keys();
    match found.find(|name| wanted.iter().all(|port| port.name != **name)) {
        None => Ok(()),
        Some(name) => {
            Err(Stop::gave_up(format!("the proof does not know the port {}", name.escape_debug())))
        }
    }
}

fn bits<'a>(module: &'a Module, port: &str) -> Option<&'a [Bit]> {
    module.ports.get(port).map(|port| &port.bits[..])
}

fn is_joined(one: &[Bit], other: Option<&[Bit]>) -> bool {
    other == Some(one) && !one.is_empty() && !one.contains(&Bit::Undefined)
}

fn miswired(instance: &str, port: &str) -> Stop {
    let port = port.escape_debug();
    Stop::gave_up(format!("the port {port} of {instance} is not wired as the proof needs"))
}

/// Checks that the first stage takes the module's own stream, whose ports start with `prefix`, and
/// that each later stage takes the stream of the stage before. Returns the last stage's instance.
fn check_row<'a>(
    design: &'a Design,
    module: &str,
    prefix: &str,
    row: &Row,
) -> Result<(&'static str, &'a Cell), Stop> {
    let (outer, mut given) = (&design.modules[module], row.input);
    let mut before: Option<(&str, &Cell)> = None;
    for (name, stage) in &row.stages {
        let (cell, taken) = (instance(design, module, name)?.0, stage.input.unwrap_or(given));
        for port in ["clk", "rst"] {
            if !is_joined(cell.pin(port), bits(outer, port)) {
                return Err(miswired(name, port));
            }
        }
        for (signal, _) in taken.signals() {
            // If the incoming stream lacks this signal, the port must be tied: `last` high, and a mark low.
            let tied = [Bit::Constant(signal == "last")];
            let wanted = match before {
                _ if !given.has(signal) => Some(&tied[..]),
                Some((_, cell)) => Some(cell.pin(&format!("m_{signal}"))),
                None => bits(outer, &format!("{prefix}{signal}")),
            };
            let port = format!("s_{signal}");
            if !is_joined(cell.pin(&port), wanted) {
                return Err(miswired(name, &port));
            }
        }
        (before, given) = (Some((*name, cell)), stage.output.unwrap_or(given));
    }
    Ok(before.expect("a row has a stage"))
}

/// Checks that the last stage of a row gives the module's own stream, whose ports start with `prefix`.
fn check_end(
    module: &Module,
    prefix: &str,
    stream: Stream,
    (name, last): (&str, &Cell),
) -> Result<(), Stop> {
    // The stages that can end a module are proved to mark nothing as `bad`.
    for (signal, _) in (Stream { has_bad: false, ..stream }).signals() {
        let port = format!("m_{signal}");
        if !is_joined(last.pin(&port), bits(module, &format!("{prefix}{signal}"))) {
            return Err(miswired(name, &port));
        }
    }
    Ok(())
}

/// Checks that a module holds a row, `gates` other cells, and nothing else.
fn check_nothing_else(module: &Module, row: &Row, gates: usize, title: &str) -> Result<(), Stop> {
    match module.cells.len() == row.stages.len() + gates {
        true => Ok(()),
        false => Err(Stop::gave_up(format!("{title} has logic or an instance beside its stages"))),
    }
}

/// Checks a stage whose module is nothing but a row, from its own `s_` ports to its own `m_` ports.
pub(super) fn check_inner_row(
    design: &Design,
    module: &str,
    row: &Row,
    stage: &Stage,
) -> Result<(), Stop> {
    let (last, outer) = (check_row(design, module, "s_", row)?, &design.modules[module]);
    assert!(
        stage.output == Some(Stream { has_bad: false, ..row.output }),
        "the table's streams differ"
    );
    check_end(outer, "m_", row.output, last)?;
    check_nothing_else(outer, row, 0, stage.name)
}

/// The wire on each `error` port of the top module's row.
fn errors<'a>(top: &'a Module, row: &Row) -> Vec<&'a Bit> {
    let has_error = |stage: &Stage| stage.other_ports.iter().any(|port| port.name == "error");
    let stages = row.stages.iter().filter(|(_, stage)| has_error(stage));
    stages
        .map(|(name, _)| top.cells[*name].pin("error").first().unwrap_or(&Bit::Undefined))
        .collect()
}

/// Checks a top module that is nothing but a row, up to its outputs.
pub(super) fn check_top(design: &Design, spec: &CoreSpec, row: &Row) -> Result<(), Stop> {
    let (last, top) = (check_row(design, CORE, "s_axis_t", row)?, &design.modules[CORE]);
    check_end(top, "m_axis_t", row.output, last)?;
    for (name, stage) in &row.stages {
        for pin in stage.other_ports.iter().map(|port| &*port.name) {
            let Some(signal) = pin.strip_prefix("key_") else { continue };
            let port = bits(top, &format!("s_axis_key_t{signal}")).or(bits(top, pin));
            // Only the `supercop` profile's key has a checksum, so the top module may lack `key_error`.
            if (port.is_some() || pin != "key_error") && !is_joined(top.cells[*name].pin(pin), port)
            {
                return Err(miswired(name, pin));
            }
        }
    }
    let mut gates = 0;
    if spec.ports().iter().any(|port| port.name == "frame_error") {
        let errors = errors(top, row);
        let terms = terms_of_or(top, bits(top, "frame_error").unwrap_or_default());
        let is_term = |error: &&Bit| **error != Bit::Undefined && terms.contains(error);
        if !errors.iter().all(is_term) || !terms.iter().all(|term| errors.contains(term)) {
            return Err(Stop::gave_up("frame_error is not just the OR of the stages' errors"));
        }
        gates = terms.len() - 1;
    }
    check_nothing_else(top, row, gates, "the top module")
}

/// The inputs of the tree of OR gates that drives `bits`. The module must have no loop.
fn terms_of_or<'a>(module: &'a Module, bits: &'a [Bit]) -> Vec<&'a Bit> {
    let (mut open, mut terms): (Vec<_>, _) = (bits.iter().collect(), Vec::new());
    let mut gates: Vec<_> = module.cells.values().filter(|cell| cell.kind == "$_OR_").collect();
    while let Some(bit) = open.pop() {
        match gates.iter().position(|gate| gate.pin("Y").contains(bit)) {
            Some(at) => {
                let gate = gates.swap_remove(at);
                open.extend(gate.pin("A").iter().chain(gate.pin("B")));
            }
            None => terms.push(bit),
        }
    }
    terms
}

/// Checks the top module's row, and takes it out. The last stage's output becomes the core's input.
/// Any other use of the row's wires, or of the bus, is left with no driver, and so may be anything.
pub(super) fn detach(design: &mut Design, spec: &CoreSpec, row: &Row) -> Result<(), Stop> {
    let (name, last) = check_row(design, CORE, "s_axis_t", row)?;
    let port = |bits: &[Bit], direction: &str| json::Port {
        direction: direction.into(),
        bits: bits.into(),
    };
    let mut ports = Vec::new();
    for (new, pin, direction) in [
        ("s_axis_tdata", "m_data", "input"),
        ("s_axis_tvalid", "m_valid", "input"),
        ("s_axis_tready", "m_ready", "output"),
    ] {
        if last.pin(pin).is_empty() {
            return Err(miswired(name, pin));
        }
        ports.push((new, port(last.pin(pin), direction)));
    }
    ports.push(("s_axis_tlast", port(last.pin("m_last"), "input")));
    // A signer's hash drops impossible frames, so only a verifier gets the mark.
    if !spec.signs() {
        ports.push((BAD, port(last.pin("m_bad"), "input")));
    }
    match errors(&design.modules[CORE], row)[..] {
        [] => {}
        [Bit::Undefined] if spec.ports().iter().all(|port| port.name != "frame_error") => {}
        [&error @ Bit::Wire(_)] => ports.push((ERROR, port(&[error], "input"))),
        _ => return Err(Stop::gave_up("frame_error is not just the hash's error")),
    }
    let (top, instances) =
        (design.modules.get_mut(CORE).expect("the row is in it"), row.instances());
    top.cells.retain(|name, _| !instances.contains(&name.as_str()));
    top.ports.shift_remove("s_axis_tkeep");
    top.ports.extend(ports.into_iter().map(|(name, port)| (name.into(), port)));
    Ok(())
}
