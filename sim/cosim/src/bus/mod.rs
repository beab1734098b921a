//! Drives a bus wrapper as a processor would, and as a faulty program would.

mod axil;
mod bench;
mod master;
mod model;
mod plan;
mod wishbone;

use mqqsig_bundle::{CoreSpec, KeySource, Wrapper};
use mqqsig_model::random::Random;

use self::bench::Bench;
use self::model::Model;
use self::plan::Plan;
use super::cases::Cases;
use super::report::WrapperReport;
use crate::bench::{Deadline, Stop};
use crate::{Error, Simulator};

/// Checks a tenth of the `count` results that the stream core gets, and at least 12, unless the deadline comes first.
pub(super) fn run(
    core: Simulator,
    wrapper: Wrapper,
    spec: &CoreSpec,
    cases: Cases,
    (count, deadline): (usize, Deadline),
    seed: &str,
    progress: &mut dyn FnMut(&str),
) -> Result<(WrapperReport, Result<(), Stop>), Error> {
    let holds_key = spec.key() == KeySource::Memory;
    let model = Model::new(spec, cases.secret().filter(|_| holds_key).map(|it| it.to_raw().len()));
    let mut bench = Bench::new(core, wrapper, wrapper.module(&spec.top), model, seed, deadline)?;
    let random = Random::new("mqqsig bus plan", seed);
    let end = Plan { bench: &mut bench, spec, cases, random, progress }.run((count / 10).max(12));
    Ok((bench.finish()?, end))
}
