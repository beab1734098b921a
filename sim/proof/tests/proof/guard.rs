//! The simulation that guards the proof.

use mqqsig_hdl::Architecture::{Compact, Factored, Runtime};
use mqqsig_hdl::HashArch::Basic;
use mqqsig_hdl::Wrapper::Wishbone;
use mqqsig_model::{Key, Params};
use mqqsig_proof::Verdict::Wrong;

use crate::cores::{Core, hashed, signer, wrapped};

#[test]
fn a_wrong_sum_is_wrong_with_its_message_on_the_first_line() {
    let core = signer((Basic, 2, 64)).replaced("dut_add.v", "x + y;", "x ^ y;").guarded();
    let report = core.is_refused(Wrong, "fails: a result is wrong");
    let (text, failing) = (report.to_string(), report.counterexample.unwrap());
    assert!(text.lines().next().unwrap().contains(&failing.input), "{text}");
    assert!(text.contains("\n  message ") && !text.contains("limit") && failing.alone, "{text}");
    let digest = core.secret.params().digest(&hex::decode(failing.input).unwrap());
    assert_eq!(failing.expected, hex::encode(core.secret.sign_digest(&digest).unwrap()));
    assert!(failing.found != failing.expected && failing.found.len() == 40, "{text}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn what_the_proof_does_not_cover_is_still_sampled() {
    let core = Core::new(Compact);
    let hangs = core.replaced("dut_compact.v", " || (dropping && ends)", "");
    hangs.is_proved();
    hangs.guarded().is_refused(Wrong, "fails: the core hangs");
    let late = core.with_manifest("\"latency\": 43", "\"latency\": 42");
    late.is_proved();
    late.guarded().is_refused(Wrong, "fails: a result is late");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_wrapper_is_sampled_too() {
    let core = wrapped(Compact, Wishbone).guarded();
    let report = core.prove();
    assert!(report.proved && report.sampled[1].starts_with("dut_wb around it"), "{report}");
    assert!(report.claims.iter().all(|claim| !claim.contains("Verilator")), "{report}");
    core.replaced("dut_registers.v", "frame_data <= word", "frame_data <= ~word")
        .is_refused(Wrong, "fails: in dut_wb, ");
}

#[test]
#[ignore = "a minute"]
fn a_public_key_is_enough() {
    let report = hashed(Factored, Params::default(), (Basic, 1, 32)).guarded().prove();
    assert!(report.proved && report.sampled[1].starts_with("no signature was valid"), "{report}");

    let mut core = Core::new(Runtime).guarded();
    core.key = Key::Public(core.secret.public_key_fast());
    core.replaced("dut_runtime.v", "sum ^ addend", "sum | addend")
        .is_refused(Wrong, "a result is wrong");
}
