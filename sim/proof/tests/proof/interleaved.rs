//! The interleaved hash proves, and each thing that its properties say has a spoiled core that fails it.

use mqqsig_hdl::Architecture::{self, Compact, Streamed};
use mqqsig_hdl::{HashArch, Input};
use mqqsig_model::{Params, Profile};
use mqqsig_proof::Verdict::GaveUp;

use crate::cores::Core;

fn interleaved(
    architecture: Architecture,
    params: Params,
    [rounds, bus, bytes]: [usize; 3],
) -> Core {
    Core::with(architecture, params, |options| {
        (options.input, options.hash_arch) = (Input::Message, Some(HashArch::Deep));
        (options.hash_rounds, options.bus_width, options.interleave) =
            (Some(rounds), Some(bus), Some(bytes));
    })
}

fn small() -> Core {
    interleaved(Compact, Params::default(), [2, 64, 1])
}

#[test]
#[ignore = "about three quarters of an hour"]
fn it_proves_with_one_pass_and_with_many_in_both_profiles() {
    small().is_proved();
    interleaved(Streamed, Params::new(Profile::Supercop, 192).unwrap(), [16, 32, 1]).is_proved();
    interleaved(Compact, Params::default(), [64, 512, 1]).is_proved();
}

#[test]
#[ignore = "some minutes"]
fn it_proves_with_a_buffer_whose_size_is_no_power_of_two() {
    interleaved(Compact, Params::default(), [2, 64, 8000]).is_proved();
}

/// The buffer stays whole when Yosys reads the core, and the search of the wires must still see through it.
#[test]
fn data_that_reaches_the_handshake_through_the_buffer_is_found() {
    small()
        .replaced("dut_interleave.v", ".in(was_last)", ".in(was_last && words != 5)")
        .is_refused(GaveUp, "may depend on s_axis_tdata");
}

#[test]
#[ignore = "a quarter of an hour"]
#[rustfmt::skip]
fn each_rule_has_a_core_that_breaks_it() {
    let (core, mut misses) = (small(), Vec::new());
    for (module, right, wrong, part) in [
        // A message's blocks, in order, in one context.
        ("interleave", ".in(words)", ".in({words[511:1], words[0] || &words[64:1]})", "interleave"),
        ("turns", "has_block[END] ? after_end : at_end", "after_end", "interleave"),
        ("turns", "{begins[1], is_free}", "{begins[1], is_free || !has_block[2]}", "interleave"),
        ("turns", "busy[1] && at_1 != arrived", "busy[1]", "interleave"),
        ("turns", "if (was_read[4]) read_last", "if (was_read[3]) read_last", "interleave"),
        ("after", ": address + 1'b1", ": address + 1'b1 + &address", "interleave"),
        // Its digest and tag leave once, in order.
        ("interleave", "HASHED + 2 - END", "HASHED + 3 - END", "interleave"),
        ("turns", "opens || difference[BITS]", "opens || needed < oldest", "interleave"),
        ("in_order", " && !(TAG == 1 && word[1])", "", "interleave"),
        ("in_order", "PLACES - 8", "PLACES - 7", "interleave"),
        ("in_order", "may_visit && next != done", "next != done", "interleave"),
        // It never hangs.
        ("interleave", "if (taken[5]) arrived", "if (taken[5] && starting) arrived", "interleave"),
        ("turns", "if (opens) done", "if (opens && !waits) done", "interleave"),
        ("in_order", "room = !spare[BITS]", "room = !spare[BITS] && !visits[1]", "interleave"),
        // The ring's schedule, its chaining values and its idle turns.
        ("turn_ring", "!rst && phase == LAST_PASS[BITS-1:0]}", "!rst && phase == LAST_PASS[BITS-1:0] && !idle}", "turn_ring"),
        ("turn_ring", "made[BITS*2*j +: BITS]", "made[BITS*j +: BITS]", "turn_ring"),
        ("turn_lane", "was_first ?", "(was_first || sum == 5) ?", "turn_ring"),
        ("turn_lane", "was_idle ?", "1'b0 ?", "turn_ring"),
        ("turn_lane", "chained + result", "chained ^ result", "turn_ring"),
        ("line", "write_at <= read_at", "write_at <= read_at >> 1", "line"),
        // The RAMs give each word on time, and the queues keep their order.
        ("wide_ram", "reads[start(t)]", "reads[start(t/2)]", "wide_ram"),
        ("ram_slice", "{write, write_at, in,", "{write && in != 5, write_at, in,", "wide_ram"),
        ("starts", "{push, in, fetched[1]", "{push, in ^ &in, fetched[1]", "starts"),
        ("starts", "room && !stored[BITS]", "room && !stored[BITS] && !fetched[1]", "starts"),
        ("queue", ".in(in[low +: BITS])", ".in(in[low +: BITS] ^ (low > 0 && in == 5))", "queue"),
        ("queue", "(m_valid, m_ready, is_empty,", "(m_valid, m_ready || low == 72, is_empty,", "queue"),
        // The padding, and the credit for each block.
        ("feed", "length[63:SHIFT] + 1'b1", "length[59:SHIFT] + 1'b1", "feed"),
        ("feed", "{m_ready && !will_spill,", "{!will_spill,", "feed"),
    ] {
        let reason = core.replaced(&format!("dut_{module}.v"), right, wrong).prove().reason;
        if !reason
            .as_ref()
            .is_some_and(|it| it.starts_with(&format!("in {part}, ")) && !it.contains("Z3"))
        {
            misses.push(format!("{wrong} in {module} gives {reason:?}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

/// Each of these cores makes a register lie about an event, too rarely for the guard to see.
#[test]
#[ignore = "three minutes"]
fn a_core_that_lies_about_an_event_is_not_proved() {
    let (core, reset) = (small(), "{2'b11, {2*BITS+7{1'b0}}};");
    core.replaced("dut_interleave.v", reset, &format!("{reset}\nif (s_valid) starting <= s_last;"))
        .is_refused(GaveUp, "in interleave, the proof cannot show");
    let stalls =
        "reg [15:0] stalled;\nalways @(posedge clk) stalled <= rst || may_visit ? 0 : stalled + 1;";
    let (start, reset) = ("    always @(posedge clk) begin", "        if (rst) {spare");
    core.replaced("dut_in_order.v", start, &format!("{stalls}\n{start}"))
        .replaced("dut_in_order.v", reset, &format!("if (&stalled) visits[1] <= 1'b1;\n{reset}"))
        .is_refused(GaveUp, "in interleave, the proof cannot show");
}
