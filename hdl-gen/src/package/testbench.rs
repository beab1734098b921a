//! The bundle's own testbench: plain Verilog, with its vectors inside it.

use mqqsig_model::random::Random;
use mqqsig_model::{Key, PublicKey};

use super::{Draft, TEST_SEED};
use crate::hash::describe_hash;
use crate::stage::{Stage, Stream, wire_up};
use crate::verilog::{Module, Port, Text, fill, literal, pair};
use crate::{Error, Input};
use mqqsig_bundle::frames::{beats, sparse_beats, valid_pair};
use mqqsig_bundle::{HashCircuit, KeySource, Sha2, ports};

/// A frame, and the frame that must answer it.
type Case = (Vec<u8>, Vec<u8>);

/// Something under test, wired to AXI names.
struct Check {
    label: &'static str,
    ports: Vec<Port>,
    wiring: Text,
    cases: Vec<Case>,
}

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    let (key, spec) = (core.key, core.spec);
    let mut random = Random::new("mqqsig testbench", &hex::encode(spec.fingerprint));
    let checks = checks(core, &mut random);
    let mut rows = Text::default();
    let row_bytes = match spec.key() {
        KeySource::Stream => Some(key.params().key_row_bytes()),
        KeySource::Memory => Some(1),
        KeySource::Secret | KeySource::Public => None,
    };
    if let Some(width) = row_bytes {
        let raw = key.to_raw();
        rows.blank();
        if let Key::Secret(_) = key {
            rows.line(format!("// A key made for this test, by `mqqsig keygen --seed '{TEST_SEED}'`. It is no secret."));
        }
        rows.line(format!("localparam ROW = {}, ROWS = {};", 8 * width, raw.len() / width));
        rows.line("reg [ROW-1:0] key_rows [0:ROWS-1];");
        assign(&mut rows, "key_rows", raw.chunks(width).map(<[u8]>::to_vec));
    }
    let frames = checks.iter().map(|check| check.cases.len()).max().unwrap_or(0);
    let blocks = checks.iter().enumerate().map(|(index, check)| block(index, check, &mut random));
    let values = [
        ("checks", checks.len().to_string()),
        ("limit", (4 * frames * (core.parts.latency + 1000)).to_string()),
        ("blocks", rows.0 + &blocks.collect::<String>()),
    ];
    let source = fill(include_str!("../../templates/testbench.v"), &values);
    core.extras.push(core.file(&Module { suffix: "tb".into(), source }));
    Ok(())
}

fn checks(&Draft { key, spec, parts, stages, .. }: &Draft, random: &mut Random) -> Vec<Check> {
    let (params, ports) = (key.params(), spec.ports());
    let mut wiring = Text::default();
    wiring.instance(
        "",
        "dut",
        &[],
        &ports.iter().map(|port| pair(&port.name, &port.name)).collect::<Vec<_>>(),
    );
    let core = |cases| Check { label: "core", ports, wiring, cases };
    let hash = describe_hash(spec.hash().map(HashCircuit::arch).unwrap_or_default());
    let lengths = (hash.test_lengths)(Sha2::of(params).block_bytes());
    let messages: Vec<_> = lengths.iter().map(|&length| random.bytes(length)).collect();
    let hashed: Vec<Case> =
        messages.into_iter().map(|message| (message.clone(), params.digest(&message))).collect();
    match (key, spec.takes_messages()) {
        (Key::Secret(key), is_hashed) => {
            // Icarus runs some tens of thousands of clocks a second.
            let digests = (0..if parts.latency > 1000 { 4 } else { 32 })
                .map(|_| random.bytes(params.bytes()))
                .map(|digest| (digest.clone(), digest));
            let cases = if is_hashed { hashed } else { digests.collect() };
            let sign = |(frame, digest): Case| {
                (frame, key.sign_digest(&digest).expect("the digest has n/8 bytes"))
            };
            vec![core(cases.into_iter().map(sign).collect())]
        }
        (Key::Public(key), false) => vec![core(pairs(key, random))],
        // Only the secret key can sign a message. So the testbench checks that the whole core
        // refuses random signatures, and checks the hash and the engine separately.
        (Key::Public(key), true) => {
            let signatures: Vec<_> = lengths.iter().map(|_| random.bytes(params.bytes())).collect();
            let (mut refused, mut hashed_frames) = (Vec::new(), Vec::new());
            for (signature, (message, digest)) in signatures.iter().zip(&hashed) {
                let frame = [&signature[..], message].concat();
                refused.push((frame.clone(), verdict(key, signature, digest)));
                hashed_frames.push((frame, [&signature[..], digest].concat()));
            }
            let (front, engine) = stages.split_at(stages.len() - 1);
            let output = Stream::whole(2 * params.bits()).ports("m_axis_t", false);
            let hash_ports =
                [Stream::bytes(spec.bus_width).ports("s_axis_t", true), output].concat();
            let engine_ports =
                ports::generated(spec.key(), Input::Digest, params, 2 * params.bits());
            let part = |label, stages: &[Stage], ports: Vec<Port>, cases| Check {
                label,
                wiring: wire_up(stages, &ports),
                ports,
                cases,
            };
            vec![
                core(refused[..2].to_vec()),
                part("hash", front, hash_ports, hashed_frames),
                part("engine", engine, engine_ports, pairs(key, random)),
            ]
        }
    }
}

