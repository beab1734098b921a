//! The deep hash with `--interleave`: blocks wait in a buffer, and many messages take turns in the ring.

use mqqsig_bundle::hash::span;
use mqqsig_model::Params;

use super::unrolled::{Front, front, ring_length, ring_stage, with_long_messages};
use super::{Hash, Request, Sha2, deep};
use crate::verilog::{embedded, pair};

/// The sizes of an interleaved hash that follow from its number of rounds. `interleave.v` computes the same sizes.
#[derive(Clone, Copy)]
pub(crate) struct Turns {
    sha2: Sha2,
    /// The clocks in a turn. This is also the number of passes that a block makes round the ring.
    pub clocks: usize,
    /// The places in the ring.
    length: usize,
    /// The messages that are hashed at once.
    pub contexts: usize,
}

impl Turns {
    pub fn new(params: Params, rounds: usize) -> Self {
        let sha2 = Sha2::of(params);
        let clocks = sha2.rounds / rounds;
        // With one pass the rounds are a line, whose ends may lie far apart on the chip, so the way back
        // gets two more places. `turns.v` needs at least eight contexts.
        let least = 2 * rounds + if clocks == 1 { 3 } else { 1 };
        let length = ring_length(least.max(7), clocks, 1);
        Self { sha2, clocks, length, contexts: length + 3_usize.div_ceil(clocks) }
    }

    /// The places in a buffer that keeps the ring full with messages of up to this length.
    ///
    /// A block RAM has at least 512 words, so a large buffer grows in banks of that many. It has at most
    /// seven banks, since a multiplexer must choose among them in one clock.
    pub fn places(self, bytes: usize) -> usize {
        let span = span(self.sha2.blocks(bytes), self.contexts);
        let Some(whole) = span.checked_next_power_of_two() else { return usize::MAX };
        span.next_multiple_of((whole / 8).max(512)).min(whole)
    }
}

pub(super) fn hash(request: Request, rounds: usize, places: usize) -> Hash {
    let Turns { clocks, length, contexts, .. } = Turns::new(request.params, rounds);
    let mut stages = front(request, Front::Buffered);
    let mut modules =
        embedded!(hashes: interleave starts turns in_order after queue queue_count store);
    modules.extend(embedded!(hashes: wide_ram ram_slice ram line turn_ring turn_lane constant));
    modules.push(embedded!(shell / enable));
    modules.extend(deep::rounds());
    // In the worst case a block just misses a step, and then comes first in a round of the search for finished blocks.
    let latency = (2 * contexts + 6 + 4 / clocks) * clocks + 14;
    let mut ring = ring_stage(request, rounds, &stages, modules, length, latency);
    ring.parameters.push(pair("PLACES", places));
    stages.push(ring);
    with_long_messages(request, stages, contexts * clocks)
}
