//! The hash that works a bit at a time. `verilog/hashes/serial.v` lists the laps that its timing is made of.

use mqqsig_model::Params;

use super::description::{HashDescription, Rounds};
use super::single::{split, whole};
use super::{Hash, Pace, Request, Sha2};
use crate::stage::{Stage, Stream};
use crate::verilog::{Text, embedded, flag, literal, pair};

pub(super) const DESCRIPTION: HashDescription = HashDescription {
    rounds: Rounds::Fixed("one bit of one round"),
    interleaves: false,
    has_long_wires: |_| false,
    // This hash is slow in Icarus, so its testbench gets only the lengths that matter to its own padding.
    test_lengths: |block| vec![0, 3, block / 8 * 7 - 1, block / 8 * 7, block],
    timing_notes,
};

fn timing_notes(params: Params, bus: usize, signs: bool) -> String {
    let lap = Sha2::of(params).word;
    let mut text = format!(
        "- The hash reads each byte from the bus for 8 clocks, and takes a beat after its last byte. So \
         `s_axis_tready`\n  waits for `s_axis_tvalid`, and a beat must stay steady until it is taken.\n\
         - A gap in a message, or a run of null bytes, costs {lap} clocks for every {lap} or fewer that it lasts. \
         After every\n  {word} bytes of the message, the first {lap} clocks of a gap cost nothing.\n",
        word = lap / 8
    );
    if signs {
        let wait = 4 * lap + bus - 1;
        text += &format!(
            "- An idle core takes a frame's first beat {wait} clocks after it is first offered. Latency counts from then.\n"
        );
    }
    text
}

/// With `bytewise`, the digest leaves a byte at a time, straight from the hash's own registers.
pub(super) fn hash(Request { params, bus, signs, bytewise, .. }: Request) -> Hash {
    let (sha2, bytes) = (Sha2::of(params), params.bytes());
    let (lap, block_cycles) = (sha2.word, (4 + 16 + sha2.rounds) * sha2.word);
    // `end` counts from the clock on which a message is first offered to the clock on which the
    // digest's last byte leaves.
    let sending = (bytes - 1) * (lap - 8);
    let end = block_cycles + 5 * lap + sending;

    let (input, output) = (Stream::bytes(8), Stream::beats(8));
    let mut stage = Stage::new(embedded!(hashes / serial), input, output, end + 1 - bytes, end + 1);
    stage.parameters = vec![
        pair("WORD", sha2.word),
        pair("ROUNDS", sha2.rounds),
        pair("FIRST", sha2.first_byte),
        pair("BYTES", bytes),
        pair("INITIAL", literal(&super::initial(sha2))),
        pair("CONSTANTS", literal(&super::constants(sha2).concat())),
    ];
    stage.modules.extend(embedded!(hashes: serial_length serial_schedule serial_state serial_words serial_sigma serial_add));
    if !bytewise {
        stage = packed(stage, bytes);
    }
    // Latency counts from the clock that takes the first beat, which is when its last byte has been read.
    if signs {
        stage.latency -= 4 * lap + bus - 1;
    } else {
        stage = split(params.bits(), 8, stage);
        stage.latency -= bus / 8 - 1;
    }
    let narrow = Stage {
        parameters: vec![pair("WIDTH", bus)],
        ..Stage::new(embedded!(shell / narrow), Stream::bytes(bus), Stream::bytes(8), 0, 1)
    };
    Hash {
        pace: bytewise.then_some(Pace { own: end + 1, pauses: sending + 1 - bytes, lap }),
        ..Hash::new(vec![narrow, stage], block_cycles)
    }
}

/// Wraps the serial hash in a module that gives the digest in one beat.
fn packed(serial: Stage, bytes: usize) -> Stage {
    let (input, output) = (serial.input, Stream::whole(8 * bytes));
    let mut body = Text::default();
    body.line("wire [7:0] byte_data;\nwire byte_last, byte_valid, byte_ready, bad, error;").blank();
    let clock = [pair("clk", "clk"), pair("rst", "rst")];
    let ports = [&clock[..], &input.wired("s_", "s_"), &serial.output.wired("m_", "byte_")];
    body.instance("serial", "serial", &serial.parameters, &ports.concat()).blank();
    let flags = [pair("m_bad", "bad"), pair("error", "error")];
    let ports =
        [&clock[..], &serial.output.wired("s_", "byte_"), &output.wired("m_", "m_"), &flags];
    let parameters = [pair("WIDTH", 8), pair("BEATS", bytes), pair("DROP", flag(false))];
    body.instance("pack", "pack", &parameters, &ports.concat()).blank();
    body.line("wire unused = &{1'b0, bad, error};");

    let mut stage = whole(body, input, output, serial.latency + bytes, serial.period);
    stage.modules.extend(serial.modules.into_iter().chain([embedded!(shell / pack)]));
    stage
}
