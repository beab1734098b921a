//! Every kind of core, generated, linted and simulated as a user would.

use mqqsig_hdl::{Architecture, Bundle, Input};
use mqqsig_model::Params;

use crate::common::Scratch;
use crate::lint;

/// The longest legal name, so that the limit on a line's length is put to the test.
const NAME: &str = "a_name_of_sixty_four_characters_which_is_the_most_that_is_legal_";

/// `options` starts with the architecture.
#[allow(clippy::print_stdout, reason = "a test's output is shown when it fails")]
fn check(profile: &str, bits: usize, options: &str, with_yosys: bool) {
    println!("{profile} {bits} {options}");
    let architecture: Architecture =
        options.split(' ').next().and_then(|name| name.parse().ok()).expect("a name");
    let (scratch, role) = (Scratch::new(), architecture.role());
    scratch
        .run(&format!("keygen --out k --seed {profile}{bits} --profile {profile} --bits {bits}"))
        .ok();
    let source = if architecture.is_signer() { "k.key" } else { "k.pub" };
    scratch
        .run(&format!("generate {role} {source} --out core --name {NAME} --arch {options}"))
        .ok();

    let bundle = Bundle::load(scratch.path("core")).expect("it was just written");
    lint::text(&scratch.path("core"), NAME);
    lint::simulators(bundle.sources(), NAME);
    if with_yosys {
        lint::yosys(bundle.sources(), NAME);
    }

    // Only Icarus has X, which the hashes' registers hold until a first message has passed.
    if !with_yosys && options.contains("--hash-arch") && architecture != Architecture::Streamed {
        scratch
            .shell(&format!("iverilog -g2005 -s {NAME}_tb -o tb.vvp core/*.v && vvp tb.vvp"))
            .ok();
    }

    // Enough for each bit position and each message length, except where a verdict is slow to
    // simulate: with a whole key for each, or with all polynomials on every clock.
    let is_message = bundle.manifest().input == Input::Message;
    let count = match architecture {
        Architecture::Streamed => 16,
        Architecture::Parallel if options.contains("bus-width") => 8,
        Architecture::Parallel if bits > 160 => 60,
        _ if options.contains("serial") => 100,
        _ if architecture.is_signer() => 500,
        _ => 1000,
    };
    let key = if is_message { "k.key" } else { source };
    let report = scratch
        .run(&format!("simulate core --key {key} --count {count} --seed 1 --json"))
        .ok()
        .json();
    assert!(
        report["checked"].as_u64() >= Some(count) && report["timed"].as_u64() >= Some(count / 4),
        "{report}"
    );
}

