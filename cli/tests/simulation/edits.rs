//! A bundle that a user has edited is judged as it is, and `generate` keeps the edit.

use serde_json::{Value, json};

use crate::common::{Run, Scratch};

const GENERATE: &str = "generate signer alice.key --arch compact --name stored --out core";
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/bundle-format-1");

/// A bundle of this release, and one that an earlier release stored.
fn bundles() -> [Scratch; 2] {
    let [new, old] = [Scratch::with_key(), Scratch::with_key()];
    new.run(GENERATE).ok();
    old.shell(&format!("cp -r '{STORED}' core")).ok();
    [new, old]
}

/// A signer whose output is XORed with `flip`, which `lines` must declare.
fn with_flip(lines: &str) -> Scratch {
    let scratch = Scratch::with_key();
    scratch.run(GENERATE).ok();
    let logic =
        format!("\n);\n{lines}\nwire [7:0] result;\nassign m_axis_tdata = result ^ flip;\n");
    let top = scratch.text("core/stored.v").replace("(m_axis_tdata)", "(result)");
    scratch.write("core/stored.v", top.replacen("\n);\n", &logic, 1));
    scratch.shell("mkdir core/inc elsewhere").ok();
    scratch
}

/// The exit statuses of `simulate` and `prove`, run from another folder.
fn verdicts(scratch: &Scratch) -> [Option<i32>; 2] {
    ["simulate --count 20", "prove"].map(|command| {
        let mut command = scratch.command(&format!("{command} ../core --key ../alice.key"));
        Run::of(command.current_dir(scratch.path("elsewhere"))).status
    })
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn headers_belong_to_the_core_wherever_they_lie() {
    let outside = Scratch::new();
    let header = outside.path("far away.vh");
    let scratch = with_flip("`include \"defs.vh\"\nwire [7:0] flip = `FLIP;");
    scratch.write("core/defs.vh", "\u{feff}`include \"inc/first.vh\"\n");
    scratch.write("core/inc/first.vh", "`include \"second.vh\"\n");
    scratch.write("core/inc/second.vh", format!("`include \"{}\"\n", header.display()));
    scratch.write("elsewhere/defs.vh", "not this one");
    for (flip, status) in [(0, 0), (1, 1)] {
        outside.write("far away.vh", format!("`define FLIP 8'd{flip}\n"));
        assert_eq!(verdicts(&scratch), [Some(status); 2]);
    }

    scratch.write("core/second.vh", "");
    for command in ["simulate core --key alice.key", "prove core --key alice.key"] {
        scratch.run(command).refused(&["first.vh", "\"second.vh\" could mean"]);
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_rom_file_belongs_to_the_core_even_if_a_parameter_names_it() {
    for name in ["\"inc/rom.hex\"", "FILE"] {
        let scratch = with_flip(&format!(
            "localparam FILE = \"inc/rom.hex\";\nreg [7:0] rom [0:1];\n\
             initial $readmemh({name}, rom);\nwire [7:0] flip = rom[result[0]];"
        ));
        for (words, status) in [("00 00", 0), ("00 10", 1)] {
            scratch.write("core/inc/rom.hex", words);
            assert_eq!(verdicts(&scratch), [Some(status); 2], "{name} {words}");
        }
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn synth_counts_a_header_as_it_is_now() {
    let scratch = with_flip("");
    let top = "`define HEADER \"inc/width.vh\"\n`include NAME
        module stored (input clk, input [`WIDTH-1:0] a, output reg [`WIDTH-1:0] q);
            always @(posedge clk) q <= a;
        endmodule";
    for name in ["\"inc/width.vh\"", "`HEADER"] {
        scratch.write("core/stored.v", top.replace("NAME", name));
        for width in [3, 5] {
            scratch.write("core/inc/width.vh", format!("`define WIDTH {width}\n"));
            let report = scratch.run("synth core --device ice40-hx1k --no-route --json").ok();
            assert_eq!(report.json()["flip_flops"], width);
        }
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_reserved_name_gets_a_warning_and_right_verdicts() {
    let scratch = Scratch::with_key();
    for (name, owner) in [("TOP", "Verilator"), ("LUT4", "ECP5"), ("SB_LUT4", "iCE40")] {
        let line = format!("generate signer alice.key --arch compact --out {name} --name {name}");
        let said = scratch.run(&line).ok().stderr;
        assert!(said.starts_with("warning: ") && said.contains(owner), "{said}");
    }
    assert_eq!(scratch.run(GENERATE).ok().stderr, "");
    let said = scratch.run("simulate TOP --key alice.key --count 20").ok().stdout;
    assert!(said.starts_with("PASS TOP:"), "{said}");
    scratch.run("prove LUT4 --key alice.key --mapped").ok();
}

#[test]
fn a_comment_in_another_code_page_is_harmless_and_utf_32_is_refused() {
    let scratch = Scratch::with_key();
    scratch.run(GENERATE).ok();
    let (text, simulate) =
        (scratch.text("core/stored.v"), "simulate core --key alice.key --count 5");
    scratch.write("core/stored.v", [b"// \xd8deg\xe5rd\n", text.as_bytes()].concat());
    scratch.run(simulate).ok();
    let wide = format!("\u{feff}{text}")
        .chars()
        .flat_map(|c| u32::from(c).to_le_bytes())
        .collect::<Vec<_>>();
    scratch.write("core/stored.v", wide);
    assert_eq!(scratch.run("inspect core --json").ok().json()["edited"], json!(["stored.v"]));
    scratch.run(simulate).refused(&["stored.v", "save it as UTF-8"]);
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_trip_through_another_system_is_no_edit() {
        let trips: [fn(&str) -> Vec<u8>; 3] = [
            |text| text.replace('\n', "\r\n").into(),
            |text| format!("\u{feff}{}", text.trim_end()).into(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ];
        for trip in trips {
            // The stored manifest has no checksum, so nothing shows that it is unedited.
            for (scratch, force) in bundles().into_iter().zip(["", "--force"]) {
                // As `jq` writes it.
                let manifest = scratch.json("core/manifest.json").to_string().replace("63.0", "63");
                scratch.write("core/manifest.json", manifest);
                for name in scratch.list("core").iter().map(|name| format!("core/{name}")) {
                    scratch.write(&name, trip(&scratch.text(&name)));
                }
                assert_eq!(scratch.run("inspect core --json").ok().json()["edited"], json!([]));
                scratch
                    .run(&format!("generate verifier alice.pub --arch streamed --out core {force}"))
                    .ok();
                assert!(scratch.list("core").iter().all(|name| !name.starts_with("stored")));
            }
        }
    }

    #[test]
    fn generate_keeps_every_edit_of_the_manifest() {
        let wrapped =
            json!(["stored.v", "stored_compact.v", "stored_mix.v", "stored_step.v", "w.v"]);
        let edits = [
            ("top", json!("wrapper")),
            ("files", wrapped),
            ("latency", json!(44)),
            ("interval", json!(64)),
            ("owner", json!("a field of the user's own")),
        ];
        for scratch in bundles() {
            let good = scratch.json("core/manifest.json");
            for (field, value) in &edits {
                let mut manifest = good.clone();
                manifest[field] = value.clone();
                scratch.write("core/manifest.json", manifest.to_string());
                for more in ["", "--bus-width 32"] {
                    scratch
                        .run(&format!("{GENERATE} {more}"))
                        .refused(&["manifest.json", "--force"]);
                }
                assert_eq!(scratch.json("core/manifest.json"), manifest);
            }
            scratch.run(&format!("{GENERATE} --force")).ok();
            assert_eq!(scratch.json("core/manifest.json")["owner"], Value::Null);
        }
    }
}
