//! Standard-cell libraries, read from Liberty files as their makers ship them.

mod cell;
mod copy;
mod corner;
mod error;
mod function;
mod group;
mod source;
mod syntax;
mod table;

use std::collections::BTreeMap;
use std::path::PathBuf;

pub use glob::Pattern;
use mqqsig_files::text::shown;

pub(crate) use self::cell::Cell;
use self::cell::Unfit;
pub(crate) use self::cell::electrical::{Electrical, Energy};
pub use self::error::{Error, Unreadable};
pub(crate) use self::function::Function;
use self::group::{Group, Place};

/// The truth tables of a two-input NAND, an inverter and a buffer.
const NAND2: &[bool] = &[true, true, true, false];
const INVERTER: &[bool] = &[true, false];
const BUFFER: &[bool] = &[false, true];

/// The cells of one or more Liberty files.
pub struct Library {
    /// The names of the libraries in the files, separated by commas.
    pub name: String,
    /// The smallest usable two-input NAND, whose area is one gate equivalent.
    pub nand2: Unit,
    /// The flip-flop that a register with no enable becomes.
    pub flip_flop: Unit,
    /// How the files' voltages, temperatures or thresholds differ, if they do.
    pub disagreement: Option<String>,
    /// The cells that are never mapped to, each with the reason.
    pub left_out: BTreeMap<String, String>,
    /// The area and kind of every cell, usable or not, since an edited core may instantiate any cell.
    pub(crate) facts: BTreeMap<String, Facts>,
    usable: Vec<Cell>,
    /// The error from the first table that could not be read. It prevents timing, but area needs no table.
    bad_table: Option<String>,
}

/// A cell and its area, in the library's unit.
#[allow(missing_docs)]
pub struct Unit {
    pub name: String,
    pub area: f64,
}

pub(crate) struct Facts {
    pub area: Option<f64>,
    pub is_flip_flop: bool,
}

/// The usable cells that have delay tables.
pub(crate) struct Timed<'a> {
    pub cells: Vec<&'a Cell>,
    /// The smallest buffer.
    pub buffer: &'a Cell,
    /// The flip-flop that a register becomes.
    pub flip_flop: &'a Cell,
    /// The cells in `cells`, written as a Liberty file.
    pub text: String,
}

/// The cells that have been read so far, while a [`Library`] is loading.
#[derive(Default)]
struct Gathered {
    places: BTreeMap<String, Place>,
    left_out: BTreeMap<String, String>,
    facts: BTreeMap<String, Facts>,
    usable: Vec<Cell>,
    bad_table: Option<String>,
}

impl Library {
    /// Reads the files, and refuses them if together they cannot give a figure in gate equivalents.
    pub fn load(paths: &[PathBuf], dont_use: &[Pattern]) -> Result<Self, Error> {
        let (mut all, mut libraries) = (Gathered::default(), Vec::new());
        for path in paths {
            libraries
                .extend(syntax::each_cell(path, |library, cell| all.add(library, cell, dont_use))?);
        }
        let Gathered { left_out, facts, usable, bad_table, .. } = all;
        let [nand2, flip_flop] =
            essentials(&usable.iter().collect::<Vec<_>>()).map_err(|kind| {
                let mut advice = String::from(if paths.len() > 1 {
                    " or the others"
                } else {
                    ". If it is in another, give both"
                });
                if let Some((name, reason)) = left_out.first_key_value() {
                    let (some, all) = (left_out.len(), facts.len());
                    advice += &format!(
                        ". {some} of {all} cells were left out, such as {name:.80}: {reason}"
                    );
                }
                Error::Lacks { path: paths.first().cloned().unwrap_or_default(), kind, advice }
            })?;
        let [nand2, flip_flop] =
            [nand2, flip_flop].map(|it| Unit { name: it.name.clone(), area: it.area });
        let name = libraries.iter().map(Group::text).collect::<Vec<_>>().join(", ");
        let disagreement = corner::disagreement(&libraries);
        Ok(Self { name, nand2, flip_flop, disagreement, left_out, facts, usable, bad_table })
    }

    /// The usable cells as a Liberty file, with only their logic and area.
    pub(crate) fn for_area(&self) -> String {
        copy::write(&self.usable.iter().collect::<Vec<_>>(), false)
    }

