//! The profile's SHA-2 as a stage, with its constants worked out as FIPS 180-4 defines them.

use mqqsig_model::{Params, Profile};

use crate::stage::{Stage, Stream};
use crate::verilog::{Module, Text, embedded, literal, pair};

/// The bits in a word, and the rounds in a block.
fn shape(params: Params) -> (usize, usize) {
    match params.profile() {
        Profile::Paper2010 => (32, 64),
        Profile::Supercop => (64, 80),
    }
}

/// The bytes in a block, and the clocks that each block of a long message takes.
pub(crate) fn block(params: Params, bus: usize) -> (usize, usize) {
    let (word, rounds) = shape(params);
    (2 * word, 15 * word / bus + rounds - 14)
}

/// Its timing is that of a message of one block.
pub(crate) fn stage(params: Params, bus: usize) -> Stage {
    let (word, rounds) = shape(params);
    let fractions = |degree, count| -> Vec<Vec<u8>> {
        let primes = (2..).filter(|p| (2..*p).all(|divisor| p % divisor != 0)).take(count);
        primes
            .map(|prime| root_fraction(prime, degree).to_le_bytes()[8 - word / 8..].to_vec())
            .collect()
    };
    let first = if params.profile() == Profile::Paper2010 { 32 - params.bytes() } else { 0 };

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
        pair("FIRST", first),
        pair("BYTES", params.bytes()),
        pair("INITIAL", literal(&fractions(2, 8).concat())),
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
    let mut stage =
        Stage::new(module, input, output, 16 * word / bus + rounds - 11, block(params, bus).1);
    let constants = Module::rom(
        "round_constants",
        "K, from the cube roots of the primes.",
        word,
        &fractions(3, rounds),
    );
    stage.modules.extend([embedded!("pad"), embedded!("sha2"), constants]);
    stage
}

/// The first 64 bits after the point of a root of `number`, found a bit at a time.
fn root_fraction(number: u64, degree: usize) -> u64 {
    // Powers are in 16-bit digits, the lowest first. With the root scaled by 2^64, the whole part
    // of its power starts at digit 4 · degree.
    let whole_part = |root: u128| {
        let mut power = vec![1u128];
        for _ in 0..degree {
            let mut carry = 0;
            power.resize(power.len() + 5, 0);
            for digit in &mut power {
                carry += *digit * root;
                (*digit, carry) = (carry & 0xffff, carry >> 16);
            }
        }
        power[4 * degree..].iter().rev().fold(0, |whole, digit| whole << 16 | digit)
    };
    let below = |root: u128| whole_part(root) < u128::from(number);
    (0..68).rev().fold(0, |root, bit| if below(root | 1 << bit) { root | 1 << bit } else { root })
        as u64
}
