//! Signatures, digests and manifests: a refusal is one line, and the encoding changes no result.
#![no_main]

use std::fmt::{Debug, Display};
use std::path::{Component, Path};

use mqqsig_files::{digest, text};
use mqqsig_hdl::Manifest;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    accepted(text::raw_or_hex(bytes, |length| length == 20));
    accepted(digest::parse_file(bytes));
    assert_eq!(*text::hex(&hex::encode(bytes)).unwrap(), bytes);

    let manifest = accepted(Manifest::from_json(bytes));
    if let Some(manifest) = &manifest {
        let inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        assert!(manifest.files.iter().all(|file| Path::new(file).components().all(inside)));
        assert!(manifest.ports().iter().all(|port| port.width > 0));
        // An adopted core's timing comes from its field `custom`, whatever `latency` says.
        assert!(
            manifest.result_cycle(1000) >= manifest.latency || manifest.architecture.is_custom()
        );
        Manifest::from_json(&serde_json::to_vec(manifest).unwrap()).unwrap();
    }

    if let Some(text) = text::decode(bytes).ok().filter(|text| !text.contains('\0')) {
        let utf16: Vec<u8> =
            format!("\u{feff}{}\r\n", *text).encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(text::decode(&utf16).ok().as_ref(), Some(&text));
        assert_eq!(accepted(Manifest::from_json(&utf16)), manifest);
        if let Some(digest) = accepted(digest::parse(&text)) {
            assert_eq!(digest::parse_file(&utf16).unwrap(), digest);
        }
    }
});

fn accepted<T>(parsed: Result<T, impl Display + Debug>) -> Option<T> {
    parsed.inspect_err(|e| assert!(!e.to_string().contains(char::is_control), "{e:?}")).ok()
}
