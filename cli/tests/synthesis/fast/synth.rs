//! `synth` with fake tools: its arithmetic, its cache, and every way that a tool can go wrong.

use serde_json::json;

use crate::fakes::{Fakes, HANG};

const SYNTH: &str = "synth core --device ice40-hx1k";

fn with_core() -> Fakes {
    let fakes = Fakes::new();
    fakes.run("generate signer alice.key --arch compact --out core").ok();
    fakes
}

#[test]
fn reports_the_median_and_routes_each_seed_once() {
    let fakes = with_core();
    let report = fakes.run(&format!("{SYNTH} --seeds 3 --json")).ok().json();
    let interval = fakes.json("core/manifest.json")["interval"].as_f64().unwrap();
    assert_eq!([&report["luts"], &report["flip_flops"], &report["block_rams"]], [500, 100, 0]);
    assert_eq!(report["fmax_mhz"], 126.0);
    assert_eq!(report["operations_per_second"], (126e6 / interval).round() as u64);
    assert_eq!(report["seeds"][1], json!({"seed": 2, "fmax_mhz": 300.0, "hold_violations": 0}));
    assert_eq!(report["tools"], json!({"yosys": "0.60", "nextpnr-ice40": "0.9"}));
    assert_eq!(
        report["critical_path"],
        json!({"from": "start3", "to": "end", "logic_ns": 0.75, "routing_ns": 2.0, "nets": 1})
    );

    assert!(fakes.run(&format!("{SYNTH} --seeds 4")).ok().stdout.contains("123.00 MHz"));
    // Yosys ran for the core, and for the harness.
    assert_eq!((fakes.calls("yosys"), fakes.calls("nextpnr")), (2, 4));
}

#[test]
fn hold_violations_are_reported_by_seed_and_never_called_met_unchecked() {
    let fakes = with_core();
    let hook = r#"case "$*" in *"--seed 2"*) echo "Info: 12 Hold/min time violations (showing 10 worst paths):" ;; esac"#;
    fakes.write("nextpnr.hook", hook);
    assert!(fakes.run(SYNTH).ok().stdout.contains("hold times     met\n"));
    let said = fakes.run(&format!("{SYNTH} --seeds 3")).ok().stdout;
    assert!(said.contains("hold times     VIOLATED: 12 with seed 2. "), "{said}");
    let report = fakes.run(&format!("{SYNTH} --seeds 2 --json")).ok().json();
    assert_eq!([0, 1].map(|at| &report["seeds"][at]["hold_violations"]), [0, 12]);

    let old = r#"[ "$1" = --version ] && exec echo "(Version 0.7)"; exec "$FAKES/nextpnr" "$@""#;
    fakes.script("bin/nextpnr-ice40", old);
    assert!(fakes.run(SYNTH).ok().stdout.contains("hold times     not checked"));
}

#[test]
fn other_verilog_an_option_or_damage_is_not_served_from_the_cache() {
    let fakes = with_core();
    let line = "synth core --device ecp5-25f";
    for (more, routes) in [("", 1), ("--speed 6", 1), ("--speed 8", 2), ("--nextpnr-arg=--x", 3)] {
        fakes.run(&format!("{line} {more}")).ok();
        assert_eq!(fakes.calls("nextpnr"), routes, "{more}");
    }
    assert!(fakes.text("calls").contains("--speed 8") && fakes.text("calls").contains(" --x "));

    for entry in fakes.list("cache/routed") {
        fakes.write(&format!("cache/routed/{entry}/report.json"), "{");
    }
    fakes.run(line).ok();
    assert_eq!((fakes.calls("yosys"), fakes.calls("nextpnr")), (2, 4));

    fakes.run("generate signer alice.key --arch compact --bus-width 32 --out core").ok();
    fakes.run(line).ok();
    assert_eq!((fakes.calls("yosys"), fakes.calls("nextpnr")), (4, 5));
}

#[test]
fn a_placer_setting_replaces_ours() {
    let fakes = with_core();
    let line = format!("{SYNTH} --json --nextpnr-arg=--placer-heap-critexp=2");
    let expected = ["--placer-heap-timingweight=60", "--placer-heap-critexp=2"];
    assert_eq!(fakes.run(&line).ok().json()["nextpnr_args"], json!(expected));
    assert!(fakes.text("calls").contains(&expected.join(" ")));
    assert_eq!(fakes.text("calls").matches("critexp").count(), 1);
}

