//! The modules inside a hash that are proved apart from it.

use mqqsig_toolchain::smt::Tactic;

use super::{Place, ports};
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
            modules: &["sigma", "carry_save"],
            stand_ins: &[StandIn::IdealCarrySaves],
            helpers: &["carry_save.sv"],
            depth: 8,
            tactic: Tactic::Substitute,
            ..self.module("deep_round", ROUNDS)
        }
    }

    pub(super) fn carry_save(self) -> Stage {
        let Self { word, .. } = self;
        Stage {
            other_ports: ports(&format!("x:{word} y:{word} z:{word} sums:{word}> carries:{word}>")),
            reset: Reset::Absent,
            parameters: vec![("WORD", word)],
            ..self.module("carry_save", "three words become two with the same sum")
        }
    }

    pub(super) fn deep_word(self, [lead_16, lead_15, lead_7, lead_2]: [usize; 4]) -> Stage {
        let Self { word, .. } = self;
        Stage {
            other_ports: ports(&format!(
                "back_16:{word} back_15:{word} back_7:{word} back_2:{word} word:{word}>"
            )),
            parameters: vec![
                ("WORD", word),
                ("LEAD_16", lead_16),
                ("LEAD_15", lead_15),
                ("LEAD_7", lead_7),
                ("LEAD_2", lead_2),
            ],
            modules: &["delay", "sigma"],
            stand_ins: &[StandIn::IdealDelays],
            helpers: &["delay.sv"],
            depth: lead_16,
            tactic: Tactic::Substitute,
            ..self.module("deep_word", "it makes the standard's word of the schedule")
        }
    }

    pub(super) fn delay(self, width: usize, clocks: usize) -> Stage {
        Stage {
            other_ports: ports(&format!("in:{width} out:{width}>")),
            reset: if clocks > 4 { Reset::First } else { Reset::Optional },
            parameters: vec![("WIDTH", width), ("CLOCKS", clocks)],
            ..self.module("delay", "each word comes again on time")
        }
    }

    pub(super) fn line(self, width: usize, steps: usize, pauses: bool) -> Stage {
        Stage {
            other_ports: ports(&format!("step in:{width} out:{width}>")),
            parameters: vec![("WIDTH", width), ("STEPS", steps), ("PAUSES", pauses.into())],
            modules: &["ram"],
            stand_ins: &[StandIn::WatchedRams],
            ..self.module("line", "each word comes again after its steps")
        }
    }

    pub(super) fn buffer(self, length: usize) -> Stage {
        let mut stage = Stage { own: &[], ..self.wide_ram(16 * self.word) };
        stage.parameters.extend([("SLICE", self.word), ("BUILT", self.built), ("LENGTH", length)]);
        stage
    }

    pub(super) fn wide_ram(self, width: usize) -> Stage {
        let (places, bits) = self.places();
        Stage {
            other_ports: ports(&format!(
                "write write_at:{bits} in:{width} read read_at:{bits} out:{width}>"
            )),
            parameters: vec![("WIDTH", width), ("PLACES", places)],
            own: &["SLICE"],
            modules: &["ram_slice", "ram"],
            stand_ins: &[StandIn::WatchedRams],
            ..self.module("wide_ram", "each read gives, on time, the word that was written")
        }
    }

    pub(super) fn starts(self) -> Stage {
        let (_, bits) = self.places();
        let width = bits + 1;
        Stage {
            other_ports: ports(&format!("push in:{width} oldest:{width}> has_one> pop")),
            parameters: vec![("WIDTH", width), ("BITS", bits)],
            modules: &["ram", "queue", "queue_count", "store", "enable"],
            stand_ins: &[StandIn::WatchedRams],
            has_small_rules: true,
            ..self.module("starts", "each address leaves once, in order and on time")
        }
    }

    pub(super) fn queue(self) -> Stage {
        let width = self.queued().width;
        Stage {
            output: Some(self.queued()),
            other_ports: ports(&format!("room> push in:{width}")),
            parameters: vec![("WIDTH", width)],
            modules: &["queue_count", "store", "enable"],
            stand_ins: &[StandIn::WatchedRams],
            has_small_rules: true,
            ..self.module("queue", "each word leaves once, in order")
        }
    }
}
