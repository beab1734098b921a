//! Reads a bundle's Verilog through Yosys.

mod ambiguity;
mod cells;
mod ecp5;
mod flatten;

use std::fs;

use mqqsig_bundle::Port;
use mqqsig_frontend::{escaped_path, without_memories};
use mqqsig_toolchain::WorkDir;
use mqqsig_toolchain::verilog::Verilog;

pub(super) use self::flatten::instantiate;
use super::Stop;
pub(super) use mqqsig_toolchain::json::Design;
use mqqsig_toolchain::json::read_json;

/// The top module gets this name, whatever the bundle calls it. No name of the user's may start with `$`.
pub(super) const CORE: &str = "$mqqsig.core";

/// The file that gets the modules which are proved one at a time, with all their names.
pub(super) const STAGES: &str = "stages.json";

/// The file that gets a design of the proof's own.
pub(super) const BESIDE: &str = "beside.json";

/// The file that lists each name in the Verilog that starts with `$`. Yosys's JSON does not
/// distinguish such names from Yosys's own.
const DOLLARS: &str = "dollars.txt";

/// Writes the netlist that `ambiguity` checks, from a copy of the design.
///
/// Yosys merges the two sides of an assignment, which loses a driver, so each assignment to a named
/// wire becomes a cell. It is an inverter, because `opt_clean` would remove a buffer, such as slang's `$buf`. The wires that
/// fill a ROM go first, since a large one has millions and `insbuf` would log each. Every instance is
/// kept, since one that seems unused may be a second driver. The last list is of the registers that have an
/// asynchronous reset.
const WRITE_DRIVERS: &str = "proc -norom -noopt
design -push-copy
delete w:$*memwr$* t:$memwr* %m %d
simplemap t:$buf
insbuf -buf $_NOT_ A Y w:* w:$* %d
setattr -set keep 1 t:$_NOT_ t:$paramod* c:* t:$* %d
opt_clean -purge
write_json written.json
select -write asynchronous.txt t:$adff t:$aldff t:$dffsr %u %u %co:+[Q] w:* %i
design -pop";

/// The form of the core that a proof is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form<'a> {
    /// The Verilog as written, with each `x` left free and no reliance on initial values.
    /// `allow_primitives` lets it instantiate the ECP5's cells without defining them.
    Verilog { allow_primitives: bool },
    /// The netlist that Yosys makes of it for an ECP5.
    Mapped,
    /// The Verilog of a bus wrapper, with this module in the place of the one that has its name.
    Wrapper { core: &'a str },
}

