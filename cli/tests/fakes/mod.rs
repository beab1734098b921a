//! Scripts that stand in for the tools, so that failures can be staged.
#![allow(dead_code, reason = "each test crate uses a part")]
#![allow(clippy::unwrap_used)]

use std::fs;
use std::ops::Deref;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use mqqsig_toolchain::ToolSpec;

use crate::common::{Run, Scratch};

/// For a hook: starts a child of its own, writes both process ids, and never ends.
pub const HANG: &str =
    r#"sleep 600 & echo "$$ $!" >"$FAKES/new"; mv "$FAKES/new" "$FAKES/pids"; wait"#;

/// A scratch folder with a key, a cache, and a PATH (`bin`) of fake tools and shell utilities.
pub struct Fakes(Scratch);

impl Deref for Fakes {
    type Target = Scratch;

    fn deref(&self) -> &Scratch {
        &self.0
    }
}

impl Fakes {
    pub fn new() -> Self {
        let fakes = Self(Scratch::with_key());
        fs::create_dir(fakes.path("bin")).unwrap();
        for name in ["cat", "cp", "echo", "grep", "head", "ln", "mkdir", "mv", "rm", "sed", "sleep"]
        {
            let path = std::env::var_os("PATH").unwrap();
            let found = std::env::split_paths(&path).map(|it| it.join(name)).find(|it| it.exists());
            symlink(found.unwrap(), fakes.path("bin").join(name)).unwrap();
        }
        for (name, script) in [
            ("yosys", "yosys"),
            ("verilator", "verilator"),
            ("nextpnr", "nextpnr"),
            ("z3", "z3"),
            ("bin/z3", "z3"),
            ("bin/yosys", "yosys"),
            ("bin/nextpnr-ice40", "nextpnr"),
            ("bin/nextpnr-ecp5", "nextpnr"),
            ("bin/python3", "python"),
        ] {
            fakes.link(name, script);
        }
        fakes.write("calls", "");
        fakes.write("rates", "100\n300\n126\n120\n");
        fakes.packs(600);
        fakes.netlist("compact", 500, 100);
        fakes
    }

    /// Puts one of the scripts beside this file at `name`.
    pub fn link(&self, name: &str, script: &str) {
        let script = format!("{}/tests/fakes/{script}", env!("CARGO_MANIFEST_DIR"));
        symlink(script, self.path(name)).unwrap();
    }

    /// Puts a shell script at `name`.
    pub fn script(&self, name: &str, body: &str) {
        let _ = fs::remove_file(self.path(name));
        // Written by a child: a file that this process has open cannot be run by another thread's.
        self.write("draft", format!("#!/bin/sh\n{body}\n"));
        assert!(
            Command::new("cp")
                .args([self.path("draft"), self.path(name)])
                .status()
                .unwrap()
                .success()
        );
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Sets the logic cells that nextpnr reports after packing, of 1,280.
    pub fn packs(&self, cells: u32) {
        let table = format!("Info: Device utilisation:\nInfo: \t ICESTORM_LC: {cells}/ 1280  1%\n");
        self.write("usage", table);
    }

    /// Sets what Yosys makes of an architecture.
    pub fn netlist(&self, architecture: &str, luts: usize, flip_flops: usize) {
        // Built as text, since tests are not optimised and a tree of so many cells is slow.
        let module = |flip_flops| {
            let kinds = [vec!["SB_LUT4"; luts], vec!["SB_DFF"; flip_flops]].concat();
            let cell = |(number, kind)| format!(r#""{number}": {{"type": "{kind}"}}"#);
            let cells: Vec<_> = kinds.iter().enumerate().map(cell).collect();
            format!(r#"{{"cells": {{{}}}}}"#, cells.join(", "))
        };
        // Without ports, the harness has one input register and two output registers.
        let (core, harness) = (module(flip_flops), module(flip_flops + 3));
        let modules = ["mqqsig_signer", "mqqsig_signer_axil", "mqqsig_verifier"]
            .map(|top| format!(r#""{top}": {core}, "{top}_harness": {harness}"#));
        let modules = format!(r#"{{"modules": {{{}}}}}"#, modules.join(", "));
        self.write(&format!("netlist-{architecture}.json"), modules);
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = self.0.command(line);
        for variable in ToolSpec::all()
            .iter()
            .map(|tool| tool.variable)
            .chain(["MQQSIG_PYTHON", "MQQSIG_CACHE_LIMIT"])
        {
            command.env_remove(variable);
        }
        command.env("PATH", self.path("bin")).env("FAKES", self.path(""));
        command.env("YOWASP_CACHE_DIR", self.path("yowasp"));
        command.env("MQQSIG_CACHE_DIR", "cache").env("MQQSIG_TOOLS_DIR", "tools");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// How many runs of a tool there have been, not counting versions and packing.
    pub fn calls(&self, tool: &str) -> usize {
        self.text("calls").lines().filter(|line| line.starts_with(tool)).count()
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn spawn(&self, line: &str) -> Child {
        self.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Runs until a tool reaches [`HANG`], signals `mqqsig` alone, and sees the tool's processes go.
    pub fn stop(&self, line: &str, signal: &str) -> Option<i32> {
        let mut child = self.spawn(line);
        eventually("the tool starts", || self.path("pids").exists());
        self.shell(&format!("kill -s {signal} {}", child.id())).ok();
        let status = child.wait().unwrap();
        for pid in self.text("pids").split_whitespace() {
            eventually("the tool ends", || !is_running(pid));
        }
        self.remove("pids");
        status.code()
    }
}

/// An orphan stays a zombie where nothing reaps it, as in some containers.
fn is_running(pid: &str) -> bool {
    assert!(fs::exists("/proc/self/stat").unwrap(), "these tests need /proc");
    fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

/// The limit is there only so that a failure is not a hang.
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..12_000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("never happened: {what}");
}
