//! Keys, signatures and digests give the same result however they were saved.

use sha2::{Digest, Sha256};

use crate::common::Scratch;

/// As Notepad, PowerShell and a careless paste leave it.
fn saved(text: &str) -> [Vec<u8>; 3] {
    let windows = format!("\u{feff}{text}\n").replace('\n', "\r\n");
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [windows.into(), utf16, format!("\n  {text} \n\n").into()]
}

fn spelled(bytes: &[u8]) -> [String; 4] {
    let groups = |size, gap| bytes.chunks(size).map(hex::encode).collect::<Vec<_>>().join(gap);
    [format!("0x{}", hex::encode_upper(bytes)), groups(1, ":"), groups(2, " "), groups(8, "\n")]
}

/// A key, the file `message`, and its signature as `sign` prints it.
fn signed() -> (Scratch, String) {
    let scratch = Scratch::with_key();
    scratch.write("message", "hello\n");
    let signature = scratch.run("sign alice.key message").ok().stdout;
    (scratch, signature)
}

#[test]
fn key_files() {
    let (scratch, signature) = signed();
    for (secret, public) in
        saved(&scratch.text("alice.key")).iter().zip(saved(&scratch.text("alice.pub")))
    {
        scratch.write("k.key", secret);
        scratch.write("k.pub", public);
        assert_eq!(scratch.run("sign k.key message").ok().stdout, signature);
        scratch.run(&format!("verify k.pub message --signature {signature}")).ok();
    }
}

#[test]
fn raw_keys_as_hex() {
    let scratch = Scratch::with_key();
    scratch.run("export alice.key --out raw").ok();
    for (hex, form) in spelled(&scratch.read("raw")).iter().zip([0, 1, 2, 1]) {
        scratch.pipe(&saved(hex)[form], "import - --profile 2010 --out k --force").ok();
        assert_eq!(scratch.read("k.key"), scratch.read("alice.key"));
    }
}

#[test]
fn signatures() {
    let (scratch, signature) = signed();
    let raw = hex::decode(signature.trim()).unwrap();
    scratch.pipe(&raw, "verify alice.pub message --signature-file -").ok();
    for hex in spelled(&raw) {
        scratch.run_with("verify alice.pub message --signature", &[&hex]).ok();
        for file in saved(&hex) {
            scratch.pipe(file, "verify alice.pub message --signature-file -").ok();
        }
    }
}

#[cfg(unix)]
#[test]
fn digests() {
    let (scratch, signature) = signed();
    let hash = Sha256::digest("hello\n");
    let from_file = |file: &[u8]| scratch.pipe(file, "sign alice.key --digest-file -").ok().stdout;
    let tools = ["sha256sum message", "sha256sum --tag message", "sha256sum <message"];
    let lines = tools.map(|tool| scratch.shell(tool).ok().stdout);
    for text in spelled(&hash).iter().chain(&lines).chain(&[hex::encode(&hash[12..])]) {
        assert_eq!(scratch.run_with("sign alice.key --digest", &[text]).ok().stdout, signature);
        saved(text).iter().for_each(|file| assert_eq!(from_file(file), signature, "{text}"));
    }
    assert_eq!(from_file(&hash), signature);
    let list = format!("{}\n", hex::encode(hash)).repeat(1000);
    for command in
        ["sign alice.key".to_owned(), format!("verify alice.pub --signature {signature}")]
    {
        scratch
            .pipe(&list, &format!("{command} --digest-file -"))
            .refused(&["a list of 1000 digests"]);
    }
    assert_eq!(from_file(&[hex::encode(hash).as_bytes(), b"  caf\xe9\n"].concat()), signature);
}

#[test]
fn messages_are_never_normalised() {
    let (scratch, signature) = signed();
    for message in saved("hello") {
        scratch.pipe(message, &format!("verify alice.pub - --signature {signature}")).exits(1);
    }
}
