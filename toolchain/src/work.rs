//! The folder that a tool runs in.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::{Seek, SeekFrom, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use mqqsig_files::Verilog;
use tempfile::TempDir;

use crate::{Error, Limit, ToolSpec, YOSYS, locate, places, process};

/// An owner-only folder in the cache, removed on drop.
///
/// Run tools inside it and give them relative paths: YoWASP has a `/tmp` of its own.
#[derive(Debug)]
pub struct WorkDir {
    folder: TempDir,
    /// Held to tell this folder from one whose process was killed.
    _lock: File,
}

impl WorkDir {
    /// Makes an empty folder, whose name starts with `purpose`.
    pub fn new(purpose: &str) -> Result<Self, Error> {
        let parent = places::in_cache("work")?;
        places::own_files("work")?.iter().for_each(|folder| remove_if_abandoned(folder));
        let folder = tempfile::Builder::new()
            .prefix(&places::marked(purpose))
            .permissions(Permissions::from_mode(0o700))
            .tempdir_in(&parent)
            .map_err(|error| Error::at(&parent)(error.kind().into()))?;
        let lock = File::open(folder.path()).map_err(Error::at(folder.path()))?;
        // Where there are no locks, `remove_if_abandoned` gets none either.
        let _ = lock.lock();
        Ok(Self { folder, _lock: lock })
    }

    /// Its absolute path.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Writes a file in it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<(), Error> {
        places::write(&self.path().join(name), content.as_ref())
    }

    /// Copies a design in, and returns the paths of its sources.
    pub fn stage<'a>(&self, design: &'a Verilog) -> Result<Vec<&'a str>, Error> {
        places::create_dir(&self.path().join("src"))?;
        design.files().try_for_each(|(path, text)| self.write(path, text))?;
        Ok(design.sources())
    }

    /// Runs a Yosys script in it. Returns the path of the log, which the next script replaces.
    pub fn yosys(&self, script: &str) -> Result<PathBuf, Error> {
        self.write("yosys.ys", script)?;
        let (log, console) = (self.path().join("yosys.log"), self.path().join("yosys.out"));
        let _ = fs::remove_file(&log);
        let mut file = places::create_file(&log)?;
        // YoWASP's Yosys loses its standard output once ABC has run, so it writes the log itself.
        let mut yosys = locate(YOSYS)?.command();
        yosys.args(["-q", "-L", "yosys.log", "-s", "yosys.ys"]).current_dir(self.path());
        let status = process::status(&mut yosys, &console)?;
        if !status.success() && !places::read_text(&log)?.contains("ERROR:") {
            // A crash is reported by whatever runs Yosys, not by Yosys.
            let last_words = places::read_text(&console)?;
            let _ = file.seek(SeekFrom::End(0)).and_then(|_| file.write_all(last_words.as_bytes()));
        }
        process::judge(YOSYS.name, status, &log).map(|()| log)
    }

    /// Runs a tool in it. Returns the path of the log, which the tool's next run replaces.
    pub fn run(
        &self,
        tool: &'static ToolSpec,
        args: &[impl AsRef<OsStr>],
    ) -> Result<PathBuf, Error> {
        self.run_within(tool, args, Limit::NONE)
    }

    /// The same, within a limit.
    pub fn run_within(
        &self,
        tool: &'static ToolSpec,
        args: &[impl AsRef<OsStr>],
        limit: Limit,
    ) -> Result<PathBuf, Error> {
        let mut command = locate(tool)?.command();
        let log = self.path().join(format!("{}.log", tool.name));
        let status =
            process::status_within(command.args(args).current_dir(self.path()), &log, limit)?;
        process::judge(tool.name, status, &log).map(|()| log)
    }
}

/// Removes what killed runs left, since it may hold a key.
fn remove_if_abandoned(folder: &Path) {
    // A folder is not locked in the instant after it is made.
    if places::modified(folder).elapsed().is_ok_and(|age| age > Duration::from_secs(60))
        && File::open(folder).is_ok_and(|folder| folder.try_lock().is_ok())
    {
        let _ = fs::remove_dir_all(folder);
    }
}
