//! The rates and delays that follow from a manifest.

use crate::Manifest;
use crate::hash::{SHORT, Sha2, Turns, memory_bits};

/// The lengths of the twelve packets of the simple Internet mix, in the order in which they are sent.
pub const IMIX: [usize; 12] = [64, 576, 64, 64, 576, 64, 1500, 64, 576, 64, 64, 576];

impl Manifest {
    /// When result number `index` starts to leave, in clock edges after the one that takes the
    /// first beat, if frames arrive back to back at an idle core and the sink is always ready.
    /// The first frame has its pass alone, since it does not wait for other lanes to fill.
    /// With `interleave`, it is the latest that the result may leave.
    pub fn result_cycle(&self, index: usize) -> usize {
        if self.interleave.is_some() {
            return self.deadline(SHORT, index);
        }
        let period = (self.interval * self.batch as f64).round() as usize;
        self.latency + index.div_ceil(self.batch) * period + index.saturating_sub(1) % self.batch
    }
}

#[doc(hidden)]
impl Manifest {
    /// The blocks in a message of this many bytes, once it is padded.
    pub fn blocks(&self, bytes: usize) -> usize {
        self.sha2().blocks(bytes)
    }

    /// The bytes in the longest message of this many blocks.
    pub fn longest(&self, blocks: usize) -> usize {
        self.sha2().longest(blocks)
    }

    /// The clocks that the hash alone would take over a block, with many rounds built.
    pub fn hash_cycles(&self) -> Option<usize> {
        self.sha2().rounds.checked_div(self.hash_rounds?)
    }

    /// The length of the message that is hardest for the bus, among those that should pass at the hash's rate.
    pub fn hardest_length(&self) -> usize {
        if self.interleave.is_some() { self.longest(1) } else { SHORT }
    }

    /// The clocks that a message takes on a bus of this width. Padding that needs a block of its own
    /// holds the bus for one more.
    pub fn bus_cycles(&self, bytes: usize, width: usize) -> usize {
        let signature = if self.architecture.is_signer() { 0 } else { self.bits };
        let spills = self.blocks(bytes) > bytes.div_ceil(2 * self.sha2().word).max(1);
        (signature + 8 * bytes).div_ceil(width).max(1) + usize::from(spills)
    }

    /// The narrowest bus that keeps up with the hash. A wrapper allows no other bus than its own.
    pub fn bus_for_hash(&self) -> Option<usize> {
        let widths = self.architecture.describe().bus_widths(self.input, self.params());
        widths
            .into_iter()
            .filter(|&it| it == 32 || it > 32 && self.wrapper.is_none())
            .filter(|&it| Some(self.bus_cycles(self.hardest_length(), it)) <= self.hash_cycles())
            .min()
    }

    /// The clocks that a message's blocks after its first add to `latency`.
    pub fn further_cycles(&self, bytes: usize) -> usize {
        let cycles = self.block_cycles.unwrap_or(0);
        match self.blocks(bytes) - 1 {
            0 => 0,
            more => self
                .second_block_cycles
                .unwrap_or(cycles)
                .saturating_add(cycles.saturating_mul(more - 1)),
        }
    }

    /// With `interleave`, the latest [`result_cycle`](Self::result_cycle) for messages of this length.
    /// It holds for a lone message of any length, and for a run of them up to `interleave` bytes.
    pub fn deadline(&self, bytes: usize, index: usize) -> usize {
        let (blocks, bus) = (self.blocks(bytes), |bytes| self.bus_cycles(bytes, self.bus_width));
        let further = match blocks {
            1 => bus(bytes).saturating_sub(bus(SHORT)),
            _ => self.further_cycles(bytes),
        };
        let pace = (blocks * self.hash_cycles().unwrap_or(0)).max(bus(bytes)) as f64;
        let for_a_context = if blocks > 1 { self.block_cycles.unwrap_or(0) } else { 0 };
        let for_lanes = if self.batch > 1 { 2.0 * self.interval * self.batch as f64 } else { 0.0 };
        let queueing = for_a_context as f64 + for_lanes + index as f64 * pace.max(self.interval);
        self.latency + further + if index == 0 { 0 } else { queueing.ceil() as usize }
    }

    /// The most clocks that the hash may still need for a message once it has taken the last beat. It may be
    /// busy with the block before, the padding may need a block of its own, and a buffer may be full.
    pub fn backlog_cycles(&self) -> usize {
        self.block_cycles.unwrap_or(0).saturating_mul(self.places().unwrap_or(0) + 2)
    }

    /// With `interleave`, the places for blocks in the buffer.
    pub fn places(&self) -> Option<usize> {
        self.interleave.and(self.buffer_blocks)
    }

    /// With `interleave`, the messages that are hashed at once.
    pub fn contexts(&self) -> Option<usize> {
        self.interleave.and(self.block_cycles)?.checked_div(self.hash_cycles()?)
    }

    /// What a simulation does with the results whose cycle it knows, in a report's words.
    /// It knows none of a custom core's.
    pub fn timing_check(&self) -> Option<&'static str> {
        match (&self.custom, self.interleave) {
            (Some(_), _) => None,
            (None, Some(_)) => Some("held to a deadline"),
            (None, None) => Some("timed to the cycle"),
        }
    }

    /// The bits of RAM that `interleave` takes.
    pub fn buffer_bits(&self) -> Option<usize> {
        Some(memory_bits(self.params(), self.architecture.is_signer(), self.places()?))
    }

    /// The clocks for each message in steady state, if messages of these lengths repeat for ever.
    /// With digest input there is no such figure.
    pub fn packet_cycles(&self, lengths: &[usize]) -> Option<f64> {
        let block_cycles = self.block_cycles?;
        let sum = |clocks: &dyn Fn(usize) -> f64| lengths.iter().copied().map(clocks).sum::<f64>();
        let bus = |bytes| self.bus_cycles(bytes, self.bus_width) as f64;
        let all = match self.hash_rounds.zip(self.places()) {
            // The buffer lets the bus, the ring and the engine each work at its own pace.
            Some((rounds, places)) => {
                let turns = Turns::new(self.params(), rounds);
                let span = turns.span(lengths.iter().copied().max()?);
                let block = turns.clocks as f64 * (span as f64 / places as f64).max(1.0);
                let ring = sum(&|bytes| self.blocks(bytes) as f64 * block.min(block_cycles as f64));
                ring.max(sum(&bus)).max(sum(&|_| self.interval))
            }
            None => sum(&|bytes| {
                let last = self.last_block_cycles(bytes);
                ((self.blocks(bytes) - 1) as f64 * block_cycles as f64 + last).max(self.interval)
            }),
        };
        Some(all / lengths.len() as f64)
    }

    /// Without `interleave`, the clocks from a message's last block until the first of the next.
    fn last_block_cycles(&self, bytes: usize) -> f64 {
        let hash = self.hash_arch.unwrap_or_default().describe();
        let is_single = self.hash_rounds.is_some_and(|it| (hash.is_single)(it, self.bus_width));
        match self.hash_cycles() {
            // The hash of one round takes a last block like any other, and stands still while a
            // verifier's signature comes and goes.
            Some(_) if is_single => {
                let signature = 2 * self.bus_cycles(0, self.bus_width);
                self.interval.min(self.block_cycles.unwrap_or(0) as f64 + signature as f64)
            }
            Some(passes) => {
                let first_block = bytes.min(2 * self.sha2().word - 1);
                passes.max(self.bus_cycles(first_block, self.bus_width)) as f64
            }
            None => self.interval,
        }
    }

    fn sha2(&self) -> Sha2 {
        Sha2::of(self.params())
    }
}
