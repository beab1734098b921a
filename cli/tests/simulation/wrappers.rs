//! The bus wrappers: generated, linted, measured and simulated, and spoiled to see `simulate` fail.

use mqqsig_constraints::Target;
use mqqsig_hdl::{Architecture, Bundle};
use mqqsig_toolchain::{Error, WorkDir};

use crate::common::Scratch;
use crate::lint;

const NAME: &str = "a_name_of_sixty_four_characters_which_is_the_most_that_is_legal_";

const COUNT_DOWN: &str = "left[BITS-1:2] <= left[BITS-1:2] - 1'b1";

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
    let scratch = Scratch::with_key();
    for name in ["core", "registers", "write", "irq"] {
        let bundle = generate(&scratch, &format!("runtime --wrapper wishbone --name {name}"));
        lint::simulators(bundle.sources(), &wrapper_of(&bundle));
    }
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
         {synthesis} -top x_axil\nselect -assert-count 4 t:DP16KD t:PDPW16KD\n\
         select -assert-none t:TRELLIS_DPR16X4\nselect -assert-max 30 t:CCU2C\nselect -assert-max 240 t:LUT4\n"
    );
    work.yosys(&script).unwrap();
}

/// Yosys maps a memory of this size to as many flip-flops, where it has no RAM.
#[test]
fn the_keys_memory_is_as_large_as_the_key() {
    let scratch = Scratch::new();
    for (bits, words) in [(160, 101), (256, 149)] {
        let options = format!("--arch runtime --bits {bits} --wrapper wishbone --name x");
        scratch.run(&format!("generate signer {options} --out core --force")).ok();
        let select = format!(
            "select -assert-count 4 t:$mem_v2 r:SIZE={words} %i r:WIDTH=8 %i r:WR_PORTS=1 %i"
        );
        with_registers(&scratch.text("core/x_registers.v"), &scratch, &select).unwrap();
    }
}

/// Runs a script on the wrapper `x_wb` in `core`, with these registers and a free stream core.
fn with_registers(text: &str, scratch: &Scratch, script: &str) -> Result<(), Error> {
    let [core, rest @ ..] =
        ["x", "x_wb", "x_peripheral"].map(|it| scratch.text(&format!("core/{it}.v")));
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
    let scratch = Scratch::new();
    scratch.run("generate signer --arch runtime --wrapper wishbone --name x --out core").ok();
    let registers = scratch.text("core/x_registers.v");
    assert!(!collides(with_registers(&registers, &scratch, prove)));
    let spoiled = registers.replace("if (reads_key) key_byte", "key_byte");
    assert!(collides(with_registers(&spoiled, &scratch, prove)));

    let sheet = scratch.text("core/DATASHEET.md");
    let ram = sheet.split("```").find_map(|it| it.strip_prefix("verilog\nmodule key_ram")).unwrap();
    for (ram, is_spoiled) in [(ram.to_owned(), false), (ram.replace("else ", ""), true)] {
        let work = WorkDir::new("ram").unwrap();
        work.write("ram.v", format!("module key_ram{ram}")).unwrap();
        work.write("alice.hex", "00\n").unwrap();
        assert_eq!(collides(on_memory(&work, "read_verilog ram.v", prove)), is_spoiled);
    }
}

/// Verilator must unroll this loop, which is longer than its own limit and ours.
#[test]
fn an_edit_that_writes_the_key_in_a_long_loop_simulates() {
    let scratch = Scratch::with_key();
    generate(&scratch, "runtime --wrapper wishbone --name x");
    let short = "if (stores_key && strobes[lane]) bytes[place] <= word[8*lane +: 8];";
    let long = "for (integer k = 0; k < 4 * KEY_WORDS; k = k + 1)\n\
        if (stores_key && strobes[lane] && 4 * place + lane == k) bytes[k / 4] <= word[8*lane +: 8];";
    let text = scratch.text("core/x_registers.v");
    assert!(text.contains(short));
    scratch.write("core/x_registers.v", text.replace(short, long));
    scratch.run("simulate core --key alice.key --count 10 --seed 1").ok();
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
        let count = if options.starts_with("runtime") { 500 } else { 3000 };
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
    let short = ["registers", COUNT_DOWN, "left[7:2] <= left[7:2] - 1'b1", "_wb, "];
    catches("runtime --input message --wrapper wishbone", &[short]);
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
        [
            "registers",
            "{writing, to_length, to_data, to_control,",
            "{writing, to_length, to_data,",
            "CONTROL is wrong",
        ],
        [
            "registers",
            "irq_enabled && has_result",
            "irq_enabled && has_result || writing",
            "irq is wrong",
        ],
        ["axil", "has_data, writing, s_axil_bvalid", "has_data, s_axil_bvalid", "_axil, "],
        ["registers", "write && |write_strobes", "write", "with strobes 0000"],
        [
            "registers",
            "write && &write_strobes",
            "write && (&write_strobes || ~|write_strobes)",
            "_axil, ",
        ],
        ["registers", " || read_address == ZERO", "", "a read of 0x01c"],
        ["registers", "from_control && irq_enabled", "1'b0", "CONTROL is wrong"],
        ["peripheral", "16'h1400", "16'h1402", "KIND is wrong"],
        ["registers", "{32{takes}} & result", "{32{from_result}} & result", "the refusal of"],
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
        ["registers", COUNT_DOWN, "left[15:2] <= left[15:2] - 1'b1", "_wb, "],
        [
            "registers",
            "{16{from_kind}} & KIND",
            "{16{from_kind}} & KIND | {8'd0, {8{read_refused}} & key_data}",
            "the refusal of",
        ],
        [
            "registers",
            "else if (reading)",
            "else if (!reading) read_data <= {24'd0, key_data}; else",
            "could give the key away",
        ],
    ];
    catches("runtime --input message --wrapper wishbone", &faults);
    let code = "if (writing) s_axil_bresp <= write_refused ? SLVERR : OKAY;";
    let leak = format!("{code} else if (!s_axil_bvalid) s_axil_bresp <= peripheral.key_data[1:0];");
    catches("runtime --wrapper axi-lite", &[["axil", code, &leak, "could give the key away"]]);
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_long_command_is_wrapped_alike_in_every_file_and_gives_the_core_again() {
        let scratch = Scratch::new();
        let options =
            "--input message --hash-rounds 16 --bits 256 --profile supercop --wrapper axi-lite";
        scratch
            .run(&format!("generate signer --arch runtime {options} --name {NAME} --out one"))
            .ok();
        lint::text(&scratch.path("one"), NAME);
        let command = |file: &str, end: &str| {
            let text = scratch.text(&format!("one/{file}"));
            let text = text.split_once("mqqsig generate").unwrap().1.split_once(end).unwrap().0;
            assert_eq!(text.trim_end_matches(['/', '#', ' ']).lines().count(), 2, "{text}");
            text.split_whitespace()
                .filter(|it| !["//", "#"].contains(it))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let given = command("DATASHEET.md", "`");
        for end in ["v", "h", "core"] {
            assert_eq!(command(&format!("{NAME}.{end}"), "This file"), given);
        }
        scratch.run(&format!("generate {given} --out two")).ok();
        assert_eq!(scratch.text("one/manifest.json"), scratch.text("two/manifest.json"));
    }

    #[test]
    fn what_cannot_be_wrapped_is_refused() {
        let scratch = Scratch::with_key();
        for (options, words) in [
            (
                "verifier alice.pub --arch streamed --wrapper axi-lite",
                ["streamed", "second stream"],
            ),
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
}
