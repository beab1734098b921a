//! All that the rest of mqqsig knows about a hash's circuit.

use mqqsig_model::Params;

use super::Hash;

/// The core that a hash is built for.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub params: Params,
    pub bus: usize,
    /// The rounds to build. It divides the hash's rounds.
    pub rounds: usize,
    /// The longest message that must pass at the ring's full rate, if messages are to take turns in it.
    pub interleave: Option<usize>,
    pub signs: bool,
    /// The engine takes its digest a byte at a time.
    pub bytewise: bool,
}

/// What `--hash-rounds` means to a hash.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounds {
    /// The hash takes any divisor of the standard's rounds. For an engine that takes a frame a
    /// clock, `explore` tries these values as well as a single round.
    Any(&'static [usize]),
    /// The hash refuses the option. The text says what it always builds, such as "one bit of one round".
    Fixed(&'static str),
}

/// What the options, the datasheet and the flows need to know about one hash.
pub struct HashDescription {
    /// The numbers of rounds that the hash can build.
    pub rounds: Rounds,
    /// Whether `--interleave` applies to the hash.
    pub interleaves: bool,
    /// The widest bus that the hash takes, in bits.
    pub widest_bus: usize,
    /// Whether the hash's longest wires set its clock rate, given its rounds. A flow picks its placer by this.
    pub has_long_wires: fn(usize) -> bool,
    /// Whether the hash is the circuit of `single.rs`, which has no ring, given its rounds and its bus width.
    pub(crate) is_single: fn(usize, usize) -> bool,
    /// The lengths of the messages in a bundle's testbench, given the bytes in a block.
    pub(crate) test_lengths: fn(usize) -> Vec<usize>,
    /// The hash's own lines in the datasheet's list about timing, given the bus width and whether the core signs.
    pub(crate) timing_notes: fn(Params, usize, bool) -> String,
    pub(crate) build: fn(Request) -> Hash,
}

impl HashDescription {
    /// Whether `--hash-rounds` applies to the hash.
    pub fn takes_rounds(&self) -> bool {
        matches!(self.rounds, Rounds::Any(_))
    }
}

/// The defaults for a description: any number of rounds, on any bus.
pub(super) const fn usual(build: fn(Request) -> Hash) -> HashDescription {
    HashDescription {
        rounds: Rounds::Any(&[4, 8, 16]),
        interleaves: false,
        widest_bus: 1024,
        has_long_wires: |rounds| rounds > 1,
        is_single: |_, _| false,
        // These lengths lie on both sides of each change in the padding of SHA-256 and SHA-512.
        test_lengths: |_| vec![0, 3, 55, 56, 64, 111, 112, 119, 128, 200],
        timing_notes: |_, _, _| String::new(),
        build,
    }
}
