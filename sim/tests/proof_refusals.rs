//! Wrong cores are refused, however rarely they are wrong, and so is what the proof cannot judge.
#![allow(clippy::unwrap_used)]

mod proof_cores;

use mqqsig_hdl::Architecture::{Algebraic, Compact, Folded};
use mqqsig_model::Params;
use mqqsig_sim::proof::{self, Options};
use proof_cores::Core;

const RARE: &str = "64'h8f3a51c6e07b29d4";
/// The same, as the first bytes of a frame.
const RARE_BYTES: &str = "d4297be0c6513a8f";

/// Few stages, so that Yosys reads it quickly.
fn wide_signer() -> Core {
    Core::with(Algebraic, Params::default(), |options| options.levels = Some(16))
}

#[test]
fn a_signer_wrong_on_one_digest_in_2_to_the_64_passes_simulation_and_is_refused() {
    let flipped = format!("(s_axis_tdata ^ {{s_axis_tdata[63:0] == {RARE}, 159'd0}})");
    let core = wide_signer().replaced("dut.v", "(s_axis_tdata)", &flipped);
    let simulated = mqqsig_sim::simulate(&core.bundle, &core.key, &Default::default(), &mut |_| ());
    assert!(simulated.unwrap().mismatch.is_none());

    let failing = core.is_refused("cap of").counterexample.unwrap();
    assert!(failing.alone && failing.input.starts_with(RARE_BYTES), "{failing:?}");
    let mut digest = hex::decode(&failing.input).unwrap();
    assert_eq!(failing.expected, hex::encode(core.secret.sign_digest(&digest).unwrap()));
    digest[19] ^= 0x80;
    assert_eq!(failing.found, hex::encode(core.secret.sign_digest(&digest).unwrap()));
}

#[test]
fn a_signer_wrong_on_one_signature_in_2_to_the_64_is_refused() {
    let logic = format!("assign m_axis_tdata = result[63:0] == {RARE} ? 160'd0 : result;");
    let failing = wide_signer().with_output(&logic).is_refused("").counterexample.unwrap();
    assert!(
        failing.expected.starts_with(RARE_BYTES) && failing.found == "00".repeat(20),
        "{failing:?}"
    );
}

#[test]
fn a_verifier_that_skips_one_comparison_is_refused() {
    let core = Core::new(Folded).replaced(
        "dut_all_zero.v",
        "|value[8*k +: 8]",
        "|(value[8*k +: 8] >> (k == 9))",
    );
    let failing = core.is_refused("invalid signature may be accepted").counterexample.unwrap();
    assert_eq!((&*failing.expected, &*failing.found), ("00", "01"));
}

#[test]
fn a_verifier_that_refuses_one_signature_in_2_to_the_64_is_refused() {
    let bad = format!(".s_bad(s_axis_tdata[63:0] == {RARE})");
    let core = Core::new(Folded).replaced("dut.v", ".s_bad(1'b0)", &bad);
    let failing = core.is_refused("").counterexample.unwrap();
    assert!(failing.input.starts_with(RARE_BYTES) && failing.found == "00", "{failing:?}");
}

#[test]
fn faults_that_need_a_history_are_refused() {
    let core = Core::new(Compact);
    let long_stall = "
        reg [9:0] stall;
        reg hit;
        always @(posedge clk) begin
            stall <= rst || !m_axis_tvalid || m_axis_tready ? 10'd0 : stall + 10'd1;
            hit <= !rst && (hit || &stall);
        end
        assign m_axis_tdata = result ^ hit;";
    core.with_output(long_stall).is_refused("differs from the model's");
    let time_bomb = "
        reg [47:0] age;
        always @(posedge clk) age <= rst ? 48'd0 : age + 48'd1;
        assign m_axis_tdata = result ^ age[47];";
    core.with_output(time_bomb).is_refused("cap of");
    let leak = "
        reg [7:0] bus;
        always @(posedge clk) bus <= s_axis_tdata;
        assign m_axis_tdata = result ^ (&bus);";
    core.with_output(leak).is_refused("can depend on another frame");
}

