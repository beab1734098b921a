//! Reads a file list, in the form that simulators take with `-f`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use mqqsig_bundle::adopt::Settings;
use mqqsig_toolchain::Error;
use regex::bytes::Regex;

use crate::settings::{self, fault};

/// A core's settings, together with what its file list adds.
#[derive(Default)]
pub(crate) struct List {
    /// `None` if there is no list.
    pub sources: Option<Vec<PathBuf>>,
    /// The folder of the outermost list.
    pub folder: Option<PathBuf>,
    pub include_dirs: Vec<PathBuf>,
    pub defines: BTreeMap<String, String>,
}

/// What is given directly comes before what the list gives.
pub(crate) fn read(folder: &Path, settings: &Settings) -> Result<List, Error> {
    settings::check(settings)?;
    let folder = folder.join(".").canonicalize().map_err(Error::at(folder))?;
    let mut list = List::default();
    for dir in &settings.include_dirs {
        list.add_include_dir("--include-dir", folder.join(dir))?;
    }
    if let Some(name) = &settings.file_list {
        let path = folder.join(name);
        (list.sources, list.folder) = (Some(Vec::new()), path.parent().map(Into::into));
        list.add(&folder, name, &[])?;
    }
    list.defines.extend(settings.defines.clone());
    Ok(list)
}

impl List {
    fn add_include_dir(&mut self, place: &str, dir: PathBuf) -> Result<(), Error> {
        if !dir.is_dir() {
            return Err(fault(place, format!("{} is not a folder", dir.display())));
        }
        self.include_dirs.push(dir);
        Ok(())
    }

    /// `name` is the list's path from `root`, and `outer` are the lists that lead to it.
    fn add(&mut self, root: &Path, name: &Path, outer: &[PathBuf]) -> Result<(), Error> {
        let (path, folder) = (root.join(name), name.parent().unwrap_or(name));
        let (text, real) = (crate::read(&path)?, path.canonicalize().map_err(Error::at(&path))?);
        if outer.contains(&real) {
            return Err(fault(&name.to_string_lossy(), "this list names itself".into()));
        }
        let outer = [outer, &[real]].concat();
        let mut entries = entries(&text).into_iter();
        while let Some((line, entry)) = entries.next() {
            let place = &format!("{}:{line}", name.display());
            let path_of = |text: &str| Ok::<_, Error>(folder.join(expanded(place, text)?));
            // `-I dir` and `-Idir` are one option.
            let (option, rest) = match entry.as_bytes() {
                [b'+', ..] => entry.split_at(entry[1..].find('+').map_or(entry.len(), |at| at + 2)),
                [b'-', b'I' | b'D', ..] => entry.split_at(2),
                [b'-', ..] => (&*entry, ""),
                _ => ("", &*entry),
            };
            let mut value = || match rest {
                "" => entries
                    .next()
                    .map(|it| it.1)
                    .ok_or_else(|| fault(place, format!("{option} needs a value"))),
                rest => Ok(rest.to_owned()),
            };
            let mut each = rest.split('+').filter(|it| !it.is_empty());
            match option {
                "" | "-v" => {
                    let source = value()?;
                    let path = root.join(path_of(&source)?);
                    if !path.is_file() {
                        let cause = format!(
                            "there is no file {source}; a relative path starts at the list's folder"
                        );
                        return Err(fault(place, cause));
                    }
                    self.sources.get_or_insert_default().push(path);
                }
                "-f" | "-F" => self.add(root, &path_of(&value()?)?, &outer)?,
                "-I" => self.add_include_dir(place, root.join(path_of(&value()?)?))?,
                "+incdir+" => {
                    each.try_for_each(|it| self.add_include_dir(place, root.join(path_of(it)?)))?
                }
                "-D" => self.define(place, &value()?)?,
                "+define+" => each.try_for_each(|it| self.define(place, it))?,
                // These change nothing here.
                "-sv" | "-sverilog" | "+v2k" | "+libext+" => {}
                _ => {
                    let option = option.split('=').next().unwrap_or(option);
                    let known = "a list takes paths, +incdir+, +define+, -I, -D, -v, -f and -F";
                    return Err(fault(place, format!("{option} is unknown; {known}")));
                }
            }
        }
        Ok(())
    }

    fn define(&mut self, place: &str, text: &str) -> Result<(), Error> {
        settings::assign(&mut self.defines, place, &text.replace("\\\"", "\"").replace("\\'", "'"))
    }
}

