//! Runs the whole core, flat and by its ports alone, on `simulate`'s traffic.
//!
//! The proofs see a core in parts and through Yosys. This check shares neither with them, so a fault in
//! what joins the parts has to get past it too. It only samples, and no claim rests on it.

use std::sync::mpsc;
use std::time::Duration;
use std::{panic, thread};

use mqqsig_bundle::{Bundle, CoreSpec};
use mqqsig_cosim::guard::{SEED, Sample, sample};
use mqqsig_cosim::{Error as SimError, Mismatch, WrongResult};
use mqqsig_model::Key;
use mqqsig_toolchain::{Cancel, Error as ToolError};

use crate::{Counterexample, Error, Report, Step, limits};

/// The most bytes of an input that a reason shows.
const SHOWN_BYTES: usize = 400;

/// The guard thread's stack, as large as `simulate` has in a main thread. Verilator's code keeps a
/// core's wide values on the stack.
const STACK: usize = 8 << 20;

/// Runs the guard beside `prove`. If the guard shows the core to be wrong, the proof stops, and that is the verdict.
pub(super) fn beside(
    bundle: &Bundle,
    key: &Key,
    progress: &mut dyn FnMut(Step),
    prove: impl FnOnce(&mut dyn FnMut(Step)) -> Result<Report, Error>,
) -> Result<Report, Error> {
    let ((sender, steps), proof) = (mpsc::channel(), &Cancel::default());
    let run = move || {
        let limit = Duration::from_secs(seconds(bundle.spec()));
        let found = sample(bundle, key, limit, &mut |step| _ = sender.send(step.to_owned()));
        if found.as_ref().is_ok_and(|it| it.report.mismatch.is_some()) {
            proof.cancel();
        }
        found
    };
    thread::scope(|scope| {
        let guard = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, run);
        let guard = guard.map_err(Error::NoThread)?;
        let proved = proof.over(|| prove(progress));
        // The steps end when the guard does.
        steps.iter().for_each(|what| progress(Step { what: &what, count: None }));
        let sampled = match guard.join().unwrap_or_else(|cause| panic::resume_unwind(cause)) {
            Ok(sample) => match &sample.report.mismatch {
                None => lines(bundle.spec(), &sample),
                Some(mismatch) => return Ok(wrong(bundle.spec(), mismatch, &sample)),
            },
            Err(SimError::Tool(error @ ToolError::Interrupted)) => return Err(error.into()),
            Err(SimError::Bundle(error)) => return Err(Error::Ports(error)),
            // The proof needs no Verilator, and judges a missing port or unreadable Verilog for itself.
            Err(error) => vec![did_not_run(&error.to_string())],
        };
        Ok(Report { sampled, ..proved? })
    })
}

fn seconds(spec: &CoreSpec) -> u64 {
    if spec.adopted().is_some() { limits::CUSTOM_GUARD_SECONDS } else { limits::GUARD_SECONDS }
}

pub(super) fn did_not_run(cause: &str) -> String {
    let cause: Vec<_> = cause.lines().take(2).map(str::trim).collect();
    format!("nothing, because the guard did not run: {}", cause.join(" "))
}

fn lines(spec: &CoreSpec, Sample { report, was_cut_short, lacked_secret }: &Sample) -> Vec<String> {
    let timing = spec.timing_check().map(|how| format!(", {} of them {how}", report.timed));
    let mut lines = vec![format!(
        "the whole core in Verilator {}: {} results{}, with gaps, stalls, \
         {} resets in mid-flight and {} bad frames",
        report.verilator,
        report.checked,
        timing.unwrap_or_default(),
        report.resets,
        report.bad_frames
    )];
    lines.extend(report.wrapper.as_ref().map(|wrapper| {
        let (top, checked, accesses) = (&wrapper.top, wrapper.checked, wrapper.accesses);
        format!("{top} around it: {checked} results, in {accesses} accesses")
    }));
    if *lacked_secret {
        lines.push("no signature was valid, because only the secret key can make one".into());
    }
    if *was_cut_short {
        let seconds = seconds(spec);
        lines.push(format!(
            "a run was stopped after {seconds} s; `mqqsig simulate` goes to its end"
        ));
    }
    lines
}

fn wrong(spec: &CoreSpec, mismatch: &Mismatch, sample: &Sample) -> Report {
    let Mismatch { cycle, what, input, expected, found, wrong_result, .. } = mismatch;
    let subject = match input.as_deref() {
        None => "a run with no frame in the core".into(),
        Some("") => "the empty input".into(),
        Some(long) if long.len() > 2 * SHOWN_BYTES => {
            format!("the input {}… ({} bytes)", &long[..2 * SHOWN_BYTES], long.len() / 2)
        }
        Some(input) => format!("the input {input}"),
    };
    // Under another key in `runtime`'s memory, a result is not the one that `sign` would confirm.
    let result = wrong_result.as_ref().filter(|_| sample.report.other_keys == 0);
    let failing =
        result.zip(input.clone()).map(|(WrongResult { expected, found, alone }, input)| {
            let signature = if spec.signs() { 0 } else { spec.params.bits() / 8 };
            let [expected, found] = [expected, found].map(hex::encode);
            Counterexample {
                input,
                expected,
                found,
                alone: *alone,
                layout: (signature, spec.input()),
            }
        });
    let values = if failing.is_some() {
        String::new()
    } else {
        format!(" (expected {expected}, found {found})")
    };
    let reason =
        format!("{subject} fails: {what}{values}, on cycle {cycle} of `simulate --seed {SEED}`");
    Report::wrong(spec, reason, failing)
}
