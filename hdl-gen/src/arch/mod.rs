//! The architectures, one a file. Each describes itself, and builds the engine that the stream
//! shell wraps.

mod algebraic;
mod compact;
mod description;
mod factored;
mod folded;
mod lookup;
mod mix;
mod parallel;
mod pipeline;
mod runtime;
mod streamed;

pub use description::Description;
use mqqsig_bundle::Engine;
use mqqsig_bundle::error::refusal;
use mqqsig_model::{Key, Params, SecretKey};

use crate::stage::{Stage, Stream};
use crate::verilog::{Module, embedded, pair};
use crate::{Architecture, Error};

/// How an architecture is generated. It refuses a custom core's.
pub fn describe(architecture: Architecture) -> Result<&'static Description, Error> {
    let custom = || refusal("--arch", "a custom core is adopted, and cannot be generated".into());
    Ok(match Engine::any(architecture).ok_or_else(custom)? {
        Engine::Algebraic { .. } => &algebraic::DESCRIPTION,
        Engine::Lookup => &lookup::DESCRIPTION,
        Engine::Compact => &compact::DESCRIPTION,
        Engine::Runtime => &runtime::DESCRIPTION,
        Engine::Folded { .. } => &folded::DESCRIPTION,
        Engine::Parallel => &parallel::DESCRIPTION,
        Engine::Streamed { .. } => &streamed::DESCRIPTION,
        Engine::Factored { .. } => &factored::DESCRIPTION,
    })
}

/// The defaults for a description: an engine with no knob.
const fn usual(build: description::Build) -> Description {
    Description {
        is_pipeline: false,
        knobs: &[],
        has_long_wires: |_| false,
        sweep: |_, _, _| Ok(&[]),
        by_request: None,
        build,
    }
}

fn secret(key: &Key) -> Result<&SecretKey, Error> {
    if let Key::Secret(key) = key { Ok(key) } else { Err(Error::NeedsSecretKey) }
}

/// What all verifiers have in common: a whole frame in, a verdict out through a queue.
fn verifying(params: Params, engine: Module, latency: usize, period: usize) -> Stage {
    let input = Stream { bad: true, ..Stream::whole(2 * params.bits()) };
    let mut stage = Stage::new(engine, input, Stream::whole(8), latency, period);
    stage.parameters = vec![pair("N", params.bits())];
    stage.modules.extend(embedded!(engines: all_zero verdicts));
    stage
}

/// Where the scheme's bit `index` lies on a bus, and the other way round.
fn mirrored(index: usize) -> usize {
    index ^ 7
}
