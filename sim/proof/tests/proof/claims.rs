//! Each line that a report claims, for each kind of core, has a spoiled core that the proof refuses.

use mqqsig_hdl::Architecture::{Compact, Factored, Runtime, Streamed};
use mqqsig_hdl::HashArch::Basic;
use mqqsig_hdl::Wrapper::{AxiLite, Wishbone};
use mqqsig_model::{Params, Profile};

use crate::cores::{Core, hashed, signer, wrapped};

/// Words of a claim, a module, its right text, a wrong text, and words of the proof's reason.
type Fault = [&'static str; 5];

/// The lines of `core`'s report that `simpler`'s lacks must each have a fault.
fn check(core: &Core, simpler: Option<&Core>, faults: &[Fault]) {
    let (report, shared) = (core.prove(), simpler.map(|it| it.prove().claims).unwrap_or_default());
    assert!(report.proved, "{report}");
    let mut misses = Vec::new();
    for claim in report.claims.iter().filter(|claim| !shared.contains(claim)) {
        if !faults.iter().any(|fault| claim.contains(fault[0])) {
            misses.push(format!("no fault breaks {claim:?}"));
        }
    }
    for [claim, module, right, wrong, reason] in faults {
        assert!(report.claims.iter().any(|it| it.contains(claim)), "{claim:?} is not in: {report}");
        let found = core.replaced(&format!("{module}.v"), right, wrong).prove().reason;
        if !found.as_ref().is_some_and(|found| found.contains(reason)) {
            misses.push(format!("{wrong:?} gives {found:?}, and not {reason:?}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
#[ignore = "a minute"]
#[rustfmt::skip]
fn a_signer_that_holds_its_key() {
    check(&Core::new(Compact), None, &[
        ["the model's signature", "dut_compact", "first <= mixing_in", "first <= 1'b0", "gives a wrong result"],
        ["any power-up state", "dut_compact", "if (rst || wraps", "if (wraps", "frame_error can be high"],
        ["gaps", "dut_compact", "(loading && s_valid) ||", "loading ||", "frame_error can be high"],
        ["stalls", "dut_compact", "(sending && m_ready)", "sending", "the wrong beat"],
        ["one result", "dut_compact", "(sending && !wraps)", "sending", "no result due"],
        ["never hangs", "dut_compact", " || (sending && wraps)", "", "stop taking them"],
        ["first edge of a reset", "dut_compact", "m_valid = sending", "m_valid = sending | rst", "first edge of a reset"],
        ["stays steady", "dut_compact", "= blocks[7:0];", "= blocks[7:0] ^ !m_ready;", "may differ from the model's"],
        ["tlast is right", "dut", ".m_last(m_axis_tlast)", ".m_last()", "the wrong beat"],
        ["frame_error stays low", "dut_compact", "error <= ends &&", "error <= ends ||", "frame_error can be high"],
        ["do not depend on", "dut_compact", "s_ready = loading ||", "s_ready = (loading && s_data != 0) ||", "depends on the values"],
    ]);
}

#[test]
#[ignore = "some minutes"]
#[rustfmt::skip]
fn a_verifier_that_holds_its_key() {
    check(&Core::with(Factored, Params::default(), |options| options.levels = Some(4)), None, &[
        ["each valid one gives 1", "dut_factored", "!bad[LAST]", "bad[LAST]", "gives a wrong result"],
        ["each other 0", "dut_factored", "|difference[2*k +: 2]", "k != 9 && |difference[2*k +: 2]", "may be accepted"],
        ["any power-up state", "dut_factored", "rst ? {LAST+1{1'b0}} :", "", "no result due"],
        ["in order", "dut_shift_queue", "{verdict, held[PLACES-1:1]}", "{verdict, held[PLACES-1:3], held[1], held[2]}", "gives a wrong result"],
        ["never hangs", "dut_shift_queue", "pop ? {free[PLACES-2:0], 1'b1}", "pop ? free", "stop taking them"],
        ["first edge of a reset", "dut_shift_queue", "= filled[0]", "= filled[0] || rst", "first edge of a reset"],
        ["stays steady", "dut_shift_queue", "verdicts[0]}", "verdicts[0] && m_ready}", "gives a wrong result"],
        ["do not depend on", "dut_factored", "s_valid && s_ready", "s_valid && s_ready && !s_data[0]", "depends on the values"],
    ]);
}

#[test]
#[ignore = "some minutes"]
#[rustfmt::skip]
fn a_message_signer() {
    check(&signer((Basic, 1, 32)), None, &[
        ["its SHA-256 digest", "dut_sha2", "e & f | ~e & g", "e & f | ~e & h", "in sha2, "],
        ["any power-up state", "dut_pad", "length <= 64'd0;", "", "in pad, "],
        ["null bytes", "dut_squeeze", "{8{s_keep[from] && next_lane[to]}}", "{8{next_lane[to]}}", "in squeeze, "],
        ["stalls", "dut_sha2", "m_valid && !m_ready", "1'b0", "in sha2, "],
        ["one result", "dut_sha2", "ends[2] && folds[2] ||", "folds[2] ||", "in sha2, "],
        ["never hangs", "dut_pad", "s_ready = free && passing", "s_ready = free && passing && s_valid", "in pad, "],
        ["first edge of a reset", "dut_gather", "m_valid <= 1'b0;", "", "first edge of a reset"],
        ["stays steady", "dut_gather", "if (rst) begin", "if (!s_ready) m_data <= ~m_data; if (rst) begin", "gives a wrong result"],
        ["tlast is right", "dut", ".m_last(m_axis_tlast)", ".m_last()", "the wrong beat"],
        ["do not depend on", "dut_pad", "free = !m_valid || m_ready", "free = (!m_valid || m_ready) && !(passing && s_data[0] && position[0])", "may depend on s_axis_tdata"],
    ]);
    check(&signer((Basic, 2, 64)), Some(&signer((Basic, 1, 32))), &[
        ["gets no signature", "dut_digests", " && !(TAG == 1 && word[0])", "", "in digests, "],
        ["stays steady", "dut_digests", "advance = !m_valid || m_ready", "advance = 1'b1", "in digests, "],
        ["only such a frame pulses", "dut_blocks", "s_last && s_tag[0]", "s_last", "in blocks, "],
        ["pulses frame_error", "dut", "frame_error = blocks_error", "frame_error = 1'b0", "or miss one"],
    ]);
}

#[test]
#[ignore = "some minutes"]
#[rustfmt::skip]
fn the_runtime_signer() {
    check(&Core::new(Runtime), None, &[
        ["the model's signature", "dut_runtime", "sum ^ addend", "sum | addend", "in runtime, "],
        ["any power-up state", "dut_runtime_control", "if (rst || passed", "if (passed", "in runtime, "],
        ["never hangs", "dut_runtime_control", " || (m_valid && m_ready && m_last)", "", "in runtime, "],
        ["first edge of a reset", "dut", ".m_valid(m_axis_tvalid)", ".m_valid()", "m_valid of runtime_stage"],
        ["first edge of a reset", "dut_runtime_control", "{running, after, soon_after, m_valid, error} <= 8'd0", "{running, after, soon_after, m_valid, error} <= 8'd2", "in runtime, "],
        ["stays steady", "dut_runtime", "!rests && (!m_valid || m_ready)", "!rests", "in runtime, "],
        ["tlast is right", "dut_runtime_control", "m_last = !sending", "m_last = !sending && m_ready", "in runtime, "],
        ["frame_error stays low", "dut_runtime_control", "error <= ends &&", "error <= ends ||", "no frame is called impossible"],
        ["neither the key", "dut_runtime", ".fresh(fresh), .block", ".fresh(fresh ^ picked), .block", "key_addr may depend on key_data"],
        ["nor the data", "dut_runtime", ".s_valid(s_valid)", ".s_valid(s_valid && s_data != 0)", "may depend on s_axis_tdata"],
        ["any valid one", "dut_runtime", "summing ? key_data :", "summing ? (key_data == 8'h5a ? 8'h5b : key_data) :", "in runtime, "],
        ["while the frame is in the core", "dut_runtime", "loading ? s_data :", "loading ? s_data ^ (key_data == 8'h5a) :", "in runtime, "],
        ["shows only signatures", "dut_runtime", "m_valid ? word : 8'd0", "m_valid || rst ? word : 8'd0", "only a result is shown"],
    ]);
}

#[test]
#[ignore = "some minutes"]
#[rustfmt::skip]
fn the_streamed_verifier() {
    let params = Params::new(Profile::Supercop, 160).unwrap();
    let core = Core::with(Streamed, params, |options| options.lanes = Some(2));
    check(&core, None, &[
        ["each valid one gives 1", "dut_streamed", "factor && inner[0]", "inner[0]", "in streamed, "],
        ["each other 0", "dut_all_zero", "|value[8*k +: 8]", "|(value[8*k +: 8] >> (k == 9))", "in streamed, "],
        ["any power-up state", "dut_verdicts", "booked <= {BITS+1{1'b0}};", "", "in streamed, "],
        ["in order", "dut_batch", ".verdict(verdicts[0])", ".verdict(verdicts[1])", "in streamed, "],
        ["never hangs", "dut_batch", "go = waiting[0]", "go = waiting[1]", "in streamed, "],
        ["first edge of a reset", "dut_verdicts", "!oldest[BITS];", "!oldest[BITS] || rst;", "only a frame gets a verdict"],
        ["stays steady", "dut_verdicts", "{7'd0, queue", "{6'd0, !m_ready, queue", "in streamed, "],
        ["no value in a frame", "dut_batch", "room && !closed", "room && !s_data[0] && !closed", "may depend on s_axis_tdata"],
        ["or a key", "dut_streamed", "key_valid && key_last));", "key_valid && (key_last || &key_data)));", "may depend on s_axis_key_tdata"],
        ["first pass to begin", "dut_streamed", "checksum <= {ROW{1'b0}};", "", "in streamed, "],
        ["wrong length", "dut_streamed", "{right_length && intact}", "{intact}", "in streamed, "],
        ["checksum gives 0", "dut_streamed", "{right_length && intact}", "{right_length}", "in streamed, "],
        ["pulses frame_error", "dut_streamed", "error <= ended[2] && !right_length", "error <= 1'b0", "each faulty key is reported"],
        ["or key_error", "dut_streamed", "right_length && !intact", "1'b0", "in streamed, "],
    ]);
    check(&hashed(Streamed, params, (Basic, 1, 32)), Some(&core), &[
        ["with SHA-512", "dut_split", "{digest, signature}", "{signature, digest}", "in split, "],
        ["null bytes", "dut_squeeze", "(full || s_last));", "full);", "in squeeze, "],
        ["gets the verdict 0", "dut_batch", "passed & ~working_bad", "passed", "in streamed, "],
        ["gets the verdict 0", "dut_split", "m_bad <= cut_short", "m_bad <= 1'b0", "in split, "],
        ["only such a one pulses", "dut_split", "error <= cut_short", "error <= s_last", "in split, "],
    ]);
}

#[test]
#[ignore = "some minutes"]
#[rustfmt::skip]
fn the_wrappers() {
    let bytes = ["just the bytes", "dut_registers", "result} <= {result_last, result_data}", "result} <= {result_last, ~result_data}", "the right "];
    check(&wrapped(Compact, Wishbone), Some(&Core::new(Compact)), &[
        ["its bus's rules", "dut_wb", "wb_ack_o = asked && answering", "wb_ack_o = answering", "only an access is answered"],
        ["on time", "dut_wb", "!rst && serving && asked", "!rst && serving && asked && !wb_adr_i[11]", "in wb, "],
        bytes,
    ]);
    check(&wrapped(Runtime, AxiLite), Some(&Core::new(Runtime)), &[
        ["its bus's rules", "dut_axil", "writing || (s_axil_bvalid && !s_axil_bready)", "writing", "stays steady"],
        ["on time", "dut_axil", "reading <= read;", "reading <= read && !writing;", "in axil, "],
        bytes,
        ["through a reset", "dut_registers", "if (reads_key) key_byte", "if (rst) bytes[0] <= 0; if (reads_key) key_byte", "in axil, "],
        ["no register reads it", "dut_registers", "if (rst) read_data <= 32'd0", "if (rst) read_data <= key_data", "in axil, "],
    ]);
}
