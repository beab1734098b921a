//! Proves the hash, the bus wrapper and an engine that holds no key, a module at a time, by
//! induction with an SMT solver.
//!
//! `row` works out which stages a core must have, and `kinds` describes each stage. A stage's properties
//! are beside its Verilog in `hdl-gen/verilog/`, and are written with the modules in `rules.sv`.

mod copy;
#[cfg(test)]
mod glitches;
mod kinds;
mod part;
mod plan;
mod row;
mod stage;
mod stream;
mod whole;
mod wiring;
mod wrapper;

use std::num::NonZero;
use std::path::PathBuf;

use mqqsig_bundle::{Bundle, CoreSpec, GENERATOR, KeySource};
use mqqsig_files::text::escaped;
use mqqsig_toolchain::{WorkDir, in_parallel};

use self::copy::{Modules, declared_name};
use self::part::Part;
use self::plan::Plan;
pub(super) use self::row::{Row, has_engine};
pub(super) use self::stream::{Sink, Stream};
use self::whole::Whole;
pub(super) use self::wiring::{BAD, ERROR};
pub(super) use self::wrapper::VERSION as REGISTERS;
use crate::read::{CORE, Design};
use crate::{Step, Stop};

/// The name of the profile's hash.
pub(super) fn hash_name(spec: &CoreSpec) -> String {
    format!("SHA-{}", 8 * kinds::sha2(spec).0)
}

/// Adds advice to `stop`, if the cause may be that a stage has been redesigned since the bundle was generated.
pub(super) fn with_advice(stop: Stop, bundle: &Bundle) -> Stop {
    let (spec, generator) = (bundle.spec(), &bundle.manifest().generator);
    let may_differ =
        generator != GENERATOR && spec.adopted().is_none() && !Row::of(spec).stages.is_empty();
    match stop {
        Stop::GaveUp(reason) if may_differ => Stop::GaveUp(format!(
            "{reason}; the proof knows only this release's stages, and the bundle is from {}, so generate the core again",
            escaped(generator)
        )),
        Stop::GaveUp(_) | Stop::Limit(_) | Stop::Wrong(_) | Stop::Failed(_) => stop,
    }
}

/// What the wiring shows of a core's timing.
pub(super) fn timing_claim(spec: &CoreSpec) -> &'static str {
    match spec.key() {
        KeySource::Memory => {
            "the handshake, its timing and key_addr depend on neither the key nor the data"
        }
        KeySource::Stream => "the handshake and its timing depend on no value in a frame or a key",
        KeySource::Secret | KeySource::Public => {
            "the handshake and its timing do not depend on s_axis_tdata"
        }
    }
}

/// What has been shown so far, and the parts that are still to prove.
#[derive(Default)]
pub(super) struct Ledger {
    pub shown: Vec<String>,
    pub waveform: Option<PathBuf>,
    parts: Vec<Part>,
}

impl Ledger {
    /// Checks how the core is wired, and records the parts to prove. If the engine is not one of those parts, this cuts
    /// the hash out of `design`, and leaves a core that takes digests for the engine's own proof.
    pub fn add_core(
        &mut self,
        work: &WorkDir,
        design: &mut Design,
        spec: &CoreSpec,
        row: &Row,
    ) -> Result<(), Stop> {
        if row.stages.is_empty() {
            return Ok(());
        }
        wiring::check_ports(design, CORE, &spec.ports())
            .map_err(|stop| stop.within("the top module"))?;
        Whole::new(design)?.check_timing(spec)?;
        self.shown.push(timing_claim(spec).into());
        let modules = &Modules::read(work)?;
        Plan { design, modules, spec, parts: &mut self.parts }.add_row(CORE, row)?;
        match row.has_engine {
            true => wiring::check_top(design, spec, row)?,
            false => wiring::detach(design, spec, row)?,
        }
        self.shown.push("the top module wires its stages in a row".into());
        Ok(())
    }

    /// Records the bundle's bus wrapper as a part to prove, if it has a wrapper that the proof covers.
    pub fn add_wrapper(&mut self, bundle: &Bundle) -> Result<(), Stop> {
        wrapper::add(bundle, &mut self.parts)
    }

    /// What the parts that are still to prove would show.
    pub fn not_shown(&self) -> Vec<String> {
        let mut claims = Vec::new();
        for claim in self.parts.iter().map(Part::claim) {
            if !claims.contains(&claim) {
                claims.push(claim);
            }
        }
        claims
    }

    /// Proves the parts with one pool of `jobs` workers, which starts nothing more once a question has
    /// failed. Parts that have an edited file come first, since they are the likeliest to fail.
    pub fn prove(
        &mut self,
        bundle: &Bundle,
        jobs: Option<NonZero<usize>>,
        progress: &mut dyn FnMut(Step),
    ) -> Result<(), Stop> {
        let claims = self.not_shown();
        let edited: Vec<_> = bundle.edited().map(|it| it.name.trim_end_matches(".v")).collect();
        let is_edited =
            |part: &Part| part.modules.iter().any(|it| edited.contains(&declared_name(it)));
        self.parts.sort_by_key(|part| (!is_edited(part), !part.stage.is_slow));
        let parts = &self.parts;
        let mut tell = |what, done, all| progress(Step { what, count: Some((done, all)) });

        let (mut queries, mut joined) = (Vec::new(), 0);
        let failures = in_parallel(
            parts.len(),
            jobs,
            |job| parts[job].queries(),
            |part, its_own| {
                queries.extend(its_own.into_iter().map(|query| (part, query)));
                joined += 1;
                tell("joining each stage to its properties", joined, parts.len());
            },
        );
        failures.into_iter().next().map_or(Ok(()), Err)?;

        queries.sort_by_key(|(part, _)| *part);
        let mut open: Vec<usize> = (0..queries.len()).collect();
        let ask = |job: usize| {
            let (part, query) = &queries[job];
            parts[*part]
                .ask(query)
                .map_err(|(stop, is_refuted)| (stop, is_refuted.then_some(*part)))
        };
        let failures = in_parallel(queries.len(), jobs, ask, |job, ()| {
            open.retain(|&other| other != job);
            tell("proving each stage with Z3", queries.len() - open.len(), queries.len());
        });
        // A tool's own failure, such as an interrupt, comes before any verdict.
        let failure = failures.into_iter().min_by_key(|it| !matches!(it.0, Stop::Failed(_)));
        let run = match failure {
            Some((_, Some(refuted))) => parts[refuted].search()?,
            Some((_, None)) | None => None,
        };

        let mut is_open =
            (0..parts.len()).map(|part| open.iter().any(|&job| queries[job].0 == part));
        self.parts.retain(|_| is_open.next() == Some(true));
        let left = self.not_shown();
        self.shown.extend(claims.into_iter().filter(|claim| !left.contains(claim)));
        match (run, failure) {
            (Some((reason, waveform)), _) => {
                self.waveform = Some(waveform);
                Err(Stop::Wrong(reason))
            }
            (None, Some((stop, _))) => Err(stop),
            (None, None) => Ok(()),
        }
    }
}
