//! A hash whose rounds stand in a ring, and the stages that feed it whole blocks from a bus of any width.

use super::single::squeeze;
use super::{Hash, Request, SHORT, Sha2};
use crate::stage::{Stage, Stream};
use crate::verilog::{Module, embedded, literal, pair};

/// What sets one ring apart from another.
pub(super) struct Ring {
    /// The ring's own module, and then the submodules that no other ring has.
    pub modules: Vec<Module>,
    /// The fewest places that the ring can have.
    pub least_length: usize,
    /// The clocks from the end of a block's passes until its hash is known.
    pub lag: usize,
    /// The clocks from the end of a block's passes until the message's next block can enter.
    pub chaining: usize,
    pub front: Front,
}

/// The stages that a ring needs before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Front {
    /// The fewest stages, which end in `blocks`.
    Short,
    /// A `skid` follows each stage that has no register of its own on the way out.
    Registered,
    /// The same, with `feed` in place of `blocks`.
    Buffered,
}

/// Builds a hash around a ring. `ring` describes the ring, given the number of passes that a block makes.
pub(super) fn hash(request: Request, rounds: usize, ring: impl FnOnce(usize) -> Ring) -> Hash {
    let passes = Sha2::of(request.params).rounds / rounds;
    let Ring { mut modules, least_length, lag, chaining, front: kind } = ring(passes);
    modules.extend(embedded!(hashes: ring_control constant digests store));
    let mut stages = front(request, kind);
    let frame_beats = stages.last().expect("the padder is among them").period;
    let length = ring_length(least_length, passes, frame_beats);
    stages.push(ring_stage(request, rounds, &stages, modules, length, passes * length + lag + 3));
    with_long_messages(request, stages, passes * length + chaining)
}

/// The stages from the bus to padded blocks.
pub(super) fn front(request: Request, kind: Front) -> Vec<Stage> {
    let has_skids = kind != Front::Short;
    let Request { params, bus, signs, .. } = request;
    let (sha2, n) = (Sha2::of(params), params.bits());
    let block = 16 * sha2.word;
    // The tag is a bit that marks a bad frame, and above that a verifier's signature.
    let (tag, signature) = if signs { (1, 0) } else { (n + 1, n) };
    let stream = |width, tag| Stream { tag, ..Stream::bytes(width) };
    let beats = |bits: usize| bits.div_ceil(bus);
    let frame_beats = beats(signature + 8 * SHORT);

    let mut stages = Vec::from_iter((bus <= 32).then(|| squeeze(bus)));
    let mut add =
        |mut modules: Vec<Module>, input, output, latency, parameters: &[(&str, usize)]| {
            let parameters = parameters.iter().map(|(name, value)| pair(name, value)).collect();
            let mut stage = Stage::new(modules.remove(0), input, output, latency, frame_beats);
            stage.modules.extend(modules);
            stages.push(Stage { parameters, ..stage });
        };
    let trim = || embedded!(shell: trim wide_register enable);
    let strip = || embedded!(shell: strip wide_register enable);
    let skid = || embedded!(shell: skid wide_register enable);
    if bus > 32 {
        add(trim(), stream(bus, 0), stream(bus, 1), 1, &[("WIDTH", bus)]);
    } else if has_skids {
        let parameters = [("WIDTH", bus), ("TAG", 1)];
        add(skid(), stream(bus, 1), stream(bus, 1), 1, &parameters);
    }
    if !signs {
        // Before a buffer, a stall is too rare to be worth a LUT in the path of `ready`.
        let parameters =
            [("WIDTH", bus), ("N", n), ("RIGID", usize::from(kind == Front::Buffered))];
        add(strip(), stream(bus, 1), stream(bus, tag), n / bus + 1, &parameters);
    }
    let width = bus.min(block);
    if bus > block {
        let parameters = [("WIDTH", width), ("TAG", tag)];
        add(embedded!(shell: halve), stream(bus, tag), stream(width, tag), 0, &parameters);
    }
    if has_skids && (!signs || bus > block) {
        let parameters = [("WIDTH", width), ("TAG", tag)];
        add(skid(), stream(width, tag), stream(width, tag), 1, &parameters);
    }
    let (padder, is_early, latency) = match kind {
        Front::Short | Front::Registered => (embedded!(hashes / blocks), true, beats(8 * SHORT)),
        Front::Buffered => (embedded!(hashes / feed), false, beats(8 * SHORT) + 1),
    };
    let blocks = Stream { tag, is_early, ..Stream::beats(block) };
    let parameters = [("WIDTH", width), ("WORD", sha2.word), ("TAG", tag)];
    add(vec![padder], stream(width, tag), blocks, latency, &parameters);
    stages.last_mut().expect("one was just added").has_error = true;
    stages
}

/// The stage that takes the blocks of `front`. Its own module is the first of `modules`.
pub(super) fn ring_stage(
    Request { params, .. }: Request,
    rounds: usize,
    front: &[Stage],
    mut modules: Vec<Module>,
    length: usize,
    latency: usize,
) -> Stage {
    let (sha2, blocks) = (Sha2::of(params), front.last().expect("the padder is among them").output);
    let (passes, tag) = (sha2.rounds / rounds, blocks.tag);
    let output = Stream { bad: true, ..Stream::whole(params.bits() + tag - 1) };
    let mut ring = Stage::new(modules.remove(0), blocks, output, latency, passes);
    ring.parameters = vec![
        pair("WORD", sha2.word),
        pair("ROUNDS", rounds),
        pair("PASSES", passes),
        pair("LENGTH", length),
        pair("FIRST", sha2.first_byte),
        pair("BYTES", params.bytes()),
        pair("TAG", tag),
        pair("INITIAL", literal(&super::initial(sha2))),
        pair("CONSTANTS", literal(&super::constants(sha2).concat())),
    ];
    ring.modules.extend(modules);
    ring
}

/// Adds the timing of long messages. `chained` is the clocks from one block of a message to the
/// next, if the bus keeps up.
pub(super) fn with_long_messages(request: Request, stages: Vec<Stage>, chained: usize) -> Hash {
    let beats = |bits: usize| bits.div_ceil(request.bus);
    let block = beats(16 * Sha2::of(request.params).word);
    let second_block_cycles = chained + block - beats(8 * SHORT);
    Hash { second_block_cycles, ..Hash::new(stages, chained.max(block)) }
}

/// The number of places in the ring. Blocks enter every `passes` clocks, or every `frame_beats` if the bus
/// is slower. Each block finds a free place if the number of places is coprime to that interval.
pub(super) fn ring_length(least: usize, passes: usize, frame_beats: usize) -> usize {
    let paces =
        if passes == 1 { 1 } else { passes * if frame_beats > passes { frame_beats } else { 1 } };
    let is_coprime =
        |length: &usize| (2..=*length).all(|d| !length.is_multiple_of(d) || paces % d != 0);
    (least..).find(is_coprime).expect("there is no largest prime")
}
