//! The devices, with what each holds and how nextpnr is told about it.

use std::fmt;
use std::str::FromStr;

/// A line of FPGAs that share cells and tools.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// Lattice ECP5.
    Ecp5,
    /// Lattice iCE40.
    Ice40,
}

/// An FPGA in one package.
///
/// ```
/// let device: mqqsig_constraints::Device = "ecp5-85f".parse()?;
/// assert_eq!(device.capacity().block_rams, 208);
/// # Ok::<(), mqqsig_constraints::UnknownDevice>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Device {
    /// LFE5U-25F in CABGA381.
    Ecp5_25f,
    /// LFE5U-45F in CABGA381.
    Ecp5_45f,
    /// LFE5U-85F in CABGA381.
    Ecp5_85f,
    /// iCE40HX1K in TQ144.
    Ice40Hx1k,
    /// iCE40HX8K in CT256.
    Ice40Hx8k,
    /// iCE40UP5K in SG48.
    Ice40Up5k,
}

/// What a device holds, as nextpnr counts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capacity {
    /// Four-input lookup tables.
    pub luts: u64,
    /// Flip-flops in the logic fabric.
    pub flip_flops: u64,
    /// Block RAMs.
    pub block_rams: u64,
    /// The bits in one block RAM.
    pub block_ram_bits: u64,
}

/// A name that is no [`Device`].
#[derive(Debug, thiserror::Error)]
#[error("unknown device {0:?}; the devices are {all}", all = Device::ALL.map(Device::name).join(", "))]
pub struct UnknownDevice(String);

struct Row {
    name: &'static str,
    family: Family,
    flag: &'static str,
    package: &'static str,
    luts: u64,
    block_rams: u64,
}

impl Device {
    /// Every device.
    pub const ALL: [Self; 6] = [
        Self::Ecp5_25f,
        Self::Ecp5_45f,
        Self::Ecp5_85f,
        Self::Ice40Hx1k,
        Self::Ice40Hx8k,
        Self::Ice40Up5k,
    ];

    fn row(self) -> Row {
        use Family::{Ecp5, Ice40};
        let (name, family, flag, package, luts, block_rams) = match self {
            Self::Ecp5_25f => ("ecp5-25f", Ecp5, "--25k", "CABGA381", 24_288, 56),
            Self::Ecp5_45f => ("ecp5-45f", Ecp5, "--45k", "CABGA381", 43_848, 108),
            Self::Ecp5_85f => ("ecp5-85f", Ecp5, "--85k", "CABGA381", 83_640, 208),
            Self::Ice40Hx1k => ("ice40-hx1k", Ice40, "--hx1k", "tq144", 1_280, 16),
            Self::Ice40Hx8k => ("ice40-hx8k", Ice40, "--hx8k", "ct256", 7_680, 32),
            Self::Ice40Up5k => ("ice40-up5k", Ice40, "--up5k", "sg48", 5_280, 30),
        };
        Row { name, family, flag, package, luts, block_rams }
    }

    /// The name that `--device` takes.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// Its family.
    pub fn family(self) -> Family {
        self.row().family
    }

    /// Its package, as nextpnr spells it.
    pub fn package(self) -> &'static str {
        self.row().package
    }

    /// What it holds. Both families have one flip-flop for each LUT.
    pub fn capacity(self) -> Capacity {
        let Row { family, luts, block_rams, .. } = self.row();
        let block_ram_bits = if family == Family::Ecp5 { 18 * 1024 } else { 4 * 1024 };
        Capacity { luts, flip_flops: luts, block_rams, block_ram_bits }
    }

    /// Its speed grades, slowest first. An iCE40 has none.
    pub fn speed_grades(self) -> &'static [u8] {
        match self.family() {
            Family::Ecp5 => &[6, 7, 8],
            Family::Ice40 => &[],
        }
    }

    /// The most that its clock tree is rated for, which nextpnr does not know. The default speed
    /// grade is the slowest. docs/synthesis.md names the data sheets.
    #[doc(hidden)]
    pub fn rated_mhz(self, speed: Option<u8>) -> f64 {
        match (self.family(), speed) {
            (Family::Ecp5, Some(8)) => 370.0,
            (Family::Ecp5, Some(7)) => 303.0,
            (Family::Ecp5, _) => 257.0,
            _ if self == Self::Ice40Up5k => 185.0,
            _ => 275.0,
        }
    }

    /// The arguments that select it in nextpnr. The default speed grade is the slowest.
    #[doc(hidden)]
    pub fn nextpnr_args(self, speed: Option<u8>) -> Vec<String> {
        let mut args = [self.row().flag, "--package", self.package()].map(String::from).to_vec();
        if let Some(grade) = speed.or(self.speed_grades().first().copied()) {
            args.extend(["--speed".into(), grade.to_string()]);
        }
        args
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Device {
    type Err = UnknownDevice;

    fn from_str(name: &str) -> Result<Self, UnknownDevice> {
        let found = Self::ALL.into_iter().find(|device| device.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownDevice(name.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_parse_back_and_an_unknown_one_lists_them() {
        let refusal = "xc7a35t".parse::<Device>().unwrap_err().to_string();
        for device in Device::ALL {
            assert_eq!(device.name().to_uppercase().parse::<Device>().unwrap(), device);
            assert!(refusal.contains(device.name()));
        }
    }
}
