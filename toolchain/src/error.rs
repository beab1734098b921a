//! What can go wrong around a tool.

use std::io;
use std::path::{Path, PathBuf};

use mqqsig_constraints::Device;

use crate::Tool;

/// A tool is missing or failed, or its files could not be handled.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No usable copy of a tool was found.
    #[error("{tool} {cause}; install it with `{}`", tool.install_command())]
    #[non_exhaustive]
    Missing {
        /// The tool.
        tool: Tool,
        /// What was found instead.
        cause: String,
    },
    /// A variable names a program that cannot be used.
    #[error("{variable} names {path:?}, which {cause}")]
    #[non_exhaustive]
    Variable {
        /// The variable.
        variable: &'static str,
        /// Its value.
        path: PathBuf,
        /// What is wrong with the program.
        cause: String,
    },
    /// A tool ran and failed.
    #[error("{name} {ending} (log: {}){}", log.display(), indented(lines))]
    #[non_exhaustive]
    Failed {
        /// The tool's name.
        name: String,
        /// How it ended.
        ending: String,
        /// Its own error lines.
        lines: Vec<String>,
        /// Its whole output.
        log: PathBuf,
    },
    /// A tool was stopped at its time limit.
    #[error("{name} had not finished after {seconds} s; --time-limit allows more (log: {})", log.display())]
    #[non_exhaustive]
    OutOfTime {
        /// The program's name.
        name: String,
        /// The limit.
        seconds: u64,
        /// Its output so far.
        log: PathBuf,
    },
    /// A design needs more than a device has.
    #[error("it does not fit {device}: it needs {}", shortfalls.join("; "))]
    #[non_exhaustive]
    DoesNotFit {
        /// The device.
        device: Device,
        /// For each resource that runs out, what is needed and what there is.
        shortfalls: Vec<String>,
    },
    /// A file or folder could not be used.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// `setup` has no Python to install with.
    #[error(
        "setup needs Python 3.10 or newer with venv; install it with \
         `sudo apt-get install python3-venv`, or name one in MQQSIG_PYTHON"
    )]
    NoPython,
    /// There is no folder to work in.
    #[error("there is no home folder; set HOME or {0}")]
    NoHome(&'static str),
    /// Ctrl-C, or a request to terminate.
    #[error("interrupted")]
    Interrupted,
}

fn indented(lines: &[String]) -> String {
    lines.iter().flat_map(|line| ["\n  ", line]).collect()
}

impl Error {
    /// For `map_err`: names the path in an I/O error.
    #[doc(hidden)]
    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self + '_ {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }
}
