//! The engines that hold no key.

use super::{Place, ports};
use crate::stages::stage::Stage;
use crate::stages::stream::Framing::{Fixed, OneBeat};
use crate::stages::stream::Stream;

impl Place<'_> {
    pub(super) fn runtime(self) -> Stage {
        let Self { given, n, supercop, .. } = self;
        Stage {
            other_ports: ports("error> key_addr:10> key_data:8"),
            modules: &["runtime_control", "runtime_address"],
            helpers: &["scheme_reference.sv"],
            // The datapath is four clocks behind the sequencer's loops, and each job is one case of the induction.
            depth: 5,
            cases: 6,
            is_slow: true,
            ..self.stage(
                "runtime",
                "each digest gives its signature, and nothing else is shown",
                given,
                Stream::new(8, Fixed(n / 8)),
                &[("BYTES", n / 8), ("SUPERCOP", supercop)],
            )
        }
    }

    pub(super) fn streamed(self) -> Stage {
        let Self { spec, given, n, supercop, .. } = self;
        let row = 8 * spec.params.key_row_bytes();
        Stage {
            other_ports: ports(&format!(
                "key_data:{row} key_last key_valid key_ready> error> key_error>"
            )),
            own: &["LANES", "PAUSE"],
            modules: &["batch", "verdicts", "all_zero"],
            helpers: &["scheme_reference.sv"],
            is_slow: true,
            ..self.stage(
                "streamed",
                "each frame gets its verdict, under the key of its pass",
                Stream { has_bad: true, ..given },
                Stream::new(8, OneBeat),
                &[("N", n), ("ROW", row), ("CHECKSUM", supercop)],
            )
        }
    }
}