#[test]
fn nextpnr_gets_only_the_placer_settings_that_it_heeds() {
    let fakes = with_core();
    fakes.netlist("algebraic", 500, 100);
    fakes.netlist("lookup", 500, 100);
    let (weight, fixed) = ("--placer-heap-timingweight=60", "--placer=static");
    for (options, placer, expected) in [
        ("--levels 1", "", &[fixed][..]),
        ("--arch lookup", "", &[fixed]),
        ("--levels 2", "", &[weight]),
        ("--input message --hash-arch deep --interleave 1500", "", &[fixed]),
        ("--input message --hash-arch deep --interleave 9000", "", &[weight]),
        ("--input message --hash-arch deep --interleave 9000 --levels 1", "", &[weight]),
        ("--levels 2", "--nextpnr-arg=--placer=static", &[fixed]),
        ("--levels 1", "--nextpnr-arg=--placer --nextpnr-arg=heap", &[weight, "--placer", "heap"]),
    ] {
        fakes.run(&format!("generate signer alice.key --out other {options}")).ok();
        let report = fakes.run(&format!("synth other --device ecp5-85f --json {placer}"));
        assert_eq!(report.ok().json()["nextpnr_args"], json!(expected), "{options} {placer}");
    }
}

#[test]
fn what_cannot_fit_is_refused_before_placing() {
    let fakes = with_core();
    fakes.netlist("compact", 1281, 100);
    let refusal = fakes.run(&format!("{SYNTH} --json")).exits(1);
    assert!(refusal.stderr.contains("needs 1281 LUT4, and the device has 1280"));
    assert!(refusal.json()["fits"] == false && refusal.json()["fmax_mhz"].is_null());
    assert!(fakes.run(&format!("{SYNTH} --no-route")).ok().stderr.starts_with("warning: "));
    assert_eq!(fakes.calls("nextpnr"), 0);

    let fakes = with_core();
    fakes.packs(1300);
    assert!(fakes.run(SYNTH).exits(1).stderr.contains("1300 logic cells with the harness"));
    assert_eq!(fakes.calls("nextpnr"), 0);
}

#[test]
fn a_placer_that_finds_no_room_is_a_misfit_too() {
    let fakes = with_core();
    fakes.write("nextpnr.hook", "echo ERROR: Unable to find legal placement for cell; exit 1");
    assert!(fakes.run(SYNTH).exits(1).stderr.contains("does not fit ice40-hx1k"));
}

#[test]
fn no_route_needs_no_nextpnr() {
    let fakes = with_core();
    fakes.remove("bin/nextpnr-ice40");
    let report = fakes.run(&format!("{SYNTH} --no-route --json")).ok().json();
    assert!(report["luts"] == 500 && report["operations_per_second"].is_null());
}

#[test]
fn a_xilinx_device_has_counts_and_a_fit_but_no_clock_rate() {
    let fakes = with_core();
    let said = fakes.run("synth core --device xc7a35t").ok().stdout;
    assert!(
        said.contains("LUT6           500 of 20,800") && said.contains("no clock rate"),
        "{said}"
    );
    let report = fakes.run("synth core --device xc7a200t --json").ok().json();
    assert_eq!(
        report["available"],
        json!({"luts": 134_600, "flip_flops": 269_200, "block_rams": 730})
    );
    assert!(
        ["fmax_mhz", "rated_mhz", "operations_per_second"].iter().all(|it| report[it].is_null())
    );
    fakes.run("explore alice.key --device xc7a35t").refused(&["no clock rate"]);

    let fakes = with_core();
    fakes.netlist("compact", 20_801, 100);
    let refusal = fakes.run("synth core --device xc7a35t").exits(1).stderr;
    assert!(refusal.contains("needs 20801 LUT6, and the device has 20800"), "{refusal}");
    assert_eq!(fakes.run("synth core --device xc7a200t --json").ok().json()["fits"], true);
}

#[test]
fn a_harness_that_loses_cells_is_an_error() {
    let fakes = with_core();
    fakes.netlist("lookup", 499, 100);
    let swap = r#"[ -e src/wiring.v ] && exec cp "$FAKES/netlist-lookup.json" netlist.json"#;
    fakes.write("yosys.hook", swap);
    assert!(fakes.run(SYNTH).exits(2).stderr.contains("changed the core in its harness"));
}

