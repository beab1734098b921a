//! The bundle's one-page datasheet.

use mqqsig_model::{BROKEN, Profile, ascii_credit};

use super::Draft;
use crate::hash::describe_hash;
use crate::stage::Stage;
use crate::verilog::{address_bits, fill};
use crate::{Error, Port, Source};
use mqqsig_bundle::{BlockTiming, CoreSpec, GENERATOR, Generated, Interleaving, KeySource};

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    let spec = core.spec;
    let (signs, bytes) = (spec.signs(), spec.params.bytes());
    let ports = spec.ports();
    let row = |port: &Port| {
        let direction = if port.is_input { "in" } else { "out" };
        format!(
            "| `{}` | {direction} | {} | {} |\n",
            port.name,
            port.width,
            meaning(&port.name, spec)
        )
    };
    let connections: Vec<_> =
        ports.iter().map(|port| format!("    .{0}({0})", port.name)).collect();
    let (signature, hash) = (
        format!("the signature ({bytes} bytes)"),
        match spec.params.profile() {
            Profile::Paper2010 => format!("the last {bytes} bytes of SHA-256"),
            Profile::Supercop => format!("the first {bytes} bytes of SHA-512"),
        },
    );
    let signed = match spec.takes_messages() {
        false => format!("the digest ({hash})"),
        true => {
            format!("the message, of any length, also empty. The core's digest is {hash}")
        }
    };
    let (frame_in, frame_out) = match signs {
        true => (signed, signature),
        false => (format!("{signature}, then {signed}"), "one byte: 1 valid, 0 not".into()),
    };
    let notice = match spec.architecture().is_secret() {
        true => "**This folder is the secret key**, and so is anything built from it.",
        false => "This folder holds nothing secret.",
    };
    let fingerprint = hex::encode(spec.fingerprint);
    let (role, command) = (spec.role(), core.command().join("\n"));
    let (keys, origin, memory) = if spec.key() == KeySource::Memory {
        ("any key", format!("`{command}`."), key_memory(core))
    } else {
        let origin = format!("`{command}`.\nThe public key's fingerprint is `{fingerprint}`.");
        ("one key", origin, String::new())
    };
    let values = [
        ("role", role.to_string()),
        ("keys", keys.to_owned()),
        ("memory", memory),
        ("params", spec.params.to_string()),
        ("generator", GENERATOR.into()),
        ("origin", origin),
        ("notice", format!("{BROKEN}\n> {notice}")),
        ("diagram", diagram(core.stages)),
        ("frame_in", frame_in),
        ("frame_out", frame_out),
        ("example", super::example::section(core)),
        ("ports", ports.iter().map(row).collect()),
        ("notes", notes(&ports)),
        ("timing", timing(spec, core.parts)),
        ("connections", connections.join(",\n")),
        ("ecp5", super::ecp5::section(core)),
        ("wrapper", super::wrapper_sheet::section(spec)),
        ("credit", ascii_credit()),
        ("top", spec.top.clone()),
    ];
    let text = fill(include_str!("../../templates/DATASHEET.md"), &values);
    core.extras.push(Source::new("DATASHEET.md", text));
    Ok(())
}

/// What follows the last item under Timing, for a core that reads its key from a memory.
fn key_memory(core: &Draft) -> String {
    let bytes = core.key.to_raw().len();
    let values = [
        ("bytes", bytes.to_string()),
        ("last", (bytes - 1).to_string()),
        ("top_bit", (address_bits(bytes) - 1).to_string()),
        ("params", core.key.params().to_string()),
    ];
    let section = fill(include_str!("../../templates/key_memory.md"), &values);
    format!(
        "\n- Nor does any depend on the key, and `key_addr` runs the same way for every frame.\n\n{section}"
    )
}

fn meaning(port: &str, spec: &CoreSpec) -> &'static str {
    match port {
        "clk" => "everything acts on its rising edge",
        "rst" => "synchronous, active high; one cycle drops all frames in flight",
        "s_axis_tdata" => "the frame in",
        "s_axis_tkeep" if !spec.skips_null_bytes() => {
            "a bit for each byte, in every beat; a 0 before the frame's last byte makes the frame impossible"
        }
        "s_axis_tkeep" => "a bit for each byte, in every beat; a byte whose bit is 0 is skipped",
        "s_axis_key_tdata" => {
            "the raw public key, a row a beat, once a pass; start again after a reset"
        }
        "s_axis_key_tlast" => "the key's last row",
        "key_addr" => "names a byte of the raw secret key",
        "key_data" => "the byte that `key_addr` named one clock before",
        "m_axis_tdata" => "the frame out, steady until taken",
        "frame_error" => {
            "a one-cycle pulse for an impossible frame; a signer sends nothing for it, a verifier 0"
        }
        "key_error" => {
            "a one-cycle pulse if the key's checksum row is wrong; that pass's verdicts are 0"
        }
        _ if port.ends_with("last") => "the frame's last beat",
        _ if port.ends_with("valid") => "a beat is on offer",
        _ => "the beat is taken on this edge, if one is on offer",
    }
}

