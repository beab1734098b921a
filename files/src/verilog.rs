//! A design's Verilog with every file that it reads, under names that are safe in any tool.
//!
//! Tools run in a work folder and their results are cached. So each file that an `` `include `` or
//! a `$readmem` names is copied in and counted in the cache key, and the name is rewritten to match.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::tokens::{is_blank, is_word, tokens};

/// A file, and why it cannot be part of a design.
#[derive(Debug)]
pub struct Unreadable(pub PathBuf, pub io::Error);

fn at(path: &Path) -> impl FnOnce(io::Error) -> Unreadable + '_ {
    move |cause| Unreadable(path.into(), cause)
}

/// A top module, its sources, and the files that they read.
#[derive(Clone)]
pub struct Verilog {
    top: String,
    /// The sources, and then the files that they read.
    files: Vec<File>,
    sources: usize,
    /// The folder that relative names start from, if anything opens a file while it runs.
    root: Option<PathBuf>,
    /// Some file is named through a macro or a parameter, so there may be files that we missed.
    is_open_ended: bool,
}

#[derive(Clone)]
struct File {
    /// Its path in the work folder.
    staged: String,
    origin: PathBuf,
    text: Vec<u8>,
}

impl Verilog {
    /// `sources` are named relative to `root`, and need not be on the disk. A file that they name
    /// is looked for in `root`, and beside the file that names it. Its modules keep their names.
    pub fn gather<'a>(
        top: &str,
        sources: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        root: &Path,
    ) -> Result<Self, Unreadable> {
        if top.is_empty() || !top.bytes().all(is_word) {
            return Err(at(Path::new(top))(io::Error::other("not a module's name")));
        }
        let root = std::path::absolute(root).map_err(at(root))?;
        let (top, files) = (top.to_owned(), Vec::new());
        let mut design = Self { top, files, sources: 0, root: None, is_open_ended: false };
        for (name, text) in sources {
            design.add(name, root.join(name), text);
            design.sources += 1;
        }
        // A name that is passed on indirectly may stand in any file, even one that is done already.
        let mut texts = Vec::new();
        while texts.len() < design.files.len() {
            let was_open_ended = design.is_open_ended;
            texts.push(design.follow_names(texts.len(), &root)?);
            if design.is_open_ended != was_open_ended {
                texts.clear();
            }
        }
        design.files.iter_mut().zip(texts).for_each(|(file, text)| file.text = text);
        Ok(design)
    }

    fn add(&mut self, name: &str, origin: PathBuf, text: &[u8]) -> usize {
        let mut name = plain(name);
        while self.files.iter().any(|file| file.staged == format!("src/{name}")) {
            name.insert(0, '_');
        }
        let text = narrowed(text);
        self.files.push(File { staged: format!("src/{name}"), origin, text });
        self.files.len() - 1
    }

    /// Adds the files that one file names, and gives its text with the names of their copies.
    fn follow_names(&mut self, index: usize, root: &Path) -> Result<Vec<u8>, Unreadable> {
        let File { origin, text, .. } = self.files[index].clone();
        let (mut rewritten, mut reader) = (Vec::with_capacity(text.len()), &b""[..]);
        for token in tokens(&text) {
            let is_read = matches!(reader, b"`include" | b"$readmemh" | b"$readmemb");
            let mut staged = None;
            match token {
                [b'"', name @ .., b'"']
                    if is_read || (self.is_open_ended && reader != b"$fopen") =>
                {
                    staged = self.stage_named(name, &origin, root)?;
                }
                b"$readmemh" | b"$readmemb" | b"$fopen" => self.root = Some(root.into()),
                _ => {}
            }
            rewritten.extend(staged.as_ref().map_or(token, String::as_bytes));
            if !is_blank(token) && token != b"(" {
                self.is_open_ended |= is_read && token[0] != b'"';
                reader = token;
            }
        }
        Ok(rewritten)
    }

    /// The quoted path of a named file's copy. With no such file, the tool will say what is missing.
    fn stage_named(
        &mut self,
        name: &[u8],
        by: &Path,
        root: &Path,
    ) -> Result<Option<String>, Unreadable> {
        let name = &crate::platform::path_from(name);
        let places = [root, by.parent().unwrap_or(root)].map(|folder| folder.join(name));
        let mut found =
            places.iter().flat_map(|path| path.canonicalize()).filter(|it| it.is_file());
        let Some(path) = found.next() else { return Ok(None) };
        if let Some(other) = found.find(|other| *other != path) {
            let cause = format!("{name:?} could mean {path:?} or {other:?}; rename one of them");
            return Err(at(by)(io::Error::other(cause)));
        }
        let known = (self.sources..self.files.len()).find(|&k| self.files[k].origin == path);
        let index = match known {
            Some(index) => index,
            None => {
                let text = crate::read(&path).map_err(at(&path))?;
                self.add(&name.to_string_lossy(), path, &text)
            }
        };
        Ok(Some(format!("\"{}\"", self.files[index].staged)))
    }

    /// Yosys lets a library cell such as `LUT4` replace a module of that name, and Verilator keeps
    /// `TOP` for itself. All such names start with a capital letter, so those get a prefix.
    pub fn with_safe_names(mut self) -> Self {
        let mut names = HashSet::new();
        for file in &self.files {
            let words: Vec<_> = tokens(&file.text).filter(|token| !is_blank(token)).collect();
            let declared = words.windows(2).filter(|pair| pair[0] == b"module").map(|pair| pair[1]);
            let clashing = |name: &&[u8]| name[0].is_ascii_uppercase();
            names.extend(declared.filter(clashing).map(<[u8]>::to_vec));
        }
        let prefix = |token: &[u8]| if names.contains(token) { &b"mqqsig_"[..] } else { b"" };
        let rename = |token: &[u8]| [prefix(token), token].concat();
        if !names.is_empty() {
            self.files
                .iter_mut()
                .for_each(|it| it.text = tokens(&it.text).flat_map(rename).collect());
            self.top = String::from_utf8_lossy(&rename(self.top.as_bytes())).into();
        }
        self
    }

    /// A name such as `a.b` that stands both as an escaped name and as a path. Yosys takes the two for
    /// one wire, and a simulator does not.
    pub fn escaped_path(&self) -> Option<String> {
        let all = || self.files.iter().flat_map(|file| tokens(&file.text));
        let escaped = all().filter_map(|token| token.strip_prefix(b"\\"));
        let mut dotted = escaped.filter(|name| name.contains(&b'.')).peekable();
        dotted.peek()?;
        let plain: Vec<_> = all().filter(|token| !is_blank(token) && token[0] != b'\\').collect();
        let plain = String::from_utf8_lossy(&plain.concat()).into_owned();
        let dotted: HashSet<_> = dotted.map(String::from_utf8_lossy).collect();
        dotted.into_iter().filter(|name| plain.contains(&**name)).min().map(String::from)
    }

    /// The top module, as the tools know it.
    pub fn top(&self) -> &str {
        &self.top
    }

    /// Its part of a cache key. Where a file may have been missed, the key never comes again.
    pub fn key(&self) -> Vec<u8> {
        let once = self.is_open_ended.then(|| (SystemTime::now(), std::process::id()));
        let mut key = format!("{} {} {once:?}", self.top, self.sources).into_bytes();
        for File { staged, text, .. } in &self.files {
            key.extend(format!(" {staged} {} ", text.len()).bytes().chain(text.iter().copied()));
        }
        key
    }

    /// Each file's path in a work folder, and its content.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files.iter().map(|file| (&*file.staged, &*file.text))
    }

    /// The paths of the sources among them, which need no quoting in a script.
    pub fn sources(&self) -> Vec<&str> {
        self.files().take(self.sources).map(|file| file.0).collect()
    }

    /// The command by which Yosys reads the sources. It elaborates no module until `hierarchy` needs it.
    pub fn yosys_command(&self) -> String {
        let sources = self.sources();
        let language = if sources.iter().any(|it| it.ends_with(".sv")) { " -sv" } else { "" };
        format!("read_verilog -defer{language} {}", sources.join(" "))
    }

    /// For a simulator, which opens files as it runs: the folder for relative names, and the
    /// content under each rewritten name. `None` if it opens none.
    pub fn run_time_files(&self) -> Option<(&Path, impl Iterator<Item = (&str, &[u8])>)> {
        Some((self.root.as_deref()?, self.files().skip(self.sources)))
    }
}

/// A text as the tools can read it. Editors on Windows add a byte-order mark, and its PowerShell writes UTF-16.
pub(crate) fn narrowed(text: &[u8]) -> Vec<u8> {
    match encoding_rs::Encoding::for_bom(text) {
        Some((encoding, _)) => encoding.decode(text).0.into_owned().into_bytes(),
        None => text.to_vec(),
    }
}

/// A file name that means nothing special to any tool.
fn plain(name: &str) -> String {
    let keep = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
    let name: String = name.chars().map(keep).collect();
    name[name.len().saturating_sub(200)..].into()
}
