//! What can go wrong in building or simulating a board's design.

use mqqsig_constraints::board::{Board, BoardSpec};
use mqqsig_files::text::escaped;
use mqqsig_hdl::Architecture;

use crate::bitstream::Refusal;

/// Why a design could not be made, built or simulated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A signer was asked for with a verifier's architecture.
    #[error("`{0}` is a verifier; use {signers}", signers = Architecture::list(Architecture::is_secret))]
    NotASigner(Architecture),
    /// The `runtime` signer was asked for.
    #[error(
        "`runtime` reads its key from a memory, and a board's shell has none; use {}",
        Architecture::list(Architecture::is_secret)
    )]
    NoKeyMemory,
    /// The core could not be generated.
    #[error(transparent)]
    Core(#[from] mqqsig_hdl::Error),
    /// The design is too large for the board's FPGA.
    #[error("{}", Refusal::TooLarge(shortfalls.clone()).explain(board.spec(), *architecture))]
    #[non_exhaustive]
    DoesNotFit {
        /// The board.
        board: Board,
        /// The core that was tried.
        architecture: Architecture,
        /// For each resource that runs out, what is needed and what there is.
        shortfalls: Vec<String>,
    },
    /// No placement reaches the board's clock rate.
    #[error("{}", too_slow(board.spec(), *fmax_mhz))]
    #[non_exhaustive]
    TooSlow {
        /// The board.
        board: Board,
        /// nextpnr's best estimate.
        fmax_mhz: f64,
    },
    /// Every placement that reaches the board's clock rate violates a hold time.
    #[error("{}", hold_violated(board.spec(), *violations))]
    #[non_exhaustive]
    HoldViolated {
        /// The board.
        board: Board,
        /// The fewest that one placement violates.
        violations: u64,
    },
    /// Any of those three, on a board that [`Board`] has no name for.
    #[error("{}", refusal.explain(board, *architecture))]
    #[non_exhaustive]
    Refused {
        /// The board.
        board: &'static BoardSpec,
        /// The core that was tried.
        architecture: Architecture,
        /// Why the board cannot run it.
        refusal: Refusal,
    },
    /// A tool is missing or failed.
    #[error(transparent)]
    Tool(#[from] mqqsig_toolchain::Error),
    /// The simulator could not be built or run.
    #[error(transparent)]
    Simulator(#[from] mqqsig_sim::Error),
    /// The pseudo-terminal could not be made or used.
    #[error("the pseudo-terminal: {0}")]
    Terminal(std::io::Error),
}

impl Refusal {
    /// The refusal in a sentence, for this board and the core that was tried.
    pub fn explain(&self, board: &BoardSpec, core: Architecture) -> String {
        match self {
            Self::TooLarge(needs) => {
                let (role, board, needs) = (core.role(), board.name, escaped(&needs.join("; ")));
                format!("with the `{core}` {role}, it does not fit {board}: it needs {needs}")
            }
            Self::TooSlow(mhz) => too_slow(board, *mhz),
            Self::HoldViolated(count) => hold_violated(board, *count),
        }
    }
}

fn too_slow(board: &BoardSpec, mhz: f64) -> String {
    format!(
        "it reaches {mhz:.2} MHz at best, and {} runs at {} MHz",
        board.name,
        board.clock_hz / 1_000_000
    )
}

fn hold_violated(board: &BoardSpec, count: u64) -> String {
    format!(
        "every placement that is fast enough for {} violates hold times, {count} at best",
        board.name
    )
}
