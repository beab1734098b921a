//! Checks what `adopt` is told of a core's Verilog.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use mqqsig_bundle::adopt::Settings;
use mqqsig_toolchain::Error;
use mqqsig_toolchain::verilog::Fault;
use regex::bytes::Regex;

use crate::tokens::is_word;

/// The settings for a core in `folder`. The paths start at the working folder, a define is
/// `NAME` or `NAME=TEXT`, and a parameter is `NAME=VALUE`.
pub fn settings(
    folder: &Path,
    file_list: Option<&Path>,
    include_dirs: &[PathBuf],
    defines: &[String],
    parameters: &[String],
) -> Result<Settings, Error> {
    let root = folder.join(".").canonicalize().map_err(Error::at(folder))?;
    // A path that was given as relative stays so, and the core can move with its project.
    let from_root = |given: &Path| {
        let name = given.file_name().filter(|_| given.is_file());
        let path = match name {
            Some(name) => mqqsig_files::parent(given).canonicalize().map(|it| it.join(name)),
            None => given.canonicalize(),
        };
        let path = path.map_err(Error::at(given))?;
        let stays_absolute = given.is_absolute() && !path.starts_with(&root);
        let relative = pathdiff::diff_paths(&path, &root).filter(|_| !stays_absolute);
        Ok::<_, Error>(
            relative.map_or(path, |it| if it == Path::new("") { ".".into() } else { it }),
        )
    };
    let mut settings = Settings {
        file_list: file_list.map(from_root).transpose()?,
        include_dirs: include_dirs.iter().map(|it| from_root(it)).collect::<Result<_, _>>()?,
        ..Settings::default()
    };
    defines.iter().try_for_each(|text| assign(&mut settings.defines, "--define", text))?;
    for text in parameters {
        if !text.contains('=') {
            return Err(fault("--parameter", "write it as NAME=VALUE".into()));
        }
        assign(&mut settings.parameters, "--parameter", text)?;
    }
    Ok(settings)
}

pub(crate) fn fault(place: &str, cause: String) -> Error {
    Fault::Invalid { place: place.into(), cause }.into()
}

/// Adds `NAME=VALUE` to `values`. With no value, a name stands for 1.
pub(crate) fn assign(
    values: &mut BTreeMap<String, String>,
    place: &str,
    text: &str,
) -> Result<(), Error> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    check_name(place, name)?;
    match values.insert(name.into(), value.into()) {
        Some(earlier) if earlier != value => {
            Err(fault(place, format!("{name} is given two values")))
        }
        Some(_) | None => Ok(()),
    }
}

pub(crate) fn check_name(place: &str, name: &str) -> Result<(), Error> {
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if starts_well && name.bytes().all(is_word) {
        return Ok(());
    }
    Err(fault(
        place,
        format!("{:?} is not an identifier", mqqsig_toolchain::without_literals(name)),
    ))
}

/// Refuses a value that the tools would read differently, or that would not stay inside its line of a script.
pub(crate) fn check(settings: &Settings) -> Result<(), Error> {
    for (name, text) in &settings.defines {
        check_name("--define", name)?;
        if text.contains(['\n', '\r']) || text.ends_with('\\') {
            return Err(fault("--define", format!("the text of {name} must be one line")));
        }
    }
    // A decimal of ten digits may not fit the 32 bits that Verilator gives it.
    let literal = r#"(?i-u)^(-?(0|[1-9][0-9]{0,8})|[0-9]+'s?(b[01_]+|o[0-7_]+|d[0-9_]+|h[0-9a-f_]+)|"[^"\\\r\n]*")$"#;
    let literal = Regex::new(literal).expect("it is valid");
    for (name, value) in &settings.parameters {
        check_name("--parameter", name)?;
        if !literal.is_match(value.as_bytes()) {
            let forms = "a number of up to nine digits, a literal with a width such as 8'hff, or a string in double quotes";
            return Err(fault("--parameter", format!("the value of {name} must be {forms}")));
        }
    }
    Ok(())
}
