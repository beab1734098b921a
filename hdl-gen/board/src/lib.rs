//! An MQQ-SIG signer or verifier behind a UART: the board's circuit, its bitstream, a simulation of
//! it, and the host's side of the serial line.
//!
//! **The scheme is broken**: use it for research, teaching and benchmarking only. No bitstream has
//! been run on hardware, and **a signer's bitstream contains the secret key**.

mod bitstream;
mod design;
mod error;
mod fit;
mod handles;
mod host;
mod protocol;
mod shell;
mod simulation;

pub use bitstream::{Bitstream, Refusal};
pub use design::Design;
pub use error::Error;
pub use host::{Connection, LinkError, Signed, Verdict};
pub use mqqsig_constraints::board::Board;
pub use protocol::{BAUD, Identity, Role};
pub use simulation::Simulation;
