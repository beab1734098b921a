//! The cores that `explore` tries.

use std::path::Path;

use anyhow::{Result, bail};
use mqqsig_constraints::{Device, Family};
use mqqsig_hdl::Architecture::{self, Algebraic, Folded, Parallel, Streamed};
use mqqsig_hdl::{Bundle, Error, Input, Options, generate};
use mqqsig_model::{Key, Params};

use super::points::LeftOut;
use crate::commands::choices::{architectures, inputs};
use crate::commands::synth::report::grouped;
use crate::load::shown;

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Choice {
    /// Only these architectures, with commas between [default: all but parallel]
    #[arg(long, value_delimiter = ',', value_parser = architectures())]
    arch: Vec<Architecture>,
    /// What the cores take: digest or message
    #[arg(long, default_value = "digest", value_parser = inputs())]
    pub input: Input,
    /// The levels to try for algebraic [default: 1,2,4,8, without 1 on an iCE40]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    levels: Vec<usize>,
    /// The lanes to try [default: 1,2 for folded, and 1,2,4 for streamed]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    lanes: Vec<usize>,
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
        device: Device,
    ) -> Result<(Vec<Candidate>, Vec<LeftOut>)> {
        let is_secret = matches!(key, Key::Secret(_));
        let mut architectures = Architecture::ALL.to_vec();
        architectures.retain(|it| match &self.arch[..] {
            [] => is_secret || !it.is_signer(),
            named => named.contains(it),
        });
        if !self.levels.is_empty() && !architectures.contains(&Algebraic) {
            bail!("--levels: it applies only to the algebraic signer, which takes 1 to 64");
        }
        if !self.lanes.is_empty() && !architectures.iter().any(|it| matches!(it, Folded | Streamed))
        {
            bail!("--lanes: it applies only to folded and streamed, which take 1 to 64");
        }

        let (mut candidates, mut left_out) = (Vec::new(), Vec::new());
        for architecture in architectures {
            let mut leave =
                |reason| left_out.push(LeftOut { core: architecture.to_string(), reason });
            if let Some(reason) = self.objection(architecture, key.params(), device) {
                leave(reason);
                continue;
            }
            for options in self.variants(architecture, key.params(), device) {
                mqqsig_toolchain::check_interrupt()?;
                match generate(key, &options) {
                    Ok(bundle) => candidates.push(Candidate { name: name(&options), bundle }),
                    Err(error @ Error::NeedsSecretKey) => bail!("{}: {error}", shown(path)),
                    Err(Error::NotTriangular(_)) => {
                        leave("this key's quasigroup has no triangular form".into());
                        break;
                    }
                    Err(error) => return Err(error.into()),
                }
            }
        }
        Ok((candidates, left_out))
    }

    /// Why an architecture is not worth minutes of Yosys.
    fn objection(
        &self,
        architecture: Architecture,
        params: Params,
        device: Device,
    ) -> Option<String> {
        let has = device.capacity().block_rams * device.capacity().block_ram_bits;
        let needs = (params.polynomials() * params.bits() * (params.bits() + 1) / 2) as u64;
        match architecture {
            Folded if needs > has => Some(format!(
                "it does not fit {device}: it needs {} bits of block RAM, and the device has {}",
                grouped(needs),
                grouped(has)
            )),
            Parallel if self.arch.is_empty() => {
                Some("it is meant for larger devices; --arch parallel tries it".into())
            }
            _ => None,
        }
    }

    fn variants(&self, architecture: Architecture, params: Params, device: Device) -> Vec<Options> {
        let (given, default): (&[usize], &[usize]) = match architecture {
            // One level nearly fills the largest iCE40 with flip-flops, and the placer stalls.
            Algebraic if device.family() == Family::Ice40 => (&self.levels, &[2, 4, 8]),
            Algebraic => (&self.levels, &[1, 2, 4, 8]),
            Folded => (&self.lanes, &[1, 2]),
            Streamed => (&self.lanes, &[1, 2, 4]),
            _ => (&[], &[1]),
        };
        let mut values = if given.is_empty() { default } else { given }.to_vec();
        values.sort_unstable();
        values.dedup();
        // The default number of slots is for the largest device. A block RAM gives 36 bits a clock.
        let slots = device.capacity().block_rams as usize * 36 / params.polynomials() / 12 * 12;
        let variant = |value| {
            let mut options = Options::new(architecture);
            options.input = self.input;
            options.levels = (architecture == Algebraic).then_some(value);
            options.lanes = matches!(architecture, Folded | Streamed).then_some(value);
            options.slots =
                (architecture == Folded && device != Device::Ecp5_85f).then_some(slots.max(12));
            options
        };
        values.into_iter().map(variant).collect()
    }
}

fn name(options: &Options) -> String {
    let numbers = [("levels", options.levels), ("lanes", options.lanes), ("slots", options.slots)];
    let flags = numbers.iter().filter_map(|(flag, value)| Some(format!(" --{flag} {}", (*value)?)));
    options.architecture.to_string() + &flags.collect::<String>()
}
