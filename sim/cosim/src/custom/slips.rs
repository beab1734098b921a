//! Names the usual slips behind a mismatch.

use mqqsig_bundle::Input;
use mqqsig_model::SecretKey;

use super::timing::after_reset;
use crate::bench::Bench;
use crate::cases::{Case, Cases};

type Order = fn(&[u8]) -> Vec<u8>;

/// The usual wrong orders of a frame's bits and bytes, each with the words that follow "has" in a message.
const ORDERS: [(&str, Order); 4] = [
    ("its bytes reversed", |bytes| bytes.iter().rev().copied().collect()),
    ("the bits of each byte reversed", |bytes| bytes.iter().map(|it| it.reverse_bits()).collect()),
    ("all its bits reversed", |bytes| bytes.iter().rev().map(|it| it.reverse_bits()).collect()),
    ("the bytes of each 32-bit beat reversed", |bytes| {
        bytes.chunks(4).flat_map(|beat| beat.iter().rev()).copied().collect()
    }),
];

/// Whether a core that gave no answer gives one when `rst` is driven the other way up.
pub(crate) fn inverted_reset(bench: &mut Bench, cases: &mut Cases) -> Option<String> {
    bench.resets_on = false;
    cases.secret().iter().for_each(|key| bench.store_key(&key.to_raw()));
    after_reset(bench, [Case { is_junk: true, ..cases.good(55) }]).ok()?;
    Some("the core answers if its reset is inverted. `rst` is active high, so an active-low reset needs `!rst`".into())
}

/// Gives a signer two random frames, and names the mistake that would turn the second frame's right
/// answer into the core's answer.
pub(crate) fn likely_slip(bench: &mut Bench, cases: &mut Cases, key: &SecretKey) -> Option<String> {
    let frames = [cases.good(52), cases.good(52)];
    bench.store_key(&key.to_raw());
    after_reset(bench, frames.clone().map(|case| Case { is_junk: true, ..case })).ok()?;
    let ([before, case], found) = (frames, bench.latest_junk());
    if before.result.as_deref() == Some(found) {
        return Some("the core gives the result of the frame before".into());
    }
    let input = bench.spec.input();
    let sign = |frame: &[u8]| match input == Input::Message {
        true => key.sign_digest(&key.params().digest(frame)).ok(),
        false => key.sign_digest(frame).ok(),
    };
    let right = case.result?;
    ORDERS.iter().find_map(|(wrong, order)| {
        let of_misread = sign(&order(&case.frame))?;
        let subject = if order(&right) == found {
            "the signature has".into()
        } else if of_misread == found {
            format!("the core reads the {input} with")
        } else if order(&of_misread) == found {
            format!("each of the {input} and the signature has")
        } else {
            return None;
        };
        Some(format!("{subject} {wrong}. Byte k of a beat is tdata[8k+7:8k], and the scheme's bit 0 is tdata[7]"))
    })
}
