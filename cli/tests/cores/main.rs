//! Every architecture and hash: generated, linted and simulated.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
#[path = "../lint/mod.rs"]
mod lint;

mod matrix;
mod own_verilator;
