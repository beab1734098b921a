//! No core reads a word of a RAM in the clock that writes it, which Gowin's block RAMs forbid.
//!
//! Each RAM also has one port that writes and one that reads, a form that every vendor's tool infers.
//!
//! Yosys finds the RAMs and their enables, and `simulate` then runs the core with rams.v for each.

use mqqsig_cosim::Report;
use mqqsig_testing::Core;
use mqqsig_toolchain::WorkDir;
use serde_json::json;

/// `tops` are the modules that `simulate` runs. Each must have a RAM.
fn simulate(core: &Core, tops: &[&str], count: usize) -> Report {
    let manifest = core.json("core/manifest.json");
    let files = manifest["files"].as_array().unwrap().iter();
    let whole: String =
        files.map(|it| core.text(&format!("core/{}", it.as_str().unwrap()))).collect();
    let work = WorkDir::new("test").unwrap();
    work.write("whole.v", whole).unwrap();
    let mut checked = include_str!("rams.v").to_owned();
    for top in tops {
        work.yosys(&format!(
            "read_verilog -defer whole.v; hierarchy -top {top}; setattr -mod -unset keep_hierarchy
             proc; flatten -noscopeinfo; opt; memory_dff; opt_clean; memory_collect
             select -assert-none t:$mem_v2 r:WR_PORTS>1 r:RD_PORTS>1 %u %i
             chtype -set checked_ram t:$mem_v2 r:WR_PORTS>0 %i; setparam -unset INIT t:checked_ram
             write_verilog -noattr flat.v"
        ))
        .unwrap();
        let flat = std::fs::read_to_string(work.path().join("flat.v")).unwrap();
        assert!(flat.contains("checked_ram #("), "{top}");
        checked += &flat;
    }
    core.edit_manifest(|manifest| manifest["files"] = json!(["checked.v"]));
    core.write("core/checked.v", checked);
    core.simulate(count, 1)
}

#[track_caller]
fn never_collides(options: &str, tops: &[&str], count: usize) {
    let report = simulate(&Core::new(options), tops, count);
    assert!(report.passed, "{report:?}");
}

/// Spoils one module of a core, which must then fail, and gives what it printed.
fn spoiled(options: &str, module: &str, [right, wrong]: [&str; 2], count: usize) -> String {
    let core = Core::new(options).edited(&[(&format!("_{module}"), right, wrong)]);
    let report = simulate(&core, &["c"], count);
    assert!(!report.passed, "{module}: {report:?}");
    std::fs::read_to_string(&report.output[0].path).unwrap()
}

#[test]
fn the_runtime_signer_never_collides() {
    never_collides("runtime", &["c"], 20);
}

#[test]
fn a_collision_stops_the_simulation() {
    let said = spoiled("runtime", "runtime", ["if (!rests && ", "if ("], 20);
    assert!(said.contains("blocks has a collision"), "{said}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_wrappers_key_memory_never_collides() {
    never_collides("runtime --wrapper wishbone", &["c", "c_wb"], 20);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_queue_of_digests_never_collides() {
    let options = "compact --input message --hash-rounds 4 --bus-width 64";
    never_collides(options, &["c"], 200);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn an_interleaved_hash_never_collides() {
    for rounds in ["4 --bus-width 64", "64 --bus-width 512"] {
        let options = format!(
            "algebraic --input message --hash-arch deep --interleave 100 --hash-rounds {rounds}"
        );
        never_collides(&options, &["c"], 1000);
    }
}

/// Nothing on the ports shows these faults.
#[test]
#[ignore = "slow: scripts/test --all"]
fn an_interleaved_hash_that_reads_while_it_is_idle_collides() {
    let options = "algebraic --input message --hash-arch deep --interleave 100 --hash-rounds 4";
    for (module, edit) in [
        ("turns", ["{step && has_block[2], at", "{step, at"]),
        ("starts", [".read(fetch)", ".read(room)"]),
        ("wide_ram", ["restart ? ", "1'b0 ? "]),
    ] {
        let said = spoiled(options, module, edit, 1000);
        assert!(said.contains("has a collision"), "{module}: {said}");
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_deep_schedules_delays_never_collide() {
    let options = "compact --input message --hash-arch deep --hash-rounds 4";
    never_collides(options, &["c"], 200);
}
