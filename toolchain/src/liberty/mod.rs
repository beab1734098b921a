//! What mqqsig needs of a Liberty file: each cell's area, the NAND2 and the flip-flop.

mod function;
mod syntax;

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use self::syntax::Group;
use crate::Error;

/// A standard-cell library.
pub struct Library {
    /// What the file calls it.
    pub name: String,
    /// Its smallest two-input NAND, whose area is one gate equivalent.
    pub nand2: Unit,
    /// Its smallest flip-flop, on the rising edge if it has one.
    pub flip_flop: Unit,
    pub(crate) cells: BTreeMap<String, Facts>,
    pub(crate) text: Vec<u8>,
}

/// A cell and its area, in the library's unit.
#[allow(missing_docs)]
pub struct Unit {
    pub name: String,
    pub area: f64,
}

pub(crate) struct Facts {
    /// `None` unless it is above zero.
    pub area: Option<f64>,
    pub is_flip_flop: bool,
}

impl Library {
    /// Reads a file, and refuses one that cannot give a figure in gate equivalents.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let text = mqqsig_files::read(path).map_err(Error::at(path))?;
        Self::parse(&text).map_err(|cause| Error::at(path)(io::Error::other(cause)))
    }

    fn parse(text: &[u8]) -> Result<Self, String> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let decoded = String::from_utf8_lossy(text);
        let library = syntax::library(&decoded)
            .map_err(|fault| format!("it is not a Liberty library: {fault}"))?;
        let smallest = |is_wanted: fn(&Group) -> bool| {
            let usable = library.groups("cell").filter(|it| it.value("dont_use") != Some("true"));
            let sized = usable.filter(|cell| is_wanted(cell));
            let sized = sized.filter_map(|cell| Some((cell.name(), area(cell)?)));
            let (name, area) = sized.min_by(|a, b| a.1.total_cmp(&b.1))?;
            Some(Unit { name: name.into(), area })
        };
        let nand2 = smallest(is_nand2).ok_or(
            "it has no usable two-input NAND with an area, and that is the unit of gate equivalents",
        )?;
        let flip_flop = smallest(is_clocked_on_rise).or_else(|| smallest(is_flip_flop));
        let flip_flop = flip_flop.ok_or("it has no usable flip-flop with an area")?;
        let facts = |cell: &Group| Facts { area: area(cell), is_flip_flop: is_flip_flop(cell) };
        let cells = library.groups("cell").map(|cell| (cell.name().into(), facts(cell))).collect();
        Ok(Self { name: library.name().into(), nand2, flip_flop, cells, text: text.into() })
    }
}

fn area(cell: &Group) -> Option<f64> {
    cell.value("area")?.parse().ok().filter(|area: &f64| area.is_normal() && *area > 0.0)
}

fn is_flip_flop(cell: &Group) -> bool {
    cell.groups("ff").next().is_some()
}

fn is_clocked_on_rise(cell: &Group) -> bool {
    let clock = cell.groups("ff").find_map(|ff| ff.value("clocked_on"));
    clock.is_some_and(|clock| !clock.contains(['!', '\'']))
}

/// By its function, since libraries agree on no name for it.
fn is_nand2(cell: &Group) -> bool {
    let pins = |way| cell.groups("pin").filter(move |pin| pin.value("direction") == Some(way));
    let inputs: Vec<_> = pins("input").flat_map(|pin| pin.names.iter().copied()).collect();
    let (&[a, b], &[output]) = (&inputs[..], &pins("output").collect::<Vec<_>>()[..]) else {
        return false;
    };
    let table = output.value("function").and_then(|text| function::truth_table(text, [a, b]));
    table == Some(0b0111) && output.value("three_state").is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FLIP_FLOPS: &str = r#"
        cell (fall) { area : 5; ff (Q, N) { clocked_on : "!C"; } }
        cell (rise) { area : 6.5; ff (Q, N) { clocked_on : C; } }
        cell (latch) { area : 1; latch (Q, N) { enable : C; } }"#;

    fn gate(name: &str, attributes: &str, function: &str) -> String {
        format!(
            "cell (\"{name}\") {{ {attributes}\n pin (A, B) {{ direction : input; }}
             pin (Y) {{ direction : \"output\"; function : \"{function}\"; }} }}"
        )
    }

    fn parse(cells: &[&str]) -> Result<Library, String> {
        Library::parse(format!("/* {{ */ library (l) {{ {} }}", cells.concat()).as_bytes())
    }

    #[test]
    fn the_unit_is_the_smallest_usable_cell_that_computes_nand() {
        let library = parse(&[
            &gate("NAND2", "area : 1;", "!(A + B)"),
            &gate("banned", "area : 1; dont_use : true;", "!(A B)"),
            &gate("free", "area : 0;", "!(A B)"),
            &gate("strong", "area : 3;", "(A & B)'"),
            &gate("weak", "area : \\\n 2.5", "(!A) | (!B)"),
            FLIP_FLOPS,
        ]);
        let Library { name, nand2, flip_flop, .. } = library.unwrap();
        assert_eq!((&*name, &*nand2.name, nand2.area), ("l", "weak", 2.5));
        assert_eq!((&*flip_flop.name, flip_flop.area), ("rise", 6.5));
    }

    #[test]
    fn a_library_that_lacks_either_cell_is_refused() {
        let nand = |area| gate("n", area, "!(A*B)");
        assert!(parse(&[&nand("area : 1;")]).err().unwrap().contains("no usable flip-flop"));
        for area in ["", "area : inf;", "area : -1;"] {
            let refusal = parse(&[&nand(area), FLIP_FLOPS]).err().unwrap();
            assert!(refusal.contains("no usable two-input NAND"), "{refusal}");
        }
    }

    #[test]
    fn other_files_are_refused() {
        let deep = format!("library (l) {{ {}", "a () {".repeat(100_000));
        for (text, fault) in [
            ("", "does not start with `library"),
            ("module a (b); endmodule", "does not start with `library"),
            ("library (l) { cell (a) { area : 1; }", "ends inside"),
            ("library (l) { /* }", "ends inside"),
            ("library (l) { a : \"b }", "ends inside"),
            ("library (l) {\n\n cell a }", "line 3"),
            (&deep, "nested too deeply"),
        ] {
            let refusal = Library::parse(text.as_bytes()).err().unwrap();
            assert!(
                refusal.contains("not a Liberty library") && refusal.contains(fault),
                "{refusal}"
            );
        }
    }
}
