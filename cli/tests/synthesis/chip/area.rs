//! The area from `synth --liberty`, with the real Yosys and the OSU 0.18 µm library.

use std::fs;

use mqqsig_toolchain::WorkDir;
use serde_json::{Value, json};

use super::{bundle, edited, osu018};
use crate::common::Scratch;

const SYNTH: &str = "synth core --liberty cells.lib --no-route";

/// Maps the core, and runs its testbench, which holds the model's answers, on the netlist alone.
/// Each flip-flop starts at random, as on a chip. An X would spread through gates that cancel it.
fn map_and_simulate(scratch: &Scratch, file: &str) -> Value {
    let synth = if file == "timed.v" { SYNTH.trim_end_matches("--no-route") } else { SYNTH };
    let report = scratch.run(&format!("{synth} --json --logs logs")).ok().json();
    let netlist = scratch.text(&format!("logs/{file}"));
    assert!(["initial", "always", " reg "].iter().all(|word| !netlist.contains(word)));

    let work = WorkDir::new("test").expect("there is a cache");
    work.write("cells.lib", osu018()).expect("it has room");
    work.yosys("read_liberty -ignore_miss_func cells.lib; write_verilog -noattr cells.v")
        .expect("Yosys reads the library");
    let cells = fs::read_to_string(work.path().join("cells.v")).expect("it wrote the cells");
    // The library's name for a flip-flop's state.
    scratch.write("cells.v", cells.replace("reg DS0000;", "reg DS0000; initial DS0000 = $random;"));
    let simulate = format!("iverilog -o tb core/*_tb.v logs/{file} cells.v && vvp -n tb");
    assert!(scratch.shell(&simulate).ok().stdout.starts_with("PASS"));
    report
}

#[test]
fn a_mapped_signer_signs_and_its_area_is_what_yosys_counts() {
    let scratch = bundle("signer alice.key --arch compact");
    map_and_simulate(&scratch, "timed.v");
    let report = map_and_simulate(&scratch, "netlist.v");
    let log = scratch.text("logs/yosys.log");
    let line = log.lines().rfind(|line| line.contains("Chip area for")).unwrap();
    let area: f64 = line.rsplit(' ').next().unwrap().parse().unwrap();
    assert_eq!(report["area"], area);
    assert!((report["gate_equivalents"].as_f64().unwrap() - area / 24.0).abs() < 0.01);
    assert_eq!(report["nand2"], json!({"name": "NAND2X1", "area": 24.0, "gate_equivalents": 1.0}));
    assert_eq!(
        report["flip_flop"],
        json!({"name": "DFFPOSX1", "area": 96.0, "gate_equivalents": 4.0})
    );
    assert_eq!(report["flip_flops"], report["cell_counts"]["DFFPOSX1"]);
    assert!(report["flip_flops"].as_u64().unwrap() >= 160);
    assert_eq!(scratch.mode("logs/netlist.v"), 0o600);

    let said = scratch.run(SYNTH).ok().stdout;
    assert!(said.contains("NAND2X1, of area 24") && said.contains("4 (DFFPOSX1"), "{said}");
}

#[test]
#[ignore = "maps a hash, and simulates it gate by gate"]
fn the_hashs_constants_become_logic() {
    map_and_simulate(&bundle("signer alice.key --arch compact --input message"), "netlist.v");
}

#[test]
#[ignore = "maps two large tables, and simulates them gate by gate"]
fn the_lookup_tables_become_logic() {
    map_and_simulate(&bundle("signer alice.key --arch lookup"), "netlist.v");
}

#[test]
fn kept_modules_count_once_each_and_a_ram_is_flip_flops_and_a_rom_is_not() {
    let scratch = edited(
        "(* keep_hierarchy *) module gate (input a, b, output y); assign y = !(a && b); endmodule
        module mqqsig_signer (input clk, input [2:0] a, output [1:0] y, output [2:0] held, output z);
            gate first (a[0], a[1], y[0]), second (a[1], a[2], y[1]);
            reg [2:0] ram [0:1];
            always @(posedge clk) ram[a[0]] <= a[2:1] * 3'd3 ^ held;
            assign held = ram[a[1]];
            reg rom [0:3];
            initial {rom[0], rom[1], rom[2], rom[3]} = 4'b0110;
            assign z = rom[a[1:0]];
        endmodule",
    );
    let report = scratch.run(&format!("{SYNTH} --json --logs logs")).ok().json();
    assert_eq!(report["flip_flops"], 6);
    let total = format!("Chip area for top module '\\mqqsig_signer': {}", report["area"]);
    assert!(scratch.text("logs/yosys.log").contains(&total), "{total}");
    assert!(scratch.text("logs/netlist.v").contains(".Y(z)"));
}

#[test]
fn a_cell_that_is_unmapped_or_has_no_area_is_an_error() {
    let scratch = edited(
        "(* blackbox *) module macro (output y); endmodule
        module mqqsig_signer (output y); macro part (y); endmodule",
    );
    let error = scratch.run(SYNTH).exits(2).stderr;
    assert!(error.contains(r#"type "macro", which is not in the library"#), "{error}");

    scratch.write(
        "core/mine.v",
        "(* blackbox *) module nor3 (input A, B, C, output Y); endmodule
        module mqqsig_signer (input a, output y); nor3 part (a, a, a, y); endmodule",
    );
    let library = osu018().replace("NOR3X1", "nor3");
    scratch.write("cells.lib", &library);
    assert_eq!(scratch.run(&format!("{SYNTH} --json")).ok().json()["area"], 64.0);
    scratch.write("cells.lib", library.replace("area : 64;", "area : 0;"));
    let error = scratch.run(SYNTH).exits(2).stderr;
    assert!(error.contains(r#""nor3", which has no area"#), "{error}");
}

#[test]
fn a_file_that_cannot_give_gate_equivalents_is_refused() {
    let (scratch, whole) = (bundle("signer alice.key --arch compact"), osu018());
    for (text, words) in [
        (scratch.text("alice.pub"), "not a Liberty library"),
        (whole[..whole.len() / 2].into(), "ends inside"),
        (whole.replace("(!(A B))", "(A B)"), "no usable two-input NAND"),
        (whole.replace(" ff (", " latch ("), "no usable flip-flop"),
    ] {
        scratch.write("cells.lib", text);
        scratch.run(SYNTH).refused(&["cells.lib", words]);
    }
    scratch.run("synth core --liberty none.lib").refused(&["none.lib", "No such file"]);
    for more in ["--device ecp5-85f", "--seeds 2", "--speed 6", "--mhz 2"] {
        let error = scratch.run(&format!("{SYNTH} {more}")).exits(2).stderr;
        assert!(error.contains("cannot be used with"), "{error}");
    }
    assert!(
        scratch.run("synth core").exits(2).stderr.contains("--device <DEVICE>|--liberty <FILE>")
    );
}

/// Any tool but Yosys and Verilator reads what Icarus does.
#[test]
fn no_rom_needs_initial_in_another_tool() {
    for core in
        ["signer alice.key --arch lookup --input message", "verifier alice.pub --arch folded"]
    {
        let scratch = bundle(core);
        scratch.shell("rm core/*_tb.v && iverilog -E -o read.v core/*.v").ok();
        let text = scratch.text("read.v");
        let mut code = text.lines().filter_map(|line| line.split("//").next());
        assert!(text.contains("word <= ") && code.all(|line| !line.contains("initial")), "{core}");
    }
}
