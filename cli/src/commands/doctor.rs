//! `mqqsig doctor`.

use anyhow::Result;
use mqqsig_files::text::shown;
use mqqsig_toolchain::{Error, Executable, Origin, ToolSpec, YOSYS, Z3, smt};
use mqqsig_toolchain::{cache_dir, catch_interrupts, locate, tools_dir};
use serde_json::{Value, json};

use super::Outcome;
use crate::console::{self, Progress};

/// List the tools found, with their versions
///
/// Each one is started once, and Yosys puts a question to Z3 as `prove` does. The exit status is 1 if any is missing or does not run, unless
/// only some targets need it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mqqsig doctor")]
pub struct Args {
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

/// A working program, or what is wrong.
type Finding = Result<Executable, String>;

pub fn run(args: Args) -> Result<Outcome> {
    catch_interrupts();
    let progress = Progress::new("looking for the tools");
    let findings = ToolSpec::all().into_iter().map(|tool| Ok((tool, examine(tool)?)));
    let findings = findings.collect::<Result<Vec<_>>>()?;
    let working = |wanted| findings.iter().find(|it| it.0 == wanted)?.1.as_ref().ok();
    let solvers = working(YOSYS).zip(working(Z3));
    let no_proofs = solvers.map(|(yosys, z3)| smt::fault(yosys, z3)).transpose()?.flatten();
    drop(progress);

    let (cache, home) = (shown(&cache_dir()?), shown(&tools_dir()?));
    if args.json {
        let tools: Vec<_> = findings.iter().map(|(tool, found)| as_json(tool, found)).collect();
        console::json(
            &json!({ "tools": tools, "proof_problem": no_proofs, "tools_dir": home, "cache_dir": cache }),
        )?;
    } else {
        for (tool, found) in &findings {
            let note = if tool.is_optional && found.is_err() { "optional: " } else { "" };
            out!("{:24} {note}{}", tool.name, as_text(found))?;
        }
        if let Some(problem) = &no_proofs {
            out!("\n`prove` cannot reach Z3 through yosys-smtbmc: {problem}")?;
        }
        out!("\n{:24} {home}\n{:24} {cache}", "tools folder", "cache folder")?;
    }
    let has_all = findings.iter().all(|(tool, found)| found.is_ok() || tool.is_optional);
    Ok(Outcome::of(has_all && no_proofs.is_none()))
}

fn examine(tool: &'static ToolSpec) -> Result<Finding> {
    Ok(match locate(tool) {
        // Finding these does not start them.
        Ok(program) if program.origin == Origin::Setup => match program.fault()? {
            Some(fault) => Err(format!("{0} {fault}; mend it with `mqqsig setup {0}`", tool.name)),
            None => Ok(program),
        },
        Ok(program) => Ok(program),
        Err(
            error
            @ (Error::Missing { .. } | Error::MissingOptional { .. } | Error::Variable { .. }),
        ) => Err(error.to_string()),
        Err(error) => return Err(error.into()),
    })
}

fn as_text(found: &Finding) -> String {
    match found {
        Ok(program) => {
            let origin = match program.origin {
                Origin::Variable => program.tool.variable,
                Origin::Path => "PATH",
                _ => "setup",
            };
            format!("{:18} {} (from {origin})", program.version, shown(&program.path))
        }
        Err(problem) => problem.clone(),
    }
}

fn as_json(tool: &ToolSpec, found: &Finding) -> Value {
    let program = found.as_ref().ok();
    json!({
        "name": tool.name,
        "optional": tool.is_optional,
        "version": program.map(|program| &program.version),
        "path": program.map(|program| program.path.to_string_lossy()),
        "origin": program.map(|program| program.origin),
        "problem": found.as_ref().err(),
    })
}
