//! Bad arguments and bad keys: exit status 2, and one line with the file and the cause.

use crate::common::Scratch;

#[cfg(unix)]
#[test]
fn bad_arguments_get_one_line() {
    let scratch = Scratch::with_key();
    let cases: &[(&str, &[&str])] = &[
        ("keygen --out k --bits 196", &["196", "160, 192, 224, 256"]),
        ("keygen --out k --profile 2011", &["2011", "supercop"]),
        ("keygen --out k --seed=", &["--seed"]),
        ("keygen --out k --bit 160", &["'--bit'", "'--bits'"]),
        ("keygen", &["--out"]),
        ("keygen --out ./", &["give a name"]),
        ("keygen --out nowhere/k", &["nowhere/k.key", "no folder nowhere"]),
        ("keygem", &["keygem", "keygen"]),
        ("vectors alice.key --count 0 --out v", &["--count", "10000000"]),
        ("vectors alice.key --count 10000001 --out v", &["--count", "10000000"]),
        ("sign alice.key", &["FILE", "--digest"]),
        ("sign alice.key m --digest 00", &["cannot be used with"]),
        ("sign alice.key --digest 0011", &["--digest", "2 bytes", "needs 20"]),
        ("sign alice.key --digest xyz", &["--digest", "not hex"]),
        ("sign alice.key missing", &["missing", "No such file"]),
        ("sign alice.key .", &["directory"]),
        ("verify alice.pub alice.pub", &["--signature"]),
        ("verify alice.pub alice.pub --signature 0011", &["--signature", "2 bytes", "needs 20"]),
        ("verify alice.pub alice.pub --signature-file /dev/null", &["/dev/null", "empty"]),
        ("verify alice.pub - --signature-file -", &["standard input", "both"]),
    ];
    for (line, words) in cases {
        scratch.run(line).refused(words);
    }
    scratch.run_with("keygen --out k --bits", &["1\n\n6\x1b"]).refused(&["--bits"]);
    scratch.run_with("sign", &["two\nlines", "-"]).refused(&["two\\nlines"]);
    assert_eq!(scratch.list("."), ["alice.key", "alice.pub"]);
}

#[cfg(unix)]
#[test]
fn a_wrong_key_file_is_named_with_its_fault() {
    let scratch = Scratch::with_key();
    let good = scratch.text("alice.key");
    scratch.write("damaged", good.replace("\"key\": \"", "\"key\": \"00"));
    scratch.write("newer", good.replace("\"format\": 1", "\"format\": 2"));
    scratch.write("cut", &good[..500]);
    scratch.write("empty", "");
    scratch.run("export alice.key --out raw").ok();
    for (file, cause) in [
        ("alice.pub", "public key"),
        ("damaged", "checksum"),
        ("newer", "format 2"),
        ("cut", "not a key file"),
        ("empty", "it is empty"),
        ("raw", "mqqsig import"),
        ("missing", "No such file"),
        ("/dev/zero", "limit of 64 MiB"),
    ] {
        scratch.run(&format!("sign {file} -")).refused(&[file, cause]);
        scratch.run(&format!("vectors {file} --out v")).refused(&[file, cause]);
    }
    assert!(!scratch.path("v").exists());
}

#[test]
fn import_refuses_what_is_not_a_key_of_the_profile() {
    let scratch = Scratch::with_key();
    scratch.run("keygen --out s --profile supercop --seed s").ok();
    scratch.run("export s.key --out secret").ok();
    scratch.run("export s.pub --out public").ok();
    scratch.write("short", &scratch.read("secret")[1..]);
    scratch.write("zeros", [0; 401]);
    let mut public = scratch.read("public");
    public[0] ^= 1;
    scratch.write("flipped", public);
    for (file, profile, cause) in [
        ("secret", "2010", "looks like a key of profile supercop"),
        ("public", "2010", "looks like a key of profile supercop"),
        ("short", "supercop", "not 400"),
        ("zeros", "supercop", "not a quasigroup"),
        ("flipped", "supercop", "checksum row"),
        ("alice.key", "2010", "key file already"),
    ] {
        scratch.run(&format!("import {file} --profile {profile} --out k")).refused(&[file, cause]);
    }
    assert!(!scratch.path("k.key").exists() && !scratch.path("k.pub").exists());
}

#[test]
fn import_warns_of_a_key_that_passes_but_looks_like_the_other_profile() {
    let scratch = Scratch::new();
    // Only some 2010 keys also have a nonsingular supercop matrix.
    let accepted = (0..20).find_map(|seed| {
        scratch.run(&format!("keygen --out k --seed {seed} --force")).ok();
        scratch.run("export k.key --out raw --force").ok();
        let run = scratch.run("import raw --profile supercop --out s");
        assert!(run.stderr.contains("raw: ") && run.stderr.contains("profile 2010"), "{run:?}");
        (run.status == Some(0)).then_some(run)
    });
    assert!(accepted.unwrap().stderr.starts_with("warning: "));
}
