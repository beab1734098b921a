//! `generate` and `inspect`: bundles on disk, and bad input.

use std::fs;
use std::path::Path;

use mqqsig_hdl::Bundle;
use mqqsig_testing::lint;
use serde_json::json;

use crate::common::Scratch;

fn fixture(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_string_lossy().into()
}

#[test]
fn a_key_with_no_triangular_form_needs_lookup() {
    let scratch = Scratch::new();
    fs::copy(fixture("../golden-model/tests/fixtures/not-triangular.key"), scratch.path("odd.key"))
        .unwrap();
    for architecture in ["algebraic", "compact"] {
        scratch
            .run(&format!("generate signer odd.key --out s --arch {architecture}"))
            .refused(&["odd.key", "lookup"]);
    }
    scratch.run("generate signer odd.key --out s --arch lookup").ok();
    scratch.run("simulate s --key odd.key --count 500").ok();
}

#[test]
fn a_stored_bundle_of_format_1_opens_whole_and_simulates() {
    let (scratch, dir) = (Scratch::with_key(), fixture("tests/fixtures/bundle-format-1"));
    let stored: serde_json::Value =
        serde_json::from_slice(&fs::read(format!("{dir}/manifest.json")).unwrap()).unwrap();
    let bundle = Bundle::load(&dir).unwrap();
    assert_eq!((json!(bundle.manifest()), bundle.edited().count()), (stored, 0));
    scratch.run_with("simulate --key alice.key --count 100", &[&dir]).ok();
}

