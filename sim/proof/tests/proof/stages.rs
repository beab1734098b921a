//! The proof of the hashes, the bus wrappers and the engines that hold no key, on right cores and on spoiled ones.

use mqqsig_hdl::Architecture::{Algebraic, Compact, Factored, Runtime, Streamed};
use mqqsig_hdl::HashArch::{Basic, Deep, Serial};
use mqqsig_hdl::{Input, Wrapper};
use mqqsig_model::{Params, Profile};
use mqqsig_proof::Verdict::{GaveUp, Wrong};

use crate::cores::{Core, hashed, signer, wrapped};

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_default_message_signer_proves_with_its_wrapper() {
    let core = Core::with(Algebraic, Params::default(), |options| {
        (options.input, options.wrapper) = (Input::Message, Some(Wrapper::AxiLite));
    });
    let report = core.prove();
    assert!(report.proved && report.shown.is_empty() && report.not_shown.is_empty(), "{report}");
    assert!(report.claims[0].contains("its SHA-256 digest"), "{report}");
    assert!(
        report.claims.iter().any(|it| it.contains("dut_axil keeps its bus's rules")),
        "{report}"
    );
    assert!(!report.not_covered.iter().any(|it| it.contains("wrapper")), "{report}");
}

#[test]
fn an_unrolled_hash_proves() {
    signer((Basic, 2, 64)).is_proved();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_length_that_wraps_at_128_kib_does_not_prove() {
    let whole = "length[63:SHIFT] <= length[63:SHIFT] + 1'b1";
    let core = signer((Basic, 1, 32)).replaced("dut_pad.v", whole, &whole.replace("63", "19"));
    let report = core.is_refused(GaveUp, "in pad, the proof cannot show");
    assert!(report.waveform.is_none(), "no run is that short: {report}");
    assert!(report.not_shown.iter().any(|it| it.starts_with("pad: ")), "{report}");
}

#[test]
fn a_sum_that_is_wrong_for_one_pair_does_not_prove() {
    let wrong = "x + y + (x == 32'h0badcafe && y == 32'h12345678);";
    let core = signer((Basic, 2, 64)).replaced("dut_add.v", "x + y;", wrong);
    core.is_refused(GaveUp, "in round, the proof cannot show");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_queue_whose_ram_spoils_one_place_does_not_prove() {
    let core = signer((Basic, 2, 64));
    for (right, wrong, words) in [
        ("in[low +: SLICE];", "in[low +: SLICE] ^ (low == 72 && write_at == 3);", "the invariant"),
        ("words [0:LAST]", "words [0:LAST-1]", "the invariant"),
        ("if (read) word", "if (keep) words[0] <= 0; if (read) word", "\"the ram has two plain"),
    ] {
        core.replaced("dut_store.v", right, wrong)
            .is_refused(GaveUp, &format!("in digests, the proof cannot show {words}"));
    }
    let write = "if (write) words[write_at] <= in[low +: SLICE];";
    core.replaced("dut_store.v", write, "")
        .replaced("dut_store.v", "assign out", &format!("always @(negedge clk) {write} assign out"))
        .is_refused(GaveUp, "clock is not the rising edge");
}

#[test]
#[ignore = "half a minute"]
fn a_stages_power_up_values_and_each_x_may_be_anything() {
    let core = wrapped(Compact, Wrapper::Wishbone);
    // The wrapper is right only if `zero` is 0 during a reset.
    let with = |logic| {
        let logic = format!(
            "wire [3:0] zeros = {{4{{!rst}}}}; wire [2:0] any = wb_dat_i; reg one, other, zero;
            {logic} reg stray; always @(posedge clk) stray <= rst && zero;
            assign wb_ack_o = stray ||"
        );
        core.replaced("dut_wb.v", "assign wb_ack_o =", &logic)
    };
    with("always @* zero = zeros[any[1:0]] || zeros[any[0] +: 3];").is_proved();
    for logic in [
        "always @(posedge clk) one <= rst; always @(posedge clk) other <= rst; always @* zero = one ^ other;",
        "always @* zero = zeros[any];",
        "always @* zero = {any[0], 1'bx} != {any[0], 1'bx};",
        "always @* zero = |zeros[any[0] -: 2];",
        "wire [3:0] holed = {zeros[2:0], 1'bx}; always @* zero = holed[any[1:0]];",
        "always @* (* parallel_case *) case (1'b1) any[0]: zero = !rst; any[1]: zero = !rst && any[2]; default: zero = 0; endcase",
    ] {
        with(logic).is_refused(Wrong, "in wb, a run from reset");
    }
}

#[test]
fn a_wrapper_that_alters_one_word_is_wrong_and_the_waveform_has_that_word() {
    let wrong = "frame_data <= word == 32'hdeadbeef ? 32'd0 : word;";
    let core = wrapped(Compact, Wrapper::Wishbone);
    let core = core.replaced("dut_registers.v", "frame_data <= word;", wrong);
    let report =
        core.is_refused(Wrong, "in wb, a run from reset breaks \"the core gets the frames bytes\"");
    let waveform = std::fs::read_to_string(report.waveform.unwrap()).unwrap();
    assert!(
        waveform.contains(" wb_dat_i ") && waveform.contains(&format!("b{:b} ", 0xdeadbeef_u32))
    );
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn anything_between_the_stages_is_refused() {
    let core = signer((Basic, 1, 32));
    for (file, right, wrong, words) in [
        (
            "dut.v",
            ".s_data(squeeze_data)",
            ".s_data(~squeeze_data)",
            "s_data of hash_stage is not wired",
        ),
        ("dut.v", ".s_keep(s_axis_tkeep)", ".s_keep(4'hf)", "s_keep of squeeze_stage is not wired"),
        (
            "dut.v",
            ".m_ready(squeeze_ready)",
            ".m_ready(1'b1)",
            "s_ready of hash_stage is not wired",
        ),
        ("dut_hash.v", ".rst(rst)", ".rst(1'b0)", "rst of pad is not wired"),
        ("dut_hash.v", ".m_ready(m_ready)", ".m_ready(1'b1)", "m_ready of sha2 is not wired"),
        ("dut_sha2.v", ".clk(clk)", ".clk(!clk)", "clock is not the rising edge"),
        ("dut.v", "squeeze_stage", "first_stage", "needs the instance squeeze_stage"),
    ] {
        core.replaced(file, right, wrong).is_refused(GaveUp, words);
    }
    let report = core.replaced("dut.v", ".s_data(hash_data)", ".s_data(~hash_data)").prove();
    assert!(report.verdict == Wrong && report.counterexample.is_some(), "{report}");
}

#[test]
fn a_right_core_that_has_lost_a_name_is_not_called_wrong() {
    let core = wrapped(Compact, Wrapper::Wishbone);
    let text = core.text("dut_wb.v");
    let core = core.spliced("dut_wb.v", 0..text.len(), &text.replace("serving", "busy"));
    core.is_refused(GaveUp, "needs the signal wrapper.serving");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_runtime_signers_ports_show_nothing_of_its_key() {
    let core = Core::new(Runtime);
    let leaks = |file, right, wrong| core.replaced(file, right, wrong);
    leaks("dut_runtime.v", "m_valid ? word : 8'd0", "word")
        .is_refused(GaveUp, "only a result is shown");
    leaks("dut_runtime.v", ".fresh(fresh), .block", ".fresh(fresh ^ picked), .block")
        .is_refused(GaveUp, "key_addr may depend on key_data");
    leaks("dut.v", ".m_data(m_axis_tdata)", ".m_data()")
        .replaced("dut.v", "endmodule", "assign m_axis_tdata = key_data;\nendmodule")
        .is_refused(GaveUp, "m_data of runtime_stage is not wired");
}

#[test]
#[ignore = "some minutes"]
fn the_runtime_signer_proves_for_every_key() {
    let core = Core::new(Runtime);
    let report = core.prove();
    assert!(report.proved && report.to_string().contains("shows only signatures"), "{report}");
    let rare = ".key_data(key_data == 8'h5a && key_addr == 10'd7 ? 8'h5b : key_data)";
    core.replaced("dut.v", ".key_data(key_data)", rare)
        .is_refused(GaveUp, "key_data of runtime_stage");
    // Only a step whose cycles span two of the proof's cases shows this one.
    core.replaced("dut_runtime.v", "(write && m_last) ||", "write ||")
        .is_refused(GaveUp, "a byte is the next of the signature");
}

#[test]
#[ignore = "half a minute"]
fn the_streamed_verifier_proves_unless_a_short_key_can_lose_verdicts() {
    let core = Core::with(Streamed, Params::default(), |options| options.lanes = Some(5));
    core.is_proved();
    let report = core.replaced("dut_streamed.v", "LANES > 4 && ", "LANES > 5 && ").prove();
    assert!(report.reason.as_ref().unwrap().starts_with("in streamed, "), "{report}");
}

#[test]
#[ignore = "half an hour"]
fn the_engines_that_hold_no_key_prove_in_every_size() {
    for (params, bus) in Params::all().zip([8, 32, 0].into_iter().cycle()) {
        for architecture in [Runtime, Streamed] {
            let bus = (bus > 0).then_some(bus);
            Core::with(architecture, params, |options| options.bus_width = bus).is_proved();
        }
    }
}

#[test]
#[ignore = "some minutes"]
fn a_message_verifier_proves_unless_it_ignores_the_mark() {
    let core = hashed(Factored, Params::default(), (Basic, 1, 32));
    core.is_proved();
    core.replaced("dut.v", ".s_bad(split_bad)", ".s_bad(1'b0)")
        .is_refused(GaveUp, "an impossible frame may get");
    core.replaced("dut.v", "frame_error = split_error", "frame_error = 1'b0")
        .is_refused(Wrong, "or miss one");
}

#[test]
#[ignore = "some minutes"]
fn a_wrapper_keeps_the_key_to_its_core() {
    let core = wrapped(Runtime, Wrapper::AxiLite);
    core.is_proved();
    let shown = "read_data <= {24'd0, {8{!readable && !takes}} & key_data} | {32{from_id}} & ID";
    core.replaced("dut_registers.v", "read_data <= {32{from_id}} & ID", shown)
        .is_refused(Wrong, "a read gets the right response");
}

#[test]
#[ignore = "some minutes"]
fn the_deep_hash_proves() {
    signer((Deep, 8, 32)).is_proved();
}

#[test]
#[ignore = "some minutes"]
fn the_serial_hash_proves_in_both_profiles() {
    signer((Serial, 1, 32)).is_proved();
    hashed(Compact, Params::new(Profile::Supercop, 256).unwrap(), (Serial, 1, 8)).is_proved();
}

#[test]
#[ignore = "half an hour"]
fn a_spread_of_hashes_proves() {
    let supercop = Params::new(Profile::Supercop, 192).unwrap();
    hashed(Compact, supercop, (Basic, 1, 8)).is_proved();
    for (architecture, params, hash) in [
        (Streamed, Params::default(), (Basic, 1, 1024)),
        (Streamed, Params::default(), (Deep, 64, 512)),
        (Streamed, Params::default(), (Serial, 1, 8)),
        (Streamed, supercop, (Basic, 5, 128)),
        (Streamed, supercop, (Deep, 2, 8)),
        (Runtime, Params::default(), (Serial, 1, 8)),
        (Runtime, Params::default(), (Basic, 2, 64)),
    ] {
        hashed(architecture, params, hash).is_proved();
    }
}

/// One fault for each file of properties that no other test spoils.
#[test]
#[ignore = "some minutes"]
fn each_module_is_held_to_its_properties() {
    let verifier = |hash| hashed(Streamed, Params::default(), hash);
    let [single, ring, deep, serial] =
        [(Basic, 1, 32), (Basic, 2, 1024), (Deep, 8, 32), (Serial, 1, 32)].map(verifier);
    for (core, module, right, wrong, part) in [
        (&single, "squeeze", "(full || s_last));", "full);", "squeeze"),
        (&single, "split", "!(complete && &s_keep)", "!complete", "split"),
        (&single, "sha2", "e & f | ~e & g", "e & f | ~e & h", "sha2"),
        (&ring, "trim", "m_tag || |s_keep", "|s_keep", "trim"),
        (&ring, "wide_register", "if (loads)", "if (loads || low == 1136 && WHEN == 0)", "trim"),
        (&ring, "strip", "held_bad <= s_tag || ", "held_bad <= ", "strip"),
        (&ring, "halve", "upper <= !spent", "upper <= 1'b0", "halve"),
        (&ring, "blocks", "length[63:SHIFT] + 1'b1", "length[59:SHIFT] + 1'b1", "blocks"),
        (&ring, "digests", "room = !spare[BITS]", "room = 1'b1", "digests"),
        (&ring, "ring_control", "!still_waiting && ", "", "ring"),
        (&ring, "constant", "ROUNDS + ROUND", "ROUNDS", "ring"),
        (&deep, "skid", "is_full ? spare : beat", "beat", "skid"),
        (&deep, "deep_round", "next_e - d_4", "next_e - d_3", "deep_round"),
        (&deep, "carry_save", "x & z | y & z", "x & z", "carry_save"),
        (&deep, "deep_word", "two_waited + third_term", "two_waited - third_term", "deep_word"),
        (&deep, "delay", "words[read_at]", "words[write_at]", "delay"),
        (&deep, "deep_ring", "ended[FOLD-1]", "ended[FOLD]", "deep_ring"),
        (&deep, "deep_hold", "if (paced) held", "held", "deep_ring"),
        (&deep, "deep_schedule", "if (due[i])", "if (due[j])", "deep_ring"),
        (&serial, "narrow", "s_last && spent", "s_last", "narrow"),
        (&serial, "pack", "{s_data, m_data[", "{~s_data, m_data[", "pack"),
        (&serial, "serial_length", "&index ? carried[k]", "1'b0 ? carried[k]", "serial"),
    ] {
        let report = core.replaced(&format!("dut_{module}.v"), right, wrong).prove();
        let reason = report.reason.as_deref().unwrap_or_default();
        let is_held = reason.starts_with(&format!("in {part}, ")) && !reason.contains("Z3");
        assert!(is_held, "{module} with {wrong:?}: {report}");
    }
}
