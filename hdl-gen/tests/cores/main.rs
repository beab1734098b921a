//! Every architecture, hash and wrapper: generated, linted and simulated.
#![allow(clippy::unwrap_used)]

mod driver;
mod ecp5_ram;
mod interleave;
mod matrix;
mod own_verilator;
mod rams;
mod runtime;
mod serial_hash;
mod testbench;
mod wrappers;
