//! `synth --wrapped`.

use crate::common::Scratch;
use crate::fakes::Fakes;

const GENERATE: &str = "generate signer alice.key --arch compact --out core";
const SYNTH: &str = "synth core --device ice40-hx1k --json";

#[test]
fn the_wrappers_cells_are_counted_only_on_request() {
    let scratch = Scratch::with_key();
    scratch.run(&format!("{GENERATE} --wrapper wishbone")).ok();
    let [bare, wrapped] = ["", "--wrapped"]
        .map(|flag| scratch.run(&format!("{SYNTH} --no-route {flag}")).ok().json());
    assert_eq!([&bare["top"], &wrapped["top"]], ["mqqsig_signer", "mqqsig_signer_wb"]);
    // It has four registers of 32 bits.
    let more = bare["flip_flops"].as_u64().map(|count| count + 4 * 32);
    assert!(more.is_some() && wrapped["flip_flops"].as_u64() > more, "{bare} {wrapped}");
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_wrapped_core_has_a_clock_rate_and_no_rate_a_second() {
        let fakes = Fakes::new();
        fakes.run(GENERATE).ok();
        fakes.run(&format!("{SYNTH} --wrapped")).refused(&["core was generated without --wrapper"]);
        fakes.run(&format!("{GENERATE} --wrapper axi-lite")).ok();
        let report = fakes.run(&format!("{SYNTH} --wrapped")).ok().json();
        assert!(
            report["fmax_mhz"].is_f64() && report["operations_per_second"].is_null(),
            "{report}"
        );
        assert_eq!(report["wrapped"], true);
    }
}
