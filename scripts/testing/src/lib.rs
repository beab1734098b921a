//! What the tests of several crates share: a scratch folder, a generated core to spoil and simulate, and the linters.
#![allow(clippy::unwrap_used, missing_docs, reason = "only tests use it")]

mod folder;
mod generated;
pub mod lint;

pub use folder::{Folder, Run};
pub use generated::{Core, Edit, LONGEST_NAME};
