//! Finds each stage's module in a design, and the submodules that are proved separately.

use mqqsig_bundle::CoreSpec;

use super::copy::{Fate, Modules, declared_name};
use super::kinds;
use super::part::Part;
use super::row::Row;
use super::stage::{Holes, Kind, Stage, StandIn};
use super::wiring::{self, module_of, parameter};
use crate::Stop;
use crate::read::Design;

pub(super) struct Plan<'a> {
    pub design: &'a Design,
    pub modules: &'a Modules,
    pub spec: &'a CoreSpec,
    pub parts: &'a mut Vec<Part>,
}

impl<'a> Plan<'a> {
    /// Adds the parts to prove for each stage of `row`, whose instances are in `module`.
    pub fn add_row(&mut self, module: &str, row: &Row) -> Result<(), Stop> {
        row.stages.iter().try_for_each(|(instance, stage)| {
            self.add(stage, module_of(self.design, module, instance)?)
        })
    }

    /// Adds the parts which show that `module` is this stage, unless they are there already.
    pub fn add(&mut self, stage: &Stage, module: &'a str) -> Result<(), Stop> {
        if self.parts.iter().any(|part| part.stage == *stage && part.modules[0] == module) {
            return Ok(());
        }
        let design = self.design;
        let within = |stop: Stop| stop.within(stage.name);
        wiring::check_ports(design, module, &stage.ports()).map_err(within)?;
        // A submodule's description depends only on the input of the stage that holds it.
        let given = stage.input.unwrap_or(kinds::bus(self.spec));
        if let Kind::Hash(pair) = stage.kind {
            let row = Row::new(self.spec, given, pair.row());
            self.add_row(module, &row)?;
            self.modules.check_names(module).map_err(within)?;
            return wiring::check_inner_row(design, module, &row, stage);
        }

        let mut own = Vec::new();
        let holes = match stage.holes {
            Holes::None => Vec::new(),
            Holes::Hash(pair) => vec![(Kind::Hash(pair), self.inside(module, &["hash"])?)],
            Holes::OfRing => [self.queue(module)?, self.basic_rounds(module)?].concat(),
            Holes::OfDeepRing => [self.queue(module)?, self.deep_rounds(module)?].concat(),
            Holes::OfInterleave => {
                let ring = self.inside(module, &["ring"])?;
                let length = parameter(design, ring, "LENGTH").map_err(within)?;
                own.extend(kinds::turns(self.spec, length));
                let inside = |(kind, path): (Kind, &[&str])| Ok((kind, self.inside(module, path)?));
                let holes: [(_, &[_]); _] = [
                    (Kind::TurnRing { length }, &["ring"]),
                    (Kind::Buffer { length }, &["buffer"]),
                    (Kind::WideRam { width: 1 }, &["lasts"]),
                    (Kind::WideRam { width: given.tag + 1 }, &["results", "tags"]),
                    (Kind::WideRam { width: self.spec.params.bits() }, &["results", "digests"]),
                    (Kind::Queue, &["results", "queue"]),
                    (Kind::Starts, &["starts"]),
                ];
                holes.into_iter().map(inside).collect::<Result<_, Stop>>()?
            }
            Holes::OfTurnRing => self.deep_rounds(module)?,
        };
        let (mut inside, mut ideal) = (vec![module.to_owned()], Vec::new());
        let fate = |found: &str| {
            if holes.iter().any(|hole| hole.1 == found) {
                return Ok(Fate::LeftOut);
            }
            let name = declared_name(found);
            let suffix =
                name.strip_prefix(&self.spec.top).map(|it| it.strip_prefix('_').unwrap_or(it));
            if !suffix.is_some_and(|suffix| stage.modules.contains(&suffix)) {
                let name = name.escape_debug();
                return Err(Stop::gave_up(format!("the proof does not know the module {name}")));
            }
            let value = |name| parameter(design, found, name).map(|value| (name, value));
            let (kind, fate) = match suffix {
                Some("delay") if stage.stand_ins.contains(&StandIn::IdealDelays) => {
                    let both @ [(_, width), (_, clocks)] = [value("WIDTH")?, value("CLOCKS")?];
                    (Kind::Delay { width, clocks }, Fate::Ideal("ideal_delay", both.into()))
                }
                Some("line") if stage.stand_ins.contains(&StandIn::IdealLines) => {
                    let all @ [(_, width), (_, steps), (_, pauses)] =
                        [value("WIDTH")?, value("STEPS")?, value("PAUSES")?];
                    (
                        Kind::Line { width, steps, pauses: pauses != 0 },
                        Fate::Ideal("ideal_line", all.into()),
                    )
                }
                Some("carry_save") if stage.stand_ins.contains(&StandIn::IdealCarrySaves) => (
                    Kind::CarrySave,
                    Fate::Ideal("ideal_carry_save", vec![("WORD", kinds::sha2(self.spec).0)]),
                ),
                _ => {
                    inside.push(found.into());
                    return Ok(Fate::Copied);
                }
            };
            let (module, _) = design.modules.get_key_value(found).expect("it has parameters");
            ideal.push((kind, module.as_str()));
            Ok(fate)
        };
        let source = self.modules.copy(module, fate).map_err(within)?;
        for (kind, module) in holes.into_iter().chain(ideal) {
            self.add(&kind.describe(self.spec, given), module)?;
        }
        for &name in stage.own {
            own.push((name, parameter(design, module, name).map_err(within)?));
        }
        self.parts.push(Part { stage: stage.clone(), own, source, modules: inside });
        Ok(())
    }

