//! Chains pipelined modules, and gives a signer's back-pressure.

use crate::netlist::Written;
use crate::stage::{Stage, Stream};
use crate::verilog::{Module, Text, embedded, pair};

/// An engine that takes a digest on every clock. `parts` hold `stages` registers on every path.
pub(super) fn engine(n: usize, stages: usize, parts: Vec<Written>) -> Stage {
    let enables: usize = parts.iter().map(|part| part.enables).sum();
    let mut body = Text::default();
    body.line(format!("wire [{}:0] enable;", enables - 1));
    let input = chain(&mut body, &parts, "s_data");
    let same = ["clk", "rst", "s_valid", "s_ready", "m_data", "m_valid", "m_ready", "enable"];
    let ports: Vec<_> =
        same.map(|port| pair(port, port)).into_iter().chain([pair("result", input)]).collect();
    let parameters = [pair("WIDTH", n), pair("STAGES", stages), pair("ENABLES", enables)];
    body.blank().instance("flow", "flow", &parameters, &ports);

    let stream = Stream::whole(n);
    let purpose = "The signing pipeline: a digest in and a signature out on every clock.";
    let module = Module::new("pipeline", purpose, &Stage::plain_ports(stream, stream), body);
    let mut stage = Stage::new(module, stream, stream, stages, 1);
    stage
        .modules
        .extend(parts.into_iter().map(|part| part.module).chain([embedded!(engines / flow)]));
    stage
}

/// Adds an instance of each part, fed by the one before. Returns the last one's output wire.
pub(super) fn chain(body: &mut Text, parts: &[Written], input: &str) -> String {
    let (mut input, mut used) = (input.to_owned(), 0);
    for Written { module, enables, has_clock, width } in parts {
        let output = format!("after_{}", module.suffix);
        let mut ports = Vec::from_iter(has_clock.then(|| pair("clk", "clk")));
        if *enables > 0 {
            ports.push(pair("enable", format!("enable[{used} +: {enables}]")));
        }
        ports.extend([pair("in", input), pair("out", &output)]);
        body.blank().line(format!("wire [{}:0] {output};", width - 1));
        body.instance(&module.suffix, &module.suffix, &[], &ports);
        (input, used) = (output, used + enables);
    }
    input
}
