//! What a design can be built for.

use crate::flow::Flow;

/// An FPGA in one package, or anything else that a flow maps to.
///
/// ```
/// let target = mqqsig_constraints::Target::named("ecp5-85f")?;
/// assert_eq!(target.rated_mhz(Some(8)), Some(370.0));
/// # Ok::<(), mqqsig_constraints::UnknownDevice>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The name that `--device` takes.
    pub name: &'static str,
    /// Its package, as nextpnr spells it, or `any` if it is not routed.
    pub package: &'static str,
    /// What it holds, if there is a limit to that.
    pub capacity: Option<Capacity>,
    /// Its speed grades, slowest first. It may have none.
    pub speed_grades: &'static [u8],
    #[doc(hidden)]
    pub flow: &'static Flow,
    /// For each grade, or alone, or empty if it is not known.
    pub(crate) ratings: &'static [Rating],
    /// What selects it in nextpnr, apart from its speed grade.
    pub(crate) selection: &'static [&'static str],
}

/// What a device holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capacity {
    /// Lookup tables.
    pub luts: u64,
    /// Flip-flops in the logic fabric.
    pub flip_flops: u64,
    /// Block RAMs.
    pub block_rams: u64,
    /// The bits in one block RAM.
    pub block_ram_bits: u64,
}

/// The most MHz that a device's parts allow, which nextpnr does not know. A limit is `None` if it is not known,
/// or is above the clock tree's.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rating {
    /// The limit for every design.
    pub clock_tree: f64,
    /// The limit for a design with a block RAM.
    pub block_ram: Option<f64>,
    /// The limit for a design with a multiplier.
    pub multiplier: Option<f64>,
}

impl Rating {
    /// The lowest limit of a core with so many such cells, and what sets it.
    pub fn lowest(&self, block_rams: u64, multipliers: u64) -> (f64, &'static str) {
        let cells = [
            (self.block_ram, block_rams, "block RAM"),
            (self.multiplier, multipliers, "multipliers"),
        ];
        let limits = cells
            .into_iter()
            .filter_map(|(mhz, count, name)| Some((mhz.filter(|_| count > 0)?, name)));
        limits.fold(
            (self.clock_tree, "clock tree"),
            |lowest, it| if it.0 < lowest.0 { it } else { lowest },
        )
    }
}

/// A name that is no [`Target`]'s.
#[derive(Debug, thiserror::Error)]
#[error("unknown device {0:?}; the devices are {1}")]
pub struct UnknownDevice(pub(crate) String, pub(crate) String);

impl Target {
    /// The most that its clock tree is rated for, which nextpnr does not know. A block RAM or a multiplier
    /// may allow less. The default speed grade is the slowest.
    pub fn rated_mhz(&self, speed: Option<u8>) -> Option<f64> {
        self.rating(speed).map(|it| it.clock_tree)
    }

    /// The limits of its parts, if they are known. The default speed grade is the slowest.
    pub fn rating(&self, speed: Option<u8>) -> Option<Rating> {
        let grade = |speed| self.speed_grades.iter().position(|&grade| grade == speed);
        self.ratings.get(speed.map_or(Some(0), grade)?).copied()
    }

    /// The arguments that select it in nextpnr. The default speed grade is the slowest.
    pub fn nextpnr_args(&self, speed: Option<u8>) -> Vec<String> {
        let grade = speed.or(self.speed_grades.first().copied());
        let grade = grade.into_iter().flat_map(|grade| ["--speed".into(), grade.to_string()]);
        self.selection.iter().map(|&arg| arg.into()).chain(grade).collect()
    }
}
