//! Every kind of core, generated, linted and simulated.

use mqqsig_bundle::Knob;
use mqqsig_hdl::{Architecture, Input};
use mqqsig_model::{Key, Params};
use mqqsig_testing::{Core, LONGEST_NAME};

/// `options` starts with the architecture.
#[allow(clippy::print_stdout, reason = "a test's output is shown when it fails")]
fn check(profile: &str, bits: usize, options: &str, with_yosys: bool) {
    println!("{profile} {bits} {options}");
    let key = format!("--seed {profile}{bits} --profile {profile} --bits {bits}");
    let mut core = Core::new(&format!("{options} --name {LONGEST_NAME} {key}"));
    let manifest = core.bundle().manifest().clone();
    let architecture = manifest.architecture;
    let _ = if with_yosys { core.lint_all() } else { core.lint() };

    // Only Icarus has X, which the hashes' registers hold until a first message has passed.
    if !with_yosys && options.contains("--hash-arch") && architecture != Architecture::Streamed {
        core.shell(&format!(
            "iverilog -g2005 -s {LONGEST_NAME}_tb -o tb.vvp core/*.v && vvp tb.vvp"
        ))
        .ok();
    }

    // Enough for each bit position and each message length, except where a verdict is slow to
    // simulate: with a whole key for each, or with all polynomials on every clock.
    let count = if architecture == Architecture::Streamed {
        16
    } else if architecture == Architecture::Parallel && options.contains("bus-width") {
        8
    } else if architecture == Architecture::Parallel && bits > 160 {
        60
    } else if options.contains("serial") {
        100
    } else if architecture.is_signer() {
        500
    } else {
        1000
    };
    if !architecture.is_signer() && manifest.input == Input::Digest {
        core.key = Key::Public(core.key.public_key().into_owned());
    }
    let report = core.passes(count);
    assert!(report.timed >= count / 4, "{report:?}");
}

macro_rules! sample {
    ($($(#[$slow:meta])? $name:ident: $profile:literal, $bits:literal, $options:literal;)*) => {
        $(#[test] $(#[$slow])? fn $name() { check($profile, $bits, $options, true); })*
    };
}

// The quick cases have each hash, and each architecture but `parallel`. runtime.rs has those of `runtime`.
sample! {
    algebraic: "2010", 160, "algebraic";
    lookup: "2010", 160, "lookup";
    compact: "2010", 224, "compact";
    compact_message: "2010", 160, "compact --input message --bus-width 8";
    factored: "2010", 160, "factored";
    unrolled_wider_than_a_block: "2010", 224, "compact --input message --hash-rounds 2 --bus-width 1024";
    deep: "2010", 160, "algebraic --input message --hash-arch deep --hash-rounds 8 --bus-width 64";
    serial: "2010", 160, "compact --input message --hash-arch serial --bus-width 8";
    streamed_message: "2010", 160, "streamed --lanes 2 --input message";
    folded_small: "2010", 160, "folded --lanes 2 --slots 12";
    #[ignore = "slow"] lookup_message: "supercop", 160, "lookup --input message";
    #[ignore = "slow"] algebraic_one_level: "supercop", 224, "algebraic --levels 1 --bus-width 32";
    #[ignore = "slow"] algebraic_one_stage: "2010", 192, "algebraic --levels 64 --bus-width 8";
    #[ignore = "slow"] algebraic_message: "2010", 256, "algebraic --input message";
    #[ignore = "slow"] lookup_large: "supercop", 256, "lookup";
    #[ignore = "slow"] compact_wide: "supercop", 192, "compact --bus-width 32";
    #[ignore = "slow"] folded: "supercop", 160, "folded --lanes 3";
    #[ignore = "slow"] folded_narrow: "2010", 192, "folded --lanes 5 --bus-width 8 --slots 96";
    #[ignore = "slow"] folded_message: "supercop", 160, "folded --lanes 2 --input message --bus-width 8";
    #[ignore = "slow"] factored_one_stage: "supercop", 192, "factored --levels 64 --bus-width 32";
    #[ignore = "slow"] factored_message: "2010", 160, "factored --levels 3 --input message --bus-width 8";
    #[ignore = "slow"] unrolled: "2010", 160, "algebraic --input message --hash-rounds 8 --bus-width 64";
    #[ignore = "slow"] unrolled_verifier: "supercop", 160, "factored --levels 4 --input message --hash-rounds 5 --bus-width 128";
    #[ignore = "slow"] deep_verifier: "supercop", 192, "factored --levels 4 --input message --hash-arch deep --hash-rounds 2";
    #[ignore = "slow"] interleaved: "supercop", 192, "factored --levels 4 --input message --hash-arch deep --hash-rounds 2 --interleave 200";
    #[ignore = "slow"] serial_verifier: "supercop", 160, "factored --levels 64 --input message --hash-arch serial";
    #[ignore = "slow"] streamed: "2010", 256, "streamed";
    #[ignore = "slow"] streamed_lanes: "supercop", 160, "streamed --lanes 4 --bus-width 32";
    #[ignore = "slow"] streamed_outruns_its_hash: "2010", 160, "streamed --lanes 5 --input message --hash-arch serial";
}

#[test]
#[ignore = "slow: scripts/test --all"]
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
            let is_left_out = architecture == Architecture::Compact && bus.is_empty()
                || architecture == Architecture::Parallel && bus.contains("message");
            if is_left_out {
                continue;
            }
            let knobs = [(Knob::Levels, 4), (Knob::Lanes, 3)].into_iter();
            let extra: String = knobs
                .filter(|(knob, _)| knob.shapes(architecture))
                .map(|(knob, most)| format!("--{knob} {}", 1 + (index + offset) % most))
                .collect();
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
