//! The parts of Yosys's `write_json` that mqqsig reads.
#![allow(missing_docs, reason = "the names are Yosys's")]

use std::collections::BTreeMap;
use std::path::Path;
use std::{fmt, fs};

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::{self, DeserializeOwned, Deserializer, IgnoredAny, Visitor};

use crate::Error;

pub const BROKEN: &str = "wrote no whole netlist";

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    fs::read(path).and_then(|json| Ok(serde_json::from_slice(&json)?)).map_err(Error::at(path))
}

#[derive(Deserialize)]
pub struct Design {
    pub modules: BTreeMap<String, Module>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Module {
    pub attributes: BTreeMap<String, IgnoredAny>,
    /// The values that its parameters have, in binary.
    pub parameter_default_values: BTreeMap<String, String>,
    /// In the order of their declaration.
    pub ports: IndexMap<String, Port>,
    pub cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
pub struct Port {
    pub direction: String,
    pub bits: Vec<Bit>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    /// Numbers are in binary, the highest bit first.
    #[serde(default)]
    pub parameters: BTreeMap<String, String>,
    #[serde(default)]
    pub connections: BTreeMap<String, Vec<Bit>>,
}

impl Cell {
    /// What a pin is wired to, or nothing if the cell has no such pin.
    pub fn pin(&self, name: &str) -> &[Bit] {
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    /// A parameter that is text, or "" if the cell leaves it out.
    pub fn text(&self, name: &str) -> &str {
        self.parameters.get(name).map_or("", |text| text.trim_end())
    }

    /// A parameter's bits, the lowest first. `None` is `x`.
    pub fn bits(&self, name: &str) -> Vec<Option<bool>> {
        let bit = |digit| matches!(digit, b'0' | b'1').then_some(digit == b'1');
        self.text(name).bytes().rev().map(bit).collect()
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.text(name).contains('1')
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bit {
    /// Numbered within its module.
    Wire(u32),
    Constant(bool),
    /// `x` or `z`.
    Undefined,
}

// By hand, since an untagged enum is slow over the millions of bits in a large core.
impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(BitVisitor)
    }
}

struct BitVisitor;

impl Visitor<'_> for BitVisitor {
    type Value = Bit;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a wire's number or a constant")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Bit, E> {
        number.try_into().map(Bit::Wire).map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Bit, E> {
        Ok(if matches!(text, "0" | "1") { Bit::Constant(text == "1") } else { Bit::Undefined })
    }
}
