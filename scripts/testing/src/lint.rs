//! What the emitted Verilog guarantees, as checks on its text and as runs of three tools.

use std::fs;
use std::path::Path;
use std::process::Command;

use mqqsig_hdl::Source;
use mqqsig_toolchain::{VERILATOR, WorkDir};

/// Checks every file in a bundle.
pub fn text(dir: &Path, top: &str) {
    let paths = fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.collect();
    for path in &paths {
        let text = fs::read_to_string(path).unwrap();
        assert!(text.is_ascii(), "{path:?}");
        assert_eq!(text.lines().find(|line| line.len() > 200), None, "{path:?}");
    }
    for path in paths.iter().filter(|path| path.extension().is_some_and(|end| end == "v")) {
        let (text, name) =
            (fs::read_to_string(path).unwrap(), path.file_stem().unwrap().to_str().unwrap());
        let modules: Vec<_> = text
            .lines()
            .filter_map(|line| line.strip_prefix("module ")?.split([' ', ';']).next())
            .collect();
        assert_eq!(modules, [name]);
        assert!(name.starts_with(top), "{name}");
        for line in text.lines() {
            for (at, _) in line.match_indices('\'') {
                let width = line[..at].rsplit(|c: char| !c.is_ascii_digit()).next().unwrap();
                assert!(width.parse().unwrap_or(0) <= 512, "{name}: {line}");
            }
        }
        assert!(text.contains("\n`timescale 1ns / 1ps\n`default_nettype none\n"), "{name}");
        assert!(text.ends_with("\n`default_nettype wire\n"), "{name}");
        assert!(text.contains("Gligoroski") && text.contains("MQQ-SIG is broken"), "{name}");
        assert!(!text.contains("lint_off") && !text.contains("$readmem"), "{name}");
        // Yosys alone knows these attributes without a value.
        assert!(!text.contains("keep_hierarchy *)") && !text.contains("no_rw_check *)"), "{name}");
        // Only a ROM's contents may hang on initial values.
        if !name.ends_with("_tb") {
            let code = text.lines().map(|line| line.split("//").next().unwrap().trim());
            let is_initial = |line: &&str| {
                line.starts_with("initial") || line.starts_with("reg") && line.contains('=')
            };
            assert!(
                code.filter(is_initial).all(|line| line.starts_with("initial words[")),
                "{name}"
            );
        }
    }
}

/// Under their own names, since Verilator checks those against the modules'.
fn staged(sources: &[Source]) -> (WorkDir, Vec<&str>) {
    let work = WorkDir::new("lint").unwrap();
    sources.iter().for_each(|source| work.write(&source.name, &source.text).unwrap());
    (work, sources.iter().map(|source| source.name.as_str()).collect())
}

/// Verilator and Icarus have nothing to say, with all warnings on.
pub fn simulators(sources: &[Source], top: &str) {
    let (work, files) = staged(sources);
    let args = ["--lint-only", "-Wall", "--top-module", top];
    let log = work.run(VERILATOR, &[&args[..], &files].concat()).unwrap_or_else(|error| {
        let mqqsig_toolchain::Error::Failed { log, .. } = &error else { panic!("{error}") };
        panic!("{}", fs::read_to_string(log).unwrap())
    });
    assert!(!fs::read_to_string(log).unwrap().contains("%Warning"));

    let mut icarus = Command::new("iverilog");
    icarus.args(["-g2005", "-Wall", "-t", "null", "-s", top]).args(files).current_dir(work.path());
    let output = icarus.output().expect("iverilog is missing; scripts/test installs it");
    let said = String::from_utf8_lossy(&output.stderr) + String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && said.is_empty(), "{said}");
}

/// Yosys finds no unknown module, loop, latch or undriven wire, and gives no warning.
pub fn yosys(sources: &[Source], top: &str) {
    let (work, files) = staged(sources);
    let script = format!(
        "read_verilog {}\nhierarchy -check -top {top}\nproc\nflatten\ncheck -assert\nselect -assert-none t:$dlatch\n",
        files.join(" ")
    );
    let log = fs::read_to_string(work.yosys(&script).unwrap()).unwrap();
    assert_eq!(log.lines().filter(|line| line.contains("Warning")).collect::<Vec<_>>(), [""; 0]);
}
