//! The cells that Yosys hands to nextpnr, in Verilator with Yosys's own models of them.

use std::fs;
use std::path::Path;

use mqqsig_constraints::Family;
use mqqsig_hdl::Source;

use super::*;

fn walk_through_netlist(board: Board) {
    let key = SecretKey::from_seed(Params::default(), "alice");
    let folder = Design::new(&key, board, None).unwrap().netlist().unwrap().verilog().unwrap();
    let mut cells = with_includes(&folder, "cells_sim.v");
    if board.device().family() == Family::Ecp5 {
        // The last module is the block RAM, of which Yosys has only the ports and parameters.
        cells.insert_str(cells.rfind("endmodule").unwrap(), &block_ram());
    }
    let sources = [
        // Verilator 5.006 does not take default values on ports.
        Source::new("cells.v", format!("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n{cells}")),
        Source::new("netlist.v", with_includes(&folder, "netlist.v")),
    ];
    Bench { board, key, pins: Pins::new(board.spec(), &sources).unwrap() }.walk_through();
}

fn with_includes(folder: &Path, name: &str) -> String {
    let expand = |line: &str| match line.strip_prefix("`include ") {
        Some(name) => with_includes(folder, name.trim().trim_matches('"')),
        None => format!("{line}\n"),
    };
    fs::read_to_string(folder.join(name)).unwrap().lines().map(expand).collect()
}

/// The body of `DP16KD`: its single pins gathered into buses, and then its behaviour.
fn block_ram() -> String {
    let bus =
        |name: &str, width| Vec::from_iter((0..width).rev().map(|bit| format!("{name}{bit}")));
    let contents = Vec::from_iter((0..64).rev().map(|row| format!("INITVAL_{row:02X}")));
    let buses = [
        ("address_a", bus("ADA", 14)),
        ("address_b", bus("ADB", 14)),
        ("written", [bus("DIB", 18), bus("DIA", 18)].concat()),
        ("read", [bus("DOB", 18), bus("DOA", 18)].concat()),
        ("contents", contents),
    ];
    let defines = buses.map(|(name, pins)| format!("`define {name} {{{}}}\n", pins.join(", ")));
    defines.concat() + include_str!("dp16kd.vh")
}

#[test]
#[ignore = "synthesises a whole board, and simulates it cell by cell"]
fn ice40() {
    walk_through_netlist(Board::Icebreaker);
}

#[test]
#[ignore = "synthesises a whole board, and simulates it cell by cell"]
fn ecp5() {
    walk_through_netlist(Board::Ulx3s85f);
}
