//! Which files a folder's core is made of, and which folders are refused. These run Verilator.
#![allow(clippy::unwrap_used)]

use std::fs;

use mqqsig_bundle::adopt::Settings;
use mqqsig_frontend::{Found, View, find};
use tempfile::TempDir;

struct Folder {
    dir: TempDir,
    settings: Settings,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self { dir: TempDir::new().unwrap(), settings: Settings::default() };
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        let path = self.dir.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn find(&self, view: View) -> Result<Found, String> {
        find("top", self.dir.path(), &self.settings, view).map_err(|error| error.to_string())
    }

    /// The sources, a `+`, and the headers.
    #[track_caller]
    fn takes(&self) -> String {
        let Found { sources, headers, .. } = self.find(View::Simulation).unwrap();
        format!("{} + {}", sources.join(" "), headers.join(" ")).trim_end_matches(" + ").into()
    }

    #[track_caller]
    fn text(&self, view: View) -> String {
        String::from_utf8_lossy(&self.find(view).unwrap().design.sources[0].text).into()
    }

    #[track_caller]
    fn refuses(&self, words: &[&str]) {
        let error = self.find(View::Simulation).err().expect("it is refused");
        assert!(words.iter().all(|word| error.contains(word)), "{words:?}: {error}");
    }
}

#[test]
fn only_what_the_top_module_needs_is_taken_and_each_after_what_it_needs() {
    let folder = Folder::with(&[
        (
            "a_top.sv",
            "`include \"inner.v\"\nmodule top import sizes::*; (bus.in b); part #(`ON) p (); endmodule",
        ),
        ("bench.v", "`define ON 0\nmodule bench; top t (); endmodule"),
        ("bus.sv", "interface bus; logic a; modport in (input a); endinterface"),
        ("inner.v", "module inner; leaf l (); endmodule"),
        ("leaf.v", "module leaf; endmodule"),
        ("macros.v", "`define ON 1"),
        ("rtl/part.v", "module automatic part #(P = 0); inner i (); endmodule"),
        ("sizes.sv", "package sizes; localparam W = words::N; endpackage"),
        ("words.sv", "package words; localparam N = 8; endpackage"),
    ]);
    let taken = folder.takes();
    assert_eq!(taken, "macros.v rtl/part.v bus.sv leaf.v words.sv sizes.sv a_top.sv + inner.v");
}

#[test]
fn a_name_that_only_looks_like_a_modules_or_a_macros_changes_nothing() {
    let top = "module top (input fifo); // ram r ();\n wire ram = \"uart u ();\"; part uart (.fifo(fifo));
        `ifdef NEVER\n ram r ();\n`include \"nowhere.vh\"\n`endif\n localparam WIDTH = 1; endmodule";
    let folder = Folder::with(&[
        ("top.v", top),
        ("part.v", "module part (input fifo); endmodule"),
        (
            "old.v",
            "// module top;\n`ifdef OLD\nmodule top; endmodule\n`define NEVER\n`endif\n/* `define NEVER */",
        ),
        ("lib/debug.v", "`define NEVER\nmodule debug;\n`ifdef NEVER\n`endif\nendmodule"),
        ("lib/width.v", "`define WIDTH 2"),
        ("lib/a/fifo.v", "module fifo; endmodule module ram; endmodule"),
        ("lib/b/fifo.v", "module fifo (a); nonsense; endmodule module uart; `UNDEFINED endmodule"),
        ("lib/open_comment.v", "module ram; /* open"),
        ("lib/open_ifdef.v", "`ifdef A\nmodule uart;"),
        ("lib/stray.v", "`endif\n`include \"uvm_macros.svh\"\n`error \"no\"\n\0\u{ff}"),
    ]);
    assert_eq!(folder.takes(), "part.v top.v");
}

