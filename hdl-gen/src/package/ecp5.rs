//! The module that takes the place of the plain RAM when Yosys maps the core to an ECP5.

use mqqsig_bundle::ECP5_SUFFIX;

use super::Draft;
use crate::verilog::{embedded, fill};
use crate::{Error, Source};

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    let Source { name, text, .. } = core.file(&embedded!(ecp5 / ram));
    if core.sources.iter().any(|plain| plain.name == name) {
        core.extras.push(Source::new(format!("{name}{ECP5_SUFFIX}"), text));
    }
    Ok(())
}

/// The file that takes the place of the source `name`, if there is one.
pub(super) fn in_place_of<'a>(core: &'a Draft, name: &str) -> Option<&'a str> {
    let mut names = core.extras.iter().map(|file| &*file.name);
    names.find(|it| it.strip_suffix(ECP5_SUFFIX) == Some(name))
}

/// The datasheet's section about that file, which follows the last line of another.
pub(super) fn section(core: &Draft) -> String {
    let file = core.sources.iter().find_map(|plain| in_place_of(core, &plain.name));
    let section =
        |file: &str| fill(include_str!("../../templates/ecp5.md"), &[("file", file.into())]);
    file.map_or(String::new(), |file| format!("\n\n{}", section(file)))
}
