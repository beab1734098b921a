//! The period and the power of tiny circuits, whose figures can be added up by hand.

use serde_json::Value;

use crate::{Folder, TINY, measure, tiny_with};

/// One flip-flop that changes on every clock.
const TOGGLE: &str =
    "module mqqsig_signer (input clk, output reg q); always @(posedge clk) q <= !q; endmodule";

#[track_caller]
fn is_near(report: &Value, field: &str, expected: f64) {
    let found = report[field].as_f64().unwrap();
    assert!((found / expected - 1.0).abs() < 1.5e-3, "{field} is {found}, not {expected}");
}

/// OpenSTA's shortest period for `timed.v` in ns, in a library as its maker wrote it, whose unit is 1 ps.
fn judged(scratch: &Folder, library: &str) -> f64 {
    let script = format!(
        "read_liberty {library}\nread_verilog timed.v\nlink_design mqqsig_signer
        create_clock -name clk -period 10000 [get_ports clk]\nreport_worst_slack -digits 4"
    );
    scratch.write("own.tcl", script);
    let said = scratch.shell("\"${MQQSIG_STA:-sta}\" -no_init -no_splash -exit own.tcl");
    let slack = said.lines().find_map(|line| line.strip_prefix("worst slack ")).expect(&said);
    10.0 - slack.trim().parse::<f64>().unwrap() / 1000.0
}

#[test]
fn a_flip_flop_that_rests_pays_only_for_its_clock() {
    let scratch = Folder::with(&TOGGLE.replace("input clk,", "input clk, d,").replace("!q", "d"));
    let report = measure(&scratch, "tiny.lib");
    is_near(&report, "power_mw", (2.0 * 2.0 * 5.0 + 30.0 + 40.0) / 1e3 + 0.004);
}

/// D changes just after the clock rises, and after Q has changed.
#[test]
fn a_flip_flops_data_is_charged_for_the_state_that_it_changes_in() {
    let scratch = Folder::with(TOGGLE);
    let before = measure(&scratch, "tiny.lib")["power_mw"].as_f64().unwrap();
    let cases = &TINY[TINY.find("internal_power () { when : \"Q\"").unwrap()..];
    let cases = &cases[..cases.find("\n    }").unwrap()];
    // Just before D changes, Q has taken its value. S is the library's name for the state.
    for when in ["C", "!(D^Q)", "!(D^S)"] {
        let case = |when: &str, fj| {
            format!(
                "internal_power () {{ when : \"{when}\"; power (scalar) {{ values ({fj}); }} }}"
            )
        };
        let both = case(when, 104) + &case(&format!("!({when})"), 900);
        scratch.write("states.lib", tiny_with(cases, &both));
        is_near(&measure(&scratch, "states.lib"), "power_mw", before + 0.1);
    }
}

#[test]
fn all_that_slows_a_cell_gives_the_period_that_opensta_finds_in_the_library_itself() {
    let scratch = Folder::with(TOGGLE);
    let two_arcs = |first: &str, second: &str, is_first_slow: bool| {
        let (start, end) =
            (TINY.find("timing () {").unwrap(), TINY.find("internal_power").unwrap());
        let arc = |case| TINY[start..end].replace("timing () {", &format!("timing () {{ {case}"));
        let mut arcs = [arc(first), arc(second)];
        let slow = &mut arcs[usize::from(!is_first_slow)];
        *slow = slow.replace("100, 200", "500, 600");
        tiny_with(&TINY[start..end], &arcs.concat())
    };
    let with = |old: &str, more: &str| tiny_with(old, &format!("{old} {more}"));
    let hot = "nom_temperature : 25; nom_process : 1; default_operating_conditions : hot;
        k_temp_cell_rise : 0.01; k_volt_setup_rise : -1;";
    let conditions = "operating_conditions (hot) { process : 1; voltage : 1.5; temperature : 75; }";
    for (library, expected) in [
        (two_arcs("when : \"A\";", "when : \"!A\";", true), 0.92),
        (two_arcs("when : \"A\";", "when : \"!A\";", false), 0.92),
        (two_arcs("sdf_cond : \"x\";", "sdf_cond : \"y\";", true), 0.92),
        (two_arcs("sdf_cond : \"x\";", "sdf_cond : \"y\";", false), 0.92),
        (with("function : \"!A\";", "capacitance : 3;"), 0.55),
        (with("capacitance : 4;", "rise_capacitance_range (2, 9);"), 0.57),
        (with("nom_voltage : 2;", &format!("{conditions} {hot}")), 0.32 + 1.5 * (0.14 + 0.06)),
    ] {
        let thresholds = ["rise", "fall"].map(|edge| {
            format!(
                "input_threshold_pct_{edge} : 50; output_threshold_pct_{edge} : 50;
                 slew_lower_threshold_pct_{edge} : 20; slew_upper_threshold_pct_{edge} : 80;"
            )
        });
        let head = format!("delay_model : table_lookup; {} time_unit", thresholds.concat());
        scratch.write("slow.lib", library.replace("time_unit", &head));
        let report = measure(&scratch, "slow.lib");
        is_near(&report, "period_ns", judged(&scratch, "slow.lib"));
        is_near(&report, "period_ns", expected);
    }
}

#[test]
fn a_flip_flops_pulse_width_limits_the_clock() {
    let scratch = Folder::with(TOGGLE);
    let table = "related_pin : C; fall_constraint (scalar) { values (450); }";
    for (limit, expected) in [
        ("min_pulse_width_high : 200;".into(), 0.52),
        ("min_pulse_width_high : 200; min_pulse_width_low : 400;".into(), 0.8),
        ("min_period : 700;".into(), 0.7),
        ("min_pulse_width () { constraint_high : 300; }".into(), 0.6),
        (format!("timing () {{ timing_type : min_pulse_width; {table} }}"), 0.9),
    ] {
        scratch.write("pulse.lib", tiny_with("pin (C) {", &format!("pin (C) {{ {limit}")));
        let report = measure(&scratch, "pulse.lib");
        assert_eq!(report["period_ns"], expected, "{limit}");
        assert_eq!(report["critical_path"]["to"] == "q_reg/C", expected > 0.52);
    }
}

#[test]
fn ports_of_any_declaration_are_timed() {
    let scratch = Folder::with(
        "module mqqsig_signer (input clk, input signed [1:0] a, input [0:1] b, input [5:4] c, output reg signed [1:0] q);
            always @(posedge clk) q <= a ^ b ^ c;
        endmodule",
    );
    let report = measure(&scratch, "tiny.lib");
    assert!(report["period_ns"].is_f64(), "{report}");
}
