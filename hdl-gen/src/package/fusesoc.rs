//! The bundle's FuseSoC file.

use super::Draft;
use crate::verilog::fill;
use crate::{Error, Source};
use mqqsig_bundle::{CoreSpec, Peripheral};

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    let (spec @ CoreSpec { top, params, .. }, names) =
        (core.spec, core.sources.iter().map(|it| &it.name));
    let (architecture, role) = (spec.architecture(), spec.role());
    let mut files: String = names.map(|name| format!("      - \"{name}\"\n")).collect();
    let mut template = include_str!("../../templates/fusesoc.core").to_owned();
    if let Some(Peripheral { wrapper, .. }) = spec.peripheral() {
        files += &format!("      - \"{top}.h\": {{file_type: cSource, is_include_file: true}}\n");
        let targets = include_str!("../../templates/wrapper.core");
        template += &fill(targets, &[("module", wrapper.module(top))]);
    }
    let values = [
        ("header", core.header().replace("//", "#")),
        ("files", files),
        ("top", top.clone()),
        ("description", format!("MQQ-SIG {architecture} {role}, {params}")),
    ];
    let text = fill(&template, &values);
    core.extras.push(Source::new(format!("{top}.core"), text));
    Ok(())
}
