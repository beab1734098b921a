//! The boards and their pins.

use crate::families::{ecp5, gowin, ice40};
use crate::target::Target;

/// A development board with a USB serial port.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoardSpec {
    /// The name that `--board` takes.
    pub name: &'static str,
    /// Its FPGA.
    pub target: &'static Target,
    /// The rate of its oscillator.
    pub clock_hz: u32,
    /// How its button reads, if it has one.
    pub button: Option<Polarity>,
    /// How its LEDs are lit.
    pub leds: Polarity,
    /// The text of its pin file. It places `clk`, `rx`, `tx`, `led_activity`, `led_error`, `button`
    /// if there is one, and any pin that the board needs held at some level.
    pub pins: &'static str,
    /// The name and the text of a top module that adds such pins to the shell's.
    pub top: Option<(&'static str, &'static str)>,
    /// What follows `openFPGALoader -b`: the board's name there, and `-f` if it starts from flash.
    pub loader: &'static [&'static str],
}

/// The level at which a button is pressed, or an LED is lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// At 1.
    ActiveHigh,
    /// At 0.
    ActiveLow,
}

/// A name that is no board's.
#[derive(Debug, thiserror::Error)]
#[error("unknown board {0:?}; the boards are {1}")]
pub struct UnknownBoard(pub(crate) String, pub(crate) String);

static BOARDS: &[BoardSpec] = &[
    BoardSpec {
        name: "ulx3s-85f",
        target: &ecp5::TARGETS[2],
        clock_hz: 25_000_000,
        button: Some(Polarity::ActiveHigh),
        leds: Polarity::ActiveHigh,
        pins: include_str!("../boards/ulx3s-85f.lpf"),
        top: Some(("mqqsig_ulx3s", include_str!("../boards/ulx3s-85f.v"))),
        loader: &["ulx3s"],
    },
    BoardSpec {
        name: "icebreaker",
        target: &ice40::TARGETS[2],
        clock_hz: 12_000_000,
        button: Some(Polarity::ActiveLow),
        leds: Polarity::ActiveLow,
        pins: include_str!("../boards/icebreaker.pcf"),
        top: None,
        loader: &["ice40_generic", "-f"],
    },
    BoardSpec {
        name: "hx8k-breakout",
        target: &ice40::TARGETS[1],
        clock_hz: 12_000_000,
        button: None,
        leds: Polarity::ActiveHigh,
        pins: include_str!("../boards/hx8k-breakout.pcf"),
        top: None,
        loader: &["ice40_generic", "-f"],
    },
    BoardSpec {
        name: "tang-nano-9k",
        target: &gowin::TARGETS[0],
        clock_hz: 27_000_000,
        button: Some(Polarity::ActiveLow),
        leds: Polarity::ActiveLow,
        pins: include_str!("../boards/tang-nano-9k.cst"),
        top: None,
        loader: &["tangnano9k"],
    },
    BoardSpec {
        name: "tang-nano-20k",
        target: &gowin::TARGETS[1],
        clock_hz: 27_000_000,
        button: Some(Polarity::ActiveHigh),
        leds: Polarity::ActiveLow,
        pins: include_str!("../boards/tang-nano-20k.cst"),
        top: None,
        loader: &["tangnano20k"],
    },
];

impl BoardSpec {
    /// Every board.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        BOARDS.iter()
    }

    /// The board of this name, in either case.
    pub fn named(name: &str) -> Result<&'static Self, UnknownBoard> {
        let names = || Self::all().map(|board| board.name).collect::<Vec<_>>().join(", ");
        let found = Self::all().find(|board| board.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownBoard(name.into(), names()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_found_and_an_unknown_one_lists_them() {
        let refusal = BoardSpec::named("arty").unwrap_err().to_string();
        for board in BoardSpec::all() {
            assert_eq!(BoardSpec::named(&board.name.to_uppercase()).unwrap().name, board.name);
            assert!(refusal.contains(board.name));
        }
        let refusal = Target::named("xc7").unwrap_err().to_string();
        for target in Target::all() {
            assert_eq!(Target::named(&target.name.to_uppercase()).unwrap().name, target.name);
            assert!(refusal.contains(target.name));
        }
    }

    #[test]
    fn pin_files_agree_with_the_table() {
        for board in BoardSpec::all() {
            let lines = board.pins.lines().filter(|line| !line.starts_with(['#', '/']));
            let words: Vec<_> =
                lines.flat_map(str::split_whitespace).map(|word| word.trim_matches('"')).collect();
            let mhz = (board.clock_hz / 1_000_000).to_string();
            // Gowin's format has no place for a rate but a comment.
            let has_rate = words.windows(2).any(|pair| pair == ["clk", &mhz])
                || board.pins.contains(&format!("// {mhz} MHz.\nIO_LOC \"clk\""));
            assert!(has_rate, "{}", board.name);
            assert_eq!(words.contains(&"button"), board.button.is_some(), "{}", board.name);
        }
    }
}
