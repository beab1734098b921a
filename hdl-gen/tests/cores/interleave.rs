//! The rates of the interleaved hash, and the rates that `synth` expects of any hash.

use mqqsig_bundle::IMIX;
use mqqsig_testing::Core;

const SIGNER: &str = "algebraic --input message";
const VERIFIER: &str = "factored --levels 8 --input message";
const DEEP_8: &str = "--hash-arch deep --hash-rounds 8 --bus-width 64";

/// The clocks that `simulate` measures for a packet of 64 bytes, of 1,500 and of IMIX.
fn packet_cycles(core: &Core) -> [f64; 3] {
    let measured = core.passes(1000).packet_cycles;
    ["64", "1500", "imix"].map(|name| measured.get(name).copied().unwrap_or(f64::NAN))
}

/// Those packets have 2, 24 and 6.5 blocks.
#[track_caller]
fn has_line_rate(core: &Core, clocks_a_block: f64) {
    let found = packet_cycles(core);
    let shares =
        [2.0, 24.0, 6.5].iter().zip(found).map(|(blocks, all)| blocks * clocks_a_block / all);
    assert!(shares.into_iter().all(|share| (0.99..1.01).contains(&share)), "{found:?}");
}

#[test]
fn packets_pass_at_the_rings_rate_and_the_latency_is_no_higher_than_it_need_be() {
    let core = Core::new(&format!("{SIGNER} {DEEP_8} --interleave 1500"));
    let sheet = core.text("core/DATASHEET.md");
    assert!(
        sheet.contains("18 messages are hashed at once, and the hash takes a block every 8 clocks"),
        "{sheet}"
    );
    has_line_rate(&core, 8.0);

    core.edit_manifest(|it| it["latency"] = it["latency"].as_u64().map(|it| it - 1).into());
    assert!(core.fails(None, 1).contains("a result is late"));
}

/// The bound follows from the manifest's buffer, so a manifest that claims a fifth fewer places claims too low a latency.
#[test]
fn the_latency_under_load_is_in_the_datasheet_and_no_higher_than_it_need_be() {
    let core = Core::new(&format!("{SIGNER} {DEEP_8} --interleave 1500"));
    let sheet = core.text("core/DATASHEET.md");
    for claim in
        ["full load: at most 8121 clocks", "payload FIFO of 32 KiB**,\n  which is 4096 beats"]
    {
        assert!(sheet.contains(claim), "{claim}: {sheet}");
    }
    core.edit_manifest(|it| it["buffer_blocks"] = 410.into());
    assert!(core.fails(1000, 1).contains("a result is late"));
}

/// The bus fills the buffer with impossible frames far sooner than the hash gets through them, and they give no result.
#[test]
fn a_buffer_that_is_full_of_impossible_frames_is_no_hang() {
    let options = "--hash-arch deep --hash-rounds 2 --bus-width 512 --interleave 1500";
    Core::new(&format!("{SIGNER} {options}")).passes(400);
}

/// Each buffer is the smallest that `generate` gives for a length, and has no power of two for its size.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_buffer_of_three_or_five_banks_keeps_the_rate() {
    for (rounds, bus, bytes, places) in [(16, 128, 2615, 1536), (64, 512, 1015, 2560)] {
        let core = Core::new(&format!(
            "{SIGNER} --hash-arch deep --hash-rounds {rounds} --bus-width {bus} --interleave {bytes}"
        ));
        assert_eq!(core.bundle().manifest().buffer_blocks, Some(places));
        core.passes(2000);
    }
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
        has_line_rate(&Core::new(&options), 64.0 / f64::from(rounds));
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
        ("compact --input message", &format!("{DEEP_8} --interleave 1500"), 0.98),
        // With too small a buffer, the figure is only a floor.
        (SIGNER, &format!("{DEEP_8} --interleave 576"), 0.7),
        (SIGNER, &format!("{DEEP_8} --interleave 64"), 0.7),
    ] {
        let generated = Core::new(&format!("{core} {options}"));
        let expected = generated.bundle().spec().hash_timing().unwrap().packet_cycles(&IMIX);
        let [.., found] = packet_cycles(&generated);
        if !(least_share..1.005).contains(&(found / expected)) {
            misses.push(format!("{core} {options}: {found} clocks, and not {expected}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
