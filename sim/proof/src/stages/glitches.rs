//! Checks that no stage's properties take a register of the stage on trust.
//!
//! Each register in turn gets a fault that may strike on any clock. No simulation would find one that
//! strikes rarely enough, so the stage's proof must fail. If it holds, the fault is harmless, or a property lets
//! that register say what has happened. `GLITCHES=TEXT,TEXT` runs only the faults whose names have one of the texts.

use std::collections::BTreeSet;

use mqqsig_frontend::{View, as_written};
use mqqsig_hdl::{Architecture, HashArch, Input, Options, Wrapper, generate};
use mqqsig_model::{Key, Params, Profile, SecretKey};
use mqqsig_toolchain::{WorkDir, in_parallel};
use serde_json::{Value, json};

use super::part::Part;
use super::{Ledger, Row};
use crate::read::{self, Form};

/// The faults that a stage's proof rightly allows, each with the reason.
const HARMLESS: &str = include_str!("glitches.txt");

/// A bit gets both `Set` and `Clear`, since a property may check only one way.
#[derive(Clone, Copy, Debug)]
enum Glitch {
    Set,
    Clear,
    /// A word's lowest bit is inverted.
    Flip,
    /// A word misses a clock.
    Hold,
}

/// Small cores that have every kind of stage between them. A fault is tried in the first core that has it, so
/// that core's options must put the register to use.
fn cores() -> Vec<(Profile, Options)> {
    use Architecture::{Compact, Runtime, Streamed};
    use Profile::{Paper2010, Supercop};
    let hashed = |architecture, bus, hash, rounds| {
        let mut options = Options::new(architecture);
        (options.input, options.bus_width) = (Input::Message, Some(bus));
        (options.hash_arch, options.hash_rounds) = (Some(hash), rounds);
        options
    };
    let mut interleaved = hashed(Compact, 32, HashArch::Deep, Some(2));
    interleaved.interleave = Some(1);
    // Only a key of `supercop` has a checksum, and only a slow hash with several lanes makes the engine pause.
    let mut pausing = hashed(Streamed, 32, HashArch::Serial, None);
    pausing.lanes = Some(2);
    let mut axi_lite = Options::new(Runtime);
    axi_lite.wrapper = Some(Wrapper::AxiLite);
    let mut wishbone = hashed(Compact, 32, HashArch::Basic, Some(1));
    wishbone.wrapper = Some(Wrapper::Wishbone);
    vec![
        (Paper2010, interleaved),
        (Paper2010, hashed(Compact, 32, HashArch::Deep, Some(2))),
        (Paper2010, hashed(Compact, 32, HashArch::Serial, None)),
        (Paper2010, axi_lite),
        (Paper2010, wishbone),
        (Supercop, pausing),
        (Paper2010, hashed(Streamed, 32, HashArch::Basic, Some(2))),
        (Paper2010, hashed(Streamed, 1024, HashArch::Basic, Some(2))),
    ]
}

fn parts((profile, options): &(Profile, Options)) -> Vec<Part> {
    let key = SecretKey::from_seed(Params::new(*profile, 160).unwrap(), "proof");
    let bundle = generate(&Key::Secret(key), options).unwrap();
    let (spec, work) = (bundle.spec(), WorkDir::new("test").unwrap());
    let (row, verilog) = (Row::of(spec), as_written(&bundle, View::Synthesis).unwrap());
    let form = Form::Verilog { allow_primitives: false };
    let mut design = read::design(&work, &verilog, form, &row.instances(), None).unwrap();
    let mut ledger = Ledger::default();
    ledger
        .add_core(&work, &mut design, spec, &row)
        .and_then(|()| ledger.add_wrapper(&bundle))
        .unwrap();
    ledger.parts
}

/// A fault, with its register's module and cell in a part's source.
struct Fault<'a> {
    name: String,
    part: &'a Part,
    place: (String, String),
    glitch: Glitch,
}

fn faults(part: &Part) -> Vec<Fault<'_>> {
    let (source, mut faults): (Value, _) = (part.source.parse().unwrap(), Vec::new());
    for (module, body) in source["modules"].as_object().unwrap() {
        for (cell, register) in
            body["cells"].as_object().into_iter().flatten().filter(|it| it.1["type"] == "$dff")
        {
            let bits = register["connections"]["Q"].as_array().unwrap();
            let wires = body["netnames"].as_object().unwrap().iter();
            let names = wires.filter(|(name, wire)| {
                !name.starts_with('$') && wire["bits"].as_array().unwrap().contains(&bits[0])
            });
            // The narrowest wire is the register's own. The copies in a `generate` loop count as one.
            let Some((name, _)) = names.min_by_key(|it| it.1["bits"].as_array().unwrap().len())
            else {
                continue;
            };
            let name: String = name.split(['[', ']']).step_by(2).collect();
            let glitches: &[_] = match bits.len() {
                1 => &[Glitch::Set, Glitch::Clear],
                2..=16 => &[Glitch::Flip, Glitch::Hold],
                _ => &[Glitch::Flip],
            };
            faults.extend(glitches.iter().map(|&glitch| Fault {
                name: format!("{} {module} {name} {glitch:?}", part.stage.name),
                part,
                place: (module.clone(), cell.clone()),
                glitch,
            }));
        }
    }
    faults
}

