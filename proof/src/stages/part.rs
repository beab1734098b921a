//! One module against its properties.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;
use std::{fs, slice};

use mqqsig_files::text::escaped;
use mqqsig_hdl::PROPERTIES;
use mqqsig_toolchain::smt::{Doubt, Question, ask};
use mqqsig_toolchain::{Error, WorkDir, in_parallel};

use crate::read::Design;
use crate::{Stop, limits};

const SHARED: [(&str, &str); 6] = [
    ("rules.sv", include_str!("rules.sv")),
    ("undefined.v", include_str!("undefined.v")),
    ("streams.sv", include_str!("streams.sv")),
    ("sha2_reference.svh", include_str!("sha2_reference.svh")),
    ("sha2_forms.svh", include_str!("sha2_forms.svh")),
    ("scheme_reference.sv", include_str!("scheme_reference.sv")),
];

const COLLECT: &str = "setattr -mod -unset keep_hierarchy -unset top; setattr -unset keep_hierarchy; \
    opt_expr -keepdc; opt_clean; memory_collect; memory_memx";
/// Each register starts with any value, and each `x` has any value in any cycle.
const PREPARE: &str = "memory_map; setattr -unset init; techmap -max_iter 1 -map undefined.v; \
    setundef -undriven -anyseq; techmap t:$shiftx";

// What each question's model keeps of the rules.
const PREMISES: &str = "chformal -remove c:* c:*.premise %d";
const LEMMAS: &str = "chformal -remove c:* c:*.lemma %d; cutpoint a:loose";
/// Without `-keepdc`, two registers with one input would be merged, though they may power up differently.
const INDUCTION: &str = "chformal -cover -remove; chformal -remove c:*.premise; \
    chformal -assert2assume c:*.lemma; cutpoint a:cut; opt_clean; opt_expr -keepdc; opt_clean; \
    opt_merge -keepdc; opt_clean -purge; design -save all";
const COVERS: &str = "chformal -assert -remove; chformal -remove c:*.given; opt_expr -keepdc";
const SEARCH: &str = "chformal -cover -remove; chformal -remove c:*.given; \
    chformal -assert2assume c:*.scope; chformal -assert -remove c:* c:*.claim %d; opt_expr -keepdc";

/// A part's `name`, and what it `says`.
pub(super) type Title = (&'static str, &'static str);

