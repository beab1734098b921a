//! The `runtime` signer: one core for every key, which it reads from a memory.

use mqqsig_hdl::{Bundle, Source};
use mqqsig_model::random::Random;
use mqqsig_model::{Params, SecretKey};
use mqqsig_sim::Simulator;

use crate::common::Scratch;
use crate::lint;

const GENERATE: &str = "generate signer --arch runtime --name c --out core";

fn with_core() -> Scratch {
    let scratch = Scratch::with_key();
    scratch.run(GENERATE).ok();
    scratch
}

/// Replaces a text that the file has exactly once.
fn edit(scratch: &Scratch, file: &str, right: &str, wrong: &str) {
    let text = scratch.text(file);
    assert_eq!(text.matches(right).count(), 1, "{right}");
    scratch.write(file, text.replace(right, wrong));
}

fn lints_and_simulates(params: Params, options: &str, count: u64) {
    let (scratch, name) = (Scratch::new(), "n".repeat(64));
    let size = format!("--profile {} --bits {}", params.profile(), params.bits());
    scratch.run(&format!("keygen --out k --seed k {size}")).ok();
    scratch
        .run(&format!("generate signer --arch runtime --out core --name {name} {size} {options}"))
        .ok();
    let bundle = Bundle::load(scratch.path("core")).unwrap();
    lint::text(&scratch.path("core"), &name);
    lint::simulators(bundle.sources(), &name);
    lint::yosys(bundle.sources(), &name);
    let run = scratch.run(&format!("simulate core --key k.key --count {count} --seed 1 --json"));
    assert!(run.ok().json()["checked"].as_u64() >= Some(count));
}

#[test]
fn it_signs_messages_with_the_longest_key() {
    lints_and_simulates(Params::all().last().unwrap(), "--input message", 8);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn it_signs_in_every_size_on_every_bus() {
    for params in Params::all() {
        for options in ["", "--bus-width 32", "--input message", "--input message --bus-width 8"] {
            lints_and_simulates(params, options, 40);
        }
    }
}

#[test]
fn one_core_signs_with_any_key_even_with_no_triangular_form() {
    let scratch = with_core();
    scratch.write(
        "odd.key",
        include_bytes!("../../../golden-model/tests/fixtures/not-triangular.key"),
    );
    for key in ["alice", "odd"] {
        let run = scratch.run(&format!("simulate core --key {key}.key --count 30 --seed 1 --json"));
        let report = run.ok().json();
        assert!(report["checked"].as_u64() >= Some(30) && report["bad_frames"].as_u64() > Some(0));
        assert!(report["other_keys"].as_u64() >= Some(3) && report["junk_keys"] == 3, "{report}");
    }
    assert!(scratch.json("core/manifest.json")["interval"].as_f64() <= Some(12_000.0));
}

/// Each of these cores signs rightly with a valid key that never changes.
#[test]
fn simulate_finds_a_core_that_keeps_a_key_or_waits_on_junk() {
    let keeps = "reg [7:0] kept [0:1023];\n reg [1023:0] has;\n reg [9:0] at;\n reg asked;\n\
        always @(posedge clk) begin\n\
            at <= key_addr; asked <= !s_axis_tready;\n\
            if (asked) begin kept[at] <= byte_read; has[at] <= 1'b1; end\n\
            if (rst) begin has <= 0; asked <= 1'b0; end\n\
        end\n\
        wire [7:0] byte_read = has[at] ? kept[at] : key_data;\n wire runtime_error;";
    let waits = ".s_valid(s_valid), .s_ready(s_ready)";
    /// A module, a text in it, and what replaces that.
    type Edit<'a> = (&'a str, &'a str, &'a str);
    let cases: [(&[Edit], &str); 3] = [
        (
            &[
                ("c", "wire runtime_error;", keeps),
                ("c", ".key_data(key_data)", ".key_data(byte_read)"),
            ],
            "a result is wrong",
        ),
        (
            &[
                (
                    "c_runtime",
                    waits,
                    ".s_valid(s_valid), .s_ready(s_ready), .stop(mixing && running_2 && stray)",
                ),
                ("c_runtime_control", "input  wire rst,", "input wire rst, input wire stop,"),
                (
                    "c_runtime_control",
                    "(running && !finishing)",
                    "(running && !finishing && !stop)",
                ),
            ],
            "a result is late",
        ),
        (
            &[(
                "c_runtime_address",
                "{BITS > 9 && address[BITS-1],",
                "{address == 0 && block == 7 && idle && !summing,",
            )],
            "key_addr is outside the key",
        ),
    ];
    for (edits, words) in cases {
        let scratch = with_core();
        for (module, right, wrong) in edits {
            edit(&scratch, &format!("core/{module}.v"), right, wrong);
        }
        let said = scratch.run("simulate core --key alice.key --count 4 --seed 1").exits(1).stdout;
        assert!(said.contains(words), "{said}");
    }
}

