//! The references that the properties are written in, run in Icarus against the `sha2` crate and
//! the golden model.

use std::fs;
use std::process::Command;

use mqqsig_model::{Params, Profile, SecretKey};
use sha2::{Digest, Sha256, Sha512};

/// Hashes a message of each length, whose byte i is 7i + length.
const HASHES: &str = r#"
module bench;
    parameter WORD = 32, LENGTHS = 1;
    `include "sha2_reference.svh"
    reg [8*WORD-1:0] hash, state;
    reg [WORD-1:0] w [0:ROUNDS-1];
    initial for (integer length = 0; length < LENGTHS; length++) begin
        hash = INITIAL_HASH;
        for (integer at = 0; at < padded_length(length); at += BLOCK_BYTES) begin
            for (integer k = 0; k < BLOCK_BYTES; k++)
                w[k/WORD_BYTES] = {w[k/WORD_BYTES], padded_byte(at + k, length, 7 * (at + k) + length)};
            for (integer t = 16; t < ROUNDS; t++) w[t] = scheduled(w[t-2], older_terms(w[t-7], w[t-15], w[t-16]));
            state = hash;
            for (integer t = 0; t < ROUNDS; t++) state = round(state, round_constant(t) + w[t]);
            hash = next_hash(hash, state);
        end
        $display("%h", hash);
    end
endmodule
"#;

/// Signs a digest, and shows whether the key was junk.
const SIGNS: &str = r#"
`include "scheme_reference.sv"
module bench;
    parameter N = 160, SUPERCOP = 0;
    reg clk = 0, start;
    reg [8*(81+2*N)-1:0] given [0:1];
    wire [N-1:0] signature;
    wire is_junk;
    signing #(N / 8, SUPERCOP) plain (clk, 1'b0, start, given[1][N-1:0], given[0], signature, is_junk);
    initial begin
        $readmemh("given.hex", given);
        start = 1;
        while (start || plain.job != IDLE) begin
            #1 clk = 1;
            #1 {clk, start} = 0;
        end
        $display("%h %b", signature, is_junk);
    end
endmodule
"#;

/// Takes a signature, a digest and ROWS rows, and shows the three answers.
const VERIFIES: &str = r#"
`include "scheme_reference.sv"
module bench;
    parameter N = 160, ROW = 120, SUPERCOP = 0, ROWS = 1;
    reg clk = 0, start;
    reg [255:0] given [0:ROWS+1];
    reg [ROW-1:0] row;
    wire [2:0] is;
    verifying #(N, ROW, SUPERCOP) plain (clk, start, !start, row, given[0][N-1:0], given[1][N-1:0], is[2], is[1], is[0]);
    initial begin
        $readmemh("given.hex", given);
        for (integer k = 0; k <= ROWS; k++) begin
            {start, row} = {k == 0, given[k+1][ROW-1:0]};
            #1 clk = 1;
            #1 clk = 0;
        end
        $display("%b", is);
    end
endmodule
"#;

/// As a Verilog number, whose lowest byte is the first.
fn number(bytes: &[u8]) -> String {
    hex::encode(bytes.iter().rev().copied().collect::<Vec<_>>())
}

fn icarus(bench: &str, parameters: &[(&str, usize)], given: &[&[u8]]) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bench.sv"), bench).unwrap();
    let given: String = given.iter().map(|it| number(it) + "\n").collect();
    fs::write(folder.path().join("given.hex"), given).unwrap();
    let parameters = parameters.iter().map(|(name, value)| format!("-Pbench.{name}={value} "));
    let line = format!(
        "iverilog -g2012 -I \"$0\" {} bench.sv && vvp a.out",
        String::from_iter(parameters)
    );
    let references = concat!(env!("CARGO_MANIFEST_DIR"), "/src/stages");
    let run = Command::new("sh").args(["-c", &line, references]).current_dir(&folder).output();
    let run = run.unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}

fn agrees<D: Digest>(word: usize) {
    let lengths = 4 * word + 2;
    let digest = |length: usize| {
        hex::encode(D::digest((0..length).map(|at| (7 * at + length) as u8).collect::<Vec<_>>()))
    };
    let found = icarus(HASHES, &[("WORD", word), ("LENGTHS", lengths)], &[]);
    assert_eq!(found.lines().collect::<Vec<_>>(), (0..lengths).map(digest).collect::<Vec<_>>());
}

#[test]
fn sha_256_agrees_on_every_length_to_two_blocks() {
    agrees::<Sha256>(32);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn sha_512_agrees_on_every_length_to_two_blocks() {
    agrees::<Sha512>(64);
}

/// A key of every size and profile, the parameters for it, and a digest.
fn keys() -> impl Iterator<Item = (SecretKey, [(&'static str, usize); 2], Vec<u8>)> {
    Params::all().map(|params| {
        let supercop = usize::from(params.profile() == Profile::Supercop);
        let key = SecretKey::from_seed(params, "reference");
        let digest = Sha256::digest(key.to_raw())[..params.bits() / 8].to_vec();
        (key, [("N", params.bits()), ("SUPERCOP", supercop)], digest)
    })
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn signing_gives_the_models_signature_and_calls_no_real_key_junk() {
    for (key, parameters, digest) in keys() {
        let expected = format!("{} 0\n", number(&key.sign_digest(&digest).unwrap()));
        assert_eq!(icarus(SIGNS, &parameters, &[&key.to_raw(), &digest]), expected);
    }
    let found = icarus(SIGNS, &[], &[&[200; 401], &[0; 20]]);
    assert!(found.ends_with(" 1\n"), "{found}");
}

#[test]
fn verifying_takes_the_models_signature_and_no_other_digest_or_key() {
    for (key, parameters, digest) in keys() {
        let (public, signature) = (key.public_key(), key.sign_digest(&digest).unwrap());
        let width = key.params().key_row_bytes();
        let rows: Vec<_> = public.as_raw().chunks(width).collect();
        let answers = |digest: &[u8], rows: &[&[u8]]| {
            let more = [("ROW", 8 * width), ("ROWS", rows.len())];
            let given = [&[&signature, digest][..], rows].concat();
            icarus(VERIFIES, &[parameters, more].concat(), &given)
        };
        assert_eq!(answers(&digest, &rows), "111\n");
        let mut other = digest.clone();
        other[digest.len() / 4] ^= 1;
        assert_eq!(answers(&other, &rows), "011\n");
        let longer = answers(&digest, &[&rows[..], &[&[1]]].concat());
        assert_eq!(longer, if parameters[1].1 == 1 { "100\n" } else { "101\n" });
    }
}
