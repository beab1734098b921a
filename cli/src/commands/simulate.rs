//! `mqqsig simulate`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use mqqsig_bundle::{Bundle, Error as Hdl};
use mqqsig_cosim::{Error, Load, Options, Output, Report, WrapperReport};
use mqqsig_files::text::{escaped, shown};
use mqqsig_model::Key;
use mqqsig_toolchain::Error as Tool;
use serde_json::json;

use super::provenance::Provenance;
use super::{Outcome, cycles, lengths};
use crate::console::{self, Progress};
use crate::load;

/// Run a core in Verilator against the golden model, cycle by cycle
///
/// A bus wrapper is then driven through its registers, for a tenth as many results.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mqqsig simulate signer --key alice.key
  mqqsig simulate verifier --key alice.pub --count 20 --trace waves.vcd
  mqqsig simulate packets --key alice.key --lengths my-traffic.txt")]
pub struct Args {
    /// The bundle's folder. Its Verilog is judged as it is now
    dir: PathBuf,
    /// The bundle's key. For a verifier with digest input, the .pub will do
    #[arg(long)]
    key: PathBuf,
    /// The least number of results to check, up to 1,000,000,000 [default: 1,000 verdicts, 10,000 signatures, or 500 of over 1,000 clocks each]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000_000))]
    count: Option<u32>,
    /// Repeat the run that printed this seed
    #[arg(long, value_name = "TEXT")]
    seed: Option<String>,
    /// Write a waveform, as .vcd or .fst. It grows with --count, and a signer's holds the secret key
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Also send messages of these lengths back to back, and report the rate and the latency. The file has one number of bytes a line
    #[arg(long, value_name = "FILE")]
    lengths: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Outcome> {
    let (bundle, key) = (Bundle::load(&args.dir)?, load::key(&args.key)?);
    let mut options = Options::default();
    (options.count, options.seed, options.trace) =
        (args.count.map(|count| count as usize), args.seed, args.trace);
    options.lengths = args.lengths.as_deref().map(lengths::read).transpose()?.unwrap_or_default();
    let report = judge(&bundle, &args.dir, &key, &args.key, &options)?;
    for Output { name, path, .. } in &report.output {
        let what =
            name.as_deref().map_or("printed".into(), |name| format!("wrote to {}", escaped(name)));
        note!("what the core {what} is in {}", shown(path));
    }
    let (mut json, mut text) = (json!(report), summary(&report, &bundle, &options));
    if let Some(command) = explain_command(&report, &bundle, &args.key) {
        text += &format!("\n  the model's steps: {command}");
        json["mismatch"]["explain_command"] = json!(command);
    }
    console::report(args.json, &Provenance::of_key(&key).with(json), text)?;
    Ok(Outcome::of(report.passed))
}

/// For a wrong signature, the command that shows how the right one comes about.
fn explain_command(report: &Report, bundle: &Bundle, key: &Path) -> Option<String> {
    let spec = bundle.spec();
    // A `runtime` signer's memory may have held another key.
    let applies = spec.signs() && report.other_keys == 0;
    let mismatch = report.mismatch.as_ref().filter(|it| applies && it.wrong_result.is_some())?;
    let mut digest = hex::decode(mismatch.input.as_ref()?).ok()?;
    if spec.takes_messages() {
        digest = spec.params.digest(&digest);
    }
    let key = console::shell_word(&shown(key));
    Some(format!("mqqsig sign {key} --digest {} --explain", hex::encode(digest)))
}

/// Simulates with a spinner, and names the file at fault in an error.
pub fn judge(
    bundle: &Bundle,
    dir: &Path,
    key: &Key,
    key_path: &Path,
    options: &Options,
) -> Result<Report> {
    mqqsig_toolchain::catch_interrupts();
    let progress = Progress::new("looking for Verilator");
    match mqqsig_cosim::simulate(bundle, key, options, &mut |step| progress.step(step)) {
        Err(Error::Bundle(error @ (Hdl::Ports(_) | Hdl::PortsChanged))) => {
            Err(error).with_context(|| shown(dir))
        }
        Err(error @ (Error::Bundle(_) | Error::NeedsSecretKey(_))) => {
            bail!("{}: {error}", shown(key_path))
        }
        Err(
            error @ (Error::Port(_)
            | Error::OddPort(_)
            | Error::TakesNoMessages
            | Error::WrapperPort(..)
            | Error::Tool(Tool::Verilog(_))),
        ) => {
            bail!("{}: {error}", shown(dir))
        }
        report => Ok(report?),
    }
}

pub fn summary(report: &Report, bundle: &Bundle, options: &Options) -> String {
    let Report { checked, timed, bad_frames, resets, cycles, verilator, .. } = report;
    let (spec, seed) = (bundle.spec(), escaped(&report.seed));
    if let Some(mismatch) = &report.mismatch {
        let count = options.count.map(|count| format!(" --count {count}")).unwrap_or_default();
        let joint = if seed.starts_with('-') { '=' } else { ' ' };
        let seed = format!("{joint}{}", console::shell_word(&seed));
        let lengths = if options.lengths.is_empty() { "" } else { ", and the same --lengths" };
        return format!(
            "FAIL {}: {mismatch}\n  repeat with --seed{seed}{count}{lengths}",
            spec.top
        );
    }
    let results = if spec.signs() { "signatures" } else { "verdicts" };
    let faults = [
        (*bad_frames, "bad frames"),
        (report.other_keys, "other keys"),
        (report.junk_keys, "junk keys"),
    ];
    let faults = faults.iter().filter(|(count, _)| *count > 0);
    let bad: String = faults.map(|(count, what)| format!(", {count} {what}")).collect();
    let wrapper = report.wrapper.as_ref().map(|counts| {
        let WrapperReport { top, checked, accesses, refused, resets, cycles, .. } = counts;
        format!(
            "\nPASS {top}: {checked} {results} equal the model's, through its registers\n  \
             {cycles} cycles, {resets} resets in mid-access, {accesses} accesses, {refused} of them rightly refused"
        )
    });
    let timed = spec.timing_check().map(|how| format!(", {timed} of them {how}"));
    let timing = report.timing.as_ref().map(|timing| {
        let verdict = match timing.varies {
            true => cycles::SIDE_CHANNEL.into(),
            false => format!("{} runs from a reset all took the same time", timing.frames),
        };
        format!("\n  {}\n  {verdict}", cycles::measured(timing))
    });
    format!(
        "PASS {}: {checked} {results} equal the model's{}\n  \
         {cycles} cycles, {resets} resets in mid-flight{bad}; Verilator {verilator}, seed {seed}{}{}{}",
        spec.top,
        timed.unwrap_or_default(),
        timing.unwrap_or_default(),
        packets(report),
        wrapper.unwrap_or_default()
    )
}

/// Lines with the rates and the latencies that were measured, if any were.
fn packets(report: &Report) -> String {
    let line = |title: &str, value: &dyn Fn(&str) -> Option<String>| {
        let names = [("64", "of 64 bytes"), ("1500", "of 1,500"), ("imix", "of IMIX")];
        let measured =
            names.iter().filter_map(|(key, name)| Some(format!("{} {name}", value(key)?)));
        let list = measured.collect::<Vec<_>>().join(", ");
        (!list.is_empty()).then(|| format!("\n  {title}: {list}"))
    };
    let own = report.lengths.map(|Load { packet_cycles, bits_per_cycle, mean_latency, most_latency, .. }| {
        format!(
            "\n  your lengths: {packet_cycles:.1} clocks a packet, or {bits_per_cycle:.1} bits a clock; \
             a latency of {mean_latency} on average, and {most_latency} at most"
        )
    });
    let lines = [
        line("clocks a packet", &|key| Some(format!("{:.1}", report.packet_cycles.get(key)?))),
        line("greatest latency in those runs", &|key| {
            Some(report.packet_latency.get(key)?.to_string())
        }),
        own,
    ];
    lines.into_iter().flatten().collect()
}