/// `key_addr` on each clock of one frame, and the signature.
fn trace(sources: &[Source], key: &[u8], digest: &[u8]) -> (Vec<usize>, Vec<u8>) {
    let mut core = Simulator::build("c", sources).unwrap();
    let names = "clk rst s_axis_tdata s_axis_tvalid s_axis_tlast m_axis_tready m_axis_tvalid m_axis_tdata key_addr key_data";
    let pins: Vec<_> = names.split(' ').map(|name| core.pin(name).unwrap()).collect();
    let [clk, rst, data, valid, last, ready, done, result, key_addr, key_data] = pins[..] else {
        panic!()
    };
    core.set_bit(rst, true);
    core.tick(clk).unwrap();
    core.set_bit(rst, false);
    core.set_bit(ready, true);
    let (mut addresses, mut signature) = (Vec::new(), Vec::new());
    while signature.len() < digest.len() {
        let (clock, at) = (addresses.len(), core.get(key_addr));
        assert!(clock < 12_000);
        addresses.push(usize::from(at[0]) | usize::from(at[1]) << 8);
        core.set(data, &[digest[clock % digest.len()]]);
        core.set_bit(valid, clock < digest.len());
        core.set_bit(last, clock + 1 == digest.len());
        core.tick(clk).unwrap();
        core.set(key_data, &[key[addresses[clock]]]);
        assert!(core.bit(done) || core.get(result) == [0], "an intermediate value shows");
        signature.extend(core.bit(done).then(|| core.get(result)[0]));
    }
    (addresses, signature)
}

#[test]
fn no_port_tells_of_the_key_or_the_data_before_the_signature() {
    let bundle = Bundle::load(with_core().path("core")).unwrap();
    let (key, mut random) = (SecretKey::from_seed(Params::default(), "k"), Random::new("test", ""));
    let (addresses, signature) = trace(bundle.sources(), &key.to_raw(), &[7; 20]);
    assert_eq!(signature, key.sign_digest(&[7; 20]).unwrap());
    assert!(trace(bundle.sources(), &random.bytes(401), &random.bytes(20)).0 == addresses);
}

const ICARUS: &str = "iverilog -g2005 -Wall -s c_tb -o tb core/*.v && vvp tb";

#[test]
fn the_testbench_passes_in_icarus_and_fails_on_a_spoiled_core() {
    let scratch = with_core();
    let passed = scratch.shell(ICARUS).ok();
    assert!(passed.stdout.starts_with("PASS") && passed.stderr.is_empty(), "{passed:?}");
    edit(&scratch, "core/c_runtime.v", "key_data[3:0] + 4'd1", "key_data[3:0] + 4'd2");
    assert!(scratch.shell(ICARUS).exits(1).stdout.contains("FAIL: beat 0"));
}

/// Icarus starts every register and word as unknown, as a chip does.
#[test]
fn junk_gives_no_unknown_bit() {
    let scratch = with_core();
    edit(
        &scratch,
        "core/c_tb.v",
        "? key_rows[key_addr[$clog2(ROWS)-1:0]] :",
        "? 8'hff - key_addr[7:0] :",
    );
    let compares = "{7'd0, m_axis_tlast, m_axis_tdata} !== results[received]";
    edit(&scratch, "core/c_tb.v", compares, "^m_axis_tdata === 1'bx");
    assert!(scratch.shell(ICARUS).ok().stdout.starts_with("PASS"));
}

