//! The wrappers that put a core on a processor's bus.

use mqqsig_model::Params;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString};

use crate::options::refusal;
use crate::{Error, Options};

/// A processor bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, Display, EnumString)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case", parse_err_ty = Error, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum Wrapper {
    /// AXI4-Lite.
    AxiLite,
    /// Classic Wishbone B4.
    Wishbone,
}

fn unknown(name: &str) -> Error {
    refusal("--wrapper", format!("{name:?} is unknown; use axi-lite or wishbone"))
}

impl Wrapper {
    /// The width of the stream core inside it.
    pub(crate) fn bus_width(self, options: &Options, _: Params) -> Result<usize, Error> {
        Ok(options.bus_width.unwrap_or(32))
    }
}
