//! Finds, installs and runs Verilator, Yosys, nextpnr, Z3 and OpenSTA, and reads their reports.
//!
//! Tools run in an owner-only [`WorkDir`], because what they make from a signer is the secret key.
//! They never outlive the process that started them.

mod cache;
mod diagnostics;
mod environment;
mod error;
mod find;
mod handles;
mod interrupt;
#[doc(hidden)]
pub mod json;
mod parallel;
mod places;
#[doc(hidden)]
pub mod platform;
mod process;
mod program;
mod run;
mod setup;
#[doc(hidden)]
pub mod smt;
#[doc(hidden)]
pub mod synth;
#[doc(hidden)]
pub mod verilog;
mod version;
mod work;

pub use error::Error;
pub use handles::{Program, find, install};
pub use mqqsig_constraints::Tool;
pub use places::{cache_dir, tools_dir};
pub use program::Origin;
#[doc(hidden)]
pub use {
    cache::{CacheUsage, cache_limit, cache_usage, cached, clean_cache},
    diagnostics::without_literals,
    find::locate,
    interrupt::Cancel,
    interrupt::{catch_interrupts, check_interrupt},
    mqqsig_constraints::tool::{CXX, STA, ToolSpec, VERILATOR, YOSYS, Z3},
    parallel::in_parallel,
    places::read_text,
    process::{Limit, failure},
    program::Executable,
    run::Attempt,
    setup::{Installation, install_each},
    work::WorkDir,
};
