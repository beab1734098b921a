//! The stages that fit a bus to a hash or an engine.

use super::{Kind, Pair, Place, marked, ports};
use crate::stages::stage::{Holes, Stage};
use crate::stages::stream::Framing::{Dense, Fixed};
use crate::stages::stream::{Sink, Stream};

impl Place<'_> {
    /// `squeeze` takes a beat of null bytes only while its own sink is ready, and offers
    /// nothing then. So that sink must be eager.
    pub(super) fn squeeze(self) -> Stage {
        let Self { given, width, .. } = self;
        self.stage(
            "squeeze",
            "null bytes are dropped, and the others keep their order",
            given,
            Stream { sink: Sink::Eager, ..Stream::new(width, Dense) },
            &[("WIDTH", width)],
        )
    }

    pub(super) fn narrow(self) -> Stage {
        let Self { given, width, .. } = self;
        Stage {
            patience: width / 8 - 1,
            ..self.stage(
                "narrow",
                "null bytes are dropped, and the others leave one at a time",
                given,
                Stream::new(8, Dense),
                &[("WIDTH", width)],
            )
        }
    }

    pub(super) fn trim(self) -> Stage {
        let Self { given, width, .. } = self;
        Stage {
            modules: &["wide_register", "enable"],
            ..self.stage(
                "trim",
                "a frame keeps its bytes, and is marked if one follows a null byte",
                given,
                Stream { tag: 1, ..Stream::new(width, Dense) },
                &[("WIDTH", width)],
            )
        }
    }

    pub(super) fn skid(self) -> Stage {
        let Self { tagged, width, tag, .. } = self;
        Stage {
            modules: &["wide_register", "enable"],
            ..self.stage(
                "skid",
                "each beat leaves as it came",
                tagged,
                Stream { tag, ..Stream::new(width, Dense) },
                &[("WIDTH", width), ("TAG", tag)],
            )
        }
    }

    /// `halve` and `strip` pass their sink's `ready` back to their source, so they need the
    /// same promise from their sink as they make to their source.
    pub(super) fn halve(self) -> Stage {
        let Self { tagged, width, tag, .. } = self;
        self.stage(
            "halve",
            "each beat leaves in halves",
            tagged,
            Stream { width: width / 2, ..tagged },
            &[("WIDTH", width / 2), ("TAG", tag)],
        )
    }

    /// Before an interleaved hash, `strip` waits for its sink even with nothing on offer. So that sink must be eager.
    pub(super) fn strip(self) -> Stage {
        let Self { spec, tagged, n, width, .. } = self;
        let sink = if spec.interleaving().is_some() { Sink::Eager } else { tagged.sink };
        Stage {
            modules: &["wide_register", "enable"],
            ..self.stage(
                "strip",
                "the signature is taken off, and a short frame is marked",
                tagged,
                Stream { tag: n + 1, sink, ..tagged },
                &[("WIDTH", width), ("N", n)],
            )
        }
    }

    pub(super) fn split(self, pair: Pair) -> Stage {
        let Self { spec, given, n, width, .. } = self;
        Stage {
            inner: Kind::Hash(pair).describe(spec, given).output,
            holes: Holes::Hash(pair),
            other_ports: ports("error>"),
            has_search: false,
            ..self.stage(
                "split",
                "the signature joins its message's digest, and a short frame is marked",
                given,
                marked(2 * n),
                &[("WIDTH", width), ("N", n)],
            )
        }
    }

    pub(super) fn pack(self) -> Stage {
        let Self { given, width, .. } = self;
        Stage {
            other_ports: ports("error>"),
            ..self.stage(
                "pack",
                "a frame's beats leave as one",
                given,
                marked(width * given.beats()),
                &[("WIDTH", width), ("BEATS", given.beats())],
            )
        }
    }

    /// The row ties `s_last` high if each beat is a frame.
    pub(super) fn unpack(self) -> Stage {
        let Self { given, width, .. } = self;
        self.stage(
            "unpack",
            "each beat leaves a byte at a time",
            Stream::new(width, Fixed(given.beats())),
            Stream::new(8, Fixed(width / 8 * given.beats())),
            &[("BEATS", width / 8), ("FRAME", given.beats())],
        )
    }

    pub(super) fn gather(self) -> Stage {
        let Self { given, .. } = self;
        self.stage(
            "gather",
            "each four bytes leave as one beat",
            given,
            Stream::new(32, Fixed(given.beats() / 4)),
            &[("FRAME", given.beats())],
        )
    }
}
