//! `explore`, with fake tools.

use serde_json::{Value, json};

use crate::fakes::{Fakes, HANG};

const EXPLORE: &str = "explore alice.key --device ice40-hx1k --levels 2";

/// All run at one clock rate, so `lookup` is beaten by the smaller `algebraic`.
fn with_netlists() -> Fakes {
    let fakes = Fakes::new();
    fakes.netlist("algebraic", 700, 960);
    fakes.netlist("lookup", 1000, 100);
    fakes.netlist("runtime", 180, 95);
    fakes.netlist("streamed", 640, 100);
    fakes.netlist("factored", 4500, 3000);
    fakes
}

fn column(rows: &Value, name: &str) -> Value {
    rows.as_array().into_iter().flatten().map(|row| row[name].clone()).collect()
}

#[test]
fn marks_the_best_trade_offs_and_draws_them() {
    let fakes = with_netlists();
    let report = fakes.run(&format!("{EXPLORE} --lanes 1 --json")).ok().json();
    let cores = &report["cores"];
    let names =
        json!(["algebraic --levels 2", "lookup", "compact", "runtime", "streamed --lanes 1"]);
    assert_eq!(column(cores, "core"), names);
    assert_eq!(column(cores, "best"), json!([true, false, true, true, true]));
    assert_eq!([&cores[0]["area_percent"], &cores[4]["area_percent"]], [75.0, 50.0]);
    assert_eq!(column(&report["left_out"], "core"), json!(["folded", "parallel", "factored"]));

    let svg = fakes.text("explore.svg");
    for words in ["ice40-hx1k", "algebraic, levels 2", "verifications a second", "yosys 0.60"] {
        assert!(svg.contains(words), "{words}");
    }
    let hollow = |line: &&str| line.starts_with("<circle") && line.contains(r##"fill="#FFFFFF""##);
    assert_eq!(svg.lines().filter(hollow).count(), 1);

    let calls = fakes.calls("");
    let table = fakes.run(&format!("{EXPLORE} --lanes 1")).ok().stdout;
    assert!(table.contains("\n* compact") && table.contains("\n  lookup"), "{table}");
    assert_eq!(fakes.calls(""), calls);
}

#[test]
fn resumes_where_it_was_stopped() {
    let fakes = with_netlists();
    let line = format!("{EXPLORE} --arch algebraic,lookup,compact");
    fakes.write("yosys.hook", format!("if grep -qr 'arch compact' src; then {HANG}; fi"));
    assert_eq!(fakes.stop(&line, "INT"), Some(2));
    assert_eq!(fakes.calls("nextpnr"), 2);
    assert!(!fakes.list(".").iter().any(|name| name.ends_with(".svg") || name.starts_with('.')));

    fakes.remove("yosys.hook");
    fakes.run(&line).ok();
    assert_eq!(fakes.calls("nextpnr"), 3);
}

#[test]
fn one_failed_core_does_not_lose_the_others() {
    let fakes = with_netlists();
    fakes.write("yosys.hook", "if grep -qr 'arch lookup' src; then echo ERROR: no; exit 1; fi");
    let report = fakes.run(&format!("{EXPLORE} --arch lookup,compact,algebraic --json")).exits(2);
    assert_eq!(column(&report.json()["left_out"], "core"), json!(["lookup"]));
    assert!(fakes.text("explore.svg").contains("compact"));
}

#[test]
fn a_route_that_never_ends_is_left_out() {
    let fakes = with_netlists();
    fakes.run(&format!("{EXPLORE} --arch algebraic")).ok();
    fakes.write("nextpnr.hook", HANG);
    let report = fakes.run(&format!("{EXPLORE} --arch algebraic,compact --time-limit 1 --json"));
    let report = report.ok().json();
    assert_eq!(column(&report["cores"], "core"), json!(["algebraic --levels 2"]));
    assert!(report["left_out"][0]["reason"].as_str().unwrap().contains("--time-limit"));
}

#[test]
fn a_public_key_gives_verifiers_and_more_lanes_are_not_tried_after_a_misfit() {
    let fakes = with_netlists();
    fakes.netlist("streamed", 2000, 100);
    let run = fakes.run("explore alice.pub --device ice40-hx1k").exits(1);
    assert!(run.stdout.contains("2000 LUT4") && run.stdout.contains("--lanes 4"));
    assert!(run.stderr.ends_with("no core was routed on ice40-hx1k\n"));
    assert_eq!(fakes.calls("yosys"), 1);
    assert!(!fakes.path("explore.svg").exists());
}

#[test]
fn a_public_key_gives_factored_verifiers_where_they_can_fit() {
    let fakes = with_netlists();
    let report =
        fakes.run("explore alice.pub --device ecp5-25f --arch factored --json").ok().json();
    let names = json!(["factored --levels 1", "factored --levels 2"]);
    assert_eq!(column(&report["cores"], "core"), names);
    assert_eq!(report["cores"][0]["operations_per_second"], 100_000_000);
}

#[test]
fn messages_get_a_sweep_of_the_hash_on_buses_that_keep_up() {
    let fakes = with_netlists();
    let line = "explore alice.key --device ecp5-85f --input message --json";
    let report = fakes.run(&format!("{line} --arch algebraic,compact --levels 2")).ok().json();
    let cores = &report["cores"];
    assert_eq!(column(cores, "hash_rounds"), json!([1, 4, 8, 16, 1]));
    assert_eq!(column(cores, "bus_width"), json!([32, 32, 64, 128, 32]));
    assert_eq!(cores[3]["core"], "algebraic --levels 2 --hash-rounds 16 --bus-width 128");
    assert_eq!(cores[3]["operations_per_second"], 25_000_000);

    let hashes = "--arch algebraic --levels 2 --hash-rounds 8 --hash-arch";
    let report = fakes.run(&format!("{line} {hashes} serial,deep")).ok().json();
    assert_eq!(column(&report["cores"], "hash_arch"), json!(["deep", "deep", "serial"]));
    let names = [
        "--hash-arch deep --hash-rounds 8 --bus-width 64",
        "--hash-arch deep --hash-rounds 8 --interleave 1500 --bus-width 64",
        "--hash-arch serial",
    ];
    assert_eq!(
        column(&report["cores"], "core"),
        json!(names.map(|it| format!("algebraic --levels 2 {it}")))
    );
    fakes.run(&format!("{line} {hashes} serial")).refused(&["does not apply to the serial hash"]);

    fakes.netlist("lookup", 90_000, 100);
    let report = fakes.run(&format!("{line} --arch lookup --hash-rounds 64,2")).exits(1).json();
    let last = &report["left_out"][1];
    assert_eq!(last["core"], "lookup --hash-rounds 64 --bus-width 512");
    assert_eq!(last["reason"], "it does not fit ecp5-85f with fewer rounds of the hash");
}

#[test]
fn interleaving_is_swept_and_judged_on_imix() {
    let fakes = with_netlists();
    let line = "explore alice.key --device ecp5-85f --input message --arch algebraic --levels 2 \
        --hash-rounds 8 --interleave 1500,64";
    let report = fakes.run(&format!("{line} --json")).ok().json();
    let cores = &report["cores"];
    assert_eq!(column(cores, "interleave"), json!([64, 1500]));
    assert_eq!(column(cores, "best"), json!([true, true]));
    assert_eq!(column(cores, "best_on_imix"), json!([false, true]));
    // At 100 MHz, twelve packets are 78 blocks of 8 clocks, and 4,252 bytes.
    assert_eq!(cores[1]["imix_packets_per_second"], 1_923_077);
    assert_eq!(cores[1]["imix_bits_per_second"], 5_451_282_051_u64);
    assert!(fakes.text("explore.svg").contains("signatures a second, IMIX"));
    assert!(fakes.run(line).ok().stdout.contains("12,500,000    1,923,077 +\n"));
    fakes.run(&format!("{line} --hash-arch basic")).refused(&["does not apply to the basic hash"]);
}

#[test]
fn a_key_without_a_triangular_form_still_has_lookup() {
    let fakes = with_netlists();
    fakes.write(
        "odd.key",
        include_bytes!("../../../../golden-model/tests/fixtures/not-triangular.key"),
    );
    let line = "explore odd.key --device ice40-hx1k --arch algebraic,lookup,compact --json";
    let report = fakes.run(line).ok().json();
    assert_eq!(column(&report["cores"], "core"), json!(["lookup"]));
    assert_eq!(column(&report["left_out"], "core"), json!(["algebraic", "compact"]));
}

#[test]
fn bad_arguments_are_refused_before_any_tool_runs() {
    let fakes = with_netlists();
    fakes.write("mine.svg", "<svg/>");
    for (more, words) in [
        ("--out mine.svg", "--force"),
        ("--out alice.key --force", "input"),
        ("--out nowhere/a.svg", "no folder"),
        ("--out -", "name a file"),
        ("--lanes 1,99", "1 to 64"),
        ("--hash-rounds 4", "only to message input"),
        ("--input message --hash-rounds 5", "does not divide"),
        ("--arch compact", "--levels"),
        ("--arch algebraic --lanes 2", "--lanes"),
    ] {
        fakes.run(&format!("{EXPLORE} {more}")).refused(&[words]);
    }
    fakes
        .run("explore alice.pub --device ecp5-25f --arch lookup")
        .refused(&["alice.pub", "public"]);
    assert_eq!(fakes.calls(""), 0);
}
