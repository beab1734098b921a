//! The period and the power from `synth --liberty`, with the real Yosys and OpenSTA.

use mqqsig_chip::liberty::Library;
use mqqsig_chip::{Circuit, time};
use mqqsig_frontend::{View, design};
use mqqsig_hdl::Bundle;
use mqqsig_model::SecretKey;
use serde_json::{Value, json};

use super::{TINY, TOGGLE, bundle, edited, tiny_with};
use crate::common::{Run, Scratch};

const FIGURES: [&str; 5] =
    ["period_ns", "operations_per_second", "power_mw", "leakage_mw", "energy_nj"];

fn measure(scratch: &Scratch, options: &str) -> Value {
    scratch.run(&format!("synth core --json --liberty {options}")).ok().json()
}

#[track_caller]
fn is_near(report: &Value, field: &str, expected: f64) {
    let found = report[field].as_f64().unwrap_or_else(|| panic!("no {field} in {report:#}"));
    assert!((found / expected - 1.0).abs() < 1.5e-3, "{field} is {found}, not {expected}");
}

#[test]
fn one_flip_flop_and_an_inverter_give_the_figures_that_add_up_by_hand() {
    let scratch = edited(TOGGLE);
    let report = measure(&scratch, "tiny.lib --mhz 500");
    assert_eq!(report["buffered"], json!({"cells": 2, "area": 22.0, "gate_equivalents": 5.5}));
    // Clock to Q into 2 fF, the inverter's rise into 4 fF, and the setup time.
    assert_eq!(report["period_ns"], (320.0 + 140.0 + 60.0) / 1000.0);
    assert_eq!(report["critical_path"], json!({"from": "q_reg/Q", "to": "q_reg/D"}));
    is_near(&report, "operations_per_second", 1e9 / 0.52 / 63.0);

    // At 2 V a change costs 2 fJ for each fF. The clock changes twice, and the other two nets once.
    let pins = 2.0 * (2.0 * 5.0 + 2.0 + 4.0);
    // The clock's two edges, D in either state, Q from both supplies, and the inverter at 4 fF and 50 ps.
    let inside = (30.0 + 40.0) + (1.0 + 7.0) / 2.0 + (45.0 + 5.0) + (23.0 + 5.0) / 2.0;
    let (femtojoules, leakage_mw) = (pins + inside, (1.0 + 4.0) / 1000.0);
    is_near(&report, "leakage_mw", leakage_mw);
    is_near(&report, "power_mw", femtojoules * 500.0 / 1e6 + leakage_mw);
    is_near(&report, "energy_nj", femtojoules / 1e6 + leakage_mw / 500.0);
    // The default is 1 MHz, where this library's leakage is most of the energy.
    is_near(&measure(&scratch, "tiny.lib"), "energy_nj", femtojoules / 1e6 + leakage_mw);

    let run = scratch.run("synth core --liberty tiny.lib --mhz 2000").ok();
    assert!(run.stderr.contains("cannot run at --mhz 2000: its period is 0.52 ns"), "{run:?}");
    for words in [
        "buffered netlist",
        "wires and the clock tree",
        "0.345 mW at 2000 MHz, of which 0.34 is dynamic",
    ] {
        assert!(run.stdout.contains(words), "{}", run.stdout);
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_path_that_has_half_a_clock_counts_twice() {
    let scratch = edited(
        "module mqqsig_signer (input clk, d, output reg q);
            reg early;
            always @(posedge clk) early <= d;
            always @(negedge clk) q <= early;
        endmodule",
    );
    let report = measure(&scratch, "tiny.lib");
    assert!(
        (report["period_ns"].as_f64().unwrap() - 2.0 * (0.34 + 0.06)).abs() < 0.003,
        "{report}"
    );
    assert!(report["unmeasured"].as_str().unwrap().contains("does not answer its frames"));
    assert_eq!(report["power_mw"], Value::Null);
}

#[test]
fn opensta_finds_the_same_period_and_leakage_in_the_library_as_it_was_shipped() {
    let scratch = bundle("signer alice.key --arch compact");
    let report = measure(&scratch, "cells.lib --logs logs");
    assert_eq!(scratch.mode("logs/timed.v"), 0o600);
    scratch.write(
        "own.tcl",
        "read_liberty cells.lib\nread_verilog logs/timed.v\nlink_design mqqsig_signer
        create_clock -name clk -period 100 [get_ports clk]
        report_worst_slack -digits 4\nreport_power -digits 5",
    );
    let said =
        scratch.shell("\"${MQQSIG_STA:-sta}\" -no_init -no_splash -exit own.tcl").ok().stdout;
    let number = |start: &str, word: usize| -> f64 {
        let line = said.lines().find(|line| line.starts_with(start)).unwrap();
        line.split_whitespace().nth(word).unwrap().parse().unwrap()
    };
    is_near(&report, "period_ns", 100.0 - number("worst slack", 2));
    is_near(&report, "leakage_mw", 1000.0 * number("Total", 3));
    is_near(&report, "energy_nj", 63.0 * report["power_mw"].as_f64().unwrap());

    let area_alone = measure(&scratch, "cells.lib --no-route");
    assert!(FIGURES.iter().all(|field| area_alone[field].is_null()), "{area_alone}");
    assert_eq!(area_alone["cell_counts"], report["cell_counts"]);
    assert!(report["buffered"]["area"].as_f64() > report["area"].as_f64());
}

/// The energy is counted on this simulation.
#[test]
fn the_buffered_netlist_gives_the_models_signature() {
    let scratch = bundle("signer alice.key --arch compact");
    let library = Library::load(&[scratch.path("cells.lib")], &[]).unwrap();
    let timing = time(
        &design(&Bundle::load(scratch.path("core")).unwrap(), View::Synthesis).unwrap(),
        &library,
    )
    .unwrap();
    let mut circuit = Circuit::new(&timing).unwrap();
    circuit.set("rst", &[1]);
    circuit.set("m_axis_tready", &[1]);
    circuit.tick();
    circuit.set("rst", &[0]);
    circuit.tick();
    let (digest, mut sent, mut signature) = (*b"twenty bytes to sign", 0, Vec::new());
    for _ in 0..100 {
        sent +=
            usize::from(circuit.get("s_axis_tvalid") == [1] && circuit.get("s_axis_tready") == [1]);
        if circuit.get("m_axis_tvalid") == [1] {
            signature.extend(circuit.get("m_axis_tdata"));
        }
        circuit.set("s_axis_tdata", &digest[sent..]);
        circuit.set("s_axis_tvalid", &[(sent < 20).into()]);
        circuit.set("s_axis_tlast", &[(sent == 19).into()]);
        circuit.tick();
    }
    assert_eq!(
        signature,
        SecretKey::from_seed(Default::default(), "alice").sign_digest(&digest).unwrap()
    );
}

/// At 1 MHz a clock is a microsecond, so the energy over the power is the clocks that an operation took.
fn keeps_its_pace(core: &str) {
    let report = measure(&bundle(core), "cells.lib");
    let clocks = report["interval"].as_f64().expect("every report has it");
    is_near(&report, "energy_nj", clocks * report["power_mw"].as_f64().unwrap_or(f64::NAN));
}

#[test]
fn a_core_with_its_key_in_a_memory_is_measured_at_full_pace() {
    keeps_its_pace("signer alice.key --arch runtime");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_result_that_a_core_offers_before_its_reset_is_not_counted() {
    keeps_its_pace("signer alice.key --levels 8");
}

#[test]
#[ignore = "maps four cores twice"]
fn every_other_kind_of_core_is_measured_at_full_pace() {
    keeps_its_pace("signer alice.key --arch compact --input message");
    keeps_its_pace("signer alice.key --arch compact --input message --hash-arch serial");
    keeps_its_pace("verifier alice.pub --arch streamed --lanes 2");
    keeps_its_pace("verifier alice.pub --arch factored --levels 8 --bus-width 32");
}

#[test]
#[ignore = "maps half a million cells twice"]
fn the_parallel_verifier_is_measured_at_full_pace() {
    keeps_its_pace("verifier alice.pub --arch parallel");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn behind_a_wrapper_there_is_a_period_but_no_rate() {
    let scratch = bundle("signer alice.key --arch compact --wrapper wishbone");
    let report = measure(&scratch, "cells.lib --wrapped");
    assert_eq!(FIGURES.map(|field| report[field].is_null()), [false, true, true, false, true]);
    assert!(report["unmeasured"].as_str().unwrap().contains("without --wrapped"));
}

#[test]
fn the_area_stands_when_the_library_cannot_give_the_rest() {
    let scratch = edited(TOGGLE);
    for (library, reason, has_period) in [
        (
            tiny_with("timing_type : setup_rising", "timing_type : hold_rising"),
            "no usable flip-flop in the library has delay tables",
            false,
        ),
        (
            tiny_with("100, 200", "100, 200, 300"),
            "tiny.lib: line 29: cell_rise has 3 values, and its indices call for 2",
            false,
        ),
        (
            tiny_with("50, 100", "50, fast"),
            "tiny.lib: line 30: values has \"fast\", which is not a number",
            false,
        ),
        (tiny_with("50, 100", "50, 1e308"), "which is too large for any unit", false),
        (tiny_with("1ps", "1pint"), "tiny.lib: line 3: time_unit", false),
        (
            tiny_with("function : \"A\"", "function : \"A&!A\""),
            "no usable buffer in the library",
            false,
        ),
        (tiny_with("nom_voltage : 2;", ""), "gives no voltage for", true),
        (tiny_with("leakage_power_unit", "comment"), "gives no leakage for", true),
        (TINY.replace("internal_power", "other_power"), "gives no internal power for", true),
    ] {
        scratch.write("tiny.lib", library);
        let report = measure(&scratch, "tiny.lib");
        assert!(report["unmeasured"].as_str().unwrap().contains(reason), "{report}");
        assert_eq!((&report["area"], report["period_ns"].is_f64()), (&json!(22.0), has_period));
        assert!(report["power_mw"].is_null() && report["energy_nj"].is_null());
    }
}

#[test]
fn without_opensta_the_area_comes_with_one_line_on_the_rest() {
    let scratch = bundle("signer alice.key --arch compact");
    let without =
        |line: &str| Run::of(scratch.command(line).env("PATH", "").env_remove("MQQSIG_STA"));
    let report = without("synth core --liberty tiny.lib --json").ok().json();
    let with = scratch.run("synth core --liberty tiny.lib --no-route --json").ok().json();
    assert!(
        report["area"] == with["area"] && report["flip_flops"].as_u64() >= Some(160),
        "{report}"
    );
    assert!(FIGURES.iter().all(|field| report.get(field) == Some(&Value::Null)), "{report}");
    let said = without("synth core --liberty tiny.lib").ok().stdout;
    assert!(
        said.contains("sta was not found; install it with `sudo apt-get install opensta`"),
        "{said}"
    );
    without("setup sta").refused(&["sudo apt-get install opensta"]);
}

#[test]
fn an_opensta_that_fails_with_status_0_gives_no_figure() {
    let scratch = edited(TOGGLE);
    scratch.write(
        "sta",
        "#!/bin/sh\n[ $1 = -version ] && echo 2.0.17 || echo 'Error: no slack today'\n",
    );
    let report = scratch
        .shell("chmod +x sta; MQQSIG_STA=./sta \"$MQQSIG\" synth core --liberty tiny.lib --json")
        .ok()
        .json();
    assert!(report["unmeasured"].as_str().unwrap().contains("Error: no slack today"), "{report}");
    assert!(FIGURES.iter().all(|field| report[field].is_null()), "{report}");
}

#[test]
fn a_clock_that_is_no_positive_number_is_refused() {
    let scratch = edited(TOGGLE);
    for mhz in ["0", "-1", "nan", "inf", "13,56"] {
        let error =
            scratch.run(&format!("synth core --liberty tiny.lib --mhz {mhz}")).exits(2).stderr;
        assert!(error.contains("must be a number from"), "{error}");
    }
}