    /// The cells that can be timed. The error says why nothing can be timed in this library.
    pub(crate) fn for_timing(&self) -> Result<Timed<'_>, String> {
        self.bad_table.clone().map_or(Ok(()), Err)?;
        let is_timed = |cell: &&Cell| cell.electrical.as_ref().is_some_and(|it| it.times(cell));
        let cells: Vec<_> = self.usable.iter().filter(is_timed).collect();
        let lacks = |kind| format!("no usable {kind} in the library has delay tables");
        let [_, flip_flop] = essentials(&cells).map_err(lacks)?;
        let buffer =
            smallest(&cells, |cell| cell.computes(BUFFER)).ok_or_else(|| lacks("buffer"))?;
        Ok(Timed { text: copy::write(&cells, true), cells, buffer, flip_flop })
    }
}

impl Gathered {
    fn add(&mut self, library: &Group, group: &Group, dont_use: &[Pattern]) -> Result<(), Error> {
        let name = group.text();
        if let Some(Place { file, line }) = self.places.insert(name.into(), group.place.clone()) {
            return Err(group.place.fault(format!(
                "the cell {name:.80} is also on line {line} of {}. Give each cell once, from one corner",
                shown(&file)
            )));
        }
        let facts = Facts { area: cell::area(group), is_flip_flop: group.part("ff").is_some() };
        self.facts.insert(name.into(), facts);
        let cell = match dont_use.iter().find(|pattern| pattern.matches(name)) {
            Some(pattern) => Err(Unfit::LeftOut(format!("it matches {pattern}"))),
            None => Cell::read(group),
        };
        match cell {
            Ok(mut cell) => {
                match Electrical::read(&cell, group, library) {
                    Ok(electrical) => cell.electrical = Some(electrical),
                    Err(fault) => drop(self.bad_table.get_or_insert(fault.to_string())),
                }
                self.usable.push(cell);
            }
            Err(Unfit::LeftOut(reason)) => drop(self.left_out.insert(name.into(), reason)),
            Err(Unfit::Malformed(fault)) => return Err(fault),
        }
        Ok(())
    }
}

fn smallest<'a>(cells: &[&'a Cell], is_wanted: impl Fn(&Cell) -> bool) -> Option<&'a Cell> {
    cells.iter().copied().filter(|cell| is_wanted(cell)).min_by(|a, b| a.area.total_cmp(&b.area))
}

/// The flip-flop that makes the smallest register, among those that have only a clock and data, and
/// the edge that `rises` selects. An inverting flip-flop's area is counted with an inverter's.
fn bare_flip_flop<'a>(cells: &[&'a Cell], rises: bool) -> Option<&'a Cell> {
    let inverter = smallest(cells, |cell| cell.computes(INVERTER)).map_or(0.0, |it| it.area);
    let cost = |cell: &Cell| cell.area + if cell.inverts() { inverter } else { 0.0 };
    let bare = cells.iter().copied().filter(|it| it.is_bare_flip_flop() && it.rises() == rises);
    bare.min_by(|a, b| cost(a).total_cmp(&cost(b)))
}

/// The smallest NAND2, and the flip-flop that a register becomes.
/// The error names a kind of cell that no mapping can do without.
fn essentials<'a>(cells: &[&'a Cell]) -> Result<[&'a Cell; 2], &'static str> {
    let nand2 = smallest(cells, |cell| cell.computes(NAND2)).ok_or("two-input NAND")?;
    // Without an inverter ABC gives a wrong netlist, and with only two kinds of gate it gives none.
    smallest(cells, |cell| cell.computes(INVERTER)).ok_or("inverter")?;
    let is_third =
        |cell: &Cell| cell.register.is_none() && !cell.computes(NAND2) && !cell.computes(INVERTER);
    smallest(cells, is_third).ok_or("buffer or other third kind of gate")?;
    let flip_flop = bare_flip_flop(cells, true)
        .or_else(|| smallest(cells, Cell::rises))
        .or_else(|| bare_flip_flop(cells, false))
        .or_else(|| smallest(cells, |cell| cell.register.is_some()));
    Ok([nand2, flip_flop.ok_or("flip-flop")?])
}
