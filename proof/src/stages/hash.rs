//! The stages that each hash must have, and what is proved of each.
//!
//! Every parameter that says what a stage must compute comes from the manifest. Only a ring's
//! length, a queue's places and a delay's clocks are the bundle's own, and any that prove will do.

use std::sync::Arc;

use mqqsig_hdl::{HashArch, Input, Manifest};
use mqqsig_model::Profile;

use super::part::{Part, Title, is_named};
use super::wiring::{self, parameter};
use crate::Stop;
use crate::read::Design;

const SQUEEZE: Title = ("squeeze", "null bytes are dropped, and the others keep their order");
const NARROW: Title = ("narrow", "null bytes are dropped, and the others leave one at a time");
const TRIM: Title = ("trim", "a frame keeps its bytes, and is marked if one follows a null byte");
const SKID: Title = ("skid", "each beat leaves as it came");
const HALVE: Title = ("halve", "each beat leaves in halves");
const SPLIT: Title =
    ("split", "the signature joins its message's digest, and a short frame is marked");
const STRIP: Title = ("strip", "the signature is taken off, and a short frame is marked");
const PAD: Title = ("pad", "each message is padded as FIPS 180-4 defines");
const BLOCKS: Title = ("blocks", PAD.1);
const SHA2: Title = ("sha2", "each padded message gives the standard's digest");
const SERIAL: Title = ("serial", "each message gives the digest that FIPS 180-4 defines");
pub(super) const PACK: Title = ("pack", "a frame's beats leave as one");
const RING: Title = ("ring", "each block gets all its rounds, from its own chaining value");
const DEEP_RING: Title = ("deep_ring", RING.1);
const ROUND: Title = ("round", "it does the standard's round");
const DEEP_ROUND: Title = ("deep_round", ROUND.1);
const DEEP_WORD: Title = ("deep_word", "it makes the standard's word of the schedule");
const DELAY: Title = ("delay", "each word comes again on time");
const DIGESTS: Title = ("digests", "each digest leaves once, in order, with its own frame's tag");

pub(crate) fn name(manifest: &Manifest) -> &'static str {
    if word(manifest) == 32 { "SHA-256" } else { "SHA-512" }
}

fn word(manifest: &Manifest) -> usize {
    if manifest.profile == Profile::Supercop { 64 } else { 32 }
}

/// The instances in the top module, from the bus to the engine.
pub(super) fn row(manifest: &Manifest) -> Vec<&'static str> {
    let (core, bus) = (manifest.architecture.describe(), manifest.bus_width);
    let (arch, rounds) =
        (manifest.hash_arch.unwrap_or_default(), manifest.hash_rounds.unwrap_or(1));
    let whole = if core.signs { "hash_stage" } else { "split_stage" };
    let (deep, halves) = (arch == HashArch::Deep, bus > 16 * word(manifest));
    let last_skid = if bus > 32 { "skid_stage" } else { "second_skid_stage" };
    let stages: &[_] = match (arch, rounds, bus) {
        _ if manifest.input != Input::Message => &[],
        (HashArch::Serial, ..) if core.is_bytewise => {
            &[("narrow_stage", true), ("serial_stage", true)]
        }
        (HashArch::Serial, ..) => &[("narrow_stage", true), (whole, true)],
        (HashArch::Basic, 1, ..=32) => &[("squeeze_stage", true), (whole, true)],
        _ => &[
            (if bus > 32 { "trim_stage" } else { "squeeze_stage" }, true),
            ("skid_stage", deep && bus <= 32),
            ("strip_stage", !core.signs),
            ("halve_stage", halves),
            (last_skid, deep && (halves || !core.signs)),
            ("blocks_stage", true),
            (if deep { "deep_ring_stage" } else { "ring_stage" }, true),
        ],
    };
    stages.iter().filter(|stage| stage.1).map(|stage| stage.0).collect()
}

struct Plan<'a> {
    design: &'a Design,
    manifest: &'a Manifest,
    source: &'a Arc<str>,
    parts: Vec<Part>,
}

/// Each stage assumes of its input just what the one before it claims of its output.
pub(super) fn parts(
    design: &Design,
    manifest: &Manifest,
    source: &Arc<str>,
) -> Result<Vec<Part>, Stop> {
    let mut plan = Plan { design, manifest, source, parts: Vec::new() };
    let (n, mut width, mut tag) = (manifest.bits, manifest.bus_width, 1);
    for instance in row(manifest) {
        let module = wiring::module_of(design, crate::read::CORE, instance)?;
        let (mut beats, bits) = (vec![("WIDTH", width)], ("N", n));
        let title = match instance.trim_end_matches("_stage") {
            "squeeze" => SQUEEZE,
            "trim" => TRIM,
            "narrow" => {
                width = 8;
                NARROW
            }
            "strip" => {
                (beats, tag) = (vec![beats[0], bits], n + 1);
                STRIP
            }
            "halve" => {
                width /= 2;
                beats = vec![("WIDTH", width), ("TAG", tag)];
                HALVE
            }
            "skid" | "second_skid" => {
                beats.push(("TAG", tag));
                SKID
            }
            "blocks" => {
                beats.extend([("WORD", word(manifest)), ("TAG", tag)]);
                BLOCKS
            }
            "split" => {
                let hash = wiring::module_of(design, module, "hash")?;
                plan.add(SPLIT, &[beats[0], bits], module, &[hash], 1)?;
                plan.hash(hash, width)?;
                continue;
            }
            "hash" => {
                plan.hash(module, width)?;
                continue;
            }
            "serial" => {
                beats = plan.digest().into();
                SERIAL
            }
            ring => {
                plan.ring(module, ring == "deep_ring", tag)?;
                continue;
            }
        };
        plan.add(title, &beats, module, &[], 1)?;
    }
    Ok(plan.parts)
}

