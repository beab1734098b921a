//! Cores that someone else wrote, of which only the role is known. `custom.rs` at the top of this crate reads the rest from their ports.

use super::Description;
use super::description::Engine;
use crate::error::refusal;

const NO_ENGINE: Engine =
    |_, _, _| Err(refusal("--arch", "a custom core is adopted, and cannot be generated".into()));

pub(super) const SIGNER: Description = super::signer(NO_ENGINE);
pub(super) const VERIFIER: Description = super::verifier(NO_ENGINE);
