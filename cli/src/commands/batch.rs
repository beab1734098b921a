//! `sign --batch` and `verify --batch`: an answer for each line, as soon as the line has arrived.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use mqqsig_bundle::Input;
use mqqsig_files::lines::Lines;
use mqqsig_files::{digest, text};
use mqqsig_model::{FastSigner, FastVerifier, Params, PublicKey, SecretKey};

use super::Outcome;
use super::message::{open, source};

/// The most bytes in a digest or a signature.
const LONGEST: usize = 32;

/// The most bytes in a line that has a digest.
const DIGEST_LINE: usize = 8192;
/// The most bytes in a line that has a message. That is enough for 64 KiB and a signature.
const MESSAGE_LINE: usize = 132_000;

pub fn sign(key: &SecretKey, path: &Path, input: Input) -> Result<Outcome> {
    let (signer, params) = (FastSigner::new(key), key.params());
    let read = |line: &[u8]| read_signed(params, input, line);
    each_line(path, input, read, |digests, out| {
        let digests: Vec<_> = digests.iter().map(|it| &it[..params.bytes()]).collect();
        let mut line = vec![b'\n'; 2 * params.bytes() + 1];
        for signature in signer.sign_digests(&digests)? {
            hex::encode_to_slice(&*signature, &mut line[..2 * params.bytes()])?;
            out.extend(&line);
        }
        Ok(())
    })?;
    Ok(Outcome::Success)
}

pub fn verify(key: &PublicKey, path: &Path, input: Input) -> Result<Outcome> {
    let (verifier, params) = (FastVerifier::new(key), key.params());
    let read = |line: &[u8]| {
        let words: Vec<_> =
            line.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty()).collect();
        let [signed, signature] = words[..] else {
            bail!("it is not a {input}, a space and a signature")
        };
        let digest = read_signed(params, input, signed).with_context(|| format!("the {input}"))?;
        let signature = text::hex(&String::from_utf8_lossy(signature)).context("the signature")?;
        Ok(verifier.verify_digest(&digest[..params.bytes()], &signature)?)
    };
    let (mut count, mut all_valid) = (0, true);
    let is_whole = each_line(path, input, read, |verdicts, out| {
        for &valid in verdicts {
            out.extend(if valid { &b"valid\n"[..] } else { b"invalid\n" });
            (count, all_valid) = (count + 1, all_valid && valid);
        }
        Ok(())
    })?;
    // Status 0 must mean that every signature was checked.
    ensure!(count > 0, "{}: it has no line to verify", source(path));
    ensure!(is_whole || !all_valid, "standard output was closed before every line was verified");
    Ok(Outcome::of(all_valid))
}

/// The digest that a line stands for, in the first n/8 bytes. Plain hex of a digest takes no allocation.
fn read_signed(params: Params, input: Input, text: &[u8]) -> Result<[u8; LONGEST]> {
    let mut room = [0; LONGEST];
    let bytes = &mut room[..params.bytes()];
    if input == Input::Message {
        bytes.copy_from_slice(&params.digest(&read_message(text)?));
    } else if hex::decode_to_slice(text, bytes).is_err() {
        bytes.copy_from_slice(params.cut_digest(&digest::parse(&String::from_utf8_lossy(text))?)?);
    }
    Ok(room)
}

fn read_message(text: &[u8]) -> Result<Vec<u8>> {
    if text == b"-" {
        return Ok(Vec::new());
    }
    ensure!(
        !text.iter().any(u8::is_ascii_whitespace),
        "it has a space, so it could be one message, or a message and something else; write the hex unbroken"
    );
    let message = text::hex(&String::from_utf8_lossy(text))?;
    ensure!(!message.is_empty(), "it has no hex digit; the empty message is written as -");
    Ok(message.to_vec())
}

/// Reads the lines that have arrived, prints `answer`'s text for all of them, and waits for more. The lines
/// before a bad one are still answered. Returns false if the reader of the answers went away.
fn each_line<T>(
    path: &Path,
    input: Input,
    read: impl Fn(&[u8]) -> Result<T>,
    mut answer: impl FnMut(&[T], &mut Vec<u8>) -> Result<()>,
) -> Result<bool> {
    let longest = if input == Input::Message { MESSAGE_LINE } else { DIGEST_LINE };
    let (mut lines, mut stdout) = (Lines::new(open(path)?, longest), io::stdout().lock());
    loop {
        let (mut items, mut text) = (Vec::new(), Vec::new());
        let has_more = lines.arrived(|number, line| {
            items.push(read(line).with_context(|| format!("line {number}"))?);
            anyhow::Ok(())
        });
        answer(&items, &mut text)?;
        match stdout.write_all(&text).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(false),
            written => written.context("standard output")?,
        }
        if !has_more.with_context(|| source(path))? {
            return Ok(true);
        }
    }
}
