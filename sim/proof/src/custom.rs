//! The proof of a core that someone else wrote. Only the engine's proof needs no knowledge of a core's insides.

use std::time::Duration;

use mqqsig_bundle::CoreSpec;
use mqqsig_toolchain::{Cancel, Error as ToolError, check_interrupt};

use crate::{Error, Report, Stop, limits};

/// Runs `prove` if it could succeed, and gives up when its time is over.
pub(super) fn attempt(
    spec: &CoreSpec,
    prove: impl FnOnce() -> Result<Report, Error>,
) -> Result<Report, Error> {
    let give_up = |reason: String| Stop::GaveUp(reason).report(spec);
    if spec.takes_messages() {
        return give_up("the proof knows only the hashes that mqqsig generates".into());
    }
    if !spec.key().is_built_in() {
        return give_up("the proof of a custom core needs its key to be built in".into());
    }
    match Cancel::after(Duration::from_secs(limits::CUSTOM_SECONDS)).over(prove) {
        Err(Error::Tool(ToolError::Interrupted)) => {
            check_interrupt()?;
            give_up(format!(
                "a custom core's proof has {} s, and that was not enough",
                limits::CUSTOM_SECONDS
            ))
        }
        // Yosys does not read all that Verilator does.
        Err(Error::Tool(error @ ToolError::Failed { .. })) => give_up(error.to_string()),
        outcome => outcome,
    }
}
