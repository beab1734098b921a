//! `--interleave`: its rates, the traffic that `simulate` gives it, and the rates that `synth` expects of any hash.

use mqqsig_bundle::{Bundle, IMIX};
use serde_json::{Value, json};

use crate::common::{Run, Scratch};

const SIGNER: &str = "signer alice.key --input message";
const VERIFIER: &str = "verifier alice.pub --arch factored --levels 8 --input message";
const DEEP_8: &str = "--hash-arch deep --hash-rounds 8 --bus-width 64";

fn generate(options: &str) -> Scratch {
    let scratch = Scratch::with_key();
    scratch.run(&format!("generate {options} --name c --out core")).ok();
    scratch
}

fn simulate(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("simulate core --key alice.key --seed 1 {options}"))
}

/// The clocks that `simulate` measures for a packet of 64 bytes, of 1,500 and of IMIX.
fn packet_cycles(scratch: &Scratch) -> [f64; 3] {
    let report = simulate(scratch, "--count 1000 --json").ok().json();
    ["64", "1500", "imix"].map(|name| report["packet_cycles"][name].as_f64().unwrap_or(f64::NAN))
}

/// Those packets have 2, 24 and 6.5 blocks.
#[track_caller]
fn has_line_rate(scratch: &Scratch, clocks_a_block: f64) {
    let found = packet_cycles(scratch);
    let shares =
        [2.0, 24.0, 6.5].iter().zip(found).map(|(blocks, all)| blocks * clocks_a_block / all);
    assert!(shares.into_iter().all(|share| (0.99..1.01).contains(&share)), "{found:?}");
}

#[test]
fn packets_pass_at_the_rings_rate_and_the_latency_is_no_higher_than_it_need_be() {
    let scratch = Scratch::with_key();
    let run = scratch
        .run(&format!("generate {SIGNER} {DEEP_8} --interleave 1500 --name c --out core"))
        .ok();
    assert!(
        run.stdout.contains("holds 512 blocks, and takes 351 kbit of RAM") && run.stderr.is_empty(),
        "{run:?}"
    );
    let sheet = scratch.text("core/DATASHEET.md");
    assert!(
        sheet.contains("18 messages are hashed at once, and the hash takes a block every 8 clocks"),
        "{sheet}"
    );
    has_line_rate(&scratch, 8.0);

    let mut manifest = scratch.json("core/manifest.json");
    assert_eq!([&manifest["interleave"], &manifest["buffer_blocks"]], [1500, 512]);
    manifest["latency"] = json!(manifest["latency"].as_u64().unwrap() - 1);
    scratch.write("core/manifest.json", manifest.to_string());
    assert!(simulate(&scratch, "").exits(1).stdout.contains("a result is late"));

    for (field, damage) in [
        ("buffer_blocks", Value::Null),
        ("buffer_blocks", json!(u64::MAX)),
        ("interleave", json!(0)),
        ("interleave", json!(u64::MAX)),
        ("second_block_cycles", json!(u64::MAX)),
        ("hash_rounds", json!(0)),
    ] {
        let mut damaged = manifest.clone();
        damaged[field] = damage;
        scratch.write("core/manifest.json", damaged.to_string());
        simulate(&scratch, "").refused(&["interleave needs"]);
    }
}

