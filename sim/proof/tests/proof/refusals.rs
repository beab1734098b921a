//! Wrong cores are refused, however rarely they are wrong, and so is what the proof cannot judge.

use mqqsig_hdl::Architecture::{Algebraic, Compact, Folded, Lookup};
use mqqsig_model::Params;
use mqqsig_proof::Verdict::{GaveUp, Wrong};

use crate::cores::Core;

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
    let simulated =
        mqqsig_cosim::simulate(&core.bundle, &core.key, &Default::default(), &mut |_| ());
    assert!(simulated.unwrap().mismatch.is_none());

    let failing = core.is_refused(Wrong, "a wrong result").counterexample.unwrap();
    assert!(failing.alone && failing.input.starts_with(RARE_BYTES), "{failing:?}");
    let mut digest = hex::decode(&failing.input).unwrap();
    assert_eq!(failing.expected, hex::encode(core.secret.sign_digest(&digest).unwrap()));
    digest[19] ^= 0x80;
    assert_eq!(failing.found, hex::encode(core.secret.sign_digest(&digest).unwrap()));
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_signer_wrong_on_one_signature_in_2_to_the_64_is_refused() {
    let logic = format!("assign m_axis_tdata = result[63:0] == {RARE} ? 160'd0 : result;");
    let failing = wide_signer()
        .with_output(&logic)
        .is_refused(Wrong, "a wrong result")
        .counterexample
        .unwrap();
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
    let failing =
        core.is_refused(Wrong, "invalid signature may be accepted").counterexample.unwrap();
    assert_eq!((&*failing.expected, &*failing.found), ("00", "01"));
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_verifier_that_refuses_one_signature_in_2_to_the_64_is_refused() {
    let bad = format!(".s_bad(s_axis_tdata[63:0] == {RARE})");
    let core = Core::new(Folded).replaced("dut.v", ".s_bad(1'b0)", &bad);
    let failing = core.is_refused(Wrong, "a wrong result").counterexample.unwrap();
    assert!(failing.input.starts_with(RARE_BYTES) && failing.found == "00", "{failing:?}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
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
    core.with_output(long_stall).is_refused(GaveUp, "differ from the model's");
    let time_bomb = "
        reg [47:0] age;
        always @(posedge clk) age <= rst ? 48'd0 : age + 48'd1;
        assign m_axis_tdata = result ^ age[47];";
    core.with_output(time_bomb).is_refused(GaveUp, "limit of");
    let leak = "
        reg [7:0] bus;
        always @(posedge clk) bus <= s_axis_tdata;
        assign m_axis_tdata = result ^ (&bus);";
    core.with_output(leak).is_refused(GaveUp, "may depend on another frame");
}

/// A stall must not change the order, though every signature that leaves is a right one.
#[test]
#[ignore = "slow: scripts/test --all"]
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
    let report =
        core.replaced("dut.v", "ORDER", "{newer, older}").is_refused(Wrong, "another frame");
    assert!(!report.counterexample.unwrap().alone);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn each_broken_rule_of_the_handshake_is_named() {
    let core = Core::new(Compact);
    for (old, new, words) in [
        ("m_valid = sending", "m_valid = sending && m_ready", "lose a frame"),
        ("m_valid = sending", "m_valid = sending || (loading && !rst)", "no result due"),
        ("m_valid = sending", "m_valid = sending && (!m_last || !s_valid)", "fall before"),
        ("|| (sending && wraps)", "", "stop taking them"),
        ("error <= ends &&", "error <= ends ||", "frame_error can be high"),
        ("m_valid = sending", "m_valid = sending | rst", "first edge of a reset"),
        ("m_valid = sending", "m_valid = sending | (rst & s_valid & s_last)", "edge of a reset"),
    ] {
        core.replaced("dut_compact.v", old, new).is_refused(Wrong, words);
    }
    core.replaced("dut_compact.v", "m_valid = sending", "m_valid = sending && blocks != 0")
        .is_refused(Wrong, "depends on the values");
    let core = core.replaced("dut.v", "\n);\n", "\n);\nassign m_axis_tlast = 1'b1;\n");
    core.replaced("dut.v", "(m_axis_tlast)", "()").is_refused(Wrong, "the wrong beat");
}

#[test]
fn valid_must_stay_low_however_long_a_reset_lasts() {
    let late = "
        reg [7:0] resets;
        always @(posedge clk) resets <= {resets, rst};
        assign m_valid = sending || (rst && &resets)";
    Core::new(Compact)
        .replaced("dut_compact.v", "assign m_valid = sending", late)
        .is_refused(Wrong, "first edge of a reset");
}

/// `h` and `g` are junk state, which makes the control's BDD so large that Yosys's induction is
/// limited to fewer frames in flight than `crowded` needs.
fn with_junk_state(flip: &str) -> Core {
    let logic = format!(
        "reg [3:0] occ;
        reg [10:0] h, g;
        always @(posedge clk) begin
            occ <= rst ? 0 : occ + (s_axis_tvalid && s_axis_tready && s_axis_tlast)
                - (m_axis_tvalid && m_axis_tready && m_axis_tlast);
            h <= rst ? 0 : {{h, mode}};
            g <= rst ? ~0 : {{g, ~mode}};
        end
        wire crowded = occ >= 3;
        assign m_axis_tdata = result ^ {{32{{{flip}}}}};"
    );
    Core::with(Algebraic, Params::default(), |options| {
        (options.bus_width, options.levels) = (Some(32), Some(16));
    })
    .with_output(&logic)
    .replaced("dut.v", "input  wire rst,", "input wire rst, input wire mode,")
    .replaced("dut.v", "frame_error = pack_error", "frame_error = pack_error && ^h != ^g")
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn junk_state_does_not_hide_a_beat_that_changes_while_it_waits() {
    let report = with_junk_state("crowded && !m_axis_tready && !m_axis_tlast")
        .is_refused(Wrong, "may differ from the model's");
    assert!(!report.counterexample.unwrap().alone);

    with_junk_state("crowded && !m_axis_tvalid").is_proved();
}

/// The beat is right when it is first offered and when it is taken, and wrong only in between.
#[test]
fn a_beat_that_is_wrong_in_the_middle_of_a_stall_is_refused() {
    let logic = "
        reg waited;
        always @(posedge clk) waited <= m_axis_tvalid && !m_axis_tready;
        assign m_axis_tdata = result ^ (waited && !m_axis_tready && !m_axis_tlast);";
    let core = Core::with(Compact, Params::default(), |options| options.bus_width = Some(32));
    core.with_output(logic).is_refused(Wrong, "may differ from the model's");
}

/// `logic` declares `flip`, and the core is right only while that is 0.
fn flipped_by(logic: &str) -> Core {
    Core::new(Compact).with_output(&format!("{logic}\nassign m_axis_tdata = result ^ flip;"))
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn nothing_undefined_is_taken_to_be_harmless() {
    for (logic, words) in [
        ("wire flip;", "on an x"),
        ("wire flip = 1'bx;", "on an x"),
        ("wire flip = {result[0], 1'bx} != {result[0], 1'bx};", "on an x"),
        ("wire [2:0] zeros = 3'd0; wire flip = zeros[result[1:0]];", "on an x"),
        ("wire [3:0] shifted = 4'bx000 >> result[1:0]; wire flip = shifted[0];", "on an x"),
        (
            "reg zeros [0:3]; initial {zeros[0], zeros[1], zeros[2]} = 3'd0; wire flip = zeros[result[1:0]];",
            "on an x",
        ),
        (
            "(* nomem2reg *) reg zeros [0:1];
            always @(posedge clk) begin zeros[0] <= 1'b0; zeros[1] <= 1'b0; end
            wire flip = zeros[result[1:0]];",
            "on an x",
        ),
        ("reg flip = 1'b0; always @(posedge clk) flip <= flip & s_axis_tvalid;", "may differ"),
    ] {
        // Whether there is a counterexample depends on the value that the search gives the `x`.
        let report = flipped_by(logic).prove();
        assert!(report.reason.as_ref().is_some_and(|why| why.contains(words)), "{logic}: {report}");
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_proof_gives_up_on_logic_that_it_cannot_model() {
    for (logic, words) in [
        ("reg flip; always @* if (rst) flip = 1'b0;", "a latch"),
        ("reg flip; always @(negedge clk) flip <= 1'b0;", "rising edge of clk"),
        ("reg flip; always @(posedge s_axis_tvalid) flip <= 1'b0;", "rising edge of clk"),
        (
            "reg flip; always @(posedge clk or posedge rst) if (rst) flip <= 1'b0; else flip <= 1'b0;",
            "has an asynchronous reset",
        ),
        ("wire flip = flip & result[0];", "a loop"),
        ("wire flip = flip ^ flip;", "a loop"),
        (
            "wire flip = 1'b0; reg \\compact_stage.first ; always @(posedge clk) compact_stage.first <= 0;",
            "leads into another module",
        ),
        (
            "(* nomem2reg *) reg z [0:1]; always @(posedge clk) begin z[0] <= 0; z[1] <= 0; if (!rst) z[0] <= 1'b0 % rst; end wire flip = z[0];",
            "divisor may be zero",
        ),
        ("wire flip = 1'b0 % result[0];", "divisor may be zero"),
        (
            "wire flip = 1'b0; always @(posedge clk) if (&result) compact_stage.blocks <= 0;",
            "leads into another module",
        ),
    ] {
        flipped_by(logic).is_refused(GaveUp, words);
    }
}

/// A core with `logic`, and with more modules after its own.
fn with_modules(logic: &str, modules: &str) -> Core {
    flipped_by(logic).replaced("dut.v", "endmodule", &format!("endmodule\n{modules}"))
}

#[test]
fn a_module_that_yosys_would_skip_is_refused() {
    let two_drivers = "module dut_two (output wire y); assign y = 1'b0; assign y = 1'b1; endmodule";
    for attribute in ["whitebox", "blackbox"] {
        with_modules("wire flip; dut_two two (flip);", &format!("(* {attribute} *) {two_drivers}"))
            .is_refused(GaveUp, "is a black or white box");
    }
}

#[test]
fn a_driver_inside_an_instance_that_seems_unused_is_found() {
    let inout = "module dut_both (inout wire a); assign a = 1'b1; endmodule";
    with_modules("wire flip = 1'b0; dut_both both (flip);", inout)
        .is_refused(GaveUp, "an inout port");
    let nested = "module dut_outer (input wire clk, a); dut_inner inner (clk, a); endmodule
        module dut_inner (input wire clk, output reg y); always @(posedge clk) y <= 1'b1; endmodule";
    with_modules("wire flip = 1'b0; dut_outer outer (clk, result[0]);", nested)
        .is_refused(GaveUp, "two drivers");
}

/// For other tools, a module whose name has a capital gets a prefix, wherever that name stands.
#[test]
fn the_proof_reads_each_name_as_it_is_written() {
    let logic = "`ifdef SYNTHESIS\nwire flip = &result[3:0];\n`else\nwire flip = 1'b0;\n`endif";
    with_modules(logic, "module SYNTHESIS; endmodule").is_refused(Wrong, "gives a wrong result");
}

#[test]
fn a_primitive_in_a_mode_that_has_no_model_is_refused() {
    for mode in [".REGSET(24'h534554)", ".CEMUX(1'b1)", ".SRMODE(\"ASYNC\")"] {
        let pins = ".CLK(clk), .CE(1'b1), .LSR(1'b1), .DI(1'b0), .Q(flip)";
        flipped_by(&format!("wire flip; TRELLIS_FF #({mode}) held ({pins});"))
            .mapped()
            .is_refused(GaveUp, "has no model of (TRELLIS_FF)");
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn every_kind_of_driver_conflict_is_found() {
    for logic in [
        "wire flip = 1'b0; assign flip = ^result;",
        "wire flip = 1'b0; assign flip = 1'b1;",
        "reg flip; always @* flip = 1'b0; always @* flip = ^result;",
        "reg flip; always @* flip = 1'b0; always @(posedge clk) flip <= 1'b1;",
        "reg flip; always @(posedge clk) flip <= 1'b0; always @(posedge clk) flip <= 1'b1;",
        // Nothing reads `unused`, but merging its two drivers would make `flip` 0.
        "wire flip = ^result; wire unused = flip; assign unused = 1'b0;",
        "wire flip = 1'b0; assign result[0] = 1'b0;",
        "wire flip = 1'b0; assign s_axis_tvalid = 1'b1;",
        "reg flip; always @* flip = 1'b0; always @* flip = 1'b1;",
        "(* nomem2reg *) reg words [0:1];
        always @(posedge clk) words[0] <= 1'b1;
        always @(posedge clk) words[0] <= 1'b0;
        wire flip = words[0];",
    ] {
        flipped_by(logic).is_refused(GaveUp, "two drivers");
    }
}

#[test]
fn mapping_hides_no_fault_of_the_verilog() {
    flipped_by("wire flip = &result[7:4];").mapped().is_refused(Wrong, "may differ");
    flipped_by("wire flip = 1'b0; assign flip = ^result;")
        .mapped()
        .is_refused(GaveUp, "two drivers");
    flipped_by("wire [7:0] flip = &result[3:0] ? 8'bx : 8'b0;")
        .mapped()
        .is_refused(Wrong, "on an x");
    flipped_by("reg [7:0] kept = 0; always @(posedge clk) kept <= kept; wire flip = |kept;")
        .mapped()
        .is_refused(Wrong, "may differ");
}

/// Bit 1 of a square is always 0. Synthesis puts the product in a multiplier, which has no model.
#[test]
#[ignore = "slow: scripts/test --all"]
fn the_mapped_netlist_is_proved_as_well_as_the_verilog() {
    let core = flipped_by("wire [7:0] square = result[3:0] * result[3:0]; wire flip = square[1];");
    core.is_proved();
    core.mapped().is_refused(GaveUp, "after mapping, the core has a cell");
}

#[test]
fn a_signer_that_ignores_its_input_is_refused() {
    let core = wide_signer().replaced("dut.v", "(s_axis_tdata)", "(160'd0)");
    assert!(core.is_refused(Wrong, "a result").counterexample.is_some());
}

/// With the whole budget, its BDDs run for over a quarter of an hour.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_stage_that_ignores_a_stall_far_from_the_output_is_found_early() {
    let report = Core::with(Lookup, Params::default(), |options| options.bus_width = Some(32))
        .replaced("dut_lookups.v", "if (enable[2*BLOCKS-2]) out", "out")
        .is_refused(Wrong, "gives a wrong result");
    assert!(!report.to_string().contains("limit"), "{report}");
}
