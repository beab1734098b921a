//! `mqqsig explore`.

mod candidates;
mod labels;
mod plot;
mod points;

use std::io::{Read, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use mqqsig_files::Access;
use mqqsig_files::text::shown;
use mqqsig_model::Key;
use mqqsig_toolchain::{Error, catch_interrupts, check_interrupt};
use serde_json::json;

use super::Outcome;
use super::output::{Output, is_dash};
use super::provenance::Provenance;
use super::synth::method::Method;
use crate::console::{self, Progress};
use crate::load;
use candidates::{Candidate, Choice};
use points::{LeftOut, Point};

/// Synthesise and route the cores that fit a device, and draw area against throughput
///
/// A secret key gives signers and verifiers, and a public key verifiers only. Each core takes from
/// seconds to many minutes. Finished steps are cached, so a run that was stopped resumes. The exit
/// status is 1 if no core fits.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig explore alice.key --device ice40-hx8k
  mqqsig explore alice.key --device ecp5-25f --arch algebraic --levels 1,2,3 --out levels.svg
  mqqsig explore alice.key --device ecp5-85f --arch algebraic --input message --hash-rounds 1,8")]
pub struct Args {
    /// A .key or .pub file
    key: PathBuf,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    choice: Choice,
    /// The picture, as SVG. One that explore drew earlier is replaced
    #[arg(long, value_name = "FILE", default_value = "explore.svg")]
    out: PathBuf,
    /// Replace any other file of that name too
    #[arg(long)]
    force: bool,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Default)]
struct Survey {
    points: Vec<Point>,
    left_out: Vec<LeftOut>,
    failures: usize,
}

/// Seconds. On a crowded device nextpnr may never end, and the other cores would wait behind it.
const TIME_LIMIT: u64 = 900;

pub fn run(mut args: Args) -> Result<Outcome> {
    args.method.time_limit = args.method.time_limit.or(NonZero::new(TIME_LIMIT));
    args.method.check()?;
    if args.method.device.flow.router.is_none() {
        bail!(
            "--device: {} has no clock rate to draw; `synth` counts its cells",
            args.method.device.name
        );
    }
    let key = load::key(&args.key)?;
    catch_interrupts();
    // A trial, so that a bad path does not show only after a long run.
    args.draft("")?;
    let Survey { mut points, left_out, failures } = survey(&args, &key)?;
    points::mark_best(&mut points);

    let report = Provenance::of_key(&key).with(json!({ "cores": points, "left_out": left_out }));
    console::report(args.json, &report, points::table(&points, &left_out))?;
    if !points.is_empty() {
        let subject = format!("{}, {} input", key.params(), args.choice.input);
        args.draft(&plot::draw(&points, &subject, args.method.seeds.get())?)?.commit()?;
        note!("wrote {}", shown(&args.out));
    }
    if failures > 0 {
        bail!("a tool failed on {failures} of the cores; a new run tries only those again");
    }
    if points.is_empty() {
        note!("no core was routed on {}", args.method.device.name);
    }
    Ok(Outcome::of(!points.is_empty()))
}

impl Args {
    fn draft(&self, svg: &str) -> Result<Output> {
        if is_dash(&self.out) {
            bail!("--out: the table goes to standard output; name a file for the picture");
        }
        let force = self.force || was_drawn_here(&self.out);
        let content = |file: &mut dyn Write| file.write_all(svg.as_bytes());
        Output::draft(&self.out, Access::Anyone, force, Some(&self.key), content)
    }
}

fn was_drawn_here(path: &Path) -> bool {
    let mut start = [0; plot::MARK.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == plot::MARK.as_bytes()
}

fn survey(args: &Args, key: &Key) -> Result<Survey> {
    let device = args.method.device.name;
    let (candidates, left_out) = args.choice.candidates(key, &args.key, args.method.device)?;
    let mut survey = Survey { left_out, ..Survey::default() };
    // Lanes and rounds come in rising order, and more of them only take more room.
    let mut misfits: Vec<&Candidate> = Vec::new();
    for (index, candidate @ Candidate { name, bundle }) in candidates.iter().enumerate() {
        check_interrupt()?;
        let spec = bundle.spec();
        let heading = format!("[{}/{}] {name}", index + 1, candidates.len());
        let progress = Progress::new(&heading);
        let step = |step: &str| progress.step(format_args!("{heading}: {step}"));
        let excess = misfits.iter().find_map(|smaller| candidate.exceeds(smaller));
        let result = excess.map_or_else(|| Ok(args.method.apply(bundle, true, &step)), Err);
        drop(progress);

        let reason = match result {
            Ok(Ok(report)) if report.fits => {
                let point = Point::new(name, spec, report);
                note!("{heading}: {}", point.summary());
                survey.points.push(point);
                continue;
            }
            Ok(Ok(report)) => {
                misfits.push(candidate);
                report.misfit.unwrap_or_default()
            }
            Err(excess) => format!("it does not fit {device} with fewer {excess}"),
            Ok(Err(error @ Error::OutOfTime { .. })) => crate::hints::explain(&error),
            Ok(Err(error @ Error::Failed { .. })) => {
                survey.failures += 1;
                error.to_string()
            }
            Ok(Err(error)) => return Err(error.into()),
        };
        note!("{heading}: {reason}");
        survey.left_out.push(LeftOut { core: name.clone(), reason });
    }
    Ok(survey)
}
