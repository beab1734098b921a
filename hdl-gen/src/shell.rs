//! The stream shell: the stages that stand between the bus and an architecture's engine.

use mqqsig_model::{Key, Params, Profile};

use crate::options::Settings;
use crate::stage::{Stage, Stream, clock_ports};
use crate::verilog::{Port, embedded, flag, pair};
use crate::{Architecture, Error, Input, KeySource, hash};

/// The core's stages, from the input to the output.
pub(crate) fn stages(key: &Key, settings: &Settings) -> Result<Vec<Stage>, Error> {
    let (params, bus) = (key.params(), settings.bus_width);
    let (core, input) = (settings.options.architecture.describe(), settings.options.input);
    let (n, signs, bytewise) = (params.bits(), core.signs, core.is_bytewise);
    let frame = if signs { n } else { 2 * n };
    let mut stages = match input {
        Input::Message if bytewise => vec![hash::stage(params, bus), unpack(n, 8)],
        Input::Message if signs => vec![hash::stage(params, bus)],
        Input::Message => vec![split(params, bus)],
        Input::Digest if bytewise && bus > 8 => vec![Stage { period: n / 8, ..unpack(bus, 8) }],
        Input::Digest if !bytewise && bus < frame => vec![pack(bus, frame, signs)],
        Input::Digest => vec![],
    };
    if input == Input::Message {
        stages.insert(0, squeeze(bus));
    }
    let frame_cycles = stages.iter().map(|stage| stage.period).max().unwrap_or(1);
    stages.push((core.engine)(key, settings, frame_cycles)?);
    if bytewise && bus > 8 {
        stages.push(Stage::new(
            embedded!("gather"),
            Stream::beats(8),
            Stream::beats(bus),
            4,
            n / 8,
        ));
    } else if signs && !bytewise && bus < n {
        stages.push(unpack(n, bus));
    }
    Ok(stages)
}

/// The top module's ports.
pub(crate) fn ports(
    architecture: Architecture,
    input: Input,
    params: Params,
    bus: usize,
) -> Vec<Port> {
    let (signs, narrow) = (architecture.is_signer(), bus < params.bits());
    let has_key_port = architecture.describe().key == KeySource::Stream;
    let stream = Stream { last: narrow, ..Stream::whole(bus) };
    let mut ports = clock_ports();
    ports.extend(Stream { keep: input == Input::Message, ..stream }.ports("s_axis_t", true));
    if has_key_port {
        ports.extend(Stream::beats(8 * params.key_row_bytes()).ports("s_axis_key_t", true));
    }
    ports.extend(if signs { stream } else { Stream::whole(8) }.ports("m_axis_t", false));
    // A signer takes a message of any length.
    if has_key_port || (narrow && !(signs && input == Input::Message)) {
        ports.push(Port::output("frame_error", 1));
    }
    if has_key_port && params.profile() == Profile::Supercop {
        ports.push(Port::output("key_error", 1));
    }
    ports
}

fn squeeze(bus: usize) -> Stage {
    let stream = Stream::bytes(bus);
    let stage = Stage::new(embedded!("squeeze"), stream, stream, 0, 1);
    Stage { parameters: vec![pair("WIDTH", bus)], ..stage }
}

fn pack(bus: usize, frame: usize, drop_bad: bool) -> Stage {
    let (beats, output) = (frame / bus, Stream { bad: true, ..Stream::whole(frame) });
    Stage {
        parameters: vec![pair("WIDTH", bus), pair("BEATS", beats), pair("DROP", flag(drop_bad))],
        has_error: true,
        ..Stage::new(embedded!("pack"), Stream::beats(bus), output, beats, beats)
    }
}

fn unpack(from: usize, to: usize) -> Stage {
    Stage {
        parameters: vec![pair("WIDTH", to), pair("BEATS", from / to)],
        ..Stage::new(embedded!("unpack"), Stream::beats(from), Stream::beats(to), 1, from / to)
    }
}

fn split(params: Params, bus: usize) -> Stage {
    let (n, hash) = (params.bits(), hash::stage(params, bus));
    let (latency, output) = (n / bus + hash.latency, Stream { bad: true, ..Stream::whole(2 * n) });
    let mut stage = Stage::new(embedded!("split"), hash.input, output, latency, latency + 1);
    stage.parameters = vec![pair("WIDTH", bus), pair("N", n)];
    stage.has_error = true;
    stage.modules.extend(hash.modules);
    stage
}