/// The fixture is a released bundle, with the key of `keygen --seed alice`. Never change it to suit the code.
fn stored() -> Scratch {
    let scratch = Scratch::with_key();
    let archive = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/interleave.tar.gz");
    scratch.shell(&format!("tar -xzf '{archive}'")).ok();
    scratch
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_stored_bundle_passes_and_proves() {
    let scratch = stored();
    simulate(&scratch, "--count 200").ok();
    scratch.run("prove core --key alice.key").ok();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn wider_rings_keep_their_rate() {
    for (core, rounds, bus) in
        [(SIGNER, 16, 128), (VERIFIER, 16, 256), (SIGNER, 32, 256), (SIGNER, 64, 512)]
    {
        let options = format!(
            "{core} --hash-arch deep --hash-rounds {rounds} --bus-width {bus} --interleave 1500"
        );
        has_line_rate(&generate(&options), 64.0 / f64::from(rounds));
    }
}

/// Each fault needs one kind of the traffic that the buffer gets.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_spoiled_buffer_fails() {
    for (module, right, wrong, words) in [
        // It is right, but its buffer is too small for the rate in its datasheet.
        ("", ".BITS(9)", ".BITS(8)", "a result is late"),
        // A full buffer.
        ("_in_order", "(1 << BITS) - 3", "(1 << BITS) - 1", "a result is wrong"),
        // A full queue of messages that have not begun.
        ("_starts", "BITS = $clog2(PLACES)", "BITS = $clog2(PLACES) - 1", "a result"),
        // A short message that overtakes a long one.
        ("_turns", "opens || difference[BITS]", "opens", "a result is wrong"),
        // Addresses that wrap.
        ("_turns", "opens || difference[BITS]", "opens || needed < oldest", "a result is wrong"),
        // An idle turn.
        ("_turn_ring", "ends_idle[SKEW] ?", "1'b0 ?", "a result is wrong"),
        // A message that is longer than the buffer, which holds its own first place.
        ("_turns", "needed <= at_4", "needed <= busy[4] && !ends ? needed : at_4", "a result"),
    ] {
        let (scratch, file) = (
            generate(&format!("{SIGNER} {DEEP_8} --interleave 1500")),
            format!("core/c{module}.v"),
        );
        assert_eq!(scratch.text(&file).matches(right).count(), 1, "{right}");
        scratch.write(&file, scratch.text(&file).replace(right, wrong));
        let said = simulate(&scratch, "").exits(1).stdout;
        assert!(said.lines().next().unwrap().contains(words), "{wrong}: {said:.300}");
    }
}

/// `synth` works out a core's rate on IMIX from its manifest.
#[test]
#[ignore = "slow: scripts/test --all"]
fn the_rate_on_imix_is_the_one_that_a_simulation_measures() {
    let mut misses = Vec::new();
    for (core, options, least_share) in [
        (SIGNER, "", 0.99),
        (SIGNER, "--bus-width 8", 0.99),
        (VERIFIER, "", 0.99),
        (SIGNER, "--hash-rounds 8 --bus-width 64", 0.98),
        (VERIFIER, "--hash-rounds 16 --bus-width 256", 0.98),
        (SIGNER, DEEP_8, 0.98),
        (SIGNER, "--hash-arch deep --hash-rounds 2", 0.98),
        (SIGNER, "--hash-arch deep --hash-rounds 8 --interleave 1500", 0.98),
        (SIGNER, &format!("{DEEP_8} --interleave 1500 --arch compact"), 0.98),
        // With too small a buffer, the figure is only a floor.
        (SIGNER, &format!("{DEEP_8} --interleave 576"), 0.7),
        (SIGNER, &format!("{DEEP_8} --interleave 64"), 0.7),
    ] {
        let scratch = generate(&format!("{core} {options}"));
        let expected = Bundle::load(scratch.path("core"))
            .unwrap()
            .spec()
            .hash_timing()
            .unwrap()
            .packet_cycles(&IMIX);
        let [.., found] = packet_cycles(&scratch);
        if !(least_share..1.005).contains(&(found / expected)) {
            misses.push(format!("{core} {options}: {found} clocks, and not {expected}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_stored_bundle_opens_whole() {
        let scratch = stored();
        let bundle = Bundle::load(scratch.path("core")).unwrap();
        assert_eq!(json!(bundle.manifest()), scratch.json("core/manifest.json"));
        assert_eq!((bundle.manifest().interleave, bundle.edited().count()), (Some(100), 0));
    }
}
