//! `synth` with the real Yosys and nextpnr, on small designs.

use std::collections::BTreeSet;
use std::fs;

use mqqsig_constraints::Target;
use mqqsig_toolchain::WorkDir;
use serde_json::json;

use crate::common::{Run, Scratch};

/// Names that would break a script, a shell line or YoWASP's view of `/tmp` if they got there.
const CACHE: &str = "my cache; $HOME 'a'";
const SOURCE: &str = "-a \"b\"; $c #.v";

fn synth(scratch: &Scratch, options: &str) -> Run {
    Run::of(scratch.command(&format!("synth core {options}")).env("MQQSIG_CACHE_DIR", CACHE))
}

/// A compact signer's bundle. With `verilog`, that is its one source.
fn bundle(verilog: Option<&str>) -> Scratch {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --arch compact --out core").ok();
    if let Some(verilog) = verilog {
        let mut manifest = scratch.json("core/manifest.json");
        manifest["files"] = json!([SOURCE]);
        scratch.write("core/manifest.json", manifest.to_string());
        scratch.write(&format!("core/{SOURCE}"), verilog);
    }
    scratch
}

/// The number after `label` in a log.
fn figure(log: &str, label: &str) -> f64 {
    let (_, rest) = log.rsplit_once(label).expect("the label is there");
    rest.trim_start().split(['/', ' ']).next().and_then(|it| it.parse().ok()).expect("a number")
}

#[test]
fn the_compact_signer_routes_on_the_smallest_device() {
    let scratch = bundle(None);
    let report = synth(&scratch, "--device ice40-hx1k --json --logs logs").ok().json();
    let log = scratch.text("logs/nextpnr-seed-1.log");
    assert_eq!(report["fmax_mhz"], figure(&log, "glb_clk':"));
    assert_eq!(report["logic_cells_with_harness"], figure(&log, "ICESTORM_LC:  ") as u64);
    assert!(report["fmax_mhz"].as_f64().unwrap() >= 45.0);
    assert!((160..=600).contains(&report["luts"].as_u64().unwrap()));
    assert!(report["flip_flops"].as_u64().unwrap() >= 160 && report["block_rams"] == 0);
    assert!(!report["critical_path"]["to"].as_str().unwrap().contains('$'));
}

/// Carries, LUT RAM, both shapes of block RAM, a module kept whole, and ports that drive or are
/// driven by no logic.
const EVERY_CELL: &str = "
(* keep_hierarchy *) module sum (input clk, input [7:0] a, output reg [7:0] q);
    always @(posedge clk) q <= q + a;
