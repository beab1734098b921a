//! Runs the `mqqsig` binary in a scratch folder.
#![allow(dead_code, reason = "each test crate uses a part")]
#![allow(clippy::unwrap_used)]

use std::io::{Seek, Write};
use std::ops::Deref;
use std::process::Command;

use mqqsig_testing::Folder;
pub use mqqsig_testing::Run;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mqqsig");

pub struct Scratch(Folder);

impl Deref for Scratch {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(Folder::default())
    }

    /// A folder with the seeded pair `alice.key` and `alice.pub`: profile `2010`, n = 160.
    pub fn with_key() -> Self {
        let scratch = Self::new();
        scratch.run("keygen --out alice --seed alice").ok();
        scratch
    }

    /// `mqqsig` with the words of `line`. Add more to it, and pass it to [`Run::of`].
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.path("")).args(line.split_whitespace());
        command
    }

    /// Runs `mqqsig` with the words of `line`.
    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// The same, with further arguments that are not split.
    pub fn run_with(&self, line: &str, more: &[&str]) -> Run {
        Run::of(self.command(line).args(more))
    }

    /// The same, with bytes on standard input.
    pub fn pipe(&self, input: impl AsRef<[u8]>, line: &str) -> Run {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_ref()).unwrap();
        file.rewind().unwrap();
        Run::of(self.command(line).stdin(file))
    }

    /// Runs a line of `sh`, in which `"$MQQSIG"` is the binary.
    pub fn shell(&self, script: &str) -> Run {
        let mut command = Command::new("sh");
        Run::of(command.current_dir(self.path("")).env("MQQSIG", BINARY).args(["-c", script]))
    }
}
