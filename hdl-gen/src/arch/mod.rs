//! The architectures, one a file. Each describes itself, and builds the engine that the stream
//! shell wraps.

mod algebraic;
mod compact;
mod custom;
mod description;
mod factored;
mod folded;
mod lookup;
mod mix;
mod parallel;
mod pipeline;
mod runtime;
mod streamed;

pub use description::{Description, KeySource, Provable};
use mqqsig_model::{Key, Params, SecretKey};

use crate::stage::{Stage, Stream};
use crate::verilog::{Module, embedded, pair};
use crate::{Architecture, Error};

impl Architecture {
    /// All that the other crates know about this architecture.
    #[doc(hidden)]
    pub fn describe(self) -> &'static Description {
        match self {
            Self::Algebraic => &algebraic::DESCRIPTION,
            Self::Lookup => &lookup::DESCRIPTION,
            Self::Compact => &compact::DESCRIPTION,
            Self::Runtime => &runtime::DESCRIPTION,
            Self::Folded => &folded::DESCRIPTION,
            Self::Parallel => &parallel::DESCRIPTION,
            Self::Streamed => &streamed::DESCRIPTION,
            Self::Factored => &factored::DESCRIPTION,
            Self::CustomSigner => &custom::SIGNER,
            Self::CustomVerifier => &custom::VERIFIER,
        }
    }
}

/// The defaults for a description: a signer with no knob, and with its key built in.
const fn signer(engine: description::Engine) -> Description {
    Description {
        signs: true,
        key: KeySource::Secret,
        is_bytewise: false,
        is_pipeline: false,
        knobs: &[],
        provable: Provable::Verilog,
        has_long_wires: |_| false,
        sweep: |_, _, _| Ok(&[]),
        by_request: None,
        engine,
    }
}

const fn verifier(engine: description::Engine) -> Description {
    Description { signs: false, key: KeySource::Public, ..signer(engine) }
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
