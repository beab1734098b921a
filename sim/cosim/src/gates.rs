//! Runs a core's synthesised gates beside its source, so that no figure is for another circuit than the
//! one that is simulated.

use std::path::Path;

use mqqsig_bundle::{Bundle, CoreSpec, Port};
use mqqsig_frontend::{View, design};
use mqqsig_model::Key;
use mqqsig_model::random::Random;
use mqqsig_toolchain::check_interrupt;
use mqqsig_toolchain::synth::{PowerUp, to_generic_gates};
use mqqsig_toolchain::verilog::Verilog;
use serde::Serialize;

use crate::bench::{Bench, Deadline, Stop, pace_of};
use crate::cases::Cases;
use crate::error::STOPPED;
use crate::shadow::{DIFFERS, Shadow};
use crate::simulator::Start;
use crate::{Error, Mismatch, Simulator, bus, custom, floating, plan, verilate};

const SEED: &str = "gates";
/// The clocks that the frames should take, within the limits on their number.
const CLOCKS: f64 = 100_000.0;
const RANDOM_CLOCKS: usize = 20_000;

/// A run in which the gates gave the source's outputs on every clock.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Agreement {
    /// The clocks that were compared.
    pub cycles: usize,
    /// The results that came in them.
    pub results: usize,
    /// For a verifier, the results that accepted a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accepted: Option<usize>,
    /// What ended the frames early, if the source itself fails `simulate`. Random inputs then followed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source_fault: Option<String>,
}

/// How a comparison ended.
pub enum Comparison {
    /// No difference was seen.
    Agree(Agreement),
    /// The first difference, and Yosys's warnings.
    Differ(Box<Mismatch>, Vec<String>),
    /// The source ended the simulation, so little was compared.
    Stopped(Box<Mismatch>),
    /// A verifier refused every frame, as wrong gates would too, and there is this reason to doubt the gates.
    Blind(String),
}

/// Compares the gates of `synthesised`, which is the bundle's [`View::Synthesis`], with the bundle's source. The
/// top module is the bus wrapper if `is_wrapped`. The `key` only serves to make frames that a verifier accepts.
pub fn compare(
    bundle: &Bundle,
    synthesised: &Verilog,
    is_wrapped: bool,
    power_up: PowerUp,
    key: Option<&Key>,
) -> Result<Comparison, Error> {
    let spec = bundle.spec();
    let wrapper = spec.peripheral().filter(|_| is_wrapped).map(|it| it.wrapper);
    let ports = wrapper.map_or_else(|| spec.ports(), |it| it.ports());
    let generic = to_generic_gates(synthesised, power_up)?;
    let source = design(bundle, View::Simulation)?;
    let pair = Pair {
        source: &floating::watched(&source, &ports, false)?,
        gates: &verilate(&generic.netlist, false)?,
    };

    // An edit may have left a module that is no core. It has no reset to rely on, so it starts from zeros.
    let found = Simulator::start(pair.source, Start::default())?.plain_ports();
    let is_core = ports.iter().all(|port| found.contains(port));
    let mut agreement = Agreement::default();
    let mut end = match is_core {
        true => frames(pair.start(true, &ports)?, spec, is_wrapped, key, &mut agreement)?,
        false => None,
    };
    let is_sources_own =
        |it: &mut Box<Mismatch>| !it.what.contains(DIFFERS) && !it.what.contains(STOPPED);
    agreement.source_fault = end.take_if(is_sources_own).map(|mismatch| mismatch.what);
    if !is_core || agreement.source_fault.is_some() {
        end = random_inputs(
            pair.start(is_core, if is_core { &ports } else { &found })?,
            &mut agreement,
        )?;
    }
    Ok(match end {
        Some(mismatch) if mismatch.what.contains(DIFFERS) => {
            Comparison::Differ(mismatch, generic.warnings)
        }
        Some(mismatch) => Comparison::Stopped(mismatch),
        None => match generic.warnings.into_iter().next().or_else(|| doubt(&source, synthesised)) {
            Some(doubt) if agreement.accepted == Some(0) && key.is_none() => {
                Comparison::Blind(doubt)
            }
            Some(_) | None => Comparison::Agree(agreement),
        },
    })
}

