//! The families, one a file: each has its tools, its flow and its targets.

pub(crate) mod ecp5;
pub(crate) mod gowin;
pub(crate) mod ice40;
mod xilinx;

use crate::target::{Target, UnknownDevice};
use crate::tool::{CXX, STA, ToolSpec, VERILATOR, YOSYS, Z3};

static FAMILIES: &[&[Target]] =
    &[&ecp5::TARGETS, &ice40::TARGETS, &gowin::TARGETS, &xilinx::TARGETS];

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FAMILIES.iter().copied().flatten()
    }

    /// The target of this name, in either case.
    pub fn named(name: &str) -> Result<&'static Self, UnknownDevice> {
        let names = || Self::all().map(|target| target.name).collect::<Vec<_>>().join(", ");
        let found = Self::all().find(|target| target.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownDevice(name.into(), names()))
    }
}

impl ToolSpec {
    /// Every tool.
    pub fn all() -> Vec<&'static Self> {
        let routers = || Target::all().filter_map(|target| target.flow.router.as_ref());
        let mut all = vec![VERILATOR, CXX, YOSYS];
        for tool in routers().map(|it| it.tool).chain(routers().map(|it| it.packer.0)) {
            all.extend((!all.contains(&tool)).then_some(tool));
        }
        all.extend([Z3, STA]);
        all
    }

    /// What must follow `setup` to install it: nothing, or its name and those in the same package.
    pub fn request(&self) -> String {
        let together =
            Self::all().into_iter().filter(|tool| tool.is_optional && tool.wheel == self.wheel);
        together.flat_map(|tool| [" ", tool.name]).collect()
    }
}
