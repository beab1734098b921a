//! A cell's logic, and whether a plain flow can use it.

pub(super) mod electrical;

use self::electrical::Electrical;
use super::function::{Function, Unread};
use super::group::{Group, LARGEST, excerpt};
use crate::liberty::error::Error;

/// The most inputs that a usable cell may have. The inputs and a flip-flop's state must fit in a `u16`.
const MOST_INPUTS: usize = 10;
/// Our names for a flip-flop's state and its inverse.
pub(super) const STATE: [&str; 2] = ["mqqsig_q", "mqqsig_qn"];

/// Attributes that mark a cell as unfit for plain logic, unless they are `false`.
const SPECIAL: [(&str, &str); 11] = [
    ("dont_use", "the library marks it dont_use"),
    ("pad_cell", "it is a pad"),
    ("is_macro_cell", "it is a macro"),
    ("always_on", "it needs a supply of its own"),
    ("retention_cell", "it needs a supply of its own"),
    ("is_level_shifter", "it is a level shifter"),
    ("is_isolation_cell", "it is an isolation cell"),
    ("switch_cell_type", "it is a power switch"),
    ("clock_gating_integrated_cell", "it is a clock gate"),
    ("test_cell", "it is a scan cell"),
    ("latch", "it is a latch"),
];
const COMPOUND: [&str; 5] = ["bus", "bundle", "ff_bank", "latch_bank", "statetable"];
const NOT_PLAIN: &str = "it is neither a gate with one output nor a plain flip-flop";

/// A gate with one output, or a flip-flop.
pub(crate) struct Cell {
    pub name: String,
    pub area: f64,
    /// Each pin's name and function, with the inputs first. Input k is variable k, and a
    /// flip-flop's state is the variable after the inputs.
    pub pins: Vec<(String, Function)>,
    pub inputs: usize,
    pub register: Option<Register>,
    /// The cell's capacitances, delays and energies, or `None` if its tables cannot be read.
    pub electrical: Option<Electrical>,
}

pub(crate) struct Register {
    pub clocked_on: Function,
    pub next_state: Function,
    pub clear: Option<Function>,
    pub preset: Option<Function>,
    /// The library's names for the state and its inverse.
    pub states: Vec<(String, Function)>,
}

/// Why a `cell` group of a Liberty file gives no usable [`Cell`].
pub(super) enum Unfit {
    LeftOut(String),
    Malformed(Error),
}

impl From<&str> for Unfit {
    fn from(reason: &str) -> Self {
        Self::LeftOut(reason.into())
    }
}

impl Cell {
    pub(super) fn read(group: &Group) -> Result<Self, Unfit> {
        check_purpose(group)?;
        let area = area(group).ok_or("it has no area from 1e-15 to 1e15")?;
        let direction = |pin: &(&str, &Group), way| pin.1.value("direction") == Some(way);
        let (inputs, outputs): (Vec<_>, Vec<_>) = pins(group)
            .filter(|pin| !direction(pin, "internal"))
            .partition(|pin| direction(pin, "input"));
        let flip_flop = group.part("ff");
        let is_plain = (1..=MOST_INPUTS).contains(&inputs.len())
            && (1..=1 + group.all("ff").count()).contains(&outputs.len())
            && group.all("ff").all(|ff| ff.part("clocked_on_also").is_none())
            && group.all("ff").count() <= 1
            && outputs
                .iter()
                .all(|pin| direction(pin, "output") && pin.1.part("three_state").is_none());
        if !is_plain {
            return Err(NOT_PLAIN.into());
        }
        let is_word = |name: &str| {
            let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_';
            name.starts_with(is_letter) && name.chars().all(|c| is_letter(c) || c.is_ascii_digit())
        };
        let is_name =
            |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || "_.-+$".contains(c));
        if !is_name(group.text())
            || group.text().is_empty()
            || !pins(group).all(|pin| is_word(pin.0))
        {
            return Err("its name or a pin's has a character that the tools cannot take".into());
        }

