//! The bus wrappers: generated, linted, measured and simulated.

use mqqsig_constraints::Target;
use mqqsig_testing::{Core, LONGEST_NAME};
use mqqsig_toolchain::{Error, WorkDir};

fn check(key: &str, options: &str, count: usize) {
    let core = Core::new(&format!("{options} --name {LONGEST_NAME} {key}"));
    let outermost = core.lint_all();
    let report = core.passes(count).wrapper.unwrap();
    assert_eq!(report.top, outermost);
    assert!(
        report.checked >= (count / 10).max(12) && report.refused >= 500 && report.resets >= 1,
        "{options}: {report:?}"
    );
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
#[ignore = "builds eight simulators"]
fn every_hash_on_both_buses() {
    for (key, core, hash, count) in [
        ("", "compact --wrapper axi-lite", "serial", 500),
        ("--profile supercop", "runtime --wrapper wishbone", "serial", 100),
        ("", "factored --levels 8 --wrapper wishbone", "serial", 200),
        ("", "algebraic --wrapper axi-lite", "deep --hash-rounds 4", 2000),
    ] {
        check(key, &format!("{core} --input message --hash-arch {hash}"), count);
    }
}

#[test]
fn a_core_may_be_named_after_any_part_of_its_wrapper() {
    for name in ["core", "registers", "write", "irq"] {
        Core::new(&format!("runtime --wrapper wishbone --name {name}")).lint();
    }
}

/// The largest wrapper, with its core as a black box. A carry cell is two LUTs.
#[test]
fn a_wrapper_takes_at_most_300_luts() {
    let bundle = Core::new("runtime --input message --wrapper axi-lite --name x").bundle();
    let work = WorkDir::new("wrapper").unwrap();
    bundle.sources().iter().for_each(|source| work.write(&source.name, &source.text).unwrap());
    let synthesis = Target::named("ecp5-85f").unwrap().flow.synthesis;
    let script = format!(
        "read_verilog -lib x.v\nread_verilog x_axil.v x_peripheral.v x_registers.v\n\
         {synthesis} -top x_axil\nselect -assert-count 4 t:DP16KD t:PDPW16KD\n\
         select -assert-none t:TRELLIS_DPR16X4\nselect -assert-max 30 t:CCU2C\nselect -assert-max 240 t:LUT4\n"
    );
    work.yosys(&script).unwrap();
}

/// Yosys maps a memory of this size to as many flip-flops, where it has no RAM.
#[test]
fn the_keys_memory_is_as_large_as_the_key() {
    for (bits, words) in [(160, 101), (256, 149)] {
        let generated = Core::new(&format!("runtime --bits {bits} --wrapper wishbone --name x"));
        let select = format!(
            "select -assert-count 4 t:$mem_v2 r:SIZE={words} %i r:WIDTH=8 %i r:WR_PORTS=1 %i"
        );
        with_registers(&generated.text("core/x_registers.v"), &generated, &select).unwrap();
    }
}

/// Runs a script on the wrapper `x_wb` in `core`, with these registers and a free stream core.
fn with_registers(text: &str, generated: &Core, script: &str) -> Result<(), Error> {
    let [core, rest @ ..] =
        ["x", "x_wb", "x_peripheral"].map(|it| generated.text(&format!("core/{it}.v")));
    let work = WorkDir::new("registers").unwrap();
    work.write("core.v", core).unwrap();
    work.write("rest.v", rest.concat() + text).unwrap();
    on_memory(&work, "read_verilog -lib core.v\nread_verilog rest.v\nhierarchy -top x_wb", script)
}

fn on_memory(work: &WorkDir, read: &str, script: &str) -> Result<(), Error> {
    work.write("collision.v", include_str!("collision.v")).unwrap();
    work.yosys(&format!("{read}\nproc\nflatten\nopt\nmemory_dff\nmemory_collect\n{script}\n"))
        .map(drop)
}

/// From any state and with any inputs. Gowin's block RAM forbids both at one address.
#[test]
fn no_key_memory_is_read_while_it_is_written() {
    let prove = "select -assert-min 1 t:$mem_v2\ntechmap -map collision.v\ndelete t:x\nopt_clean\n\
        sat -seq 1 -prove-asserts -verify";
    let collides = |end: Result<(), Error>| {
        end.inspect_err(|error| assert!(error.to_string().contains("proof did fail"), "{error}"))
            .is_err()
    };
    let generated = Core::new("runtime --wrapper wishbone --name x");
    let registers = generated.text("core/x_registers.v");
    assert!(!collides(with_registers(&registers, &generated, prove)));
    let spoiled = registers.replace("if (reads_key) key_byte", "key_byte");
    assert!(collides(with_registers(&spoiled, &generated, prove)));

    let sheet = generated.text("core/DATASHEET.md");
    let ram = sheet.split("```").find_map(|it| it.strip_prefix("verilog\nmodule key_ram")).unwrap();
    for (ram, is_spoiled) in [(ram.to_owned(), false), (ram.replace("else ", ""), true)] {
        let work = WorkDir::new("ram").unwrap();
        work.write("ram.v", format!("module key_ram{ram}")).unwrap();
        work.write("alice.hex", "00\n").unwrap();
        assert_eq!(collides(on_memory(&work, "read_verilog ram.v", prove)), is_spoiled);
    }
}
