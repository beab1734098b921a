//! Proves one module against its properties.

use std::fs;
use std::path::PathBuf;

use mqqsig_files::text::escaped;
use mqqsig_hdl::catalog::PROPERTIES;
use mqqsig_toolchain::smt::{Doubt, Question, ask, shares};
use mqqsig_toolchain::{Error, WorkDir};

use super::stage::{Reset, Stage, StandIn};
use crate::{Stop, limits};

const SHARED: [(&str, &str); 6] = [
    ("rules.sv", include_str!("rules.sv")),
    ("undefined.v", include_str!("undefined.v")),
    ("streams.sv", include_str!("streams.sv")),
    ("sha2_reference.svh", include_str!("sha2_reference.svh")),
    ("sha2_forms.svh", include_str!("sha2_forms.svh")),
    ("scheme_reference.sv", include_str!("scheme_reference.sv")),
];

/// Yosys commands that tidy the design and collect its memories. `opt_expr` must wait until each
/// `x` is a free input, since it would take two `x` values to be equal.
const COLLECT: &str = "opt_clean; memory_collect; memory_memx";
/// Yosys commands that let each register start with any value, and each `x` have any value in any cycle.
const PREPARE: &str = "memory_map; setattr -unset init; techmap -max_iter 1 -map undefined.v; \
    setundef -undriven -anyseq; techmap t:$shiftx";

// Yosys commands that choose which rules stay in the solver's model, for each kind of question.
const PREMISES: &str = "chformal -remove c:* c:*.premise %d";
const LEMMAS: &str = "chformal -remove c:* c:*.lemma %d; cutpoint a:loose";
/// Without `-keepdc`, two registers with one input would be merged, though they may power up differently.
const INDUCTION: &str = "chformal -cover -remove; chformal -remove c:*.premise; \
    chformal -assert2assume c:*.lemma; cutpoint a:cut; opt_clean; opt_expr -keepdc; opt_clean; \
    opt_merge -keepdc; opt_clean -purge; design -save all";
const COVERS: &str = "chformal -assert -remove; chformal -remove c:*.given; opt_expr -keepdc";
const SEARCH: &str = "chformal -cover -remove; chformal -remove c:*.given; \
    chformal -assert2assume c:*.scope; chformal -assert -remove c:* c:*.claim %d; opt_expr -keepdc";

pub(super) struct Part {
    pub stage: Stage,
    /// The values of the parameters that come from the design, such as those that [`Stage::own`] names.
    pub own: Vec<(&'static str, usize)>,
    /// The module, renamed to `stage`, and its submodules, as Yosys's JSON.
    pub source: String,
    /// The names of the user's modules in `source`, with the stage's own module first.
    pub modules: Vec<String>,
}

/// One question for the solver.
pub(super) struct Query {
    model: String,
    question: Question,
}

#[cfg(test)]
impl Query {
    pub fn is_cover(&self) -> bool {
        matches!(self.question, Question::Covers(_))
    }
}

impl Part {
    pub fn claim(&self) -> String {
        format!("{}: {}", self.stage.name, self.stage.claim)
    }

    /// The questions for the solver. The part is proved if every answer is yes.
    pub fn queries(&self) -> Result<Vec<Query>, Stop> {
        let Stage { depth, cases, has_small_rules, .. } = self.stage;
        // Each case starts from the design that INDUCTION saves. The highest cases reach the most
        // logic, so they go first.
        let case = |case| (format!("connect -set cases.only 9'd{case}"), "");
        let mut wanted =
            Vec::from([PREMISES, LEMMAS, COVERS, INDUCTION].map(|it| (it.to_owned(), "")));
        wanted.extend((0..cases).rev().map(case));
        if has_small_rules {
            wanted.push((String::new(), "-stbv"));
        }
        let mut models = self.models("", &wanted)?;
        let mut steps = models.split_off(4);
        let [premises, lemmas, covers, induction] = models.try_into().expect("four are left");
        if !induction.contains("yosys-smt2-assert") {
            return Err(self.gave_up("nothing is left to prove"));
        }
        if steps.is_empty() {
            steps.push(induction.clone());
        }
        let first = [
            (premises, Question::AnyState),
            (lemmas, Question::AnyState),
            (induction, Question::Start(depth)),
        ];
        let steps = steps.into_iter().flat_map(|model| match has_small_rules {
            true => (0..shares(&model)).map(|it| (model.clone(), Question::EachStep(it))).collect(),
            false => vec![(model, Question::Step(depth))],
        });
        let all = first
            .into_iter()
            .chain(steps)
            .chain([(covers, Question::Covers(limits::COVER_CYCLES))]);
        Ok(all.map(|(model, question)| Query { model, question }).collect())
    }

    /// Asks the solver one question. The flag in the error is true if the solver showed that the answer is no.
    pub fn ask(&self, query: &Query) -> Result<(), (Stop, bool)> {
        let doubt =
            match ask(&query.model, query.question, self.stage.tactic, limits::SOLVER_SECONDS) {
                Ok(()) => return Ok(()),
                Err(Doubt::No(failed, _)) if matches!(query.question, Question::Covers(_)) => {
                    format!("no run was found that meets the assumption {}", in_words(&failed))
                }
                Err(Doubt::No(failed, _)) => format!("the proof cannot show {}", in_words(&failed)),
                Err(Doubt::NoAnswer(cause)) => return Err((self.gave_up(cause), false)),
                Err(Doubt::Tool(error)) => return Err((error.into(), false)),
            };
        Err((self.gave_up(doubt), true))
    }

