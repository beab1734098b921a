//! Liberty libraries, and what Yosys and OpenSTA make of a circuit in one.
#![allow(clippy::unwrap_used)]

mod figures;
mod files;
mod properties;

use std::fs;
use std::process::Command;

use mqqsig_chip::liberty::{Error, Library};
use mqqsig_chip::{Circuit, map_to_gates, time};
use mqqsig_toolchain::verilog::Verilog;
use serde_json::{Value, json};
use tempfile::TempDir;

/// A made-up library, with round figures.
const TINY: &str = include_str!("tiny.lib");

/// [`TINY`] with its one `old` replaced.
#[track_caller]
fn tiny_with(old: &str, new: &str) -> String {
    assert_eq!(TINY.matches(old).count(), 1, "{old}");
    TINY.replace(old, new)
}

/// A folder that starts with `tiny.lib`, and a module `mqqsig_signer` to map.
struct Folder {
    dir: TempDir,
    design: Verilog,
}

impl Folder {
    fn with(verilog: &str) -> Self {
        let dir = TempDir::new().unwrap();
        let folder = Self { design: Verilog::single("mqqsig_signer", verilog), dir };
        folder.write("tiny.lib", TINY);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.dir.path().join(name), content).unwrap();
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.dir.path().join(name)).unwrap()
    }

    /// Runs a line of `sh` that must succeed, and gives what it prints.
    fn shell(&self, script: &str) -> String {
        let run = Command::new("sh").args(["-c", script]).current_dir(&self.dir).output().unwrap();
        assert!(run.status.success(), "{run:?}");
        String::from_utf8(run.stdout).unwrap()
    }

    /// `line` has the files' names, and then any number of `--dont-use PATTERN`.
    fn load(&self, line: &str) -> Result<Library, Error> {
        let mut parts = line.split("--dont-use");
        let names = parts.next().unwrap().split_whitespace();
        let paths: Vec<_> = names.map(|name| self.dir.path().join(name)).collect();
        Library::load(&paths, &parts.map(|it| it.trim().parse().unwrap()).collect::<Vec<_>>())
    }

    /// The error for a library that must be refused, which has each of `words`.
    #[track_caller]
    fn refuses(&self, line: &str, words: &[&str]) -> String {
        let error = self.load(line).err().expect("it is refused").to_string();
        assert!(words.iter().all(|word| error.contains(word)), "{words:?}: {error}");
        error
    }
}

/// Every figure of the folder's module, with the power at 1,000 MHz. It leaves `netlist.v` and `timed.v` in the folder.
fn measure(folder: &Folder, line: &str) -> Value {
    let library = folder.load(line).unwrap();
    let gates = map_to_gates(&folder.design, &library).unwrap();
    let timing = time(&folder.design, &library).unwrap();
    for (name, mapped) in [("netlist.v", &gates), ("timed.v", &timing.gates)] {
        folder.write(name, fs::read(mapped.folder.join(name)).unwrap());
    }
    let mut circuit = Circuit::new(&timing).unwrap();
    (0..100).for_each(|_| circuit.tick());
    // At that clock, a picojoule a clock is a milliwatt.
    let milliwatts = circuit.picojoules() / 100.0 + circuit.leakage_mw();
    json!({
        "library": library.name,
        "unused_cells": library.left_out,
        "flip_flop": { "name": library.flip_flop.name },
        "cell_counts": gates.counts,
        "area": gates.area,
        "period_ns": timing.period_ns,
        "critical_path": timing.critical_path,
        "power_mw": (1e6 * milliwatts).round() / 1e6,
    })
}
