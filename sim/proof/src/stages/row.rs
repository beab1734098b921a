//! The stages that a core must have, in their order. The list is worked out from the manifest's
//! options alone, and takes nothing from the generator.

use mqqsig_bundle::{CoreSpec, Engine, HashCircuit};

use super::kinds;
use super::stage::{Kind, Pair, Stage};
use super::stream::Stream;

/// Stages in a row, each with the name of its instance.
pub(crate) struct Row {
    pub(super) stages: Vec<(&'static str, Stage)>,
    pub(super) input: Stream,
    /// The last stage's output stream, or the input stream if the row has no stage.
    pub output: Stream,
    /// Whether the engine is among the stages. If so, the top module holds nothing but the row.
    pub has_engine: bool,
}

/// The possible stages of a row: each stage's instance name, its kind, and whether this core has it.
type Choices = Vec<(&'static str, Kind, bool)>;

impl Row {
    /// The top module's stages from the bus on, as far as they are proved by induction.
    pub fn of(spec: &CoreSpec) -> Self {
        let present = hash(spec).into_iter().chain(engine(spec)).filter(|stage| stage.2);
        let kinds = present.map(|(instance, kind, _)| (instance, kind));
        Self { has_engine: has_engine(spec), ..Self::new(spec, kinds::bus(spec), kinds) }
    }

    /// Builds a row in which each stage takes the output stream of the stage before it.
    pub(super) fn new(
        spec: &CoreSpec,
        input: Stream,
        kinds: impl IntoIterator<Item = (&'static str, Kind)>,
    ) -> Self {
        let mut row = Self { stages: Vec::new(), input, output: input, has_engine: false };
        for (instance, kind) in kinds {
            let stage = kind.describe(spec, row.output);
            row.output = stage.output.expect("each stage of a row has an output");
            row.stages.push((instance, stage));
        }
        row
    }

    pub fn instances(&self) -> Vec<&'static str> {
        self.stages.iter().map(|stage| stage.0).collect()
    }
}

fn hash(spec: &CoreSpec) -> Choices {
    let (signs, bus) = (spec.signs(), spec.bus_width);
    let whole = |pair| match signs {
        true => ("hash_stage", Kind::Hash(pair), true),
        false => ("split_stage", Kind::Split(pair), true),
    };
    let ring = |instance, kind, has_skids: bool| {
        let halves = bus > 16 * kinds::sha2(spec).0;
        let last_skid = if bus > 32 { "skid_stage" } else { "second_skid_stage" };
        vec![
            ("squeeze_stage", Kind::Squeeze, bus <= 32),
            ("trim_stage", Kind::Trim, bus > 32),
            ("skid_stage", Kind::Skid, has_skids && bus <= 32),
            ("strip_stage", Kind::Strip, !signs),
            ("halve_stage", Kind::Halve, halves),
            (last_skid, Kind::Skid, has_skids && (halves || !signs)),
            ("blocks_stage", Kind::Blocks, kind != Kind::Interleave),
            ("feed_stage", Kind::Feed, kind == Kind::Interleave),
            (instance, kind, true),
        ]
    };
    let narrow = ("narrow_stage", Kind::Narrow, true);
    let is_bytewise = spec.engine().is_some_and(Engine::is_bytewise);
    match spec.hash() {
        None => Vec::new(),
        Some(HashCircuit::Basic { rounds: 1 }) if bus <= 32 => {
            vec![("squeeze_stage", Kind::Squeeze, true), whole(Pair::PadAndSha2)]
        }
        Some(HashCircuit::Basic { .. }) => ring("ring_stage", Kind::Ring, false),
        Some(HashCircuit::Deep { .. }) => ring("deep_ring_stage", Kind::DeepRing, true),
        Some(HashCircuit::Interleaved { .. }) => ring("interleave_stage", Kind::Interleave, true),
        Some(HashCircuit::Serial) if is_bytewise => {
            vec![narrow, ("serial_stage", Kind::Serial, true)]
        }
        Some(HashCircuit::Serial) => vec![narrow, whole(Pair::SerialAndPack)],
    }
}

/// Whether the core's engine is proved as one of its stages.
pub(crate) fn has_engine(spec: &CoreSpec) -> bool {
    !engine(spec).is_empty()
}

/// The stages of an engine that holds no key, and those that fit it to the bus. Without a key there are no
/// polynomials to compare the engine with, so it is proved like a hash, for every key at once.
fn engine(spec: &CoreSpec) -> Choices {
    use Engine::{Algebraic, Compact, Factored, Folded, Lookup, Parallel, Runtime, Streamed};
    let (bus, is_hashed) = (spec.bus_width, spec.takes_messages());
    let is_serial = spec.hash() == Some(HashCircuit::Serial);
    match spec.engine() {
        Some(Runtime) => vec![
            ("unpack_stage", Kind::Unpack, if is_hashed { !is_serial } else { bus > 8 }),
            ("runtime_stage", Kind::Runtime, true),
            ("gather_stage", Kind::Gather, bus == 32),
            ("pack_stage", Kind::Pack, bus > 32),
        ],
        Some(Streamed { .. }) => vec![
            ("pack_stage", Kind::Pack, !is_hashed && bus <= 32),
            ("streamed_stage", Kind::Streamed, true),
        ],
        Some(Algebraic { .. } | Lookup | Compact | Folded { .. } | Parallel | Factored { .. })
        | None => Vec::new(),
    }
}
