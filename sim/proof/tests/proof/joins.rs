//! What joins the proof's parts: names, ports, instances, the contracts of streams, and the reset.

use mqqsig_hdl::Architecture::{Compact, Runtime, Streamed};
use mqqsig_hdl::HashArch::{Basic, Deep, Serial};
use mqqsig_hdl::Input;
use mqqsig_hdl::Wrapper::Wishbone;
use mqqsig_model::Params;
use mqqsig_proof::Verdict::{GaveUp, Wrong};

use crate::cores::{Core, hashed, signer, wrapped};

fn named(name: &str) -> Core {
    Core::with(Compact, Params::default(), |options| {
        (options.name, options.wrapper) = (Some(name.into()), Some(Wishbone));
    })
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_core_may_have_the_name_of_a_module_of_the_proofs() {
    for name in ["scope", "stage", "monitor", "WIDTH"] {
        named(name).is_proved();
    }
    named("rule")
        .replaced("rule_registers.v", "frame_data <= word", "frame_data <= ~word")
        .is_refused(Wrong, "the core gets the frames bytes");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_name_cannot_pass_for_a_signal_of_another_module() {
    let core = wrapped(Compact, Wishbone);
    let inverted = core.replaced("dut_peripheral.v", "tdata(frame_data)", "tdata(~frame_data)");
    let with = |decoy| {
        inverted.replaced("dut_peripheral.v", "dut core (", &format!("{decoy}\ndut core ("))
    };
    for decoy in [
        "(* keep *) wire [31:0] \\core.s_axis_tdata = frame_data;",
        "if (1) begin : \\core.ports (* keep *) wire m_axis_tlast = 1'b1; end",
    ] {
        with(decoy).is_refused(GaveUp, "could be taken for a signal of another module");
    }
    // Yosys's JSON would drop the first one's backslash. In the solver's text, the second would
    // end its own quotes and assert a falsehood.
    for decoy in [
        r"(* keep *) wire [31:0] \\core.s_axis_tdata = frame_data;",
        r#"(* keep *) wire \a|()Bool(not(=(let((q"a"))q)"|")))(assert(not(distinct(let((q"b"))q)"|")))(|z = irq;"#,
    ] {
        with(decoy).is_refused(Wrong, "the core gets the frames bytes");
    }
    // With an address of its own, a RAM could keep every message from being watched.
    let decoy =
        "(* keep *) wire [31:0] \\words.@address = -1, \\words.word = 0; reg [SLICE-1:0] word;";
    signer((Basic, 2, 64))
        .replaced("dut_store.v", "reg [SLICE-1:0] word;", decoy)
        .replaced("dut_store.v", "words [0:LAST]", "other [0:LAST]")
        .replaced("dut_store.v", "words[write_at]", "other[write_at]")
        .replaced("dut_store.v", "words[read_at]", "other[read_at]")
        .is_refused(GaveUp, "words.@address, which is missing");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_wrapper_meets_the_ports_that_its_core_really_has() {
    let core = wrapped(Compact, Wishbone);
    let text = core.text("dut_peripheral.v");
    let by_position = "dut core (clk, core_rst, frame_data, frame_last, frame_valid, frame_ready,
        result_data, result_last, result_valid, result_ready, unused_frame_error);\nendmodule\n";
    let core =
        core.spliced("dut_peripheral.v", text.find("dut core (").unwrap()..text.len(), by_position);
    core.is_proved();
    core.replaced(
        "dut.v",
        "m_axis_tlast,\n    output wire m_axis_tvalid",
        "m_axis_tvalid, m_axis_tlast",
    )
    .is_refused(GaveUp, "in wb, the proof cannot show");
}

#[test]
#[ignore = "half a minute"]
fn the_runtime_engine_gives_a_later_stage_nothing_of_its_key_between_beats() {
    Core::with(Runtime, Params::default(), |options| {
        (options.input, options.bus_width) = (Input::Message, Some(64));
    })
    .replaced("dut_runtime.v", ".m_last(m_last)", ".m_last(at_end)")
    .replaced("dut_runtime.v", "write && m_last", "write && at_end")
    .replaced(
        "dut_runtime.v",
        "wire [5:3] after;",
        "wire [5:3] after; wire at_end; assign m_last = m_valid ? at_end : key_data[0];",
    )
    .replaced("dut_pack.v", "s_valid && s_last && (due || !DROP)", "s_valid && due")
    .replaced("dut_pack.v", "take && s_last && !due", "1'b0")
    .replaced("dut_pack.v", "(take && s_last)", "(take && due)")
    .is_refused(GaveUp, "only a result is shown");
}

#[test]
#[ignore = "half a minute"]
fn a_streamed_verdict_waits_for_no_key_and_no_reset_offers_one() {
    let core = Core::new(Streamed);
    let held_back =
        "wire has_verdict; reg shown; always @(posedge clk) shown <= !rst && m_valid && !m_ready;
        assign m_valid = has_verdict && (!key_ready || shown); dut_batch #";
    core.replaced("dut_streamed.v", "dut_batch #", held_back)
        .replaced(
            "dut_streamed.v",
            ".m_valid(m_valid), .m_ready(m_ready)",
            ".m_valid(has_verdict), .m_ready(m_ready && m_valid)",
        )
        .is_refused(GaveUp, "in streamed, the proof cannot show \"it never hangs\"");
    core.replaced("dut_verdicts.v", "!oldest[BITS];", "!oldest[BITS] || (rst && push);")
        .replaced("dut_verdicts.v", "{7'd0, queue", "{7'd0, oldest[BITS] ? verdict : queue")
        .is_refused(GaveUp, "only a queued verdict is offered");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_core_cannot_steer_its_own_proof() {
    let core = wrapped(Compact, Wishbone);
    let core = core.replaced("dut_registers.v", "frame_data <= word", "frame_data <= ~word");
    for mark in ["(* hierconn *)", "(* cut, loose *)", "(* keep_hierarchy, top *)"] {
        core.replaced("dut_registers.v", "reg [31:0] word;", &format!("{mark} reg [31:0] word;"))
            .is_refused(Wrong, "the core gets the frames bytes");
    }
    core.replaced(
        "dut_registers.v",
        "reg open;",
        "reg open; (* allconst *) reg all; (* keep *) wire seen = all;",
    )
    .is_refused(GaveUp, "has no model");
    Core::new(Compact)
        .replaced(
            "dut.v",
            "endmodule",
            "\\$not look (clk); endmodule\n(* keep *) module \\$not (input wire A); endmodule",
        )
        .is_refused(GaveUp, "could be one of Yosys's own");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn each_module_is_held_to_its_ports() {
    let core = signer((Basic, 1, 32));
    core.replaced("dut_hash.v", "input  wire s_last,", "")
        .replaced("dut_hash.v", ".s_last(s_last)", ".s_last(1'b1)")
        .replaced("dut.v", ".s_last(squeeze_last),", "")
        .is_refused(GaveUp, "in hash, the proof needs the 1-bit input s_last");
    let (clock, more) = ("input  wire clk,", "input wire clk, output wire more,");
    for (core, file, part) in [
        (&core, "dut.v", "the top module"),
        (&core, "dut_hash.v", "hash"),
        (&core, "dut_pad.v", "pad"),
        (&signer((Basic, 2, 64)), "dut_round.v", "round"),
        (&wrapped(Compact, Wishbone), "dut_wb.v", "wb"),
    ] {
        core.replaced(file, clock, more)
            .is_refused(GaveUp, &format!("in {part}, the proof does not know the port more"));
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn an_instance_or_logic_that_the_table_does_not_list_is_refused() {
    let instance = "dut_extra extra (clk); endmodule\n(* keep *) module dut_extra (input wire clk); wire idle = !clk; endmodule";
    let logic = "(* keep *) reg extra; always @(posedge clk) extra <= rst; endmodule";
    let (hashing, keyless) = (signer((Basic, 1, 32)), Core::new(Streamed));
    for extra in [instance, logic] {
        hashing.replaced("dut_hash.v", "endmodule", extra).is_refused(GaveUp, "hash has logic or");
        keyless.replaced("dut.v", "endmodule", extra).is_refused(GaveUp, "top module has logic or");
    }
    hashing
        .replaced("dut_pad.v", "endmodule", instance)
        .is_refused(GaveUp, "in pad, the proof does not know the module dut_extra");
    wrapped(Compact, Wishbone)
        .replaced("dut.v", "module dut (", "module dut #(parameter SPOILED = 0) (")
        .replaced("dut_peripheral.v", "dut core", "dut #(.SPOILED(1)) core")
        .is_refused(GaveUp, "is not the top module as it was proved");
}

/// `squeeze` takes a null byte only while the next stage is ready.
#[test]
#[ignore = "a minute"]
fn a_stage_that_waits_for_valid_behind_one_that_waits_for_ready_is_refused() {
    let verifier = |hash| hashed(Streamed, Params::default(), hash);
    let ready = "state == SIGNATURE || (state == MESSAGE && hash_ready)";
    verifier((Basic, 1, 32))
        .replaced("dut_split.v", ready, &format!("s_valid && ({ready})"))
        .is_refused(GaveUp, "in split, the proof cannot show \"it never hangs\"");
    verifier((Basic, 2, 32))
        .replaced(
            "dut_strip.v",
            "m_ready || (!holding && RIGID == 0)",
            "s_valid && (m_ready || !holding)",
        )
        .is_refused(GaveUp, "in strip, the proof cannot show \"it never hangs\"");
    // Only the sink before an interleaved hash promises not to wait for `valid`.
    verifier((Basic, 2, 64))
        .replaced("dut.v", ".RIGID(0)", ".RIGID(1)")
        .is_refused(GaveUp, "in strip, the proof cannot show \"it never hangs\"");
}

/// The serial hash offers a byte on every 32nd clock, and this engine is ready on every other.
#[test]
fn an_engine_that_can_miss_each_offer_of_the_serial_hash_is_refused() {
    let phase = "reg phase; always @(posedge clk) phase <= !rst && !phase; wire engine_ready;
        assign serial_ready = engine_ready && phase; dut_compact";
    signer((Serial, 1, 8))
        .replaced("dut.v", "dut_compact", phase)
        .replaced("dut.v", ".s_ready(serial_ready)", ".s_ready(engine_ready)")
        .replaced("dut.v", ".s_valid(serial_valid)", ".s_valid(serial_valid && phase)")
        .is_refused(GaveUp, "can stop being ready before it has a beat");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_reset_cannot_offer_an_engines_beat_by_way_of_the_hash() {
    let early = "wire has; reg had; always @(posedge clk) had <= has;
        assign m_axis_tvalid = has && (had || (serial_last && !serial_valid)); dut_compact";
    signer((Serial, 1, 8))
        .replaced("dut.v", "dut_compact", early)
        .replaced("dut.v", "(m_axis_tvalid)", "(has)")
        .replaced("dut.v", "(m_axis_tready)", "(m_axis_tready && m_axis_tvalid)")
        .is_refused(GaveUp, "rst may raise m_axis_tvalid");
}

#[test]
#[ignore = "half a minute"]
fn a_stage_that_is_quicker_than_its_properties_is_not_called_wrong() {
    let core = signer((Deep, 2, 32));
    let text = core.text("dut_skid.v").replace("output reg ", "output wire");
    let ports = &text[..text.find("    localparam BEAT").unwrap()];
    let wires = "assign {m_data, m_keep, m_last, m_tag, m_valid} = {s_data, s_keep, s_last, s_tag, s_valid};
        assign s_ready = m_ready; (* keep *) wire [WIDTH+WIDTH/8+TAG:0] spare = 0;
        (* keep *) wire is_full = 0; endmodule";
    core.spliced("dut_skid.v", 0..core.text("dut_skid.v").len(), &format!("{ports}{wires}"))
        .is_refused(GaveUp, "in skid, the proof cannot show");
}

#[test]
#[ignore = "two minutes"]
fn a_stage_keeps_its_rules_while_rst_is_high() {
    let core = Core::with(Streamed, Params::default(), |options| options.bus_width = Some(32));
    core.replaced("dut_verdicts.v", "!oldest[BITS];", "!oldest[BITS] || rst;")
        .is_refused(Wrong, "in streamed, a run from reset breaks \"only a frame gets a verdict\"");
    // A reset may take a beat away at once.
    core.replaced("dut_verdicts.v", "!oldest[BITS];", "!oldest[BITS] && !rst;").is_proved();
    wrapped(Runtime, Wishbone)
        .replaced(
            "dut_registers.v",
            "if (reads_key) key_byte",
            "if (rst) bytes[0] <= 0; if (reads_key) key_byte",
        )
        .is_refused(GaveUp, "in wb, the proof cannot show");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn before_its_first_edge_a_reset_may_only_withdraw_an_engines_beat() {
    let core = Core::new(Compact);
    let first = "reg was_rst; always @(posedge clk) was_rst <= rst; wire starts = rst && !was_rst;";
    core.replaced(
        "dut_compact.v",
        "assign m_valid = sending",
        &format!("{first} assign m_valid = sending || starts"),
    )
    .is_refused(GaveUp, "rst may raise m_axis_tvalid");
    core.replaced("dut.v", "= compact_error", "= compact_error || rst")
        .is_refused(GaveUp, "rst may raise frame_error");
    let cleared = core.with_output("assign m_axis_tdata = rst ? 8'd0 : result;");
    cleared.is_refused(GaveUp, "rst may change a beat on offer");
    cleared.replaced("dut_compact.v", "m_valid = sending", "m_valid = sending && !rst").is_proved();
}
