//! Verilog in, a shared library out: Verilator, then the C++ compiler, cached by content.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use mqqsig_toolchain::verilog::{File, PARAMETERS, Verilog};
use mqqsig_toolchain::{CXX, Error as ToolError, VERILATOR, WorkDir, cached, locate};

use crate::Error;

const SHIM: &str = include_str!("../cpp/shim.cpp");
const HOOKS: &str = include_str!("../cpp/hooks.h");
const MODEL: &str = include_str!("../cpp/model.h");
/// With `HOOKS`, the headers that every model needs. Reading them takes longer than compiling a small core, so they are
/// precompiled. A compiler that cannot use the result reads them as text.
const HEADERS: [&str; 7] = [
    "atomic",
    "map",
    "optional",
    "stdexcept",
    "verilated.h",
    "verilated_threads.h",
    "verilated_vcd_c.h",
];
const RUNTIME: [&str; 3] = ["verilated.cpp", "verilated_threads.cpp", "verilated_vcd_c.cpp"];

/// Lint never stops an edited core, and whatever is not reset or driven is random. Only some releases
/// check assertions unless they are asked to.
/// Wide values stay whole, since a ROM copied word by word takes the compiler ten times as long.
/// Many releases, 5.006 among them, get trees of XORs wrong when they optimise them. Today's cores
/// avoid the form that 5.006 fails on, but an edited core or one from an earlier release may not.
const OPTIONS: &str = "--cc --prefix Vcore --Mdir obj --no-timing --assert -Wno-fatal -Wno-lint -Wno-style \
    --x-assign unique --x-initial unique --timescale-override 1ns/1ps --output-split-cfuncs 500 --expand-limit 4 \
    -fno-const-bit-op-tree";
/// Loops compile fastest if they stay rolled. But Verilator must unroll one that writes a memory.
const ROLLED: &str = "--unroll-stmts 200";
const UNROLLED: &str = "--unroll-stmts 1000000 --unroll-count 4096";
const TOP_INTERFACE: &str = "Interfaced port on top level module";
const TRACE: &str = "--trace --trace-max-width 512";

/// Symbols are hidden so that many models can live in one process.
const COMPILER: &str = "-std=gnu++17 -w -fPIC -fvisibility=hidden -pthread";

/// Compiles a design for [`Simulator::open`](crate::Simulator::open), and gives the library's path.
pub fn verilate(design: &Verilog, trace: bool) -> Result<PathBuf, Error> {
    let verilator = locate(VERILATOR)?;
    let tools = format!("{} {} {COMPILER}", verilator.identity(), locate(CXX)?.identity());
    let flags = format!("{OPTIONS} {}", if trace { TRACE } else { "" });
    let (table, text) = (file_table(design), design.key());
    let all_flags = format!("{flags} {ROLLED} {UNROLLED}");
    let ours = [HOOKS, MODEL, SHIM].concat();
    let key = [tools.as_bytes(), all_flags.as_bytes(), ours.as_bytes(), table.as_bytes(), &text];

    let entry = cached("simulator", &key, |work| -> Result<(), Error> {
        let files = work.stage(design)?;
        let top = ["-f", PARAMETERS, "--top-module", &design.top];
        let args: Vec<_> = flags.split_whitespace().chain(top).chain(files).collect();
        let run = |loops: &str| {
            work.run(VERILATOR, &loops.split(' ').chain(args.iter().copied()).collect::<Vec<_>>())
        };
        match run(ROLLED) {
            Err(ToolError::Failed { lines, .. }) if lines.concat().contains("BLKLOOPINIT") => {
                run(UNROLLED)?
            }
            Err(ToolError::Failed { lines, .. }) if lines.concat().contains(TOP_INTERFACE) => {
                return Err(Error::OddPort("a port that is an interface".into()));
            }
            outcome => outcome?,
        };

        let include = verilator.verilator_root()?.join("include");
        let headers = HOOKS.to_owned() + &includes(HEADERS);
        let runtime =
            cached("verilator-runtime", &[tools.as_bytes(), headers.as_bytes()], |work| {
                work.write("runtime.cpp", HOOKS.to_owned() + &includes(RUNTIME))?;
                work.write("headers.h", &headers)?;
                compile(work, &include, "-O1 -c runtime.cpp", None)?;
                compile(work, &include, "-O1 -x c++-header headers.h -o headers.h.gch", None)
            })?;
        work.write("files.inc", &table)?;
        write_unit(work, trace)?;
        compile(work, &include, "-O1 -shared -o core.so core.cpp", Some(&runtime))?;

        // Only the library is worth its room in the cache.
        for path in listing(work.path())?.iter().filter(|path| !path.ends_with("core.so")) {
            let removed = if path.is_dir() {
                std::fs::remove_dir_all(path)
            } else {
                std::fs::remove_file(path)
            };
            removed.map_err(ToolError::at(path))?;
        }
        Ok(())
    })?;
    Ok(entry.join("core.so"))
}

