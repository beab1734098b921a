//! The deep hash: two clocks a round, for the fastest clock.

use super::description::{HashDescription, USUAL};
use super::unrolled::{self, Ring};
use super::{Hash, Request};
use crate::verilog::embedded;

pub(super) const DESCRIPTION: HashDescription =
    HashDescription { has_long_wires: |_| true, interleaves: true, ..USUAL };

pub(super) fn hash(request: Request, rounds: usize) -> Hash {
    unrolled::hash(request, rounds, |passes| Ring {
        modules: embedded!(hashes: deep_ring deep_round deep_schedule deep_word delay sigma),
        least_length: 2 * rounds + 1,
        lag: 5,
        chaining: if passes == 1 { 7 } else { 5 },
        has_skids: true,
    })
}
