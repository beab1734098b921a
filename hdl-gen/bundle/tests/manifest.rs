//! A manifest loads only if it describes a possible core.
#![allow(clippy::unwrap_used)]

use mqqsig_bundle::{Architecture, Manifest};
use serde_json::{Value, json};

/// The fixture is a released manifest for examples/own-core. Never change it to suit the code.
#[test]
fn a_stored_manifest_opens_whole() {
    let stored = include_bytes!("custom-manifest.json");
    let manifest = Manifest::from_json(stored).unwrap();
    assert_eq!(json!(manifest), serde_json::from_slice::<Value>(stored).unwrap());
    assert_eq!((manifest.architecture.role(), manifest.ports().len()), ("signer", 10));
}

#[test]
fn serde_alone_reads_a_custom_verifier_as_a_verifier() {
    use serde::Deserialize;

    let stored = include_str!("custom-manifest.json");
    let json: Value = stored.replace(r#""signer""#, r#""verifier""#).parse().unwrap();
    let manifest = Manifest::deserialize(json).unwrap();
    assert_eq!(manifest.architecture, Architecture::CustomVerifier);
}

/// A compact signer's manifest, with these fields set. A null removes its field.
fn with(changes: &[&Value]) -> Result<Manifest, String> {
    let mut manifest = json!({
        "format": 1, "generator": "a test", "top": "c", "files": ["c.v"], "architecture": "compact",
        "input": "digest", "profile": "2010", "bits": 160, "bus_width": 32, "fingerprint": "00".repeat(32),
        "latency": 48, "interval": 63.0, "batch": 1,
    });
    let fields = manifest.as_object_mut().unwrap();
    fields.extend(changes.iter().flat_map(|it| it.as_object().unwrap().clone()));
    fields.retain(|_, value| !value.is_null());
    let parsed = Manifest::from_json(manifest.to_string().as_bytes());
    assert_eq!(serde_json::from_value::<Manifest>(manifest).is_ok(), parsed.is_ok());
    parsed.map_err(|error| error.to_string())
}

#[track_caller]
fn refuses(core: Value, cases: &[(Value, &str)]) {
    with(&[&core]).unwrap();
    for (change, cause) in cases {
        let error = with(&[&core, change]).expect_err(cause);
        assert!(error.contains(cause), "{change}: {error}");
    }
}

#[test]
#[rustfmt::skip]
fn a_field_must_suit_the_engine() {
    refuses(json!({}), &[
        (json!({ "slots": 12 }), "slots: it does not apply to the compact signer"),
        (json!({ "architecture": "algebraic" }), "levels is missing"),
        (json!({ "architecture": "algebraic", "levels": 0 }), "levels: 0 is not legal"),
        (json!({ "architecture": "folded", "lanes": 1, "slots": 50 }), "slots: 50 is not legal"),
        (json!({ "hash_rounds": 1 }), "hash_rounds applies only to message input"),
        (json!({ "skips_null_bytes": true }), "skips_null_bytes applies only to message input"),
        (json!({ "registers": 2 }), "registers applies only to a wrapper"),
        (json!({ "wrapper": "wishbone", "registers": 3 }), "registers 3 is no version"),
        (json!({ "wrapper": "wishbone", "bus_width": 8 }), "one stream of 32 bits"),
        (json!({ "wrapper": "wishbone", "architecture": "streamed", "lanes": 1 }), "one stream of 32 bits"),
        (json!({ "architecture": "custom" }), "goes with the architecture custom"),
        (json!({ "fingerprint": "00" }), "fingerprint is not a SHA-256"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_field_must_suit_the_hash() {
    refuses(json!({ "input": "message", "block_bytes": 64, "block_cycles": 65 }), &[
        (json!({ "hash_rounds": 0 }), "hash_rounds does not divide the hash's 64 rounds"),
        (json!({ "hash_rounds": 7 }), "hash_rounds does not divide"),
        (json!({ "hash_arch": "serial", "hash_rounds": 1 }), "hash_rounds applies only to the basic and deep"),
        (json!({ "hash_arch": "serial", "bus_width": 64 }), "bus_width does not suit the hash"),
        (json!({ "block_bytes": 128 }), "block_bytes is not"),
        (json!({ "block_cycles": null }), "block_cycles is not from 1"),
        (json!({ "interleave": 100, "buffer_blocks": 64 }), "interleave applies only to the deep hash"),
        (json!({ "buffer_blocks": 64 }), "buffer_blocks applies only to an interleaved hash"),
    ]);
    let interleaved = json!({
        "input": "message", "block_bytes": 64, "block_cycles": 256,
        "hash_arch": "deep", "hash_rounds": 2, "interleave": 100, "buffer_blocks": 64,
    });
    refuses(interleaved, &[
        (json!({ "buffer_blocks": null }), "interleave needs buffer_blocks"),
        (json!({ "buffer_blocks": u64::MAX }), "interleave needs buffer_blocks"),
        (json!({ "interleave": 0 }), "interleave needs a length"),
        (json!({ "interleave": u64::MAX }), "interleave needs a length"),
        (json!({ "second_block_cycles": u64::MAX }), "second_block_cycles is not from 1"),
        (json!({ "hash_rounds": 0 }), "hash_rounds does not divide"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_field_must_suit_an_adopted_core() {
    let custom = |ports: Value, frames: Value| {
        json!({ "custom": { "role": "signer", "timing": null, "optional_ports": ports, "valid_frames": frames } })
    };
    let mut untimed = custom(json!(["key_addr", "key_data"]), json!([]));
    (untimed["architecture"], untimed["interval"]) = (json!("custom"), json!(0));
    refuses(untimed, &[
        (json!({ "wrapper": "wishbone" }), "wrapper applies only to a generated core"),
        (json!({ "interleave": 1 }), "interleave applies only to a generated core"),
        (json!({ "levels": 2 }), "does not apply to the custom signer"),
        (json!({ "architecture": "compact" }), "goes with the architecture custom"),
        (custom(json!(["key_addr"]), json!([])), "optional_ports are not"),
        (custom(json!(["led"]), json!([])), "optional_ports are not"),
        (custom(json!([]), json!(["00".repeat(40)])), "valid_frames must be a verifier's"),
    ]);
}
