//! The bundle's FuseSoC file.

use super::{Draft, ecp5};
use crate::verilog::fill;
use crate::{Error, Source};
use mqqsig_bundle::{CoreSpec, Peripheral};

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    let (spec @ CoreSpec { top, params, .. }, names) =
        (core.spec, core.sources.iter().map(|it| &*it.name));
    let (architecture, role) = (spec.architecture(), spec.role());
    let entry = |name: &str| format!("      - \"{name}\"\n");
    let mut files: String = names.clone().map(entry).collect();
    let mapped: String =
        names.map(|name| entry(ecp5::in_place_of(core, name).unwrap_or(name))).collect();
    let (for_ecp5, more) = match mapped == files {
        true => ("rtl", String::new()),
        false => {
            ("ecp5", format!("  ecp5:\n    file_type: verilogSource-2005\n    files:\n{mapped}"))
        }
    };
    let mut template = include_str!("../../templates/fusesoc.core").to_owned();
    if let Some(Peripheral { wrapper, .. }) = spec.peripheral() {
        files += &format!("      - \"{top}.h\": {{file_type: cSource, is_include_file: true}}\n");
        let targets = include_str!("../../templates/wrapper.core");
        template += &fill(targets, &[("module", wrapper.module(top))]);
    }
    let values = [
        ("header", core.header().replace("//", "#")),
        ("files", files + &more),
        ("for_ecp5", for_ecp5.into()),
        ("top", top.clone()),
        ("description", format!("MQQ-SIG {architecture} {role}, {params}")),
    ];
    let text = fill(&template, &values);
    core.extras.push(Source::new(format!("{top}.core"), text));
    Ok(())
}
