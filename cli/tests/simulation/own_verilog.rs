//! Verilog as people write it: its layout, its settings, its assertions and its slips. Most cores here are
//! `examples/own-core/solution.v` with one edit.

use std::time::Duration;

use serde_json::{Value, json};

use crate::common::{Run, Scratch};

const SOLUTION: &str = include_str!("../../../examples/own-core/solution.v");
const ADOPT: &str = "adopt own --top my_signer --role signer --key alice.pub";
const SIMULATE: &str = "simulate own --key alice.key --seed 1 --count 10";
const SYNTH: &str = "synth own --device ice40-hx1k --no-route";
const TINY: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../constraints/chip/tests/liberty/tiny.lib");
/// The system's Verilator, and the one that `setup` installs.
const VERILATORS: [&str; 2] = ["verilator", "setup"];

fn key_in_hex(scratch: &Scratch) -> String {
    scratch.run("export alice.key --out raw --force").ok();
    hex::encode(scratch.read("raw"))
}

/// The solution in the folder `own`, with each text replaced.
#[track_caller]
fn solution(edits: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with_key();
    scratch.shell("mkdir own").ok();
    scratch
        .write("own/key.vh", format!("localparam [0:3207] KEY = 3208'h{};", key_in_hex(&scratch)));
    assert!(edits.iter().all(|edit| SOLUTION.matches(edit.0).count() == 1), "{edits:?}");
    scratch.write(
        "own/my_signer.v",
        edits.iter().fold(SOLUTION.to_owned(), |text, it| text.replace(it.0, it.1)),
    );
    scratch
}

#[track_caller]
fn adopted(edits: &[(&str, &str)]) -> Scratch {
    let scratch = solution(edits);
    scratch.run(ADOPT).ok();
    scratch
}

/// The solution with more lines at its end, which start on line 66.
fn with_lines(lines: &str) -> Scratch {
    adopted(&[("endmodule", &format!("{lines}\nendmodule"))])
}

fn with_verilator(scratch: &Scratch, verilator: &str, line: &str) -> Run {
    Run::of(scratch.command(line).env("MQQSIG_VERILATOR", verilator))
}

#[track_caller]
fn has(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?}: {text}");
}

#[test]
fn a_project_in_systemverilog_keeps_its_list_its_macros_and_its_parameters() {
    let scratch = solution(&[
        (
            "module my_signer (",
            "module my_signer import steps::*; #(parameter [0:3207] KEY = 0, parameter ROM = \"\") (",
        ),
        (
            "`include \"key.vh\"",
            "`include \"last.svh\"\nlogic [4:0] rom [2];\ninitial $readmemh(ROM, rom);\ninitial $dumpvars;",
        ),
        (
            "block <= block == 19 ? 5'd0 : block + 5'd1",
            "block <= block == `LAST ? rom[0] : next(block)",
        ),
        ("guess ^ v[8*block +: 8]", "guess\n`ifdef ADD_V\n^ v[8*block +: 8]\n`endif\n"),
    ]);
    scratch.shell("rm own/key.vh && mkdir -p 'own/my rtl' include && mv own/my_signer.v 'own/my rtl/top.sv'").ok();
    scratch.write("own/steps.sv", "package steps; function automatic logic [4:0] next(logic [4:0] a); return a + 1; endfunction endpackage");
    scratch.write("own/old.sv", "module my_signer; endmodule");
    scratch.write("own/rom.hex", "0 1f");
    scratch.write("include/last.svh", "`define LAST 19");
    scratch
        .write("own/files.f", "// The package comes first.\r\nsteps.sv\r\n\"my rtl/top.sv\"\r\n");
    let key = key_in_hex(&scratch);
    let adopt =
        format!("{ADOPT} -f own/files.f -I include -D ADD_V -G ROM=\"rom.hex\" -G KEY=3208'h{key}");

    scratch.run(ADOPT).refused(&["both my rtl/top.sv and old.sv declare my_signer", "--file-list"]);
    scratch
        .run(&format!("{adopt} -G ROM=rom.hex"))
        .refused(&["--parameter", "ROM is given two values"]);
    scratch
        .run(&format!("{adopt} -G W=a.hex"))
        .refused(&["the value of W must be", "double quotes"]);
    let too_narrow = scratch.run(&adopt.replace("3208'h", "3200'h")).stderr;
    assert!(!too_narrow.contains(&key[..16]), "{too_narrow}");
    has(
        &scratch.run(&format!("{adopt} -G WIDTH=1")).exits(2).stderr,
        &["not found in the design: WIDTH"],
    );
    let said = scratch.run(&adopt).ok().stdout;
    has(
        &said,
        &["sources    steps.sv\n             my rtl/top.sv\n", "../include/last.svh", "rom.hex"],
    );
    assert_eq!(scratch.mode("own/manifest.json"), 0o600);
    assert!(!scratch.run("inspect own --json").ok().stdout.contains(&key[..16]));

    scratch.shell("mkdir moved && mv own include moved").ok();
    let report = scratch
        .run("synth moved/own --device ice40-hx1k --no-route --key alice.key --json")
        .ok()
        .json();
    assert!((550..700).contains(&report["luts"].as_u64().unwrap()), "{report}");
    assert!(
        report["checks"]["model"].as_u64() >= Some(500)
            && report["checks"]["gates"]["results"].as_u64() >= Some(25)
    );
}

