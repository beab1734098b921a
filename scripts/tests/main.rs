//! The Python scripts, on input whose answer is known. Cargo runs these with the tests of `cli`.
#![allow(clippy::unwrap_used)]

#[path = "../../cli/tests/common/mod.rs"]
mod common;

mod circles;
mod mutate;
