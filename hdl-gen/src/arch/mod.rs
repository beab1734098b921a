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
use mqqsig_bundle::error::refusal;
use mqqsig_model::{Key, Params, SecretKey};

use crate::stage::{Stage, Stream};
use crate::verilog::{Module, embedded, pair};
use crate::{Architecture, Error};

/// In the order of [`Architecture::ALL`].
const DESCRIPTIONS: [&Description; Architecture::ALL.len()] = [
    &algebraic::DESCRIPTION,
    &lookup::DESCRIPTION,
    &compact::DESCRIPTION,
    &runtime::DESCRIPTION,
    &folded::DESCRIPTION,
    &parallel::DESCRIPTION,
    &streamed::DESCRIPTION,
    &factored::DESCRIPTION,
];

/// How an architecture is generated. It refuses a custom core's.
pub fn describe(architecture: Architecture) -> Result<&'static Description, Error> {
    let index = Architecture::ALL.iter().position(|&it| it == architecture);
    let custom = || refusal("--arch", "a custom core is adopted, and cannot be generated".into());
    index.map(|index| DESCRIPTIONS[index]).ok_or_else(custom)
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
