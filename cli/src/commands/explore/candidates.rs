//! The cores that `explore` tries.

use std::path::Path;

use anyhow::{Context, Result};
use mqqsig_constraints::Target;
use mqqsig_files::text::shown;
use mqqsig_hdl::{Architecture, Bundle, Error, Input, Knob, Options, generate};
use mqqsig_model::{Key, Params};

use super::points::LeftOut;
use crate::commands::choices::{architectures, inputs};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Choice {
    #[arg(long, value_delimiter = ',', value_parser = architectures(|_| true), help = format!(
        "Only these architectures, with commas between [default: all but {}]",
        Architecture::list(|it| it.describe().by_request.is_some())
    ))]
    arch: Vec<Architecture>,
    /// What the cores take
    #[arg(long, default_value = "digest", value_parser = inputs())]
    pub input: Input,
    #[arg(long, value_name = "N", value_delimiter = ',', help = help(Knob::Levels))]
    levels: Vec<usize>,
    #[arg(long, value_name = "N", value_delimiter = ',', help = help(Knob::Lanes))]
    lanes: Vec<usize>,
}

fn help(knob: Knob) -> String {
    let takers = Architecture::list(|it| knob.shapes(it));
    format!("The {knob} to try for {takers} [default: a few that suit the device]")
}

pub struct Candidate {
    /// The architecture and the options that `generate` needs to make it.
    pub name: String,
    pub bundle: Bundle,
}

impl Choice {
    /// Generates every core first, so that a bad option shows before any tool runs.
    pub fn candidates(
        &self,
        key: &Key,
        path: &Path,
        target: &Target,
    ) -> Result<(Vec<Candidate>, Vec<LeftOut>)> {
        let mut architectures = Architecture::ALL.to_vec();
        architectures.retain(|it| match &self.arch[..] {
            [] => matches!(key, Key::Secret(_)) || !it.describe().is_secret(),
            named => named.contains(it),
        });
        for (knob, values) in self.given() {
            if !values.is_empty() && !architectures.iter().any(|&it| knob.shapes(it)) {
                return Err(knob.misplaced("any of these cores").into());
            }
        }

        let (mut candidates, mut left_out) = (Vec::new(), Vec::new());
        for architecture in architectures {
            let mut leave =
                |reason| left_out.push(LeftOut { core: architecture.to_string(), reason });
            let variants = self.variants(architecture, key.params(), target);
            for options in variants.map_err(&mut leave).unwrap_or_default() {
                mqqsig_toolchain::check_interrupt()?;
                let name = format!("{architecture}{}", options.knob_flags());
                match generate(key, &options) {
                    Ok(bundle) => candidates.push(Candidate { name, bundle }),
                    Err(error @ Error::NeedsSecretKey) => Err(error).context(shown(path))?,
                    Err(error @ Error::Option { .. }) => return Err(error.into()),
                    Err(unsuited_key) => {
                        leave(unsuited_key.to_string());
                        break;
                    }
                }
            }
        }
        Ok((candidates, left_out))
    }

    fn given(&self) -> [(Knob, &[usize]); 2] {
        [(Knob::Levels, &self.levels), (Knob::Lanes, &self.lanes)]
    }

    /// The error says why an architecture is not worth minutes of Yosys.
    fn variants(
        &self,
        architecture: Architecture,
        params: Params,
        target: &Target,
    ) -> Result<Vec<Options>, String> {
        let (core, mut options) = (architecture.describe(), Options::new(architecture));
        if let Some(reason) = core.by_request.filter(|_| self.arch.is_empty()) {
            return Err(format!("{reason}; --arch {architecture} tries it"));
        }
        options.input = self.input;
        let has = target.capacity.ok_or("the device has no size to hold it against")?;
        let usual = (core.sweep)(&mut options, params, has)
            .map_err(|need| format!("it does not fit {}: it needs {need}", target.name))?;
        let Some(&(knob, _)) = core.knobs.first() else { return Ok(vec![options]) };
        let given = self.given().into_iter().find(|it| it.0 == knob && !it.1.is_empty());
        let values = std::collections::BTreeSet::from_iter(given.map_or(usual, |it| it.1));
        let variant = |&value| {
            *options.knob(knob) = Some(value);
            options.clone()
        };
        Ok(values.into_iter().map(variant).collect())
    }
}
