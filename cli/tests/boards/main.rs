//! `board` against `board simulate`, and `bitstream`.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
#[path = "../fakes/mod.rs"]
mod fakes;

use std::fs::{File, OpenOptions};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use common::{Run, Scratch};
use fakes::{Fakes, HANG};
use mqqsig_board::Board;

/// A process that stands for a board with alice's key, and the pseudo-terminal that it made.
struct Simulated {
    child: Child,
    port: String,
}

impl Simulated {
    fn start(scratch: &Scratch) -> Self {
        Self::spawn(&mut scratch.command("board simulate alice.key"))
    }

    fn faulty(scratch: &Scratch, role: &str, fault: &str) -> Self {
        let key = scratch.run("inspect alice.pub --json").ok().json();
        let arguments =
            [include_str!("faulty_board.py"), key["fingerprint"].as_str().unwrap(), role, fault];
        Self::spawn(Command::new("python3").arg("-c").args(arguments))
    }

    fn spawn(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let port = BufReader::new(child.stdout.take().unwrap()).lines().next();
        Self { child, port: port.expect("the simulator prints its port").unwrap() }
    }

    /// The words of a `board` command. The time-out is far above need, for a loaded machine.
    fn line(&self, words: &str) -> String {
        format!("board {words} --port {} --timeout 60", self.port)
    }

    fn open(&self) -> File {
        OpenOptions::new().read(true).write(true).open(&self.port).unwrap()
    }
}

impl Drop for Simulated {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn the_simulated_board_signs_as_the_model_does() {
    let scratch = Scratch::with_key();
    let mut board = Simulated::start(&scratch);
    // The last is several times what the host sends ahead of the board.
    for length in [0, 55, 2000] {
        scratch.write("message", Vec::from_iter((0..=255).cycle().take(length)));
        let expected = scratch.run("sign alice.key message").ok().stdout;
        let signed = scratch.run(&board.line("sign message --public-key alice.pub")).ok();
        assert_eq!(signed.stdout, expected);
    }
    let expected = scratch.pipe("hello", "sign alice.key - --json").ok().json();
    let signed = scratch.pipe("hello", &board.line("sign - --json")).ok().json();
    assert_eq!(
        [&signed["digest"], &signed["signature"]],
        [&expected["digest"], &expected["signature"]]
    );
    assert_eq!(signed["verified"], false);

    let identity = scratch.run(&board.line("identify --json --public-key alice.pub")).ok().json();
    let key = scratch.run("inspect alice.pub --json").ok().json();
    for field in ["profile", "bits", "fingerprint"] {
        assert!(!key[field].is_null() && identity[field] == key[field], "{field}");
    }

    assert_eq!(identity["role"], "signer");

    scratch.run("keygen --out bob --seed bob").ok();
    let line = board.line("verify message --signature-file message --public-key bob.pub");
    scratch.run(&line).refused(&[&board.port, "is a signer, and cannot verify"]);
    scratch.run(&board.line("identify --public-key bob.pub")).exits(1);
    let other = scratch.run(&board.line("sign message --public-key bob.pub")).exits(1);
    assert!(other.stdout.is_empty() && other.stderr.contains("key is not bob.pub"), "{other:?}");

