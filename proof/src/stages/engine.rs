//! The engines that are given their key as they run, and the stages that fit them to the bus.
//!
//! No polynomials are known for them, so they are proved like a hash, for every key at once.

use std::sync::Arc;

use mqqsig_hdl::{HashArch, Input, KeySource, Manifest, Provable};
use mqqsig_model::Profile;

use super::hash::PACK;
use super::part::{Part, Title};
use super::wiring::{Whole, any_parameter, module_of, parameter};
use crate::Stop;
use crate::read::{CORE, Design};

const RUNTIME: Title = ("runtime", "each digest gives its signature, and nothing else is shown");
const STREAMED: Title = ("streamed", "each frame gets its verdict, under the key of its pass");
const UNPACK: Title = ("unpack", "each beat leaves a byte at a time");
const GATHER: Title = ("gather", "each four bytes leave as one beat");

pub(crate) const SECRECY: &str =
    "the handshake, its timing and key_addr depend on neither the key nor the data";

/// The instances in the top module, from the hash or the bus to the output. There are none for an
/// engine that is proved as polynomials.
pub(super) fn row(manifest: &Manifest) -> Vec<&'static str> {
    let (core, bus) = (manifest.architecture.describe(), manifest.bus_width);
    let is_hashed = manifest.input == Input::Message;
    let is_serial = manifest.hash_arch == Some(HashArch::Serial);
    let stages: &[_] = match (core.provable, core.signs) {
        (Provable::Stages, true) => &[
            ("unpack_stage", if is_hashed { !is_serial } else { bus > 8 }),
            ("runtime_stage", true),
            ("gather_stage", bus == 32),
            ("pack_stage", bus > 32),
        ],
        (Provable::Stages, false) => {
            &[("pack_stage", !is_hashed && bus <= 32), ("streamed_stage", true)]
        }
        _ => &[],
    };
    stages.iter().filter(|stage| stage.1).map(|stage| stage.0).collect()
}

/// Only the lanes and the pause are the bundle's own, and any that prove will do.
pub(super) fn parts(
    design: &Design,
    manifest: &Manifest,
    source: &Arc<str>,
) -> Result<Vec<Part>, Stop> {
    let (n, bus) = (manifest.bits, manifest.bus_width);
    let supercop = usize::from(manifest.profile == Profile::Supercop);
    let part = |instance| {
        let module = module_of(design, CORE, instance)?;
        let new = |title, parameters: &[_]| Part::new(title, parameters, source, module);
        let mut part = match instance {
            "unpack_stage" if manifest.input == Input::Message => new(UNPACK, &[("BEATS", n / 8)]),
            "unpack_stage" => new(UNPACK, &[("BEATS", bus / 8)]),
            "gather_stage" => new(GATHER, &[]),
            "pack_stage" if bus > 32 => new(PACK, &[("BEATS", n / 8)]),
            "pack_stage" => new(PACK, &[("WIDTH", bus), ("BEATS", 2 * n / bus)]),
            "runtime_stage" => {
                let mut part = new(RUNTIME, &[("BYTES", n / 8), ("SUPERCOP", supercop)]);
                // Its datapath is four clocks behind its loops, and each of its jobs is a case.
                (part.depth, part.cases) = (5, 6);
                part
            }
            _ => {
                let row = manifest.ports().into_iter().find(|it| it.name == "s_axis_key_tdata");
                let parameters = [
                    ("N", n),
                    ("LANES", parameter(design, module, "LANES")?),
                    ("PAUSE", any_parameter(design, module, "PAUSE")?),
                    ("ROW", row.map_or(0, |port| port.width)),
                    ("CHECKSUM", supercop),
                ];
                new(STREAMED, &parameters)
            }
        };
        part.explore(design);
        Ok(part)
    };
    row(manifest).into_iter().map(part).collect()
}

pub(super) fn has_secret(manifest: &Manifest) -> bool {
    manifest.architecture.describe().key == KeySource::Memory
}

/// Shows from the wiring that neither the key nor the data reaches any output but `m_axis_tdata`.
pub(super) fn check_secrecy(design: &Design, whole: &Whole) -> Result<(), Stop> {
    let outputs = design.modules[CORE].ports.iter().filter(|(_, port)| port.direction != "input");
    for output in outputs.map(|port| port.0).filter(|name| *name != "m_axis_tdata") {
        if let Some(input) = ["key_data", "s_axis_tdata"].iter().find(|it| whole.leads(it, output))
        {
            return Err(Stop::gave_up(format!("{} may depend on {input}", output.escape_debug())));
        }
    }
    Ok(())
}