macro_rules! sample {
    ($($name:ident: $profile:literal, $bits:literal, $options:literal;)*) => {
        $(#[test] fn $name() { check($profile, $bits, $options, true); })*
    };
}

sample! {
    algebraic: "2010", 160, "algebraic";
    algebraic_one_level: "supercop", 224, "algebraic --levels 1 --bus-width 32";
    algebraic_one_stage: "2010", 192, "algebraic --levels 64 --bus-width 8";
    algebraic_message: "2010", 256, "algebraic --input message";
    lookup: "supercop", 256, "lookup";
    lookup_message: "supercop", 160, "lookup --input message";
    compact: "2010", 224, "compact";
    compact_wide: "supercop", 192, "compact --bus-width 32";
    compact_message: "2010", 160, "compact --input message --bus-width 8";
    folded: "supercop", 160, "folded --lanes 3";
    folded_narrow: "2010", 192, "folded --lanes 5 --bus-width 8 --slots 96";
    folded_message: "supercop", 160, "folded --lanes 2 --input message --bus-width 8";
    factored: "2010", 160, "factored";
    factored_one_stage: "supercop", 192, "factored --levels 64 --bus-width 32";
    factored_message: "2010", 160, "factored --levels 3 --input message --bus-width 8";
    unrolled: "2010", 160, "algebraic --input message --hash-rounds 8 --bus-width 64";
    unrolled_wider_than_a_block: "2010", 224, "compact --input message --hash-rounds 2 --bus-width 1024";
    unrolled_verifier: "supercop", 160, "factored --levels 4 --input message --hash-rounds 5 --bus-width 128";
    deep: "2010", 160, "algebraic --input message --hash-arch deep --hash-rounds 8 --bus-width 64";
    deep_verifier: "supercop", 192, "factored --levels 4 --input message --hash-arch deep --hash-rounds 2";
    interleaved: "supercop", 192, "factored --levels 4 --input message --hash-arch deep --hash-rounds 2 --interleave 200";
    serial: "2010", 160, "compact --input message --hash-arch serial --bus-width 8";
    serial_verifier: "supercop", 160, "factored --levels 64 --input message --hash-arch serial";
    streamed: "2010", 256, "streamed";
    streamed_lanes: "supercop", 160, "streamed --lanes 4 --bus-width 32";
    streamed_outruns_its_hash: "2010", 160, "streamed --lanes 5 --input message --hash-arch serial";
    streamed_message: "2010", 160, "streamed --lanes 2 --input message";
}

#[test]
fn parallel() {
    check("2010", 160, "parallel", false);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn parallel_with_message_input() {
    check("2010", 160, "parallel --input message --bus-width 32", false);
}

/// An architecture in both profiles and all sizes, with every input and bus width.
fn matrix(architecture: Architecture) {
    let buses =
        ["", "--bus-width 8", "--bus-width 32", "--input message", "--input message --bus-width 8"];
    for (index, params) in Params::all().enumerate() {
        for (offset, bus) in buses.iter().enumerate() {
            let extra = match architecture {
                Architecture::Algebraic | Architecture::Factored => {
                    format!("--levels {}", 1 + (index + offset) % 4)
                }
                Architecture::Folded | Architecture::Streamed => {
                    format!("--lanes {}", 1 + (index + offset) % 3)
                }
                Architecture::Compact if bus.is_empty() => continue,
                Architecture::Parallel if bus.contains("message") => continue,
                _ => String::new(),
            };
            check(
                &params.profile().to_string(),
                params.bits(),
                &format!("{architecture} {bus} {extra}"),
                false,
            );
        }
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn every_basic_hash() {
    every_ring("basic");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn every_deep_hash() {
    every_ring("deep");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn every_interleaved_hash() {
    every_ring("deep --interleave 300");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn an_interleaved_hash_before_each_slow_engine_and_wrapper() {
    for core in [
        "lookup --bus-width 256",
        "compact --wrapper wishbone",
        "runtime --wrapper axi-lite",
        "folded --lanes 3 --bus-width 64",
        "streamed --lanes 2",
    ] {
        let options =
            format!("{core} --input message --hash-arch deep --hash-rounds 4 --interleave 1");
        check("2010", 160, &options, false);
    }
}

/// Every architecture that takes messages in good time, with both hashes, both buses and all sizes.
#[test]
#[ignore = "slow: scripts/test --all"]
fn every_serial_hash() {
    let cores =
        ["algebraic", "lookup", "compact", "runtime", "folded --lanes 2", "factored", "streamed"];
    for (index, core) in cores.iter().enumerate() {
        for (offset, profile) in ["2010", "supercop"].iter().enumerate() {
            let bus = [8, 32][(index + offset) % 2];
            let bits = if core.starts_with('f') { 160 } else { 160 + 32 * (index % 4) };
            let options = format!("{core} --input message --hash-arch serial --bus-width {bus}");
            check(profile, bits, &options, false);
        }
    }
}

/// Every count of rounds and every bus width, for both hashes, in signers and verifiers.
fn every_ring(hash: &str) {
    let hashes: [(_, &[usize]); 2] =
        [("2010", &[1, 2, 4, 8, 16, 32, 64]), ("supercop", &[1, 2, 4, 5, 8, 10, 16, 20, 40, 80])];
    let buses = [64, 8, 1024, 32, 128, 256, 512];
    for (profile, all) in hashes {
        for (index, rounds) in all.iter().enumerate() {
            for (offset, core) in ["algebraic", "factored --levels 8"].iter().enumerate() {
                let bus = if index + 1 == all.len() { 1024 } else { buses[(index + offset) % 7] };
                let options = format!(
                    "{core} --input message --hash-arch {hash} --hash-rounds {rounds} --bus-width {bus}"
                );
                check(profile, 160 + 32 * (index % 4), &options, false);
            }
        }
    }
}

macro_rules! matrix {
    ($($name:ident: $architecture:ident;)*) => {
        $(#[test] #[ignore = "slow: scripts/test --all"] fn $name() { matrix(Architecture::$architecture); })*
    };
}

matrix! {
    every_algebraic: Algebraic;
    every_lookup: Lookup;
    every_compact: Compact;
    every_folded: Folded;
    every_parallel: Parallel;
    every_streamed: Streamed;
    every_factored: Factored;
}
