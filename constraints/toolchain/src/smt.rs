//! Asks Z3 about a model from Yosys's `write_smt2`, mostly through Yosys's own driver, `yosys-smtbmc`.

mod each;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, iter};

use mqqsig_files::text::escaped;

use crate::platform::write_script;
use crate::{Error, Executable, Limit, WorkDir, YOSYS, Z3, cached, locate, places, process};

const DRIVER: &str = "yosys-smtbmc";
pub use self::each::shares;

/// The driver runs the first program on PATH that has its solver's name, and OSS CAD Suite's puts its own
/// `z3` first. So our Z3 gets the name of a solver that no suite has, and for which the driver adds no options.
const ALIAS: &str = "mathsat";
const SOLVER: &str = "-S -smt2 -S -in --logic QF_BV --unroll --noprogress";
/// The most memory for Z3, in megabytes.
const MEMORY: usize = 6000;
const WAVEFORM: &str = "trace.vcd";

/// What to show of a model's assertions, under its assumptions.
#[derive(Clone, Copy)]
pub enum Question {
    /// They hold in any state.
    AnyState,
    /// They hold in the first cycle, and in this many after it.
    Start(usize),
    /// If they hold in this many cycles in a row, they hold in the next.
    Step(usize),
    /// The same for one cycle, asked of one assertion at a time. Z3 is then far quicker at a hundred small
    /// facts about counters, and slower at wide sums. The model must be from `write_smt2 -stbv`.
    /// The number picks one of its [`shares`] of the assertions, and every share needs a yes.
    EachStep(usize),
    /// Each cover is reached within this many cycles.
    Covers(usize),
    /// They hold in this many cycles from the start, or else there is a waveform of the shortest run that fails.
    Search(usize),
}

/// How Z3 simplifies a question before it turns words into bits. [`Question::EachStep`] always has the usual way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tactic {
    /// Z3's own, which replaces a register by its definition only if the register is read at most twice.
    Usual,
    /// Every register is first replaced by its definition, so that a sum of many clocks becomes one term.
    Substitute,
}

/// Why a question got no yes.
pub enum Doubt {
    /// The assertions that fail or the covers that were not reached, as Yosys names them. A search adds its waveform.
    No(Vec<String>, Option<PathBuf>),
    /// The solver crashed, ran out of time or memory, or did not know. This has its last words.
    NoAnswer(String),
    /// The question could not be asked.
    Tool(Error),
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Self {
        Self::Tool(error)
    }
}

/// Gives Z3 `seconds` of processor time. Only a yes is cached.
pub fn ask(model: &str, question: Question, tactic: Tactic, seconds: u64) -> Result<(), Doubt> {
    let goal = if matches!(question, Question::Covers(_)) { "cover" } else { "assert" };
    if !model.contains(&format!("yosys-smt2-{goal}")) {
        return Ok(());
    }
    let (yosys, z3) = (locate(YOSYS)?, locate(Z3)?);
    // With `--noincr` a fresh solver gets the whole question, and simplifies its sums before they become bits.
    let mode = match question {
        Question::AnyState => "--noincr --noinit -t 1".into(),
        Question::Start(cycles) => format!("--noincr -t 0:{all}:{all}", all = cycles + 1),
        Question::Step(cycles) => format!("--noincr -i -t {cycles}:{cycles}"),
        Question::EachStep(share) => return each::ask(model, share, &z3, seconds),
        Question::Covers(cycles) => format!("-c -t {cycles}"),
        Question::Search(cycles) => format!("-t {cycles} --dump-vcd {WAVEFORM}"),
    };
    let arguments = format!("-s {ALIAS} {SOLVER} -S -memory:{MEMORY} {mode}");
    let mut arguments: Vec<_> = arguments.split(' ').collect();
    if tactic == Tactic::Substitute {
        arguments.extend([
            "-S",
            "tactic.default_tactic=(then simplify propagate-values solve-eqs qfbv)",
        ]);
    }
    let formula = formula(model);
    let tools = yosys.identity() + &z3.identity();
    let key = [tools, arguments.join(" "), formula];
    let key = key.each_ref().map(String::as_bytes);
    let solve = |_: &WorkDir| run(model, &yosys, &z3, &arguments, seconds);
    cached("proofs", &key, solve).map(drop)
}

/// A model without its comments, which name places in the sources and say nothing of the circuit.
fn formula(model: &str) -> String {
    model.lines().flat_map(|line| line.split(';').next()).collect()
}

