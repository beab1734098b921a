//! The table of all that is proved by induction: each kind of stage, and each module that is proved
//! apart from the stage that holds it.
//!
//! Every parameter that says what a stage must compute comes from the manifest. Only the parameters
//! in `Stage::own` are read from the design. They do not change what the stage must compute, so
//! any value for which the proof succeeds is acceptable.

mod buses;
mod engines;
mod hashes;
mod parts;
mod shell;

use mqqsig_bundle::{CoreSpec, Port};
use mqqsig_model::Profile;
use mqqsig_toolchain::smt::Tactic;

use super::stage::{Holes, Kind, Pair, Reset, Stage};
use super::stream::Framing::{Fixed, OneBeat, Sparse};
use super::stream::Stream;

impl Kind {
    /// The description of this kind of stage, whose input in the row is the stream `given`. For a
    /// module inside a stage, `given` is that stage's input. For a wrapper, it is the core's input.
    pub fn describe(self, spec: &CoreSpec, given: Stream) -> Stage {
        let at = Place::new(self, spec, given);
        match self {
            Self::Squeeze => at.squeeze(),
            Self::Narrow => at.narrow(),
            Self::Trim => at.trim(),
            Self::Skid => at.skid(),
            Self::Halve => at.halve(),
            Self::Strip => at.strip(),
            Self::Split(pair) => at.split(pair),
            Self::Hash(_) => at.hash(),
            Self::Pad => at.pad(),
            Self::Sha2 => at.sha2(),
            Self::Serial => at.serial(),
            Self::Blocks => at.blocks(),
            Self::Feed => at.feed(),
            Self::Ring => at.ring(),
            Self::DeepRing => at.deep_ring(),
            Self::Interleave => at.interleave(),
            Self::TurnRing { length } => at.turn_ring(length),
            Self::Pack => at.pack(),
            Self::Unpack => at.unpack(),
            Self::Gather => at.gather(),
            Self::Runtime => at.runtime(),
            Self::Streamed => at.streamed(),
            Self::Digests => at.digests(),
            Self::Round => at.round(),
            Self::DeepRound => at.deep_round(),
            Self::CarrySave => at.carry_save(),
            Self::DeepWord { leads } => at.deep_word(leads),
            Self::Delay { width, clocks } => at.delay(width, clocks),
            Self::Line { width, steps, pauses } => at.line(width, steps, pauses),
            Self::Buffer { length } => at.buffer(length),
            Self::WideRam { width } => at.wide_ram(width),
            Self::Starts => at.starts(),
            Self::Queue => at.queue(),
            Self::AxiLite => at.axi_lite(),
            Self::Wishbone => at.wishbone(),
        }
    }
}

/// A parameter of a stage's properties, and its value.
type Parameter = (&'static str, usize);

/// Where a stage stands: in which core, and on which stream. It has a method that describes each kind of stage.
#[derive(Clone, Copy)]
struct Place<'a> {
    kind: Kind,
    spec: &'a CoreSpec,
    given: Stream,
    /// `given`, with a tag of at least one bit. A stream with no tag has no marked frame, so the top module ties `s_tag` low.
    tagged: Stream,
    /// The widths of `tagged`'s data and of its tag.
    width: usize,
    tag: usize,
    /// The bits in a digest.
    n: usize,
    /// The hash's word size in bits, its rounds, and how many of them are built.
    word: usize,
    rounds: usize,
    built: usize,
    /// 1 in the profile `supercop`, and otherwise 0.
    supercop: usize,
}

impl<'a> Place<'a> {
    fn new(kind: Kind, spec: &'a CoreSpec, given: Stream) -> Self {
        let tagged @ Stream { width, tag, .. } = Stream { tag: given.tag.max(1), ..given };
        let (n, (word, rounds), built) = (spec.params.bits(), sha2(spec), built(spec));
        let supercop = usize::from(spec.params.profile() == Profile::Supercop);
        Self { kind, spec, given, tagged, width, tag, n, word, rounds, built, supercop }
    }

    /// The defaults for a module that has no stream.
    fn module(self, name: &'static str, claim: &'static str) -> Stage {
        Stage {
            kind: self.kind,
            name,
            claim,
            input: None,
            output: None,
            inner: None,
            other_ports: Vec::new(),
            reset: Reset::First,
            parameters: Vec::new(),
            own: &[],
            modules: &[],
            holes: Holes::None,
            stand_ins: &[],
            helpers: &[],
            patience: 0,
            depth: 1,
            cases: 0,
            has_small_rules: false,
            tactic: Tactic::Usual,
            is_slow: false,
            has_search: false,
        }
    }

    /// The defaults for a stage in a row.
    fn stage(
        self,
        name: &'static str,
        claim: &'static str,
        input: Stream,
        output: Stream,
        parameters: &[Parameter],
    ) -> Stage {
        Stage {
            input: Some(input),
            output: Some(output),
            parameters: parameters.into(),
            has_search: true,
            ..self.module(name, claim)
        }
    }

    /// The places in an interleaved hash's buffer, and the bits in a place's number.
    fn places(self) -> (usize, usize) {
        let places =
            self.spec.interleaving().expect("only an interleaved hash has a buffer").places;
        (places, places.next_power_of_two().ilog2() as usize)
    }

    /// The stream out of a ring's queue: a digest and its tag.
    fn queued(self) -> Stream {
        Stream::new(self.n + self.tag, OneBeat)
    }
}

/// A stream of one beat a frame, with a bit that marks an impossible frame.
fn marked(width: usize) -> Stream {
    Stream { has_bad: true, ..Stream::new(width, OneBeat) }
}

/// The word size in bits of the profile's SHA-2, and its number of rounds.
pub(super) fn sha2(spec: &CoreSpec) -> (usize, usize) {
    match spec.params.profile() {
        Profile::Paper2010 => (32, 64),
        Profile::Supercop => (64, 80),
    }
}

/// The rounds of the hash that are built. It is 1 for a core that has no whole round.
pub(super) fn built(spec: &CoreSpec) -> usize {
    spec.hash_rounds().unwrap_or(1)
}

/// A turn ring's places, and its two latencies in steps from a block's entry: `CONTEXTS` until the message's next
/// block enters, and `HASHED` until the block's hash comes out. The proofs of the ring and of the
/// stage around it get the same three parameters.
pub(super) fn turns(spec: &CoreSpec, length: usize) -> [Parameter; 3] {
    let passes = sha2(spec).1 / built(spec);
    let steps = |clocks: usize| length + clocks.div_ceil(passes);
    [("LENGTH", length), ("CONTEXTS", steps(3)), ("HASHED", steps(11))]
}

/// Parses a list of ports such as `"step in:32 out:32>"`. A final `>` marks an output, and the default width is 1.
fn ports(list: &str) -> Vec<Port> {
    let port = |word: &str| {
        let new = if word.ends_with('>') { Port::output } else { Port::input };
        let word = word.trim_end_matches('>');
        let (name, width) = word.split_once(':').unwrap_or((word, "1"));
        new(name.to_owned(), width.parse().expect("the table has a number there"))
    };
    list.split_whitespace().map(port).collect()
}

/// The stream that a core takes, as docs/cores.md gives it.
pub(super) fn bus(spec: &CoreSpec) -> Stream {
    let frame = spec.params.bits() * if spec.signs() { 1 } else { 2 };
    let framing = match frame / spec.bus_width {
        _ if spec.takes_messages() => Sparse,
        1 => OneBeat,
        beats => Fixed(beats),
    };
    Stream::new(spec.bus_width, framing)
}
