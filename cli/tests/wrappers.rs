//! The bus wrappers: generated, linted, measured and simulated, and spoiled to see `simulate` fail.
#![allow(clippy::unwrap_used)]

mod common;
mod lint;

use common::Scratch;
use mqqsig_constraints::Target;
use mqqsig_hdl::{Architecture, Bundle};
use mqqsig_toolchain::WorkDir;

const NAME: &str = "a_name_of_sixty_four_characters_which_is_the_most_that_is_legal_";

/// `options` starts with the architecture.
fn generate(scratch: &Scratch, options: &str) -> Bundle {
    let architecture: Architecture = options.split(' ').next().unwrap().parse().unwrap();
    let role = architecture.role();
    scratch.run(&format!("generate {role} alice.key --out core --force --arch {options}")).ok();
    Bundle::load(scratch.path("core")).unwrap()
}

fn wrapper_of(bundle: &Bundle) -> String {
    bundle.manifest().wrapper.unwrap().module(&bundle.manifest().top)
}

fn lint_all(scratch: &Scratch, bundle: &Bundle) {
    lint::text(&scratch.path("core"), &bundle.manifest().top);
    lint::simulators(bundle.sources(), &wrapper_of(bundle));
    lint::yosys(bundle.sources(), &wrapper_of(bundle));
}

fn check(key: &str, options: &str, count: u64) {
    let scratch = Scratch::new();
    scratch.run(&format!("keygen --out alice --seed alice {key}")).ok();
    let bundle = generate(&scratch, &format!("{options} --name {NAME}"));
    lint_all(&scratch, &bundle);
    let line = format!("simulate core --key alice.key --count {count} --seed 1 --json");
    let report = &scratch.run(&line).ok().json()["wrapper"];
    assert_eq!(report["top"], wrapper_of(&bundle));
    for (field, least) in [("checked", (count / 10).max(12)), ("refused", 500), ("resets", 1)] {
        assert!(report[field].as_u64() >= Some(least), "{options}: {report}");
    }
}

#[test]
fn a_signer_on_axi_lite() {
    check("", "compact --wrapper axi-lite", 1000);
}

#[test]
fn a_loaded_key_signs_messages_on_wishbone() {
    check("", "runtime --input message --wrapper wishbone", 100);
}

#[test]
#[ignore = "builds twenty simulators"]
fn every_architecture_on_both_buses() {
    for (key, options, count) in [
        ("", "algebraic --wrapper wishbone", 2000),
        ("--bits 224", "algebraic --input message --hash-rounds 4 --wrapper axi-lite", 4000),
        ("--profile supercop", "lookup --input message --wrapper wishbone", 1000),
        ("--profile supercop --bits 256", "runtime --wrapper axi-lite", 100),
        ("--bits 192", "runtime --input message --hash-rounds 16 --wrapper axi-lite", 300),
        ("", "folded --lanes 3 --wrapper axi-lite", 1000),
        ("--profile supercop", "folded --input message --wrapper wishbone", 300),
        ("--bits 256", "factored --wrapper wishbone", 1000),
        ("", "factored --input message --wrapper axi-lite", 1000),
        ("", "parallel --wrapper wishbone", 8),
    ] {
        check(key, options, count);
    }
}

#[test]
fn a_core_may_be_named_after_any_part_of_its_wrapper() {
    let scratch = Scratch::with_key();
    for name in ["core", "registers", "write", "irq"] {
        let bundle = generate(&scratch, &format!("runtime --wrapper wishbone --name {name}"));
        lint::simulators(bundle.sources(), &wrapper_of(&bundle));
    }
}

#[test]
fn the_stream_core_is_unchanged_and_the_wrapper_goes_with_its_option() {
    let scratch = Scratch::with_key();
    let wrapped = generate(&scratch, "algebraic --wrapper wishbone");
    let sheet = scratch.text("core/DATASHEET.md");
    assert!(sheet.contains("mqqsig_signer_wb wrapped (") && !sheet.contains('@'), "{sheet}");
    assert!(!scratch.text("core/mqqsig_signer.h").contains("SECRET KEY"));

    scratch.run("generate signer alice.key --out core --bus-width 32").ok();
    let plain = Bundle::load(scratch.path("core")).unwrap();
    assert_eq!((wrapped.manifest().bus_width, &*wrapped.manifest().top), (32, "mqqsig_signer"));
    assert_eq!(wrapped.sources().len(), plain.sources().len() + 3);
    for (ours, theirs) in wrapped.sources().iter().zip(plain.sources()) {
        let text = String::from_utf8_lossy(&ours.text).replace(" --wrapper wishbone", "");
        assert!(text.as_bytes() == theirs.text, "{}", ours.name);
    }
    assert_eq!(scratch.list("core").len(), plain.sources().len() + 4);
}

#[test]
fn what_cannot_be_wrapped_is_refused() {
    let scratch = Scratch::with_key();
    for (options, words) in [
        ("verifier alice.pub --arch streamed --wrapper axi-lite", ["streamed", "second stream"]),
        ("signer alice.key --wrapper wishbone --bus-width 160", ["--bus-width", "use 32"]),
        ("signer alice.key --wrapper wishbone --bus-width 8", ["--bus-width", "use 32"]),
    ] {
        scratch.run(&format!("generate {options} --out core")).refused(&words);
    }
    let run = scratch.run("generate signer alice.key --out core --wrapper apb").exits(2);
    assert!(run.stderr.contains("use axi-lite or wishbone"), "{run:?}");
    assert!(!scratch.path("core").exists());
}