fn compile(
    work: &WorkDir,
    include: &Path,
    job: &str,
    runtime: Option<&Path>,
) -> Result<(), ToolError> {
    let mut args: Vec<OsString> =
        COMPILER.split_whitespace().chain(job.split(' ')).map(Into::into).collect();
    if let Some(folder) = runtime {
        args.extend([folder.join("runtime.o").into(), "-I".into(), folder.into()]);
    }
    for folder in [Path::new("obj"), include, &include.join("vltstd")] {
        args.extend(["-I".into(), folder.into()]);
    }
    work.run(CXX, &args).map(drop)
}

fn includes(files: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    files.into_iter().map(|file| format!("#include \"{}\"\n", file.as_ref())).collect()
}

/// The entries of `named_files` in shim.cpp.
fn file_table(design: &Verilog) -> String {
    let Some(root) = &design.root else { return String::new() };
    let entry = |staged: &str, name: &[u8], text: &[u8]| {
        format!("{{\"{staged}\", {{{}, {}}}}},\n", c_string(name), c_string(text))
    };
    let file = |File { staged, name, text }: &File| entry(staged, name.as_bytes(), text);
    let folder = entry("", root.as_os_str().as_encoded_bytes(), b"");
    design.data.iter().map(file).chain([folder]).collect()
}

fn c_string(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.iter().map(|byte| format!("\\{byte:03o}")).collect::<String>())
}

fn listing(folder: &Path) -> Result<Vec<PathBuf>, ToolError> {
    let paths = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = paths.map_err(ToolError::at(folder))?;
    paths.sort();
    Ok(paths)
}

/// Gathers Verilator's files into one unit, since each unit spends a second on the headers.
/// Code that runs only once is not optimised.
fn write_unit(work: &WorkDir, trace: bool) -> Result<(), ToolError> {
    let header = work.path().join("obj/Vcore.h");
    let header = std::fs::read_to_string(&header).map_err(ToolError::at(&header))?;
    work.write("pins.inc", pins(&header))?;

    let folder = work.path().join("obj");
    let generated = listing(&folder)?;
    let names = generated
        .iter()
        .filter_map(|path| path.file_name()?.to_str())
        .filter(|name| name.ends_with(".cpp"));
    let (once, often): (Vec<_>, Vec<_>) =
        names.partition(|name| name.contains("__Slow") || name.contains("ConstPool"));
    let (often, once) = (includes(often), includes(once));
    let (plain, slow) = (
        "#pragma push_macro(\"while\")\n#undef while\n",
        "#pragma pop_macro(\"while\")\n#pragma GCC optimize(\"O0\")\n",
    );
    // As a flag, VM_TRACE would make GCC pass over the precompiled headers.
    let start = format!("#include \"headers.h\"\n#define VM_TRACE {}\n", u8::from(trace));
    let unit = [&start, MODEL, &often, plain, SHIM, slow, &once];
    work.write("core.cpp", unit.concat())
}

/// The list of the ports that Verilator's header declares, for shim.cpp.
fn pins(header: &str) -> String {
    let lines = header.lines().map(str::trim).skip_while(|line| *line != "// PORTS");
    let ports = lines.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("//"));
    let odd = |line: &str| {
        let name = line.rsplit('&').next()?.split([')', ',', ';']).next()?;
        Some(format!("ODD_PIN({name})\n"))
    };
    // An `inout` can be driven, but no core has one.
    let entries = |line: &str| match plain_pin(line) {
        Some(pin) if !line.starts_with("VL_INOUT") => [Some(pin), None],
        pin => [pin, odd(line)],
    };
    ports.flat_map(entries).flatten().collect()
}

/// Verilator declares a plain port as `VL_IN8(&clk,0,0);` or `VL_OUTW(&data,159,0,5);`.
fn plain_pin(line: &str) -> Option<String> {
    let (kind, arguments) =
        line.strip_suffix(");")?.split_once("(&").filter(|it| !it.0.ends_with('('))?;
    let mut arguments = arguments.split(',');
    let (name, mut bound) = (arguments.next()?, || arguments.next()?.parse::<i32>().ok());
    let (width, is_input) = (bound()?.abs_diff(bound()?) + 1, kind.starts_with("VL_IN"));
    (is_input || kind.starts_with("VL_OUT")).then(|| format!("PIN({name}, {width}, {is_input})\n"))
}
