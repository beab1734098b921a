//! Names and words in a design that a tool would take for something else.

use std::collections::HashSet;

use mqqsig_toolchain::verilog::Verilog;

use crate::tokens::{tokens, words};

fn all_words(design: &Verilog) -> impl Iterator<Item = &[u8]> {
    design.sources.iter().flat_map(|file| words(&file.text))
}

/// Yosys lets a library cell such as `LUT4` replace a module of that name, and Verilator keeps
/// `TOP` for itself. All such names start with a capital letter, so those get a prefix.
pub fn with_safe_names(mut design: Verilog) -> Verilog {
    let pairs = all_words(&design).zip(all_words(&design).skip(1));
    let clashing = pairs.filter(|(word, name)| word == b"module" && name[0].is_ascii_uppercase());
    let names: HashSet<_> = clashing.map(|(_, name)| name.to_vec()).collect();
    let prefix = |token: &[u8]| if names.contains(token) { &b"mqqsig_"[..] } else { b"" };
    let rename = |token: &[u8]| [prefix(token), token].concat();
    let renamed = |name: &str| String::from_utf8_lossy(&rename(name.as_bytes())).into_owned();
    if !names.is_empty() {
        for file in design.sources.iter_mut().chain(&mut design.for_ecp5) {
            file.text = tokens(&file.text).flat_map(rename).collect();
        }
        design.top = renamed(&design.top);
        design.parameters =
            design.parameters.into_iter().map(|it| (renamed(&it.0), it.1)).collect();
    }
    design
}

/// A name such as `a.b` that stands both as an escaped name and as a path. Yosys takes the two for
/// one wire, and a simulator does not.
pub fn escaped_path(design: &Verilog) -> Option<String> {
    let escaped = all_words(design).filter_map(|token| token.strip_prefix(b"\\"));
    let mut dotted = escaped.filter(|name| name.contains(&b'.')).peekable();
    dotted.peek()?;
    let plain: Vec<_> = all_words(design).filter(|token| token[0] != b'\\').collect();
    let plain = String::from_utf8_lossy(&plain.concat()).into_owned();
    let dotted: HashSet<_> = dotted.map(String::from_utf8_lossy).collect();
    dotted.into_iter().filter(|name| plain.contains(&**name)).min().map(String::from)
}

/// Whether the design has a literal with a `z`, or a gate that can leave its output floating.
pub fn may_float(design: &Verilog) -> bool {
    const GATES: [&[u8]; 8] =
        [b"bufif", b"notif", b"nmos", b"pmos", b"cmos", b"rnmos", b"rpmos", b"tran"];
    let is_gate = |word: &[u8]| {
        let kind = word.strip_suffix(b"0").or(word.strip_suffix(b"1")).unwrap_or(word);
        GATES.contains(&kind)
    };
    // The digits may follow the base after a space, and `?` is another way to write `z`.
    let pairs = all_words(design).zip(all_words(design).skip(1));
    pairs.into_iter().any(|(word, next)| {
        let digits = match word {
            [b'\'', b's' | b'S', _]
            | [b'\'', b'b' | b'B' | b'o' | b'O' | b'h' | b'H' | b'd' | b'D'] => next,
            [b'\'', digits @ ..] => digits,
            _ => return is_gate(word),
        };
        digits.iter().any(|digit| b"zZ?".contains(digit))
    })
}

#[test]
fn each_way_to_write_a_z_may_float() {
    let floats = |text: &str| may_float(&Verilog::single("top", text));
    for text in
        ["a = 1'bz;", "a = 'Z;", "a = 8'h 0z;", "a = 1'b?;", "a = 4'sb z;", "bufif1 (a, b, c);"]
    {
        assert!(floats(text), "{text}");
    }
    assert!(!floats("z = 1'b0 ? '0 : \"'bz\"; // 1'bz"));
}
