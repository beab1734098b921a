//! Proves an engine that holds its key, with its bus adapters, from its gates and its ports alone.
//!
//! The control's reachable states are found with BDDs, and the handshake is checked in each. One
//! frame then goes through the data logic as polynomials over GF(2), by every route that those
//! states allow, while all other data is unknown. Last, Yosys proves the handshake by induction.

mod algebra;
mod bdd;
mod blif;
mod control;
mod follow;
mod harness;
mod hints;
mod induction;
mod linear;
mod partition;
mod polynomial;
mod reach;
mod reset;
mod routes;
mod shape;
mod slice;
mod spec;
mod witness;

use mqqsig_bundle::CoreSpec;
use mqqsig_toolchain::WorkDir;

use self::control::Control;
use self::harness::Harness;
use self::induction::Induction;
use self::routes::Routes;
pub(super) use self::shape::Shape;
pub(super) use self::spec::Model;
use self::spec::Spec;
use crate::read::Design;
use crate::{Error, Report, Stop, limits};

/// Gives a report only if the engine is not proved. `work` has the netlist of [`Shape::monitor`].
pub(super) fn prove(
    work: &WorkDir,
    design: Design,
    (spec, shape): (&CoreSpec, Shape),
    model: Model,
    progress: &mut dyn FnMut(&str),
) -> Result<Option<Report>, Error> {
    let joined = Harness::new(work, &design, spec, shape)
        .and_then(|harness| Ok((harness, Spec::new(model, shape.has_mark)?)));
    drop(design);
    let (harness, mut reference) = match joined {
        Ok(joined) => joined,
        Err(stop) => return stop.report(spec).map(Some),
    };
    // A wrong core can keep the BDDs busy for many minutes. Once an input has failed, the BDDs are
    // needed only to find a reason, so they get a smaller budget.
    let failed = witness::search(&harness, model, Vec::new(), 96)?;
    let budget = if failed.is_some() { limits::BDD_STEPS_IF_WRONG } else { limits::BDD_STEPS };
    let stop = match (check_claims(work, &harness, &mut reference, budget, progress), &failed) {
        (Ok(()), None) => return Ok(None),
        (Ok(()), Some(_)) => Stop::gave_up("the proof itself missed that, and has a bug"),
        (Err(stop), _) => stop,
    };
    let is_limit = matches!(stop, Stop::Limit(_));
    let report = stop.report(spec)?;
    progress("looking for a failing input");
    let frames = if failed.is_some() { 2 } else { 512 };
    let found = witness::search(&harness, model, reference.suspects(), frames)?.or(failed);
    Ok(Some(match found {
        None => report,
        Some(failing) => {
            let cause = report.reason.filter(|_| !is_limit).map(|reason| format!("; {reason}"));
            let (input, cause) = (&failing.input, cause.unwrap_or_default());
            let reason = format!("the engine's input {input} gives a wrong result{cause}");
            Report::wrong(spec, reason, Some(failing))
        }
    }))
}

fn check_claims(
    work: &WorkDir,
    harness: &Harness,
    spec: &mut Spec,
    budget: limits::Limit,
    progress: &mut dyn FnMut(&str),
) -> Result<(), Stop> {
    progress("checking the handshake in every state of the control");
    let mut control = Control::new(harness, budget)?;
    reset::check_later_cycles(harness, &mut control)?;
    let reached = reach::check_handshake(harness, &mut control)?;
    reset::check_first_cycle(harness, &mut control, reached)?;
    let induction = Induction::new(harness, &mut control, reached)?;
    progress("tracing the routes of a frame");
    let routes = Routes::find(harness, &mut control, reached)?;
    progress("following a frame as polynomials");
    follow::follow(harness, &mut control, &routes, spec)?;
    if harness.shape.has_mark {
        spec.mark();
        follow::follow(harness, &mut control, &routes, spec)
            .map_err(|_| Stop::gave_up("an impossible frame may get another verdict than 0"))?;
    }
    progress("confirming the handshake by Yosys's induction");
    induction.prove(work)
}
