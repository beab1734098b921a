//! Each rule that a stream core is held to has a core that breaks it.

use mqqsig_testing::{Core, Edit};

#[test]
fn each_fault_is_named() {
    let faults = [
        ("c_compact.v", "m_data = blocks[7:0]", "m_data = blocks[15:8]", "a result is wrong"),
        ("manifest.json", "\"latency\": 43", "\"latency\": 44", "early"),
        ("manifest.json", "\"interval\": 63", "\"interval\": 62", "late"),
        ("c_compact.v", "(sending && m_ready)", "sending", "changed in a stall"),
        ("c_compact.v", "m_valid = sending", "m_valid = sending && m_ready", "hangs"),
        ("c_compact.v", "m_valid = sending", "m_valid = sending | rst", "high in a reset"),
        ("c_compact.v", "error <= ends && (dropping ||", "error <= ends && (", "frame_error"),
        (
            "c_compact.v",
            "assign m_valid",
            "always @(posedge clk) if (!rst && flushing) $finish;\nassign m_valid",
            "$finish",
        ),
    ];
    for (file, from, to, named) in faults {
        let core = Core::new("compact");
        let (path, text) = (format!("core/{file}"), core.text(&format!("core/{file}")));
        assert!(text.contains(from), "{from}");
        core.write(&path, text.replacen(from, to, 1));
        let said = core.fails(300, 1);
        assert!(said.contains(named), "{named}: {said}");
    }
}

/// Each of these cores signs rightly with a valid key that never changes.
#[test]
#[ignore = "slow: scripts/test --all"]
fn simulate_finds_a_core_that_keeps_a_key_or_waits_on_junk() {
    let keeps = "reg [7:0] kept [0:1023];\n reg [1023:0] has;\n reg [9:0] at;\n reg asked;\n\
        always @(posedge clk) begin\n\
            at <= key_addr; asked <= !s_axis_tready;\n\
            if (asked) begin kept[at] <= byte_read; has[at] <= 1'b1; end\n\
            if (rst) begin has <= 0; asked <= 1'b0; end\n\
        end\n\
        wire [7:0] byte_read = has[at] ? kept[at] : key_data;\n wire runtime_error;";
    let waits = ".s_valid(s_valid), .s_ready(s_ready)";
    let cases: [(&[Edit], &str); 3] = [
        (
            &[
                ("", "wire runtime_error;", keeps),
                ("", ".key_data(key_data)", ".key_data(byte_read)"),
            ],
            "a result is wrong",
        ),
        (
            &[
                (
                    "_runtime",
                    waits,
                    ".s_valid(s_valid), .s_ready(s_ready), .stop(mixing && running_2 && stray)",
                ),
                ("_runtime_control", "input  wire rst,", "input wire rst, input wire stop,"),
                ("_runtime_control", "(running && !finishing)", "(running && !finishing && !stop)"),
            ],
            "a result is late",
        ),
        (
            &[(
                "_runtime_address",
                "{BITS > 9 && address[BITS-1],",
                "{address == 0 && block == 7 && idle && !summing,",
            )],
            "key_addr is outside the key",
        ),
    ];
    for (edits, words) in cases {
        let said = Core::new("runtime").edited(edits).fails(4, 1);
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_core_that_signs_null_bytes_fails_unless_it_never_promised_to_skip_them() {
    let edit = ("", "(s_axis_tkeep)", "(s_axis_tkeep | {4{!s_axis_tlast}})");
    let core = Core::new("compact --input message").edited(&[edit]);
    assert!(core.fails(300, 1).contains("a result is wrong"));
    core.edit_manifest(|it| drop(it.as_object_mut().unwrap().remove("skips_null_bytes")));
    core.passes(300);
}

/// Verilator 5.006 miscompiles this core's XOR trees unless it is told to leave them alone.
#[test]
#[ignore = "slow: scripts/test --all"]
fn deep_trees_of_xors_are_simulated_rightly() {
    Core::new("factored --levels 8 --seed a").passes(300);
}