/// A library stands in for WSL's `/mnt/c`, on which every file has mode 777.
#[cfg(target_os = "linux")]
#[test]
fn no_secret_is_written_to_a_file_system_that_ignores_modes() {
    let scratch = Scratch::with_key();
    scratch.write(
        "open.c",
        "int openat(int, const char *, int, ...);\n\
         int open64(const char *path, int flags, int mode) { return openat(-100, path, flags, 0777); }\n",
    );
    scratch.shell("gcc -shared -fPIC open.c -o open.so").ok();
    let run =
        |line: &str| scratch.shell(&format!("umask 022; LD_PRELOAD=./open.so \"$MQQSIG\" {line}"));
    for line in ["keygen", "export alice.key", "generate signer alice.key --arch compact"] {
        run(&format!("{line} --out new")).refused(&["ignores permissions"]);
        assert_eq!(scratch.shell("find . -type f -newer open.so").ok().stdout, "", "{line}");
    }
    run("generate verifier alice.pub --arch streamed --out public").ok();
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn the_same_key_gives_the_same_bytes_and_a_verifier_needs_no_secret() {
        let scratch = Scratch::with_key();
        for (first, second) in [
            ("signer alice.key", "signer ./alice.key"),
            ("verifier alice.pub", "verifier alice.key"),
            ("verifier alice.pub --arch factored", "verifier alice.key --arch factored"),
        ] {
            scratch.run(&format!("generate {first} --out one")).ok();
            scratch.run(&format!("generate {second} --out deep/two")).ok();
            scratch.shell("diff -r one deep/two").ok();
            lint::text(&scratch.path("one"), "mqqsig_");
        }
    }

    #[test]
    fn the_header_says_how_to_make_the_file_again() {
        let scratch = Scratch::with_key();
        scratch.run("generate signer alice.key --out one --levels 5 --name s --bus-width 8").ok();
        let text = scratch.text("one/s_chain.v");
        let command = text.lines().find_map(|line| line.strip_prefix("//   mqqsig ")).unwrap();
        scratch.run(&(command.replace("KEY", "alice.key") + " --out two")).ok();
        assert_eq!(text, scratch.text("two/s_chain.v"));
        let key = scratch.run("inspect alice.pub --json").ok().json();
        assert!(
            text.contains(key["fingerprint"].as_str().unwrap())
                && text.contains(env!("CARGO_PKG_VERSION"))
        );
    }

    #[cfg(unix)]
    #[test]
    fn a_signer_is_for_its_owner_alone() {
        let scratch = Scratch::with_key();
        scratch.shell(r#"umask 022; mkdir s; "$MQQSIG" generate signer alice.key --out s"#).ok();
        assert_eq!(scratch.mode("s"), 0o700);
        for name in scratch.list("s") {
            assert_eq!(scratch.mode(&format!("s/{name}")), 0o600, "{name}");
            assert!(
                !name.ends_with(".v")
                    || scratch.text(&format!("s/{name}")).contains("IS THE SECRET KEY")
            );
        }
        scratch.shell(r#"umask 022; "$MQQSIG" generate verifier alice.key --out v"#).ok();
        assert_eq!((scratch.mode("v"), scratch.mode("v/manifest.json")), (0o755, 0o644));
    }

    #[cfg(unix)]
    #[test]
    fn a_folder_is_closed_only_if_it_holds_nothing_else() {
        let scratch = Scratch::with_key();
        let generate = r#"umask 022; chmod 755 .; "$MQQSIG" generate verifier alice.pub --out v &&
            "$MQQSIG" generate signer alice.key --out v && "$MQQSIG" generate signer alice.key --out ."#;
        scratch.shell(generate).ok();
        assert_eq!(
            ["v", ".", "mqqsig_signer.v"].map(|name| scratch.mode(name)),
            [0o700, 0o755, 0o600]
        );
    }

    #[test]
    fn only_an_earlier_bundles_own_files_are_replaced_or_deleted() {
        let scratch = Scratch::with_key();
        scratch.run("generate signer alice.key --out core --name old").ok();
        scratch.write("core/notes.v", "mine");
        scratch.write("core/old_flow.v", "edited");
        assert_eq!(scratch.run("inspect core --json").ok().json()["edited"], json!(["old_flow.v"]));
        scratch
            .run("generate signer alice.key --out core --name old")
            .refused(&["old_flow.v", "--force"]);
        scratch
            .run("generate signer alice.key --out core --name notes")
            .refused(&["notes.v", "--force"]);

        scratch.run("generate signer alice.key --out core --name next").ok();
        let others: Vec<_> =
            scratch.list("core").into_iter().filter(|name| !name.starts_with("next")).collect();
        assert_eq!(others, ["DATASHEET.md", "manifest.json", "notes.v", "old_flow.v"]);
        assert_eq!(
            (scratch.text("core/notes.v"), scratch.text("core/old_flow.v")),
            ("mine".into(), "edited".into())
        );

        scratch.write("manifest.json", "{}");
        scratch.run("generate verifier alice.pub --out .").refused(&["manifest.json", "--force"]);
        scratch.run("generate verifier alice.pub --out . --force").ok();
        scratch.run("generate verifier alice.pub --out alice.key --force").refused(&["alice.key"]);
        scratch.run("inspect alice.key").ok();
    }

    #[cfg(unix)]
    #[test]
    fn a_failed_write_leaves_the_earlier_bundle_and_no_draft() {
        let scratch = Scratch::with_key();
        scratch.run("generate signer alice.key --out core --arch compact").ok();
        let before = (scratch.list("core"), scratch.text("core/mqqsig_signer.v"));
        for out in ["core", "fresh"] {
            let script = format!(
                r#"trap '' XFSZ; ulimit -f 60; exec "$MQQSIG" generate signer alice.key --out {out}"#
            );
            scratch.shell(&script).refused(&[out]);
        }
        assert_eq!((scratch.list("core"), scratch.text("core/mqqsig_signer.v")), before);
        assert!(!scratch.path("fresh").exists());
    }

    #[test]
    fn a_hash_that_cannot_reach_its_rate_gets_a_warning_that_names_the_cause() {
        let scratch = Scratch::with_key();
        let warning = |options| {
            let line = "generate signer alice.key --out core --input message";
            scratch.run(&format!("{line} {options}")).ok().stderr
        };
        let options = "--hash-arch deep --hash-rounds 8 --bus-width 64 --interleave 1500 --json";
        let line = format!("generate signer alice.key --out core --input message {options}");
        let manifest = scratch.run(&line).ok().json();
        assert_eq!([&manifest["interleave"], &manifest["buffer_blocks"]], [1500, 512]);
        let run = scratch.run(line.trim_end_matches("--json")).ok();
        let memory = "holds 512 blocks, and takes 351 kbit of RAM\n  \
            under full load its latency is at most 8,121 clocks, and a payload FIFO of 32 KiB keeps its rate";
        assert!(run.stdout.contains(memory) && run.stderr.is_empty(), "{run:?}");

        assert_eq!(warning("--hash-rounds 64 --bus-width 512"), "");
        let manifest = scratch.json("core/manifest.json");
        assert_eq!([&manifest["interval"], &manifest["block_cycles"]], [&json!(1.0), &json!(66)]);
        for (options, words) in [
            ("--hash-rounds 8", "the 32-bit bus (--bus-width 64 would keep up) is too slow"),
            ("--hash-rounds 8", "takes 14 clocks, where the hash needs 8"),
            ("--hash-rounds 8 --wrapper wishbone", "the wrapper's 32-bit bus is too slow"),
            ("--hash-rounds 2 --arch compact", "the compact engine is too slow"),
            ("--hash-arch deep --hash-rounds 8 --interleave 64", "(--bus-width 64 would keep up)"),
        ] {
            assert!(warning(options).contains(words), "{options}");
        }
    }

    #[test]
    fn bad_options_name_the_legal_values() {
        let scratch = Scratch::with_key();
        let cases: &[(&str, &[&str])] = &[
            ("signer alice.pub", &["alice.pub", "public key"]),
            ("signer nobody.key", &["nobody.key"]),
            ("signer alice.key --lanes 2", &["--lanes", "folded or streamed"]),
            ("signer alice.key --arch folded", &["algebraic, lookup, compact"]),
            ("signer alice.key --levels 0", &["1 to 64"]),
            ("signer alice.key --arch lookup --levels 2", &["--levels", "algebraic"]),
            ("signer alice.key --bus-width 64", &["160, 32 or 8"]),
            ("signer alice.key --input hash", &["digest or message"]),
            (
                "signer alice.key --input message --bus-width 160",
                &["32, 8, 64, 128, 256, 512 or 1024"],
            ),
            ("verifier alice.pub --lanes 65", &["1 to 64"]),
            ("verifier alice.pub --slots 50", &["multiple of 12"]),
            ("verifier alice.pub --arch parallel --lanes 2", &["folded or streamed"]),
            ("signer alice.key --hash-rounds 8", &["--hash-rounds", "message input"]),
            ("signer alice.key --input message --hash-rounds 5", &["1, 2, 4, 8, 16, 32 or 64"]),
            ("signer alice.key --input message --hash-rounds 0", &["does not divide"]),
            ("signer alice.key --interleave 1500", &["--interleave", "message input"]),
            (
                "signer alice.key --input message --interleave 1500",
                &["basic hash", "--hash-arch deep"],
            ),
            ("signer alice.key --input message --hash-arch deep --interleave 0", &["use 1 to "]),
            (
                "signer alice.key --input message --hash-arch deep --hash-rounds 64 --interleave 622000",
                &["no FPGA holds", "use at most 621175"],
            ),
            (
                "signer alice.key --input message --hash-arch deep --interleave 18446744073709551615",
                &["no FPGA holds"],
            ),
            ("signer alice.key --hash-arch basic", &["--hash-arch", "message input"]),
            ("signer alice.key --input message --hash-arch fast", &["basic, deep or serial"]),
            (
                "signer alice.key --input message --hash-arch serial --hash-rounds 1",
                &["--hash-rounds", "does not apply to the serial hash"],
            ),
            (
                "signer alice.key --input message --hash-arch serial --bus-width 64",
                &["--bus-width", "the serial hash; use 32 or 8"],
            ),
            ("signer alice.key --name 9lives", &["9lives", "identifier"]),
            ("signer alice.key --name ../up", &["identifier"]),
            ("signer alice.key --name module", &["keyword"]),
            ("signer alice.key --name logic", &["keyword"]),
            ("signer alice.key --name clk", &["port"]),
            ("signer alice.key --name hash_data --input message", &["wire"]),
        ];
        for (line, words) in cases {
            scratch.run(&format!("generate {line} --out core")).refused(words);
        }
        assert!(!scratch.path("core").exists());
    }

    #[test]
    fn a_public_key_with_no_structure_is_pointed_to_folded() {
        let scratch = Scratch::new();
        scratch.write("raw", mqqsig_model::random::Random::new("test", "").bytes(193_215));
        scratch.run("import raw --profile 2010 --out noise").ok();
        scratch.run("generate verifier noise.pub --arch factored --out v").refused(&[
            "noise.pub",
            "cannot be factored",
            "--arch folded",
        ]);
        assert!(!scratch.path("v").exists());
        scratch.run("generate verifier noise.pub --arch folded --out v").ok();
    }

    #[test]
    fn completion_offers_the_values_of_options() {
        let script = Scratch::new().run("completions fish").ok().stdout;
        for (command, option, value) in [
            ("generate", "arch", "streamed"),
            ("generate", "input", "message"),
            ("explore", "input", "message"),
            ("explore", "arch", "lookup"),
            ("synth", "device", "ice40-up5k"),
        ] {
            let start = format!("using_subcommand {command}\" -l {option} ");
            let entry = script.split_once(&start).unwrap().1.split("complete -c").next().unwrap();
            assert!(entry.contains(&format!("{value}\\t")), "{command} --{option}: {entry}");
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_damaged_manifest_is_refused_by_name() {
        let scratch = Scratch::with_key();
        scratch.run("generate signer alice.key --out core --arch compact").ok();
        let good = scratch.json("core/manifest.json");
        std::os::unix::fs::symlink("../alice.key", scratch.path("core/link.v")).unwrap();
        let cases = [
            ("format", json!(2), "format 2 is newer"),
            ("files", json!(["../alice.key"]), "outside the bundle"),
            ("files", json!([scratch.path("alice.key")]), "outside the bundle"),
            ("files", json!(["link.v"]), "outside the bundle"),
            ("files", json!(["gone.v"]), "gone.v"),
            ("files", json!([]), "files"),
            ("written", json!({"../alice.key": "00"}), "outside the bundle"),
            ("top", json!("a; b"), "top"),
            ("bits", json!(196), "196"),
            ("bus_width", json!(0), "bus_width"),
            ("interval", json!(0), "interval"),
            ("batch", json!(0), "batch"),
            ("latency", json!(u64::MAX), "latency"),
        ];
        for (field, value, cause) in cases {
            let mut manifest = good.clone();
            manifest[field] = value;
            scratch.write("core/manifest.json", manifest.to_string());
            scratch.run("inspect core").refused(&["core/", cause]);
        }
        let utf16 = format!("\u{feff}{good:#}").replace('\n', "\r\n");
        scratch.write(
            "core/manifest.json",
            utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        );
        assert_eq!(scratch.run("inspect core --json").ok().json()["latency"], good["latency"]);
    }

    #[test]
    fn inspect_shows_no_secret() {
        let scratch = Scratch::with_key();
        let shown = scratch.run("inspect alice.key").ok().stdout
            + &scratch.run("inspect alice.key --json").ok().stdout;
        let secret = scratch.json("alice.key")["key"].as_str().unwrap().to_owned();
        assert!((0..secret.len() - 12).all(|at| !shown.contains(&secret[at..at + 12])));
        let [secret, public] = ["key", "pub"]
            .map(|end| scratch.run(&format!("inspect alice.{end} --json")).ok().json());
        assert_eq!((&secret["kind"], &secret["bits"]), (&json!("secret"), &json!(160)));
        assert_eq!(secret["fingerprint"], public["fingerprint"]);
    }
}