#[test]
fn a_line_that_only_the_simulator_reads_gives_no_figure() {
    let hidden = "\n// synthesis translate_off\nprevious <= guess;\n// synthesis translate_on\n";
    let scratch = adopted(&[("previous <= guess;", hidden)]);
    for line in [SYNTH, &format!("synth own --no-route --liberty {TINY}")] {
        let run = scratch.run(line).exits(1);
        has(
            &run.stderr,
            &[
                "the gates differ from the source on m_axis_tdata",
                "fb, as in the source",
                "translate_off",
            ],
        );
        assert_eq!(run.stdout, "");
    }
    let report = scratch.run(&format!("{SYNTH} --json")).exits(1).json();
    assert_eq!(
        [&report["failed"], &report["mismatch"]["cycle"], &report["luts"]],
        [&json!("gates"), &json!(1243), &Value::Null]
    );
}

#[test]
fn a_register_with_two_drivers_is_refused() {
    let scratch =
        adopted(&[("if (rst) {state", "end always @(posedge clk) begin if (rst) {state")]);
    let run = scratch.run(SYNTH).exits(2);
    has(&run.stderr, &["in the module my_signer, has two drivers"]);
    assert_eq!(run.stdout, "");
}

/// The solution as SystemVerilog, with a bit `slip` that `lines` drive and that spoils its results.
fn with_slip(lines: &str) -> Scratch {
    let declared = format!("logic slip;\n{lines}\nreg [2:0] state;");
    let scratch = solution(&[
        ("reg [2:0] state;", &declared),
        ("guess ^ v[8*block +: 8]", "guess ^ v[8*block +: 8] ^ slip"),
    ]);
    scratch.shell("mv own/my_signer.v own/my_signer.sv").ok();
    scratch.run(ADOPT).ok();
    scratch
}

