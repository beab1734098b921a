//! A design as the tools get it: every file that they read, under names that are safe in any script.
//!
//! Tools run in a work folder and their results are cached, so each file is copied in and counted in
//! the cache key. `mqqsig-frontend` makes a design from a bundle.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::LazyLock;

use mqqsig_constraints::flow::Flow;
use regex::bytes::{Captures, Regex};

/// The file in a work folder that sets the top module's parameters, for `-f` of Verilator or slang.
pub const PARAMETERS: &str = "src/parameters.f";

/// Let slang take what the other tools take. Assertions and delays are no part of a circuit.
const SLANG: &str = "read_slang -j 1 --single-unit --compat vcs --timescale 1ns/1ps --ignore-timing \
    --ignore-assertions --allow-dup-initial-drivers --allow-multi-driven-locals --unroll-limit 1000000 \
    --max-constexpr-steps 100000000";

/// A top module, its sources, and the files that they read.
#[derive(Clone)]
pub struct Verilog {
    /// The top module, as the tools know it.
    pub top: String,
    /// In the order in which they are read. None of them includes another file.
    pub sources: Vec<File>,
    /// What `$readmemh` and `$readmemb` read. The sources name these files by their staged paths.
    pub data: Vec<File>,
    /// Modules that take the place of their namesakes in `sources`, where the block RAM is an ECP5's.
    pub for_ecp5: Vec<File>,
    /// The folder that relative names start from, if anything opens a file while it runs.
    pub root: Option<PathBuf>,
    /// Literals for parameters of the top module, by name.
    pub parameters: BTreeMap<String, String>,
    /// How Yosys reads the sources.
    pub reader: Reader,
    /// Whether any source is not as mqqsig generated it.
    pub is_foreign: bool,
}

/// One file of a design.
#[derive(Clone)]
pub struct File {
    /// Its path in a work folder, which is under `src/` and needs no quoting.
    pub staged: String,
    /// Its path as the user knows it.
    pub name: String,
    /// Its content.
    pub text: Vec<u8>,
}

/// Yosys's front ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    /// `read_verilog`.
    Verilog,
    /// `read_verilog -sv`, which knows a part of SystemVerilog.
    SystemVerilog,
    /// `read_slang`, which not every Yosys has.
    Slang,
    /// The same, with each array made of registers or constants, unless an attribute asks for a memory.
    SlangFlat,
}

/// Why some Verilog is not one well-defined circuit. Files have the paths that the user knows.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Fault {
    #[error("no {place} has the module {top}; they have {others}")]
    NoTop { place: &'static str, top: String, others: String },
    #[error(
        "both {one} and {other} declare {name}; name the sources in `adopt --file-list`, \
         with only one of those two"
    )]
    TwoDeclarations { name: String, one: String, other: String },
    #[error(
        "{user} needs the macro {name}, and {one} and {other} define it differently; \
         choose with `adopt --file-list`, or `adopt --define`"
    )]
    TwoDefinitions { name: String, user: String, one: String, other: String },
    #[error(
        "{definer} defines {name}, so {user} is one circuit if {definer} is read before it and another if not; \
         choose with `adopt --file-list`, or `adopt --define`"
    )]
    StrayMacro { name: String, definer: String, user: String },
    #[error(
        "the macros that other sources leave behind change {user}; give their order with `adopt --file-list`"
    )]
    Order { user: String },
    #[error("{by}: {name:?} could mean {one} or {other}; {cure}")]
    TwoFiles { by: String, name: String, one: String, other: String, cure: &'static str },
    #[error("{by}: there is no file {name:?} to include; {cure}")]
    NoFile { by: String, name: String, cure: &'static str },
    #[error("{place}: {cause}")]
    Invalid { place: String, cause: String },
    #[error(
        "{signal} has two drivers, which simulators and synthesis resolve differently; \
         assign it in one always block or one assign"
    )]
    TwoDrivers { signal: String },
}

