//! A C program against the header and each of the two libraries.
#![allow(clippy::unwrap_used)]

use std::fs;
use std::process::Command;

use mqqsig_model::{Key, Params, SecretKey};

#[test]
fn each_call_gives_the_models_answer_or_a_cause() {
    let (dir, key) =
        (tempfile::tempdir().unwrap(), SecretKey::from_seed(Params::default(), "alice"));
    fs::write(dir.path().join("alice.pub"), &*Key::Public(key.public_key_fast()).to_json())
        .unwrap();
    fs::write(dir.path().join("alice.key"), &*Key::Secret(key).to_json()).unwrap();
    let strict = r#"-Wall -Wextra -Wpedantic -Werror -I"$CRATE" "$CRATE/tests/caller.c""#;
    for build in [
        format!(r#"gcc -std=c99 {strict} "$LIBRARIES/libmqqsig_dpi.a" -lpthread -ldl -lm"#),
        format!(r#"g++ -xc++ {strict} -L"$LIBRARIES" -Wl,-rpath,"$LIBRARIES" -lmqqsig_dpi"#),
    ] {
        let run = Command::new("sh")
            .args(["-c", &format!("{build} && ./a.out")])
            .env("CRATE", env!("CARGO_MANIFEST_DIR"))
            .env("LIBRARIES", std::env::current_exe().unwrap().parent().unwrap())
            .current_dir(&dir)
            .output()
            .unwrap();
        // The byte after the signature is left as it was.
        let expected = b"6c27b3a7f77a972dfbd62b5fc45f2070747b232e00";
        assert!(run.status.success() && run.stdout == expected, "{run:?}");
    }
}