fn reason_to_give_up(scratch: &Scratch) -> String {
    let proof = scratch.run("prove own --key alice.key --json").exits(1).json();
    assert_eq!(proof["verdict"], "gave_up", "{proof}");
    proof["reason"].as_str().unwrap().into()
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_constant_is_a_second_driver_in_systemverilog_too() {
    let scratch = with_slip("assign slip = rst & clk; assign slip = 1'b0;");
    has(&scratch.run(SYNTH).exits(2).stderr, &["slip, in the module my_signer, has two drivers"]);
    has(&reason_to_give_up(&scratch), &["two drivers"]);
}

/// Verilator takes such an index for a positive one, so only the proof can tell.
#[test]
#[ignore = "slow: scripts/test --all"]
fn an_array_with_a_negative_index_is_not_proved() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --arch compact --out own").ok();
    let top = |sign: &str| {
        let text = format!(
            "module my_signer (input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready, input [7:0] s_axis_tdata,
                output s_axis_tready, m_axis_tvalid, m_axis_tlast, frame_error, output [7:0] m_axis_tdata);
            (* rom_style = \"block\" *) logic [7:0] same [256];
            initial foreach (same[k]) same[k] = k;
            byte {sign} result;
            mqqsig_signer core (.m_axis_tdata(result), .*);
            assign m_axis_tdata = same[result];
            endmodule"
        );
        scratch.write("own/my_signer.sv", text);
    };
    top("unsigned");
    scratch.shell("rm own/manifest.json").ok();
    scratch.run(ADOPT).ok();
    let prove = "prove own --key alice.key";
    scratch.run(prove).ok();
    top("");
    has(&scratch.run(prove).exits(1).stdout, &["NOT PROVED", "an x"]);
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn code_for_a_simulator_stops_nothing_or_gets_advice() {
    let scratch = with_slip(
        "assign slip = 0;\nfinal $display(\"end\");\nalways_comb $display(slip);\n\
         initial if ($test$plusargs(\"stop\")) $finish;",
    );
    scratch.run(&format!("{SYNTH} --key alice.key")).ok();
    let text = scratch.text("own/my_signer.sv");
    let add = |line: &str| {
        scratch.write("own/my_signer.sv", text.replace("endmodule", &format!("{line}\nendmodule")))
    };
    add("logic is_late; always @(posedge clk) is_late <= $time > 5;");
    has(&scratch.run(SYNTH).exits(2).stderr, &["$time", "`ifndef SYNTHESIS"]);
    add(
        "logic [7:0] rom [4]; initial $readmemh(\"lost.hex\", rom); always @(posedge clk) $display(rom[state]);",
    );
    has(&format!("{:?}", scratch.run(SIMULATE).exits(1)), &["$readmem finds no file lost.hex"]);
    add("assert property (@(posedge clk) rst |-> ##[1:$] !rst intersect);");
    has(&scratch.run(SIMULATE).exits(2).stderr, &["syntax error", "MQQSIG_VERILATOR=setup"]);
}

#[test]
#[ignore = "builds two simulators for each core"]
fn whatever_else_parts_the_gates_from_the_source_gives_no_figure() {
    let (sum, rom) = (
        "guess ^ v[8*block +: 8]",
        "reg [7:0] rom [0:255]; initial $readmemh(\"same.hex\", rom);\nreg [2:0] state;",
    );
    let short = solution(&[("reg [2:0] state;", rom), (sum, "rom[guess] ^ v[8*block +: 8]")]);
    let words = |count: usize| (0..count).map(|word| format!("{word:x}\n")).collect::<String>();
    short.write("own/same.hex", words(256));
    short.run(ADOPT).ok();
    has(&short.run(SYNTH).ok().stdout, &["equal the source on", "not checked against the model"]);
    short.write("own/same.hex", words(200));
    has(
        &short.run(SYNTH).exits(1).stderr,
        &["the gates differ from the source", "a ROM with words missing"],
    );

    let branches = adopted(&[(sum, "guess\n`ifndef SYNTHESIS\n^ v[8*block +: 8]\n`endif\n")]);
    has(&branches.run(&format!("{SYNTH} --key alice.key")).exits(1).stderr, &["the gates differ"]);

    let wrong = adopted(&[(sum, "guess")]);
    wrong.run(SYNTH).ok();
    let run = wrong.run(&format!("{SYNTH} --key alice.key --json")).exits(1);
    has(&run.stderr, &["a result is wrong", "--seed synth"]);
    assert_eq!(run.json()["failed"], "model");

    // Only an FPGA gives a register its initial value.
    let initial = adopted(&[
        (
            "reg [2:0] state;",
            "reg [2:0] state; reg [7:0] zero = 0; always @(posedge clk) zero <= {zero[6:0], zero[7]};",
        ),
        (sum, "zero ^ guess ^ v[8*block +: 8]"),
    ]);
    initial.run(SYNTH).ok();
    has(
        &initial.run(&format!("synth own --no-route --liberty {TINY}")).exits(1).stderr,
        &["an initial value, which no chip has"],
    );

    // A loop's counter is no second driver.
    let shared = "integer k; reg [1:0] a, b;\nalways @(posedge clk) for (k = 0; k < 2; k = k + 1) a[k] <= rst;
        always @(posedge clk) for (k = 0; k < 2; k = k + 1) b[k] <= rst;";
    with_lines(shared).run(SYNTH).ok();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn assertions_count_from_the_first_reset_and_what_a_core_prints_stays_private() {
    let scratch = with_lines(
        "reg [3:0] hot; reg y; integer log;
        always @(posedge clk) hot <= rst ? 1 : {hot[2:0], hot[3]};
        always_comb unique case (1'b1) hot[0], hot[1]: y = 0; hot[2]: y = 1; hot[3]: y = 0; endcase
        always @(posedge clk) if (state > SEND) $fatal(1, \"no such state\");
        always @(posedge clk) if (m_axis_tvalid && !m_axis_tready) assert (block != 7);
        initial begin
            $dumpfile(\"dump.vcd\"); $dumpvars; $system(\"touch ran\");
            log = $fopen(\"alice.pub\", \"w\"); $fdisplay(log, \"%h\", KEY);
            $display(\"%h\", KEY); $fdisplay(1, \"%h\", KEY); $fdisplay(32'h80000001, \"%h\", KEY);
        end",
    );
    let (key, public) = (key_in_hex(&scratch), scratch.read("alice.pub"));
    for verilator in VERILATORS {
        let run =
            with_verilator(&scratch, verilator, &format!("{SIMULATE} --json --trace waves.vcd"))
                .exits(1);
        // The first stall comes long after every power-up has passed.
        let mismatch = &run.json()["mismatch"];
        has(mismatch["found"].as_str().unwrap(), &["a failed assertion", "at my_signer.v:70"]);
        assert!(!run.stdout.contains(&key) && !run.stderr.contains(&key), "{run:?}");
        assert_eq!(scratch.list("."), ["alice.key", "alice.pub", "own", "raw", "waves.vcd"]);
        assert!(scratch.read("alice.pub") == public);
        for (what, copies) in
            [("what the core printed is in ", 3), ("what the core wrote to alice.pub is in ", 1)]
        {
            let path = run.stderr.lines().find_map(|line| line.strip_prefix(what)).expect(what);
            assert_eq!(
                (scratch.mode(path), scratch.text(path).matches(&key).count()),
                (0o600, copies)
            );
        }
    }
}

const OUTPUTS: &str = "assign {s_axis_tready, m_axis_tvalid} = {state == LOAD, state == SEND};";

#[test]
fn an_output_that_floats_fails() {
    let floats =
        "assign s_axis_tready = state == LOAD; assign m_axis_tvalid = state == SEND ? 1'b1 : 1'bz;";
    has(&adopted(&[(OUTPUTS, floats)]).run(SIMULATE).exits(1).stdout, &["m_axis_tvalid floats"]);
}

#[test]
#[ignore = "builds two simulators for each core, in each Verilator"]
fn each_verilator_tells_a_floating_output_from_a_bus_that_is_always_driven() {
    let data = "assign {m_axis_tdata, m_axis_tlast} = {vector[0:7], block == 19};";
    let idle = adopted(&[(
        data,
        "assign m_axis_tlast = block == 19; assign m_axis_tdata = m_axis_tvalid ? vector[0:7] : 8'hzz;",
    )]);
    let shared =
        "assign s_axis_tready = state == LOAD; assign m_axis_tvalid = state == SEND ? 1'b1 : 1'bz;
        assign m_axis_tvalid = state == SEND ? 1'bz : 1'b0;";
    let (shared, fatal) =
        (adopted(&[(OUTPUTS, shared)]), with_lines("initial $fatal(1, \"a bad parameter\");"));
    for verilator in VERILATORS {
        has(&with_verilator(&idle, verilator, SIMULATE).exits(1).stdout, &["m_axis_tdata floats"]);
        with_verilator(&shared, verilator, SIMULATE).ok();
        has(
            &with_verilator(&fatal, verilator, SIMULATE).exits(1).stdout,
            &["$fatal", "my_signer.v:66"],
        );
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_loop_that_never_ends_gets_a_message_and_one_interrupt_stops_it() {
    let scratch = solution(&[(
        "endmodule",
        "reg [7:0] n; always @(posedge clk) if (m_axis_tvalid) for (n = 0; n <= 255; n = n + 1) guess <= n;\nendmodule",
    )]);
    has(&scratch.run(ADOPT).ok().stderr, &["a loop has not ended after 10 s"]);
    let mut running =
        scratch.command(SIMULATE).stderr(std::process::Stdio::piped()).spawn().unwrap();
    std::thread::sleep(Duration::from_secs(3));
    assert!(running.try_wait().unwrap().is_none());
    scratch.shell(&format!("kill -INT {}", running.id())).ok();
    let ended = running.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(2), &b"error: interrupted\n"[..]));
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn other_ports_get_a_shim_and_an_inverted_reset_is_named() {
    let scratch = solution(&[
        ("wire       clk,", "wire aclk,"),
        ("wire       rst,", "wire aresetn,"),
        ("`include", "wire clk = aclk, rst = !aresetn;\n`include"),
    ]);
    let said = scratch.run(ADOPT).exits(2).stderr;
    has(
        &said,
        &[
            "clk is missing",
            "adopt my_signer_shim",
            ".aclk(),  // fill in: input aclk",
            ".s_axis_tdata(s_axis_tdata)",
        ],
    );
    let shim = said[said.find("module my_signer_shim").unwrap()..].replace(".aclk()", ".aclk(clk)");

    scratch.write("own/shim.v", shim.replace(".aresetn()", ".aresetn(rst)"));
    has(
        &scratch.run(&ADOPT.replace("my_signer", "my_signer_shim")).ok().stderr,
        &["if its reset is inverted"],
    );
    has(
        &scratch.run(SIMULATE).exits(1).stdout,
        &["likely    the core answers if its reset is inverted"],
    );
    scratch.write("own/shim.v", shim.replace(".aresetn()", ".aresetn(!rst)"));
    scratch.run(SIMULATE).ok();
}

#[test]
#[ignore = "builds a simulator"]
fn the_manuals_shim_passes() {
    let page = include_str!("../../../docs/own-core.md");
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --name inner --out own").ok();
    scratch
        .write("own/shim.v", page.split("```verilog").nth(1).unwrap().split("```").next().unwrap());
    scratch.write(
        "own/my_core.v",
        "module my_core (input aclk, aresetn, start, input [159:0] digest, output done, output [159:0] signature);
            reg [159:0] held;
            reg offers;
            wire ready;
            always @(posedge aclk) {offers, held} <= {aresetn && (start || offers && !ready), start ? digest : held};
            inner core (.clk(aclk), .rst(!aresetn), .s_axis_tdata(held), .s_axis_tvalid(offers), .s_axis_tready(ready),
                .m_axis_tdata(signature), .m_axis_tvalid(done), .m_axis_tready(1'b1));
        endmodule",
    );
    scratch.run("adopt own --top my_core_shim --role signer --key alice.pub --force").ok();
    scratch.run("simulate own --key alice.key --count 300").ok();
}

#[test]
#[ignore = "builds a simulator for each port, in each Verilator"]
fn a_port_of_another_kind_gets_our_own_error() {
    for (port, words) in [
        ("output wire [7:0] debug [4]", "the port debug, which is"),
        ("inout wire sda", "the port sda, which is"),
        ("input real volts", "the port volts, which is"),
        ("bus.in taps", "a port that is an interface"),
    ] {
        let scratch = solution(&[("input  wire       clk,", &format!("{port}, input wire clk,"))]);
        scratch.write("own/bus.sv", "interface bus; logic a; modport in (input a); endinterface");
        for verilator in VERILATORS {
            with_verilator(&scratch, verilator, ADOPT).refused(&[words, "plain bits"]);
        }
    }
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn prove_names_a_register_with_an_asynchronous_reset() {
    let scratch = adopted(&[
        (
            "reg [2:0] state;",
            "reg [2:0] state; reg is_up; always @(posedge clk or posedge rst) if (rst) is_up <= 0; else is_up <= 1;",
        ),
        ("{state == LOAD, state == SEND}", "{state == LOAD, state == SEND && is_up}"),
    ]);
    has(
        &reason_to_give_up(&scratch),
        &["the register is_up in my_signer has an asynchronous reset"],
    );
}

/// A `factored` verifier in the folder `own`, whose `frame` these lines may change.
fn verifier(lines: &str) -> Scratch {
    let scratch = Scratch::with_key();
    scratch
        .run("generate verifier alice.pub --arch factored --levels 8 --name inner --out own")
        .ok();
    scratch.write(
        "own/top.v",
        format!(
            "module top (input clk, rst, s_axis_tvalid, m_axis_tready, input [319:0] s_axis_tdata,
                output s_axis_tready, m_axis_tvalid, output [7:0] m_axis_tdata);
            reg [319:0] frame;
            always @* begin frame = s_axis_tdata;\n{lines}\nend
            inner core (.clk(clk), .rst(rst), .s_axis_tdata(frame), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(s_axis_tready),
                .m_axis_tdata(m_axis_tdata), .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready));
            endmodule"
        ),
    );
    scratch.run("adopt own --top top --role verifier --key alice.pub --force").ok();
    scratch
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn a_verifiers_mismatch_says_which_case_it_was() {
    // This core takes the signature's last bit, which is the lowest of byte 19, to be 0.
    let scratch = verifier("frame[152] = 1'b0;");
    let said = scratch.run("simulate own --key alice.pub --seed 1").exits(1).stdout;
    has(
        &said,
        &[
            "case      a valid pair",
            "\n  signature ",
            "\n  digest    ",
            "expected  01, which accepts",
            "found     00, which refuses",
        ],
    );
}

#[test]
#[ignore = "simulates a verifier's gates"]
fn a_verifiers_gates_are_compared_on_frames_that_it_accepts() {
    let scratch = verifier("`ifdef SYNTHESIS\nframe[319] = !frame[319];\n`endif");
    let synth = "synth own --device ecp5-25f --no-route";
    has(&scratch.run(synth).exits(1).stderr, &["the gates differ from the source on m_axis_tdata"]);

    let mut manifest = scratch.json("own/manifest.json");
    manifest["custom"].as_object_mut().unwrap().remove("valid_frames");
    scratch.write("own/manifest.json", manifest.to_string());
    scratch.run(synth).refused(&[
        "no frame that this verifier accepts",
        "only for synthesis",
        "--key",
    ]);
    scratch.run(&format!("{synth} --key alice.pub")).exits(1);
}