fn verdict(key: &PublicKey, signature: &[u8], digest: &[u8]) -> Vec<u8> {
    vec![key.verify_digest(digest, signature).expect("both have n/8 bytes").into()]
}

/// Valid pairs, with one spoiled in its signature and one in its digest among them.
fn pairs(key: &PublicKey, random: &mut Random) -> Vec<Case> {
    let bytes = key.params().bytes();
    let case = |spoiled: Option<usize>| {
        let mut frame = valid_pair(key, random);
        spoiled.into_iter().for_each(|byte| frame[byte] ^= 1);
        let verdict = verdict(key, &frame[..bytes], &frame[bytes..]);
        (frame, verdict)
    };
    [None, Some(0), None, None, Some(2 * bytes - 1), None, None, None].map(case).into()
}

fn block(index: usize, check: &Check, random: &mut Random) -> String {
    let width =
        |name: &str| check.ports.iter().find(|port| port.name == name).map_or(0, |port| port.width);
    let (input, output) = (width("s_axis_tdata"), width("m_axis_tdata"));
    let (mut sent, mut expected) = (Vec::new(), Vec::new());
    for (number, (frame, result)) in check.cases.iter().enumerate() {
        let has_nulls = (1..=4).contains(&width("s_axis_tkeep")) && number % 2 == 1;
        sent.extend(
            if has_nulls {
                sparse_beats(frame, input, random)
            } else {
                beats(frame, input, random)
            }
            .iter()
            .map(|beat| {
                [
                    &beat.data[..],
                    &beat.keep.to_le_bytes()[..input.div_ceil(64)],
                    &[beat.last.into()],
                ]
                .concat()
            }),
        );
        expected.extend(
            beats(result, output, random)
                .iter()
                .map(|beat| [&beat.data[..], &[beat.last.into()]].concat()),
        );
    }
    let sizes = format!(
        "IN = {input}, KEEP = {}, LAST = {}, OUT = {output}, BEATS = {}, RESULTS = {}",
        width("s_axis_tkeep").max(1),
        input + 8 * input.div_ceil(64),
        sent.len(),
        expected.len()
    );
    let mut body = Text::default();
    for (absent, value) in [("m_axis_tlast", 1), ("frame_error", 0), ("key_error", 0)] {
        if width(absent) == 0 {
            body.line(format!("assign {absent} = 1'b{value};"));
        }
    }
    if width("s_axis_key_tdata") > 0 {
        body.blank().line(include_str!("../../templates/key_source.vh"));
    }
    if width("key_addr") > 0 {
        body.blank().line(include_str!("../../templates/key_memory.vh"));
    }
    body.blank().0.push_str(check.wiring.0.trim_start_matches('\n'));
    assign(body.blank(), "beats", sent.into_iter());
    assign(&mut body, "results", expected.into_iter());
    let mut indented = Text::default();
    indented.line(body.0);
    let values = [
        ("label", check.label.into()),
        ("index", index.to_string()),
        ("sizes", sizes),
        ("body", indented.0),
    ];
    fill(include_str!("../../templates/check.vh"), &values)
}

fn assign(text: &mut Text, array: &str, words: impl Iterator<Item = Vec<u8>>) {
    text.line("initial begin");
    for (index, word) in words.enumerate() {
        text.line(format!("    {array}[{index}] = {};", literal(&word)));
    }
    text.line("end");
}