#[test]
fn a_failed_tool_shows_its_error_and_log_and_caches_nothing() {
    for (hook, script, words) in [
        ("yosys.hook", "echo 'a.v:3: ERROR: syntax' >yosys.log; exit 1", "a.v:3: ERROR: syntax"),
        ("yosys.hook", "echo out of memory >&2; exit 1", "out of memory"),
        ("yosys.hook", "echo '{\"modu' >netlist.json; exit 0", "wrote no whole netlist"),
        ("nextpnr.hook", "echo routing; kill -s KILL $$", "killed by signal 9"),
        ("nextpnr.hook", "exit 0", "reported no clock rate"),
    ] {
        let fakes = with_core();
        fakes.write(hook, script);
        let error = fakes.run(SYNTH).exits(2).stderr;
        let log = format!("cache/logs/{}", fakes.list("cache/logs")[0]);
        assert!(error.contains(words) && error.contains(&log), "{error}");
        assert_eq!(fakes.mode(&log), 0o600);
        assert!(fakes.list("cache/work").is_empty());

        fakes.remove(hook);
        assert!(fakes.run(SYNTH).ok().stdout.contains("100.00 MHz"));
    }
}

#[test]
fn a_tool_that_fills_the_disk_is_not_believed() {
    let fakes = with_core();
    // The file by which mqqsig tries the disk after each tool.
    fakes.write("nextpnr.hook", "ln -s /dev/full nextpnr-ice40.room");
    fakes.run(SYNTH).refused(&["No space left"]);
    assert!(fakes.list("cache/routed").is_empty() && fakes.list("cache/work").is_empty());
}

#[test]
fn a_signal_leaves_no_process_and_no_result() {
    let fakes = with_core();
    fakes.write("nextpnr.hook", HANG);
    for signal in ["INT", "TERM"] {
        assert_eq!(fakes.stop(SYNTH, signal), Some(2));
        assert!(fakes.list("cache/work").is_empty());
    }
    assert_eq!(fakes.stop(SYNTH, "KILL"), None);
    assert!(fakes.list("cache/routed").is_empty());

    // The next run removes what the killed one could not, once that is a minute old.
    assert_eq!(fakes.list("cache/work").len(), 1);
    fakes.shell("touch -t 200001010000 cache/work/*").ok();
    fakes.remove("nextpnr.hook");
    fakes.run(SYNTH).ok();
    assert!(fakes.list("cache/work").is_empty());
}

#[test]
fn two_runs_at_once_share_the_work() {
    let fakes = with_core();
    fakes.write("yosys.hook", "sleep 1");
    let runs = [fakes.spawn(SYNTH), fakes.spawn(SYNTH)].map(|run| run.wait_with_output().unwrap());
    assert!(runs[0].status.success() && runs[0] == runs[1]);
    assert_eq!((fakes.calls("yosys"), fakes.calls("nextpnr")), (2, 1));
}

#[test]
fn only_the_owner_can_read_the_cache_and_a_signers_logs() {
    let fakes = with_core();
    fakes.run(&format!("{SYNTH} --logs logs")).ok();
    assert_eq!(
        fakes.list("logs"),
        [".mqqsig-logs.json", "nextpnr-seed-1.json", "nextpnr-seed-1.log", "yosys.log"]
    );
    assert_eq!(fakes.shell("find cache logs -perm /077").ok().stdout, "");
}

#[test]
fn the_logs_folder_has_one_runs_files_and_keeps_the_users_own() {
    let fakes = with_core();
    fakes.run(&format!("{SYNTH} --logs logs --seeds 2")).ok();
    fakes.write("logs/notes.txt", "mine");
    fakes.write("logs/nextpnr-seed-2.log", "with my remarks");
    fakes.run(&format!("{SYNTH} --logs logs --no-route")).ok();
    let left = [".mqqsig-logs.json", "nextpnr-seed-2.log", "notes.txt", "yosys.log"];
    assert_eq!(fakes.list("logs"), left);

    let again = format!("{SYNTH} --logs logs --seeds 2");
    fakes.run(&again).refused(&["logs/nextpnr-seed-2.log", "--force"]);
    assert_eq!(fakes.list("logs"), left);
    assert_eq!(fakes.text("logs/nextpnr-seed-2.log"), "with my remarks");
    fakes.run(&format!("{again} --force")).ok();
    assert_ne!(fakes.text("logs/nextpnr-seed-2.log"), "with my remarks");
    assert_eq!(fakes.text("logs/notes.txt"), "mine");
}

