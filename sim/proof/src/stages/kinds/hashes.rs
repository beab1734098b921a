//! The stages that pad and hash a message.

use super::{Parameter, Place, marked, ports, turns};
use crate::stages::stage::{Holes, Stage, StandIn};
use crate::stages::stream::Framing::{Blocks, Credited, Fixed, OneBeat, Words};
use crate::stages::stream::{Sink, Stream};

const PADS: &str = "each message is padded as FIPS 180-4 defines";
const RINGS: &str = "each block gets all its rounds, from its own chaining value";
const TURNS: &str =
    "each message's blocks take one context's turns, and its digest leaves once, in order";

impl Place<'_> {
    pub(super) fn hash(self) -> Stage {
        let Self { given, n, .. } = self;
        self.stage("hash", "", given, Stream::new(n, OneBeat), &[])
    }

    pub(super) fn pad(self) -> Stage {
        let Self { given, word, width, .. } = self;
        Stage {
            patience: word / width,
            ..self.stage(
                "pad",
                PADS,
                given,
                Stream::new(word, Words),
                &[("WIDTH", width), ("WORD", word)],
            )
        }
    }

    pub(super) fn sha2(self) -> Stage {
        let Self { given, n, rounds, .. } = self;
        Stage {
            modules: &["round_constants"],
            patience: rounds,
            is_slow: true,
            ..self.stage(
                "sha2",
                "each padded message gives the standard's digest",
                given,
                Stream::new(n, OneBeat),
                &self.digest(),
            )
        }
    }

    pub(super) fn serial(self) -> Stage {
        let Self { given, n, word, .. } = self;
        Stage {
            modules: &[
                "serial_add",
                "serial_length",
                "serial_schedule",
                "serial_sigma",
                "serial_state",
                "serial_words",
            ],
            patience: 5 * word,
            cases: word + 2,
            is_slow: true,
            ..self.stage(
                "serial",
                "each message gives the digest that FIPS 180-4 defines",
                given,
                Stream { sink: Sink::Steady, ..Stream::new(8, Fixed(n / 8)) },
                &self.digest(),
            )
        }
    }

    pub(super) fn blocks(self) -> Stage {
        self.any_padder("blocks", Stream::new(16 * self.word, Blocks))
    }

    pub(super) fn feed(self) -> Stage {
        let output = Stream { sink: Sink::Eager, ..Stream::new(16 * self.word, Credited) };
        Stage { depth: 3, ..self.any_padder("feed", output) }
    }

    pub(super) fn ring(self) -> Stage {
        Stage {
            modules: &["ring_control", "constant", "t2", "add"],
            holes: Holes::OfRing,
            ..self.any_ring("ring")
        }
    }

    pub(super) fn deep_ring(self) -> Stage {
        Stage {
            modules: &[
                "ring_control",
                "deep_hold",
                "deep_rounds",
                "constant",
                "deep_schedule",
                "delay",
            ],
            holes: Holes::OfDeepRing,
            stand_ins: &[StandIn::IdealDelays],
            helpers: &["delay.sv"],
            ..self.any_ring("deep_ring")
        }
    }

    pub(super) fn interleave(self) -> Stage {
        let Self { given, n, built, tag, .. } = self;
        let sizes = [("TAG", tag), ("BUILT", built), ("PLACES", self.places().0)];
        Stage {
            inner: Some(self.queued()),
            modules: &["turns", "in_order", "after", "line"],
            holes: Holes::OfInterleave,
            stand_ins: &[StandIn::IdealLines],
            helpers: &["line.sv", "wide_ram.sv", "starts.sv"],
            has_small_rules: true,
            is_slow: true,
            has_search: false,
            ..self.stage(
                "interleave",
                TURNS,
                given,
                marked(n + tag - 1),
                &[&self.digest()[..], &sizes].concat(),
            )
        }
    }

    pub(super) fn turn_ring(self, length: usize) -> Stage {
        let Self { spec, word, built, .. } = self;
        Stage {
            other_ports: ports(&format!("step> block:{} first idle hash:{}>", 16 * word, 8 * word)),
            parameters: [&[("WORD", word), ("BUILT", built)], &turns(spec, length)[..]].concat(),
            modules: &["turn_lane", "deep_rounds", "constant", "deep_schedule", "delay", "line"],
            holes: Holes::OfTurnRing,
            stand_ins: &[StandIn::IdealDelays, StandIn::IdealLines],
            helpers: &["delay.sv", "line.sv"],
            ..self.module("turn_ring", RINGS)
        }
    }

    fn any_padder(self, name: &'static str, output: Stream) -> Stage {
        let Self { tagged, word, width, tag, .. } = self;
        let parameters = [("WIDTH", width), ("WORD", word), ("TAG", tag)];
        Stage {
            other_ports: ports("error>"),
            is_slow: true,
            ..self.stage(name, PADS, tagged, Stream { tag, ..output }, &parameters)
        }
    }

    fn any_ring(self, name: &'static str) -> Stage {
        let Self { given, n, built, tag, .. } = self;
        Stage {
            inner: Some(self.queued()),
            parameters: [&self.digest()[..], &[("BUILT", built), ("TAG", tag)]].concat(),
            own: &["LENGTH"],
            has_search: false,
            ..self.stage(name, RINGS, given, marked(n + tag - 1), &[])
        }
    }

    /// The parameters that say which bytes of the hash are the digest.
    fn digest(self) -> [Parameter; 3] {
        let first = if self.supercop == 1 { 0 } else { 32 - self.n / 8 };
        [("WORD", self.word), ("FIRST", first), ("BYTES", self.n / 8)]
    }
}
