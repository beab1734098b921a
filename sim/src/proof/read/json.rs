//! The parts of Yosys's `write_json` that the proof reads.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};

use crate::proof::Stop;

#[derive(Deserialize)]
pub(in crate::proof) struct Design {
    pub modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(in crate::proof) struct Module {
    pub ports: BTreeMap<String, Port>,
    pub cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
pub(in crate::proof) struct Port {
    pub direction: String,
    pub bits: Vec<Bit>,
}

#[derive(Deserialize)]
pub(in crate::proof) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    /// Numbers are in binary, the highest bit first.
    #[serde(default)]
    pub parameters: BTreeMap<String, String>,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

impl Cell {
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

    pub fn number(&self, name: &str) -> Result<usize, Stop> {
        usize::from_str_radix(self.text(name), 2).map_err(|_| self.unknown())
    }

    pub fn unknown(&self) -> Stop {
        let kind = self.kind.to_lowercase();
        let what = if kind.contains("latch") {
            "a latch"
        } else if kind.contains("dff") {
            "a register that is not plainly clocked by the rising edge of clk"
        } else {
            "a cell that the proof has no model of"
        };
        Stop::gave_up(format!("the core has {what} ({})", self.kind.escape_debug()))
    }
}

#[derive(Clone, Copy)]
pub(in crate::proof) enum Bit {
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
