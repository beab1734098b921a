//! `generate` with `--arch runtime`, which needs no key, and with `--wrapper`.

use mqqsig_hdl::Bundle;
use mqqsig_testing::{LONGEST_NAME, lint};

use crate::common::Scratch;

#[test]
fn bad_input_for_runtime_is_refused_with_its_cause() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer --arch runtime --out core").ok();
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
        #[cfg(unix)]
        ("simulate core --key alice.pub", &["alice.pub", "public key"]),
        #[cfg(unix)]
        ("simulate core --key large.key", &["large.key", "n = 192", "n = 160"]),
    ];
    for (line, words) in cases {
        scratch.run(line).refused(words);
    }
    assert!(!scratch.path("x").exists());
}

#[cfg(unix)]
#[test]
fn a_runtime_bundle_is_the_same_with_any_key_or_none_and_is_public() {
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

#[test]
fn a_long_command_is_wrapped_alike_in_every_file_and_gives_the_core_again() {
    let scratch = Scratch::new();
    let options =
        "--input message --hash-rounds 16 --bits 256 --profile supercop --wrapper axi-lite";
    scratch
        .run(&format!("generate signer --arch runtime {options} --name {LONGEST_NAME} --out one"))
        .ok();
    lint::text(&scratch.path("one"), LONGEST_NAME);
    let command = |file: &str, end: &str| {
        let text = scratch.text(&format!("one/{file}"));
        let text = text.split_once("mqqsig generate").unwrap().1.split_once(end).unwrap().0;
        assert_eq!(text.trim_end_matches(['/', '#', ' ']).lines().count(), 2, "{text}");
        text.split_whitespace().filter(|it| !["//", "#"].contains(it)).collect::<Vec<_>>().join(" ")
    };
    let given = command("DATASHEET.md", "`");
    for end in ["v", "h", "core"] {
        assert_eq!(command(&format!("{LONGEST_NAME}.{end}"), "This file"), given);
    }
    scratch.run(&format!("generate {given} --out two")).ok();
    assert_eq!(scratch.text("one/manifest.json"), scratch.text("two/manifest.json"));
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
fn the_stream_core_is_unchanged_and_the_wrapper_goes_with_its_option() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --out core --wrapper wishbone").ok();
    let wrapped = Bundle::load(scratch.path("core")).unwrap();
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
