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
    Bundle(#[from] mqqsig_hdl::Error),
    /// The model has to sign, and was given a public key.
    #[error("this is a public key, and {0} is simulated with the secret .key file")]
    NeedsSecretKey(&'static str),
    /// The top module lacks a port, or has it in another shape.
    #[error("the top module has no {0}")]
    Port(String),
    /// This bus wrapper lacks a port, or has it in another shape.
    #[error("{0} has no {width}-bit {way} {name}", width = .1.width, name = .1.name,
        way = if .1.is_input { "input" } else { "output" })]
    WrapperPort(String, mqqsig_hdl::Port),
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
    /// `mqqsig_sim::link` was called outside a build script.
    #[error("OUT_DIR is not set; call mqqsig_sim::link from a Cargo build script")]
    NoOutDir,
}

impl Error {
    /// `$finish`, `$fatal` or a loop that does not settle is the core's fault, and a full disk is not.
    pub(crate) fn fault_of_core(&self) -> Option<&str> {
        match self {
            Self::Stopped(cause) if !cause.contains("VerilatedVcd") => Some(cause),
            _ => None,
        }
    }
}
