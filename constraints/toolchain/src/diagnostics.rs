//! Picks the lines of a tool's log that a message shows, and makes them safe to show.

use std::sync::LazyLock;

use mqqsig_files::text::escaped;
use regex::bytes::Regex;

use crate::verilog::with_plain_paths;

/// The most lines of a log that an error shows.
const SHOWN_LINES: usize = 8;

/// The lines that report errors, or else the last ones.
pub(crate) fn error_lines(log: &str) -> Vec<String> {
    let marks = ["ERROR:", "%Error", "error:", "Error:"];
    let lines: Vec<_> = log.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let mut shown = lines.clone();
    shown.retain(|line| marks.iter().any(|mark| line.contains(mark)));
    if shown.is_empty() {
        shown = lines[lines.len().saturating_sub(SHOWN_LINES / 2)..].to_vec();
    }
    shown.into_iter().take(SHOWN_LINES).map(tidy).collect()
}

/// What to try, if a tool's error lines show a construct that this Verilator does not know.
pub(crate) fn advice(lines: &[String]) -> Option<&'static str> {
    let mut errors = lines.iter().filter(|line| line.starts_with("%Error"));
    errors.any(|line| line.contains("syntax error") || line.contains("Unsupported")).then_some(
        "If that is valid SystemVerilog, try the Verilator of `mqqsig setup --all verilator`, \
         with MQQSIG_VERILATOR=setup.",
    )
}

/// One line of a log, for a message.
pub(crate) fn tidy(line: &str) -> String {
    escaped(&with_plain_paths(&without_literals(line)).chars().take(300).collect::<String>())
}

/// Hides the digits of each based literal and each long number, which may be part of a secret key.
/// `3208'h5dae` becomes `3208'h…`.
pub fn without_literals(text: &str) -> String {
    static LITERAL: LazyLock<Regex> = LazyLock::new(|| {
        let based = r"(\b[0-9]+ *'s?[bodh] *|'s?h)[0-9a-fxz?_]{2,}\b";
        let stray = r"(illegal character in [a-z]+ constant: ).";
        Regex::new(&format!("(?i-u){based}|{stray}|[0-9a-f][0-9a-f_]{{23,}}")).expect("it is valid")
    });
    String::from_utf8_lossy(&LITERAL.replace_all(text.as_bytes(), "${1}${2}…".as_bytes()))
        .into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_error_lines_or_else_the_end() {
        assert_eq!(error_lines("start\na.v:3: ERROR: syntax\nend\n"), ["a.v:3: ERROR: syntax"]);
        assert_eq!(error_lines("1\n2\n3\n4\n\n5\x07\n"), ["2", "3", "4", r"5\u{7}"]);
        assert_eq!(error_lines(&"%Error: again\n".repeat(99)).len(), SHOWN_LINES);
    }

    #[test]
    fn only_what_verilator_cannot_read_gets_advice() {
        let advised = |log| advice(&error_lines(log)).is_some_and(|it| it.contains("setup --all"));
        assert!(advised("%Error: a.sv:3:1: syntax error, unexpected '::'"));
        assert!(advised("%Error-UNSUPPORTED: a.sv:3:1: Unsupported: let"));
        assert!(!advised("%Error: a.sv:3:1: Can't find definition of variable"));
        assert!(!advised("a.v:3: ERROR: syntax error"));
    }

    #[test]
    fn no_line_shows_the_digits_of_a_literal() {
        let key = "5dae2223b00361a396177a9cb410ff61f20015ad";
        for (line, shown) in [
            (format!("a.v:3: too wide: '3208'h{key}'"), "a.v:3: too wide: '3208'h…'"),
            (
                "Illegal character in decimal constant: d".into(),
                "Illegal character in decimal constant: …",
            ),
            (format!("{{8'hAB, 8'SD 17, 1'b0}} \"{key}\""), "{8'h…, 8'SD …, 1'b0} \"…\""),
            (
                "my~~20rtl/~~c3~~a5.v:12: 'data' is 160 bits".into(),
                "my rtl/å.v:12: 'data' is 160 bits",
            ),
        ] {
            assert_eq!(tidy(&line), shown);
        }
    }
}