fn notes(ports: &[Port]) -> String {
    let lacks = |name: &str| ports.iter().all(|port| port.name != name);
    let mut text = "- From the first edge of a reset until its end, `m_axis_tvalid` is low. A `tready` \
        output may be high\n  then, but a beat that is offered while `rst` is high is lost: keep the \
        source's `tvalid` low.\n"
        .to_owned();
    if lacks("s_axis_tlast") {
        text += "- There is no `s_axis_tlast`, since every beat in is a whole frame.\n";
    }
    if lacks("m_axis_tlast") {
        text += "- There is no `m_axis_tlast`, since every beat out is a whole frame. Tie the sink's \
            `tlast` high.\n";
    }
    text
}

fn timing(spec: &CoreSpec, Generated { latency, interval, batch, .. }: Generated) -> String {
    let at_most = if spec.interleaving().is_some() { "at most " } else { "" };
    let mut text = format!(
        "- Latency: {at_most}{latency} clocks from a frame's first beat to its result's, from idle.\n\
         - Interval: {} clocks a frame in steady state, with a sink that is always ready.\n",
        (interval * 100.0).round() / 100.0
    );
    if batch > 1 {
        text += &format!(
            "- Up to {batch} frames share a pass. A lone frame does not wait for others.\n"
        );
    }
    if spec.key() == KeySource::Stream {
        text += &format!(
            "- A pass takes all {} key rows, and waits for any that is late.\n",
            spec.params.key_rows()
        );
    }
    if let Some(hash) = spec.hash_timing() {
        let BlockTiming { sha2, cycles, second_cycles } = hash.blocks;
        let bytes = sha2.block_bytes();
        text += &format!(
            "- These are for a 55-byte message in full beats. A message of up to {} bytes is one block of the hash.\n",
            sha2.longest(1)
        );
        text += &match spec.interleaving() {
            None => format!(
                "- Each further block of {bytes} bytes takes {cycles} clocks, and later messages wait behind it.\n"
            ),
            Some(_) => format!(
                "- Each further block of {bytes} bytes adds {cycles} clocks to a message's latency.\n"
            ),
        };
        if second_cycles != cycles {
            text += &format!(
                "- A message's second block adds {second_cycles} clocks to its latency.\n"
            );
        }
        text.extend(spec.interleaving().map(|sizes| interleaving(sizes, batch)));
        let notes = describe_hash(hash.circuit.arch()).timing_notes;
        text += &notes(spec.params, spec.bus_width, spec.signs());
    }
    text
}

/// What `Interleaving::deadline` promises, in words.
fn interleaving(sizes: Interleaving, batch: usize) -> String {
    let passes = if batch > 1 { ", plus two passes" } else { "" };
    let values = [
        ("bytes", sizes.longest.to_string()),
        ("contexts", sizes.contexts.to_string()),
        ("turn", sizes.turn.to_string()),
        ("round", sizes.hash.blocks.cycles.to_string()),
        ("passes", passes.to_owned()),
        ("places", sizes.places.to_string()),
        ("loaded", sizes.loaded_latency().to_string()),
        ("fifo_beats", sizes.fifo_beats().to_string()),
        ("fifo_kib", sizes.fifo_bytes().div_ceil(1024).to_string()),
        ("kilobits", sizes.buffer_bits.div_ceil(1000).to_string()),
    ];
    fill(include_str!("../../templates/interleave.md"), &values)
}

/// A box for each stage, with the width of each stream on its arrow.
fn diagram(stages: &[Stage]) -> String {
    let (mut edge, mut middle) = (" ".repeat(7), "s_axis ".to_owned());
    let mut key = String::new();
    for stage in stages {
        let (arrow, name) = (format!("--{}-->", stage.input.width), &stage.modules[0].suffix);
        edge += &format!("{}+{}+", " ".repeat(arrow.len()), "-".repeat(name.len() + 2));
        middle += &format!("{arrow}| {name} |");
        if stage.key_width.is_some() || stage.reads_key {
            let port = if stage.reads_key { "key_data " } else { "s_axis_key " };
            key = format!("{port:-<0$}^", middle.len() - 3);
        }
    }
    let output = stages.last().map_or(0, |stage| stage.output.width);
    format!("{edge}\n{middle}--{output}--> m_axis\n{edge}\n{key}")
}
