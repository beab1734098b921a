//! The deep hash with `--interleave`: blocks wait in a buffer, and many messages take turns in the ring.

use mqqsig_model::Params;

use super::unrolled::{front, ring_length, ring_stage, with_long_messages};
use super::{Hash, Request, Sha2};
use crate::verilog::{embedded, pair};

/// The most bits of RAM that a buffer may take, which is more than the largest FPGA has.
const MOST_MEMORY: usize = 1 << 30;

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
        // gets two more places. `turns.v` needs at least seven contexts.
        let least = 2 * rounds + if clocks == 1 { 3 } else { 1 };
        let length = ring_length(least.max(6), clocks, 1);
        Self { sha2, clocks, length, contexts: length + 3_usize.div_ceil(clocks) }
    }

    /// The blocks that arrive at the full rate while a message of this length holds its place in the buffer.
    ///
    /// The message may wait a round of turns for a context, takes a round for each block, and is
    /// found to be done within one more round. Its places then come free, one a clock.
    pub fn span(self, bytes: usize) -> usize {
        const PIPELINE: usize = 16;
        let blocks = self.sha2.blocks(bytes);
        blocks.saturating_add(2).saturating_mul(self.contexts).saturating_add(blocks + PIPELINE)
    }

    /// The places in a buffer that keeps the ring full with messages of up to this length.
    pub fn places(self, bytes: usize) -> usize {
        self.span(bytes).checked_next_power_of_two().unwrap_or(usize::MAX)
    }
}

/// The bits of RAM that a buffer of this many places takes. Each place has a block, a digest, a
/// tag, a message's first address, and two copies of `last`.
pub(crate) fn memory_bits(params: Params, signs: bool, places: usize) -> usize {
    let tag = if signs { 1 } else { params.bits() + 1 };
    let address = places.max(1).ilog2() as usize + 1;
    places.saturating_mul(16 * Sha2::of(params).word + params.bits() + tag + address + 2)
}

/// Whether any FPGA has the RAM for a buffer of this many places.
pub(crate) fn fits_an_fpga(params: Params, signs: bool, places: usize) -> bool {
    memory_bits(params, signs, places) <= MOST_MEMORY
}

pub(super) fn hash(request: Request, bytes: usize) -> Hash {
    let turns @ Turns { clocks, length, contexts, .. } = Turns::new(request.params, request.rounds);
    let (mut stages, places) = (front(request, true), turns.places(bytes));
    let mut modules = embedded!(hashes: interleave starts turns turn_ring in_order line ram);
    modules.extend(embedded!(hashes: deep_round deep_schedule deep_word delay sigma constant));
    // In the worst case a block just misses a step, and then comes first in a round of the search for finished blocks.
    let latency = (2 * contexts + 6) * clocks + 6;
    let mut ring = ring_stage(request, &stages, modules, length, latency);
    ring.parameters.push(pair("BITS", places.ilog2()));
    stages.push(ring);
    Hash { buffer_blocks: Some(places), ..with_long_messages(request, stages, contexts * clocks) }
}
