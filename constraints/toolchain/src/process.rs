//! Runs a tool so that nothing of it outlives us, and explains its failure.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io};

use crate::diagnostics::{advice, error_lines};
use crate::platform::{self, Group};
use crate::{Error, interrupt, places};

/// The most logs of failed tools that the cache keeps.
const KEPT_LOGS: usize = 50;

/// Finds a command as a shell does. The path is absolute, since tools run in other folders.
pub(crate) fn which(name: impl AsRef<OsStr>) -> Option<PathBuf> {
    std::path::absolute(which::which(name).ok()?).ok()
}

/// How long a tool may take.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    /// By the clock on the wall.
    Elapsed(Duration),
    /// In seconds on a processor, which do not depend on what else the machine does.
    Processor(u64),
}

impl Limit {
    /// As long as it likes.
    pub const NONE: Self = Self::Elapsed(Duration::MAX);
}

/// Runs a command with its output in `log`.
pub(crate) fn status(command: &mut Command, log: &Path) -> Result<ExitStatus, Error> {
    status_within(command, log, Limit::NONE)
}

/// The same, but it is killed with [`Error::OutOfTime`] once it has run for `limit`.
pub(crate) fn status_within(
    command: &mut Command,
    log: &Path,
    limit: Limit,
) -> Result<ExitStatus, Error> {
    status_apart(command, None, log, limit)
}

/// The same, with standard output in the file `result` if there is one.
pub(crate) fn status_apart(
    command: &mut Command,
    result: Option<&Path>,
    log: &Path,
    limit: Limit,
) -> Result<ExitStatus, Error> {
    interrupt::check_interrupt()?;
    let log = &std::path::absolute(log).map_err(Error::at(log))?;
    // An earlier log of this name may be linked from the kept logs.
    let _ = fs::remove_file(log);
    let errors = places::create_file(log)?;
    let shared = || errors.try_clone().map_err(Error::at(log));
    let output = result.map_or_else(shared, places::create_file)?;
    command.stdin(Stdio::null()).stderr(errors).stdout(output);
    // Temporary files hold the design too, and a killed tool does not remove them.
    command.env("TMPDIR", log.parent().unwrap_or(log));

    let program = PathBuf::from(command.get_program());
    let out_of_time = |seconds| {
        let name = program.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let log = keep(&name, log, ".log").unwrap_or_else(|| log.clone());
        Err(Error::OutOfTime { name, seconds, log })
    };
    let limit = match limit {
        Limit::Processor(seconds) => Limit::Processor(platform::limit_time(command, seconds)),
        Limit::Elapsed(_) => limit,
    };
    let group = Group::around(command)?;
    let mut child = command.spawn().map_err(Error::at(&program))?;
    let start = Instant::now();
    let ended = interrupt::poll(|| match (child.try_wait().map_err(Error::at(&program))?, limit) {
        (None, Limit::Elapsed(most)) if start.elapsed() > most => out_of_time(most.as_secs()),
        (Some(end), Limit::Processor(most)) if platform::ran_out_of_time(end) => out_of_time(most),
        (status, _) => Ok(status),
    });
    drop(group);
    if ended.is_err() {
        let _ = child.kill();
        let _ = child.wait();
    }
    ended
}

/// Runs a command that must succeed.
pub(crate) fn run(name: &str, command: &mut Command, log: &Path) -> Result<(), Error> {
    judge(name, status(command, log)?, log)
}

/// Turns a bad ending into an error.
pub(crate) fn judge(name: &str, status: ExitStatus, log: &Path) -> Result<(), Error> {
    match (status.code(), platform::signal(status)) {
        // Yosys cuts its output short on a full disk, and still reports success.
        (Some(0), _) => match lack_of_room(log) {
            Some(cause) => Err(Error::at(log.parent().unwrap_or(log))(cause)),
            None => Ok(()),
        },
        (Some(code), _) => Err(failure(name, format!("failed with status {code}"), log)),
        (None, signal) => {
            Err(failure(name, format!("was killed by signal {}", signal.unwrap_or(0)), log))
        }
    }
}

/// The error for a tool that went wrong, with a log that outlasts its work folder.
pub fn failure(name: &str, mut ending: String, log: &Path) -> Error {
    let mut lines = error_lines(&places::read_text(log).unwrap_or_default());
    lines.extend(advice(&lines).map(String::from));
    if let Some(cause) = lack_of_room(log) {
        ending += &format!(", and its folder cannot be written: {cause}");
    }
    let log = keep(name, log, ".log").unwrap_or_else(|| log.into());
    Error::Failed { name: name.into(), ending, lines, log }
}

/// Why nothing more can be written beside the log, if that is so.
fn lack_of_room(log: &Path) -> Option<io::Error> {
    let trial = log.with_extension("room");
    let fault = fs::write(&trial, [0; 1 << 16]).err();
    let _ = fs::remove_file(trial);
    fault
}

/// Puts a file among the kept logs, since its work folder will go.
pub(crate) fn keep(name: &str, log: &Path, suffix: &str) -> Option<PathBuf> {
    let folder = places::in_cache("logs").ok()?;
    let mut older = places::own_files("logs").ok()?;
    older.sort_by_cached_key(|path| places::modified(path));
    for path in older.iter().rev().skip(KEPT_LOGS - 1) {
        let _ = fs::remove_file(path);
    }
    // A link needs no room on a full disk.
    let link = |to: &Path| fs::hard_link(log, to).or_else(|_| fs::copy(log, to).map(drop));
    let prefix = places::marked(&format!("{name}-output"));
    let kept = tempfile::Builder::new().prefix(&prefix).suffix(suffix).make_in(folder, link);
    kept.ok()?.into_temp_path().keep().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tool_that_exceeds_its_processor_time_is_out_of_time() {
        let folder = tempfile::tempdir().unwrap();
        let mut busy = Command::new("sh");
        busy.args(["-c", "while :; do :; done"]);
        let ended = status_within(&mut busy, &folder.path().join("log"), Limit::Processor(1));
        assert!(matches!(ended, Err(Error::OutOfTime { seconds: 1, .. })), "{ended:?}");
    }
}
