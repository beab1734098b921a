//! Wrong cores that only particular traffic shows up, and right ones that look like them.

use mqqsig_testing::{Core, Edit};

/// Each of three seeds must find the fault, so that finding it is no matter of luck.
#[track_caller]
fn fails(options: &str, edit: Edit, count: impl Into<Option<usize>>, words: &[&str]) {
    let (core, count) = (Core::new(options).edited(&[edit]), count.into());
    for seed in 1..=3 {
        let said = core.fails(count, seed);
        assert!(words.iter().any(|it| said.contains(it)), "{said}");
    }
}

const WIDE: &str = "algebraic --input message --hash-rounds 4 --bus-width 64";
const RUNTIME: &str = "runtime";

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_queue_that_overflows_in_a_long_stall_fails() {
    let edit = ("_digests", "room = !spare[BITS]", "room = 1");
    fails(WIDE, edit, None, &["a result is wrong"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_gap_that_an_empty_beat_hides_fails() {
    let words = ["a result came that no frame asked for", "a result is wrong"];
    fails(WIDE, ("_trim", "m_tag || ", ""), None, &words);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_gap_that_one_lane_overlooks_fails() {
    let core = "factored --input message --bus-width 512";
    for edit in [
        ("_trim", "|| |s_keep", "|| |(s_keep & ~(64'd1 << 41))"),
        ("_trim", "& ~s_keep)", "& ~s_keep & ~(64'd1 << 41))"),
    ] {
        fails(core, edit, None, &["a result is wrong", "a pulse on frame_error"]);
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_hash_that_ends_a_frame_at_a_gap_fails() {
    let core = "factored --input message --hash-rounds 4 --bus-width 1024";
    let edit = ("_blocks", "m_last <= ends && fits", "m_last <= fits");
    fails(core, edit, None, &["a result is wrong", "a result came that no frame asked for"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_message_verifier_that_ignores_one_bit_of_the_digest_fails() {
    let edit = (
        "_factored",
        "values ^ digests[STAGES*M +: M]",
        "(values ^ digests[STAGES*M +: M]) & ~(120'd1 << 77)",
    );
    fails("factored --input message", edit, None, &["a result is wrong"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_streamed_verifier_whose_count_of_rows_wraps_fails() {
    let edit = ("_streamed", "if (!rows_left[16]) rows_left", "rows_left");
    fails("streamed", edit, 200, &["a result is wrong"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_streamed_verifier_that_loses_verdicts_to_a_short_key_fails() {
    let edit = ("_streamed", "LANES > 4 && ", "LANES > 5 && ");
    let words = ["a result is wrong", "the core hangs"];
    fails("streamed --lanes 5", edit, 50, &words);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_streamed_verifier_whose_pause_outlasts_a_reset_fails() {
    let core = "streamed --input message --hash-arch serial --lanes 5";
    let edit = ("_streamed", "{idle, pausing} <= {22{1'b1}}", "idle <= 1'b1");
    fails(core, edit, 25, &["a result is", "frame_error is high"]);
}

/// No reset reaches the register, so the core is right after every other start.
#[test]
fn a_register_that_only_its_first_value_spoils_fails() {
    let spoiled =
        "reg stuck;\nalways @(posedge clk) stuck <= stuck;\nassign m_valid = sending || stuck;";
    let edit = ("_compact", "assign m_valid = sending;", spoiled);
    fails("compact", edit, None, &["m_axis_tvalid is high in a reset"]);
}

#[test]
fn a_runtime_signer_that_junk_leads_past_the_end_of_its_memory_fails() {
    let edit = ("_runtime", "stray ? 2'b00", "stray ? 2'b01");
    fails(RUNTIME, edit, None, &["depends on an unknown value"]);
}

#[test]
fn a_runtime_signer_that_shows_its_working_on_tdata_fails() {
    let edit = ("_runtime", "m_valid ? word : 8'd0", "word");
    fails(RUNTIME, edit, 1, &["m_axis_tdata depends on the key"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_runtime_signer_that_shows_its_working_on_key_addr_fails() {
    let shows = ".key_addr(address));\n wire [9:0] address;\n\
        assign key_addr = trying_1 && running ? {2'd0, sum} : address;";
    let edit = ("_runtime", ".key_addr(key_addr));", shows);
    fails(RUNTIME, edit, 1, &["key_addr depends on the key"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_runtime_signer_that_leaks_one_bit_or_only_at_rest_fails() {
    let masked = "m_valid ? word : 8'd0";
    for (edit, port) in [
        (("_runtime", masked, "m_valid ? word : {7'd0, picked}"), "m_axis_tdata"),
        (("_runtime", masked, "m_valid ? word : loading ? blocks[3] : 8'd0"), "m_axis_tdata"),
        (("_runtime", masked, "m_valid ? word : rst ? sum : 8'd0"), "m_axis_tdata"),
        (("", ".m_last(m_axis_tlast)", ".m_last(last)"), "m_axis_tlast"),
    ] {
        let tlast = (
            "",
            "wire runtime_error;",
            "wire runtime_error, last;\nassign m_axis_tlast = m_axis_tvalid ? last : key_data[0];",
        );
        let edits = if edit.0.is_empty() { vec![edit, tlast] } else { vec![edit] };
        let said = Core::new(RUNTIME).edited(&edits).fails(None, 1);
        assert!(said.contains(&format!("{port} depends on the key")), "{said}");
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_wrapper_that_stores_the_key_in_a_reset_or_hides_its_room_fails() {
    let core = format!("{RUNTIME} --input message --hash-rounds 2 --wrapper wishbone");
    let edit = ("_registers", "to_key <= !rst && ", "to_key <= ");
    fails(&core, edit, 20, &["RESULT is wrong"]);
    let edit = ("_registers", "(open || !crowded)", "!crowded");
    fails(&core, edit, 20, &["STATUS shows no room"]);
}

/// The register starts random, and holds a signature's last byte while the next is worked out.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_runtime_signer_with_a_register_on_its_output_passes() {
    let register = "wire [7:0] data;\n wire last, valid;\n reg [8:0] held;\n reg full;\n\
        wire ready = !full || m_axis_tready;\n\
        assign {m_axis_tvalid, m_axis_tlast, m_axis_tdata} = {full, held};\n\
        always @(posedge clk) begin\n\
            if (valid && ready) held <= {last, data};\n\
            full <= !rst && (valid || !ready);\n\
        end\n wire runtime_error;";
    let edits = [
        ("", "(m_axis_tdata)", "(data)"),
        ("", "(m_axis_tlast)", "(last)"),
        ("", "(m_axis_tvalid)", "(valid)"),
        ("", "(m_axis_tready)", "(ready)"),
        ("", "wire runtime_error;", register),
    ];
    let core = Core::new(RUNTIME).edited(&edits);
    core.edit_manifest(|it| it["latency"] = it["latency"].as_u64().map(|it| it + 1).into());
    core.passes(40);
}

/// Each fault needs one kind of the traffic that the buffer gets.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_spoiled_buffer_fails() {
    for (module, right, wrong, words) in [
        // It is right, but its buffer is too small for the rate in its datasheet.
        ("", ".PLACES(512)", ".PLACES(256)", "a result is late"),
        // A full buffer.
        ("_in_order", "PLACES - 8", "PLACES - 2", "a result"),
        // A full queue of messages that have not begun.
        ("_interleave", ".BITS(BITS)) starts", ".BITS(BITS - 1)) starts", "a result"),
        // A short message that overtakes a long one.
        ("_turns", "opens || difference[BITS]", "opens", "a result is wrong"),
        // Addresses that wrap.
        ("_turns", "opens || difference[BITS]", "opens || needed < oldest", "a result is wrong"),
        // An idle turn.
        ("_turn_lane", "was_idle ?", "1'b0 ?", "a result is wrong"),
        // A message that is longer than the buffer, which holds its own first place.
        (
            "_turns",
            "needed <= at_end",
            "needed <= busy[END] && !ends ? needed : at_end",
            "a result",
        ),
    ] {
        let options = "algebraic --input message --hash-arch deep --hash-rounds 8 --bus-width 64 --interleave 1500";
        let said = Core::new(options).edited(&[(module, right, wrong)]).fails(None, 1);
        assert!(said.lines().next().unwrap().contains(words), "{wrong}: {said:.300}");
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_buffer_that_promises_one_place_too_many_fails() {
    let options = "algebraic --input message --hash-arch deep --hash-rounds 8 --bus-width 512 --interleave 1500";
    let core = Core::new(options).edited(&[("_in_order", "PLACES - 8", "PLACES - 7")]);
    let said = core.fails(None, 1);
    assert!(said.contains("the core hangs"), "{said:.300}");
}
