//! Finds, installs and runs Verilator, Yosys and nextpnr, and reads their reports.
//!
//! Tools run in an owner-only [`WorkDir`], because what they make from a signer is the secret key.
//! They never outlive the process that started them.

mod cache;
mod environment;
mod error;
mod find;
mod interrupt;
mod places;
mod process;
mod program;
mod setup;
#[doc(hidden)]
pub mod synth;
mod tool;
mod work;

#[doc(hidden)]
pub use cache::{CacheUsage, cache_limit, cache_usage, cached, clean_cache};
pub use error::Error;
pub use find::find;
#[doc(hidden)]
pub use interrupt::{catch_interrupts, check_interrupt};
pub use places::{cache_dir, tools_dir};
pub use program::{Origin, Program};
pub use setup::install;
#[doc(hidden)]
pub use setup::{Installation, install_each};
pub use tool::Tool;
#[doc(hidden)]
pub use work::WorkDir;