impl Plan<'_> {
    /// Which hash it is, and which of its bytes are the digest.
    fn digest(&self) -> [(&'static str, usize); 3] {
        let (word, bytes) = (word(self.manifest), self.manifest.bits / 8);
        [("WORD", word), ("FIRST", if word == 32 { 32 - bytes } else { 0 }), ("BYTES", bytes)]
    }

    /// Adds a part, and one for each delay in it, unless they are there already.
    fn add(
        &mut self,
        title: Title,
        parameters: &[(&'static str, usize)],
        module: &str,
        holes: &[&str],
        depth: usize,
    ) -> Result<(), Stop> {
        let mut part = Part::new(title, parameters, self.source, module);
        part.holes = holes.iter().map(|&hole| hole.into()).collect();
        part.holes.sort();
        part.holes.dedup();
        part.depth = depth;
        part.cases = if title == SERIAL { word(self.manifest) + 2 } else { 0 };
        part.watches_rams = title == DIGESTS;
        part.is_whole = holes.is_empty() && title != DIGESTS;
        // A block's own word must pass before the delays have had their reset, so it needs the real ones.
        let has_ideal_delays = !parameters.contains(&("OWN", 1));
        let name = format!("{}_delay", self.manifest.top);
        for module in part.explore(self.design).to_vec() {
            if has_ideal_delays && is_named(&module, &name) {
                let value = |name| parameter(self.design, &module, name);
                let (width, clocks) = (value("WIDTH")?, value("CLOCKS")?);
                self.add(DELAY, &[("WIDTH", width), ("CLOCKS", clocks)], &module, &[], 1)?;
                part.delays.push((module, width, clocks));
            }
        }
        self.parts.extend((!self.parts.contains(&part)).then_some(part));
        Ok(())
    }

    /// A module that holds two stages in a row, from a message to its digest in one beat.
    fn hash(&mut self, module: &str, width: usize) -> Result<(), Stop> {
        let (word, digest) = (word(self.manifest), self.digest());
        let stages: [(Title, &[_]); 2] = match self.manifest.hash_arch {
            Some(HashArch::Serial) => [(SERIAL, &digest), (PACK, &[("BEATS", digest[2].1)])],
            _ => [(PAD, &[("WIDTH", width), ("WORD", word)]), (SHA2, &digest)],
        };
        wiring::check_inner_row(self.design, module, &stages.map(|stage| stage.0.0))?;
        stages.into_iter().try_for_each(|(title, parameters)| {
            self.add(title, parameters, wiring::module_of(self.design, module, title.0)?, &[], 1)
        })
    }

    fn ring(&mut self, module: &str, deep: bool, tag: usize) -> Result<(), Stop> {
        let (design, word) = (self.design, ("WORD", word(self.manifest)));
        let (rounds, built) =
            (if word.1 == 32 { 64 } else { 80 }, self.manifest.hash_rounds.unwrap_or(1));
        let length = parameter(design, module, "LENGTH")?;
        if built == 0 || rounds % built != 0 || length < if deep { 2 * built + 1 } else { built } {
            return Err(Stop::gave_up("the ring does not have the manifest's hash_rounds"));
        }
        let inside = |module, instance: &str| wiring::module_of(design, module, instance);
        let queue = inside(inside(module, "control")?, "queue")?;
        let places = ("PLACES", parameter(design, queue, "PLACES")?);
        self.add(DIGESTS, &[("WIDTH", self.manifest.bits), ("TAG", tag), places], queue, &[], 1)?;

        let mut holes = vec![queue];
        for j in 0..built {
            let (title, instance, depth) = match deep {
                true => (DEEP_ROUND, format!("rounds[{j}].round"), 5),
                false => (ROUND, format!("place[{j}].working.round"), 1),
            };
            holes.push(inside(module, &instance)?);
            self.add(title, &[word], holes[holes.len() - 1], &[], depth)?;
            if deep && (built < rounds || j >= 16) {
                let sum = inside(inside(module, "schedule")?, &format!("place[{j}].computed.sum"))?;
                // As deep_schedule.sv wires them: two of the terms come from a copy that is two clocks late.
                let start = |t: usize| 2 * (t % built) + length * (t / built);
                let lead = |back: usize| start(16 * built + j) - start(16 * built + j - back);
                let leads = [
                    ("LEAD_16", lead(16) - 2),
                    ("LEAD_15", lead(15)),
                    ("LEAD_7", lead(7)),
                    ("LEAD_2", lead(2) - 2),
                ];
                let (loads, depth) = (("LOADS", usize::from(j < 16)), (lead(16) - 2).max(lead(15)));
                self.add(DEEP_WORD, &[&[word, loads], &leads[..]].concat(), sum, &[], depth)?;
                if j < 16 {
                    self.add(DEEP_WORD, &[word, loads, ("OWN", 1)], sum, &[], 2)?;
                }
                holes.push(sum);
            }
        }
        let shape = [("BUILT", built), ("LENGTH", length), ("TAG", tag)];
        let title = if deep { DEEP_RING } else { RING };
        self.add(title, &[self.digest(), shape].concat(), module, &holes, 1)
    }
}
