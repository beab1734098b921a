//! Outputs appear whole or not at all, and replace nothing unasked.

use std::fs;
use std::process::Stdio;

use crate::common::{Run, Scratch};

#[cfg(unix)]
#[test]
fn either_half_of_a_pair_stops_keygen_until_forced() {
    for name in ["k.key", "k.pub"] {
        let scratch = Scratch::new();
        scratch.write(name, "precious");
        scratch.run("keygen --out k").refused(&[name, "--force"]);
        assert_eq!((scratch.list("."), scratch.text(name)), (vec![name.into()], "precious".into()));

        scratch.run("keygen --out k --force").ok();
        assert_eq!(scratch.list("."), ["k.key", "k.pub"]);
        assert_eq!(scratch.mode("k.key"), 0o600);
    }
}

#[cfg(unix)]
#[test]
fn a_pair_that_cannot_be_written_whole_leaves_the_old_key() {
    let scratch = Scratch::with_key();
    let old = scratch.read("alice.key");
    // The limit lets the secret key through and stops the public one, as a full disk would.
    let cramped = r#"trap '' XFSZ; ulimit -f 64; "$MQQSIG" keygen --force --out"#;
    scratch.shell(&format!("{cramped} alice")).refused(&["alice.pub", "too large"]);
    scratch.shell(&format!("{cramped} new")).refused(&["new.pub", "too large"]);

    fs::remove_file(scratch.path("alice.pub")).unwrap();
    fs::create_dir(scratch.path("alice.pub")).unwrap();
    scratch.run("keygen --out alice --force").refused(&["alice.pub", "not a regular file"]);
    assert_eq!(scratch.list("."), ["alice.key", "alice.pub"]);
    assert_eq!(scratch.read("alice.key"), old);
}

#[cfg(unix)]
#[test]
fn of_several_keygens_at_once_one_wins_with_a_matching_pair() {
    let scratch = Scratch::new();
    let runs = std::thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(|| scratch.run("keygen --out k"))).map(|t| t.join().unwrap())
    });
    assert_eq!(runs.iter().filter(|run| run.status == Some(0)).count(), 1, "{runs:?}");
    assert_eq!(scratch.list("."), ["k.key", "k.pub"]);
    scratch
        .shell(r#""$MQQSIG" sign k.key k.pub | "$MQQSIG" verify k.pub k.pub --signature-file -"#)
        .ok();
}

#[cfg(unix)]
#[test]
fn an_output_replaces_a_file_only_when_forced_and_never_its_own_input() {
    let scratch = Scratch::with_key();
    let key = scratch.read("alice.key");
    std::os::unix::fs::symlink("alice.key", scratch.path("link")).unwrap();
    for command in ["export alice.key", "vectors alice.key --count 1"] {
        scratch.write("old", "precious");
        scratch.run(&format!("{command} --out old")).refused(&["old", "--force"]);
        assert_eq!(scratch.text("old"), "precious");
        scratch.run(&format!("{command} --out old --force")).ok();
        assert_ne!(scratch.read("old"), b"precious");
        for input in ["alice.key", "./alice.key", "link"] {
            scratch.run(&format!("{command} --out {input} --force")).refused(&[input, "input"]);
        }
    }
    assert_eq!(scratch.read("alice.key"), key);

    scratch.run("export alice.key --out raw.key").ok();
    scratch.run("import raw.key --profile 2010 --out raw --force").refused(&["raw.key", "input"]);
}

#[cfg(unix)]
#[test]
fn a_forced_output_follows_a_link() {
    let scratch = Scratch::with_key();
    scratch.write("target", "old");
    std::os::unix::fs::symlink("target", scratch.path("link")).unwrap();
    scratch.run("export alice.key --out link --force").ok();
    assert!(scratch.path("link").is_symlink());
    assert_eq!((scratch.read("target").len(), scratch.mode("target")), (401, 0o600));
}

#[test]
fn a_public_key_is_not_imported_beside_a_different_secret_key() {
    let scratch = Scratch::with_key();
    scratch.run("keygen --out bob --seed bob").ok();
    scratch.run("export bob.pub --out raw").ok();
    let import = "import raw --profile 2010 --force --out";
    scratch.run(&format!("{import} alice")).refused(&["alice.key", "different key"]);
    scratch.run(&format!("{import} bob")).ok();
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_draft() {
    let scratch = Scratch::with_key();
    let mut command = scratch.command("vectors alice.key --count 10000000 --out v.json");
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    while scratch.list(".").len() == 2 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    scratch.shell(&format!("kill -INT {}", child.id())).ok();
    assert_eq!(child.wait().unwrap().code(), Some(2));
    assert_eq!(scratch.list("."), ["alice.key", "alice.pub"]);
}

#[cfg(unix)]
#[test]
fn odd_names_stay_text() {
    let scratch = Scratch::new();
    let name = "a b;'c\" $HOME é";
    scratch.run_with("keygen --out", &[name]).ok();
    assert_eq!(scratch.list("."), [format!("{name}.key"), format!("{name}.pub")]);
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_no_error_and_a_full_device_is_one() {
    let scratch = Scratch::with_key();
    for line in [
        "sign alice.key alice.pub",
        "export alice.pub --out -",
        "vectors alice.key --count 10000000 --out -",
        "completions bash",
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        assert_eq!(Run::of(scratch.command(line).stdout(closed)).ok().stderr, "");
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        Run::of(scratch.command(line).stdout(Stdio::from(full))).refused(&["standard output"]);
    }
}

/// Runs a command with 8 MB for all of its data, and gives the number of lines that it prints.
#[cfg(unix)]
fn lines_in_little_memory(line: &str) -> usize {
    let limited = format!(r#"ulimit -d 8000; head -c 64000000 /dev/zero | "$MQQSIG" {line}"#);
    Scratch::with_key().shell(&limited).ok().stdout.lines().count()
}

#[cfg(unix)]
#[test]
fn a_message_of_64_mb_needs_little_memory() {
    assert_eq!(lines_in_little_memory("sign alice.key -"), 1);
}

#[cfg(unix)]
#[test]
fn many_digest_vectors_need_little_memory() {
    assert_eq!(lines_in_little_memory("vectors alice.key --count 110000 --out -"), 110_009);
}

#[cfg(unix)]
#[test]
fn many_message_vectors_need_little_memory() {
    let line = "vectors alice.key --input message --count 40000 --out -";
    assert_eq!(lines_in_little_memory(line), 40_010);
}
