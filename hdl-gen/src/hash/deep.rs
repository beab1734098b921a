//! The deep hash: two clocks a round, for the fastest clock.

use super::description::{HashDescription, usual};
use super::unrolled::{self, Ring};
use super::{Hash, Request, interleaved};
use crate::verilog::embedded;

pub(super) const DESCRIPTION: HashDescription =
    HashDescription { has_long_wires: |_| true, interleaves: true, ..usual(build) };

fn build(request: Request) -> Hash {
    if let Some(bytes) = request.interleave {
        return interleaved::hash(request, bytes);
    }
    unrolled::hash(request, |passes| Ring {
        modules: embedded!(hashes: deep_ring deep_round deep_schedule deep_word delay sigma),
        least_length: 2 * request.rounds + 1,
        lag: 5,
        chaining: if passes == 1 { 7 } else { 5 },
        has_skids: true,
    })
}