endmodule
module mqqsig_signer (input clk, input [9:0] a, input unused, output zero, output through,
        output [7:0] p, q, output [3:0] m, output reg [35:0] w, output reg [17:0] n, output x);
    sum first (clk, a[7:0], p), second (clk, p, q);
    reg [3:0] notes [0:15];
    (* rom_style = \"block\" *) reg [35:0] wide [0:511];
    (* rom_style = \"block\" *) reg [17:0] narrow [0:1023];
    integer i;
    initial for (i = 0; i < 512; i = i + 1) wide[i] = i * i * 36'h9e3779b97 >> i % 3;
    initial for (i = 0; i < 1024; i = i + 1) narrow[i] = i * i * 40503 >> 3;
    always @(posedge clk) begin
        if (a[9]) notes[a[3:0]] <= q[3:0];
        w <= wide[a[8:0]];
        n <= narrow[a];
    end
    assign {zero, through, m, x} = {1'b0, a[0], notes[q[7:4]], ^a[3:0]};
endmodule";

#[test]
#[ignore = "slow: scripts/test --all"]
fn ecp5_cells_agree_with_nextpnr_and_ram_contents_with_plain_yosys() {
    let scratch = bundle(Some(EVERY_CELL));
    let report = synth(&scratch, "--device ecp5-25f --json --logs logs").ok().json();
    assert_eq!([&report["flip_flops"], &report["block_rams"]], [16, 2]);
    // The harness has a register for each input, and two and an XOR for each output but the first.
    let (inputs, outputs) = (11, 77);
    let log = scratch.text("logs/nextpnr-seed-1.log");
    assert_eq!(report["luts"], figure(&log, "Total LUT4s:") as u64 - (outputs - 1));
    assert_eq!(figure(&log, "Total DFFs:") as u64, 16 + inputs + 2 * outputs);

    let contents = |netlist: &str| {
        let rows = netlist.lines().filter(|line| line.contains("\"INITVAL_") && line.len() > 320);
        let mut rows: Vec<_> = rows.filter(|it| it.contains("01")).map(String::from).collect();
        rows.sort();
        rows
    };
    let work = WorkDir::new("test").unwrap();
    work.write("a.v", EVERY_CELL).unwrap();
    work.yosys("read_verilog a.v; synth_ecp5 -nowidelut -top mqqsig_signer -json a.json").unwrap();
    let plain = contents(&fs::read_to_string(work.path().join("a.json")).unwrap());
    let netlists = scratch.list(&format!("{CACHE}/netlist"));
    assert!(plain.len() >= 128 && netlists.len() == 2);
    for entry in netlists {
        assert!(contents(&scratch.text(&format!("{CACHE}/netlist/{entry}/netlist.json"))) == plain);
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn gowin_cells_agree_with_nextpnr() {
    let scratch = bundle(Some(EVERY_CELL));
    let report = scratch.run("synth core --device gw1nr-9 --json --logs logs").ok().json();
    assert_eq!([&report["flip_flops"], &report["block_rams"]], [16, 2]);
    let log = scratch.text("logs/nextpnr-seed-1.log");
    assert_eq!((figure(&log, " ALU:"), figure(&log, " RAM16SDP4:")), (0.0, 1.0));
    // The harness has an XOR for each of the 77 outputs but the first.
    assert_eq!(report["luts"], figure(&log, " LUT4:") as u64 - 76);
    // The paths that nextpnr leaves out can only lower its figure.
    let share = report["fmax_mhz"].as_f64().unwrap() / figure(&log, "clk':");
    assert!((0.5..=1.0).contains(&share), "{share}");
    assert_eq!(report["seeds"][0]["hold_violations"], 0);
    assert!(report["rated_mhz"].is_null());
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn xilinx_counts_lut_ram_kept_modules_and_both_sizes_of_block_ram() {
    let scratch = bundle(Some(
        "(* keep_hierarchy *) module sum (input clk, input [7:0] a, output reg [7:0] q);
            always @(posedge clk) q <= q + a;
        endmodule
        module mqqsig_signer (input clk, write, input [9:0] a, b, input [35:0] d,
                output [7:0] p, q, output [5:0] m, output reg [35:0] w, output reg [17:0] n, output late);
            sum first (clk, a[7:0], p), second (clk, p, q);
            reg [5:0] notes [0:31];
            reg [35:0] wide [0:1023];
            reg [17:0] narrow [0:1023];
            reg [15:0] line;
            always @(posedge clk) begin
                if (write) {notes[a[4:0]], wide[a], narrow[a]} <= {d[5:0], d, d[17:0]};
                {w, n, line} <= {wide[a], narrow[a], line[14:0], write};
            end
            assign {m, late} = {notes[b[4:0]], line[15]};
        endmodule",
    ));
    let report = scratch.run("synth core --device xc7a35t --json").ok().json();
    // A LUT for each bit of a sum, four for the small RAM, and one for the shift register.
    assert_eq!([&report["luts"], &report["flip_flops"], &report["block_rams"]], [21, 16, 3]);
}

#[test]
fn a_syntax_error_is_shown_in_yosyss_words() {
    let scratch = bundle(Some("module mqqsig_signer;\nwire = ;\nendmodule"));
    let error = synth(&scratch, "--device ice40-hx1k").exits(2).stderr;
    assert!(
        error.contains(".v:2: ERROR: syntax error") && error.contains("/logs/yosys-"),
        "{error}"
    );
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_core_named_after_a_library_cell_is_counted_as_itself() {
    for (name, device) in [("LUT4", "ecp5-25f"), ("GSR", "ecp5-25f"), ("SB_LUT4", "ice40-hx1k")] {
        let scratch = bundle(Some(&format!(
            "module {name} (input clk, input [7:0] a, output reg [1:0] q);
                 always @(posedge clk) q <= {{^a[7:4], ^a[3:0]}};
             endmodule"
        )));
        let mut manifest = scratch.json("core/manifest.json");
        manifest["top"] = name.into();
        scratch.write("core/manifest.json", manifest.to_string());
        let report = scratch.run(&format!("synth core --device {device} --no-route --json"));
        let report = report.ok().json();
        assert_eq!([&report["luts"], &report["flip_flops"]], [2, 2], "{name}");
        assert_eq!(report["top"], name);
    }
}

#[test]
fn a_cell_of_unknown_size_is_an_error() {
    let scratch = bundle(Some("module mqqsig_signer (output a); OSCG clock (.OSC(a)); endmodule"));
    let error = scratch.run("synth core --device ecp5-25f --no-route").exits(2).stderr;
    assert!(error.contains(r#"a cell of type "OSCG", whose size"#), "{error}");
}

#[test]
fn every_cell_in_yosyss_libraries_is_a_reserved_name() {
    let work = WorkDir::new("test").unwrap();
    let models =
        Target::all().flat_map(|target| target.flow.models).filter(|it| it.ends_with(".v"));
    let files = BTreeSet::from_iter(models.chain(&["ecp5/cells_bb.v"]));
    let read = |file| format!("read_verilog -lib -defer +/{file}\ndesign -reset\n");
    let script: String = files.into_iter().map(read).collect();
    let log = fs::read_to_string(work.yosys(&script).unwrap()).unwrap();
    let names = log.lines().filter_map(|line| line.split_once("$abstract\\")?.1.split('\'').next());
    let names: Vec<_> = names.filter(|name| !name.starts_with('$')).collect();
    assert!(["CCU2C", "SB_CARRY", "FDRE"].iter().all(|name| names.contains(name)), "{log}");
    for name in names {
        assert!(mqqsig_hdl::reserved_by(name).is_some(), "{name}");
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_runtime_signer_is_small_and_routes_on_the_smallest_ice40() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer --arch runtime --name c --out core").ok();
    for target in ["ecp5-85f --no-route", "ice40-hx1k --seeds 1"] {
        let report = scratch.run(&format!("synth core --device {target} --json")).ok().json();
        assert!(report["luts"].as_u64().unwrap() <= 200 && report["block_rams"] == 1, "{report}");
    }
}
