//! The modules inside a hash that are proved apart from it.

use super::{Parameter, Place, ports};
use crate::stages::stage::{Reset, Stage, StandIn};

const ROUNDS: &str = "it does the standard's round";

impl Place<'_> {
    pub(super) fn digests(self) -> Stage {
        let Self { n, tag, .. } = self;
        Stage {
            output: Some(self.queued()),
            other_ports: ports(&format!("offer book tag:{tag} room> push digest:{n}")),
            parameters: vec![("WIDTH", n), ("TAG", tag)],
            own: &["PLACES"],
            modules: &["store"],
            has_small_rules: true,
            stand_ins: &[StandIn::WatchedRams],
            ..self.module("digests", "each digest leaves once, in order, with its own frame's tag")
        }
    }

    pub(super) fn round(self) -> Stage {
        let Self { word, .. } = self;
        Stage {
            other_ports: ports(&format!(
                "constant:{word} whole_in state_in:{state} window_in:{window} state_out:{state}> window_out:{window}>",
                state = 8 * word,
                window = 16 * word
            )),
            reset: Reset::Absent,
            parameters: vec![("WORD", word)],
            modules: &["t2", "add"],
            is_slow: true,
            ..self.module("round", ROUNDS)
        }
    }

    pub(super) fn deep_round(self) -> Stage {
        let Self { word, .. } = self;
        Stage {
            other_ports: ports(&format!(
                "constant:{word} word:{word} state_in:{state} state_out:{state}>",
                state = 8 * word
            )),
            reset: Reset::Absent,
            parameters: vec![("WORD", word)],
            modules: &["sigma"],
            depth: 5,
            ..self.module("deep_round", ROUNDS)
        }
    }

    pub(super) fn deep_word(
        self,
        loads: bool,
        [lead_16, lead_15, lead_7, lead_2]: [usize; 4],
    ) -> Stage {
        Stage {
            stand_ins: &[StandIn::IdealDelays],
            helpers: &["delay.sv"],
            depth: lead_16.max(lead_15),
            ..self.any_word(&[
                ("LOADS", loads.into()),
                ("LEAD_16", lead_16),
                ("LEAD_15", lead_15),
                ("LEAD_7", lead_7),
                ("LEAD_2", lead_2),
            ])
        }
    }

    /// A block's own word must pass before the delays have had their reset, so this proof needs the real delays.
    pub(super) fn own_word(self) -> Stage {
        Stage { reset: Reset::Optional, depth: 2, ..self.any_word(&[("LOADS", 1), ("OWN", 1)]) }
    }

    pub(super) fn delay(self, width: usize, clocks: usize) -> Stage {
        Stage {
            other_ports: ports(&format!("in:{width} out:{width}>")),
            reset: if clocks > 4 { Reset::First } else { Reset::Optional },
            parameters: vec![("WIDTH", width), ("CLOCKS", clocks)],
            ..self.module("delay", "each word comes again on time")
        }
    }

    pub(super) fn line(self, width: usize, steps: usize) -> Stage {
        Stage {
            other_ports: ports(&format!("step in:{width} out:{width}>")),
            parameters: vec![("WIDTH", width), ("STEPS", steps)],
            modules: &["ram"],
            stand_ins: &[StandIn::WatchedRams],
            ..self.module("line", "each word comes again after its steps")
        }
    }

    fn any_word(self, parameters: &[Parameter]) -> Stage {
        let word = self.word;
        Stage {
            other_ports: ports(&format!(
                "back_16:{word} back_15:{word} back_7:{word} back_2:{word} loading given:{word} word:{word}>"
            )),
            parameters: [&[("WORD", word)], parameters].concat(),
            modules: &["delay", "sigma"],
            ..self.module("deep_word", "it makes the standard's word of the schedule")
        }
    }
}