#[test]
fn bad_arguments_are_refused_before_any_tool_runs() {
    let fakes = with_core();
    fakes.run(&format!("{SYNTH} --speed 6")).refused(&["--speed", "no speed grades"]);
    fakes.run("synth core --device ecp5-85f --speed 9").refused(&["--speed", "6 to 8"]);
    fakes.run("synth nowhere --device ecp5-85f").refused(&["nowhere"]);
    fakes.run(&format!("{SYNTH} --logs alice.key")).refused(&["alice.key"]);
    assert!(fakes.run("synth core --device xc7").exits(2).stderr.contains("ice40-up5k"));
    assert!(fakes.run(&format!("{SYNTH} --seeds 0")).exits(2).stderr.contains("1..=100"));
    assert_eq!(fakes.calls(""), 0);
}

#[test]
fn no_rate_is_above_the_limit_of_a_cell() {
    for (part, cell, rated, limit) in [
        ("ecp5-85f", "DP16KD", 212.0, "block RAM"),
        ("ecp5-25f --speed 7", "DP16KD", 254.0, "block RAM"),
        ("ecp5-45f --speed 8", "DP16KD", 271.0, "block RAM"),
        ("ice40-hx8k", "SB_RAM40_4K", 275.0, "clock tree"),
        ("ice40-up5k", "SB_RAM40_4K", 150.0, "block RAM"),
        ("ice40-up5k", "SB_MAC16", 50.0, "multipliers"),
    ] {
        let fakes = with_core();
        fakes.write("rates", "400\n");
        let with_cell = format!(r#""cells": {{"hard": {{"type": "{cell}"}}, "#);
        fakes.write(
            "netlist-compact.json",
            fakes.text("netlist-compact.json").replace(r#""cells": {"#, &with_cell),
        );
        let report = fakes.run(&format!("synth core --device {part} --json")).ok().json();
        assert_eq!(report["rated_mhz"], rated, "{part} {cell}");
        assert_eq!(report["operations_per_second"], (rated * 1e6 / 63.0_f64).round() as u64);
        let said = fakes.run(&format!("synth core --device {part}")).ok().stdout;
        assert!(
            said.contains(&format!("{rated} MHz, the limit of the {limit}, which sets")),
            "{said}"
        );
    }
}

#[test]
fn no_rate_is_above_the_parts_rating() {
    let fakes = with_core();
    fakes.write("rates", "400\n");
    for (part, rated) in [
        ("ecp5-85f", 257.0),
        ("ecp5-25f --speed 7", 303.0),
        ("ecp5-45f --speed 8", 370.0),
        ("ice40-hx8k", 275.0),
        ("ice40-up5k", 185.0),
    ] {
        let report = fakes.run(&format!("synth core --device {part} --json")).ok().json();
        assert_eq!([&report["fmax_mhz"], &report["rated_mhz"]], [400.0, rated]);
        assert_eq!(report["operations_per_second"], (rated * 1e6 / 63.0_f64).round() as u64);
    }
    fakes.run("generate signer alice.key --arch compact --input message --out core").ok();
    let report = fakes.run("synth core --device ecp5-85f --json").ok().json();
    assert_eq!(report["bytes_per_second"], (257e6 * 64.0 / 65.0_f64).round() as u64);
    // The twelve packets of IMIX are 78 blocks, and 4,252 bytes.
    assert_eq!(report["imix_packets_per_second"], (257e6 * 12.0 / 78.0 / 65.0_f64).round() as u64);
    let said = fakes.run("synth core --device ecp5-85f").ok().stdout;
    assert!(said.contains("608,284 packets a second, or 1.72 Gbit/s"), "{said}");
    assert!(
        said.contains("400.00 MHz") && said.contains("257 MHz, the limit of the clock tree, which")
    );

    let table = fakes.run("explore alice.key --device ecp5-85f --arch compact").ok().stdout;
    assert!(["400.0", "4,079,365", "rated 257 MHz"].iter().all(|it| table.contains(it)), "{table}");
    assert!(fakes.text("explore.svg").contains("rated 257 MHz"));
}
