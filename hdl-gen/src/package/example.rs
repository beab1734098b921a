//! The datasheet's worked example: one frame and its result, as bytes and as beats.

use mqqsig_model::Key;

use super::{Draft, TEST_SEED};
use crate::verilog::{digits, fill};
use mqqsig_bundle::KeySource;

pub(super) fn section(Draft { key, spec, .. }: &Draft) -> String {
    let (params, is_hashed) = (key.params(), spec.takes_messages());
    let digest = params.digest(b"abc");
    let signed = if is_hashed { b"abc".to_vec() } else { digest.clone() };
    let counting: Vec<u8> = (0..).take(params.bytes()).collect();
    let (story, frame, result) = match key {
        Key::Secret(key) => {
            let story = match spec.key() == KeySource::Memory {
                true => {
                    format!(" The key is that of `mqqsig keygen --seed '{TEST_SEED}'`.")
                }
                false => String::new(),
            };
            let signature = key.sign_digest(&digest).expect("the digest has n/8 bytes");
            (format!("The core signs the message `abc`.{story}"), signed, signature)
        }
        Key::Public(key) if is_hashed => {
            let verdict = key.verify_digest(&digest, &counting).expect("both have n/8 bytes");
            let story = "The core judges a made-up signature of the message `abc`.";
            (story.into(), [counting, signed].concat(), vec![verdict.into()])
        }
        Key::Public(key) => {
            let checked = key.evaluate(&counting).expect("the signature has n/8 bytes");
            let story = "The core accepts a signature, with a digest that it is valid for.";
            (story.into(), [counting, vec![0; params.bytes() / 4], checked].concat(), vec![1])
        }
    };
    let [input, output] = [("s_axis", &frame), ("m_axis", &result)].map(|(stream, bytes)| {
        let ports = spec.ports();
        let port = |name| ports.iter().find(|port| port.name == format!("{stream}_{name}"));
        let width = port("tdata").map_or(8, |port| port.width);
        let beat = |(number, kept): (usize, &[u8])| {
            let keep = format!("  tkeep {}'h{:x}", width / 8, u128::MAX >> (128 - kept.len()));
            let is_last = (number + 1) * width >= 8 * bytes.len();
            let more = [
                port("tkeep").map(|_| &*keep),
                port("tlast").filter(|_| is_last).map(|_| "  tlast"),
            ];
            let more = String::from_iter(more.into_iter().flatten());
            format!("\n  {stream}_tdata {width}'h{}{more}", digits(kept))
        };
        hex::encode(bytes) + &String::from_iter(bytes.chunks(width / 8).enumerate().map(beat))
    });
    let values = [("story", story), ("input", input), ("output", output)];
    fill(include_str!("../../templates/example.md"), &values)
}