/// Returns the core's modules. The top module's `instances` go into [`STAGES`].
///
/// The commands `beside` read a design of the proof's own into [`BESIDE`], which saves a start of Yosys.
pub(super) fn design(
    work: &WorkDir,
    verilog: &Verilog,
    form: Form,
    instances: &[&str],
    beside: Option<&str>,
) -> Result<Design, Stop> {
    if let Some(name) = escaped_path(verilog) {
        return Err(ambiguity::leads_elsewhere(&name));
    }
    let verilog = &without_memories(verilog);
    work.stage(verilog)?;
    let top = &verilog.top;
    let (mut replace, mut keep_stages) = (String::new(), String::new());
    if let Form::Wrapper { core } = form {
        work.write("core.v", core)?;
        // The real core is elaborated first, so its own ports decide what each connection means.
        replace = format!("read_verilog -overwrite core.v\nhierarchy -check -top {top}");
        keep_stages = format!("write_json {STAGES}");
    } else if form != Form::Mapped && !instances.is_empty() {
        let others: String = instances.iter().map(|name| format!(" {CORE}/c:{name} %d")).collect();
        keep_stages = format!(
            "design -push-copy\ndelete {CORE}/c:*{others}\nhierarchy -top {CORE}\n\
             write_json {STAGES}\ndesign -pop"
        );
    }
    let check = match form {
        Form::Verilog { allow_primitives: false } | Form::Wrapper { .. } => "-check",
        _ => "",
    };
    let elaborate = match form {
        Form::Verilog { .. } | Form::Wrapper { .. } => WRITE_DRIVERS,
        Form::Mapped => {
            &format!("synth_ecp5 -nowidelut -top {CORE}\ndelete =A:blackbox =A:whitebox")
        }
    };
    let script = [
        &verilog.yosys_command(),
        &format!("hierarchy {check} -top {top}"),
        &replace,
        &format!("select -write {DOLLARS} =\\\\$* =*/\\\\$*"),
        &format!("rename -top {CORE}"),
        elaborate,
        &keep_stages,
        &lowering("design.json", instances),
        // The proof's own design starts afresh, with none of the core's modules or macros.
        &beside.map_or(String::new(), |commands| {
            format!("design -reset\nverilog_defines -reset\n{commands}\n{}", lowering(BESIDE, &[]))
        }),
    ];
    // A ROM's file may have a computed name that leads out of the folder, where the cache would miss a change to it.
    let reads_files =
        verilog.sources.iter().any(|file| file.text.windows(8).any(|it| it == b"$readmem"));
    let script = script.join("\n");
    let ended = if reads_files { work.yosys(&script) } else { work.cached_yosys(&script) };
    let dollars = fs::read(work.path().join(DOLLARS)).unwrap_or_default();
    if let Some(name) = String::from_utf8_lossy(&dollars).lines().next() {
        let name = name.escape_debug();
        return Err(Stop::gave_up(format!("{name} has a name that could be one of Yosys's own")));
    }
    ambiguity::check_log(&ended?)?;
    if form != Form::Mapped {
        ambiguity::check(&read_json(&work.path().join("written.json"))?, verilog.reader)?;
        ambiguity::check_resets(&work.path().join("asynchronous.txt"), top)?;
    }
    Ok(read_json(&work.path().join("design.json"))?)
}

/// Commands that leave only the cells which [`instantiate`] knows, and write them to `file`.
///
/// A RAM of the top module's `stages` may have millions of bits, and only its wiring is needed here. So it stays
/// whole if it has two plain ports.
fn lowering(file: &str, stages: &[&str]) -> String {
    let instances: String = stages.iter().map(|name| format!(" {CORE}/c:{name}")).collect();
    // No stage is seven modules deep.
    let whole = format!("{instances} %% %M %s %s %s %s %s %s r:WR_PORTS=1 %i r:RD_PORTS=1 %i");
    let keep_whole =
        if stages.is_empty() { String::new() } else { format!("select -set whole{whole}") };
    let small_rams =
        format!("t:$mem_v2 r:WR_PORTS>0 %i{}", if stages.is_empty() { "" } else { " @whole %d" });
    let word_cells = cells::WORD_CELLS.map(|kind| format!("t:{kind} %d")).join(" ");
    let commands = [
        // Without `-noopt`, `proc` would take two `x` values to be equal.
        "proc -norom -noopt",
        "opt_clean -purge",
        "memory_collect",
        &keep_whole,
        // Without this, an address beyond the end of a RAM would wrap round instead of reading `x`.
        &format!("memory_memx {small_rams}"),
        &format!("memory_map {small_rams}"),
        // `techmap` would choose a value for a constant `x` that is shifted.
        "setundef -anyseq t:$sh[lr] t:$ssh[lr] t:$shift %% %m",
        &format!("techmap t:$* {word_cells}"),
        // A multiplier leaves adders that the selection above did not include.
        "techmap t:$fa t:$alu",
        "opt_clean -purge",
        &format!("write_json {file}\n"),
    ];
    commands.join("\n")
}

/// The first of these ports that a module lacks or has in another shape, in words.
pub(super) fn missing_port(design: &Design, module: &str, wanted: &[Port]) -> Option<String> {
    let direction = |port: &Port| if port.is_input { "input" } else { "output" };
    let is_there = |port: &Port| {
        let found = design.modules.get(module).and_then(|it| it.ports.get(&port.name));
        found.is_some_and(|it| it.direction == direction(port) && it.bits.len() == port.width)
    };
    let port = wanted.iter().find(|port| !is_there(port))?;
    Some(format!("{}-bit {} {}", port.width, direction(port), port.name))
}
