//! The rates and delays that follow from a core's description.

use mqqsig_model::Params;

use crate::engine::Role;
use crate::hash::{HashCircuit, Sha2, buffer_bits, span};
use crate::ports::bus_widths;
use crate::spec::{CoreSpec, Generated, Origin};

/// The bytes in the message whose timing a manifest states.
pub const SHORT: usize = 55;

/// The lengths of the twelve packets of the simple Internet mix, in the order in which they are sent.
pub const IMIX: [usize; 12] = [64, 576, 64, 64, 576, 64, 1500, 64, 576, 64, 64, 576];

/// A limit far above any real core, which bounds the time that a damaged manifest can cost.
pub(crate) const MOST_CYCLES: usize = 1_000_000;

/// A core's cycle counts: predicted if it was generated, and measured if it was adopted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    /// Clock edges from taking a frame's first beat to handing over its result's, from idle.
    pub latency: usize,
    /// Clocks a frame, in steady state.
    pub interval: f64,
    /// Results that leave together, on consecutive clocks, in steady state.
    pub batch: usize,
    /// With message input, what a longer message costs.
    pub blocks: Option<BlockTiming>,
}

/// The clocks that a message's blocks take, after its first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockTiming {
    /// The hash, which says how many blocks a message has.
    pub sha2: Sha2,
    /// The clocks that each block of a long message takes.
    pub cycles: usize,
    /// The clocks that the second block adds to the latency.
    pub second_cycles: usize,
}

impl Timing {
    /// The clocks that one batch of frames takes.
    pub fn period(self) -> usize {
        (self.interval * self.batch as f64).round() as usize
    }
}

impl BlockTiming {
    /// The clocks that a message of this length adds to the latency.
    pub fn further_cycles(self, bytes: usize) -> usize {
        match self.sha2.blocks(bytes) - 1 {
            0 => 0,
            more => self.second_cycles.saturating_add(self.cycles.saturating_mul(more - 1)),
        }
    }
}

impl CoreSpec {
    /// Its cycle counts. An adopted core has none if it did not answer its frames.
    pub fn timing(&self) -> Option<Timing> {
        let sha2 = Sha2::of(self.params);
        Some(match &self.origin {
            &Origin::Generated(Generated { latency, interval, batch, .. }) => {
                Timing { latency, interval, batch, blocks: self.hash_timing().map(|it| it.blocks) }
            }
            Origin::Adopted(adopted) => {
                let measured = adopted.timing.as_ref()?;
                let blocks = |cycles| BlockTiming { sha2, cycles, second_cycles: cycles };
                Timing {
                    latency: measured.most_latency.min(MOST_CYCLES),
                    interval: measured.interval.clamp(1.0, MOST_CYCLES as f64),
                    batch: 1,
                    blocks: adopted.block_cycles.map(blocks),
                }
            }
        })
    }

    /// When result number `index` starts to leave, in clock edges after the one that takes the
    /// first beat, if frames arrive back to back at an idle core and the sink is always ready.
    /// The first frame has its pass alone, since it does not wait for other lanes to fill.
    /// With an interleaved hash, it is the latest that the result may leave.
    pub fn result_cycle(&self, index: usize) -> Option<usize> {
        if let Some(interleaving) = self.interleaving() {
            return Some(interleaving.deadline(SHORT, index));
        }
        let timing @ Timing { latency, batch, .. } = self.timing()?;
        Some(latency + index.div_ceil(batch) * timing.period() + index.saturating_sub(1) % batch)
    }

