//! The sizes of an engine's frames, which the monitor and the harness share.

use mqqsig_bundle::CoreSpec;
use mqqsig_toolchain::WorkDir;

use crate::Stop;
use crate::stages::{Sink, Stream};

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub is_signer: bool,
    pub width_in: usize,
    pub width_out: usize,
    pub beats_in: usize,
    pub beats_out: usize,
    /// The proof gives up on a core that can hold this many frames. It leaves room for a wrapper.
    pub capacity: usize,
    /// The source may withdraw a beat, so an empty engine must get ready unasked, and stay ready.
    pub withdraws: bool,
    /// Whether the engine's source is a hash, and not the bus.
    pub is_hashed: bool,
    /// A frame may come marked as impossible, and must then get the verdict 0.
    pub has_mark: bool,
}

impl Shape {
    /// `input` is the bus, or the stream that the hash gives.
    pub fn of(spec: &CoreSpec, input: Stream) -> Self {
        let (n, bus, is_signer) = (spec.params.bits(), spec.bus_width, spec.signs());
        let (bits_out, width_out) =
            if is_signer { (n, if bus > 32 { n } else { bus }) } else { (8, 8) };
        Self {
            is_signer,
            width_in: input.width,
            width_out,
            beats_in: input.beats(),
            beats_out: bits_out / width_out,
            capacity: 128 + 8 * spec.generated().map_or(1, |it| it.batch),
            withdraws: match input.sink {
                Sink::Patient => false,
                Sink::Eager | Sink::Steady => true,
            },
            is_hashed: spec.takes_messages(),
            has_mark: spec.takes_messages() && !is_signer,
        }
    }

    /// Puts the monitor in `work`, and gives the Yosys commands that read it.
    pub fn monitor(self, work: &WorkDir) -> Result<String, Stop> {
        work.write("monitor.v", include_str!("monitor.v"))?;
        let Self { beats_in, beats_out, capacity, withdraws, .. } = self;
        Ok(format!(
            "read_verilog monitor.v\nchparam -set BEATS_IN {beats_in} -set BEATS_OUT {beats_out} \
             -set CAPACITY {capacity} -set WITHDRAWS {} monitor",
            u8::from(withdraws)
        ))
    }
}
