//! The `runtime` signer: one core for every key, which it reads from a memory.

use mqqsig_cosim::Simulator;
use mqqsig_hdl::Source;
use mqqsig_model::random::Random;
use mqqsig_model::{Key, Params, SecretKey};
use mqqsig_testing::{Core, LONGEST_NAME};

fn lints_and_simulates(params: Params, options: &str, count: usize) {
    let size = format!("--profile {} --bits {}", params.profile(), params.bits());
    let core = Core::new(&format!("runtime --seed k --name {LONGEST_NAME} {size} {options}"));
    core.lint_all();
    core.passes(count);
}

#[test]
fn it_signs_messages_with_the_longest_key() {
    lints_and_simulates(Params::all().last().unwrap(), "--input message", 8);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn it_signs_in_every_size_on_every_bus() {
    for params in Params::all() {
        for options in ["", "--bus-width 32", "--input message", "--input message --bus-width 8"] {
            lints_and_simulates(params, options, 40);
        }
    }
}

#[test]
fn one_core_signs_with_any_key_even_with_no_triangular_form() {
    let mut core = Core::new("runtime");
    let odd = include_bytes!("../../../golden-model/tests/fixtures/not-triangular.key");
    for key in [core.key.clone(), Key::from_json(odd).unwrap()] {
        core.key = key;
        let report = core.passes(30);
        assert!(
            report.bad_frames > 0 && report.other_keys >= 3 && report.junk_keys == 3,
            "{report:?}"
        );
    }
    assert!(core.bundle().manifest().interval <= 12_000.0);
}

/// `key_addr` on each clock of one frame, and the signature.
fn trace(sources: &[Source], key: &[u8], digest: &[u8]) -> (Vec<usize>, Vec<u8>) {
    let mut core = Simulator::build("c", sources).unwrap();
    let names = "clk rst s_axis_tdata s_axis_tvalid s_axis_tlast m_axis_tready m_axis_tvalid m_axis_tdata key_addr key_data";
    let pins: Vec<_> = names.split(' ').map(|name| core.pin(name).unwrap()).collect();
    let [clk, rst, data, valid, last, ready, done, result, key_addr, key_data] = pins[..] else {
        panic!()
    };
    core.set_bit(rst, true);
    core.tick(clk).unwrap();
    core.set_bit(rst, false);
    core.set_bit(ready, true);
    let (mut addresses, mut signature) = (Vec::new(), Vec::new());
    while signature.len() < digest.len() {
        let (clock, at) = (addresses.len(), core.get(key_addr));
        assert!(clock < 12_000);
        addresses.push(usize::from(at[0]) | usize::from(at[1]) << 8);
        core.set(data, &[digest[clock % digest.len()]]);
        core.set_bit(valid, clock < digest.len());
        core.set_bit(last, clock + 1 == digest.len());
        core.tick(clk).unwrap();
        core.set(key_data, &[key[addresses[clock]]]);
        assert!(core.bit(done) || core.get(result) == [0], "an intermediate value shows");
        signature.extend(core.bit(done).then(|| core.get(result)[0]));
    }
    (addresses, signature)
}

#[test]
fn no_port_tells_of_the_key_or_the_data_before_the_signature() {
    let bundle = Core::new("runtime").bundle();
    let (key, mut random) = (SecretKey::from_seed(Params::default(), "k"), Random::new("test", ""));
    let (addresses, signature) = trace(bundle.sources(), &key.to_raw(), &[7; 20]);
    assert_eq!(signature, key.sign_digest(&[7; 20]).unwrap());
    assert!(trace(bundle.sources(), &random.bytes(401), &random.bytes(20)).0 == addresses);
}

const ICARUS: &str = "iverilog -g2005 -Wall -s c_tb -o tb core/*.v && vvp tb";

#[test]
fn the_testbench_passes_in_icarus_and_fails_on_a_spoiled_core() {
    let core = Core::new("runtime");
    let passed = core.shell(ICARUS).ok();
    assert!(passed.stdout.starts_with("PASS") && passed.stderr.is_empty(), "{passed:?}");
    core.replace("core/c_runtime.v", "key_data[3:0] + 4'd1", "key_data[3:0] + 4'd2");
    assert!(core.shell(ICARUS).exits(1).stdout.contains("FAIL: beat 0"));
}

/// Icarus starts every register and word as unknown, as a chip does.
#[test]
fn junk_gives_no_unknown_bit() {
    let core = Core::new("runtime");
    core.replace(
        "core/c_tb.v",
        "? key_rows[key_addr[$clog2(ROWS)-1:0]] :",
        "? 8'hff - key_addr[7:0] :",
    );
    let compares = "{7'd0, m_axis_tlast, m_axis_tdata} !== results[received]";
    core.replace("core/c_tb.v", compares, "^m_axis_tdata === 1'bx");
    assert!(core.shell(ICARUS).ok().stdout.starts_with("PASS"));
}
