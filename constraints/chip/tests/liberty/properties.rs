//! Seeded changes to a library's text: its layout never changes what is read, and no damage makes the reader panic.

use std::collections::BTreeMap;

use mqqsig_chip::liberty::Error;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{Folder, TINY, tiny_with};

/// The library's name, its NAND2 and its flip-flop with their areas, and the cells that are left out.
type Summary = (String, [(String, f64); 2], BTreeMap<String, String>);

fn read(text: impl AsRef<[u8]>) -> Result<Summary, Error> {
    let folder = Folder::with("");
    folder.write("changed.lib", text);
    let library = folder.load("changed.lib")?;
    let units = [library.nand2, library.flip_flop].map(|unit| (unit.name, unit.area));
    Ok((library.name, units, library.left_out))
}

/// A function of A and B in any of Liberty's spellings, and its truth table, in which bit 2B + A is its value.
fn function() -> impl Strategy<Value = (String, u8)> {
    let leaf = select(&[("A", 0b1010), ("B", 0b1100), ("0", 0), ("1", 0b1111)][..]);
    leaf.prop_map(|(text, table)| (text.to_owned(), table)).prop_recursive(3, 8, 2, |inner| {
        let operator = select(&["&", "*", " ", "|", "+", "^", "!", "'"][..]);
        (operator, inner.clone(), inner).prop_map(|(operator, (x, p), (y, q))| match operator {
            "!" => (format!("(!{x})"), !p & 0b1111),
            "'" => (format!("({x}')"), !p & 0b1111),
            "^" => (format!("({x} ^ {y})"), p ^ q),
            "|" | "+" => (format!("({x}{operator}{y})"), p | q),
            _ => (format!("({x}{operator}{y})"), p & q),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn spaces_comments_and_line_ends_change_nothing(
        fillers in vec(select(&["", " ", "\t", "\n", "\r\n", " \\\n", "/* } \" ; */", "// { (\n"][..]), 1..40),
    ) {
        let pieces = TINY.split_inclusive(['{', '}', ';']).zip(fillers.iter().cycle());
        let text: String = pieces.flat_map(|(piece, filler)| [piece, filler]).collect();
        prop_assert_eq!(read(text).unwrap(), read(TINY).unwrap());
    }

    /// `nand2` computes the drawn function, or that function with just the rows mended that a NAND needs.
    #[test]
    fn a_cell_is_a_nand_by_its_truth_table_however_that_is_spelled((text, table) in function(), is_mended: bool) {
        let rows = ["!A&!B", "A&!B", "!A&B", "A&B"].into_iter().enumerate();
        let wrong = rows.filter(|(row, _)| is_mended && (table ^ 0b0111) >> row & 1 == 1);
        let text = wrong.fold(text, |text, (_, row)| format!("{text} ^ ({row})"));
        match read(tiny_with("\"!(A&B)\"", &format!("\"{text}\""))) {
            Ok((_, [nand, _], _)) => prop_assert!((is_mended || table == 0b0111) && nand.0 == "nand2", "{}", text),
            Err(error) => {
                let lacks = matches!(error, Error::Lacks { kind: "two-input NAND", .. });
                prop_assert!(lacks && !is_mended && table != 0b0111, "{}: {}", text, error);
            }
        }
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused(end: Index) {
        let error = read(&TINY[..end.index(TINY.trim_end().len())]).unwrap_err();
        prop_assert!(matches!(error, Error::Malformed { .. }), "{}", error);
    }

    #[test]
    fn damage_gives_a_library_or_one_line_that_names_the_file(
        changes in vec((any::<Index>(), prop_oneof![any::<u8>(), select(&b"{}();:,\"\\/*\n"[..])]), 1..4),
    ) {
        let mut text = TINY.as_bytes().to_vec();
        changes.iter().for_each(|(at, byte)| text[at.index(TINY.len())] = *byte);
        match read(text) {
            Ok((_, units, _)) => prop_assert!(units.iter().all(|unit| unit.1 > 0.0 && unit.1.is_finite())),
            Err(error) => {
                let said = error.to_string();
                prop_assert!(said.contains("changed.lib") && !said.contains(char::is_control), "{}", said);
            }
        }
    }
}
