use std::path::PathBuf;

/// Why a core could not be simulated. A core that runs and is wrong gives a
/// [`Mismatch`](crate::Mismatch) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tool is missing or failed, a file could not be used, or the user interrupted.
    #[error(transparent)]
    Tool(#[from] mqqsig_toolchain::Error),
    /// The key is not the bundle's, or a custom core's files or ports are not as they must be.
    #[error(transparent)]
    Bundle(#[from] mqqsig_bundle::Error),
    /// No seed was given, and none could be drawn.
    #[error("the system gave no random bytes for a seed ({0}); give a seed")]
    NoRandomness(std::io::Error),
    /// The model has to sign, and was given a public key.
    #[error("this is a public key, and {0} is simulated with the secret .key file")]
    NeedsSecretKey(&'static str),
    /// Lengths were given for a core that takes digests.
    #[error("lengths apply only to a core that takes messages, and this one takes digests")]
    TakesNoMessages,
    /// One of the lengths that were given is too great.
    #[error("a message of {0} bytes is too long to simulate; the most is {most}", most = crate::LONGEST_MESSAGE)]
    TooLong(usize),
    /// The top module lacks a port, or has it in another shape.
    #[error("the top module has no {0}")]
    Port(String),
    /// The top module has a port that no testbench of ours can drive or watch.
    #[error(
        "the top module has {0}; each port must be an input or an output of plain bits, \
         so wrap the core in a module that has only those"
    )]
    OddPort(String),
    /// This bus wrapper lacks a port, or has it in another shape.
    #[error("{0} has no {width}-bit {way} {name}", width = .1.width, name = .1.name,
        way = if .1.is_input { "input" } else { "output" })]
    WrapperPort(String, mqqsig_bundle::Port),
    /// The compiled model could not be loaded.
    #[error("cannot load the simulator {path:?}: {cause}")]
    #[non_exhaustive]
    Load {
        /// The shared library.
        path: PathBuf,
        /// The loader's reason.
        cause: String,
    },
    /// The Verilog ended the simulation, or did not settle.
    #[error("the simulation stopped: {0}")]
    Stopped(String),
    /// A check inside the simulator failed.
    #[error("{what}: expected {expected}, found {found}")]
    #[doc(hidden)]
    Check { what: String, expected: String, found: String },
    /// `mqqsig_sim::link` was called outside a build script.
    #[error("OUT_DIR is not set; call mqqsig_sim::link from a Cargo build script")]
    NoOutDir,
}

/// What a mismatch says when the Verilog has ended the simulation.
pub(crate) const STOPPED: &str = "the simulation stopped";

impl Error {
    /// What went wrong, what was expected and what was found, if the core is at fault. It is for
    /// `$finish`, an assertion or a loop that does not settle, and is not for a full disk.
    pub(crate) fn fault_of_core(&self) -> Option<[&str; 3]> {
        match self {
            Self::Stopped(cause) if !cause.contains("VerilatedVcd") => {
                Some([STOPPED, "it runs on", cause])
            }
            Self::Check { what, expected, found } => Some([what, expected, found]),
            _ => None,
        }
    }
}
