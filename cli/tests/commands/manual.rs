//! What the manual and the datasheets show is what the commands give.

use mqqsig_model::{Key, Params};
use serde_json::json;

use crate::common::Scratch;

/// The text of each fenced block in this language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Runs each `$` line, and compares its output with the lines under it. `...` stands for any text.
fn follow(scratch: &Scratch, page: &str) -> usize {
    let session = format!("\n{}", blocks(page, "console").concat());
    let steps: Vec<_> = session.split("\n$ ").skip(1).collect();
    for step in &steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let run = scratch.shell(&format!("mqqsig() {{ \"$MQQSIG\" \"$@\"; }}; {command}"));
        let run =
            run.exits(i32::from(shown.starts_with("FAIL") || shown.starts_with("NOT PROVED")));
        let (shown, said) = (shown.trim_end(), run.stdout.trim_end());
        let mut pieces = shown.split("...");
        let rest = pieces.next().and_then(|start| said.strip_prefix(start));
        let rest = pieces.fold(rest, |rest, piece| Some(rest?.split_once(piece)?.1));
        assert!(
            rest.is_some_and(|it| it.is_empty() || shown.ends_with("...")),
            "{command}\n{said}"
        );
    }
    steps.len()
}

#[cfg(unix)]
#[test]
fn the_datasheets_ram_and_rom_give_the_exported_key() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer --arch runtime --name c --out core").ok();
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
fn the_tutorial_and_the_schemes_example_run_as_shown() {
    let (scratch, page) = (Scratch::new(), include_str!("../../../docs/tutorial.md"));
    for source in blocks(page, "verilog") {
        scratch.write(source.lines().next().unwrap().strip_prefix("// ").unwrap(), source);
    }
    assert_eq!(follow(&scratch, page), 6);
    assert_eq!(follow(&scratch, include_str!("../../../docs/scheme.md")), 1);

    // The mistake that it warns of.
    let pasted = "160'h5dae2223b00361a396177a9cb410ff61f20015ad; //";
    scratch.write("top_tb.v", scratch.text("top_tb.v").replace("160'had15", pasted));
    let run = scratch.shell("iverilog -s top_tb top*.v core/*.v && vvp a.out").exits(1);
    assert!(run.stdout.contains("FAIL"), "{run:?}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_page_on_ones_own_core_runs_as_shown() {
    let scratch = Scratch::new();
    scratch.shell(&format!("ln -s '{}/../examples' .", env!("CARGO_MANIFEST_DIR"))).ok();
    assert_eq!(follow(&scratch, include_str!("../../../docs/own-core.md")), 12);
    assert!(scratch.text("examples/own-core/solution.v").lines().count() < 80);
}

#[test]
fn each_report_of_figures_names_its_origin() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --arch compact --out core").ok();
    let fingerprint = &scratch.json("core/manifest.json")["fingerprint"];
    for command in [
        "simulate core --key alice.key --count 1",
        "prove core --key alice.key",
        "synth core --device ice40-hx1k --no-route",
        concat!(
            "synth core --no-route --liberty ",
            env!("CARGO_MANIFEST_DIR"),
            "/../constraints/chip/tests/liberty/tiny.lib"
        ),
        "explore alice.key --device ice40-hx1k --arch compact",
    ] {
        let report = scratch.run(&format!("{command} --json")).ok().json();
        let origin =
            ["mqqsig_version", "profile", "bits", "fingerprint"].map(|field| &report[field]);
        assert_eq!(
            json!(origin),
            json!([env!("CARGO_PKG_VERSION"), "2010", 160, fingerprint]),
            "{command}"
        );
    }
    for keyless in ["signer --arch runtime", "verifier alice.pub --arch streamed"] {
        scratch.run(&format!("generate {keyless} --out core")).ok();
        let report = scratch.run("synth core --device ice40-hx8k --no-route --json").ok().json();
        assert_eq!(report.get("fingerprint"), Some(&json!(null)), "{keyless}");
    }
}

