//! The circuit around a signer, in rust_hdl:
//!
//! ```text
//! rx → Receiver → Inbox → Deframer → Server (the core) → Framer → Transmitter → tx
//! ```
//!
//! rust_hdl copies an `update` into Verilog token by token, so comparisons are in parentheses
//! wherever the two languages' precedence could differ, and named values are `Constant` fields.

mod crc;
mod deframer;
mod framer;
mod inbox;
mod server;
mod top;
mod uart;

use mqqsig_constraints::board::Board;
use mqqsig_hdl::block::Core;
use rust_hdl_core::prelude::*;

use self::server::Server;
use self::top::{Buttonless, Top};
use crate::Identity;

/// The top module's name.
pub const TOP: &str = "mqqsig_board";

/// The top module and all below it, the signer included.
pub fn verilog(board: Board, signer: Core<8, 8>, identity: &Identity) -> String {
    let top = Top::new(board, Server::new(signer, &identity.to_payload()));
    if board.button().is_some() { write(top) } else { write(Buttonless::new(top)) }
}

/// As rust_hdl's `generate_verilog`, which would name the module `top`.
fn write(mut top: impl Block) -> String {
    top.connect_all();
    check_all(&top).expect("the shell's wiring is the same for every key");
    let mut modules = ModuleDefines::default();
    top.accept(TOP, &mut modules);
    modules.defines()
}

fn byte(value: u8) -> Constant<Bits<8>> {
    Constant::new(value.to_bits())
}