/// The words of a list without its comments, each after the number of its line.
fn entries(text: &[u8]) -> Vec<(usize, String)> {
    static ENTRY: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?-u)(?://|#)[^\r\n]*|(?s:/\*.*?\*/)|((?:"[^"\r\n]*"|[^\s\x1a])+)"#)
            .expect("it is valid")
    });
    let (mut entries, mut line, mut counted) = (Vec::new(), 1, 0);
    for word in ENTRY.captures_iter(text).filter_map(|it| it.get(1)) {
        line += memchr::memchr_iter(b'\n', &text[counted..word.start()]).count();
        counted = word.start();
        entries.push((line, String::from_utf8_lossy(word.as_bytes()).into_owned()));
    }
    entries
}

/// A path without its quotes, with `/` for `\`, and with the value of each `$NAME`, `${NAME}` or `$(NAME)`.
fn expanded(place: &str, path: &str) -> Result<PathBuf, Error> {
    static VARIABLE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?-u)\$(?:\{(\w+)\}|\((\w+)\)|(\w+))").expect("it is valid"));
    let (path, mut unset) = (path.replace('"', "").replace('\\', "/"), None);
    let path = VARIABLE.replace_all(path.as_bytes(), |found: &regex::bytes::Captures| {
        let name = String::from_utf8_lossy(found.extract::<1>().1[0]);
        let value = std::env::var_os(&*name).map(|it| it.into_encoded_bytes());
        value.unwrap_or_else(|| {
            unset = Some(name.into_owned());
            Vec::new()
        })
    });
    match unset {
        Some(name) => Err(fault(place, format!("the environment variable {name} is not set"))),
        None => Ok(mqqsig_files::platform::path_from(&path)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sources, the folders and the macros.
    fn read_list(text: &[u8]) -> Result<[Vec<String>; 3], String> {
        let dir = tempfile::tempdir().unwrap();
        let root = dir.path().canonicalize().unwrap();
        for name in ["lists/a.v", "lists/my b.v", "lists/more/c.sv", "rtl/d.v"] {
            std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            std::fs::write(root.join(name), "").unwrap();
        }
        std::fs::write(root.join("lists/more/more.f"), "c.sv +incdir+.").unwrap();
        std::fs::write(root.join("lists/all.f"), text).unwrap();
        let defines = [("GIVEN".into(), "2".into())].into();
        let settings =
            Settings { file_list: Some("lists/all.f".into()), defines, ..Settings::default() };
        let list = read(&root, &settings).map_err(|error| error.to_string())?;
        let name = |path: &PathBuf| {
            path.canonicalize().unwrap().strip_prefix(&root).unwrap().display().to_string()
        };
        Ok([
            list.sources.unwrap().iter().map(name).collect(),
            list.include_dirs.iter().map(name).collect(),
            list.defines.iter().map(|(name, text)| format!("{name}={text}")).collect(),
        ])
    }

    #[test]
    fn a_list_is_read_in_order_however_it_was_saved() {
        let text = "// one\n# two\n..\\rtl\\d.v /* x.v\ny.v */ -sv\n+incdir+../rtl+.\n-f more/more.f // z.v\n\
            +define+A+W=8'hff+GIVEN=1 -DF=\\\"x.hex\\\"\n\"my b.v\"\t-v a.v";
        let sources = ["rtl/d.v", "lists/more/c.sv", "lists/my b.v", "lists/a.v"];
        let defines = ["A=1", "F=\"x.hex\"", "GIVEN=2", "W=8'hff"];
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in [text.as_bytes(), windows.as_bytes(), &wide] {
            let found = read_list(saved).unwrap();
            assert_eq!(
                (&found[0][..], &found[2][..]),
                (&sources.map(String::from)[..], &defines.map(String::from)[..])
            );
            assert_eq!(found[1], ["rtl", "lists", "lists/more"]);
        }
    }

    #[test]
    fn a_bad_entry_is_refused_with_its_line() {
        for (text, cause) in [
            ("a.v\n\nrtl/d.v", "lists/all.f:3: there is no file rtl/d.v"),
            ("-y ../rtl", "lists/all.f:1: -y is unknown"),
            ("+incdir+nowhere", "nowhere is not a folder"),
            ("-F all.f", "this list names itself"),
            ("a.v -f", "-f needs a value"),
            ("+define+W=1\n+define+W=2", "all.f:2: W is given two values"),
            ("${MQQSIG_UNSET}/a.v", "MQQSIG_UNSET is not set"),
        ] {
            let error = read_list(text.as_bytes()).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