impl Fault<'_> {
    fn source(&self) -> String {
        let mut source: Value = self.part.source.parse().unwrap();
        let module = &mut source["modules"][&self.place.0];
        let pins = module["cells"][&self.place.1]["connections"].clone();
        let [mut next, now] = ["D", "Q"].map(|pin| pins[pin].as_array().unwrap().clone());
        let rst = module["ports"].get("rst").map_or(json!("0"), |port| port["bits"][0].clone());
        let mut wires = 10_000_000..;
        let mut gate = |kind: &str, inputs: &[(&str, &Value)]| {
            let output = json!(wires.next());
            let pins = inputs
                .iter()
                .copied()
                .chain([("Y", &output)])
                .map(|(pin, bit)| (pin, json!([bit])));
            module["cells"][format!("$glitch{output}")] =
                json!({ "type": kind, "connections": Value::from_iter(pins) });
            output
        };
        // An `x` is free in every clock. A fault in a reset would fail the proof for a lesser reason.
        let strikes = gate("$_ANDNOT_", &[("A", &json!("x")), ("B", &rst)]);
        let mut lowest = |kind| gate(kind, &[("A", &next[0]), ("B", &strikes)]);
        match self.glitch {
            Glitch::Set => next[0] = lowest("$_OR_"),
            Glitch::Clear => next[0] = lowest("$_ANDNOT_"),
            Glitch::Flip => next[0] = lowest("$_XOR_"),
            Glitch::Hold => next.iter_mut().zip(&now).for_each(|(next, now)| {
                *next = gate("$_MUX_", &[("A", next), ("B", now), ("S", &strikes)])
            }),
        }
        module["cells"][&self.place.1]["connections"]["D"] = json!(next);
        source.to_string()
    }

    fn is_refused(&self) -> Result<bool, String> {
        let Part { stage, own, modules, .. } = self.part;
        refutes(&Part {
            stage: stage.clone(),
            own: own.clone(),
            source: self.source(),
            modules: modules.clone(),
        })
        .map_err(|stop| format!("{}: {stop}", self.name))
    }
}

/// Whether the solver shows that some assertion can fail. Any other end of the proof is an error.
fn refutes(part: &Part) -> Result<bool, String> {
    for query in
        part.queries().map_err(|stop| format!("{stop:?}"))?.iter().filter(|it| !it.is_cover())
    {
        match part.ask(query) {
            Ok(()) => {}
            Err((_, true)) => return Ok(true),
            Err((stop, false)) => return Err(format!("{stop:?}")),
        }
    }
    Ok(false)
}

#[test]
#[ignore = "over an hour"]
#[allow(clippy::print_stderr, reason = "a long run shows how far it is")]
fn every_stage_refuses_a_rare_fault_in_each_register() {
    let wanted = std::env::var("GLITCHES").unwrap_or_default();
    let is_wanted = |name: &str| wanted.split(',').any(|text| name.contains(text));
    let parts: Vec<_> = cores().iter().flat_map(parts).collect();
    let (mut faults, mut names): (Vec<_>, _) =
        (parts.iter().flat_map(faults).collect(), BTreeSet::new());
    faults.retain(|fault| is_wanted(&fault.name) && names.insert(fault.name.clone()));
    assert!(!faults.is_empty(), "no fault's name has {wanted:?}");

    let mut spoiled: Vec<_> = faults.iter().map(|fault| fault.part).collect();
    spoiled.dedup_by_key(|part| std::ptr::from_ref(*part));
    let as_they_are = in_parallel(
        spoiled.len(),
        None,
        |job| refutes(spoiled[job]),
        |job, is_refused| {
            assert!(!is_refused, "{} does not prove with no fault", spoiled[job].stage.name);
        },
    );
    assert_eq!(as_they_are, Vec::<String>::new());

    let mut survivors = BTreeSet::new();
    let judge = |job: usize| Ok::<_, String>(faults[job].is_refused());
    let mut errors = Vec::new();
    in_parallel(faults.len(), None, judge, |job, verdict| {
        eprintln!("{} of {}, {}: {verdict:?}", job + 1, faults.len(), faults[job].name);
        match verdict {
            Ok(is_refused) => survivors.extend((!is_refused).then_some(&*faults[job].name)),
            Err(error) => errors.push(error),
        }
    });
    let harmless = HARMLESS
        .lines()
        .filter(|line| !line.starts_with(['#', ' ']) && is_wanted(line) && !line.is_empty());
    assert_eq!((survivors, errors), (harmless.collect(), Vec::new()));
}
