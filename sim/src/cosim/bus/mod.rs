//! Drives a bus wrapper as a processor would, and as a faulty program would.

mod axil;
mod bench;
mod master;
mod model;
mod plan;
mod wishbone;

use mqqsig_hdl::{KeySource, Manifest, Wrapper};
use mqqsig_model::random::Random;

use self::bench::Bench;
use self::model::Model;
use self::plan::Plan;
use super::cases::Cases;
use super::report::{Mismatch, WrapperReport};
use crate::{Error, Simulator};

/// Checks at least `count` results.
pub(super) fn run(
    core: Simulator,
    wrapper: Wrapper,
    manifest: &Manifest,
    cases: Cases,
    count: usize,
    seed: &str,
    progress: &mut dyn FnMut(&str),
) -> Result<(WrapperReport, Option<Mismatch>), Error> {
    let holds_key = manifest.architecture.describe().key == KeySource::Memory;
    let model =
        Model::new(manifest, cases.secret().filter(|_| holds_key).map(|it| it.to_raw().len()));
    let mut bench = Bench::new(core, wrapper, wrapper.module(&manifest.top), model, seed)?;
    let random = Random::new("mqqsig bus plan", seed);
    let end = Plan { bench: &mut bench, manifest, cases, random, progress }.run(count);
    let mismatch = super::mismatch(end)?;
    Ok((bench.finish()?, mismatch))
}
