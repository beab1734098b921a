//! `scripts/mutate` itself, on faults whose fate is known.

use crate::common::{Run, Scratch};

const LINE: &str = "- if (s_ready) m_valid <= s_valid && count == 2'd3;";
/// No count of two bits is more than three.
const HARMLESS: &str = "if (s_ready) m_valid <= s_valid && count >= 2'd3;";
const HARMFUL: &str = "if (s_ready) m_valid <= s_valid && count == 2'd2;";

/// A copy of the script and of the Verilog, with no reasons.
fn checkout() -> Scratch {
    let (scratch, root) = (Scratch::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let copy = "mkdir scripts hdl-gen; cp -r \"$1/scripts/mutation\" scripts; \
        cp -r \"$1/hdl-gen/verilog\" hdl-gen; : > scripts/mutation/survivors.txt";
    scratch.shell(&format!("set -e -- '{root}'; {copy}")).ok();
    scratch
}

fn mutate(scratch: &Scratch, words: &str) -> Run {
    scratch.shell(&format!("PYTHONPATH=scripts python3 -m mutation {words}"))
}

fn name_of(scratch: &Scratch, wrong: &str) -> String {
    let list = mutate(scratch, "gather --list --share 1").ok().stdout;
    list.lines().find(|line| line.ends_with(wrong)).expect("it is a fault")[..8].into()
}

#[track_caller]
fn says(run: Run, words: &str) {
    assert!((run.stdout.clone() + &run.stderr).contains(words), "{run:?}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_survivor_needs_a_reason_and_a_reason_needs_a_survivor() {
    let scratch = checkout();
    let [harmless, harmful] = [HARMLESS, HARMFUL].map(|it| name_of(&scratch, it));
    let both = format!("gather --core compact-32 --fault {harmless} --fault {harmful}");
    let explain = |faults: &str| {
        let text = format!("gather.v\n{LINE}\n+ {HARMLESS}\n{faults}harmless: a test\n");
        scratch.write("scripts/mutation/survivors.txt", text);
    };

    let run = mutate(&scratch, &both).exits(1);
    assert!(!run.stdout.contains(&harmful), "{run:?}");
    says(run, &format!("{harmless} survives at gather.v"));

    explain("");
    let table = mutate(&scratch, &both).ok().stdout;
    let score: Vec<_> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(score, ["all", "2", "1", "1", "0", "0", "0"]);

    explain(&format!("+ {HARMFUL}\n+ assign m_last = 1'b0;\n"));
    let run = mutate(&scratch, &both).exits(1);
    assert!(run.stdout.contains(&format!("since it is caught\n{LINE}\n+ {HARMFUL}")), "{run:?}");
    says(run, "since no such fault can be made");
}

/// This solver crashes on each question that the right core has not left in the cache.
#[test]
#[ignore = "a minute"]
fn a_solver_that_crashes_catches_nothing() {
    let scratch = checkout();
    let list = mutate(&scratch, "^split --list --share 1").ok().stdout;
    let fault =
        &list.lines().find(|line| line.contains("state >> 1 == HASHING >> 1")).unwrap()[..8];
    let doctor = scratch.run("doctor --json").json().to_string();
    let z3 = doctor.split('"').find(|text| text.ends_with("/z3")).unwrap();
    let crash = scratch.path("crash").display().to_string();
    let version = "[ \"$1\" != --version ]";
    scratch.write(
        "z3",
        format!("#!/bin/sh\n{version} && [ -e '{crash}' ] && kill -SEGV $$\nexec '{z3}' \"$@\"\n"),
    );
    let run = |words: &str| {
        let tools = "chmod +x z3; export MQQSIG_CACHE_DIR=$PWD/cache MQQSIG_VERILATOR=./none MQQSIG_Z3=$PWD/z3 PYTHONPATH=scripts";
        scratch.shell(&format!("{tools}; {words}"))
    };
    mutate(&scratch, &format!("--prove --core basic --fault {fault} --write core")).ok();
    scratch.run("generate verifier core/mutant.key --arch streamed --input message --name mutant --out right").ok();
    run("\"$MQQSIG\" prove right --key core/mutant.key; touch crash").ok();
    let run = run(&format!("python3 -m mutation --prove --core basic --fault {fault}")).exits(1);
    says(run, &format!("{fault} got no answer from the proof"));
}

#[test]
fn a_fault_becomes_a_plain_bundle_with_one_wrong_line() {
    let scratch = checkout();
    mutate(&scratch, &format!("--fault {} --write core", name_of(&scratch, HARMFUL))).ok();
    scratch
        .run("generate signer core/mutant.key --arch compact --bus-width 32 --name mutant --out right")
        .ok();
    let spoiled = scratch.text("right/mutant_gather.v").replace(&LINE[2..], HARMFUL);
    assert_eq!(scratch.text("core/mutant_gather.v"), spoiled);
    says(scratch.run("simulate core --key core/mutant.key").exits(1), "a result is early");
}

#[test]
fn a_file_that_no_core_has_or_that_the_binary_lacks_is_an_error() {
    let scratch = checkout();
    let gather = scratch.text("hdl-gen/verilog/shell/gather.v");
    scratch.write("hdl-gen/verilog/shell/orphan.v", &gather);
    says(mutate(&scratch, "orphan --core compact").exits(2), "no core has orphan.v");
    scratch.write("hdl-gen/verilog/shell/gather.v", gather.replace("2'd3", "2'b11"));
    says(mutate(&scratch, "gather --core compact-32").exits(2), "built from another gather.v");
    says(mutate(&scratch, "nothing").exits(2), "matches 'nothing'");
}
