//! Finds every state that the control can reach, and checks the handshake in each.

use super::bdd::{Bdd, FALSE, TRUE};
use super::control::Control;
use super::harness::{FAULTS, Harness};
use super::{Stop, limits};

/// BDD operations to spend on finding out whether a fault comes only from widening.
const SECOND_TRY: usize = 1 << 24;

/// A set with every state of the reset cycle and all that can follow, and no fault.
pub(super) fn reachable(harness: &Harness, control: &mut Control) -> Result<Bdd, Stop> {
    match search(harness, control, usize::MAX) {
        Err(Stop::NotProved(reason)) if control.shuffle.take().is_some() => {
            search(harness, control, control.bdds.steps + SECOND_TRY)?
                .ok_or(Stop::NotProved(reason))
        }
        found => Ok(found?.expect("it had no limit of its own")),
    }
}

/// `None` if the count of BDD operations passes `last_step`.
fn search(harness: &Harness, control: &mut Control, last_step: usize) -> Result<Option<Bdd>, Stop> {
    let (reset, unchosen) = (control.high(!harness.started), control.high(!harness.chosen));
    let Some(plain) = close(harness, control, reset, unchosen, last_step)? else { return Ok(None) };
    let guess = with_a_chosen_frame(harness, control, plain)?;
    let states = control.bdds.or(plain, guess)?;
    close(harness, control, states, TRUE, last_step)
}

/// Adds the states among `allowed` that can follow, until there are no more.
fn close(
    harness: &Harness,
    control: &mut Control,
    mut reached: Bdd,
    allowed: Bdd,
    last_step: usize,
) -> Result<Option<Bdd>, Stop> {
    let (mut newest, mut cycle) = (reached, 0);
    while newest != FALSE {
        for (&fault, meaning) in harness.faults.iter().zip(FAULTS) {
            if control.bdds.and(newest, control.high(fault))? != FALSE {
                return Err(Stop::because(meaning));
            }
        }
        if control.bdds.steps > last_step {
            return Ok(None);
        }
        let next = control.after(newest)?;
        let next = control.bdds.and(next, allowed)?;
        let next = control.widened(next)?;
        newest = control.bdds.without(next, reached)?;
        reached = control.bdds.or(reached, newest)?;
        cycle += 1;
        limits::CONTROL_DEPTH.check(cycle)?;
        control.tidy([reached, newest]);
    }
    Ok(Some(reached))
}

/// A guess that saves a second long search: the chosen frame is the next, or any of those inside.
fn with_a_chosen_frame(harness: &Harness, control: &mut Control, plain: Bdd) -> Result<Bdd, Stop> {
    let own = [&harness.due[..], &[harness.chosen, harness.entered]].concat();
    let own = control.variables(|leaf| own.iter().any(|net| net.gate() == leaf))?;
    let plain = control.bdds.and(plain, control.high(harness.started))?;
    let (mut guess, mut with_more) = (FALSE, FALSE);
    for frames in (0..=harness.shape.capacity).rev() {
        let count = control.all(&harness.due_is(frames))?;
        let with_these = control.bdds.and_exists(plain, count, own)?;
        let either = control.bdds.ite(control.high(harness.entered), with_more, with_these)?;
        guess = control.bdds.ite(count, either, guess)?;
        with_more = control.bdds.or(with_more, with_these)?;
    }
    control.bdds.and(guess, control.high(harness.chosen))
}

/// Fails if the core can keep a result back for ever, or refuse a beat for ever while empty.
pub(super) fn check_progress(
    harness: &Harness,
    control: &mut Control,
    reached: Bdd,
) -> Result<(), Stop> {
    let waiting = control.bdds.and(reached, control.high(harness.waiting))?;
    // States are struck off once no waiting cycle leads from them to a state that is left. Only
    // those just before the last to go need another look.
    let mut left = control.states(waiting)?;
    let mut doubtful = left;
    while doubtful != FALSE {
        let cycles = control.bdds.and(doubtful, waiting)?;
        let next = control.after(cycles)?;
        let next = control.bdds.and(next, left)?;
        let lasting = control.before(next, cycles)?;
        let lasting = control.states(lasting)?;
        let gone = control.bdds.without(doubtful, lasting)?;
        left = control.bdds.without(left, gone)?;
        let earlier = control.before(gone, waiting)?;
        let earlier = control.states(earlier)?;
        doubtful = control.bdds.and(earlier, left)?;
        control.tidy([reached, waiting, left, doubtful]);
    }
    match left {
        FALSE => Ok(()),
        _ => Err(Stop::because("the core can lose a frame, or stop taking them")),
    }
}