    /// Looks for a run from reset that breaks a claim. Returns the broken claim in words, and the run's waveform.
    pub fn search(&self) -> Result<Option<(String, PathBuf)>, Stop> {
        if !self.stage.has_search {
            return Ok(None);
        }
        let model = self.models("-DSEARCH", &[(SEARCH.into(), "-wires")])?.concat();
        match ask(
            &model,
            Question::Search(limits::SEARCH_CYCLES),
            self.stage.tactic,
            limits::SEARCH_SECONDS,
        ) {
            Err(Doubt::No(failed, Some(waveform))) => {
                let (name, rule) = (self.stage.name, in_words(&failed));
                Ok(Some((format!("in {name}, a run from reset breaks {rule}"), waveform)))
            }
            Err(Doubt::Tool(error)) => Err(error.into()),
            Ok(()) | Err(Doubt::No(_, None) | Doubt::NoAnswer(_)) => Ok(None),
        }
    }

    fn gave_up(&self, reason: impl Into<String>) -> Stop {
        Stop::gave_up(reason).within(self.stage.name)
    }

    /// Has Yosys join the module to its properties, and returns an SMT-LIB model for each entry of
    /// `models`. An entry has the Yosys commands that make the model, and the options for `write_smt2`.
    fn models(&self, defines: &str, models: &[(String, &str)]) -> Result<Vec<String>, Stop> {
        let work = WorkDir::new("prove")?;
        work.write("design.json", &self.source)?;
        work.write("ports.svh", ports(&self.stage))?;
        SHARED.iter().chain(PROPERTIES).try_for_each(|(name, text)| work.write(name, text))?;
        let ended = work.cached_yosys(&self.script(defines, models));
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

    fn script(&self, defines: &str, models: &[(String, &str)]) -> String {
        let Stage { name, depth, cases, helpers, stand_ins, .. } = self.stage;
        let parameters = self.stage.parameters.iter().chain(&self.own);
        let parameters: String =
            parameters.map(|(name, value)| format!(" -chparam {name} {value}")).collect();
        let rams = match stand_ins.contains(&StandIn::WatchedRams) {
            true => "chtype -map $mem_v2 watched_ram",
            false => "",
        };
        let mut script = format!(
            "read_json design.json\n{COLLECT}\n{rams}\n{PREPARE}\n\
             read_verilog -formal -sv -defer -DDEPTH={depth} -DCASES={cases} {defines} \
             rules.sv streams.sv {helpers} {name}.sv\n\
             hierarchy -check -top {name}_proof{parameters}\n\
             proc -norom -noopt\nflatten -noscopeinfo\n\
             select -write lost.txt a:hierconn>0\nselect -assert-none a:hierconn>0\n\
             chformal -lower\nsetundef -undriven -anyseq\ndesign -save all\n",
            helpers = helpers.join(" ")
        );
        for (number, (commands, options)) in models.iter().enumerate() {
            // A search keeps the names of the wires, for its waveform.
            let purge = if defines.is_empty() { "-purge" } else { "" };
            script += &format!(
                "design -load all\n{commands}\nopt_clean {purge}\nwrite_smt2 {options} {number}.smt2\n"
            );
        }
        script
    }
}

/// The file `ports.svh`, which each module's properties include. `rules.sv` lists what it declares.
fn ports(stage: &Stage) -> String {
    let mut text = String::from(match stage.reset {
        Reset::First => "(* anyseq *) wire any_rst;\nwire rst = $initstate || any_rst;\n",
        Reset::Optional => "(* anyseq *) wire rst;\n",
        Reset::Absent => "",
    });
    for port in stage.ports().iter().filter(|port| port.name != "clk" && port.name != "rst") {
        let free = if port.is_input { "(* anyseq *) " } else { "" };
        text += &format!("{free}wire [{}:0] {};\n", port.width - 1, port.name);
    }
    for (name, stream) in [("INPUT", stage.input), ("INNER", stage.inner)] {
        text.extend(stream.map(|it| format!("`define {name}_STREAM {}\n", it.parameters())));
    }
    text.extend(stage.input.map(|stream| stream.bound(true)));
    text.extend(stage.output.map(|stream| stream.bound(false)));
    if let (Some(input), Some(output)) = (stage.input, stage.output) {
        text += &format!(
            "wire owes, is_busy;\nwire [15:0] waited;\n\
             progress #({}, {}, {}) progress (clk, rst, s_valid, s_ready, m_valid, m_ready, owes, is_busy, waited);\n",
            stage.patience,
            input.sink_name(),
            output.sink_name()
        );
    }
    text
}

/// Describes a failure: the first failed rule that has a name, or else the file and line of the first invariant.
fn in_words(failed: &[String]) -> String {
    let kinds = ["claim", "scope", "lemma", "premise", "met"];
    let names = || failed.iter().filter_map(|it| it.split(' ').next());
    let words = names()
        .filter(|name| !name.contains(".sv:"))
        .find_map(|name| name.trim_end_matches('.').rsplit('.').find(|word| !kinds.contains(word)));
    let place = names().next().and_then(|name| {
        // Yosys gives either a range, as in `a.sv:5.9-5.40`, or a cell's name, as in `$a.sv:5$assert$7`.
        let (file, rest) = name.trim_start_matches('$').split_once(".sv:")?;
        Some(format!("the invariant at {file}.sv:{}", rest.split(['.', '$']).next()?))
    });
    match words {
        Some(words) => format!("\"{}\"", words.replace('_', " ")),
        None => place.unwrap_or_else(|| "a rule that has no name".into()),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_invariant_is_named_by_its_file_and_line() {
        for name in ["turns.sv:53.22-53.63", "$turns.sv:53$assert$2213"] {
            assert_eq!(super::in_words(&[name.into()]), "the invariant at turns.sv:53");
        }
    }
}
