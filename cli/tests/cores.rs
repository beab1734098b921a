//! Every kind of core, generated, linted and simulated as a user would.

mod common;
mod lint;

use std::sync::Mutex;

use common::Scratch;
use mqqsig_hdl::{Architecture, Bundle, Input};
use mqqsig_model::Params;

/// The longest legal name, so that the limit on a line's length is put to the test.
const NAME: &str = "a_name_of_sixty_four_characters_which_is_the_most_that_is_legal_";

/// `options` starts with the architecture.
fn check(profile: &str, bits: usize, options: &str, with_yosys: bool) {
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

    // Enough for each bit position and each message length, except where a verdict is slow to
    // simulate: with a whole key for each, or all polynomials on each of many beats.
    let is_message = bundle.manifest().input == Input::Message;
    let count = match architecture {
        Architecture::Streamed => 16,
        Architecture::Parallel if options.contains("bus-width") => 24,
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
    streamed: "2010", 256, "streamed";
    streamed_lanes: "supercop", 160, "streamed --lanes 4 --bus-width 32";
    streamed_message: "2010", 160, "streamed --lanes 2 --input message";
}

#[test]
fn parallel() {
    check("2010", 160, "parallel", false);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn the_whole_matrix() {
    let mut matrix = Vec::new();
    for (index, params) in Params::all().enumerate() {
        for &architecture in Architecture::ALL {
            for (offset, bus) in [
                "",
                "--bus-width 8",
                "--bus-width 32",
                "--input message",
                "--input message --bus-width 8",
            ]
            .iter()
            .enumerate()
            {
                let extra = match architecture {
                    Architecture::Algebraic => format!("--levels {}", 1 + (index + offset) % 4),
                    Architecture::Folded | Architecture::Streamed => {
                        format!("--lanes {}", 1 + (index + offset) % 3)
                    }
                    Architecture::Compact if bus.is_empty() => continue,
                    Architecture::Parallel if bus.contains("message") => continue,
                    _ => String::new(),
                };
                matrix.push((params, format!("{architecture} {bus} {extra}")));
            }
        }
    }
    let (queue, failed) = (Mutex::new(matrix), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().pop();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((params, options)) = next() {
                    let run =
                        || check(&params.profile().to_string(), params.bits(), &options, false);
                    if std::panic::catch_unwind(run).is_err() {
                        failed.lock().unwrap().push(format!("{params}: {options}"));
                    }
                }
            });
        }
    });
    assert_eq!(*failed.lock().unwrap(), [""; 0]);
}
