//! Runs a tool in a work folder.

use std::ffi::OsStr;
use std::fs;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::{Error, Limit, ToolSpec, WorkDir, YOSYS, cached, locate, places, process};

impl WorkDir {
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

    /// The same as [`yosys`](Self::yosys), but if this script has succeeded before on the files that the folder has now,
    /// its results come from the cache. The script must read nothing outside the folder, and write only new files at its top.
    pub fn cached_yosys(&self, script: &str) -> Result<PathBuf, Error> {
        let (yosys, inputs) = (locate(YOSYS)?.identity(), files_in(self.path())?);
        let read = |path: PathBuf| fs::read(&path).map_err(Error::at(&path));
        let texts = inputs.iter().map(|name| read(self.path().join(name)));
        let texts = texts.collect::<Result<Vec<_>, _>>()?;
        let mut key = vec![yosys.as_bytes(), script.as_bytes()];
        let files = inputs.iter().zip(&texts);
        key.extend(files.flat_map(|(name, text)| [name.as_os_str().as_encoded_bytes(), text]));

        let mut has_run = false;
        let entry = cached("yosys", &key, |results| {
            has_run = true;
            self.yosys(script)?;
            let written = files_in(self.path())?.into_iter().filter(|name| !inputs.contains(name));
            copy(self.path(), results, written)
        })?;
        if !has_run {
            copy(&entry, self, files_in(&entry)?)?;
        }
        Ok(self.path().join("yosys.log"))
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

    /// Runs a tool whose output is of use even if it reports errors.
    pub fn attempt(&self, tool: &'static ToolSpec, args: &[&str]) -> Result<Attempt, Error> {
        let [result, log] = ["out", "log"].map(|it| self.path().join(tool.name).with_extension(it));
        let mut command = locate(tool)?.command();
        command.args(args).current_dir(self.path());
        let status = process::status_apart(&mut command, Some(&result), &log, Limit::NONE)?;
        if status.success() {
            process::judge(tool.name, status, &log)?;
        }
        let output = fs::read(&result).map_err(Error::at(&result))?;
        Ok(Attempt { succeeded: status.success(), output, errors: places::read_text(&log)? })
    }

    /// The error for a tool that failed with these words.
    pub fn failure(&self, tool: &ToolSpec, errors: &str) -> Error {
        let log = self.path().join("failure.log");
        let failure = |()| process::failure(tool.name, "could not read the Verilog".into(), &log);
        places::write(&log, errors.as_bytes()).map_or_else(|error| error, failure)
    }
}

/// The files in a folder and below it, in order, and relative to it.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let found = WalkDir::new(folder).sort_by_file_name().into_iter().collect::<Result<Vec<_>, _>>();
    let found = found.map_err(|error| Error::at(folder)(error.into()))?;
    let files = found.iter().filter(|entry| entry.file_type().is_file());
    Ok(files.filter_map(|file| Some(file.path().strip_prefix(folder).ok()?.into())).collect())
}

fn copy(from: &Path, to: &WorkDir, names: impl IntoIterator<Item = PathBuf>) -> Result<(), Error> {
    names.into_iter().try_for_each(|name| {
        let (from, to) = (from.join(&name), to.path().join(&name));
        fs::copy(from, &to).map(drop).map_err(Error::at(&to))
    })
}

/// What a tool wrote.
pub struct Attempt {
    /// Its exit status was 0.
    pub succeeded: bool,
    /// Its standard output.
    pub output: Vec<u8>,
    /// Its standard error.
    pub errors: String,
}