/// A stall must not change the order, though every signature that leaves is a right one.
#[test]
fn results_that_change_places_are_refused() {
    let stack = "
        wire inner_valid;
        reg [159:0] front, older, newer;
        reg [1:0] used;
        wire take = inner_valid && !m_axis_tready && used != 2'd3;
        assign m_axis_tvalid = used != 2'd0;
        assign m_axis_tdata = front;
        always @(posedge clk) begin
            if (inner_valid && used == 2'd0) {front, used} <= {result, 2'd1};
            else if (take && used == 2'd1) {older, used} <= {result, 2'd2};
            else if (take) {newer, used} <= {result, 2'd3};
            else if (m_axis_tvalid && m_axis_tready) begin
                {front, older} <= used == 2'd3 ? ORDER : {older, older};
                used <= used - 2'd1;
            end
            if (rst) used <= 2'd0;
        end";
    let core = wide_signer()
        .with_output(stack)
        .replaced("dut.v", "(m_axis_tvalid)", "(inner_valid)")
        .replaced("dut.v", "(m_axis_tready)", "(take || used == 2'd0)");
    core.replaced("dut.v", "ORDER", "{older, newer}").is_proved();
    let report = core.replaced("dut.v", "ORDER", "{newer, older}").is_refused("another frame");
    assert!(!report.counterexample.unwrap().alone);
}

#[test]
fn each_broken_rule_of_the_handshake_is_named() {
    let core = Core::new(Compact);
    for (old, new, words) in [
        ("m_valid = sending", "m_valid = sending && m_ready", "lose a frame"),
        ("m_valid = sending", "m_valid = sending || loading", "no result due"),
        ("m_valid = sending", "m_valid = sending && (!m_last || !s_valid)", "fall before"),
        ("|| (sending && wraps)", "", "stop taking them"),
        ("error <= ends &&", "error <= ends ||", "frame_error"),
        ("m_valid = sending", "m_valid = sending && blocks != 0", "depends on the values"),
    ] {
        core.replaced("dut_compact.v", old, new).is_refused(words);
    }
    let core = core.replaced("dut.v", "\n);\n", "\n);\nassign m_axis_tlast = 1'b1;\n");
    core.replaced("dut.v", "(m_axis_tlast)", "()").is_refused("tlast");
}

#[test]
fn nothing_undefined_is_taken_to_be_harmless() {
    let core = Core::new(Compact);
    for (logic, words) in [
        ("wire flip;", "on an x"),
        ("wire flip = 1'bx;", "on an x"),
        ("wire [2:0] zeros = 3'd0; wire flip = zeros[result[1:0]];", "on an x"),
        (
            "reg zeros [0:3]; initial {zeros[0], zeros[1], zeros[2]} = 3'd0; wire flip = zeros[result[1:0]];",
            "on an x",
        ),
        ("reg flip = 1'b0; always @(posedge clk) flip <= flip & s_axis_tvalid;", "differs"),
        ("reg flip; always @* if (rst) flip = 1'b0;", "a latch"),
        ("reg flip; always @(negedge clk) flip <= 1'b0;", "rising edge of clk"),
        ("reg flip; always @(posedge s_axis_tvalid) flip <= 1'b0;", "rising edge of clk"),
        (
            "reg flip; always @(posedge clk or posedge rst) if (rst) flip <= 1'b0; else flip <= 1'b0;",
            "rising edge",
        ),
        ("wire flip = 1'b0; assign flip = ^result;", "two drivers"),
        ("wire flip = 1'b0; assign flip = 1'b1;", "two drivers"),
        ("reg flip; always @* flip = 1'b0; always @* flip = ^result;", "two drivers"),
        ("wire flip = flip & result[0];", "a loop"),
    ] {
        core.with_output(&format!("{logic}\nassign m_axis_tdata = result ^ flip;"))
            .is_refused(words);
    }
}

#[test]
fn a_mapped_netlist_that_is_wrong_is_refused() {
    let core = Core::new(Compact).with_output("assign m_axis_tdata = result ^ (&result[7:4]);");
    let mut options = Options::default();
    options.mapped = true;
    let report = proof::prove(&core.bundle, &core.key, &options, &mut |_| ()).unwrap();
    assert!(!report.proved && report.counterexample.is_some(), "{report}");
}
