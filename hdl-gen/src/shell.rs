//! The stream shell: the stages that stand between the bus and an architecture's engine.

use mqqsig_bundle::{HashArch, HashCircuit};
use mqqsig_model::Key;

use crate::Error;
use crate::arch::describe;
use crate::hash::Pace;
use crate::options::Settings;
use crate::stage::{Stage, Stream};
use crate::verilog::{embedded, flag, pair};

/// The core's stages, from the input to the output. With message input, `hash` is the first of them,
/// and gives bytes if it has a `pace`.
pub(crate) fn stages(
    key: &Key,
    settings: &Settings,
    hash: Vec<Stage>,
    pace: Option<Pace>,
) -> Result<Vec<Stage>, Error> {
    let (n, bus) = (key.params().bits(), settings.bus_width);
    let (signs, bytewise) =
        (settings.engine.architecture().is_signer(), settings.engine.is_bytewise());
    let (frame, mut stages) = (if signs { n } else { 2 * n }, hash);
    stages.extend(match settings.hash {
        Some(_) => (bytewise && pace.is_none()).then(|| unpack(n, 8)),
        None if bytewise => (bus > 8).then(|| Stage { period: n / 8, ..unpack(bus, 8) }),
        None => (bus < frame).then(|| pack(bus, frame, signs)),
    });
    let frame_cycles = stages.iter().map(|stage| stage.period).max().unwrap_or(1);
    let engine = (describe(settings.engine.architecture())?.build)(key, settings, frame_cycles)?;
    let period = pace.map_or(engine.period, |pace| pace.slowed(engine.period));
    // Yosys would let the engine's logic grow as deep as that of the stages around it, and the deep hash is there for its clock rate.
    let is_whole = settings.hash.map(HashCircuit::arch) == Some(HashArch::Deep);
    stages.push(Stage { period, is_whole, ..engine });
    let beats = Stream::beats;
    stages.extend(match (bytewise, bus) {
        (true, 32) => Some(Stage::new(embedded!(shell / gather), beats(8), beats(32), 4, n / 8)),
        (true, 33..) => Some(pack(8, n, true)),
        (false, ..=32) if signs => Some(unpack(n, bus)),
        _ => None,
    });
    Ok(stages)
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
