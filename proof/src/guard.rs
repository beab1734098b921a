//! Runs the whole core, flat and by its ports alone, on `simulate`'s traffic.
//!
//! The proofs see a core in parts and through Yosys. This check shares neither with them, so a fault in
//! what joins the parts has to get past it too. It only samples, and no claim rests on it.

use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{panic, thread};

use mqqsig_cosim::guard::{SEED, Sample, sample};
use mqqsig_cosim::{Error as SimError, Mismatch, WrongResult};
use mqqsig_hdl::{Bundle, Manifest};
use mqqsig_model::Key;
use mqqsig_toolchain::Error as ToolError;

use crate::{Counterexample, Error, Report, Step, limits};

/// The most bytes of an input that a reason shows.
const SHOWN_BYTES: usize = 400;

/// Most faults show in the first cycles of a run, so the proof waits this long after the core is built.
const HEAD_START: Duration = Duration::from_secs(3);

/// As much as `simulate` has in a main thread. Verilator's code keeps a core's wide values on the stack.
const STACK: usize = 8 << 20;

/// Runs the guard, and `prove` beside the later part of it. A core that the guard shows to be wrong
/// gets that verdict, whatever `prove` gives.
pub(super) fn around(
    bundle: &Bundle,
    key: &Key,
    progress: &mut dyn FnMut(Step),
    prove: impl Fn(&mut dyn FnMut(Step)) -> Result<Report, Error>,
) -> Result<Report, Error> {
    let (sender, steps) = mpsc::channel();
    let limit = Duration::from_secs(limits::GUARD_SECONDS);
    thread::scope(|scope| {
        let guard = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
            sample(bundle, key, limit, &mut |step| _ = sender.send(step.to_owned()))
        });
        let guard = guard.map_err(ToolError::at(Path::new("the guard's thread")))?;
        // The first step is the build, and the steps end when the guard does.
        let (mut runs_since, mut proved) = (None, None);
        for (number, what) in steps.iter().enumerate() {
            progress(Step { what: &what, count: None });
            let is_due =
                number > 0 && runs_since.get_or_insert_with(Instant::now).elapsed() > HEAD_START;
            if is_due && proved.is_none() {
                proved = Some(prove(progress));
            }
        }
        let sampled = match guard.join().unwrap_or_else(|cause| panic::resume_unwind(cause)) {
            Ok(sample) => match &sample.report.mismatch {
                None => lines(&sample),
                Some(mismatch) => return Ok(wrong(bundle.manifest(), mismatch, &sample)),
            },
            Err(SimError::Tool(error @ ToolError::Interrupted)) => return Err(error.into()),
            // The proof needs no Verilator, and judges a missing port or unreadable Verilog for itself.
            Err(error) => vec![did_not_run(&error.to_string())],
        };
        Ok(Report { sampled, ..proved.unwrap_or_else(|| prove(progress))? })
    })
}

pub(super) fn did_not_run(cause: &str) -> String {
    let cause: Vec<_> = cause.lines().take(2).map(str::trim).collect();
    format!("nothing, because the guard did not run: {}", cause.join(" "))
}

fn lines(Sample { report, was_cut_short, lacked_secret }: &Sample) -> Vec<String> {
    let mut lines = vec![format!(
        "the whole core in Verilator {}: {} results, {} of them timed to the cycle, with gaps, stalls, \
         {} resets in mid-flight and {} bad frames",
        report.verilator, report.checked, report.timed, report.resets, report.bad_frames
    )];
    lines.extend(report.wrapper.as_ref().map(|wrapper| {
        let (top, checked, accesses) = (&wrapper.top, wrapper.checked, wrapper.accesses);
        format!("{top} around it: {checked} results, in {accesses} accesses")
    }));
    if *lacked_secret {
        lines.push("no signature was valid, because only the secret key can make one".into());
    }
    if *was_cut_short {
        let seconds = limits::GUARD_SECONDS;
        lines.push(format!(
            "a run was stopped after {seconds} s; `mqqsig simulate` goes to its end"
        ));
    }
    lines
}

fn wrong(manifest: &Manifest, mismatch: &Mismatch, sample: &Sample) -> Report {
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
            let signature = if manifest.architecture.is_signer() { 0 } else { manifest.bits / 8 };
            let [expected, found] = [expected, found].map(hex::encode);
            Counterexample {
                input,
                expected,
                found,
                alone: *alone,
                layout: (signature, manifest.input),
            }
        });
    let values = if failing.is_some() {
        String::new()
    } else {
        format!(" (expected {expected}, found {found})")
    };
    let reason =
        format!("{subject} fails: {what}{values}, on cycle {cycle} of `simulate --seed {SEED}`");
    Report::wrong(manifest, reason, failing)
}
