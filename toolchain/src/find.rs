//! Picks the copy of a tool to use.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};

use mqqsig_model::text::escaped;

use crate::environment::installed;
use crate::process::locate;
use crate::tool::{release, version_in};
use crate::{Error, Origin, Program, Tool, interrupt, places};

/// Finds a tool: the one that its variable names, or else one on PATH that is new enough, or else
/// the one from `mqqsig setup`. The answer is remembered for the life of the process.
pub fn find(tool: Tool) -> Result<Program, Error> {
    static FOUND: LazyLock<Mutex<HashMap<Tool, Program>>> = LazyLock::new(Mutex::default);
    let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(program) = found.get(&tool) {
        return Ok(program.clone());
    }
    let program = search(tool)?;
    found.insert(tool, program.clone());
    Ok(program)
}

fn search(tool: Tool) -> Result<Program, Error> {
    if let Some(value) = places::variable(tool.variable()) {
        return named(tool, value);
    }
    let mut cause = "was not found".to_owned();
    for path in tool.commands().iter().filter_map(locate) {
        match probe(tool, &path, Origin::Path)? {
            Ok(program) => return Ok(program),
            Err(fault) => cause = format!("at {} {fault}", path.display()),
        }
    }
    installed(tool).ok_or(Error::Missing { tool, cause })
}

/// A variable holds a path, a command on PATH, or the word `setup`. There is no falling back.
fn named(tool: Tool, value: PathBuf) -> Result<Program, Error> {
    if value.as_os_str() == "setup" && tool.wheel().is_some() {
        let cause = "is not installed; install it with `mqqsig setup --all`".into();
        let refusal = Error::Variable { variable: tool.variable(), path: value, cause };
        return installed(tool).ok_or(refusal);
    }
    let probed = match locate(&value) {
        Some(path) => probe(tool, &path, Origin::Variable)?,
        None => Err("is not a program".into()),
    };
    probed.map_err(|cause| Error::Variable { variable: tool.variable(), path: value, cause })
}

/// Asks a program its version. The inner error says why it will not do.
fn probe(tool: Tool, path: &Path, origin: Origin) -> Result<Result<Program, String>, Error> {
    let version = "unknown".to_owned();
    let mut program = Program { tool, path: path.into(), version, origin, env: Vec::new() };
    // YoWASP compiles itself on first use, and a second run would map the half-written file.
    let _alone = interrupt::lock(&places::in_cache("locks")?.join(tool.name()))?;
    let text = match program.ask_version()? {
        Ok(text) => text,
        Err(fault) => return Ok(Err(fault)),
    };
    match (version_in(&text), tool.oldest()) {
        (Some(version), Some(oldest)) if release(version) < release(oldest) => {
            return Ok(Err(format!("is version {version}, and {oldest} or newer is needed")));
        }
        (None, Some(_)) if origin == Origin::Path => return Ok(Err("states no version".into())),
        (Some(version), _) => program.version = escaped(version),
        (None, _) => {}
    }
    Ok(Ok(program))
}