/// Puts an easy question to Z3 through Yosys and its driver. Says what is wrong if no yes comes back.
pub fn fault(yosys: &Executable, z3: &Executable) -> Result<Option<String>, Error> {
    let question = || {
        let work = WorkDir::new("probe")?;
        work.write(
            "true.v",
            "module top (input [3:0] a); always @* assert(a + a != 1); endmodule",
        )?;
        work.yosys("read_verilog -formal true.v; prep; chformal -lower; write_smt2 true.smt2")?;
        let model = places::read_text(&work.path().join("true.smt2"))?;
        let arguments = format!("-s {ALIAS} {SOLVER} -t 1");
        run(&model, yosys, z3, &arguments.split(' ').collect::<Vec<_>>(), 60)
    };
    match question() {
        Ok(()) => Ok(None),
        Err(Doubt::No(..)) => Ok(Some(format!("{DRIVER} and Z3 deny what is true"))),
        Err(Doubt::NoAnswer(cause)) => Ok(Some(cause)),
        Err(Doubt::Tool(error @ (Error::Io { .. } | Error::Failed { .. }))) => {
            Ok(Some(error.to_string()))
        }
        Err(Doubt::Tool(error)) => Err(error),
    }
}

/// The driver must be of the same release as the Yosys that wrote the model. It lies beside that
/// program, or beside the one that it is a link to.
fn driver_of(yosys: &Executable) -> Result<Executable, Error> {
    let beside = |mut program: PathBuf| {
        program.as_mut_os_string().push("-smtbmc");
        program
    };
    let linked = yosys.path.canonicalize().map(beside).ok().filter(|it| it.exists());
    let path = linked.unwrap_or_else(|| beside(yosys.path.clone()));
    fs::metadata(&path).map_err(Error::at(&path))?;
    Ok(Executable { path, ..yosys.clone() })
}

fn no_answer(tool: &str, seconds: u64, log: &Path) -> Doubt {
    let ending = format!("got no answer from Z3, which has {seconds} s and {MEMORY} MB");
    Doubt::NoAnswer(process::failure(tool, ending, log).to_string())
}

/// Runs a solver. Gives whether it ended well, and what it printed.
fn solve(command: &mut Command, log: &Path, seconds: u64) -> Result<(bool, String), Doubt> {
    match process::status_within(command, log, Limit::Processor(seconds)) {
        Err(error @ Error::OutOfTime { .. }) => Err(Doubt::NoAnswer(error.to_string())),
        ended => Ok((ended?.success(), places::read_text(log)?)),
    }
}

fn run(
    model: &str,
    yosys: &Executable,
    z3: &Executable,
    arguments: &[&str],
    seconds: u64,
) -> Result<(), Doubt> {
    let work = WorkDir::new("solve")?;
    work.write("model.smt2", model)?;
    let mut driver = driver_of(yosys)?.command();
    // A link would not do: a program such as a pyenv shim looks at the name that it is called by.
    let alias = work.path().join(ALIAS);
    write_script(&alias, "#!/bin/sh\nexec \"$MQQSIG_Z3\" \"$@\"\n").map_err(Error::at(&alias))?;
    driver.env("MQQSIG_Z3", &z3.path);
    let others = env::var_os("PATH").unwrap_or_default();
    let folders = iter::once(".".into()).chain(env::split_paths(&others));
    driver.env("PATH", env::join_paths(folders).expect("they were split at each colon"));
    driver.args(arguments).arg("model.smt2").current_dir(work.path());

    let log = work.path().join("solver.log");
    let (ended_well, text) = solve(&mut driver, &log, seconds)?;
    let failed = ["Assert failed in ", "Unreached cover statement at "].iter().flat_map(|mark| {
        let names = text.lines().filter_map(move |line| line.split_once(mark));
        names.map(|(_, name)| escaped(name.split_once(": ").map_or(name, |it| it.1)))
    });
    match text.trim_end().rsplit_once("Status: ").map(|it| it.1) {
        Some("PASSED") if ended_well => Ok(()),
        Some("FAILED") => {
            let waveform = Some(work.path().join(WAVEFORM)).filter(|it| it.exists());
            let waveform = waveform.and_then(|it| process::keep("proof", &it, ".vcd"));
            Err(Doubt::No(failed.collect(), waveform))
        }
        _ => Err(no_answer(DRIVER, seconds, &log)),
    }
}
