//! All that the proof needs to know about one kind of stage. `kinds.rs` has the table of them.

use mqqsig_bundle::Port;
use mqqsig_toolchain::smt::Tactic;

use super::stream::Stream;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Squeeze,
    Narrow,
    Trim,
    Skid,
    Halve,
    Strip,
    /// Takes the signature off a verifier's frame, and sends only the message through this pair of hash stages.
    Split(Pair),
    /// A module that is nothing but these two stages in a row.
    Hash(Pair),
    Pad,
    Sha2,
    Serial,
    Blocks,
    Feed,
    Ring,
    DeepRing,
    Interleave,
    Pack,
    Unpack,
    Gather,
    Runtime,
    Streamed,
    /// The queue of digests inside a ring.
    Digests,
    /// The ring inside `Interleave`, with this many places.
    TurnRing {
        length: usize,
    },
    Round,
    DeepRound,
    CarrySave,
    /// One sum of the deep hash's message schedule. `leads` says how many clocks before `W[t]` it
    /// gets `W[t-16]`, `W[t-15]`, `W[t-7]` and `W[t-2]`.
    DeepWord {
        leads: [usize; 4],
    },
    Delay {
        width: usize,
        clocks: usize,
    },
    Line {
        width: usize,
        steps: usize,
        pauses: bool,
    },
    /// The RAM inside `Interleave` that gives each word of a block in time for a ring with this many places.
    Buffer {
        length: usize,
    },
    /// Any other RAM inside `Interleave` that has a place for each block.
    WideRam {
        width: usize,
    },
    /// The queue of messages that have not begun, inside `Interleave`.
    Starts,
    /// The queue of results inside `Interleave`.
    Queue,
    AxiLite,
    Wishbone,
}

/// Two stages that turn a message into its digest, in one beat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pair {
    PadAndSha2,
    SerialAndPack,
}

impl Pair {
    /// The instance name and the kind of each of the two stages.
    pub fn row(self) -> [(&'static str, Kind); 2] {
        match self {
            Self::PadAndSha2 => [("pad", Kind::Pad), ("sha2", Kind::Sha2)],
            Self::SerialAndPack => [("serial", Kind::Serial), ("pack", Kind::Pack)],
        }
    }
}

/// What a module's proof does with `rst`. After the first cycle it is always a free input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reset {
    /// `rst` is high in the first cycle.
    First,
    /// `rst` may be low from the start.
    Optional,
    /// The module has no `rst` port.
    Absent,
}

/// A simpler circuit that replaces part of a module in that module's proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StandIn {
    /// An `ideal_delay` replaces each `delay` module. The real module is proved separately.
    IdealDelays,
    /// An `ideal_line` replaces each `line` module. The real module is proved separately.
    IdealLines,
    /// An `ideal_carry_save` replaces each `carry_save` module. The real module is proved separately.
    IdealCarrySaves,
    /// A `watched_ram`, which stores the word at only one arbitrary address, replaces each RAM.
    WatchedRams,
}

/// The modules inside a stage that its proof leaves out. Each is proved by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holes {
    None,
    /// The instance `hash`.
    Hash(Pair),
    /// The basic ring's queue of digests, and its rounds.
    OfRing,
    /// The deep ring's queue of digests, its rounds, and the sums of its message schedule.
    OfDeepRing,
    /// The interleaved hash's ring, its RAMs and its two queues.
    OfInterleave,
    /// The turn ring's rounds, and the sums of its message schedule.
    OfTurnRing,
}

/// All that the proof needs to know about one kind of stage or module.
#[derive(Clone, PartialEq)]
pub(super) struct Stage {
    pub kind: Kind,
    /// The stage's name. Its properties are in the file `NAME.sv`, in the module `NAME_proof`.
    pub name: &'static str,
    /// What the properties claim, in words for the report.
    pub claim: &'static str,
    pub input: Option<Stream>,
    pub output: Option<Stream>,
    /// A stream to or from a submodule that the proof leaves out. The properties get it as `INNER_STREAM`.
    pub inner: Option<Stream>,
    /// The module's ports other than `clk`, `rst` and the ports of the streams `input` and `output`.
    pub other_ports: Vec<Port>,
    pub reset: Reset,
    /// The parameters of the module `NAME_proof`, with their values.
    pub parameters: Vec<(&'static str, usize)>,
    /// The names of further parameters of `NAME_proof`, whose values are read from the design.
    pub own: &'static [&'static str],
    /// The submodules that the stage may have, which are proved with it. Each is named without the core's prefix.
    pub modules: &'static [&'static str],
    pub holes: Holes,
    pub stand_ins: &'static [StandIn],
    /// Other files that define modules which the properties use.
    pub helpers: &'static [&'static str],
    /// The most clocks in a row for which the stage may withhold a beat or `ready` that is due.
    /// `progress` in `streams.sv` has the rule.
    pub patience: usize,
    /// The depth of the induction: how many earlier cycles its step assumes.
    pub depth: usize,
    /// The number of cases into which `by_cases` splits the induction step, or 0 if the step is not split.
    pub cases: usize,
    /// Whether the induction step, of one cycle, is many small facts about counters. If so, each
    /// fact is a separate question for the solver.
    pub has_small_rules: bool,
    pub tactic: Tactic,
    /// Whether the proof is slow, and so should start before the proofs of other stages.
    pub is_slow: bool,
    /// Whether a failed proof is followed by a search for a counterexample. The stage must have rules about
    /// its own ports and leave nothing out, so that a run which breaks a rule shows a real fault.
    pub has_search: bool,
}

impl Stage {
    /// Every port of the stage's module. The module may have no other.
    pub fn ports(&self) -> Vec<Port> {
        let mut ports = vec![Port::input("clk", 1)];
        if self.reset != Reset::Absent {
            ports.push(Port::input("rst", 1));
        }
        ports.extend(self.input.iter().flat_map(|stream| stream.ports(true)));
        ports.extend(self.output.iter().flat_map(|stream| stream.ports(false)));
        [ports, self.other_ports.clone()].concat()
    }
}
