//! `sign --batch` and `verify --batch`, and the other forms of `vectors`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use mqqsig_model::{Params, SecretKey};
use sha2::{Digest, Sha256};

use crate::common::Scratch;

/// Lines of digests, and lines of the plain model's signatures.
fn answers(count: u16) -> (Vec<String>, Vec<String>) {
    let key = SecretKey::from_seed(Params::default(), "alice");
    let digests = (0..count).map(|k| key.params().digest(&k.to_le_bytes()));
    digests.map(|it| (hex::encode(&it), hex::encode(key.sign_digest(&it).unwrap()))).unzip()
}

#[test]
fn icarus_reads_the_memh_form_with_byte_0_lowest() {
    let scratch = Scratch::with_key();
    for (input, top) in [("digest", 327), ("message", 2391)] {
        let line = format!("vectors alice.key --input {input} --count 6");
        scratch.run(&format!("{line} --format memh --out v.mem --force")).ok();
        let declaration = format!("reg [{top}:0] vectors [0:5];");
        assert!(scratch.text("v.mem").contains(&declaration));
        scratch.write(
            "read.v",
            format!(
                "module read; {declaration} integer k; initial begin $readmemh(\"v.mem\", vectors);
                    for (k = 0; k < {top}; k = k + 8) $write(\"%h\", vectors[4][k +: 8]);
                end endmodule"
            ),
        );
        let vector = &scratch.run(&format!("{line} --out -")).ok().json()["vectors"][4];
        let field = |name: &str| vector[name].as_str().unwrap();
        // That message has 55 bytes.
        let message = if input == "message" {
            format!("{:0<512}3700", field("message"))
        } else {
            String::new()
        };
        let expected = format!("{}{}{message}01", field("signature"), field("digest"));
        assert_eq!(scratch.shell("iverilog read.v && vvp a.out").ok().stdout, expected);
    }
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_packet_of_a_digests_length_is_signed_as_a_message() {
        let (scratch, key) =
            (Scratch::with_key(), SecretKey::from_seed(Params::default(), "alice"));
        let (mut messages, mut signatures, mut pairs) =
            (String::new(), String::new(), String::new());
        for length in [0, 1, 20, 32, 64, 1500, 1 << 16] {
            let message: Vec<_> = (0..length).map(|k: u32| (k * 7 + length) as u8).collect();
            let signature = hex::encode(key.sign_digest(&key.params().digest(&message)).unwrap());
            let digits = if length == 0 { "-".into() } else { hex::encode(message) };
            messages += &format!("{digits}\r\n");
            signatures += &format!("{signature}\n");
            pairs += &format!("{digits} {signature}\n");
        }
        let (sign, verify) = (
            "sign alice.key --batch - --input message",
            "verify alice.pub --batch - --input message",
        );
        assert_eq!(scratch.pipe(messages, sign).ok().stdout, signatures);
        assert_eq!(scratch.pipe(&pairs, verify).ok().stdout, "valid\n".repeat(7));
        let spoiled = scratch.pipe(pairs.replacen("-", "00", 1), verify).exits(1);
        assert_eq!(spoiled.stdout, "invalid\n".to_owned() + &"valid\n".repeat(6));

        scratch.pipe("0102 0304", sign).refused(&["line 1", "it has a space"]);
        scratch.pipe("--", sign).refused(&["line 1", "the empty message is written as -"]);
        scratch.pipe("hello", sign).refused(&["line 1", "it holds 'h'"]);
        scratch.pipe("00".repeat(70_000), sign).refused(&["line 1", "longer than 132000 bytes"]);
        scratch.pipe("0102", verify).refused(&["line 1", "not a message, a space and a signature"]);
        scratch
            .run("sign alice.key alice.pub --input message")
            .refused(&["--input", "cannot be used with"]);
    }

    #[test]
    fn a_file_as_people_save_it_gives_the_plain_models_answers() {
        let (scratch, (digests, signatures)) = (Scratch::with_key(), answers(3000));
        let windows = format!("\u{feff}# digests\r\n{}", digests.join("\r\n\r\n").to_uppercase());
        let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for file in [digests.join("\n").into_bytes(), windows.into_bytes(), wide] {
            scratch.write("digests", file);
            assert_eq!(
                scratch.run("sign alice.key --batch digests").ok().stdout,
                signatures.join("\n") + "\n"
            );
        }
        let line = format!("{:x}  alice.pub\n", Sha256::digest(scratch.read("alice.pub")));
        let listed = scratch.pipe(line.repeat(2), "sign alice.key --batch -").ok().stdout;
        assert!(
            listed.ends_with(&scratch.run("sign alice.key alice.pub").ok().stdout)
                && listed.lines().count() == 2
        );

        let pair = |digest: usize, signature: usize| {
            format!("{} {}\n", digests[digest], signatures[signature])
        };
        let verify = |lines: String| scratch.pipe(lines, "verify alice.pub --batch -");
        assert_eq!(verify(pair(0, 0) + &pair(1, 1)).ok().stdout, "valid\nvalid\n");
        assert_eq!(verify(pair(0, 1) + &pair(1, 1)).exits(1).stdout, "invalid\nvalid\n");
    }

    #[test]
    fn each_line_is_answered_before_the_next_is_sent() {
        let (scratch, (digests, signatures)) = (Scratch::with_key(), answers(3));
        let mut command = scratch.command("sign alice.key --batch -");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        for (digest, signature) in digests.iter().zip(signatures) {
            writeln!(child.stdin.as_ref().unwrap(), "{digest}").unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), signature);
        }
        assert!(child.wait().unwrap().success());
    }

    #[test]
    fn a_bad_line_ends_the_run_with_its_number_and_cause() {
        let (scratch, (digests, signatures)) = (Scratch::with_key(), answers(1));
        let (digest, signature) = (&digests[0], &signatures[0]);
        for (bad, cause) in [
            (digest[2..].to_owned(), "has 19 bytes"),
            (format!("{digest}g"), "it holds 'g'"),
            (format!("{digest} {signature}"), "a list of 2 digests of 20 bytes"),
            ("0".repeat(100_000), "longer than 8192 bytes"),
        ] {
            let run = scratch
                .pipe(format!("{digest}\r\n\r\n{bad}\n{digest}\n"), "sign alice.key --batch -")
                .exits(2);
            assert_eq!(run.stdout.trim(), signature);
            assert!(
                run.stderr.contains("standard input: line 3: ") && run.stderr.contains(cause),
                "{run:?}"
            );
        }
        let verify = |lines: &str| scratch.pipe(lines, "verify alice.pub --batch -");
        verify(digest).refused(&["line 1", "not a digest, a space and a signature"]);
        verify(&format!("{digest} {signature}00"))
            .refused(&["line 1", "the signature has 21 bytes"]);
        verify("\n").refused(&["no line to verify"]);
        scratch.run("sign alice.key alice.pub --batch -").refused(&["cannot be used with"]);
        scratch.run("verify alice.pub --signature 00 --batch -").refused(&["cannot be used with"]);
    }

    #[test]
    fn message_vectors_have_the_lengths_where_the_padding_changes() {
        let scratch = Scratch::new();
        for (profile, edges) in
            [("2010", [0, 55, 56, 64, 119, 120]), ("supercop", [0, 111, 112, 128, 239, 240])]
        {
            scratch.run(&format!("keygen --out k --seed k --profile {profile} --force")).ok();
            let file = scratch.run("vectors k.key --input message --count 26 --out -").ok().json();
            let mut lengths = Vec::new();
            for (number, vector) in file["vectors"].as_array().unwrap().iter().enumerate() {
                let message = hex::decode(vector["message"].as_str().unwrap()).unwrap();
                let line = format!(
                    "verify k.pub - --json --signature {}",
                    vector["signature"].as_str().unwrap()
                );
                let report = scratch.pipe(&message, &line).exits(number as i32 % 2).json();
                assert_eq!(
                    [&report["digest"], &report["valid"]],
                    [&vector["digest"], &vector["valid"]]
                );
                lengths.push(message.len());
            }
            assert!(edges.iter().all(|it| lengths.contains(it)), "{lengths:?}");
        }
    }
}
