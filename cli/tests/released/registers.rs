//! Version 2 of the wrappers' registers as commit d50fc9f released it: bundles that it wrote, and a
//! program that uses the API which was new by then. **Never change either to suit the code.**
#![deny(deprecated)]
#![allow(dead_code)]

use std::path::PathBuf;

use mqqsig_factor::{Factored, FactoredVerifier, factor};
use mqqsig_hdl::{Architecture, Bundle, Error, HashArch, Input, Manifest, Options, Wrapper};
use mqqsig_model::{FastSigner, Params, PublicKey, Signature};
use mqqsig_sim::proof::{self, Verdict};
use serde_json::json;

use crate::common::Scratch;

/// A bundle in each folder. The one that has a key has that of `keygen --seed alice`.
const ARCHIVE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/d50fc9f.tar.gz");

fn stored() -> Scratch {
    let scratch = Scratch::with_key();
    scratch.shell(&format!("tar -xzf '{ARCHIVE}'")).ok();
    scratch
}

#[test]
fn stored_bundles_open_whole_and_pass() {
    let scratch = stored();
    for dir in ["axi", "wishbone"] {
        let bundle = Bundle::load(scratch.path(dir)).unwrap();
        let old = scratch.json(&format!("{dir}/manifest.json"));
        assert_eq!((json!(bundle.manifest()), bundle.edited().count()), (old, 0));
        let line = format!("simulate {dir} --key alice.key --count 20 --seed 1 --json");
        assert!(scratch.run(&line).ok().json()["wrapper"]["checked"].as_u64() >= Some(12));
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_stored_wrapper_proves() {
    let report = stored().run("prove wishbone --key alice.key --json").ok().json();
    assert!(report["claims"].to_string().contains("old_wb keeps its bus's rules"), "{report}");
    let rest = ["verdict", "shown", "not_shown", "waveform"].map(|field| report.get(field));
    assert_eq!(json!(rest), json!(["proved", [], [], null]));
}

/// What takes long or needs a failure is only compiled.
fn signatures(key: &PublicKey, signer: &FastSigner) -> Result<(), Box<dyn std::error::Error>> {
    let form: Factored = factor(key, |_done: usize, _total: usize| ())?;
    let verifier = FactoredVerifier::new(&form);
    let _: [Params; 2] = [form.params(), verifier.params()];
    let _: bool = verifier.verify_digest(&[], &[])?;
    let _: Vec<Signature> = signer.sign_digests(&[[0_u8; 20]])?;
    let _ = [mqqsig_factor::Error::NoStructure, mqqsig_factor::Error::Mismatch]
        .map(Error::NotFactorable);
    let _ = |report: mqqsig_sim::Report| -> [usize; 2] { [report.other_keys, report.junk_keys] };
    let _ = |proof::Report { verdict, shown, not_shown, waveform, .. }| -> (bool, [Vec<String>; 2], Option<PathBuf>) {
        ([Verdict::Proved, Verdict::Wrong, Verdict::GaveUp].contains(&verdict), [shown, not_shown], waveform)
    };
    Ok(())
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_program_builds_the_stored_core_again() {
        use HashArch::{Basic, Deep, Serial};
        assert_eq!([Architecture::Factored, Architecture::Runtime].map(|it| it as u8), [6, 7]);
        let all: &[HashArch] = HashArch::ALL;
        assert_eq!((&all[..3], HashArch::default()), (&[Basic, Deep, Serial][..], Basic));
        assert_eq!(("serial".parse::<HashArch>().unwrap(), json!(Deep)), (Serial, json!("deep")));

        let mut options = Options::new(Architecture::Runtime);
        (options.input, options.hash_arch, options.hash_rounds) =
            (Input::Message, Some(Deep), Some(2));
        (options.name, options.wrapper) = (Some("old".into()), Some(Wrapper::AxiLite));
        let new = mqqsig_hdl::generate_without_key(Params::default(), &options).unwrap();
        let old = Bundle::load(stored().path("axi")).unwrap();
        let fields = |manifest: &Manifest| {
            let Manifest { hash_arch, hash_rounds, second_block_cycles, skips_null_bytes, .. } =
                *manifest;
            let timing =
                (manifest.latency, manifest.interval, manifest.block_cycles, second_block_cycles);
            (hash_arch, hash_rounds, skips_null_bytes, timing, manifest.ports())
        };
        assert_eq!(fields(new.manifest()), fields(old.manifest()));
        assert_eq!(
            (old.manifest().registers, Params::default().secret_key_bytes()),
            (Some(2_u64), 401)
        );

        let keyed = mqqsig_hdl::generate_without_key(
            Params::default(),
            &Options::new(Architecture::Compact),
        );
        assert!(matches!(keyed, Err(Error::NeedsKey(Architecture::Compact))));
    }
}
