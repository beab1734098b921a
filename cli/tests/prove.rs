//! `mqqsig prove`: its output and its exit status.

mod common;

use common::Scratch;
use serde_json::json;

fn with_signer() -> Scratch {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --arch compact --name dut --out core").ok();
    scratch
}

#[test]
fn says_what_is_proved_and_what_is_not() {
    let scratch = with_signer();
    let run = scratch.run("prove core --key alice.key").ok();
    assert!(
        run.stdout.starts_with("proved: dut (compact signer)\n") && run.stderr.is_empty(),
        "{run:?}"
    );
    let (claims, not_covered) = run.stdout.split_once("not covered:").unwrap();
    assert!(claims.contains("2^160 digests") && claims.contains("tlast is right"), "{run:?}");
    assert!(not_covered.contains("SYNTHESIS defined") && not_covered.contains("ROMs"), "{run:?}");
    let sampled = not_covered.split_once("sampled, which proves nothing:").unwrap().1;
    assert!(sampled.contains("the whole core in Verilator"), "{run:?}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn claims_nothing_about_ports_that_the_core_lacks() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --levels 16 --out core").ok();
    let report = scratch.run("prove core --key alice.key --json").ok().json();
    assert_eq!(report["verdict"], "proved");
    let claims = report["claims"].to_string();
    assert!(claims.contains("stays steady"), "{claims}");
    assert!(!claims.contains("tlast") && !claims.contains("frame_error"), "{claims}");
}

#[test]
fn a_bundle_stored_by_an_earlier_release_proves() {
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
    let bundle = format!("{fixtures}/bundle-format-1");
    let run = Scratch::with_key().run_with("prove --key alice.key", &[&bundle]).ok();
    assert!(run.stdout.starts_with("proved: stored (compact signer)\n"), "{run:?}");
}

#[test]
fn an_edited_core_exits_1_with_an_input_that_sign_confirms() {
    let scratch = with_signer();
    scratch.write("core/dut_mix.v", scratch.text("core/dut_mix.v").replace("in[5]", "in[6]"));
    let report = scratch.run("prove core --key alice.key --json").exits(1).json();
    let failing = &report["counterexample"];
    assert_eq!(report["proved"], false);
    assert_eq!(report["verdict"], "wrong");
    assert_ne!(failing["expected"], failing["found"]);
    let digest = failing["input"].as_str().unwrap();
    assert_eq!(
        scratch.run_with("sign alice.key --digest", &[digest]).ok().stdout.trim(),
        failing["expected"]
    );
    let run = scratch.run("prove core --key alice.key").exits(1);
    assert!(run.stdout.contains("the core is wrong") && run.stdout.contains(digest), "{run:?}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_core_that_is_proved_in_part_exits_1_with_what_was_shown() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer --arch runtime --name dut --out chip").ok();
    let text = scratch.text("chip/dut_runtime.v");
    scratch.write("chip/dut_runtime.v", text.replace("running_1", "was_running"));
    let report = scratch.run("prove chip --key alice.key --json").exits(1).json();
    assert!(report["verdict"] == "gave_up" && report["claims"] == json!([]), "{report}");
    assert!(report["shown"].to_string().contains("key_addr depend on neither"), "{report}");
    assert!(report["not_shown"].to_string().contains("gives its signature"), "{report}");
}

/// Each solver answers for its version, and then does the rest of its script.
#[test]
fn a_solver_that_crashes_or_does_not_know_proves_nothing() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --arch compact --wrapper wishbone --out core").ok();
    let prove = "chmod +x z3; MQQSIG_VERILATOR=./none MQQSIG_Z3=./z3 \"$MQQSIG\" prove core --key alice.key";
    for rest in ["kill -SEGV $$", "exit 0", "sed -un 's/^(check-sat)$/unknown/p'"] {
        let version = "[ \"$1\" != --version ] || exec echo Z3 version 9.0";
        scratch.write("z3", format!("#!/bin/sh\n{version}\n{rest}\n"));
        let run = scratch.shell(prove).exits(1);
        assert!(run.stdout.contains("in wb, yosys-smtbmc got no answer from Z3"), "{run:?}");
        assert!(
            run.stdout.contains("not shown:\n  wb: ") && run.stdout.contains("gave up"),
            "{run:?}"
        );
    }
    scratch.write("z3", "#!/bin/sh\necho Z3 version 4.8.12\n");
    scratch.shell(prove).refused(&["MQQSIG_Z3", "4.12.6 or newer"]);
}

