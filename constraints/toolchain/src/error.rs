//! What can go wrong around a tool.

use std::io;
use std::path::{Path, PathBuf};

use mqqsig_constraints::{Device, Tool, ToolSpec};
use mqqsig_files::text::{escaped, shown};

use crate::verilog::Fault;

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
    /// The same for a tool that no [`Tool`] names, and that is installed only on request.
    #[error("{name} {}; install it with `{command}`", escaped(cause))]
    #[non_exhaustive]
    MissingOptional {
        /// The tool's name.
        name: &'static str,
        /// The command that installs it.
        command: String,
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
    #[error("{} had not finished after {seconds} s (log: {})", escaped(name), shown(log))]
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
    /// The same for any target.
    #[error("it does not fit {target}: it needs {}", escaped(&shortfalls.join("; ")))]
    TooLarge {
        /// The target's name.
        target: &'static str,
        /// For each resource that runs out, what is needed and what there is.
        shortfalls: Vec<String>,
    },
    /// The Verilog is not one well-defined circuit.
    #[error("{}", escaped(&.0.to_string()))]
    #[doc(hidden)]
    Verilog(Fault),
    /// A file or folder could not be used.
    #[error("{}: {}", shown(path), escaped(&cause.to_string()))]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// `setup` would have to empty this folder, and did not make it.
    #[error("{}: it exists, and mqqsig did not make it", shown(.0))]
    ForeignFolder(PathBuf),
    /// `setup` has no Python to install with.
    #[error(
        "setup needs Python 3.10 or newer with venv; install it with \
         `sudo apt-get install python3-venv`, or name one in MQQSIG_PYTHON"
    )]
    NoPython,
    /// There is no folder to work in.
    #[error("there is no home folder; set HOME or {0}")]
    NoHome(&'static str),
    /// Outside tools are run on Linux and macOS alone.
    #[error(
        "this needs outside tools, which mqqsig does not run on Windows; use mqqsig in WSL, the Windows Subsystem for Linux"
    )]
    Windows,
    /// Ctrl-C, or a request to terminate.
    #[error("interrupted")]
    Interrupted,
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("\n  {}", escaped(line))).collect()
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Verilog(fault)
    }
}

impl Error {
    /// Adds a line of our own under a failed tool's lines.
    #[doc(hidden)]
    pub fn with_advice(mut self, advice: &str) -> Self {
        if let Self::Failed { lines, .. } = &mut self {
            lines.push(advice.into());
        }
        self
    }

    pub(crate) fn missing(tool: &ToolSpec, cause: String) -> Self {
        match Tool::named(tool.name) {
            Some(tool) => Self::Missing { tool, cause },
            None => {
                let command = match tool.package {
                    Some(package) => format!("sudo apt-get install {package}"),
                    None => format!("mqqsig setup{}", tool.request()),
                };
                Self::MissingOptional { name: tool.name, command, cause }
            }
        }
    }

    /// For `map_err`: names the path in an I/O error.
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
