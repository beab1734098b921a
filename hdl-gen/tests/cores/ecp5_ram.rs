//! The RAM that a bundle brings for an ECP5 behaves as the plain one, and is used only while both are as generated.

use std::process::Command;

use mqqsig_constraints::Target;
use mqqsig_frontend::{View, design};
use mqqsig_testing::Core;
use mqqsig_toolchain::WorkDir;

const CORE: &str = "compact --input message --hash-arch deep --interleave 1";
const MAPPED: &str = "core/c_ram.v.ecp5";

fn cell_model() -> String {
    let buses = [("ADA", 14), ("ADB", 14), ("DIA", 18), ("DIB", 18), ("DOA", 18), ("DOB", 18)];
    buses.iter().fold(include_str!("dp16kd.v").into(), |text, (bus, width)| {
        let pins: Vec<_> = (0..*width).rev().map(|bit| format!("{bus}{bit}")).collect();
        text.replace(&format!("@{bus}@"), &pins.join(", "))
    })
}

/// What Icarus prints when it runs the two RAMs side by side.
fn beside(core: &Core, width: usize, places: usize) -> String {
    core.write("mapped.v", core.text(MAPPED).replace("module c_ram", "module mapped_ram"));
    core.write("bench.v", cell_model() + include_str!("ecp5_ram.v"));
    let line = format!(
        "iverilog -g2005 -s beside -Pbeside.WIDTH={width} -Pbeside.PLACES={places} -o run \
         bench.v mapped.v core/c_ram.v && vvp -n run"
    );
    let run = Command::new("sh").args(["-c", &line]).current_dir(core.path(".")).output().unwrap();
    String::from_utf8([run.stdout, run.stderr].concat()).unwrap()
}

#[test]
fn each_shape_of_block_ram_gives_what_the_plain_ram_gives() {
    let core = Core::new(CORE);
    // LUT RAM, each of the six shapes, several columns, and several banks.
    let sizes = [(11, 32), (36, 512), (18, 1024), (9, 2048), (4, 4096), (2, 8192), (1, 16384)];
    for (width, places) in sizes.into_iter().chain([(64, 65), (32, 2048), (36, 1536), (20, 7168)]) {
        assert_eq!(beside(&core, width, places), "PASS: 2900 clocks\n", "{width} by {places}");
    }
}

#[test]
fn a_spoiled_map_fails() {
    for (right, wrong, width, places) in [
        (".REGMODE_A(\"OUTREG\")", ".REGMODE_A(\"NOREG\")", 36, 512),
        (".REGMODE_B(\"OUTREG\")", ".REGMODE_B(\"NOREG\")", 9, 2048),
        (".OCEA(1'b1)", ".OCEA(1'b0)", 36, 512),
        ("15 >> 2 * SHAPE", "7 >> 2 * SHAPE", 36, 512),
        ("words[showing]", "words[reading]", 36, 1536),
    ] {
        let core = Core::new(CORE);
        core.replace(MAPPED, right, wrong);
        assert!(beside(&core, width, places).contains("on clock"), "{wrong}");
    }
}

#[test]
fn it_serves_only_an_ecp5_and_only_while_neither_file_is_edited() {
    let overrides = |core: &Core, device: &str| {
        let flow = Target::all().find(|it| it.name == device).unwrap().flow;
        let design = design(&core.bundle(), View::Synthesis).unwrap();
        design.overrides(flow).iter().map(|file| file.name.clone()).collect::<Vec<_>>()
    };
    let core = Core::new(CORE);
    assert_eq!(overrides(&core, "ecp5-85f"), ["c_ram.v.ecp5"]);
    assert_eq!(overrides(&core, "gw2ar-18"), [""; 0]);
    for file in [MAPPED, "core/c_ram.v"] {
        let core = Core::new(CORE);
        core.replace(file, "endmodule", "wire edited;\nendmodule");
        assert_eq!(overrides(&core, "ecp5-85f"), [""; 0], "{file}");
    }
}

/// The command is the datasheet's, and follows a plain `read_verilog` as in a user's own script.
#[test]
fn the_datasheets_step_turns_the_output_registers_on() {
    let (core, work) = (Core::new(CORE), WorkDir::new("test").unwrap());
    let sheet = core.text("core/DATASHEET.md");
    let step = sheet.lines().find(|line| line.starts_with("read_verilog")).unwrap();
    for name in ["c_ram.v", "c_ram_slice.v", "c_ram.v.ecp5"] {
        work.write(name, core.text(&format!("core/{name}"))).unwrap();
    }
    work.yosys(&format!(
        "read_verilog c_ram.v c_ram_slice.v\n{step}\nchparam -set PLACES 1024 c_ram_slice\n\
         synth_ecp5 -top c_ram_slice\nselect -assert-count 2 t:DP16KD r:REGMODE_B=OUTREG %i\n"
    ))
    .unwrap();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_whole_core_passes_with_the_mapped_ram() {
    let core = Core::new(
        "algebraic --input message --hash-arch deep --hash-rounds 32 --bus-width 256 --interleave 1000",
    );
    assert_eq!(core.bundle().manifest().buffer_blocks, Some(1536));
    core.write("core/c_ram.v", core.text(MAPPED) + &cell_model());
    core.passes(1000);
}
