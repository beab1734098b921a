//! A bundle in other people's tools: its own testbench in Icarus, and two cores in one design.

use mqqsig_hdl::Source;
use mqqsig_testing::{Core, Edit, lint};

#[test]
fn two_cores_live_in_one_design() {
    let (mut sources, mut top) = (Vec::new(), String::new());
    for name in ["alice", "bob"] {
        let core = Core::new(&format!("compact --input message --name {name} --seed {name}"));
        sources.extend_from_slice(core.bundle().sources());
        top += &format!(
            "{name} core_{name} (.clk(clk), .rst(rst), .s_axis_tdata(32'd0), .s_axis_tkeep(4'd0), .s_axis_tlast(1'b1), \
             .s_axis_tvalid(1'b1), .s_axis_tready({name}_out[0]), .m_axis_tdata({name}_out[32:1]), \
             .m_axis_tlast({name}_out[33]), .m_axis_tvalid({name}_out[34]), .m_axis_tready(1'b1));\n"
        );
    }
    // Its ports have no net type, which would fail if a file before it left `default_nettype none`.
    let head = "`timescale 1ns / 1ps\nmodule both (input clk, input rst, output [34:0] alice_out, output [34:0] bob_out);";
    sources.push(Source::new("both.v", format!("{head}\n{top}endmodule\n")));
    lint::simulators(&sources, "both");
    lint::yosys(&sources, "both");
}

#[track_caller]
fn passes_from_another_folder_and_fails_if_spoiled(options: &str, (module, right, wrong): Edit) {
    let core = Core::new(options);
    std::fs::rename(core.path("core"), core.path("a $b; 'c'")).unwrap();
    let run = || core.shell("iverilog -g2005 -Wall -s c_tb -o tb a\\ */*.v && vvp tb");
    let passed = run().ok();
    assert!(passed.stdout.starts_with("PASS") && passed.stderr.is_empty(), "{passed:?}");
    let path = format!("a $b; 'c'/c{module}.v");
    core.write(&path, core.text(&path).replace(right, wrong));
    assert!(run().exits(1).stdout.contains("FAIL"), "{options}");
}

#[test]
fn a_signers_testbench_runs_in_icarus() {
    let edit = ("_lookups", "{1'b1, held", "{1'b0, held");
    passes_from_another_folder_and_fails_if_spoiled("lookup --bus-width 32", edit);
    let edit = ("_pad", "= 1'b1;\n                spare", "= 1'b0;\n                spare");
    passes_from_another_folder_and_fails_if_spoiled("algebraic --input message", edit);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_verifiers_testbench_runs_in_icarus() {
    passes_from_another_folder_and_fails_if_spoiled(
        "factored",
        ("_factored", "!differs[0]", "!differs[1]"),
    );
    let edit = ("_sha2", "next_e_sum + next_e_carry", "next_e_sum ^ next_e_carry");
    passes_from_another_folder_and_fails_if_spoiled("streamed --lanes 8 --input message", edit);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_parallel_verifiers_testbench_runs_in_icarus() {
    let core = Core::new("parallel");
    assert!(core.shell("iverilog -g2005 -o tb core/*.v && vvp tb").ok().stdout.starts_with("PASS"));
    assert!(core.text("core/DATASHEET.md").contains("Tie the sink's `tlast` high"));
}
