//! A bundle's testbench in the system's Verilator, with the default optimisations that a user gets.
//! `simulate` turns one of them off, so it cannot show that Verilator gets a core right without that.

use mqqsig_model::Params;
use mqqsig_testing::{Core, Folder};

/// What `verilator --binary` would do, but unoptimised and in one unit, which takes a fifth of the time.
const COMPILE: &str = "include=$(verilator --getenv VERILATOR_ROOT)/include && \
    g++ -std=gnu++20 -w -DVL_TIME_CONTEXT -I$include -I$include/vltstd -pthread";

struct Bench(Folder);

impl Bench {
    /// Compiles Verilator's runtime, which all cores share.
    fn new() -> Self {
        let scratch = Folder::default();
        let parts = ["", "_threads", "_timing"].map(|it| format!("#include <verilated{it}.cpp>\n"));
        scratch.write("runtime.cpp", parts.concat());
        scratch.shell(&format!("{COMPILE} -c runtime.cpp")).ok();
        Self(scratch)
    }

    /// `options` starts with the architecture.
    fn generate(&self, key: &str, options: &str) {
        let bundle = Core::new(&format!("{options} --name x {key}")).bundle();
        self.0.shell("rm -rf core").ok();
        bundle.write(self.0.path("core"), false).unwrap();
    }

    /// What the testbench prints.
    fn run(&self) -> String {
        let verilate =
            "rm -rf obj_dir && verilator --cc --main --timing --top-module x_tb core/*.v";
        let gather = "printf '#include \"%s\"\\n' obj_dir/*.cpp > all.cpp";
        self.0.shell(&format!("{verilate} && {gather} && {COMPILE} all.cpp runtime.o -o tb")).ok();
        self.0.shell("ulimit -c 0; ./tb").stdout
    }

    fn passes(&self, key: &str, options: &str) {
        self.generate(key, options);
        let said = self.run();
        assert!(said.starts_with("PASS"), "{key}, {options}: {said}");
    }
}

#[test]
fn a_compact_signer_passes() {
    Bench::new().passes("--seed alice", "compact");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_factored_verifier_passes() {
    Bench::new().passes("--seed alice", "factored --levels 2");
}

#[test]
#[ignore = "builds a simulator"]
fn verilator_5_006_fails_that_verifier_once_its_inverters_are_xors() {
    let bench = Bench::new();
    bench.generate("--seed alice", "factored --levels 2");
    bench.0.shell("sed -i \"s/= 1'b1 - (\\(.*\\));/= \\1 ^ 1'b1;/\" core/*.v").ok();
    let (said, version) = (bench.run(), bench.0.shell("verilator --version").ok().stdout);
    let expected = if version.contains(" 5.006 ") { "FAIL: beat" } else { "PASS" };
    assert!(said.contains(expected), "{version}: {said}");
}

/// Each core has a key of its own.
#[test]
#[ignore = "builds 32 simulators"]
fn every_netlist_passes_for_many_keys_and_levels() {
    let (bench, levels) = (Bench::new(), [1, 2, 3, 4, 5, 6, 8, 64]);
    for (index, params) in Params::all().enumerate() {
        let cores = [
            ["compact", "lookup"][index % 2].to_owned(),
            format!("algebraic --levels {}", levels[index]),
            format!("factored --levels {}", levels[(index + 6) % 8]),
            format!("factored --levels {}", levels[(index + 1) % 8]),
        ];
        for (offset, core) in cores.iter().enumerate() {
            let (profile, bits) = (params.profile(), params.bits());
            let key = format!("--seed {index}.{offset} --profile {profile} --bits {bits}");
            bench.passes(&key, core);
        }
    }
}

#[test]
#[ignore = "builds a simulator for each"]
fn the_circuits_that_are_the_same_for_every_key_pass() {
    let bench = Bench::new();
    for (profile, core) in [
        ("2010", "runtime --input message"),
        ("supercop", "runtime"),
        ("supercop", "compact --input message --hash-rounds 4 --bus-width 64"),
        ("2010", "compact --input message --hash-arch deep --hash-rounds 4"),
        ("2010", "compact --input message --hash-arch serial"),
        ("2010", "folded --lanes 2 --input message"),
        ("2010", "streamed --lanes 2"),
        ("2010", "parallel"),
    ] {
        bench.passes(&format!("--seed alice --profile {profile}"), core);
    }
}
