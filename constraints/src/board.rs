//! The boards and their pins.

use std::fmt;
use std::str::FromStr;

use crate::Device;

/// A development board with a USB serial port.
///
/// ```
/// use mqqsig_constraints::{Device, board::Board};
///
/// let board: Board = "icebreaker".parse()?;
/// assert_eq!(board.device(), Device::Ice40Up5k);
/// # Ok::<(), mqqsig_constraints::board::UnknownBoard>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Board {
    /// ULX3S with an LFE5U-85F.
    Ulx3s85f,
    /// iCEBreaker.
    Icebreaker,
    /// Lattice's iCE40-HX8K breakout board.
    Hx8kBreakout,
}

/// The level at which a button is pressed, or an LED is lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// At 1.
    ActiveHigh,
    /// At 0.
    ActiveLow,
}

/// A name that is no [`Board`].
#[derive(Debug, thiserror::Error)]
#[error("unknown board {0:?}; the boards are {all}", all = Board::ALL.map(Board::name).join(", "))]
pub struct UnknownBoard(String);

struct Row {
    name: &'static str,
    device: Device,
    clock_hz: u32,
    button: Option<Polarity>,
    leds: Polarity,
    pins: &'static str,
    loader_name: &'static str,
}

impl Board {
    /// Every board.
    pub const ALL: [Self; 3] = [Self::Ulx3s85f, Self::Icebreaker, Self::Hx8kBreakout];

    fn row(self) -> Row {
        match self {
            Self::Ulx3s85f => Row {
                name: "ulx3s-85f",
                device: Device::Ecp5_85f,
                clock_hz: 25_000_000,
                button: Some(Polarity::ActiveHigh),
                leds: Polarity::ActiveHigh,
                pins: include_str!("../boards/ulx3s-85f.lpf"),
                loader_name: "ulx3s",
            },
            Self::Icebreaker => Row {
                name: "icebreaker",
                device: Device::Ice40Up5k,
                clock_hz: 12_000_000,
                button: Some(Polarity::ActiveLow),
                leds: Polarity::ActiveLow,
                pins: include_str!("../boards/icebreaker.pcf"),
                loader_name: "ice40_generic",
            },
            Self::Hx8kBreakout => Row {
                name: "hx8k-breakout",
                device: Device::Ice40Hx8k,
                clock_hz: 12_000_000,
                button: None,
                leds: Polarity::ActiveHigh,
                pins: include_str!("../boards/hx8k-breakout.pcf"),
                loader_name: "ice40_generic",
            },
        }
    }

    /// The name that `--board` takes.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// Its FPGA.
    pub fn device(self) -> Device {
        self.row().device
    }

    /// The rate of its oscillator.
    pub fn clock_hz(self) -> u32 {
        self.row().clock_hz
    }

    /// How its button reads, if it has one.
    pub fn button(self) -> Option<Polarity> {
        self.row().button
    }

    /// How its LEDs are lit.
    pub fn leds(self) -> Polarity {
        self.row().leds
    }

    /// The text of its pin file: an `.lpf` for an ECP5, and a `.pcf` for an iCE40. It places `clk`,
    /// `rx`, `tx`, `led_activity`, `led_error`, and `button` if there is one. The ULX3S's also pulls
    /// up `wifi_l2` and `wifi_f1`, one of which is its ESP32's GPIO0.
    pub fn pins(self) -> &'static str {
        self.row().pins
    }

    /// The name that `openFPGALoader -b` takes.
    pub fn loader_name(self) -> &'static str {
        self.row().loader_name
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Board {
    type Err = UnknownBoard;

    fn from_str(name: &str) -> Result<Self, UnknownBoard> {
        let found = Self::ALL.into_iter().find(|board| board.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownBoard(name.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_parse_back_and_an_unknown_one_lists_them() {
        let refusal = "arty".parse::<Board>().unwrap_err().to_string();
        for board in Board::ALL {
            assert_eq!(board.name().to_uppercase().parse::<Board>().unwrap(), board);
            assert!(refusal.contains(board.name()));
        }
    }

    #[test]
    fn pin_files_agree_with_the_table() {
        for board in Board::ALL {
            let lines = board.pins().lines().filter(|line| !line.starts_with('#'));
            let words: Vec<_> =
                lines.flat_map(str::split_whitespace).map(|word| word.trim_matches('"')).collect();
            let mhz = (board.clock_hz() / 1_000_000).to_string();
            assert!(words.windows(2).any(|pair| pair == ["clk", &mhz]), "{board}");
            assert_eq!(words.contains(&"button"), board.button().is_some(), "{board}");
        }
    }
}