    /// The module at the end of a path of instances.
    fn inside(&self, module: &'a str, path: &[&str]) -> Result<&'a str, Stop> {
        path.iter().try_fold(module, |module, instance| module_of(self.design, module, instance))
    }

    /// A ring's number of rounds and number of places. Gives up if it has fewer than `least(rounds)` places.
    fn shape(&self, ring: &str, least: fn(usize) -> usize) -> Result<(usize, usize), Stop> {
        let built = kinds::built(self.spec);
        let length = parameter(self.design, ring, "LENGTH")?;
        if length < least(built) {
            return Err(Stop::gave_up("the ring does not have the manifest's hash_rounds"));
        }
        Ok((built, length))
    }

    fn queue(&self, ring: &'a str) -> Result<Vec<(Kind, &'a str)>, Stop> {
        Ok(vec![(Kind::Digests, self.inside(ring, &["control", "queue"])?)])
    }

    fn basic_rounds(&self, ring: &'a str) -> Result<Vec<(Kind, &'a str)>, Stop> {
        let mut holes = Vec::new();
        for j in 0..self.shape(ring, |built| built)?.0 {
            holes.push((Kind::Round, self.inside(ring, &[&format!("place[{j}].working.round")])?));
        }
        Ok(holes)
    }

    fn deep_rounds(&self, ring: &'a str) -> Result<Vec<(Kind, &'a str)>, Stop> {
        let (built, length) = self.shape(ring, |built| 2 * built + 1)?;
        let mut holes = Vec::new();
        for j in 0..built {
            holes.push((
                Kind::DeepRound,
                self.inside(ring, &["rounds", &format!("place[{j}].round")])?,
            ));
            if built == kinds::sha2(self.spec).1 && j < 16 {
                continue;
            }
            let sum =
                self.inside(ring, &["rounds", "schedule", &format!("place[{j}].computed.sum")])?;
            // Each term comes from `made` in deep_schedule.sv, and the sum is due a clock before `made` has it.
            let start = |t: usize| 2 * (t % built) + length * (t / built);
            let lead = |back: usize| start(16 * built + j) - start(16 * built + j - back) - 1;
            holes.push((Kind::DeepWord { leads: [16, 15, 7, 2].map(lead) }, sum));
        }
        Ok(holes)
    }
}
