//! Files that commit 4fb78f5 wrote, which every later release must open whole.

use mqqsig_hdl::Bundle;
use serde_json::json;

use crate::common::Scratch;

/// The keys of `keygen --seed alice` in both profiles, a vectors file, and a bundle in each folder.
const ARCHIVE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/4fb78f5.tar.gz");

fn stored() -> Scratch {
    let scratch = Scratch::new();
    scratch.shell(&format!("tar -xzf '{ARCHIVE}'")).ok();
    scratch
}

#[test]
fn stored_bundles_open_whole_pass_and_can_be_generated_again() {
    let scratch = stored();
    for (dir, key, options) in [
        ("signer", "2010.key", "--input message --levels 16"),
        ("verifier", "supercop.key", "--arch streamed --lanes 2 --input message --bus-width 8"),
    ] {
        let (bundle, old) = (
            Bundle::load(scratch.path(dir)).unwrap(),
            scratch.json(&format!("{dir}/manifest.json")),
        );
        assert_eq!((json!(bundle.manifest()), bundle.edited().count()), (old.clone(), 0));
        scratch.run(&format!("simulate {dir} --key {key} --count 40")).ok();

        // These manifests have no checksum, so nothing shows that they are unedited.
        let again = format!("generate {dir} {key} --out {dir} {options}");
        scratch.run(&again).refused(&["manifest.json", "--force"]);
        let new = scratch.run(&format!("{again} --force --json")).ok().json();
        for field in ["top", "latency", "interval", "batch", "block_cycles"] {
            assert_eq!(new[field], old[field], "{field}");
        }
        let ports = |text: &[u8]| {
            String::from_utf8_lossy(text)
                .split(['(', ')'])
                .find(|it| it.contains("wire clk"))
                .map(String::from)
        };
        let now = Bundle::load(scratch.path(dir)).unwrap();
        assert_eq!(
            ports(&now.sources()[0].text).unwrap(),
            ports(&bundle.sources()[0].text).unwrap()
        );
    }
}

/// The archive has a core that commit b4eb309 adopted, with a file of macros, a header and a testbench.
#[test]
fn a_stored_adopted_bundle_opens_whole_passes_and_synthesises() {
    let scratch = Scratch::with_key();
    scratch.shell(&format!("tar -xzf '{}'", ARCHIVE.replace("4fb78f5.tar", "b4eb309.tar"))).ok();
    let bundle = Bundle::load(scratch.path("own")).unwrap();
    assert_eq!(
        (json!(bundle.manifest()), bundle.sources().len()),
        (scratch.json("own/manifest.json"), 3)
    );
    scratch.run("simulate own --key alice.key --count 10").ok();
    let report = scratch.run("synth own --device ice40-hx1k --no-route --json").ok().json();
    assert_eq!(report["flip_flops"], 184);
}

/// The fixture is a released bundle, with the key of `keygen --seed alice`. Never change it to suit the code.
fn interleaved() -> Scratch {
    let scratch = Scratch::with_key();
    let archive = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/interleave.tar.gz");
    scratch.shell(&format!("tar -xzf '{archive}'")).ok();
    scratch
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_stored_interleaved_bundle_passes_and_synthesises_and_prove_says_to_generate_it_again() {
    let scratch = interleaved();
    scratch.run("simulate core --key alice.key --seed 1 --count 200").ok();
    assert_eq!(
        scratch.run("synth core --device ecp5-85f --no-route --json").ok().json()["fits"],
        true
    );
    let report = scratch.run("prove core --key alice.key --json").exits(1).json();
    assert_eq!(report["verdict"], "gave_up");
    assert!(report["reason"].as_str().unwrap().ends_with("generate the core again"), "{report}");
}

/// The fixture is a signer from release 0.4.0. Its `trim` has each signal that the properties read, and one that they do not.
#[test]
#[ignore = "slow: scripts/test --all"]
fn prove_says_to_generate_again_only_a_core_from_another_release() {
    let scratch = Scratch::with_key();
    scratch.shell(&format!("tar -xzf '{}'", ARCHIVE.replace("4fb78f5.tar", "trim.tar"))).ok();
    scratch.run("simulate core --key alice.key --count 40").ok();
    let reason = || {
        let report = scratch.run("prove core --key alice.key --json").exits(1).json();
        assert_eq!(report["verdict"], "gave_up");
        report["reason"].as_str().unwrap().to_owned()
    };
    let old = reason();
    assert!(
        old.starts_with("in trim, ") && old.ends_with("0.4.0, so generate the core again"),
        "{old}"
    );

    scratch.shell("cp core/mqqsig_signer_trim.v old.v").ok();
    let options = "--arch compact --input message --hash-rounds 2 --bus-width 64 --force";
    scratch.run(&format!("generate signer alice.key --out core {options}")).ok();
    scratch.run("prove core --key alice.key").ok();
    scratch.shell("cp old.v core/mqqsig_signer_trim.v").ok();
    let edited = reason();
    assert!(edited.starts_with("in trim, ") && !edited.contains("generate"), "{edited}");
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_stored_interleaved_bundle_opens_whole() {
        let scratch = interleaved();
        let bundle = Bundle::load(scratch.path("core")).unwrap();
        assert_eq!(json!(bundle.manifest()), scratch.json("core/manifest.json"));
        assert_eq!((bundle.manifest().interleave, bundle.edited().count()), (Some(100), 0));
    }

    #[test]
    fn stored_keys_and_vectors_are_what_this_release_writes() {
        let scratch = stored();
        for profile in ["2010", "supercop"] {
            scratch.run(&format!("keygen --out new --seed alice --profile {profile} --force")).ok();
            assert_eq!(scratch.read("new.key"), scratch.read(&format!("{profile}.key")));
        }
        scratch.run("vectors 2010.key --count 4 --out new.json").ok();
        assert_eq!(scratch.json("new.json"), scratch.json("vectors.json"));
    }
}
