//! Proves the hash, the bus wrapper and an engine that holds no key, a module at a time, by
//! induction with an SMT solver.
//!
//! Each module's properties lie beside it in `hdl-gen/verilog/`, in the terms of `rules.sv`.

mod engine;
mod hash;
mod part;
mod wiring;
mod wrapper;

use std::fs;
use std::path::PathBuf;

use mqqsig_hdl::{Bundle, Manifest};
use mqqsig_toolchain::{Error, WorkDir, in_parallel};

pub(super) use self::engine::SECRECY;
pub(super) use self::hash::name as hash_name;
use self::part::{Failure, Part};
pub(super) use self::wiring::{BAD, ERROR};
pub(super) use self::wrapper::VERSION as REGISTERS;
use crate::read::{Design, STAGES};
use crate::{Step, Stop};

/// What has been shown so far, and the parts that are still to prove.
#[derive(Default)]
pub(super) struct Ledger {
    pub shown: Vec<String>,
    pub waveform: Option<PathBuf>,
    parts: Vec<Part>,
}

/// The instances in the top module that are proved here.
pub(super) fn instances(manifest: &Manifest) -> Vec<&'static str> {
    [hash::row(manifest), engine::row(manifest)].concat()
}

impl Ledger {
    /// Checks how the core is wired, and notes its parts. If its engine is not among them, it
    /// cuts the hash out of `design`, and leaves a core that takes digests.
    pub fn add_core(
        &mut self,
        work: &WorkDir,
        design: &mut Design,
        manifest: &Manifest,
    ) -> Result<(), Stop> {
        let row = instances(manifest);
        if row.is_empty() {
            return Ok(());
        }
        let path = work.path().join(STAGES);
        let source = fs::read_to_string(&path).map_err(Error::at(&path))?.into();
        let whole = wiring::Whole::new(design)?;
        if engine::has_secret(manifest) {
            engine::check_secrecy(design, &whole)?;
            self.shown.push(SECRECY.into());
        }
        self.parts.extend(hash::parts(design, manifest, &source)?);
        self.parts.extend(engine::parts(design, manifest, &source)?);
        match engine::row(manifest).is_empty() {
            true => wiring::detach(design, manifest, &row)?,
            false => wiring::check_top(design, manifest, &row)?,
        }
        self.shown.push("the top module wires its stages in a row".into());
        Ok(())
    }

    /// Notes the bundle's bus wrapper, if it has one that the proof covers.
    pub fn add_wrapper(&mut self, bundle: &Bundle) -> Result<(), Stop> {
        self.parts.extend(wrapper::part(bundle)?);
        Ok(())
    }

    /// What the parts that are still to prove would show.
    pub fn not_shown(&self) -> Vec<String> {
        let mut claims = Vec::new();
        for claim in self.parts.iter().map(Part::claim) {
            claims.extend((!claims.contains(&claim)).then_some(claim));
        }
        claims
    }

    /// Proves the parts on all processors, and starts no more once one has failed. Those that
    /// have an edited file come first, since they are the likeliest to.
    pub fn prove(&mut self, bundle: &Bundle, progress: &mut dyn FnMut(Step)) -> Result<(), Stop> {
        let claims = self.not_shown();
        let edited: Vec<_> = bundle.edited().map(|it| it.name.trim_end_matches(".v")).collect();
        self.parts.sort_by_key(|part| (!edited.iter().any(|it| part.has(it)), !part.is_slow()));
        let (all, what) = (self.parts.len(), "proving each stage with Z3");
        let mut tell = |done| progress(Step { what, count: Some((done, all)) });
        (all > 0).then(|| tell(0));
        let (mut proved, prove) = (vec![false; all], |job: usize| self.parts[job].prove());
        let failures = in_parallel(all, None, prove, |job, ()| {
            proved[job] = true;
            tell(proved.iter().filter(|it| **it).count());
        });
        let mut proved = proved.into_iter();
        self.parts.retain(|_| proved.next() == Some(false));
        let left = self.not_shown();
        self.shown.extend(claims.into_iter().filter(|claim| !left.contains(claim)));
        let rank = |stop: &Stop| [matches!(stop, Stop::GaveUp(_)), matches!(stop, Stop::Wrong(_))];
        match failures.into_iter().min_by_key(|it| rank(&it.stop)) {
            None => Ok(()),
            Some(Failure { stop, waveform }) => {
                self.waveform = waveform;
                Err(stop)
            }
        }
    }
}
