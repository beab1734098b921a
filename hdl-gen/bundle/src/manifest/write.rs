//! Writes a [`CoreSpec`] as a manifest's fields.

use std::collections::BTreeMap;

use super::{Custom, FORMAT, GENERATOR, Manifest};
use crate::adopt::Adopted;
use crate::engine::Knob;
use crate::hash::{HashCircuit, Sha2};
use crate::spec::CoreSpec;
use crate::wrapper::Registers;

impl Manifest {
    /// The manifest of a core with these sources. It does not yet say what was written.
    pub(crate) fn new(spec: &CoreSpec, files: Vec<String>) -> Self {
        let (timing, interleaving) = (spec.timing(), spec.interleaving());
        let hash = spec.generated().and_then(|core| core.hash);
        Self {
            format: FORMAT,
            generator: GENERATOR.into(),
            top: spec.top.clone(),
            files,
            architecture: spec.architecture(),
            input: spec.input(),
            profile: spec.params.profile(),
            bits: spec.params.bits(),
            bus_width: spec.bus_width,
            levels: spec.knob(Knob::Levels),
            lanes: spec.knob(Knob::Lanes),
            slots: spec.knob(Knob::Slots),
            hash_arch: spec.hash().map(HashCircuit::arch),
            hash_rounds: spec.hash_rounds(),
            interleave: interleaving.map(|it| it.longest),
            buffer_blocks: interleaving.map(|it| it.places),
            wrapper: spec.peripheral().map(|it| it.wrapper),
            registers: spec.peripheral().map(|it| match it.registers {
                Registers::Version1 => 1,
                Registers::Version2 => 2,
            }),
            fingerprint: hex::encode(spec.fingerprint),
            latency: timing.map_or(0, |it| it.latency),
            interval: timing.map_or(0.0, |it| it.interval),
            batch: timing.map_or(1, |it| it.batch),
            block_bytes: hash.map(|_| Sha2::of(spec.params).block_bytes()),
            block_cycles: hash.map(|it| it.block_cycles),
            second_block_cycles: hash
                .filter(|it| it.second_block_cycles != it.block_cycles)
                .map(|it| it.second_block_cycles),
            skips_null_bytes: spec.skips_null_bytes(),
            custom: spec.adopted().map(custom),
            written: BTreeMap::new(),
            checksum: None,
        }
    }
}

fn custom(adopted: &Adopted) -> Custom {
    Custom {
        role: adopted.role,
        optional_ports: adopted.optional_ports().iter().map(|port| port.name.clone()).collect(),
        timing: adopted.timing.clone(),
        settings: adopted.settings.clone(),
        valid_frames: adopted.valid_frames.iter().map(hex::encode).collect(),
    }
}