    /// What a simulation does with the results whose cycle it knows, in a report's words.
    /// It knows none of an adopted core's.
    pub fn timing_check(&self) -> Option<&'static str> {
        self.generated().map(|_| match self.interleaving() {
            Some(_) => "held to a deadline",
            None => "timed to the cycle",
        })
    }

    /// The most clocks that a generated hash may still need for a message once it has taken the last beat. It may be
    /// busy with the block before, the padding may need a block of its own, and a buffer may be full.
    pub fn backlog_cycles(&self) -> usize {
        let places = self.interleaving().map_or(0, |it| it.places);
        self.hash_timing().map_or(0, |hash| hash.blocks.cycles.saturating_mul(places + 2))
    }

    /// The narrowest bus that keeps up with a generated hash. A wrapper allows no other bus than its own.
    pub fn bus_for_hash(&self) -> Option<usize> {
        let hash = self.hash_timing()?;
        let turn = hash.turn()?;
        bus_widths(self.architecture(), self.input(), self.params)
            .into_iter()
            .filter(|&it| it == 32 || it > 32 && self.peripheral().is_none())
            .filter(|&bus| HashTiming { bus, ..hash }.bus_cycles(hash.hardest_length()) <= turn)
            .min()
    }

    /// The timing of messages of any length, if the core was generated with a hash.
    pub fn hash_timing(&self) -> Option<HashTiming> {
        let core = self.generated()?;
        let (hash, sha2) = (core.hash?, Sha2::of(self.params));
        let blocks = BlockTiming {
            sha2,
            cycles: hash.block_cycles,
            second_cycles: hash.second_block_cycles,
        };
        let (params, role, bus) = (self.params, self.role(), self.bus_width);
        Some(HashTiming { circuit: hash.circuit, blocks, core, params, role, bus })
    }

    /// The sizes and the promises of its hash, if that is interleaved.
    pub fn interleaving(&self) -> Option<Interleaving> {
        self.hash_timing()?.interleaving()
    }
}

/// The timing of a generated core that takes messages.
#[derive(Clone, Copy)]
pub struct HashTiming {
    /// What is built.
    pub circuit: HashCircuit,
    /// What a longer message costs.
    pub blocks: BlockTiming,
    core: Generated,
    params: Params,
    role: Role,
    bus: usize,
}

impl HashTiming {
    /// The clocks that the hash alone would take over a block, if it has whole rounds.
    pub fn turn(self) -> Option<usize> {
        Some(self.blocks.sha2.rounds / self.circuit.rounds()?)
    }

    /// The length of the message that is hardest for the bus, among those that should pass at the hash's rate.
    pub fn hardest_length(self) -> usize {
        if self.interleaving().is_some() { self.blocks.sha2.longest(1) } else { SHORT }
    }

    /// The clocks that a message takes on the bus. Padding that needs a block of its own holds the bus for one more.
    pub fn bus_cycles(self, bytes: usize) -> usize {
        let sha2 = self.blocks.sha2;
        let signature = match self.role {
            Role::Signer => 0,
            Role::Verifier => self.params.bits(),
        };
        let spills = sha2.blocks(bytes) > bytes.div_ceil(sha2.block_bytes()).max(1);
        (signature + 8 * bytes).div_ceil(self.bus).max(1) + usize::from(spills)
    }

    /// The clocks for each message in steady state, if messages of these lengths repeat for ever.
    pub fn packet_cycles(self, lengths: &[usize]) -> f64 {
        let sum = |clocks: &dyn Fn(usize) -> f64| lengths.iter().copied().map(clocks).sum::<f64>();
        let (blocks, block_cycles) =
            (|bytes| self.blocks.sha2.blocks(bytes), self.blocks.cycles as f64);
        let all = match self.interleaving() {
            // The buffer lets the bus, the ring and the engine each work at its own pace.
            Some(Interleaving { turn, places, contexts, .. }) => {
                let span = span(blocks(lengths.iter().copied().max().unwrap_or(0)), contexts);
                let block = turn as f64 * (span as f64 / places as f64).max(1.0);
                let ring = sum(&|bytes| blocks(bytes) as f64 * block.min(block_cycles));
                let bus = sum(&|bytes| self.bus_cycles(bytes) as f64);
                ring.max(bus).max(sum(&|_| self.core.interval))
            }
            None => sum(&|bytes| {
                let last = self.last_block_cycles(bytes);
                ((blocks(bytes) - 1) as f64 * block_cycles + last).max(self.core.interval)
            }),
        };
        all / lengths.len() as f64
    }

