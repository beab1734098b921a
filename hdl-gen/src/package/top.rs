//! The top module, which runs the stages in a row under AXI's names.

use std::collections::BTreeSet;

use super::Draft;
use crate::stage::wire_up;
use crate::verilog::Module;
use crate::{Error, name};

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    let (architecture, ports) = (core.spec.architecture(), core.spec.ports());
    let role = architecture.role();
    let purpose =
        format!("The {architecture} {role}. DATASHEET.md gives its frames and its timing.");
    let top = Module::new("", &purpose, &ports, wire_up(core.stages, &ports));
    name::check_unused(&core.spec.top, &top.source)?;
    core.add_source(&top);
    let mut added = BTreeSet::new();
    let modules = core.stages.iter().flat_map(|stage| &stage.modules);
    modules
        .filter(|module| added.insert(&module.suffix))
        .for_each(|module| core.add_source(module));
    Ok(())
}