#[test]
fn the_datasheets_ram_and_rom_give_the_exported_key() {
    let scratch = with_core();
    let datasheet = scratch.text("core/DATASHEET.md");
    let snippet =
        |start: &str| datasheet[datasheet.find(start).unwrap()..].split("```").next().unwrap();
    scratch
        .shell(&format!("set -e\n{}", snippet("umask").replace("mqqsig ", r#""$MQQSIG" "#)))
        .ok();
    let bench = "module bench;
        reg clk = 0;
        reg [9:0] at;
        wire [7:0] from_ram, from_rom;
        key_ram ram (clk, at, from_ram, 1'b0, 10'd0, 8'd0);
        key_rom rom (clk, at, from_rom);
        initial for (at = 0; at < 401; at = at + 1) begin
            #1 clk = 1;
            #1 clk = 0;
            $write(\"%h%h\", from_ram, from_rom);
        end
    endmodule\n";
    scratch
        .write("bench.v", [snippet("module key_ram"), snippet("module key_rom"), bench].concat());
    let run = scratch.shell("iverilog -g2005 -Wall -o tb bench.v && vvp tb").ok();
    let twice: Vec<u8> = scratch.read("alice.bin").iter().flat_map(|&byte| [byte; 2]).collect();
    assert_eq!((run.stdout, run.stderr), (hex::encode(twice), String::new()));
    assert_eq!(["alice.hex", "alice.vh"].map(|name| scratch.mode(name)), [0o600; 2]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn it_is_small_and_routes_on_the_smallest_ice40() {
    let scratch = with_core();
    for target in ["ecp5-85f --no-route", "ice40-hx1k --seeds 1"] {
        let report = scratch.run(&format!("synth core --device {target} --json")).ok().json();
        assert!(report["luts"].as_u64().unwrap() <= 200 && report["block_rams"] == 1, "{report}");
    }
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn bad_input_is_refused_with_its_cause() {
        let scratch = with_core();
        scratch.run("keygen --out large --seed large --bits 192").ok();
        let cases: &[(&str, &[&str])] = &[
            ("generate signer --out x", &["no key file", "algebraic signer", "runtime"]),
            ("generate verifier --arch streamed --out x", &["no key file", "streamed verifier"]),
            (
                "generate signer alice.key --arch runtime --bits 192 --out x",
                &["--bits", "alice.key", "n = 160"],
            ),
            ("generate signer alice.key --profile supercop --out x", &["--profile", "alice.key"]),
            ("generate signer --arch runtime --bus-width 160 --out x", &["--bus-width", "8 or 32"]),
            ("generate signer --arch runtime --levels 2 --out x", &["--levels", "runtime"]),
            ("generate signer --arch runtime --name key_addr --out x", &["--name", "port"]),
            ("simulate core --key alice.pub", &["alice.pub", "public key"]),
            ("simulate core --key large.key", &["large.key", "n = 192", "n = 160"]),
        ];
        for (line, words) in cases {
            scratch.run(line).refused(words);
        }
        assert!(!scratch.path("x").exists());
    }

    #[test]
    fn the_bundle_is_the_same_with_any_key_or_none_and_is_public() {
        let scratch = Scratch::new();
        scratch.run("keygen --out k --bits 192 --profile supercop").ok();
        let generate = r#"umask 022; "$MQQSIG" generate signer --arch runtime"#;
        scratch.shell(&format!("{generate} --bits 192 --profile supercop --out none")).ok();
        let top = scratch.text("none/mqqsig_signer.v");
        let again = top.lines().find_map(|line| line.strip_prefix("//   mqqsig ")).unwrap();
        for line in
            ["generate signer k.key --arch runtime", "generate signer k.pub --arch runtime", again]
        {
            scratch.run(&format!("{line} --out other")).ok();
            scratch.shell("diff -r none other && rm -r other").ok();
        }
        assert_eq!(scratch.mode("none"), 0o755);
        for name in scratch.list("none") {
            let path = format!("none/{name}");
            assert_eq!(scratch.mode(&path), 0o644, "{name}");
            assert!(
                name == "manifest.json" || scratch.text(&path).contains("holds nothing secret"),
                "{name}"
            );
        }
        assert_eq!(scratch.json("none/manifest.json")["fingerprint"], "0".repeat(64));
    }
}
