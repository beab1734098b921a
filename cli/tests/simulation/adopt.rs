//! `adopt`, and what `simulate`, `prove` and `synth` do with a core that someone else wrote.

use serde_json::{Value, json};

use crate::common::{Run, Scratch};

const ADOPT: &str = "adopt own --top own --role signer --key alice.pub";
const SIMULATE: &str = "simulate own --key alice.key --seed 1 --count 60";

/// A signer on a whole-digest bus, in SystemVerilog, around the generated core `inner`.
const OWN: &str = "module own (
    input logic clk, rst, s_axis_tvalid, m_axis_tready,
    input logic [159:0] s_axis_tdata,
    output logic s_axis_tready, m_axis_tvalid,
    output logic [159:0] m_axis_tdata
);
    logic [159:0] digest, signature, last_signature;
    logic ready, valid, waits;
    always_comb digest = s_axis_tdata;
    always_comb m_axis_tdata = signature;
    always_comb waits = 1'b0;
    always_comb m_axis_tvalid = valid;
    always_ff @(posedge clk) if (valid && m_axis_tready) last_signature <= signature;
    assign s_axis_tready = ready && !waits;
    inner core (
        .clk(clk), .rst(rst), .s_axis_tdata(digest), .s_axis_tvalid(s_axis_tvalid && !waits), .s_axis_tready(ready),
        .m_axis_tdata(signature), .m_axis_tvalid(valid), .m_axis_tready(m_axis_tready)
    );
endmodule";

/// A generated core in the folder `own`, with its testbench and no manifest.
fn without_manifest(arguments: &str) -> Scratch {
    let scratch = Scratch::with_key();
    scratch.run(&format!("generate {arguments} --out own")).ok();
    scratch.shell("mv own/manifest.json generated.json").ok();
    scratch
}

fn own() -> Scratch {
    let scratch = without_manifest("signer alice.key --name inner");
    scratch.write("own/own.sv", OWN);
    scratch
}

/// Simulates [`OWN`] with each text replaced.
#[track_caller]
fn edited(scratch: &Scratch, edits: &[(&str, &str)]) -> Run {
    assert!(edits.iter().all(|edit| OWN.matches(edit.0).count() == 1), "{edits:?}");
    scratch.write(
        "own/own.sv",
        edits.iter().fold(OWN.to_owned(), |text, it| text.replace(it.0, it.1)),
    );
    scratch.run(SIMULATE)
}

