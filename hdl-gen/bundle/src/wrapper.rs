//! The wrappers that put a core on a processor's bus.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString};

use crate::error::{Error, refusal};
use crate::ports::Port;

/// A processor bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, Display, EnumString)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case", parse_err_ty = Error, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum Wrapper {
    /// AXI4-Lite.
    AxiLite,
    /// Classic Wishbone B4.
    Wishbone,
}

fn unknown(name: &str) -> Error {
    refusal("--wrapper", format!("{name:?} is unknown; use axi-lite or wishbone"))
}

impl Wrapper {
    /// The name of the module that it puts around the core `top`.
    pub fn module(self, top: &str) -> String {
        match self {
            Self::AxiLite => format!("{top}_axil"),
            Self::Wishbone => format!("{top}_wb"),
        }
    }

    /// That module's ports, in the order in which its Verilog declares them.
    pub fn ports(self) -> Vec<Port> {
        let (input, output) = (Port::input, Port::output);
        let mut ports = vec![input("clk", 1), input("rst", 1), output("irq", 1)];
        match self {
            Self::AxiLite => ports.extend([
                input("s_axil_awaddr", 12),
                input("s_axil_awprot", 3),
                input("s_axil_awvalid", 1),
                output("s_axil_awready", 1),
                input("s_axil_wdata", 32),
                input("s_axil_wstrb", 4),
                input("s_axil_wvalid", 1),
                output("s_axil_wready", 1),
                output("s_axil_bresp", 2),
                output("s_axil_bvalid", 1),
                input("s_axil_bready", 1),
                input("s_axil_araddr", 12),
                input("s_axil_arprot", 3),
                input("s_axil_arvalid", 1),
                output("s_axil_arready", 1),
                output("s_axil_rdata", 32),
                output("s_axil_rresp", 2),
                output("s_axil_rvalid", 1),
                input("s_axil_rready", 1),
            ]),
            Self::Wishbone => ports.extend([
                input("wb_cyc_i", 1),
                input("wb_stb_i", 1),
                input("wb_we_i", 1),
                input("wb_adr_i", 12),
                input("wb_sel_i", 4),
                input("wb_dat_i", 32),
                output("wb_dat_o", 32),
                output("wb_ack_o", 1),
                output("wb_err_o", 1),
            ]),
        }
        ports
    }
}

/// A [`Wrapper`] for our own crates. It is exhaustive, so the compiler names each place that a new bus needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant is a `Wrapper`")]
pub enum Bus {
    AxiLite,
    Wishbone,
}

impl Bus {
    /// The bus that a wrapper serves.
    pub fn of(wrapper: Wrapper) -> Self {
        match wrapper {
            Wrapper::AxiLite => Self::AxiLite,
            Wrapper::Wishbone => Self::Wishbone,
        }
    }
}

/// The version of a wrapper's registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Registers {
    /// They have no KIND, and CONTROL cannot be read.
    Version1,
    /// They are as the manual gives them.
    Version2,
}

/// The modules that put a generated core on a processor's bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Peripheral {
    /// The processor's bus.
    pub wrapper: Wrapper,
    /// What the processor finds there.
    pub registers: Registers,
}
