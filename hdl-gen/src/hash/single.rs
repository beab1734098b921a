//! The basic hash with one round built, which takes a word at a time from a narrow bus.

use mqqsig_model::Params;

use super::{Hash, Request, Sha2};
use crate::stage::{Stage, Stream};
use crate::verilog::{Module, Text, embedded, literal, pair};

pub(super) fn hash(Request { params, bus, signs, .. }: Request) -> Hash {
    let hash = stage(params, bus);
    let block_cycles = hash.period;
    let stage = if signs { hash } else { split(params.bits(), bus, hash) };
    let stages = vec![squeeze(bus), stage];
    Hash::new(stages, block_cycles)
}

/// Drops the null bytes of a bus of 8 or 32 bits.
pub(super) fn squeeze(bus: usize) -> Stage {
    let stage =
        Stage::new(embedded!(shell / squeeze), Stream::bytes(bus), Stream::bytes(bus), 0, 1);
    Stage { parameters: vec![pair("WIDTH", bus)], ..stage }
}

/// The hash as one stage. The stage's timing is for a message of one block.
fn stage(params: Params, bus: usize) -> Stage {
    let sha2 @ Sha2 { word, rounds, .. } = Sha2::of(params);
    let mut body = Text::default();
    body.line(format!("wire [{}:0] word_data;\nwire word_last, word_valid, word_ready;", word - 1));
    let (input, words, output) =
        (Stream::bytes(bus), Stream::beats(word), Stream::whole(params.bits()));
    let clock = vec![pair("clk", "clk"), pair("rst", "rst")];
    let ports = [clock.clone(), input.wired("s_", "s_"), words.wired("m_", "word_")];
    body.blank().instance("pad", "pad", &[pair("WIDTH", bus), pair("WORD", word)], &ports.concat());
    let parameters = [
        pair("WORD", word),
        pair("FIRST", sha2.first_byte),
        pair("BYTES", params.bytes()),
        pair("INITIAL", literal(&super::initial(sha2))),
    ];
    let ports = [clock, words.wired("s_", "word_"), output.wired("m_", "m_")];
    body.blank().instance("sha2", "sha2", &parameters, &ports.concat());

    let (latency, period) = (16 * word / bus + rounds - 11, 15 * word / bus + rounds - 14);
    let mut stage = whole(body, input, output, latency, period);
    let purpose = "K, from the cube roots of the primes.";
    let constants = Module::rom("round_constants", purpose, word, &super::constants(sha2));
    stage.modules.extend([embedded!(hashes / pad), embedded!(hashes / sha2), constants]);
    stage
}

/// The module `hash`, which gives a message's digest in one beat.
pub(super) fn whole(
    body: Text,
    input: Stream,
    output: Stream,
    latency: usize,
    period: usize,
) -> Stage {
    let ports = Stage::plain_ports(input, output);
    let module = Module::new("hash", "A message in, and its digest out.", &ports, body);
    Stage::new(module, input, output, latency, period)
}

/// Puts a [`whole`] hash behind a verifier's signature.
pub(super) fn split(n: usize, bus: usize, hash: Stage) -> Stage {
    let (latency, output) = (n / bus + hash.latency, Stream { bad: true, ..Stream::whole(2 * n) });
    let mut stage = Stage::new(embedded!(shell / split), hash.input, output, latency, latency + 1);
    stage.parameters = vec![pair("WIDTH", bus), pair("N", n)];
    stage.has_error = true;
    stage.modules.extend(hash.modules);
    stage
}
