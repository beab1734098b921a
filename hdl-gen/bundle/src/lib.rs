//! A bundle: a core's Verilog, and the manifest that describes it. This crate generates nothing, and runs no tool.
//!
//! A [`Manifest`] is the stored form. It is checked once, as it is read into a [`CoreSpec`], and the simulator,
//! the proof and the command line take only that. Of this crate, only what `mqqsig-hdl` exports is stable.

pub mod adopt;
mod bundle;
mod engine;
pub mod error;
pub mod frames;
pub mod hash;
mod manifest;
pub mod ports;
mod spec;
mod timing;
mod wrapper;

pub use adopt::{Adopted, MeasuredTiming};
pub use bundle::{Bundle, ECP5_SUFFIX, Source, assemble, for_ecp5, gather, set_timing, wrapped};
pub use engine::{Architecture, Engine, KeySource, Knob, Role};
pub use error::Error;
pub use hash::{Hash, HashArch, HashCircuit, Sha2};
pub use manifest::{GENERATOR, Manifest, without_secrets};
pub use ports::{Input, Port};
pub use spec::{CoreSpec, Generated, Origin};
pub use timing::{BlockTiming, HashTiming, IMIX, Interleaving, SHORT, Timing};
pub use wrapper::{Bus, Peripheral, Registers, Wrapper};
