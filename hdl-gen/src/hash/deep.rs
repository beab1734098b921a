//! The deep hash: two clocks a round, for the fastest clock.

use super::description::{HashDescription, USUAL};
use super::unrolled::{self, Front, Ring};
use super::{Hash, Request, Sha2};
use crate::verilog::{Module, embedded};

pub(super) const DESCRIPTION: HashDescription =
    HashDescription { has_long_wires: |_| true, interleaves: true, ..USUAL };

pub(super) fn hash(request: Request, rounds: usize) -> Hash {
    let sha2 = Sha2::of(request.params);
    unrolled::hash(request, rounds, |passes| Ring {
        modules: embedded!(hashes: deep_ring deep_hold).into_iter().chain(self::rounds()).collect(),
        least_length: 2 * rounds + 1,
        lag: if 8 * sha2.first_byte < 2 * sha2.word { 7 } else { 5 },
        chaining: if passes == 1 { 7 } else { 5 },
        front: Front::Registered,
    })
}

/// The rounds and their schedule, which the interleaved hash has too.
pub(super) fn rounds() -> Vec<Module> {
    embedded!(hashes: deep_rounds deep_round carry_save deep_schedule deep_word delay sigma)
}