#[derive(Clone, PartialEq)]
pub(super) struct Part {
    /// `NAME.sv` has its properties, in the module `NAME_proof`.
    pub name: &'static str,
    /// What they say, for a report.
    pub says: &'static str,
    pub parameters: Vec<(&'static str, usize)>,
    /// The design in Yosys's own format, and the name of the module in it.
    pub source: Arc<str>,
    pub module: String,
    /// Modules inside it that are left out, so that their outputs may be anything.
    pub holes: Vec<String>,
    /// Modules inside it that an `ideal_delay` stands for, with its WIDTH and CLOCKS.
    pub delays: Vec<(String, usize, usize)>,
    /// A `watched_ram` stands for each of its RAMs.
    pub watches_rams: bool,
    /// The cycles that its induction looks back.
    pub depth: usize,
    /// The values that its `by_cases` can have, if it has one.
    pub cases: usize,
    /// Its ports are a stage's or a bus's, and nothing in it is left out. So a run of it is a real one.
    pub is_whole: bool,
    /// The modules that it is made of.
    modules: Vec<String>,
}

pub(super) struct Failure {
    pub stop: Stop,
    pub waveform: Option<PathBuf>,
}

impl<S: Into<Stop>> From<S> for Failure {
    fn from(stop: S) -> Self {
        Self { stop: stop.into(), waveform: None }
    }
}

impl Part {
    pub fn new(
        (name, says): Title,
        parameters: &[(&'static str, usize)],
        source: &Arc<str>,
        module: &str,
    ) -> Self {
        Self {
            name,
            says,
            parameters: parameters.into(),
            source: source.clone(),
            module: module.into(),
            holes: Vec::new(),
            delays: Vec::new(),
            watches_rams: false,
            depth: 1,
            cases: 0,
            is_whole: true,
            modules: vec![module.into()],
        }
    }

    /// Lists the modules below its own, but for its holes.
    pub fn explore(&mut self, design: &Design) -> &[String] {
        let mut next = 0;
        while let Some(module) = self.modules.get(next).and_then(|it| design.modules.get(it)) {
            for kind in module.cells.values().map(|cell| &cell.kind) {
                let is_new = !self.modules.contains(kind) && !self.holes.contains(kind);
                self.modules
                    .extend((is_new && design.modules.contains_key(kind)).then(|| kind.clone()));
            }
            next += 1;
        }
        &self.modules[1..]
    }

    /// Whether it has a module of this name, with any parameters.
    pub fn has(&self, name: &str) -> bool {
        self.modules.iter().any(|module| is_named(module, name))
    }

    pub fn is_slow(&self) -> bool {
        matches!(self.name, "runtime" | "streamed" | "sha2" | "serial" | "round" | "blocks")
    }

    pub fn claim(&self) -> String {
        format!("{}: {}", self.name, self.says)
    }

    pub fn prove(&self) -> Result<(), Failure> {
        // Each case starts from the design that INDUCTION saves. The last ones reach the most logic.
        let case = |case| format!("connect -set cases.only 9'd{case}");
        let wanted = [PREMISES, LEMMAS, COVERS, INDUCTION].map(String::from);
        let models = self.models("", wanted.into_iter().chain((0..self.cases).rev().map(case)))?;
        let [premises, lemmas, covers, induction, cases @ ..] = &models[..] else {
            unreachable!("there is a model for each")
        };
        if !induction.contains("yosys-smt2-assert") {
            return Err(self.gave_up("nothing is left to prove").into());
        }
        let steps = if cases.is_empty() { slice::from_ref(induction) } else { cases };
        for (models, question) in [
            (slice::from_ref(premises), Question::AnyState),
            (slice::from_ref(lemmas), Question::AnyState),
            (slice::from_ref(induction), Question::Start(self.depth)),
            (steps, Question::Step(self.depth)),
            (slice::from_ref(covers), Question::Covers(limits::COVER_CYCLES)),
        ] {
            let answer = |job: usize| ask(&models[job], question, limits::SOLVER_SECONDS);
            let doubt = match in_parallel(models.len(), None, answer, |_, ()| ()).into_iter().next()
            {
                None => continue,
                Some(Doubt::No(failed, _)) if matches!(question, Question::Covers(_)) => {
                    format!("no run was found that meets the assumption {}", in_words(&failed))
                }
                Some(Doubt::No(failed, _)) => {
                    format!("the proof cannot show {}", in_words(&failed))
                }
                Some(Doubt::NoAnswer(cause)) => return Err(self.gave_up(cause).into()),
                Some(Doubt::Tool(error)) => return Err(error.into()),
            };
            if self.is_whole {
                self.search()?;
            }
            return Err(self.gave_up(doubt).into());
        }
        Ok(())
    }

    /// Fails if it finds a run from reset that breaks a claim.
    fn search(&self) -> Result<(), Failure> {
        let model = self.models("-DSEARCH", [SEARCH.into()])?.concat();
        match ask(&model, Question::Search(limits::SEARCH_CYCLES), limits::SEARCH_SECONDS) {
            Err(Doubt::No(failed, waveform @ Some(_))) => {
                let (name, rule) = (self.name, in_words(&failed));
                let stop = Stop::Wrong(format!("in {name}, a run from reset breaks {rule}"));
                Err(Failure { stop, waveform })
            }
            Err(Doubt::Tool(error)) => Err(error.into()),
            _ => Ok(()),
        }
    }

    fn gave_up(&self, reason: impl Display) -> Stop {
        Stop::gave_up(format!("in {}, {reason}", self.name))
    }

    /// Has Yosys join the module to its properties, and write each model.
    fn models(
        &self,
        defines: &str,
        models: impl IntoIterator<Item = String>,
    ) -> Result<Vec<String>, Stop> {
        let models: Vec<_> = models.into_iter().collect();
        let work = WorkDir::new("prove")?;
        work.write("design.il", &*self.source)?;
        SHARED.iter().chain(PROPERTIES).try_for_each(|(name, text)| work.write(name, text))?;
        let ended = work.yosys(&self.script(defines, &models)?);
        let read = |name: &str| {
            let path = work.path().join(name);
            fs::read_to_string(&path).map_err(Error::at(&path))
        };
        if let Some(lost) = read("lost.txt").unwrap_or_default().lines().min() {
            let name = escaped(lost.split_once('/').map_or(lost, |it| it.1));
            return Err(
                self.gave_up(format!("the proof needs the signal {name}, which is missing"))
            );
        }
        if let Err(error @ Error::Failed { .. }) = ended {
            return Err(self.gave_up(format!("the module does not fit its properties: {error}")));
        }
        ended?;
        (0..models.len()).map(|number| Ok(read(&format!("{number}.smt2"))?)).collect()
    }

    fn script(&self, defines: &str, models: &[String]) -> Result<String, Stop> {
        let is_plain = |c: char| c.is_ascii_graphic() && !";#\"".contains(c);
        let delays = self.delays.iter().map(|delay| &delay.0);
        if !delays.chain(&self.holes).chain([&self.module]).all(|it| it.chars().all(is_plain)) {
            return Err(self.gave_up("a module's name cannot be written in a Yosys script"));
        }
        let Self { name, depth, cases, .. } = *self;
        let mut script =
            format!("read_rtlil design.il\nhierarchy -top {}\nrename -top stage\n", self.module);
        for hole in &self.holes {
            script += &format!("cd {hole}\ncutpoint\ncd\n");
        }
        for (delay, width, clocks) in &self.delays {
            script += &format!(
                "chtype -map {delay} mqqsig.delay\n\
                 setparam -set WIDTH {width} -set CLOCKS {clocks} t:mqqsig.delay\n\
                 chtype -map mqqsig.delay ideal_delay\n"
            );
        }
        let helpers = match name {
            "runtime" | "streamed" => "scheme_reference.sv",
            _ if self.delays.is_empty() => "",
            _ => "delay.sv",
        };
        let parameters: String = self
            .parameters
            .iter()
            .map(|(name, value)| format!(" -chparam {name} {value}"))
            .collect();
        let rams = if self.watches_rams { "chtype -map $mem_v2 watched_ram" } else { "" };
        script += &format!(
            "hierarchy -top stage\n{COLLECT}\n{rams}\n{PREPARE}\n\
             read_verilog -formal -sv -defer -DDEPTH={depth} -DCASES={cases} {defines} \
             rules.sv streams.sv {helpers} {name}.sv\n\
             hierarchy -check -top {name}_proof{parameters}\n\
             proc -norom -noopt\nflatten -noscopeinfo\n\
             select -write lost.txt a:hierconn>0\nselect -assert-none a:hierconn>0\n\
             chformal -lower\nsetundef -undriven -anyseq\ndesign -save all\n"
        );
        for (number, commands) in models.iter().enumerate() {
            // A search keeps the names of the wires, for its waveform.
            let (purge, wires) = if defines.is_empty() { ("-purge", "") } else { ("", "-wires") };
            script += &format!(
                "design -load all\n{commands}\nopt_clean {purge}\nwrite_smt2 {wires} {number}.smt2\n"
            );
        }
        Ok(script)
    }
}

/// Whether Yosys's name for a module, which may include its parameters, is of the module `name`.
pub(super) fn is_named(module: &str, name: &str) -> bool {
    module.split('\\').nth(usize::from(module.starts_with("$paramod"))) == Some(name)
}

/// The first rule that has a name, or else where the first invariant is written.
fn in_words(failed: &[String]) -> String {
    let kinds = ["claim", "scope", "lemma", "premise", "met"];
    let names = || failed.iter().filter_map(|it| it.split(' ').next());
    let words = names()
        .filter(|name| !name.contains(".sv:"))
        .find_map(|name| name.trim_end_matches('.').rsplit('.').find(|word| !kinds.contains(word)));
    let place = names().next().and_then(|name| {
        let (file, rest) = name.split_once(".sv:")?;
        Some(format!("the invariant at {file}.sv:{}", rest.split('.').next()?))
    });
    match words {
        Some(words) => format!("\"{}\"", words.replace('_', " ")),
        None => place.unwrap_or_else(|| "a rule that has no name".into()),
    }
}
