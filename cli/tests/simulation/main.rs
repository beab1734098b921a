//! `simulate` and `adopt`, and bundles that a user has edited.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod adopt;
mod edits;
mod lengths;
mod own_verilog;
mod simulate;