/// A sign that Yosys and Verilator may not have read the same circuit.
fn doubt(source: &Verilog, synthesised: &Verilog) -> Option<String> {
    // Only a text that the user wrote or edited starts by naming its file.
    let users = |design: &Verilog| {
        let files = design.sources.iter().filter(|file| file.text.starts_with(b"`line"));
        files.map(|file| String::from_utf8_lossy(&file.text)).collect::<String>()
    };
    let (ours, theirs) = (users(source), users(synthesised));
    if ours != theirs || ["translate_off", "`if"].iter().any(|word| ours.contains(word)) {
        return Some("part of the source is only for simulation, or only for synthesis".into());
    }
    source.data.first().map(|file| format!("it reads {}", file.name))
}

/// The libraries of the two models.
struct Pair<'a> {
    source: &'a Path,
    gates: &'a Path,
}

impl Pair<'_> {
    /// The source, with the gates as its shadow. Their random registers differ, so an output that
    /// depends on an unknown value differs too.
    fn start(&self, is_random: bool, compared: &[Port]) -> Result<Simulator, Error> {
        let start = |seed| if is_random { Start::random(seed) } else { Start::default() };
        let mut source = Simulator::start(self.source, start(2))?;
        let mut shadow = Shadow::new(&source, Simulator::start(self.gates, start(4))?, compared)?;
        source.shadow =
            Some(Box::new(move |source, clock, compares| shadow.follow(source, clock, compares)));
        Ok(source)
    }
}

/// Runs `simulate`'s traffic, in which any result will do.
fn frames(
    core: Simulator,
    spec: &CoreSpec,
    is_wrapped: bool,
    key: Option<&Key>,
    agreement: &mut Agreement,
) -> Result<Option<Box<Mismatch>>, Error> {
    let key = key.filter(|key| crate::lacks_secret(spec, key).is_none()).cloned();
    let key = key.unwrap_or_else(|| custom::any_key(spec));
    let public = key.public_key();
    let mut cases = Cases::new(spec, &key, &public, SEED);
    cases.takes_any_result = true;
    // From 1,000 results on, the traffic has long runs of packets.
    let (count, endless) =
        (((CLOCKS / pace_of(spec).interval) as usize).clamp(25, 999), Deadline::after(None));

    let (end, accepted);
    if let Some(wrapper) = spec.peripheral().filter(|_| is_wrapped).map(|it| it.wrapper) {
        let counts;
        (counts, end) = bus::run(core, wrapper, spec, cases, (count, endless), SEED, &mut |_| ())?;
        (agreement.cycles, agreement.results, accepted) =
            (counts.cycles, counts.checked, counts.accepted);
    } else {
        let mut bench = Bench::new(core, spec, &public, SEED, endless)?;
        end = plan::run(&mut bench, cases, count, &[], SEED, &mut |_| ());
        (agreement.cycles, agreement.results, accepted) =
            (bench.report.cycles, bench.answered(), bench.accepted());
    }
    agreement.accepted = (!spec.signs()).then_some(accepted);
    match end {
        Ok(()) | Err(Stop::OutOfTime) => Ok(None),
        Err(Stop::Mismatch(mismatch)) => Ok(Some(mismatch)),
        Err(Stop::Error(error)) => Err(error),
    }
}

/// Drives every input at random, for a module that cannot be sent frames. `rst` is high only now and then.
fn random_inputs(
    mut core: Simulator,
    agreement: &mut Agreement,
) -> Result<Option<Box<Mismatch>>, Error> {
    let (mut random, clock) = (Random::new("mqqsig inputs", SEED), core.pin("clk").ok());
    let inputs = core.plain_ports().into_iter().filter(|port| port.is_input && port.name != "clk");
    let inputs =
        inputs.map(|port| Ok((core.pin(&port.name)?, port))).collect::<Result<Vec<_>, Error>>()?;
    for cycle in 0..RANDOM_CLOCKS {
        check_interrupt()?;
        for (pin, port) in &inputs {
            match &*port.name {
                "rst" => core.set_bit(*pin, cycle % 5000 == 0),
                _ => core.set(*pin, &random.bytes(port.width.div_ceil(8))),
            }
        }
        let step = core.eval().and_then(|()| match clock {
            Some(clock) => core.tick(clock),
            None => core.check_outputs(None),
        });
        if let Err(error) = step {
            let Some([what, expected, found]) = error.fault_of_core() else { return Err(error) };
            return Ok(Some(Mismatch::new(agreement.cycles, what, expected, found).into()));
        }
        agreement.cycles += 1;
    }
    Ok(None)
}