#[test]
fn the_proof_does_not_claim_the_wrapper() {
    let scratch = Scratch::with_key();
    generate(&scratch, "compact --wrapper axi-lite");
    let proof = scratch.run("prove core --key alice.key").ok().stdout;
    let (claims, rest) = proof.split_once("not covered:").unwrap();
    assert!(!claims.contains("axil") && rest.contains("mqqsig_signer_axil"), "{proof}");
}

/// The largest wrapper, with its core as a black box. A carry cell is two LUTs.
#[test]
fn a_wrapper_takes_at_most_300_luts() {
    let scratch = Scratch::with_key();
    let bundle = generate(&scratch, "runtime --input message --wrapper axi-lite --name x");
    let work = WorkDir::new("wrapper").unwrap();
    bundle.sources().iter().for_each(|source| work.write(&source.name, &source.text).unwrap());
    let synthesis = Target::named("ecp5-85f").unwrap().flow.synthesis;
    let script = format!(
        "read_verilog -lib x.v\nread_verilog x_axil.v x_peripheral.v x_registers.v\n\
         {synthesis} -top x_axil\nselect -assert-count 1 t:DP16KD t:PDPW16KD\n\
         select -assert-none t:TRELLIS_DPR16X4\nselect -assert-max 30 t:CCU2C\nselect -assert-max 240 t:LUT4\n"
    );
    work.yosys(&script).unwrap();
}

/// Each fault: the end of a file's name, a text in it, its replacement, and what `simulate` says.
fn catches(options: &str, faults: &[[&str; 4]]) {
    let (scratch, mut missed) = (Scratch::with_key(), Vec::new());
    generate(&scratch, &format!("{options} --name {NAME}"));
    for [file, right, wrong, report] in faults {
        let path = format!("core/{NAME}_{file}.v");
        let text = scratch.text(&path);
        assert_eq!(text.matches(right).count(), 1, "{right}");
        scratch.write(&path, text.replace(right, wrong));
        let count = if options.starts_with("runtime") { 300 } else { 3000 };
        let run = scratch.run(&format!("simulate core --key alice.key --count {count} --seed 1"));
        if run.status != Some(1) || run.stdout.contains("PASS") || !run.stdout.contains(report) {
            missed.push(format!("{right} -> {wrong}: {}{}", run.stdout, run.stderr));
        }
        scratch.write(&path, text);
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn simulate_catches_a_spoiled_wrapper() {
    let early = ["axil", "has_address && has_data &&", "has_address &&", "_axil, "];
    catches("compact --wrapper axi-lite", &[early]);
}

#[test]
#[ignore = "builds two simulators for each fault"]
fn simulate_catches_faults_on_axi_lite() {
    let faults = [
        ["axil", "(s_axil_bvalid && !s_axil_bready)", "1'b0", "changed before it was taken"],
        ["axil", "has_data && !s_axil_bvalid", "has_data", "_axil, "],
        [
            "axil",
            "!reading && !s_axil_rvalid",
            "!reading && !s_axil_rvalid && !s_axil_bvalid",
            "hangs the bus",
        ],
        ["axil", "if (rst) {has_address, has_data,", "if (rst) {has_address,", "_axil, "],
        ["registers", "write && &write_strobes", "write && |write_strobes", "with strobes"],
        ["registers", "read_address == RESULT", "read_address[9:0] == RESULT[9:0]", "a read of 0x"],
        ["registers", "possible && !open", "possible", "a write to 0x008"],
        [
            "registers",
            "write_data == FRAME_BYTES",
            "write_data[30:0] == FRAME_BYTES[30:0]",
            "a write to 0x008",
        ],
        ["registers", "to_data && open && !frame_valid", "to_data && open", "_axil, "],
        ["registers", "core_rst <= rst || drops", "core_rst <= rst", "_axil, "],
        ["registers", "clears = drops || core_rst", "clears = drops || rst", "_axil, "],
        ["registers", "write_refused || read_refused", "write_refused", "STATUS is wrong"],
        ["registers", "irq_enabled && has_result", "irq_enabled && result_valid", "irq is wrong"],
    ];
    catches("compact --wrapper axi-lite", &faults);
}

#[test]
#[ignore = "builds two simulators for each fault"]
fn simulate_catches_faults_on_wishbone_and_in_the_key() {
    let faults = [
        ["wb", "asked = wb_cyc_i && wb_stb_i", "asked = wb_stb_i", "_wb, "],
        ["wb", "serving && asked", "serving", "_wb, "],
        ["registers", "MESSAGES ? 32 : 7", "MESSAGES ? 31 : 7", "a write to 0x00c"],
        ["registers", "!open ? 4'b0000", "!open ? 4'b0001", "RESULT is wrong"],
        ["registers", "to_key && frames == 4'd0", "to_key && !open", "a write to 0x"],
        ["registers", "stores_key && strobes[lane]", "stores_key", "RESULT is wrong"],
        ["registers", "stores_key && strobes[lane]", "to_key && strobes[lane]", "RESULT is wrong"],
    ];
    catches("runtime --input message --wrapper wishbone", &faults);
}
