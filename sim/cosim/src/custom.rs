//! Cores that someone else wrote: their ports are read, and their timing is measured and not predicted.

mod slips;
mod timing;

use std::path::Path;

use mqqsig_bundle::adopt::{self, Settings};
use mqqsig_bundle::{
    Adopted, Bundle, CoreSpec, KeySource, MeasuredTiming, Origin, Port, Role, SHORT, gather,
};
use mqqsig_frontend::{Found, View, design, find, with_safe_names};
use mqqsig_model::{Key, SecretKey};

pub(crate) use self::timing::timed;
use crate::bench::{Bench, Deadline, Stop};
use crate::cases::Cases;
use crate::error::STOPPED;
use crate::simulator::Start;
use crate::{Error, Mismatch, Simulator, floating, verilate};

const SEED: &str = "measure";
/// How many valid frames a verifier's manifest keeps.
const VALID_FRAMES: usize = 8;

/// A core that has been read, and not yet timed.
pub struct Adoption {
    /// Its manifest lists the sources.
    pub bundle: Bundle,
    /// The files that the sources include, or read into a memory.
    pub other_files: Vec<String>,
    /// The outputs that nothing checks.
    pub unchecked: Vec<Port>,
}

/// Reads the module `top` in `dir`.
pub fn adopt(
    dir: &Path,
    top: &str,
    role: Role,
    key: &Key,
    settings: Settings,
) -> Result<Adoption, Error> {
    adopt::check_top(top)?;
    let Found { design, sources, headers } = find(top, dir, &settings, View::Simulation)?;
    let other_files =
        headers.into_iter().chain(design.data.iter().map(|it| it.name.clone())).collect();
    let library = verilate(&with_safe_names(design), false)?;
    let mut unchecked = Simulator::start(&library, Start::default())?.ports()?;
    let (public, params) = (key.public_key_fast(), key.params());
    let (mut adopted, bus_width) = Adopted::from_ports(top, role, params, &unchecked)?;
    adopted.settings = settings;
    let (fingerprint, origin) = (CoreSpec::fingerprint_of(&public), Origin::Adopted(adopted));
    let mut spec = CoreSpec { top: top.into(), params, bus_width, fingerprint, origin };
    unchecked.retain(|port| !spec.has_port(&port.name));

    if spec.key() == KeySource::Public && crate::lacks_secret(&spec, key).is_none() {
        let mut cases = Cases::new(&spec, key, &public, SEED);
        let frames = (0..VALID_FRAMES).map(|_| cases.good(SHORT).frame).collect();
        spec.adopted_mut().expect("it was adopted above").valid_frames = frames;
    }
    Ok(Adoption { bundle: gather(spec, dir, sources)?, other_files, unchecked })
}

/// A key of the core's size, for a run in which any result will do.
pub(crate) fn any_key(spec: &CoreSpec) -> Key {
    Key::Secret(SecretKey::from_seed(spec.params, SEED))
}

/// Times a custom core on random frames, whatever its results are. The inner error says how it broke
/// the rules of a stream, or that it hangs.
pub fn measure(bundle: &Bundle) -> Result<Result<MeasuredTiming, Mismatch>, Error> {
    let (spec, key) = (bundle.spec(), any_key(bundle.spec()));
    let public = key.public_key();
    let library = floating::watched(&design(bundle, View::Simulation)?, &spec.ports(), false)?;
    let bench = || {
        let core = Simulator::start(&library, Start::random(1))?;
        Bench::new(core, spec, &public, SEED, Deadline::after(None))
    };
    let mut cases = Cases::new(spec, &key, &public, SEED);
    cases.takes_any_result = true;
    match timing::time(&mut bench()?, &mut cases) {
        Ok(timing) => Ok(Ok(timing)),
        Err(Stop::Mismatch(mut mismatch)) => {
            explain(&mut mismatch, &mut bench()?, &mut cases);
            Ok(Err(*mismatch))
        }
        Err(Stop::Error(error)) => Err(error),
        Err(Stop::OutOfTime) => unreachable!("this bench has no deadline"),
    }
}

/// Adds the usual slip that would explain a mismatch, if one would. `bench` must be fresh.
pub(crate) fn explain(mismatch: &mut Mismatch, bench: &mut Bench, cases: &mut Cases) {
    let secret = cases.secret().filter(|_| bench.spec.signs()).cloned();
    mismatch.likely_cause = match mismatch.wrong_result {
        Some(_) => secret.and_then(|key| slips::likely_slip(bench, cases, &key)),
        None if mismatch.what == STOPPED => None,
        None => slips::inverted_reset(bench, cases),
    };
}