/// A path as a `` `line `` directive can have it. Verilator 5.006 would end it at a space, and Yosys cannot
/// read back a netlist that is not ASCII. So `my rtl/a.v` becomes `my~~20rtl/a.v`.
pub fn encoded_path(path: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"._-/".contains(&byte) {
        true => char::from(byte).into(),
        false => format!("~~{byte:02x}"),
    };
    path.bytes().map(encode).collect()
}

/// A tool's words, with each [`encoded_path`] as the user knows it.
pub fn with_plain_paths(text: &str) -> String {
    static BYTE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("~~([0-9a-f]{2})").expect("it is valid"));
    let decode = |found: &Captures| hex::decode(&found[1]).unwrap_or_default();
    String::from_utf8_lossy(&BYTE.replace_all(text.as_bytes(), decode)).into_owned()
}

impl Verilog {
    /// A design of one source that reads no other file.
    pub fn single(top: &str, text: impl Into<Vec<u8>>) -> Self {
        let name = format!("{top}.v");
        Self {
            top: top.into(),
            sources: vec![File { staged: format!("src/{name}"), name, text: text.into() }],
            data: Vec::new(),
            for_ecp5: Vec::new(),
            root: None,
            parameters: BTreeMap::new(),
            reader: Reader::Verilog,
            is_foreign: true,
        }
    }

    /// The files whose modules take the place of their namesakes in this flow.
    pub fn overrides(&self, flow: &Flow) -> &[File] {
        if flow.has_dp16kd { &self.for_ecp5 } else { &[] }
    }

    /// Its part of a cache key.
    pub fn key(&self) -> Vec<u8> {
        let mut key = (self.synthesis_command() + &self.parameter_flags()).into_bytes();
        for File { staged, text, .. } in self.sources.iter().chain(&self.data) {
            key.extend(format!(" {} {staged} {} ", self.top, text.len()).bytes());
            key.extend(text);
        }
        key
    }

    pub(crate) fn source_paths(&self) -> Vec<&str> {
        self.sources.iter().map(|file| &*file.staged).collect()
    }

    /// The content of [`PARAMETERS`]. A value may be a secret key, so it stays off the command line.
    pub(crate) fn parameter_flags(&self) -> String {
        let escape = |c: char| {
            if c.is_ascii_punctuation() || c == ' ' { format!("\\{c}") } else { c.into() }
        };
        let flag = |(name, value): (&String, &String)| {
            format!("-G{name}={}\n", value.chars().map(escape).collect::<String>())
        };
        self.parameters.iter().map(flag).collect()
    }

    /// The commands by which Yosys reads the sources. A module may stay unelaborated until `hierarchy` needs it.
    pub fn yosys_command(&self) -> String {
        let (top, sources) = (&self.top, self.source_paths().join(" "));
        let slang = |flag| format!("{SLANG}{flag} -f {PARAMETERS} --top {top} {sources}");
        let language = match self.reader {
            Reader::Slang => return slang(""),
            Reader::SlangFlat => return slang(" --no-implicit-memories"),
            Reader::SystemVerilog => " -sv",
            Reader::Verilog => "",
        };
        let set = self.parameters.iter().map(|(name, value)| format!(" -set {name} {value}"));
        let set: String = set.collect();
        let set = if set.is_empty() { set } else { format!("\nchparam{set} {top}") };
        format!("read_verilog -defer{language} {sources}{set}")
    }

    /// The same, without the cells of a `$display` or an assertion, which no device has.
    pub fn synthesis_command(&self) -> String {
        self.synthesis_command_with(&[])
    }

    /// The same, where the modules in these files take the place of their namesakes.
    pub(crate) fn synthesis_command_with(&self, overrides: &[File]) -> String {
        let overwrite = |file: &File| format!("\nread_verilog -defer -overwrite {}", file.staged);
        let read = self.yosys_command() + &overrides.iter().map(overwrite).collect::<String>();
        match self.is_foreign {
            true => format!("{read}\nhierarchy -top {}\nproc\n{DELETE_CHECKS}", self.top),
            false => read,
        }
    }
}

pub(crate) const DELETE_CHECKS: &str = "delete t:$print t:$check";
