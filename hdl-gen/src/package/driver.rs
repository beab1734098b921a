//! The C driver of a core with a bus wrapper.

use super::Draft;
use super::registers::Registers;
use crate::verilog::fill;
use crate::{Error, Source};
use mqqsig_bundle::{CoreSpec, Generated};

pub(super) fn add(core: &mut Draft) -> Result<(), Error> {
    let (spec @ CoreSpec { top, .. }, Generated { latency, interval, batch, .. }) =
        (core.spec, core.parts);
    let Some(wrapper) = spec.peripheral().map(|it| it.wrapper) else { return Ok(()) };
    let (Registers { id, kind, key_bytes, .. }, params) = (Registers::of(spec), spec.params);
    let calls = [
        key_bytes.map(|_| include_str!("../../templates/driver_key.h")),
        Some(match spec.signs() {
            true => include_str!("../../templates/driver_sign.h"),
            false => include_str!("../../templates/driver_verify.h"),
        }),
    ];
    let (input, misfit) = match spec.takes_messages() {
        false => (
            format!("\n#define @TOP@_DIGEST_BYTES {}u", params.bytes()),
            "length != @TOP@_DIGEST_BYTES",
        ),
        true => (String::new(), "total < before || total - before != length"),
    };
    // A poll takes at least two of the core's clocks, so this outlasts any wait several times over.
    let blocks = spec.backlog_cycles();
    let polls = 4 * (latency + (interval * batch as f64) as usize + blocks) + 1000;
    // A value may contain the placeholders that come after it in this list.
    let values = [
        ("header", core.credits()),
        ("calls", calls.into_iter().flatten().collect::<Vec<_>>().join("\n")),
        ("input", input),
        ("misfit", misfit.into()),
        ("module", wrapper.module(top)),
        ("signed", spec.input().to_string()),
        ("id", format!("{id:08x}")),
        ("kind", format!("{kind:08x}")),
        ("params", params.to_string()),
        ("bytes", params.bytes().to_string()),
        ("key_bytes", key_bytes.unwrap_or(0).to_string()),
        ("polls", polls.to_string()),
        ("TOP", top.to_uppercase()),
        ("top", top.clone()),
    ];
    let text = fill(include_str!("../../templates/driver.h"), &values);
    core.extras.push(Source::new(format!("{top}.h"), text));
    Ok(())
}
