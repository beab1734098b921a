//! Right cores prove, however they are written.

use mqqsig_hdl::Architecture::{self, Algebraic, Compact, Factored, Folded, Lookup, Parallel};
use mqqsig_model::{Key, Params, Profile};
use mqqsig_proof::{self as proof, Options};

use crate::cores::Core;

fn core(architecture: Architecture, profile: Profile, bits: usize, width: Option<usize>) -> Core {
    Core::with(architecture, Params::new(profile, bits).unwrap(), |options| {
        options.bus_width = width
    })
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn each_signer_proves() {
    core(Algebraic, Profile::Supercop, 192, None).is_proved();
    core(Lookup, Profile::Paper2010, 160, Some(32)).is_proved();
    core(Compact, Profile::Supercop, 256, Some(32)).is_proved();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_factored_verifier_proves_with_the_public_key() {
    let core = Core::new(Factored);
    assert!(matches!(core.key, Key::Public(_)));
    core.is_proved();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_folded_verifier_proves_with_the_public_key() {
    let core = Core::with(Folded, Params::default(), |options| options.lanes = Some(2));
    assert!(matches!(core.key, Key::Public(_)));
    core.is_proved();
}

#[test]
fn a_mapped_netlist_proves() {
    // The top module has the name of a library cell, which must not replace it.
    let name = Some("LUT4".into());
    Core::with(Compact, Params::default(), |options| options.name = name).mapped().is_proved();
}

#[test]
fn a_quasigroup_with_no_triangular_form_proves_as_tables() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../golden-model/tests/fixtures/not-triangular.key"
    );
    let key = Key::load(path).unwrap();
    let bundle = mqqsig_hdl::generate(&key, &mqqsig_hdl::Options::new(Lookup)).unwrap();
    let report = proof::prove(&bundle, &key, &Options::default(), &mut |_| ()).unwrap();
    assert!(report.proved, "{report}");
}

/// The queue is a RAM with a `case` for its count, and holds the data in another encoding.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_core_wrapped_in_a_queue_proves() {
    let queue = "
        wire inner_valid;
        reg [159:0] places [0:3];
        reg [1:0] head, tail;
        reg [2:0] used;
        wire push = inner_valid && used < 3'd4, pop = m_axis_tvalid && m_axis_tready;
        wire [159:0] oldest = places[head];
        assign m_axis_tvalid = used != 3'd0;
        assign m_axis_tdata = ~{oldest[0], oldest[159:1]};
        always @(posedge clk) begin
            if (push) places[tail] <= ~{result[158:0], result[159]};
            {head, tail} <= {head + pop, tail + push};
            case ({push, pop})
                2'b10: used <= used + 3'd1;
                2'b01: used <= used - 3'd1;
            endcase
            if (rst) {head, tail, used} <= 7'd0;
        end";
    Core::with(Algebraic, Params::default(), |options| options.levels = Some(8))
        .with_output(queue)
        .replaced("dut.v", "(m_axis_tvalid)", "(inner_valid)")
        .replaced("dut.v", "(m_axis_tready)", "(used < 3'd4)")
        .is_proved();
}

/// A generated core's own RAM has this name, which must mean nothing to the proof.
#[test]
fn a_core_whose_queue_is_a_module_named_ram_proves() {
    let queue = "
        wire inner_valid;
        reg place, is_written, is_full;
        wire push = inner_valid && !is_written && !is_full;
        assign m_axis_tvalid = is_full;
        dut_ram #(.WIDTH(160)) queue (clk, push, place, result, m_axis_tdata);
        always @(posedge clk) begin
            {is_written, is_full} <= {push, is_written || is_full && !m_axis_tready};
            if (is_full && m_axis_tready) place <= !place;
            if (rst) {place, is_written, is_full} <= 3'd0;
        end";
    let ram = "
        module dut_ram #(parameter WIDTH = 1) (
            input wire clk, write, place, input wire [WIDTH-1:0] given, output wire [WIDTH-1:0] read
        );
            reg [WIDTH-1:0] words [0:1];
            always @(posedge clk) if (write) words[place] <= given;
            assign read = words[place];
        endmodule
        module dut ";
    Core::with(Algebraic, Params::default(), |options| options.levels = Some(8))
        .with_output(queue)
        .replaced("dut.v", "(m_axis_tvalid)", "(inner_valid)")
        .replaced("dut.v", "(m_axis_tready)", "(!is_written && !is_full)")
        .replaced("dut.v", "module dut ", ram)
        .is_proved();
}

#[test]
fn logic_that_is_rewritten_and_still_right_proves() {
    let logic = "
        wire [7:0] other = {result[0], result[7:1]};
        assign m_axis_tdata = m_axis_tvalid ? (result & other) | (result & ~other) : 8'bx;";
    Core::new(Compact).with_output(logic).is_proved();
}

#[test]
fn blocks_that_share_a_loop_variable_do_not_conflict() {
    let logic = "
        integer k;
        reg [1:0] first, second;
        always @(posedge clk) for (k = 0; k < 2; k = k + 1) first[k] <= 1'b0;
        always @(posedge clk) for (k = 0; k < 2; k = k + 1) second[k] <= 1'b0;
        assign m_axis_tdata = result ^ {first, second};";
    Core::new(Compact).with_output(logic).is_proved();
}

#[test]
#[ignore = "some minutes"]
fn a_spread_of_sizes_profiles_and_widths_proves() {
    for (k, params) in Params::all().enumerate() {
        let width = |shift: usize| [None, Some(8), Some(32)][(k + shift) % 3];
        for (shift, architecture) in [Algebraic, Lookup, Compact].into_iter().enumerate() {
            core(architecture, params.profile(), params.bits(), width(shift)).is_proved();
        }
    }
    core(Factored, Profile::Supercop, 256, None).is_proved();
    core(Factored, Profile::Paper2010, 192, Some(8)).is_proved();
    core(Folded, Profile::Supercop, 160, Some(8)).is_proved();
    core(Folded, Profile::Paper2010, 256, Some(32)).is_proved();
    Core::new(Algebraic).mapped().is_proved();
}

#[test]
#[ignore = "some minutes"]
fn a_parallel_verifier_proves() {
    Core::new(Parallel).is_proved();
}
