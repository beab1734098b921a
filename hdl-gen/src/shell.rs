//! The stream shell: the stages that stand between the bus and an architecture's engine.

use mqqsig_model::{Key, Params, Profile};

use crate::hash::Pace;
use crate::options::Settings;
use crate::stage::{Stage, Stream, clock_ports};
use crate::verilog::{Port, embedded, flag, pair};
use crate::{Architecture, Error, Input, KeySource};

/// The core's stages, from the input to the output. With message input, `hash` is the first of them,
/// and gives bytes if it has a `pace`.
pub(crate) fn stages(
    key: &Key,
    settings: &Settings,
    hash: Vec<Stage>,
    pace: Option<Pace>,
) -> Result<Vec<Stage>, Error> {
    let (n, bus) = (key.params().bits(), settings.bus_width);
    let (core, input) = (settings.options.architecture.describe(), settings.options.input);
    let (signs, bytewise) = (core.signs, core.is_bytewise);
    let (frame, mut stages) = (if signs { n } else { 2 * n }, hash);
    stages.extend(match input {
        Input::Message => (bytewise && pace.is_none()).then(|| unpack(n, 8)),
        Input::Digest if bytewise => (bus > 8).then(|| Stage { period: n / 8, ..unpack(bus, 8) }),
        Input::Digest => (bus < frame).then(|| pack(bus, frame, signs)),
    });
    let frame_cycles = stages.iter().map(|stage| stage.period).max().unwrap_or(1);
    let engine = (core.engine)(key, settings, frame_cycles)?;
    let period = pace.map_or(engine.period, |pace| pace.slowed(engine.period));
    stages.push(Stage { period, ..engine });
    let beats = Stream::beats;
    stages.extend(match (bytewise, bus) {
        (true, 32) => Some(Stage::new(embedded!(shell / gather), beats(8), beats(32), 4, n / 8)),
        (true, 33..) => Some(pack(8, n, true)),
        (false, ..=32) if signs => Some(unpack(n, bus)),
        _ => None,
    });
    Ok(stages)
}

/// The top module's ports.
pub(crate) fn ports(
    architecture: Architecture,
    input: Input,
    params: Params,
    bus: usize,
) -> Vec<Port> {
    let (signs, narrow) = (architecture.is_signer(), bus <= 32);
    let takes_messages = input == Input::Message;
    let has_key_port = architecture.describe().has_key_stream();
    let stream = if narrow { Stream::beats(bus) } else { Stream::whole(bus) };
    let mut ports = clock_ports();
    ports.extend(if takes_messages { Stream::bytes(bus) } else { stream }.ports("s_axis_t", true));
    if has_key_port {
        ports.extend(Stream::beats(8 * params.key_row_bytes()).ports("s_axis_key_t", true));
    }
    let signature = if narrow { stream } else { Stream::whole(params.bits()) };
    ports.extend(if signs { signature } else { Stream::whole(8) }.ports("m_axis_t", false));
    // A signer takes a message of any length, and on a narrow bus with null bytes anywhere.
    if has_key_port || if takes_messages { !(signs && narrow) } else { narrow } {
        ports.push(Port::output("frame_error", 1));
    }
    if has_key_port && params.profile() == Profile::Supercop {
        ports.push(Port::output("key_error", 1));
    }
    if architecture.describe().key == KeySource::Memory {
        ports.extend([Port::output("key_addr", 10), Port::input("key_data", 8)]);
    }
    ports
}

fn pack(bus: usize, frame: usize, drop_bad: bool) -> Stage {
    let (beats, output) = (frame / bus, Stream { bad: true, ..Stream::whole(frame) });
    Stage {
        parameters: vec![pair("WIDTH", bus), pair("BEATS", beats), pair("DROP", flag(drop_bad))],
        has_error: true,
        ..Stage::new(embedded!(shell / pack), Stream::beats(bus), output, beats, beats)
    }
}

fn unpack(from: usize, to: usize) -> Stage {
    let stage = Stage::new(embedded!(shell / unpack), Stream::beats(from), Stream::beats(to), 1, 1);
    let parameters = vec![pair("WIDTH", to), pair("BEATS", from / to)];
    Stage { parameters, period: from / to, ..stage }
}
