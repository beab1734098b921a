//! The bundle's FuseSoC file.

use super::Core;
use crate::verilog::fill;
use crate::{Error, Manifest, Source};

pub(super) fn add(core: &mut Core) -> Result<(), Error> {
    let Manifest { top, files, architecture, .. } = &core.manifest;
    let (role, params) = (architecture.role(), core.key.params());
    let values = [
        ("header", core.header().replace("//", "#")),
        ("files", files.iter().map(|file| format!("      - \"{file}\"\n")).collect()),
        ("top", top.clone()),
        ("description", format!("MQQ-SIG {architecture} {role}, {params}")),
    ];
    let text = fill(include_str!("../../templates/fusesoc.core"), &values);
    core.extras.push(Source::new(format!("{top}.core"), text));
    Ok(())
}
