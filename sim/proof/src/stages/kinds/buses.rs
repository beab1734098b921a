//! The wrappers that put a core on a processor's bus.

use mqqsig_bundle::{CoreSpec, KeySource};
use mqqsig_model::Profile;

use super::{Parameter, Place, ports};
use crate::stages::stage::Stage;

const WRAPS: &str =
    "with any master it keeps the bus's rules, answers on time, and has the manual's registers";

impl Place<'_> {
    pub(super) fn axi_lite(self) -> Stage {
        self.wrapper(
            "axil",
            "irq> s_axil_awaddr:12 s_axil_awprot:3 s_axil_awvalid s_axil_awready> \
                 s_axil_wdata:32 s_axil_wstrb:4 s_axil_wvalid s_axil_wready> \
                 s_axil_bresp:2> s_axil_bvalid> s_axil_bready \
                 s_axil_araddr:12 s_axil_arprot:3 s_axil_arvalid s_axil_arready> \
                 s_axil_rdata:32> s_axil_rresp:2> s_axil_rvalid> s_axil_rready",
        )
    }

    pub(super) fn wishbone(self) -> Stage {
        self.wrapper(
            "wb",
            "irq> wb_cyc_i wb_stb_i wb_we_i wb_adr_i:12 wb_sel_i:4 wb_dat_i:32 \
                 wb_dat_o:32> wb_ack_o> wb_err_o>",
        )
    }

    fn wrapper(self, name: &'static str, list: &str) -> Stage {
        Stage {
            inner: Some(self.given),
            other_ports: ports(list),
            parameters: registers(self.spec).into(),
            modules: &["peripheral", "registers", ""],
            // An access is decoded a clock before it is served.
            depth: 2,
            has_search: true,
            ..self.module(name, WRAPS)
        }
    }
}

/// The parameters of `registers.sv`, as docs/wrappers.md gives them.
fn registers(spec: &CoreSpec) -> [Parameter; 5] {
    let bytes = spec.params.bytes();
    let fingerprint = if spec.key().is_built_in() { &spec.fingerprint[..4] } else { &[] };
    let id = fingerprint.iter().rfold(0, |id, &byte| id << 8 | usize::from(byte));
    let [verifies, takes_messages, holds_key, is_supercop] = [
        !spec.signs(),
        spec.takes_messages(),
        spec.key() == KeySource::Memory,
        spec.params.profile() == Profile::Supercop,
    ]
    .map(usize::from);
    [
        ("ID", id),
        ("KIND", bytes << 8 | is_supercop << 3 | holds_key << 2 | takes_messages << 1 | verifies),
        ("MESSAGES", takes_messages),
        ("FRAME_BYTES", (verifies + 1 - takes_messages) * bytes),
        ("KEY_BYTES", holds_key * spec.params.secret_key_bytes()),
    ]
}
