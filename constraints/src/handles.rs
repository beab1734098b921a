//! Enums whose lists of variants have their length in their type, and so can never grow. Each
//! variant only points at a description, and nothing in mqqsig needs one for a new description.
#![allow(missing_docs, reason = "variants are named after their parts, and methods after fields")]

use std::fmt;
use std::str::FromStr;

use crate::boards::{BoardSpec, Polarity, UnknownBoard};
use crate::target::{Capacity, Target, UnknownDevice};
use crate::tool::ToolSpec;

/// The family of a [`Device`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Ecp5,
    Ice40,
}

/// Declares an enum whose variants stand for the descriptions with these names, and methods that
/// each give the description's field of the same name.
macro_rules! handles {
    (
        $(#[$doc:meta])* $handle:ident, $count:literal of $spec:ty: $($variant:ident $name:literal),*;
        $($field:ident: $type:ty),*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $handle { $($variant),* }

        impl $handle {
            pub const ALL: [Self; $count] = [$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// Its description.
            pub fn spec(self) -> &'static $spec {
                <$spec>::all().into_iter().find(|it| it.name == self.name()).expect("it is listed")
            }

            /// The one with this name, in either case.
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name))
            }

            $(pub fn $field(self) -> $type { self.spec().$field })*
        }

        impl fmt::Display for $handle {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

handles! {
    /// Six of [`Target::all`].
    Device, 6 of Target: Ecp5_25f "ecp5-25f", Ecp5_45f "ecp5-45f", Ecp5_85f "ecp5-85f",
    Ice40Hx1k "ice40-hx1k", Ice40Hx8k "ice40-hx8k", Ice40Up5k "ice40-up5k";
    package: &'static str, speed_grades: &'static [u8]
}

handles! {
    /// Three of [`BoardSpec::all`].
    Board, 3 of BoardSpec: Ulx3s85f "ulx3s-85f", Icebreaker "icebreaker", Hx8kBreakout "hx8k-breakout";
    clock_hz: u32, button: Option<Polarity>, leds: Polarity, pins: &'static str
}

handles! {
    /// Seven of [`ToolSpec::all`].
    Tool, 7 of ToolSpec: Verilator "verilator", Cxx "g++", Yosys "yosys", NextpnrEcp5 "nextpnr-ecp5",
    NextpnrIce40 "nextpnr-ice40", Ecppack "ecppack", Icepack "icepack";
    variable: &'static str
}

impl Device {
    pub fn family(self) -> Family {
        if self.name().starts_with("ecp5") { Family::Ecp5 } else { Family::Ice40 }
    }

    pub fn capacity(self) -> Capacity {
        self.spec().capacity.expect("an FPGA has a capacity")
    }
}

impl Board {
    pub fn device(self) -> Device {
        Device::named(self.spec().target.name).expect("these boards have such devices")
    }

    /// The name that `openFPGALoader -b` takes.
    pub fn loader_name(self) -> &'static str {
        self.spec().loader[0]
    }
}

impl Tool {
    /// The command that installs it.
    pub fn install_command(self) -> &'static str {
        match self {
            Self::Cxx if cfg!(target_os = "macos") => "xcode-select --install",
            Self::Cxx => "sudo apt-get install g++",
            _ => "mqqsig setup",
        }
    }
}

impl FromStr for Device {
    type Err = UnknownDevice;

    fn from_str(name: &str) -> Result<Self, UnknownDevice> {
        let names = Self::ALL.map(Self::name).join(", ");
        Self::named(name).ok_or_else(|| UnknownDevice(name.into(), names))
    }
}

impl FromStr for Board {
    type Err = UnknownBoard;

    fn from_str(name: &str) -> Result<Self, UnknownBoard> {
        let names = Self::ALL.map(Self::name).join(", ");
        Self::named(name).ok_or_else(|| UnknownBoard(name.into(), names))
    }
}
