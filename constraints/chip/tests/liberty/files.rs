//! Liberty files as they are shipped: their packing, their spellings, and the cells to leave out.

use serde_json::json;

use crate::{Folder, TINY, measure, tiny_with};

/// It needs each cell of the library but the buffer.
const CORE: &str = "module mqqsig_signer (input clk, rst, output m_axis_tvalid, output reg p, q);
    assign m_axis_tvalid = 1'b1;
    always @(posedge clk) {p, q} <= {!p, !(p && rst)};
endmodule";

/// The library with a further cell, whose text starts on line 2.
fn with_cell(cell: &str) -> String {
    tiny_with("library (tiny) {", &format!("library (tiny) {{ {cell}"))
}

/// An inverter that is smaller than `inv`.
fn small_inverter(name: &str, attributes: &str) -> String {
    let inverter =
        &TINY[TINY.find("cell (inv)").unwrap_or(0)..TINY.find("cell (buf)").unwrap_or(0)];
    inverter
        .replace("(inv)", &format!("({name})"))
        .replace("area : 2;", &format!("area : 1; {attributes}"))
}

#[test]
fn every_legal_spelling_gives_the_same_report() {
    let scratch = Folder::with(CORE);
    let expected = measure(&scratch, "tiny.lib");
    assert_eq!(expected["cell_counts"], json!({"dff": 2, "inv": 1, "nand2": 1}));
    let nand = |spelling| tiny_with("function : \"!(A&B)\";", spelling).into_bytes();
    let utf16 =
        [0xfeff].into_iter().chain(TINY.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let texts = [
        TINY.replace('\n', "\r"),
        TINY.replace('\n', "\r\n") + "\u{1a}",
        TINY.replace('\n', " "),
        TINY.replace(";\n", "\n"),
        TINY.replace(" : ", ":").replace(" (", "("),
        TINY.replace('\n', " // a } \" remark\n"),
        format!("\u{feff}{TINY};"),
        tiny_with("(nand2)", "( \"nand2\" )").replace("direction : input", "direction : \"input\""),
        tiny_with("(\"10, 20\", \"30, 40\")", "( \\\n\"10, \\\n 2e1\", \\\n \"+30 40.\" \\\n)"),
        tiny_with(
            "clocked_on : \"C\"; next_state : \"D\"",
            "clocked_on : (C')'; next_state : \"( D * 1 )\"",
        ),
        tiny_with("function : \"S\"", "function : \"!SN\""),
        with_cell(
            "define (mine, cell, string); slope = 0.3 * VDD; comment : \"a \\\"b\\\" { c\"; path : \"C:\\\";",
        ),
        with_cell("wire_load (w) { capacitance : 99; slope : 9; } default_wire_load : w;"),
        tiny_with(
            "timing_type : rising_edge;",
            "timing_type : rising_edge; output_current_rise () { vector (x) { values (\"?\"); } }",
        ),
    ];
    let others = [
        nand("function : !(A&B);"),
        nand("function : (A B)'"),
        nand("function : !A +\n !B ;"),
        nand("function : \"!(A \\\n & B)\";"),
        nand("function : \"!(A \\ \r\n & B)\";"),
        nand("function /* x */ : \\\n \"A' | B'\"/* y */;"),
        [b"/* \xa9 1999 */", TINY.as_bytes()].concat(),
        utf16,
    ];
    for text in texts.map(String::into_bytes).into_iter().chain(others) {
        scratch.write("spelled.lib", &text);
        assert_eq!(
            measure(&scratch, "spelled.lib"),
            expected,
            "{}",
            String::from_utf8_lossy(&text)
        );
    }
}

#[test]
fn a_library_may_be_gzipped_split_joined_or_included() {
    let scratch = Folder::with(CORE);
    let expected = measure(&scratch, "tiny.lib");
    let (gates, flip_flops) = TINY.split_once("/* flip-flops */").unwrap();
    let head = &TINY[..TINY.find("cell (inv)").unwrap()];
    scratch.write("gates.lib", format!("{gates}}}"));
    // The same template's name, in other units.
    let head = head
        .replace("tiny", "regs")
        .replace("1ps", "10ps")
        .replace("0, 10\");\n  }\n  power", "0, 20\");\n  }\n  power");
    let tens = flip_flops
        .replace("300, 400", "30, 50")
        .replace("\"60\"", "\"6\"")
        .replace("\"50\"", "\"5\"");
    scratch.write("regs.lib", head + &tens);
    scratch.write("top.lib", format!("{gates} include_file (parts/regs.inc); }}"));
    scratch.shell("gzip -k tiny.lib gates.lib regs.lib; cat gates.lib regs.lib > both.lib; cat gates.lib.gz regs.lib.gz > both; mkdir parts");
    scratch.write("parts/regs.inc", flip_flops.trim_end().trim_end_matches('}'));

    assert_eq!(measure(&scratch, "tiny.lib.gz"), expected);
    assert_eq!(measure(&scratch, "top.lib"), expected);
    let mut joined = expected;
    joined["library"] = json!("tiny, regs");
    for files in ["gates.lib.gz regs.lib", "both.lib", "both"] {
        assert_eq!(measure(&scratch, files), joined, "{files}");
    }
    scratch.refuses("gates.lib", &["gates.lib", "no usable flip-flop", "give both"]);
    scratch.refuses(
        "tiny.lib regs.lib",
        &["regs.lib: line 20", "dff is also on line 79 of ", "tiny.lib"],
    );
}

#[test]
fn cells_that_a_plain_flow_cannot_use_are_left_out() {
    let scratch = Folder::with(CORE);
    let pin = "pin (A) { direction : input; }";
    let cells = [
        (small_inverter("a", "always_on : true;"), "supply of its own"),
        (small_inverter("b", "pg_pin (K) { pg_type : backup_power; }"), "supply of its own"),
        (
            small_inverter(
                "c",
                "pg_pin (V) { pg_type : primary_power; } pg_pin (W) { pg_type : primary_power; }",
            ),
            "supply of its own",
        ),
        (small_inverter("d", "dont_use : \"true\";").replace("\"!A\"", "\"(((\""), "dont_use"),
        (small_inverter("e", "is_level_shifter : true;"), "level shifter"),
        (small_inverter("f", "is_isolation_cell : true;"), "isolation"),
        (small_inverter("g", "pad_cell : true;"), "pad"),
        (
            small_inverter("h", "").replace("function", "three_state : A; function"),
            "neither a gate",
        ),
        (small_inverter("i", "").replace("area : 1;", ""), "no area"),
        (small_inverter("j", "").replace("\"!A\"", "\"!inner\""), "depends on inner"),
        (
            format!(
                "cell (k) {{ area : 1; {pin} bus (Y) {{ pin (Y[0:3]) {{ direction : output; }} }} }}"
            ),
            "neither a gate",
        ),
        (
            format!(
                "cell (l) {{ area : 1; {pin} statetable (\"A\", \"Q\") {{ table : \"L : - : H, \\\n H : - : L\"; }} }}"
            ),
            "neither a gate",
        ),
        (
            "cell (m) { area : 1; pin (Y) { direction : output; function : 1; } }".into(),
            "neither a gate",
        ),
        (small_inverter("n", "").replace("area : 1;", "area : 1e308;"), "no area from"),
    ];
    scratch.write("more.lib", with_cell(&cells.iter().map(|it| &*it.0).collect::<String>()));
    let report = measure(&scratch, "more.lib");
    assert_eq!(report["cell_counts"], json!({"dff": 2, "inv": 1, "nand2": 1}));
    for (name, (_, reason)) in ('a'..).zip(cells) {
        let found = &report["unused_cells"][name.to_string()];
        assert!(found.as_str().is_some_and(|it| it.contains(reason)), "{name}: {found}");
    }
}

#[test]
fn an_enable_and_an_unused_reset_are_mapped_as_the_manual_says() {
    let scratch = Folder::with(&CORE.replace("clk) {p, q}", "clk) if (!rst) {p, q}"));
    let plain = TINY[TINY.find("cell (dff)").unwrap()..].trim_end().trim_end_matches('}');
    let with_pin = |name: &str, next_state: &str| {
        let cell =
            plain.replace("(dff)", &format!("({name})")).replace("next_state : \"D\";", next_state);
        cell.replace("pin (D)", "pin (E) { direction : input; capacitance : 1; } pin (D)")
    };
    let enabled = with_pin("enabled", "next_state : \"(D E) + (S E')\";");
    scratch.write(
        "more.lib",
        with_cell(&(enabled + &with_pin("cleared", "next_state : D; clear : E';"))),
    );
    let report = measure(&scratch, "more.lib");
    assert_eq!(report["cell_counts"]["enabled"], 2);
    assert!(!scratch.text("timed.v").contains("enabled"));

    let report = measure(&scratch, "more.lib --dont-use enabled --dont-use dff");
    assert_eq!(report["cell_counts"]["cleared"], 2);
    assert!(scratch.text("netlist.v").contains(".E(1'h1)"));
}

/// Yosys by itself takes any flip-flop that does not invert, before the smallest one that does.
#[test]
fn the_flip_flop_that_the_report_names_is_the_cheapest_and_is_the_one_in_the_netlists() {
    let scratch = Folder::with(CORE);
    let plain = TINY[TINY.find("cell (dff)").unwrap()..].trim_end().trim_end_matches('}');
    // The plain flip-flop's area is 20, and an inverter's is 2.
    for (area, expected) in [(17, "inverting"), (19, "dff")] {
        let inverting = plain.replace("(dff)", "(inverting)").replace("\"S\"", "\"SN\"");
        scratch.write("more.lib", with_cell(&inverting.replace("20;", &format!("{area};"))));
        let report = measure(&scratch, "more.lib");
        assert_eq!(report["flip_flop"]["name"], expected);
        assert_eq!(report["cell_counts"][expected], 2, "{report}");
        assert_eq!(scratch.text("timed.v").matches(&format!("  {expected} ")).count(), 2);
    }
}

#[test]
fn dont_use_leaves_out_the_cells_that_match() {
    let scratch = Folder::with(CORE);
    let cells = small_inverter("inv_x0", "dont_use : false;")
        + &small_inverter("\"1.inv-b\"", "").replace("area : 1", "area : 1.5");
    scratch.write("more.lib", with_cell(&cells));
    for (options, inverter) in [
        ("", "inv_x0"),
        ("--dont-use *_x?", "1.inv-b"),
        ("--dont-use *_x? --dont-use [0-9]*", "inv"),
    ] {
        let report = measure(&scratch, &format!("more.lib {options}"));
        assert_eq!(report["cell_counts"][inverter], 1, "{report}");
        assert_eq!(scratch.text("timed.v").contains("inv_x0"), options.is_empty());
    }
    scratch.refuses(
        "tiny.lib --dont-use nand*",
        &["no usable two-input NAND", "nand2: it matches nand*"],
    );
    scratch.refuses("tiny.lib --dont-use inv", &["no usable inverter"]);
    scratch.refuses("tiny.lib --dont-use buf", &["third kind of gate"]);
}

#[test]
fn the_limit_is_1_gib_after_unpacking() {
    let scratch = Folder::with(CORE);
    scratch.write("large.lib", format!("/*{}*/{TINY}", " ".repeat(65 << 20)));
    assert_eq!(measure(&scratch, "large.lib")["library"], "tiny");
    // Members of a gzip file follow each other, so this one unpacks to 1,025 MiB.
    let make = "truncate -s 1025M huge.lib; head -c 1M /dev/zero | gzip > one; yes one | head -1025 | xargs cat > bomb.gz";
    scratch.shell(make);
    for file in ["huge.lib", "bomb.gz"] {
        scratch.refuses(file, &[file, "limit of 1 GiB"]);
    }
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn anything_else_is_refused_with_its_file_line_and_cause() {
        let scratch = Folder::with(CORE);
        for (text, words) in [
            (String::new(), "line 1: it is not a Liberty library"),
            ("\n\rmodule a (b); endmodule".into(), "line 3: it is not a Liberty library"),
            (
                tiny_with("!(A&B)", "!(A&&B)"),
                "line 65: nand2 has the function \"!(A&&B)\", which is no Boolean",
            ),
            (
                tiny_with("cell (buf)", "cell buf").replace('\n', "\r"),
                "line 41: `:` or `(` is missing after \"cell\"",
            ),
            (tiny_with("cell (buf)", "cell (buf").replace('\n', "\r\n"), "line 41: `)` is missing"),
            (
                TINY[..TINY.find("area : 4").unwrap()].into(),
                "line 59: the file ends inside this cell group",
            ),
            (TINY.to_owned() + "}", "line 120: this follows the `}` that closes the library"),
            ("library (l) {\n/* }".into(), "line 2: the file ends inside this comment"),
            ("library (l) {\na : \"b }".into(), "line 2: the file ends inside this string"),
            (
                with_cell(&"a () {".repeat(100_000)),
                "line 2: groups or included files are nested too deeply",
            ),
            (with_cell("include_file (none.inc);"), "none.inc: No such file"),
            ("BZh91AY".into(), "not with gzip"),
        ] {
            scratch.write("bad.lib", text);
            scratch.refuses("bad.lib", &["bad.lib: ", words]);
        }
        scratch.write("bad.lib", with_cell("include_file (loop.inc);"));
        scratch.write("loop.inc", "include_file (loop.inc);");
        scratch.refuses("bad.lib", &["loop.inc: line 1", "nested too deeply"]);
        scratch.shell("gzip < tiny.lib | head -c 500 > cut.lib.gz");
        scratch.refuses("cut.lib.gz", &["cut.lib.gz: its gzip data is damaged"]);
    }

    #[test]
    fn an_error_shows_only_the_start_of_a_long_text() {
        let (scratch, long) = (Folder::with(CORE), "A&".repeat(100_000));
        for text in [
            tiny_with("!(A&B)", &long),
            with_cell(&format!("{long} }}")),
            with_cell(&format!("include_file ({long});")),
        ] {
            scratch.write("bad.lib", text);
            let error = scratch.refuses("bad.lib", &["A&A&A"]);
            assert!(error.len() < 400, "{error:.1000}");
        }
    }
}