#[test]
fn with_no_verilator_it_proves_and_says_that_the_guard_did_not_run() {
    let scratch = with_signer();
    let run =
        scratch.shell("MQQSIG_VERILATOR=./none \"$MQQSIG\" prove core --key alice.key --json");
    let report = run.ok().json();
    let sampled = report["sampled"].to_string();
    assert!(report["proved"] == true && sampled.contains("the guard did not run"), "{report}");
    assert!(sampled.contains("MQQSIG_VERILATOR"), "{report}");
}

/// A pyenv shim runs the program of its own name.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_solver_behind_a_shim_is_called_by_its_own_name() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --arch compact --wrapper wishbone --out core").ok();
    let doctor = scratch.run("doctor --json").json().to_string();
    let folder = doctor.split('"').find_map(|text| text.strip_suffix("/z3")).unwrap();
    scratch.write("z3", format!("#!/bin/sh\nexec '{folder}'/\"${{0##*/}}\" \"$@\"\n"));
    let tools = "MQQSIG_CACHE_DIR=cache MQQSIG_VERILATOR=./none MQQSIG_Z3=./z3";
    scratch.shell(&format!("chmod +x z3; {tools} \"$MQQSIG\" prove core --key alice.key")).ok();
}

/// Each solver holds a folder while it runs, and notes if another has it already.
#[test]
#[ignore = "slow: scripts/test --all"]
fn jobs_bounds_the_solvers_that_run_at_once() {
    let scratch = Scratch::with_key();
    scratch.run("generate verifier alice.pub --arch streamed --bus-width 32 --out core").ok();
    let doctor = scratch.run("doctor --json").json().to_string();
    let z3 = doctor.split('"').find(|text| text.ends_with("/z3")).unwrap();
    let here = scratch.path("").display().to_string();
    scratch.write("z3", format!(
        "#!/bin/sh\n[ \"$1\" != --version ] || exec '{z3}' --version\n\
         mkdir '{here}busy' 2>&- || : > '{here}crowded'\nsleep 0.3\nrmdir '{here}busy' 2>&-\nexec '{z3}' \"$@\"\n"
    ));
    let is_crowded = |jobs: usize| {
        let tools = format!("MQQSIG_CACHE_DIR=cache-{jobs} MQQSIG_VERILATOR=./none MQQSIG_Z3=./z3");
        scratch
            .shell(&format!(
                "chmod +x z3; {tools} \"$MQQSIG\" prove core --key alice.pub --jobs {jobs}"
            ))
            .ok();
        scratch.path("crowded").exists()
    };
    assert!(!is_crowded(1) && is_crowded(4));
    scratch.run("prove core --key alice.pub --jobs 0").refused(&["--jobs"]);
}

#[test]
fn bad_input_exits_2() {
    let scratch = with_signer();
    scratch.run("keygen --out bob --seed bob").ok();
    scratch.run("prove core --key bob.key").refused(&["bob.key", "not the bundle's key"]);
    scratch.run("prove core --key alice.pub").refused(&["alice.pub", "public key"]);
    scratch.run("prove nowhere --key alice.key").refused(&["nowhere"]);
    scratch.run("generate signer alice.key --arch lookup --out tables").ok();
    scratch
        .run("prove tables --key alice.key --mapped")
        .refused(&["--mapped", "algebraic or compact"]);

    scratch.write("core/dut_mix.v", "module (");
    let run = scratch.run("prove core --key alice.key").exits(2);
    assert!(run.stderr.contains("dut_mix.v") && run.stderr.contains("syntax error"), "{run:?}");
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_mapped_hash_is_refused() {
        let scratch = Scratch::with_key();
        scratch.run("generate signer alice.key --input message --out core").ok();
        scratch.run("prove core --key alice.key --mapped").refused(&["--mapped", "digest input"]);
    }
}
