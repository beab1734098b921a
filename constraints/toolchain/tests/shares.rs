//! An induction's step, divided among several runs of Z3.
#![allow(clippy::unwrap_used)]

use mqqsig_toolchain::WorkDir;
use mqqsig_toolchain::smt::{Doubt, Question, Tactic, ask, shares};

/// 600 registers must each stay low, and one of them does not. Whichever share has it must say no.
#[test]
fn every_assertion_is_in_one_share() {
    let work = WorkDir::new("test").unwrap();
    for (spoiled, expected) in [(600, 0), (0, 1), (256, 1), (599, 1)] {
        let design = format!(
            "module top (input clk, a);
                for (genvar k = 0; k < 600; k++) begin
                    reg low;
                    always @(posedge clk) low <= k == {spoiled} ? a : low && a;
                    always @* assert(!low);
                end
            endmodule"
        );
        work.write("top.sv", design).unwrap();
        work.yosys(
            "read_verilog -formal -sv top.sv; proc; chformal -lower; write_smt2 -stbv top.smt2",
        )
        .unwrap();
        let model = std::fs::read_to_string(work.path().join("top.smt2")).unwrap();
        let answers: Vec<_> = (0..shares(&model))
            .map(|it| ask(&model, Question::EachStep(it), Tactic::Usual, 60))
            .collect();
        let count = |is_wanted: fn(&Result<(), Doubt>) -> bool| {
            answers.iter().filter(|it| is_wanted(it)).count()
        };
        assert_eq!(
            [count(Result::is_ok), count(|it| matches!(it, Err(Doubt::No(..))))],
            [3 - expected, expected]
        );
    }
}
