//! Seeded faults in emitted cores, each of which the proof must refuse on its own.
//!
//! Every mutation changes behaviour by its construction, so none is ever set aside as harmless.
#![allow(clippy::print_stdout)]

use std::ops::Range;

use mqqsig_hdl::Architecture::{self, Algebraic, Compact, Factored, Folded, Lookup};
use mqqsig_model::Params;
use mqqsig_model::random::Random;
use mqqsig_proof::Verdict;

use crate::cores::Core;

/// Text to replace, and what takes its place.
type Edit = (Range<usize>, String);

/// Every mutation of one kind in a file.
type Mutator = fn(&Core, &str) -> Vec<Edit>;

/// Each kind, and whether it is a fault of the handshake.
const KINDS: [(&str, Mutator, bool); 6] = [
    ("drop an XOR term", drop_term, false),
    ("flip a ROM bit", flip_rom_bit, false),
    ("swap two bytes", swap_bytes, false),
    ("remove a register stage", remove_stage, false),
    ("ignore tready", ignore_ready, true),
    ("leave a valid bit out of reset", skip_reset, true),
];

fn places<'a>(text: &'a str, pattern: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    text.match_indices(pattern).map(|(at, found)| at..at + found.len())
}

fn line_at(text: &str, at: usize) -> &str {
    text[text[..at].rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap().trim_start()
}

/// In the netlists that come from the key.
fn drop_term(core: &Core, file: &str) -> Vec<Edit> {
    let text = core.text(file);
    let from_key =
        ["mix", "chain", "step", "matrix", "quadratic"].iter().any(|module| file.contains(module));
    let terms =
        places(text, " ^ ").filter(|at| from_key && !line_at(text, at.start).starts_with("//"));
    let term = |at: Range<usize>| at.start..at.end + text[at.end..].find(['^', ';']).unwrap();
    terms.map(|at| (term(at), " ".into())).collect()
}

fn flip_rom_bit(core: &Core, file: &str) -> Vec<Edit> {
    let text = core.text(file);
    let mut edits = Vec::new();
    for at in places(text, "'h").filter(|_| text.contains("initial words[")) {
        for (k, digit) in (at.end..).zip(text[at.end..].chars().map_while(|c| c.to_digit(16))) {
            edits.push((k..k + 1, format!("{:x}", digit ^ 1 << (k % 4))));
        }
    }
    edits
}

/// Neighbours among the first n bits of the input bus.
fn swap_bytes(core: &Core, file: &str) -> Vec<Edit> {
    let manifest = core.bundle.manifest();
    let swapped = |k: usize| {
        let from = |byte| if byte == k { k + 1 } else { byte - usize::from(byte == k + 1) };
        let bytes = (0..manifest.bus_width / 8)
            .rev()
            .map(|byte| format!("s_axis_tdata[{} +: 8]", 8 * from(byte)));
        format!("({{{}}})", bytes.collect::<Vec<_>>().join(", "))
    };
    let pairs = 0..manifest.bus_width.min(manifest.bits) / 8 - 1;
    let at_bus = places(core.text(file), "(s_axis_tdata)");
    at_bus.flat_map(|at| pairs.clone().map(move |k| (at.clone(), swapped(k)))).collect()
}

/// A stage's registers become wires, so their data runs ahead of its valid bit.
fn remove_stage(core: &Core, file: &str) -> Vec<Edit> {
    let text = core.text(file);
    let from_netlist = text.contains("// Stage ");
    let start =
        if from_netlist { "always @(posedge clk) " } else { "always @(posedge clk) if (enable[" };
    let blocks = places(text, start).filter(|at| line_at(text, at.start).ends_with("begin"));
    blocks
        .map(|at| (at.start..at.end + text[at.end..].find("begin").unwrap(), "always @* ".into()))
        .collect()
}

/// Wherever a stage's logic reads it, and at the top module's port.
fn ignore_ready(core: &Core, file: &str) -> Vec<Edit> {
    let text = core.text(file);
    let is_logic = |line: &str| line.contains('=') && !line.starts_with("//");
    let reads = places(text, "m_ready").filter(|at| is_logic(line_at(text, at.start)));
    let reads = reads.map(|at| (at, "1'b1".into()));
    reads.chain(places(text, "(m_axis_tready)").map(|at| (at, "(1'b1)".into()))).collect()
}

fn skip_reset(core: &Core, file: &str) -> Vec<Edit> {
    let text = core.text(file);
    let keep = |k: usize| format!("valid <= valid & (1 << {k} % STAGES);");
    let pipeline = places(text, "valid <= {STAGES{1'b0}};")
        .flat_map(|at| (0..8).map(move |k| (at.clone(), keep(k))));
    let free_running = places(text, "rst ? {LAST+1{1'b0}}")
        .flat_map(|at| (0..4).map(move |k| (at.clone(), format!("rst ? valid & (1 << {k})"))));
    pipeline
        .chain(free_running)
        .chain(places(text, "m_valid <= 1'b0;").map(|at| (at, String::new())))
        .collect()
}

fn core(architecture: Architecture, width: Option<usize>) -> Core {
    Core::with(architecture, Params::default(), |options| {
        options.bus_width = width;
        // Ten stages, which Yosys reads sooner than the default's.
        options.levels = matches!(architecture, Algebraic | Factored).then_some(4);
    })
}

/// How many mutants the proof showed to be wrong, and how many it only gave up on.
#[derive(Debug, Default, PartialEq)]
struct Tally {
    wrong: usize,
    gave_up: usize,
}

/// Proves up to `count` different mutants of each kind, from the cores in turn. None may prove.
/// `simulate` must also catch the first `simulated` of each fault of the handshake.
fn judge(cores: &[Core], seed: &str, count: usize, simulated: usize) -> Tally {
    // A proof that refused everything would refuse every mutant too.
    cores.iter().for_each(Core::is_proved);
    let (mut random, mut total) = (Random::new("mutants", seed), Tally::default());
    for (kind, mutator, of_handshake) in KINDS {
        let all_of = |core: &Core| -> Vec<(String, Edit)> {
            let files = core.bundle.sources().iter().map(|source| &source.name);
            files
                .flat_map(|file| mutator(core, file).into_iter().map(|edit| (file.clone(), edit)))
                .collect()
        };
        let mut pools: Vec<_> = cores.iter().map(|core| (core, all_of(core))).collect();
        let (mut made, mut wrong, mut with_input) = (0, 0, 0);
        pools.retain(|(_, pool)| !pool.is_empty());
        while made < count && !pools.is_empty() {
            let turn = made % pools.len();
            let (core, pool) = &mut pools[turn];
            let (file, (range, with)) = pool.swap_remove(random.below(pool.len()));
            let mutant = core.spliced(&file, range.clone(), &with);
            let report = mutant.prove();
            let which = format!("\"{kind}\" in {file}: {}", line_at(core.text(&file), range.start));
            assert!(!report.proved, "the proof accepted {which}");
            match report.verdict {
                Verdict::Wrong => wrong += 1,
                _ => println!("the proof gave up on {which}\n{report}"),
            }
            if of_handshake && made < simulated {
                let options = Default::default();
                let run =
                    mqqsig_cosim::simulate(&mutant.bundle, &mutant.key, &options, &mut |_| ());
                assert!(run.unwrap().mismatch.is_some(), "simulate missed {which}");
            }
            with_input += usize::from(report.counterexample.is_some());
            made += 1;
            pools.retain(|(_, pool)| !pool.is_empty());
        }
        let gave_up = made - wrong;
        println!("{kind}: {wrong} wrong, {with_input} of them with an input; gave up on {gave_up}");
        total.wrong += wrong;
        total.gave_up += gave_up;
    }
    total
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn one_mutant_of_each_kind_is_shown_to_be_wrong() {
    let tally = judge(&[core(Algebraic, None), core(Lookup, None)], "sample", 1, 0);
    assert_eq!(tally, Tally { wrong: KINDS.len(), gave_up: 0 });
}

#[test]
#[ignore = "some minutes"]
fn over_a_hundred_mutants_of_signers_are_shown_to_be_wrong() {
    let signers = [
        (Algebraic, None),
        (Lookup, None),
        (Compact, Some(32)),
        (Algebraic, Some(32)),
        (Compact, None),
    ];
    let cores = signers.map(|(architecture, width)| core(architecture, width));
    let tally = judge(&cores, "signers", 18, 2);
    assert!(tally.wrong >= 100 && tally.gave_up == 0, "{tally:?}");
}

#[test]
#[ignore = "some minutes"]
fn a_verifiers_mutants_are_shown_to_be_wrong() {
    let tally = judge(&[core(Folded, None)], "verifiers", 1, 0);
    assert!(tally.wrong >= 3 && tally.gave_up == 0, "{tally:?}");
}

#[test]
#[ignore = "some minutes"]
fn a_factored_verifiers_mutants_are_shown_to_be_wrong() {
    let tally = judge(&[core(Factored, None)], "factored", 3, 1);
    assert!(tally.wrong >= 14 && tally.gave_up == 0, "{tally:?}");
}
