//! The `runtime` signer: it reads the raw secret key from the user's memory, so it holds none of it.

use mqqsig_model::{Params, Profile};

use super::Description;
use crate::stage::{Stage, Stream};
use crate::verilog::{embedded, flag, literal, pair};

pub(super) const DESCRIPTION: Description = super::usual(|key, _, _| Ok(engine(key.params())));

/// Marks a term of σK in the engine's `TURNS`.
const OF_SIGMA_K: u8 = 0x80;

fn engine(params: Params) -> Stage {
    let (bytes, turns) = (params.bytes(), turns(params));
    // Each job waits five clocks after its loops.
    let [mixing, summing, searching, offsetting] = [8 * turns.len(), 81, 256, 2].map(|it| it + 5);
    let work = bytes * (2 * mixing + offsetting) + (bytes - 1) * (summing + searching);

    let stream = Stream::beats(8);
    let mut stage =
        Stage::new(embedded!(engines / runtime), stream, stream, bytes + work, 2 * bytes + work);
    stage.parameters = vec![
        pair("BYTES", bytes),
        pair("SUPERCOP", flag(params.profile() == Profile::Supercop)),
        pair("TERMS", turns.len()),
        pair("TURNS", literal(&turns)),
    ];
    (stage.has_error, stage.reads_key) = (true, true);
    stage.modules.extend(embedded!(engines: runtime_control runtime_address));
    stage
}

/// The terms of S⁻¹, each as its permutation's rotation in blocks.
fn turns(params: Params) -> Vec<u8> {
    let blocks = params.bytes() as u8;
    match params.profile() {
        Profile::Paper2010 => {
            let of_sigma_1: &[u8] = match params.bits() {
                160 => &[0, 4, 12, 16],
                224 => &[0, 4, 12, 16, 20, 24],
                // At these two sizes the paper's last rotation is a whole turn, and cancels its first.
                192 => &[4, 12, 16, 20],
                _ => &[4, 12, 16, 20, 24, 28],
            };
            [of_sigma_1, &[OF_SIGMA_K]].concat()
        }
        Profile::Supercop => {
            (0..=blocks / 2).chain((0..=blocks / 2 + 1).map(|turn| OF_SIGMA_K | turn)).collect()
        }
    }
}
