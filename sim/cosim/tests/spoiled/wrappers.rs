//! Faults in the bus wrappers.

use mqqsig_testing::Core;

const COUNT_DOWN: &str = "left[BITS-1:2] <= left[BITS-1:2] - 1'b1";

/// Each fault: the end of a file's name, a text in it, its replacement, and what `simulate` says.
fn catches(options: &str, faults: &[[&str; 4]]) {
    let (count, mut missed) = (if options.starts_with("runtime") { 500 } else { 3000 }, Vec::new());
    for [file, right, wrong, words] in faults {
        let core = Core::new(options).edited(&[(&format!("_{file}"), right, wrong)]);
        let said = core.simulate(count, 1).mismatch.map(|it| it.to_string());
        if !said.as_ref().is_some_and(|it| it.contains(words)) {
            missed.push(format!("{right} -> {wrong}: {said:?}"));
        }
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn simulate_catches_a_spoiled_wrapper() {
    let early = ["axil", "has_address && has_data &&", "has_address &&", "_axil, "];
    catches("compact --wrapper axi-lite", &[early]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn simulate_catches_a_count_of_bytes_that_is_too_short() {
    let short = ["registers", COUNT_DOWN, "left[7:2] <= left[7:2] - 1'b1", "_wb, "];
    catches("runtime --input message --wrapper wishbone", &[short]);
}

#[test]
#[ignore = "builds two simulators for each fault"]
fn simulate_catches_faults_on_axi_lite() {
    let faults = [
        ["axil", "(s_axil_bvalid && !s_axil_bready)", "1'b0", "changed before it was taken"],
        ["axil", "has_data && !s_axil_bvalid", "has_data", "_axil, "],
        [
            "axil",
            "!reading && !s_axil_rvalid",
            "!reading && !s_axil_rvalid && !s_axil_bvalid",
            "hangs the bus",
        ],
        ["axil", "if (rst) {has_address, has_data,", "if (rst) {has_address,", "_axil, "],
        ["registers", "write && &write_strobes", "write && |write_strobes", "with strobes"],
        ["registers", "read_address == RESULT", "read_address[9:0] == RESULT[9:0]", "a read of 0x"],
        ["registers", "possible && !open", "possible", "a write to 0x008"],
        [
            "registers",
            "write_data == FRAME_BYTES",
            "write_data[30:0] == FRAME_BYTES[30:0]",
            "a write to 0x008",
        ],
        ["registers", "to_data && open && !frame_valid", "to_data && open", "_axil, "],
        ["registers", "core_rst <= rst || drops", "core_rst <= rst", "_axil, "],
        ["registers", "clears = drops || core_rst", "clears = drops || rst", "_axil, "],
        ["registers", "write_refused || read_refused", "write_refused", "STATUS is wrong"],
        ["registers", "irq_enabled && has_result", "irq_enabled && result_valid", "irq is wrong"],
        [
            "registers",
            "{writing, to_length, to_data, to_control,",
            "{writing, to_length, to_data,",
            "CONTROL is wrong",
        ],
        [
            "registers",
            "irq_enabled && has_result",
            "irq_enabled && has_result || writing",
            "irq is wrong",
        ],
        ["axil", "has_data, writing, s_axil_bvalid", "has_data, s_axil_bvalid", "_axil, "],
        ["registers", "write && |write_strobes", "write", "with strobes 0000"],
        [
            "registers",
            "write && &write_strobes",
            "write && (&write_strobes || ~|write_strobes)",
            "_axil, ",
        ],
        ["registers", " || read_address == ZERO", "", "a read of 0x01c"],
        ["registers", "from_control && irq_enabled", "1'b0", "CONTROL is wrong"],
        ["peripheral", "16'h1400", "16'h1402", "KIND is wrong"],
        ["registers", "{32{takes}} & result", "{32{from_result}} & result", "the refusal of"],
    ];
    catches("compact --wrapper axi-lite", &faults);
}

#[test]
#[ignore = "builds two simulators for each fault"]
fn simulate_catches_faults_on_wishbone_and_in_the_key() {
    let faults = [
        ["wb", "asked = wb_cyc_i && wb_stb_i", "asked = wb_stb_i", "_wb, "],
        ["wb", "serving && asked", "serving", "_wb, "],
        ["registers", "MESSAGES ? 32 : 7", "MESSAGES ? 31 : 7", "a write to 0x00c"],
        ["registers", "!open ? 4'b0000", "!open ? 4'b0001", "RESULT is wrong"],
        ["registers", "to_key && frames == 4'd0", "to_key && !open", "a write to 0x"],
        ["registers", "stores_key && strobes[lane]", "stores_key", "RESULT is wrong"],
        ["registers", "stores_key && strobes[lane]", "to_key && strobes[lane]", "RESULT is wrong"],
        ["registers", COUNT_DOWN, "left[15:2] <= left[15:2] - 1'b1", "_wb, "],
        [
            "registers",
            "{16{from_kind}} & KIND",
            "{16{from_kind}} & KIND | {8'd0, {8{read_refused}} & key_data}",
            "the refusal of",
        ],
        [
            "registers",
            "else if (reading)",
            "else if (!reading) read_data <= {24'd0, key_data}; else",
            "could give the key away",
        ],
    ];
    catches("runtime --input message --wrapper wishbone", &faults);
    let code = "if (writing) s_axil_bresp <= write_refused ? SLVERR : OKAY;";
    let leak = format!("{code} else if (!s_axil_bvalid) s_axil_bresp <= peripheral.key_data[1:0];");
    catches("runtime --wrapper axi-lite", &[["axil", code, &leak, "could give the key away"]]);
}

/// Verilator must unroll this loop, which is longer than its own limit and ours.
#[test]
#[ignore = "slow: scripts/test --all"]
fn an_edit_that_writes_the_key_in_a_long_loop_simulates() {
    let short = "if (stores_key && strobes[lane]) bytes[place] <= word[8*lane +: 8];";
    let long = "for (integer k = 0; k < 4 * KEY_WORDS; k = k + 1)\n\
        if (stores_key && strobes[lane] && 4 * place + lane == k) bytes[k / 4] <= word[8*lane +: 8];";
    Core::new("runtime --wrapper wishbone").edited(&[("_registers", short, long)]).passes(10);
}
