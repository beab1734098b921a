//! The architectures, one a file. Each builds the engine that the stream shell wraps.

mod algebraic;
mod compact;
mod folded;
mod lookup;
mod mix;
mod parallel;
mod pipeline;
mod streamed;

use mqqsig_model::{Key, Params};

use crate::options::Settings;
use crate::stage::{Stage, Stream};
use crate::verilog::{Module, embedded, pair};
use crate::{Architecture, Error};

/// `frame_cycles` is the time that the stages before the engine take over each frame.
pub(crate) fn engine(key: &Key, settings: &Settings, frame_cycles: usize) -> Result<Stage, Error> {
    let secret = || match key {
        Key::Secret(key) => Ok(key),
        Key::Public(_) => Err(Error::NeedsSecretKey),
    };
    let no_form = Error::NotTriangular(settings.architecture);
    let (levels, lanes) = (settings.levels.unwrap_or(1), settings.lanes.unwrap_or(1));
    Ok(match settings.architecture {
        Architecture::Algebraic => algebraic::engine(secret()?, levels).ok_or(no_form)?,
        Architecture::Lookup => lookup::engine(secret()?),
        Architecture::Compact => compact::engine(secret()?).ok_or(no_form)?,
        Architecture::Folded => {
            folded::engine(&key.public_key(), lanes, settings.slots.unwrap_or(1), frame_cycles)
        }
        Architecture::Parallel => parallel::engine(&key.public_key()),
        Architecture::Streamed => streamed::engine(key.params(), lanes),
    })
}

/// What all verifiers have in common: a whole frame in, a verdict out through a queue.
fn verifier(params: Params, engine: Module, latency: usize, period: usize) -> Stage {
    let input = Stream { bad: true, ..Stream::whole(2 * params.bits()) };
    let mut stage = Stage::new(engine, input, Stream::whole(8), latency, period);
    stage.parameters = vec![pair("N", params.bits())];
    stage.modules.extend([embedded!("all_zero"), embedded!("verdicts")]);
    stage
}

/// Where the scheme's bit `index` lies on a bus, and the other way round.
fn mirrored(index: usize) -> usize {
    index ^ 7
}
