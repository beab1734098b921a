//! The hash with one round built, which takes a word at a time from a narrow bus.

use mqqsig_model::Params;

use super::{Hash, Sha2};
use crate::stage::{Stage, Stream};
use crate::verilog::{Module, Text, embedded, literal, pair};

pub(super) fn hash(params: Params, bus: usize, signs: bool) -> Hash {
    let hash = stage(params, bus);
    let block_cycles = hash.period;
    let stage = if signs { hash } else { split(params.bits(), bus, hash) };
    Hash { stages: vec![stage], block_cycles, second_block_cycles: block_cycles }
}

/// Its timing is that of a message of one block.
fn stage(params: Params, bus: usize) -> Stage {
    let sha2 @ Sha2 { word, rounds, .. } = Sha2::of(params);
    let mut body = Text::default();
    body.line(format!("wire [{}:0] word_data;\nwire word_last, word_valid, word_ready;", word - 1));
    let connect = |side: &str, wires: &str, signals: &[&str]| -> Vec<_> {
        signals
            .iter()
            .map(|signal| pair(format!("{side}{signal}"), format!("{wires}{signal}")))
            .collect()
    };
    let (clock, signals) =
        (connect("", "", &["clk", "rst"]), ["keep", "last", "data", "valid", "ready"]);
    let ports =
        [clock.clone(), connect("s_", "s_", &signals), connect("m_", "word_", &signals[1..])];
    body.blank().instance("pad", "pad", &[pair("WIDTH", bus), pair("WORD", word)], &ports.concat());
    let parameters = [
        pair("WORD", word),
        pair("FIRST", sha2.first_byte),
        pair("BYTES", params.bytes()),
        pair("INITIAL", literal(&sha2.initial())),
    ];
    let ports = [clock, connect("s_", "word_", &signals[1..]), connect("m_", "m_", &signals[2..])];
    body.blank().instance("sha2", "sha2", &parameters, &ports.concat());

    let (input, output) = (Stream::bytes(bus), Stream::whole(params.bits()));
    let module = Module::new(
        "hash",
        "A message in, and its digest out.",
        &Stage::plain_ports(input, output),
        body,
    );
    let mut stage = Stage::new(
        module,
        input,
        output,
        16 * word / bus + rounds - 11,
        15 * word / bus + rounds - 14,
    );
    let constants = Module::rom(
        "round_constants",
        "K, from the cube roots of the primes.",
        word,
        &sha2.constants(),
    );
    stage.modules.extend([embedded!("pad"), embedded!("sha2"), constants]);
    stage
}

fn split(n: usize, bus: usize, hash: Stage) -> Stage {
    let (latency, output) = (n / bus + hash.latency, Stream { bad: true, ..Stream::whole(2 * n) });
    let mut stage = Stage::new(embedded!("split"), hash.input, output, latency, latency + 1);
    stage.parameters = vec![pair("WIDTH", bus), pair("N", n)];
    stage.has_error = true;
    stage.modules.extend(hash.modules);
    stage
}
