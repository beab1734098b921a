//! Yosys's part: a netlist of one family's cells.

use std::fs;
use std::path::PathBuf;

use mqqsig_constraints::flow::Flow;

use super::cells::{Cells, Summary};
use super::recipe::Recipe;
use crate::json::{BROKEN, Design, read_json};
use crate::verilog::Verilog;
use crate::{Error, WorkDir, YOSYS, cached, locate, process};

/// A synthesised design, in the cache.
#[derive(Clone, Debug)]
pub struct Netlist {
    folder: PathBuf,
    pub(super) top: String,
    pub(super) flow: &'static Flow,
    pub(super) summary: Summary,
}

/// Synthesises a design's top module.
pub fn synthesise(design: &Verilog, flow: &'static Flow) -> Result<Netlist, Error> {
    let recipe = Recipe::new(flow, &design.top)?;
    let overrides = design.overrides(flow);
    let sources = design.key();
    let mut key = vec![&sources[..], recipe.script.as_bytes()];
    key.extend(overrides.iter().map(|file| &file.text[..]));
    Netlist::build(&design.top, flow, &key, |work| {
        work.stage(design)?;
        overrides.iter().try_for_each(|file| work.write(&file.staged, &file.text))?;
        recipe.prepare(work)?;
        Ok(format!("{}\n{}", design.synthesis_command_with(overrides), recipe.script))
    })
}

impl Netlist {
    /// The design that a script leaves in Yosys. `prepare` writes its inputs in `src/`.
    pub(super) fn build(
        top: &str,
        flow: &'static Flow,
        key: &[&[u8]],
        prepare: impl FnOnce(&WorkDir) -> Result<String, Error>,
    ) -> Result<Self, Error> {
        let yosys = locate(YOSYS)?.identity();
        let folder = cached("netlist", &[key, &[yosys.as_bytes()]].concat(), |work| {
            let log = work.yosys(&(prepare(work)? + "write_json netlist.json\n"))?;
            let _ = fs::remove_dir_all(work.path().join("src"));
            let design = read_json::<Design>(&work.path().join("netlist.json"));
            let summary =
                design.map_err(|_| BROKEN.into()).and_then(|design| design.summary(top, flow));
            let summary = summary.map_err(|ending| process::failure("yosys", ending, &log))?;
            work.write("summary.json", serde_json::json!(summary).to_string())
        })?;
        let summary = read_json(&folder.join("summary.json"))?;
        Ok(Self { folder, top: top.into(), flow, summary })
    }

    /// What it takes.
    pub fn cells(&self) -> Cells {
        self.summary.cells
    }

    /// Yosys's log.
    pub fn log(&self) -> PathBuf {
        self.folder.join("yosys.log")
    }

    pub(super) fn design(&self) -> Result<Design, Error> {
        read_json(&self.folder.join("netlist.json"))
    }

    /// The hash of all that went into it, for the keys of later steps.
    pub(super) fn id(&self) -> &[u8] {
        self.folder.file_name().unwrap_or_default().as_encoded_bytes()
    }

    /// Puts the netlist where a tool in `work` can read it. Returns its relative path.
    pub(super) fn lend(&self, work: &WorkDir) -> Result<&'static str, Error> {
        const NAME: &str = "src/netlist.json";
        let (from, to) = (self.folder.join("netlist.json"), work.path().join(NAME));
        crate::places::create_dir(&work.path().join("src"))?;
        let lent = fs::hard_link(&from, &to).or_else(|_| fs::copy(&from, &to).map(drop));
        lent.map(|()| NAME).map_err(Error::at(&to))
    }

    /// A folder with the netlist as `netlist.v`, and Yosys's models of the family's cells as
    /// `cells_sim.v`, beside the `.vh` files that it includes.
    pub fn verilog(&self) -> Result<PathBuf, Error> {
        cached("netlist-verilog", &[self.id()], |work| {
            // With whole vectors, a simulator would see loops from one bit to another.
            let mut script = format!(
                "read_json {}\nopt_clean -purge\nsplitnets\nwrite_verilog -noattr netlist.v\n",
                self.lend(work)?
            );
            for path in self.flow.models {
                script +=
                    &format!("write_file {} +/{path}\n", path.rsplit('/').next().unwrap_or(path));
            }
            work.yosys(&script).map(drop)
        })
    }
}