    /// With no interleaving, the clocks from a message's last block until the first of the next.
    fn last_block_cycles(self, bytes: usize) -> f64 {
        match self.turn() {
            // The hash of one round takes a last block like any other, and stands still while a
            // verifier's signature comes and goes.
            Some(_) if self.circuit.is_single(self.bus) => {
                self.core.interval.min((self.blocks.cycles + 2 * self.bus_cycles(0)) as f64)
            }
            Some(turn) => {
                let first_block = bytes.min(self.blocks.sha2.block_bytes() - 1);
                turn.max(self.bus_cycles(first_block)) as f64
            }
            None => self.core.interval,
        }
    }

    fn interleaving(self) -> Option<Interleaving> {
        let HashCircuit::Interleaved { longest, places, .. } = self.circuit else { return None };
        let turn = self.turn()?;
        let buffer_bits = buffer_bits(self.params, self.role, places);
        let contexts = self.blocks.cycles / turn;
        Some(Interleaving { hash: self, longest, places, buffer_bits, turn, contexts })
    }
}

/// The sizes of an interleaved hash.
#[derive(Clone, Copy)]
pub struct Interleaving {
    /// All that it shares with the other hashes.
    pub hash: HashTiming,
    /// The bytes in the longest message that passes at the full rate.
    pub longest: usize,
    /// The places for blocks in the buffer.
    pub places: usize,
    /// The bits of RAM that the buffer takes.
    pub buffer_bits: usize,
    /// The clocks from one block's entry to the next.
    pub turn: usize,
    /// The messages that are hashed at once.
    pub contexts: usize,
}

impl Interleaving {
    /// The latest [`CoreSpec::result_cycle`] for messages of this length. It holds for a lone message
    /// of any length, and for a run of them up to `longest` bytes.
    pub fn deadline(self, bytes: usize, index: usize) -> usize {
        let (hash, Generated { latency, interval, .. }) = (self.hash, self.hash.core);
        let (blocks, bus) = (hash.blocks.sha2.blocks(bytes), hash.bus_cycles(bytes));
        let further = match blocks {
            1 => bus.saturating_sub(hash.bus_cycles(SHORT)),
            _ => hash.blocks.further_cycles(bytes),
        };
        let pace = (blocks * self.turn).max(bus) as f64;
        let for_a_context = if blocks > 1 { hash.blocks.cycles } else { 0 };
        let queueing = for_a_context as f64 + self.for_lanes() + index as f64 * pace.max(interval);
        latency + further + if index == 0 { 0 } else { queueing.ceil() as usize }
    }

    /// The most clocks from a frame's first beat to its result's under any load, if the sink is always ready, no frame
    /// pauses, and no message has more blocks than one of `longest` bytes.
    ///
    /// The worst case is the longest message behind a full buffer. Each block ahead of it takes a turn, or else the
    /// engine's interval. The message then waits up to a round of turns for a context, and takes its time alone.
    pub fn loaded_latency(self) -> usize {
        /// More than the frames that the stages before and after the buffer can hold.
        const OUTSIDE: usize = 24;
        let pace = self.hash.core.interval.max(self.turn as f64);
        let ahead = (self.places + OUTSIDE) as f64 * pace + self.for_lanes();
        self.deadline(self.longest, 0) + self.hash.blocks.cycles + ahead.ceil() as usize
    }

    /// The beats of a FIFO that keeps each message until its result, and is not what limits the rate. It holds as
    /// many blocks as the buffer.
    pub fn fifo_beats(self) -> usize {
        self.places * (8 * self.hash.blocks.sha2.block_bytes()).div_ceil(self.hash.bus)
    }

    /// The bytes of data in that FIFO.
    pub fn fifo_bytes(self) -> usize {
        self.fifo_beats() * self.hash.bus / 8
    }

    /// The clocks that a frame may wait for a pass, in an engine that has several lanes.
    fn for_lanes(self) -> f64 {
        let Generated { interval, batch, .. } = self.hash.core;
        if batch > 1 { 2.0 * interval * batch as f64 } else { 0.0 }
    }
}
