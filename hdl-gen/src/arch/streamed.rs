//! The `streamed` verifier: the key arrives a row a clock, so the core holds none of it.

use mqqsig_model::{Params, Profile};

use super::Description;
use crate::stage::Stage;
use crate::verilog::{embedded, flag, pair};
use mqqsig_bundle::Knob::Lanes;

pub(super) const DESCRIPTION: Description = Description {
    knobs: &[(Lanes, |_| 1)],
    sweep: |_, _, _| Ok(&[1, 2, 4]),
    ..super::usual(|key, settings, frame_cycles| {
        Ok(engine(key.params(), settings.get(Lanes), frame_cycles))
    })
};

fn engine(params: Params, lanes: usize, frame_cycles: usize) -> Stage {
    let rows = params.key_rows();
    // A pass that followed before the lanes could be refilled would run with some of them empty.
    let pause = (lanes * frame_cycles).saturating_sub(rows + 3);
    let mut stage =
        super::verifying(params, embedded!(engines / streamed), rows + 7, rows + 3 + pause);
    stage.batch = lanes;
    stage.has_error = true;
    stage.key_width = Some(8 * params.key_row_bytes());
    stage.parameters.extend([
        pair("LANES", lanes),
        pair("PAUSE", pause),
        pair("ROW", 8 * params.key_row_bytes()),
        pair("CHECKSUM", flag(params.profile() == Profile::Supercop)),
    ]);
    stage.modules.push(embedded!(engines / batch));
    stage
}