#[test]
fn two_files_that_declare_a_needed_name_are_refused_until_a_list_chooses() {
    let (top, part) = ("module top; part p (); endmodule", "module part; wire one; endmodule");
    let mut folder = Folder::with(&[
        ("top.v", top),
        ("part.v", part),
        ("backup/part.v", &format!("// a copy\n{part}")),
    ]);
    assert_eq!(folder.takes(), "backup/part.v top.v");
    folder.write("part.v", "module part; wire other; endmodule");
    folder.refuses(&["both backup/part.v and part.v declare part", "--file-list"]);

    folder.settings.file_list = Some("files.f".into());
    folder.write("files.f", "top.v part.v top.v");
    assert_eq!(folder.takes(), "top.v part.v");
    folder.write("files.f", "top.v part.v backup/part.v");
    folder.refuses(&["both part.v and backup/part.v declare part"]);
    folder.write("files.f", "part.v");
    folder.refuses(&["no file of the list has the module top; they have part"]);

    Folder::with(&[("top.v", "module top; endmodule\nmodule top; wire a; endmodule")])
        .refuses(&["top.v: it declares top twice"]);
    let helper = "module helper; endmodule";
    Folder::with(&[("top.v", &format!("{top} {helper}")), ("part.v", &format!("{part} {helper}"))])
        .refuses(&["declare helper"]);
}

#[test]
fn a_macro_that_may_or_may_not_reach_a_source_is_refused() {
    let part = "module part;\n`ifdef FAST\nwire fast;\n`endif\nendmodule";
    let top = "module top; part p (); endmodule";
    for (file, text) in [
        ("config.v", "`define FAST"),
        ("config.vh", "`ifndef CONFIG\n`define CONFIG\n`define FAST\n`endif"),
        ("defs.v", "`define FAST\nmodule unused; endmodule"),
        ("top.v", &format!("`define FAST\n{top}")),
    ] {
        let mut folder = Folder::with(&[("top.v", top), ("part.v", part), (file, text)]);
        folder.refuses(&[
            &format!("{file} defines FAST, so part.v is one circuit"),
            "--file-list",
            "--define",
        ]);
        folder.settings.defines.insert("FAST".into(), "1".into());
        assert!(folder.text(View::Simulation).contains("wire fast"), "{file}");
    }

    let default = "`ifndef W\n`define W 8\n`endif\nmodule top; wire [`W:0] a; endmodule";
    assert_eq!(Folder::with(&[("top.v", default), ("w.v", "`define W 8")]).takes(), "top.v");
    Folder::with(&[("top.v", default), ("w.v", "`define W 9")]).refuses(&["w.v defines W"]);

    let mut undone = Folder::with(&[
        ("top.v", "module top; part p ();\n`ifdef FAST\nwire fast;\n`endif\nendmodule"),
        ("part.v", "module part; endmodule\n`undef FAST"),
    ]);
    undone.settings.defines.insert("FAST".into(), "1".into());
    undone.refuses(&["leave behind change top.v", "--file-list"]);
}

#[test]
fn a_macro_that_a_source_cannot_do_without_brings_its_file_first() {
    let part = "module part; wire [`W:0] a;\n`ifdef FAST\nwire fast;\n`endif\nendmodule";
    let folder = Folder::with(&[
        ("top.v", "`include \"defs.vh\"\nmodule top; part p (); endmodule"),
        ("part.v", part),
        ("defs.vh", "`define W 8\n`define FAST"),
        ("lib/own.v", "`define W 3\nmodule own; wire [`W:0] a; endmodule"),
    ]);
    assert_eq!(folder.takes(), "top.v part.v + defs.vh");
    assert!(folder.text(View::Simulation).contains("wire fast"));
    folder.write("wide.v", "`define W 16");
    folder.refuses(&["part.v needs the macro W, and defs.vh and wide.v define it differently"]);
}