#[test]
fn an_adopted_core_has_the_timing_that_its_generator_predicts_and_proves() {
    let scratch = own();
    scratch.run(SIMULATE).refused(&["manifest.json", "mqqsig adopt"]);
    let (manifest, generated) =
        (scratch.run(&format!("{ADOPT} --json")).ok().json(), scratch.json("generated.json"));
    assert_eq!(
        (&manifest["architecture"], &manifest),
        (&json!("custom"), &scratch.json("own/manifest.json"))
    );
    for field in ["latency", "interval", "bus_width", "input", "fingerprint"] {
        assert_eq!(manifest[field], generated[field], "{field}");
    }
    assert!(!manifest["files"].to_string().contains("_tb"), "{manifest}");

    let report = scratch.run(&format!("{SIMULATE} --json")).ok().json();
    assert_eq!([&report["timed"], &report["timing"]["varies"]], [&json!(0), &json!(false)]);
    let proof = scratch.run("prove own --key alice.key").ok().stdout;
    assert!(proof.starts_with("proved: own (custom signer)"), "{proof}");
    scratch.shell("rm own/DATASHEET.md").ok();
    scratch.run("generate signer alice.key --out own").refused(&["manifest.json", "--force"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn timing_that_depends_on_the_data_passes_as_a_side_channel() {
    let scratch = own();
    scratch.run(ADOPT).ok();
    let late = "logic was_offered;
        always_ff @(posedge clk) was_offered <= !rst && s_axis_tvalid && !s_axis_tready;
        always_comb waits = s_axis_tdata[9] && !was_offered;";
    let said = edited(&scratch, &[("always_comb waits = 1'b0;", late)]).ok().stdout;
    assert!(said.contains("which is a side channel"), "{said}");
    let proof = scratch.run("prove own --key alice.key --json").exits(1).json();
    assert_eq!(proof["verdict"], "gave_up", "{proof}");

    // `synth` times the core as it is now, when half of its frames wait a clock.
    let report = scratch.run("synth own --device ice40-hx8k --no-route --json").ok().json();
    assert!((1.4..1.6).contains(&report["interval"].as_f64().unwrap()), "{report}");
    assert_eq!(
        [&report["architecture"], &report["timing"]["varies"]],
        [&json!("custom"), &json!(true)]
    );
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_wrong_signature_comes_with_its_slip_and_the_command_that_explains_it() {
    let scratch = own();
    scratch.run(ADOPT).ok();
    let both = [
        ("= s_axis_tdata;", "= {<<8{s_axis_tdata}};"),
        ("m_axis_tdata = signature", "m_axis_tdata = {<<8{signature}}"),
    ];
    let said = edited(&scratch, &both).exits(1).stdout;
    assert!(said.contains("each of the digest and the signature has its bytes reversed"), "{said}");

    let mismatch = &scratch.run(&format!("{SIMULATE} --json")).exits(1).json()["mismatch"];
    let command = mismatch["explain_command"].as_str().unwrap();
    let steps = scratch.run(command.strip_prefix("mqqsig ").unwrap()).ok().stdout;
    assert!(
        said.contains(command) && steps.lines().last() == mismatch["expected"].as_str(),
        "{steps}"
    );
}

#[test]
#[ignore = "builds a simulator for each fault"]
fn each_rule_and_each_slip_has_a_core_that_shows_it() {
    let scratch = own();
    scratch.run(ADOPT).ok();
    let (result, valid) = ("m_axis_tdata = signature", "m_axis_tvalid = valid");
    for (right, wrong, words) in [
        (result, "m_axis_tdata = last_signature", "the result of the frame before"),
        (result, "m_axis_tdata = {<<{signature}}", "the signature has all its bits reversed"),
        (
            "digest = s_axis_tdata",
            "foreach (digest[k]) digest[k] = s_axis_tdata[k ^ 7]",
            "reads the digest with the bits of each byte reversed",
        ),
        (result, "m_axis_tdata = m_axis_tready ? signature : 0", "a result is wrong"),
        (valid, "m_axis_tvalid = valid && m_axis_tready", "the core hangs"),
        (valid, "m_axis_tvalid = valid || rst", "high in a reset"),
        ("ready && !waits", "1'b1", "a result is wrong"),
    ] {
        let said = edited(&scratch, &[(right, wrong)]).exits(1).stdout;
        assert!(said.contains(words), "{wrong}: {said}");
    }
    let said = edited(&scratch, &[(result, "m_axis_tdata = ~signature")]).exits(1).stdout;
    assert!(!said.contains("likely"), "{said}");
    let proof = scratch.run("prove own --key alice.key --json").exits(1).json();
    assert_eq!(proof["verdict"], "wrong", "{proof}");

    let more = edited(&scratch, &[("logic s_axis_tready,", "logic frame_error, s_axis_tready,")]);
    more.refused(&["ports have changed", "mqqsig adopt"]);
    scratch.run(ADOPT).ok();
    assert!(scratch.run(SIMULATE).exits(1).stdout.contains("frame_error is high"));
}

#[test]
fn wrong_ports_get_a_list_of_the_right_ones() {
    let scratch = Scratch::with_key();
    scratch.shell("mkdir own").ok();
    let skeleton =
        include_str!("../../../examples/own-core/skeleton.v").replace("my_signer", "own");
    scratch.write("own/key.vh", "");
    for (right, wrong, words) in [
        (
            "s_axis_tlast",
            "s_last",
            &[
                "s_axis_tlast is missing, s_last is unknown",
                "input [7:0] s_axis_tdata",
                "may also have: output frame_error",
            ][..],
        ),
        (
            "[7:0] s_axis_tdata",
            "[15:0] s_axis_tdata",
            &["16 bits, which fits no frame", "160, 32 or 8"],
        ),
        (
            "module own",
            "module other",
            &["no .v or .sv file here has the module own; they have other"],
        ),
    ] {
        scratch.write("own/own.v", skeleton.replace(right, wrong));
        let said = scratch.run(ADOPT).exits(2).stderr;
        assert!(words.iter().all(|word| said.lines().next().unwrap().contains(word)), "{said}");
    }
    assert_eq!(scratch.list("own"), ["key.vh", "own.v"]);
    scratch.write("own/manifest.json", "mine");
    scratch.run(ADOPT).refused(&["manifest.json", "--force"]);
}

/// The generator's own cores have every set of ports, and known cycle counts.
#[test]
#[ignore = "builds a simulator for each kind of core"]
fn every_set_of_ports_is_adopted_and_passes() {
    for (role, options, has_bad_frames) in [
        ("signer", "--arch compact --bus-width 32", true),
        ("signer", "--arch runtime", true),
        ("signer", "--arch compact --input message --bus-width 8", false),
        ("verifier", "--arch factored --levels 8", false),
        ("verifier", "--arch factored --levels 8 --input message --bus-width 64", true),
        ("verifier", "--arch streamed --bus-width 8", true),
    ] {
        let scratch = without_manifest(&format!("{role} alice.key --name own {options}"));
        let manifest =
            scratch.run(&format!("{} --json", ADOPT.replace("signer", role))).ok().json();
        let report = scratch.run(&format!("{SIMULATE} --json")).ok().json();
        let counts = |it: &Value| ["latency", "interval", "input"].map(|field| it[field].clone());
        assert_eq!(counts(&manifest), counts(&scratch.json("generated.json")), "{options}");
        assert_eq!(report["bad_frames"] != 0, has_bad_frames, "{options}");
        assert_eq!(report["timing"]["varies"], false, "{options}");
        if options.contains("message") || options.contains("runtime") {
            assert_eq!(
                scratch.run("prove own --key alice.key --json").exits(1).json()["verdict"],
                "gave_up"
            );
        }
    }
}

/// Adopts a generated core, and compares the interval that is measured with the one that was predicted.
fn keeps_its_interval(core: &str) {
    let (role, options) = core.split_once(' ').unwrap();
    let scratch = without_manifest(&format!("{role} alice.key --name own {options}"));
    let manifest = scratch.run(&format!("{} --json", ADOPT.replace("signer", role))).ok().json();
    let [measured, predicted] =
        [manifest, scratch.json("generated.json")].map(|it| it["interval"].as_f64().unwrap());
    assert!((measured / predicted - 1.0).abs() <= 0.02, "{core}: {measured}, and not {predicted}");
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn results_that_come_in_bursts_are_timed_in_steady_state() {
    keeps_its_interval("verifier --arch streamed --lanes 16");
}

#[test]
#[ignore = "builds a simulator for each kind of core"]
fn every_kind_of_core_is_timed_in_steady_state() {
    for core in [
        "signer --arch algebraic --bus-width 32",
        "signer --arch lookup",
        "signer --arch runtime --input message --hash-arch serial",
        "signer --input message --hash-rounds 8",
        "signer --input message --hash-arch deep --hash-rounds 16",
        "signer --input message --hash-arch deep --hash-rounds 8 --interleave 1500",
        "signer --arch compact --input message --hash-arch deep --hash-rounds 4 --interleave 1500",
        "verifier --arch streamed --lanes 64 --bus-width 8",
        "verifier --arch streamed --lanes 3 --input message",
        "verifier --arch folded --lanes 5",
        "verifier --arch factored --bus-width 32",
        "verifier --arch parallel",
    ] {
        keeps_its_interval(core);
    }
}
