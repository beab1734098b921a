//! What can go wrong around a tool.

use std::io;
use std::path::{Path, PathBuf};

use mqqsig_constraints::Device;
use mqqsig_model::text::escaped;

use crate::Tool;

/// A tool is missing or failed, or its files could not be handled.
///
/// Its message is safe for a terminal: control characters in paths and in a tool's text are escaped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No usable copy of a tool was found.
    #[error("{tool} {}; install it with `{}`", escaped(cause), tool.install_command())]
    #[non_exhaustive]
    Missing {
        /// The tool.
        tool: Tool,
        /// What was found instead.
        cause: String,
    },
    /// A variable names a program, or holds a value, that cannot be used.
    #[error("{variable} names {path:?}, which {}", escaped(cause))]
    #[non_exhaustive]
    Variable {
        /// The variable.
        variable: &'static str,
        /// Its value.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A tool ran and failed.
    #[error("{} {} (log: {}){}", escaped(name), escaped(ending), shown(log), indented(lines))]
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
    #[error(
        "{} had not finished after {seconds} s; --time-limit allows more (log: {})",
        escaped(name),
        shown(log)
    )]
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
    #[error("it does not fit {device}: it needs {}", escaped(&shortfalls.join("; ")))]
    #[non_exhaustive]
    DoesNotFit {
        /// The device.
        device: Device,
        /// For each resource that runs out, what is needed and what there is.
        shortfalls: Vec<String>,
    },
    /// A file or folder could not be used.
    #[error("{}: {}", shown(path), escaped(&cause.to_string()))]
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
    lines.iter().map(|line| format!("\n  {}", escaped(line))).collect()
}

fn shown(path: &Path) -> String {
    escaped(&path.to_string_lossy())
}

impl Error {
    /// For `map_err`: names the path in an I/O error.
    #[doc(hidden)]
    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self + '_ {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_message_holds_a_control_character() {
        let text = || "\x1b[2J\r\u{9b}".to_owned();
        let path = || PathBuf::from(text());
        for error in [
            Error::Missing { tool: Tool::Yosys, cause: text() },
            Error::Variable { variable: "V", path: path(), cause: text() },
            Error::Failed { name: text(), ending: text(), lines: vec![text()], log: path() },
            Error::OutOfTime { name: text(), seconds: 1, log: path() },
            Error::DoesNotFit { device: Device::Ice40Up5k, shortfalls: vec![text()] },
            Error::Io { path: path(), cause: io::Error::other(text()) },
        ] {
            let message = error.to_string().replace("\n  ", "");
            assert!(message.contains(r"\u{1b}[2J\r\u{9b}"), "{message:?}");
            assert!(!message.contains(char::is_control), "{message:?}");
        }
    }
}