#[test]
fn a_header_is_found_anywhere_in_the_folder_unless_two_could_be_meant() {
    let top =
        "`define NAME(x) `\"x.vh`\"\n`include `NAME(defs)\nmodule top; wire [`W:0] a; endmodule";
    let mut folder =
        Folder::with(&[("my rtl/top.v", top), ("include/defs.vh", "`include \"../more/w.inc\"")]);
    folder.refuses(&["include/defs.vh: there is no file \"../more/w.inc\"", "--include-dir"]);
    let utf16: Vec<_> =
        "\u{feff}`define W 7\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("more/w.inc", utf16);
    assert_eq!(folder.takes(), "my rtl/top.v + include/defs.vh more/w.inc");

    folder.write("other/defs.vh", "`include \"w.inc\"");
    folder.refuses(&["\"defs.vh\" could mean include/defs.vh or other/defs.vh", "--include-dir"]);
    folder.settings.include_dirs.push("other".into());
    assert_eq!(folder.takes(), "my rtl/top.v + other/defs.vh more/w.inc");
    assert!(folder.text(View::Simulation).contains("[7:0]"));
}

#[cfg(unix)]
#[test]
fn links_and_large_netlists_do_no_harm() {
    let outside = Folder::with(&[("lib/part.v", "module part; big b (); endmodule")]);
    let folder = Folder::with(&[("top.v", "module top; part p (); endmodule")]);
    let link = |to: &std::path::Path, name: &str| {
        std::os::unix::fs::symlink(to, folder.dir.path().join(name)).unwrap()
    };
    link(&outside.dir.path().join("lib"), "lib");
    [("top.v", "again.v"), ("gone.v", "broken.v"), (".", "circle"), ("..", "up"), ("/", "all")]
        .iter()
        .for_each(|(to, name)| link(to.as_ref(), name));
    let gates = |name: &str, lines: usize| {
        format!(
            "module {name};\n{}endmodule\n",
            "  // LUT4 _1_ (.A(a), .B(b), .Z(z));\n".repeat(lines)
        )
    };
    folder.write("big.v", gates("big", 10_000));
    folder.write("build/netlist.v", gates("other", 2_000_000));
    assert_eq!(folder.takes(), "big.v lib/part.v top.v");
    folder.write("build/netlist.v", gates("top", 2_000_000));
    folder.refuses(&["both build/netlist.v and top.v declare top"]);
}

#[test]
fn a_chain_of_a_thousand_files_is_found() {
    let folder = Folder::with(&[
        ("top.v", "module top; m0 m (); endmodule"),
        ("end.v", "module m1000; endmodule"),
    ]);
    (0..1000).for_each(|k| {
        folder.write(&format!("f{k}.v"), format!("module m{k}; m{} m (); endmodule", k + 1))
    });
    assert_eq!(folder.find(View::Simulation).unwrap().sources.len(), 1002);
}

#[test]
fn an_error_names_the_users_own_path_and_shows_no_literal() {
    let folder = Folder::with(&[("top.v", "module top; import a::*; endmodule")]);
    folder.write("my rtl/pkg/a.sv", "package a;\n\nlocalparam K = 8'h5dae2223b003;\nendpackage");
    let error = folder.find(View::Simulation).err().unwrap();
    assert!(
        error.contains("my rtl/pkg/a.sv:3:")
            && !error.contains("5dae")
            && !error.contains("mqqsig/1"),
        "{error}"
    );
}

#[test]
fn each_view_has_its_own_macros_and_so_its_own_sources() {
    let folder = Folder::with(&[
        (
            "top.v",
            "module top;\n`ifdef SYNTHESIS\nreal_one r ();\n`endif\n`ifdef VERILATOR\nmodel m ();\n`endif\nendmodule",
        ),
        ("real.v", "module real_one; endmodule"),
        ("model.v", "module model; endmodule"),
    ]);
    assert_eq!(folder.takes(), "model.v top.v");
    assert_eq!(folder.find(View::Synthesis).unwrap().sources, ["real.v", "top.v"]);
}
