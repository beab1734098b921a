//! A design in a standard-cell library: its area, its shortest clock period and its energy.
//!
//! There are two netlists. [`map_to_gates`] makes the smallest, whose fan-out is not buffered. [`time`]
//! makes a buffered netlist for OpenSTA, and a [`Circuit`] simulates the buffered netlist clock by clock.
//! This is plumbing between mqqsig's crates, and none of it is stable.

mod circuit;
mod energy;
mod gates;
pub mod liberty;
pub mod power;
mod timed;

pub use circuit::Circuit;
pub use gates::{Gates, map_to_gates};
use mqqsig_toolchain::Error;
pub use timed::{CriticalPath, Timing, time};

/// Why a design's clock period or power could not be measured, although its area could.
#[derive(Debug, thiserror::Error)]
pub enum Unmeasured {
    /// The library or the design lacks what the figure needs.
    #[error("{0}")]
    Lacks(String),
    /// A tool is missing, or failed.
    #[error(transparent)]
    Tool(#[from] Error),
}
