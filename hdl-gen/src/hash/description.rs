//! The options that a hash takes, and what the bundle's files and `explore` need to know of it.

use mqqsig_bundle::HashCircuit;
use mqqsig_model::Params;

/// The core that a hash is built for.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub params: Params,
    pub bus: usize,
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
    /// Whether the hash's longest wires set its clock rate. A flow picks its placer by this.
    pub has_long_wires: fn(HashCircuit) -> bool,
    /// The lengths of the messages in a bundle's testbench, given the bytes in a block.
    pub(crate) test_lengths: fn(usize) -> Vec<usize>,
    /// The hash's own lines in the datasheet's list about timing, given the bus width and whether the core signs.
    pub(crate) timing_notes: fn(Params, usize, bool) -> String,
}

impl HashDescription {
    /// Whether `--hash-rounds` applies to the hash.
    pub fn takes_rounds(&self) -> bool {
        matches!(self.rounds, Rounds::Any(_))
    }
}

/// The defaults for a description.
pub(super) const USUAL: HashDescription = HashDescription {
    rounds: Rounds::Any(&[4, 8, 16]),
    interleaves: false,
    has_long_wires: |circuit| circuit.rounds() > Some(1),
    // These lengths lie on both sides of each change in the padding of SHA-256 and SHA-512.
    test_lengths: |_| vec![0, 3, 55, 56, 64, 111, 112, 119, 128, 200],
    timing_notes: |_, _, _| String::new(),
};