/// The bytes of a datasheet's example on one stream, once its beats are seen to spell them.
fn frame(sheet: &str, stream: &str, heading: &str) -> String {
    let mut lines = sheet.lines().skip_while(|line| !line.starts_with(heading));
    let bytes = lines.next().unwrap().split_whitespace().last().unwrap();
    let beats: Vec<_> = lines.map_while(|line| line.trim().strip_prefix(stream)).collect();
    let mut spelled = Vec::new();
    for (number, beat) in (1..).zip(&beats) {
        let mut literals = beat.split_whitespace().filter_map(|word| word.split_once("'h"));
        let data = hex::decode(literals.next().unwrap().1).unwrap();
        if let Some((_, keep)) = literals.next() {
            assert_eq!(u128::from_str_radix(keep, 16).unwrap() + 1, 1 << data.len());
        }
        assert!(beats.len() == 1 || beat.ends_with("tlast") == (number == beats.len()), "{beat}");
        spelled.extend(data.iter().rev());
    }
    assert_eq!(hex::encode(spelled), bytes);
    bytes.into()
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn each_row_of_the_readmes_table_can_be_pasted() {
        let (scratch, page) = (Scratch::with_key(), include_str!("../../../README.md"));
        let table = page.lines().skip_while(|line| !line.contains("mqqsig generate … --out core"));
        let rows: Vec<_> = table.skip(2).take_while(|line| line.starts_with('|')).collect();
        assert_eq!(rows.len(), 6);
        for row in rows {
            scratch.run(&format!("generate {} --out core", row.split('`').nth(1).unwrap())).ok();
            let input = if row.contains("IMIX") { "message" } else { "digest" };
            assert_eq!(scratch.run("inspect core --json").ok().json()["input"], input, "{row}");
            let text = scratch.run("inspect core").ok().stdout;
            assert!(
                text.lines().all(|line| line.contains("  ")),
                "a name runs into its value: {text}"
            );
        }
    }

    #[test]
    fn explain_warns_and_shows_steps_that_obey_the_scheme() {
        let scratch = Scratch::with_key();
        let Key::Secret(key) = Key::load(scratch.path("alice.key")).unwrap() else { panic!() };
        let plain = scratch.run("sign alice.key alice.pub").ok();
        let told = scratch.run("sign alice.key alice.pub --explain").ok();
        assert!(told.stdout.ends_with(&format!(":\n{}", plain.stdout)), "{told:?}");
        assert!(told.stderr.contains("give the secret key away") && plain.stderr.is_empty());

        let report = scratch.run("sign alice.key alice.pub --explain --json").ok().json();
        let bytes = |at| hex::decode(report.pointer(at).unwrap().as_str().unwrap()).unwrap();
        let (y, x) = (bytes("/steps/y"), bytes("/steps/x"));
        assert_eq!(key.times_s(&y), bytes("/digest"));
        for j in 1..20 {
            let (left, right) = if j % 2 == 1 { (x[j - 1], x[j]) } else { (x[j], x[j - 1]) };
            assert_eq!(key.multiply(left, right), y[j]);
        }
        assert_eq!(key.times_s(&bytes("/signature")), bytes("/steps/x_plus_v"));
    }

    #[test]
    fn each_datasheets_example_is_what_sign_or_verify_gives() {
        let scratch = Scratch::with_key();
        scratch.run_with("keygen --out test --seed", &["mqqsig testbench"]).ok();
        scratch.write("abc", "abc");
        let example = |core: &str| {
            scratch.run(&format!("generate {core} --out core")).ok();
            let sheet = scratch.text("core/DATASHEET.md");
            (frame(&sheet, "s_axis_tdata", "bytes in"), frame(&sheet, "m_axis_tdata", "bytes out"))
        };
        let digest = hex::encode(Params::default().digest(b"abc"));
        for (core, key, frame) in [
            ("signer alice.key", "alice", &*digest),
            ("signer alice.key --input message", "alice", "616263"),
            ("signer alice.key --input message --bus-width 1024", "alice", "616263"),
            ("signer --arch runtime", "test", &digest),
        ] {
            let signature = scratch.run(&format!("sign {key}.key abc")).ok().stdout;
            assert_eq!(example(core), (frame.into(), signature.trim().into()));
        }
        let (pair, verdict) = example("verifier alice.pub --arch streamed --bus-width 32");
        scratch
            .run(&format!("verify alice.pub --signature {} --digest {}", &pair[..40], &pair[40..]))
            .ok();
        let (signed, refusal) = example("verifier alice.pub --arch streamed --input message");
        scratch.run(&format!("verify alice.pub abc --signature {}", &signed[..40])).exits(1);
        assert_eq!([&verdict, &signed[40..], &refusal], ["01", "616263", "00"]);
    }
}
