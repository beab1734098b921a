//! The wrappers as commit 606452e released them: bundles that it wrote, and a program written against
//! it. **Never change either to suit the code.** driver.rs holds its C drivers to the same.
#![deny(deprecated)]

use std::collections::HashSet;

use mqqsig_hdl::{Architecture, Bundle, Error, Options, Port, Wrapper, generate};
use mqqsig_model::{Key, Params, SecretKey};
use mqqsig_sim::WrapperReport;
use serde_json::json;

use crate::common::Scratch;

/// A bundle in each folder. The one that has a key has that of `keygen --seed alice`.
const ARCHIVE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/606452e.tar.gz");

fn stored() -> Scratch {
    let scratch = Scratch::with_key();
    scratch.shell(&format!("tar -xzf '{ARCHIVE}'")).ok();
    scratch
}

#[test]
fn stored_wrappers_open_whole_pass_and_keep_their_ports() {
    let scratch = stored();
    for (dir, front, options) in [
        ("axi", "axil", "alice.key --arch compact --wrapper axi-lite"),
        ("wishbone", "wb", "--arch runtime --input message --wrapper wishbone"),
    ] {
        let bundle = Bundle::load(scratch.path(dir)).unwrap();
        let old = scratch.json(&format!("{dir}/manifest.json"));
        assert_eq!((json!(bundle.manifest()), bundle.edited().count()), (old, 0));
        let line = format!("simulate {dir} --key alice.key --count 20 --seed 1 --json");
        assert!(scratch.run(&line).ok().json()["wrapper"]["refused"].as_u64() > Some(500));

        let ports = || {
            let text = scratch.text(&format!("{dir}/old_{front}.v"));
            text.split_once("\nmodule ").unwrap().1.split_once(");").unwrap().0.to_owned()
        };
        let before = ports();
        scratch.run(&format!("generate signer {options} --name old --out {dir}")).ok();
        assert_eq!(ports(), before);
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_stored_core_proves_with_no_claim_about_its_wrapper() {
    let proof = stored().run("prove axi --key alice.key").ok().stdout;
    let (claims, rest) = proof.split_once("not covered:").unwrap();
    assert!(!claims.contains("axil") && rest.contains("old_axil"), "{proof}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_new_wrapper_with_the_released_registers_fails() {
    let scratch = stored();
    scratch
        .run("generate signer alice.key --arch compact --wrapper axi-lite --name old --out new")
        .ok();
    scratch.shell("cp axi/old_registers.v axi/old_peripheral.v new").ok();
    let run = scratch.run("simulate new --key alice.key --count 20 --seed 1").exits(1);
    assert!(run.stdout.contains("expected  it is served"), "{run:?}");
}

#[test]
fn a_program_wraps_a_core_and_simulates_it() {
    let both: [Wrapper; 2] = ["axi-lite", "wishbone"].map(|name| name.parse().unwrap());
    assert_eq!(HashSet::from(both), HashSet::from([Wrapper::AxiLite, Wrapper::Wishbone]));
    assert_eq!(both.map(|it| it as u8), [0, 1]);
    assert_eq!(both.map(|it| format!("{it} {it:?}")), ["axi-lite AxiLite", "wishbone Wishbone"]);
    assert_eq!(serde_json::from_value::<[Wrapper; 2]>(json!(both)).unwrap(), both);
    assert!(matches!("apb".parse::<Wrapper>(), Err(Error::Option { option: "--wrapper", .. })));
    assert_eq!(both.map(|it| -> String { it.module("x") }), ["x_axil", "x_wb"]);
    let ports: [Vec<Port>; 2] = both.map(Wrapper::ports);
    assert_eq!((ports[0].len(), ports[1].len()), (22, 12));
    assert_eq!(
        [&ports[0][2], &ports[1][6]],
        [&Port::output("irq", 1), &Port::input("wb_adr_i", 12)]
    );

    let key = Key::Secret(SecretKey::from_seed(Params::default(), "alice"));
    let mut options = Options::new(Architecture::Compact);
    (options.name, options.wrapper) = (Some("old".into()), Some(Wrapper::AxiLite));
    let bundle = generate(&key, &options).unwrap();
    assert_eq!((bundle.manifest().wrapper, &*bundle.manifest().top), (options.wrapper, "old"));

    let mut options = mqqsig_sim::Options::default();
    (options.count, options.seed) = (Some(20), Some("1".into()));
    let report = mqqsig_sim::simulate(&bundle, &key, &options, &mut |_: &str| ()).unwrap();
    let wrapper: WrapperReport = report.wrapper.clone().unwrap();
    let WrapperReport { top, checked, accesses, refused, resets, cycles, .. } = &wrapper;
    assert!(report.passed && top == "old_axil" && *checked >= 12_usize);
    assert!(resets < refused && refused < accesses && accesses < cycles);
    for field in ["top", "checked", "accesses", "refused", "resets", "cycles"] {
        assert!(json!(wrapper).get(field).is_some(), "{field}");
    }
    assert_eq!(WrapperReport::default().checked, 0);
}