        let variables = inputs.len() + usize::from(flip_flop.is_some());
        let variable = |(k, (name, _)): (usize, &(&str, _))| {
            ((*name).to_owned(), Function::variable(name, k, variables))
        };
        let mut pins: Vec<_> = inputs.iter().enumerate().map(variable).collect();
        let mut names = pins.clone();
        if let Some(flip_flop) = flip_flop {
            let state = Function::variable(STATE[0], inputs.len(), variables);
            let mut inverse = state.not();
            inverse.text = STATE[1].into();
            names.extend(
                flip_flop.values.iter().cloned().chain([String::new()]).zip([state, inverse]),
            );
        }
        let function = |of: &Group, kind: &str| {
            let parse = |attribute: &Group| match Function::parse(attribute.text(), &names) {
                Ok(function) => Ok(function),
                Err(Unread::Unknown(name)) => Err(Unfit::LeftOut(format!(
                    "its {kind} depends on {name:.80}, which is no input"
                ))),
                Err(Unread::Malformed) => Err(Unfit::Malformed(attribute.place.fault(format!(
                    "{:.80} has the {kind} {}, which is no Boolean expression",
                    group.text(),
                    excerpt(attribute.text())
                )))),
            };
            of.part(kind).map(parse).transpose()
        };
        for (name, pin) in &outputs {
            let function = function(pin, "function")?.ok_or("an output has no function")?;
            pins.push(((*name).into(), function));
        }
        let register = flip_flop.map(|ff| {
            Ok::<_, Unfit>(Register {
                clocked_on: function(ff, "clocked_on")?.ok_or(NOT_PLAIN)?,
                next_state: function(ff, "next_state")?.ok_or(NOT_PLAIN)?,
                clear: function(ff, "clear")?,
                preset: function(ff, "preset")?,
                states: names[inputs.len()..].to_vec(),
            })
        });
        let (name, register) = (group.text().into(), register.transpose()?);
        Ok(Self { name, area, pins, inputs: inputs.len(), register, electrical: None })
    }

    /// Whether the cell is a gate with this truth table. Gates are found by function, since
    /// libraries name them differently.
    pub(super) fn computes(&self, table: &[bool]) -> bool {
        self.register.is_none() && self.pins[self.inputs].1.is(table)
    }

    /// A flip-flop's clock pins, as a mask of its variables. Zero for a gate.
    pub fn clocks(&self) -> u16 {
        let is_clock =
            |&pin: &usize| self.register.as_ref().is_some_and(|it| it.clocked_on.reads(pin));
        (0..self.inputs).filter(is_clock).map(|pin| 1 << pin).sum()
    }

    /// Whether the cell is a rising-edge flip-flop, which is one whose `clocked_on` is false when every input is 0.
    pub(super) fn rises(&self) -> bool {
        self.register.as_ref().is_some_and(|it| !it.clocked_on.at(0))
    }

    /// Whether the cell is a flip-flop with no input but its clock and its data.
    pub(super) fn is_bare_flip_flop(&self) -> bool {
        self.register.is_some() && self.inputs == 2
    }

    /// Whether the cell is a flip-flop whose outputs all give the inverse of its data.
    pub(super) fn inverts(&self) -> bool {
        let Some(register) = &self.register else { return false };
        let ones = (1 << self.inputs) - 1;
        let after_a_one = ones | u16::from(register.next_state.at(ones)) << self.inputs;
        self.pins[self.inputs..].iter().all(|pin| !pin.1.at(after_a_one))
    }
}

fn check_purpose(group: &Group) -> Result<(), Unfit> {
    let has = |kind: &str| group.value(kind).is_some_and(|it| !it.eq_ignore_ascii_case("false"));
    if let Some((_, reason)) = SPECIAL.iter().find(|it| has(it.0)) {
        return Err((*reason).into());
    }
    let supplies = |kind: &'static str| {
        group
            .all("pg_pin")
            .filter(move |pin| pin.value("pg_type").is_some_and(|it| it.starts_with(kind)))
            .count()
    };
    if supplies("backup_") > 0
        || supplies("primary_power") > 1
        || group.all("pin").any(|pin| pin.is("always_on"))
    {
        return Err("it needs a supply of its own".into());
    }
    if COMPOUND.iter().any(|kind| has(kind)) { Err(NOT_PLAIN.into()) } else { Ok(()) }
}

/// Each pin's name and group. One group may serve several pins.
pub(super) fn pins(cell: &Group) -> impl Iterator<Item = (&str, &Group)> {
    cell.all("pin").flat_map(|pin| pin.values.iter().map(move |name| (name.trim(), pin)))
}

/// The cell's area, or `None` unless that is above zero and of a size that a real cell could have in some unit.
pub(super) fn area(cell: &Group) -> Option<f64> {
    cell.value("area")?.parse().ok().filter(|area| (1.0 / LARGEST..=LARGEST).contains(area))
}
