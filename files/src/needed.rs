//! Finds the sources that a top module needs, in a folder that may hold testbenches and other designs too.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use walkdir::WalkDir;

use crate::Unreadable;
use crate::tokens::{is_blank, is_word, tokens};

const DECLARING: [&[u8]; 4] = [b"module", b"macromodule", b"interface", b"package"];

/// What one file gives to a design, and what it may need from other files. A macro's name has its backtick.
struct File {
    /// Its path from the folder, with `/` between the parts.
    name: String,
    declares: BTreeSet<Vec<u8>>,
    mentions: BTreeSet<Vec<u8>>,
    /// The last part of each path that it includes.
    includes: Vec<Vec<u8>>,
}

/// The `.v` and `.sv` files under `dir` that the module `top` needs, each after those that it needs itself.
/// If two files declare one name, the one that is `listed` is taken.
pub fn needed_by(top: &str, dir: &Path, listed: &[String]) -> Result<Vec<String>, Unreadable> {
    let fault = |cause: String| Unreadable(dir.into(), io::Error::other(cause));
    let files = read_all(dir)?;
    let mut search = Search { files: &files, listed, seen: BTreeSet::new(), order: Vec::new() };
    let Some(root) = search.declaring(top.as_bytes()).map_err(fault)? else {
        let names = files.iter().filter(|file| file.is_source()).flat_map(|file| &file.declares);
        let names = names.filter(|name| name[0] != b'`').take(20);
        let names: Vec<_> = names.map(|name| String::from_utf8_lossy(name)).collect();
        let others = if names.is_empty() { "none".into() } else { names.join(", ") };
        return Err(fault(format!(
            "no .v or .sv file here has the module {top}; they have {others}"
        )));
    };
    search.visit(root).map_err(fault)?;
    let is_included = |file: &File| search.order.iter().any(|it| it.includes(file));
    let sources = search.order.iter().filter(|file| file.is_source() && !is_included(file));
    Ok(sources.map(|file| file.name.clone()).collect())
}

struct Search<'a> {
    files: &'a [File],
    listed: &'a [String],
    seen: BTreeSet<&'a str>,
    order: Vec<&'a File>,
}

impl<'a> Search<'a> {
    fn visit(&mut self, file: &'a File) -> Result<(), String> {
        if !self.seen.insert(&file.name) {
            return Ok(());
        }
        for included in self.files.iter().filter(|it| file.includes(it)) {
            self.visit(included)?;
        }
        for name in &file.mentions {
            let is_met = |it: &File| it.declares.contains(name) && self.seen.contains(&*it.name);
            if !self.files.iter().any(is_met)
                && let Some(other) = self.declaring(name)?
            {
                self.visit(other)?;
            }
        }
        self.order.push(file);
        Ok(())
    }

    fn declaring(&self, name: &[u8]) -> Result<Option<&'a File>, String> {
        let all = self.files.iter().filter(|it| it.is_source() && it.declares.contains(name));
        let (listed, others): (Vec<_>, Vec<_>) = all.partition(|it| self.listed.contains(&it.name));
        match if listed.is_empty() { &others[..] } else { &listed[..] } {
            [one, other, ..] => Err(format!(
                "both {:?} and {:?} declare {}; move one of them out of this folder",
                one.name,
                other.name,
                String::from_utf8_lossy(name)
            )),
            found => Ok(found.first().copied()),
        }
    }
}

fn read_all(dir: &Path) -> Result<Vec<File>, Unreadable> {
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(dir).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(dir).to_owned();
            Unreadable(
                path,
                error.into_io_error().unwrap_or_else(|| io::Error::other("a circle of links")),
            )
        })?;
        let (path, ends) = (entry.path(), ["v", "sv", "vh", "svh"]);
        if path.extension().is_some_and(|end| ends.iter().any(|it| end == *it)) && path.is_file() {
            let text = crate::read(path).map_err(|error| Unreadable(path.into(), error))?;
            let parts =
                path.strip_prefix(dir).unwrap_or(path).iter().map(|it| it.to_string_lossy());
            files.push(File::new(
                parts.collect::<Vec<_>>().join("/"),
                &crate::verilog::narrowed(&text),
            ));
        }
    }
    Ok(files)
}

impl File {
    fn new(name: String, text: &[u8]) -> Self {
        let (mut declares, mut mentions, mut includes) =
            (BTreeSet::new(), BTreeSet::new(), Vec::new());
        let is_kept =
            |token: &&[u8]| !is_blank(token) && !matches!(*token, b"automatic" | b"static");
        let mut before = &b""[..];
        for token in tokens(text).filter(is_kept) {
            match (before, token) {
                (b"`include", [b'"', path @ .., b'"']) => {
                    includes.extend(path.rsplit(|&byte| byte == b'/').next().map(<[u8]>::to_vec));
                }
                (b"`define", _) => _ = declares.insert([b"`", token].concat()),
                // This is a port's name or a member's, and not a module's.
                (b".", _) => {}
                _ if DECLARING.contains(&before) && is_word(token[0]) => {
                    _ = declares.insert(token.to_vec())
                }
                _ if is_word(token[0]) || token[0] == b'`' => _ = mentions.insert(token.to_vec()),
                _ => {}
            }
            before = token;
        }
        Self { name, declares, mentions, includes }
    }

    fn is_source(&self) -> bool {
        self.name.ends_with('v')
    }

    fn includes(&self, other: &Self) -> bool {
        let last = other.name.rsplit('/').next().unwrap_or_default();
        self.includes.iter().any(|name| name == last.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_top_module_needs_is_found_and_packages_come_first() {
        let dir = tempfile::tempdir().expect("there is room");
        std::fs::create_dir(dir.path().join("rtl")).expect("there is room");
        let write = |name: &str, text: &str| {
            std::fs::write(dir.path().join(name), text).expect("there is room")
        };
        write(
            "a_top.sv",
            "`include \"inner.v\"\nmodule top; import sizes::*; part p (.unused(`ON)); // bench\nendmodule",
        );
        write("inner.v", "module inner; leaf l (); endmodule");
        write("leaf.v", "module leaf; endmodule");
        write("macros.v", "`define ON 1");
        write("rtl/part.v", "module automatic part; inner i (); endmodule");
        write("sizes.sv", "package sizes; endpackage");
        write("bench.v", "module bench; top t (); endmodule module unused; endmodule");
        let found = |top, listed: &[String]| {
            needed_by(top, dir.path(), listed).map_err(|it| it.1.to_string())
        };
        let expected =
            ["leaf.v", "macros.v", "rtl/part.v", "sizes.sv", "a_top.sv"].map(String::from);
        assert_eq!(found("top", &[]), Ok(expected.to_vec()));

        write("netlist.v", "module top; endmodule");
        assert!(
            found("top", &[])
                .is_err_and(|it| it.contains("both \"a_top.sv\" and \"netlist.v\" declare top"))
        );
        assert_eq!(found("top", &expected), Ok(expected.to_vec()));
        assert!(found("tip", &[]).is_err_and(|it| it.contains("module tip; they have top, bench")));
    }
}
