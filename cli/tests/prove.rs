//! `mqqsig prove`: its output and its exit status.

mod common;

use common::Scratch;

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
    assert!(run.stdout.contains("2^160 digests") && run.stdout.contains("not covered:"), "{run:?}");
}

#[test]
fn an_edited_core_exits_1_with_an_input_that_sign_confirms() {
    let scratch = with_signer();
    scratch.write("core/dut_mix.v", scratch.text("core/dut_mix.v").replace("in[5]", "in[6]"));
    let report = scratch.run("prove core --key alice.key --json").exits(1).json();
    let failing = &report["counterexample"];
    assert_eq!(report["proved"], false);
    assert_ne!(failing["expected"], failing["found"]);
    let digest = failing["input"].as_str().unwrap();
    assert_eq!(
        scratch.run_with("sign alice.key --digest", &[digest]).ok().stdout.trim(),
        failing["expected"]
    );
    assert!(scratch.run("prove core --key alice.key").exits(1).stdout.contains(digest));
}

#[test]
fn the_hash_and_the_streamed_verifier_are_not_proved() {
    let scratch = Scratch::with_key();
    for (options, words) in
        [("signer --input message", "the hash"), ("verifier --arch streamed", "the streamed")]
    {
        scratch.run(&format!("generate {options} alice.key --out core")).ok();
        let run = scratch.run("prove core --key alice.key").exits(1);
        assert!(run.stdout.starts_with("NOT PROVED") && run.stdout.contains(words), "{run:?}");
    }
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
        .refused(&["--mapped", "algebraic and compact"]);

    scratch.write("core/dut_mix.v", "module (");
    let run = scratch.run("prove core --key alice.key").exits(2);
    assert!(run.stderr.contains("dut_mix.v") && run.stderr.contains("syntax error"), "{run:?}");
}
