//! The sizes of a core's frames, which the monitor and the harness share.

use mqqsig_hdl::Manifest;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub is_signer: bool,
    pub width_in: usize,
    pub width_out: usize,
    pub beats_in: usize,
    pub beats_out: usize,
    /// The proof gives up on a core that can hold this many frames. It leaves room for a wrapper.
    pub capacity: usize,
}

impl Shape {
    pub fn of(manifest: &Manifest) -> Self {
        let (n, width_in, is_signer) =
            (manifest.bits, manifest.bus_width, manifest.architecture.is_signer());
        let (bits_in, bits_out, width_out) =
            if is_signer { (n, n, width_in) } else { (2 * n, 8, 8) };
        let (beats_in, beats_out) = (bits_in / width_in, bits_out / width_out);
        let capacity = 128 + 8 * manifest.batch;
        Self { is_signer, width_in, width_out, beats_in, beats_out, capacity }
    }
}