    // The board is still taking these bytes when it is interrupted.
    board.open().write_all(&[0; 1000]).unwrap();
    let id = board.child.id().to_string();
    Run::of(Command::new("sh").args(["-c", "kill -INT \"$0\"", &id])).ok();
    assert!(board.child.wait().unwrap().success());
}

/// With `message`, and its signature in `good.sig`.
fn with_signature() -> Scratch {
    let scratch = Scratch::with_key();
    scratch.write("message", "hello");
    scratch.write("good.sig", scratch.run("sign alice.key message").ok().stdout);
    scratch
}

#[test]
fn the_simulated_verifier_judges_as_the_model_does() {
    let scratch = with_signature();
    let board = Simulated::spawn(&mut scratch.command("board simulate alice.pub"));
    answers_as_the_manual_says(&board, 1);
    for length in [0, 1000] {
        scratch.write("other", Vec::from_iter((0..=255).cycle().take(length)));
        let signature = scratch.run("sign alice.key other").ok().stdout;
        let line = board.line("verify other --signature-file - --public-key alice.pub");
        assert_eq!(scratch.pipe(&signature, &line).ok().stdout, "valid\n");
        let line = board.line(&format!("verify message --signature {signature}"));
        assert_eq!(scratch.run(&line).exits(1).stdout, "invalid\n");
    }
    for (message, status) in [("hello", 0), ("hellO", 1)] {
        let words = "- --signature-file good.sig --json";
        let expected = scratch.pipe(message, &format!("verify alice.pub {words}")).json();
        let found =
            scratch.pipe(message, &board.line(&format!("verify {words}"))).exits(status).json();
        for field in ["valid", "digest", "signature"] {
            assert!(!expected[field].is_null() && found[field] == expected[field], "{field}");
        }
        assert_eq!(found["cross_checked"], false);
    }

    let identity = scratch.run(&board.line("identify --public-key alice.pub")).ok().stdout;
    assert!(identity.starts_with("verifier, profile 2010, n = 160, fingerprint "), "{identity}");
    scratch.run(&board.line("sign message")).refused(&[&board.port, "a verifier, and cannot sign"]);
    scratch.run(&board.line("verify message --signature 00")).refused(&["--signature", "20"]);
    scratch.run("keygen --out bob --seed bob").ok();
    let line = board.line("verify message --signature-file good.sig --public-key bob.pub");
    let other = scratch.run(&line).exits(1);
    assert!(other.stdout.is_empty() && other.stderr.contains("key is not bob.pub"), "{other:?}");
}

#[test]
fn the_manuals_example_is_what_the_board_answers() {
    answers_as_the_manual_says(&Simulated::start(&Scratch::with_key()), 0);
}

fn answers_as_the_manual_says(board: &Simulated, example: usize) {
    let manual = include_str!("../../../docs/boards.md");
    let bytes = |label| {
        let line = manual.lines().filter_map(|line| line.strip_prefix(label)).nth(example).unwrap();
        hex::decode(line.replace(' ', "")).unwrap()
    };
    let mut port = board.open();
    port.write_all(&bytes("request  ")).unwrap();
    let expected = bytes("reply    ");
    let (send, receive) = std::sync::mpsc::channel();
    let mut reply = vec![0; expected.len()];
    std::thread::spawn(move || send.send(port.read_exact(&mut reply).map(|()| reply)));
    let reply = receive.recv_timeout(std::time::Duration::from_secs(60)).unwrap().unwrap();
    assert_eq!(hex::encode(reply), hex::encode(expected));
}

#[test]
fn a_killed_host_and_unread_replies_do_not_disturb_the_next() {
    let scratch = Scratch::with_key();
    let board = Simulated::start(&scratch);
    let mut doomed = scratch.command(&board.line("sign -")).stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so this returns only once the host has begun on the message.
    doomed.stdin.as_mut().unwrap().write_all(&[b'x'; 65_537]).unwrap();
    doomed.kill().unwrap();
    doomed.wait().unwrap();
    // Noise, a whole request whose signature nobody reads, and half of another.
    let request = b"\x7eS\x01\x02\x03\x7d\x5ehi\x76\x7d\x5e\x5d\xeb\x7e";
    board.open().write_all(&[b"\xff\x00\x7d", &request[..], &request[..7]].concat()).unwrap();

    let expected = scratch.pipe("next", "sign alice.key -").ok().stdout;
    assert_eq!(scratch.pipe("next", &board.line("sign -")).ok().stdout, expected);
}

#[test]
fn a_faulty_board_is_reported() {
    let scratch = Scratch::with_key();
    let liar = Simulated::faulty(&scratch, "signer", "lies");
    let run = scratch.pipe("hello", &liar.line("sign - --public-key alice.pub")).exits(1);
    assert!(run.stdout.is_empty() && run.stderr.contains("signature is invalid"), "{run:?}");

    let gone = Simulated::faulty(&scratch, "signer", "vanishes");
    scratch.pipe("hello", &gone.line("sign -")).refused(&[&gone.port, "unplugged"]);

    let stalled = Simulated::faulty(&scratch, "signer", "stalls");
    let line = format!("board sign - --port {} --timeout 0.5", stalled.port);
    scratch.pipe("hello", &line).refused(&[&stalled.port, "no answer in 3 tries of 500ms"]);
}

#[test]
fn a_noisy_line_never_gives_valid() {
    let scratch = with_signature();
    let verify = "verify message --signature-file good.sig";
    let board = Simulated::faulty(&scratch, "verifier", "crackles");
    assert_eq!(scratch.run(&board.line(verify)).exits(1).stdout, "invalid\n");
    for (fault, cause) in [("mishears", "damaged in 3 tries"), ("vanishes", "unplugged")] {
        let board = Simulated::faulty(&scratch, "verifier", fault);
        scratch.run(&board.line(verify)).refused(&[&board.port, cause]);
    }
    for (fault, cause) in [("garbles", "the line is noisy"), ("stalls", "no answer in 3 tries")] {
        let board = Simulated::faulty(&scratch, "verifier", fault);
        let line = format!("board {verify} --port {} --timeout 0.5", board.port);
        scratch.run(&line).refused(&[&board.port, cause]);
    }
}

#[test]
fn the_public_key_catches_a_wrong_verdict() {
    let scratch = with_signature();
    for (fault, message, verdict) in [("lies", "hellO", "valid"), ("denies", "hello", "invalid")] {
        let board = Simulated::faulty(&scratch, "verifier", fault);
        let line = board.line("verify - --signature-file good.sig --public-key alice.pub");
        let run = scratch.pipe(message, &line).exits(1);
        let cause = format!("verdict, {verdict}, is wrong");
        assert!(run.stdout.is_empty() && run.stderr.contains(&cause), "{run:?}");
    }
}

#[test]
fn a_board_that_gives_no_role_is_a_signer() {
    let scratch = with_signature();
    let board = Simulated::faulty(&scratch, "signer", "lies");
    assert_eq!(scratch.run(&board.line("identify --json")).ok().json()["role"], "signer");
    let line = board.line("verify message --signature-file good.sig");
    scratch.run(&line).refused(&[&board.port, "is a signer, and cannot verify"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn what_cannot_fit_is_refused_with_figures() {
    let scratch = Scratch::with_key();
    let line = "bitstream alice.key --board icebreaker --arch lookup --out out --json";
    let run = scratch.run(line).exits(1);
    assert!(run.stderr.contains(" block RAMs, and the device has 30"), "{run:?}");
    assert_eq!(run.json()["built"], false);
    assert!(!scratch.path("out").exists());
}

fn builds(board: Board, bits: usize) {
    let scratch = Scratch::new();
    scratch.run(&format!("keygen --out alice --seed alice --bits {bits}")).ok();
    let line = format!("bitstream alice.key --board {board} --out out");
    let report = scratch.run(&format!("{line} --json")).ok().json();
    assert!(report["fmax_mhz"].as_f64().unwrap() * 1e6 >= f64::from(board.clock_hz()));

    let path = report["bitstream"].as_str().unwrap();
    let preamble =
        if path.ends_with(".bit") { [0xff, 0xff, 0xbd, 0xb3] } else { [0x7e, 0xaa, 0x99, 0x7e] };
    assert!(scratch.read(path)[..100].windows(4).any(|bytes| bytes == preamble));
    let names = scratch.list("out");
    assert_eq!((scratch.mode("out"), names.len()), (0o700, 3));
    assert!(names.iter().all(|name| scratch.mode(&format!("out/{name}")) == 0o600));

    // The same files again need no --force.
    let text = scratch.run(&line).ok().stdout;
    assert!(text.contains("openFPGALoader -b ") && text.trim_end().ends_with(path), "{text}");
    scratch.write(path, "another key's");
    scratch.run(&line).refused(&[path, "--force"]);
    scratch.run(&format!("{line} --force")).ok();
}

#[test]
#[ignore = "places and routes three designs"]
fn the_largest_2010_size_fits_every_board() {
    for board in Board::ALL {
        builds(board, 256);
    }
}

#[test]
#[ignore = "places and routes nine designs"]
fn the_other_2010_sizes_fit_every_board() {
    for board in Board::ALL {
        for bits in [160, 192, 224] {
            builds(board, bits);
        }
    }
}

#[test]
#[ignore = "places and routes a verifier"]
fn a_verifier_fits_and_is_not_secret() {
    let scratch = Scratch::with_key();
    let line = "bitstream alice.pub --board ulx3s-85f --out out --json";
    let run = scratch.shell(&format!(r#"umask 022; "$MQQSIG" {line}"#)).ok();
    let report = run.json();
    assert_eq!([&report["role"], &report["architecture"]], ["verifier", "factored"]);
    assert!(report["fmax_mhz"].as_f64() >= report["clock_mhz"].as_f64());
    assert!(run.stderr.contains("nothing secret"), "{run:?}");
    assert!(!scratch.text("out/mqqsig_board.v").contains("SECRET KEY"));
    let names = scratch.list("out");
    assert_eq!((scratch.mode("out"), names.len()), (0o755, 3));
    assert!(names.iter().all(|name| scratch.mode(&format!("out/{name}")) == 0o644));
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_layout_that_violates_a_hold_time_is_never_written() {
        let fakes = Fakes::new();
        fakes.script("bin/icepack", r#"[ "$1" = layout ] && cp layout bitstream; echo Usage"#);
        let netlist = r#"{"modules": {"mqqsig_board": {"cells": {}}}}"#;
        fakes.write("yosys.hook", format!("echo '{netlist}' >netlist.json; exit 0"));
        fakes.write("nextpnr.hook", "echo bits >layout; echo 'Info: 2 Hold/min time violations'");
        let run = fakes.run("bitstream alice.key --board icebreaker --out out").exits(1);
        assert!(run.stderr.contains("violates hold times, 2 at best"), "{run:?}");
        assert!(fakes.calls("nextpnr") == 3 && !fakes.path("out").exists());
    }

    #[test]
    fn a_verifier_that_cannot_fit_is_refused_before_any_tool_runs() {
        let fakes = Fakes::new();
        fakes.write("yosys.hook", "exit 1");
        let run = fakes.run("bitstream alice.pub --board icebreaker --out out --json").exits(1);
        for words in ["`factored` verifier, it does not fit icebreaker", "the device has 5280"] {
            assert!(run.stderr.contains(words), "{run:?}");
        }
        assert_eq!(run.json()["built"], false);
        assert!(!fakes.path("out").exists());
    }

    #[test]
    fn a_public_key_with_no_structure_is_refused() {
        let scratch = Scratch::new();
        scratch.write("raw", mqqsig_model::random::Random::new("test", "").bytes(193_215));
        scratch.run("import raw --profile 2010 --out noise").ok();
        let run = scratch.run("bitstream noise.pub --board ulx3s-85f --out out");
        let run = run.refused(&["noise.pub", "cannot be factored"]);
        assert!(!run.stderr.contains("--arch") && !scratch.path("out").exists(), "{run:?}");
    }

    #[test]
    fn completion_offers_the_boards_and_the_signers() {
        let scratch = Scratch::new();
        scratch.write("completion", scratch.run("completions bash").ok().stdout);
        for command in ["bitstream", "board simulate"] {
            for (option, values) in [
                ("--board", "ulx3s-85f icebreaker hx8k-breakout tang-nano-9k tang-nano-20k\n"),
                ("--arch", "algebraic lookup compact\n"),
            ] {
                let script = format!(
                    r#"source completion; COMP_WORDS=(mqqsig {command} {option} ""); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
                    _mqqsig mqqsig "" {option}; echo "${{COMPREPLY[*]}}""#
                );
                scratch.write("ask", script);
                assert_eq!(scratch.shell("bash ask").ok().stdout, values, "{command}");
            }
        }
    }

    #[test]
    fn bad_input_is_refused_in_one_line() {
        let scratch = Scratch::with_key();
        scratch.write("message", "hello");
        for (line, words) in [
            ("board sign --port absent message", &["absent", "No such file"][..]),
            ("board sign --port alice.pub message", &["alice.pub", "not a serial port"]),
            ("board sign --port absent unwritten", &["unwritten", "No such file"]),
            ("board sign --port absent .", &["folder"]),
            ("board sign --port absent message --public-key message", &["message"]),
            ("board sign --port absent message --timeout nan", &["--timeout", "86400"]),
            ("board verify --port absent message", &["--signature"]),
            ("board verify --port absent - --signature-file -", &["standard input", "both"]),
            ("board simulate alice.pub --arch compact", &["alice.pub", "public key"]),
            ("board simulate alice.pub --arch folded", &["--arch", "is `factored`"]),
            ("board simulate alice.key --arch factored", &["--arch", ".pub file"]),
            ("bitstream alice.key --board arty --out out", &["arty", "hx8k-breakout"]),
            ("bitstream alice.key --board icebreaker --out out --arch folded", &["verifier"]),
            (
                "bitstream alice.key --board icebreaker --out out --time-limit 0",
                &["--time-limit", "zero"],
            ),
            ("bitstream alice.key --board icebreaker --out message", &["message", "not a folder"]),
        ] {
            scratch.run(line).refused(words);
        }
        assert!(!scratch.path("out").exists());

        scratch.write("mqqsig_board.v", "mine");
        let line = "bitstream alice.key --board icebreaker --out .";
        scratch.run(line).refused(&["mqqsig_board.v", "--force"]);
        assert_eq!(scratch.text("mqqsig_board.v"), "mine");
    }

    #[test]
    fn routing_is_stopped_at_the_time_limit() {
        let fakes = Fakes::new();
        fakes.script("bin/icepack", "echo Usage");
        let netlist = r#"{"modules": {"mqqsig_board": {"cells": {}}}}"#;
        fakes.write("yosys.hook", format!("echo '{netlist}' >netlist.json; exit 0"));
        fakes.write("nextpnr.hook", HANG);
        let line = "bitstream alice.key --board icebreaker --out out --time-limit 1";
        fakes.run(line).refused(&["nextpnr-ice40 had not finished after 1 s", "--time-limit"]);
        assert!(!fakes.path("out").exists());
        assert!(fakes.run("bitstream --help").ok().stdout.contains("[default: 900]"));
    }
}
