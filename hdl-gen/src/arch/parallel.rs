//! The `parallel` verifier: every polynomial at once, a signature a clock.
//!
//! A polynomial is the sum over i of `x[i]·L_i(x)`, with `L_i` linear in the bits from i up. Every
//! XOR of each byte of the signature is computed once, so `L_i` needs one of them from each byte.

use mqqsig_model::PublicKey;

use super::{Description, mirrored};
use crate::stage::Stage;
use crate::verilog::{Module, Port, Text, bus_bit, embedded, literal, pair};

pub(super) const DESCRIPTION: Description = Description {
    is_pipeline: true,
    by_request: Some("it is meant for larger devices"),
    ..super::usual(|key, _, _| Ok(engine(&key.public_key())))
};

fn engine(key: &PublicKey) -> Stage {
    let mut stage = super::verifying(key.params(), embedded!(engines / parallel), 7, 1);
    stage.parameters.push(pair("CONSTANT", literal(key.constant())));
    stage.modules.extend([
        polynomials(key),
        embedded!(engines / pick),
        embedded!(engines / polynomial),
    ]);
    stage
}

/// The bits of an index into the sums.
const INDEX: usize = 13;

/// For each byte, and each i up to that byte's end: the sum of the byte's bits that are in `L_i`.
fn picks(key: &PublicKey, polynomial: usize) -> Vec<usize> {
    let pick = move |byte: usize, i: usize| {
        let present = |&j: &usize| bus_bit(key.coefficients(mirrored(i), mirrored(j)), polynomial);
        256 * byte
            + (i.max(8 * byte)..8 * byte + 8).filter(present).map(|j| 1 << (j % 8)).sum::<usize>()
    };
    (0..key.params().bytes())
        .flat_map(|byte| (0..8 * byte + 8).map(move |i| pick(byte, i)))
        .collect()
}

/// Eight indices fill 13 bytes, the first lowest.
fn packed(indices: &[usize]) -> Vec<u8> {
    let word =
        |eight: &[usize]| eight.iter().rev().fold(0, |word, &index| word << INDEX | index as u128);
    indices.chunks(8).flat_map(|eight| word(eight).to_le_bytes().into_iter().take(INDEX)).collect()
}

fn polynomials(key: &PublicKey) -> Module {
    let (n, count) = (key.params().bits(), key.params().polynomials());
    let mut body = Text::default();
    for k in 0..count {
        let (picks, picked) = (picks(key, k), format!("picked{k}"));
        body.blank().line(format!("wire [{}:0] {picked};", picks.len() - 1));
        let parameters = [pair("N", n), pair("PICKS", literal(&packed(&picks)))];
        body.instance(
            "pick",
            &format!("pick{k}"),
            &parameters,
            &[pair("sums", "sums"), pair("picked", &picked)],
        );
        let ports = [
            pair("clk", "clk"),
            pair("x", "x"),
            pair("picked", picked),
            pair("value", format!("values[{k}]")),
        ];
        body.instance("polynomial", &format!("polynomial{k}"), &[pair("N", n)], &ports);
    }
    let ports = [
        Port::input("clk", 1),
        Port::input("x", n),
        Port::input("sums", 32 * n),
        Port::output("values", count),
    ];
    Module::new(
        "polynomials",
        "The public key without its constants. Values follow x by three clocks.",
        &ports,
        body,
    )
}
